"""Writing GIF: choosing colours, and drawing each frame over what the last one left.

In an animation a pixel is one uint32, which holds RGBA with alpha 255, or 0 if it is clear.
"""

from collections.abc import Mapping, Sequence
from io import BytesIO
from struct import pack
from typing import IO, Any, NamedTuple

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ...core.geometry import Size
from ...core.output import MARK
from ..convert import colour_of, has_alpha, image_of
from ..raster import Raster
from .pillow_images import paletted_image

# An application extension that holds our mark, and then the trailer.
_ENDING = b"!\xff\x0bzoomlab 1.0" + bytes([len(MARK)]) + MARK.encode() + b"\0;"
_NOT_EXACT = "GIF holds at most 256 colours, and no partial transparency"
_MERGED = "GIF holds 255 colours a frame, so some were merged; WebP is exact"
_NO_ALPHA = "GIF has no partial transparency, and no colour under alpha 0"
# In levels. If old colours suit new pixels worse than this on average, all are chosen afresh.
_TOLERANCE = 8
_KEEP, _WIPE = 1, 2  # Disposal methods.


def write_gif(file: IO[bytes], rasters: Sequence[Raster], options: Mapping[str, Any]) -> list[str]:
    """A still picture."""
    samples, palette = rasters[0].samples, rasters[0].palette
    image, is_exact = (
        _paletted(samples) if palette is None else (paletted_image(samples, palette), True)
    )
    # To optimize would number the colours anew.
    image.save(encoded := BytesIO(), "GIF", optimize=False, **options)
    file.write(b"GIF89a" + encoded.getvalue()[6:-1] + _ENDING)
    return [] if is_exact else [_NOT_EXACT]


def _paletted(pixels: Pixels) -> tuple[Image.Image, bool]:
    """A still picture with a palette, and whether no pixel had to change."""
    colour = np.broadcast_to(colour_of(pixels), (*pixels.shape[:2], 3))
    is_clear = pixels[..., -1] < 128 if has_alpha(pixels) else np.zeros(pixels.shape[:2], bool)
    hidden = colour[is_clear]
    if len(hidden) and not is_clear.all():
        # What cannot be seen must not take up entries of the palette.
        colour = np.where(is_clear[..., None], colour[~is_clear][0], colour)
    room = 256 - has_alpha(pixels)
    image = image_of(colour).quantize(room)
    is_exact = np.array_equal(np.asarray(image.convert("RGB")), colour)
    if has_alpha(pixels):
        palette = (image.getpalette() or [])[: 3 * room]
        clear = hidden[0].tolist() if len(hidden) else [0, 0, 0]
        image.putpalette(palette + clear)
        image.paste(len(palette) // 3, mask=Image.fromarray(is_clear))
        image.info["transparency"] = len(palette) // 3
        is_exact &= bool((hidden == clear).all() and np.isin(pixels[..., -1], (0, 255)).all())
    return image, is_exact


class Changes(NamedTuple):
    """The new pixels in a rectangle of a frame, in few enough colours."""

    is_changed: Pixels
    # One for each changed pixel.
    colours: Pixels
    has_alpha: bool
    notices: list[str]


def changes(pixels: Pixels, is_changed: Pixels) -> Changes:
    rgba = np.full((*pixels.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = colour_of(pixels)
    colours, notices = rgba.view(np.uint32)[..., 0], []
    if has_alpha(pixels):
        alpha = pixels[..., -1]
        if ((alpha < 255) & (alpha > 0)).any() or colour_of(pixels)[alpha == 0].any():
            notices.append(_NO_ALPHA)
        colours[alpha < 128] = 0
    elif len(_counted(colours, 256)) == 256:  # It is exact only with no entry for "unchanged".
        is_changed = np.ones_like(is_changed)
    room = 255 if has_alpha(pixels) or not is_changed.all() else 256
    colours = colours[is_changed]
    if (is_opaque := colours != 0).any() and not _counted(colours[is_opaque], room):
        colours[is_opaque] = _quantized(colours[is_opaque], room)
        notices.append(_MERGED)
    return Changes(is_changed, colours, has_alpha(pixels), notices)


def header(size: Size, plays: int, comment: bytes | None) -> bytes:
    data = b"GIF89a" + pack("<2H3B", *size, 0x70, 0, 0)
    if plays != 1:  # GIF counts the repeats after the first play.
        data += b"!\xff\x0bNETSCAPE2.0\3\1" + pack("<Hx", max(plays - 1, 0))
    if comment:
        blocks = (comment[start : start + 255] for start in range(0, len(comment), 255))
        data += b"!\xfe" + b"".join(bytes([len(block)]) + block for block in blocks) + b"\0"
    return data


class GifWriter:
    """Writes frames, and keeps track of what a player shows.

    A pixel can only become clear if the frame before is wiped, so each frame waits for the next.
    """

    def __init__(self, file: IO[bytes], size: Size) -> None:
        self._file, self._shown = file, np.zeros(size[::-1], np.uint32)
        self._is_first, self._has_alpha = True, False
        # The pixels that the waiting frame draws, and its delay.
        self._waiting: tuple[Pixels, float] | None = None

    def show(self, changes: Changes, left: int, top: int, delay: float) -> None:
        height, width = changes.is_changed.shape
        is_new, picture = np.zeros(self._shown.shape, bool), self._shown.copy()
        is_new[top : top + height, left : left + width] = changes.is_changed
        picture[is_new] = changes.colours
        is_drawn, self._has_alpha = is_new.copy(), changes.has_alpha
        if wiped := self._write_waiting((picture == 0) & (self._shown != 0)):
            is_drawn[wiped] = True
            is_drawn &= picture != 0
            picture[is_drawn] = _redrawn(picture[is_drawn], is_new[is_drawn])
        self._shown, self._waiting = picture, (picture * is_drawn, delay)

    def finish(self) -> None:
        # Some players do not clear the screen when they start over.
        self._write_waiting((self._shown != 0) & self._has_alpha)
        self._file.write(_ENDING)

    def _write_waiting(self, to_clear: Pixels) -> tuple[slice, slice] | None:
        """Returns the rectangle that is wiped after the frame, if any."""
        if not self._waiting:
            return None
        (layer, delay), wipes = self._waiting, bool(to_clear.any())
        rows, columns = box = bounds((layer != 0) | to_clear | self._is_first)
        self._is_first, layer = False, layer[box]
        palette = sorted({*_counted(layer, 256), *[0] * self._has_alpha}, reverse=True)
        # Indices by the 24 bits of colour. Clear pixels are set apart, since they look like black.
        table = np.zeros(1 << 24, np.uint8)
        opaque = np.array([colour for colour in palette if colour], np.uint32)
        table[_rgb_number(opaque)] = range(len(opaque))
        indices = np.where(layer == 0, np.uint8(len(palette) - 1), table[_rgb_number(layer)])
        bits = max((len(palette) - 1).bit_length(), 1)
        flags = (_WIPE if wipes else _KEEP) << 2 | (0 in palette)
        self._file.write(b"!\xf9\4" + pack("<BHBx", flags, round(delay / 10), len(palette) - 1))
        place = columns.start, rows.start, *layer.shape[::-1]
        self._file.write(b"," + pack("<4HB", *place, 0x80 | bits - 1))
        self._file.write(_rgb(np.array(palette, np.uint32)).tobytes().ljust(3 << bits, b"\0"))
        self._file.write(_compressed(indices))
        return box if wipes else None


def bounds(mask: Pixels) -> tuple[slice, slice]:
    """The rows and columns that hold all that is set; the first pixel if nothing is."""
    rows, columns = (np.flatnonzero(mask.any(axis)).tolist() or [0] for axis in (1, 0))
    return slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)


def _rgb(colours: Pixels) -> Pixels:
    return colours.reshape(-1, 1).view(np.uint8)[:, :3]


def _rgb_number(colours: Pixels) -> Pixels:
    return np.asarray(colours.view("<u4") & 0xFFFFFF)


def _counted(colours: Pixels, most: int) -> list[int]:
    """The distinct colours, or an empty list if there are more than `most`."""
    counts = Image.fromarray(colours.reshape(1, -1, 1).view(np.uint8)).getcolors(most) or []
    distinct = np.array([colour for _, colour in counts], np.uint8).view(np.uint32)
    return list(distinct.ravel().tolist())


def _quantized(colours: Pixels, room: int) -> Pixels:
    """Not dithered, since dither would shimmer."""
    image = Image.fromarray(_rgb(colours)[None]).quantize(room, dither=Image.Dither.NONE)
    return np.asarray(image.convert("RGBA")).view(np.uint32).ravel()


def _redrawn(colours: Pixels, is_new: Pixels) -> Pixels:
    """Fit wiped pixels and new ones into one palette, in which the wiped keep their colours."""
    distinct, which = np.unique(colours, return_inverse=True)
    if len(distinct) <= 255:
        return colours
    old, counts = np.unique(colours[~is_new], return_counts=True)
    palette = old[np.argsort(-counts)[:255]]
    if len(palette) < 255:
        palette = np.union1d(palette, _quantized(colours[is_new], 255 - len(palette)))
    wanted, offered = _rgb(distinct).astype(np.float32), _rgb(palette).astype(np.float32)
    nearest = ((offered**2).sum(axis=1) - 2 * wanted @ offered.T).argmin(axis=1)
    errors = abs(wanted - offered[nearest]).mean(axis=1)[which[is_new]]
    if errors.size and errors.mean() > _TOLERANCE:
        return _quantized(colours, 255)
    return np.asarray(palette[nearest][which])


def _compressed(indices: Pixels) -> bytes:
    """The LZW data, cut out of a still GIF with a full palette."""
    image = Image.fromarray(indices)
    image.putpalette(bytes(768))
    image.save(still := BytesIO(), "GIF", optimize=False, interlace=False)
    descriptor = 13 + 768
    assert still.getvalue()[descriptor] == ord(",")
    return still.getvalue()[descriptor + 10 : -1]
