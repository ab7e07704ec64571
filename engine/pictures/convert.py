"""Plain changes to H×W×C arrays: from and to Pillow images, depths, alpha and orientation."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import DTypeLike, NDArray
from PIL import Image

from ..core.arrays import Pixels, peak_of, working_type

# Small enough to stay in the processor's cache, and to let other threads run between strips.
STRIP_PIXELS = 1 << 18

_DIRECT_MODES = {"L", "LA", "RGB", "RGBA", "I", "F", "I;16", "I;16L", "I;16B", "I;16N"}


def strips(height: int, width: int) -> Iterator[slice]:
    """Bands of rows that cover a picture, so that no temporary is as large as the picture."""
    rows = max(1, STRIP_PIXELS // max(1, width))
    for top in range(0, max(1, height), rows):
        yield slice(top, min(top + rows, height))


def _assemble(height: int, width: int, strip_at: Callable[[slice], Pixels]) -> Pixels:
    whole = None
    for rows in strips(height, width):
        strip = np.atleast_3d(strip_at(rows))
        if whole is None:
            whole = np.empty((height, width, strip.shape[2]), strip.dtype.newbyteorder("="))
        whole[rows] = strip
    assert whole is not None
    return whole


def map_strips(change: Callable[[Pixels], Pixels], pixels: Pixels) -> Pixels:
    """A new array of `change` applied to each strip. It may alter the channels and the type."""
    return _assemble(pixels.shape[0], pixels.shape[1], lambda rows: change(pixels[rows]))


def pixels_of(
    image: Image.Image, recolour: Callable[[Image.Image], Image.Image] | None = None
) -> Pixels:
    """Grey or RGB, and any alpha, with no orientation or colour management.

    `recolour`, if given, is applied to each strip on the way.
    """

    def strip_at(rows: slice) -> Pixels:
        strip = image.crop((0, rows.start, image.width, rows.stop))
        return np.asarray(_direct(recolour(strip) if recolour else strip))

    pixels = _assemble(image.height, image.width, strip_at)
    key = image.info.get("transparency")
    if isinstance(key, int | tuple) and image.mode != "P" and not has_alpha(pixels):
        return with_colour_key(pixels, 255 if image.mode == "1" and key else key)
    return pixels


def _direct(image: Image.Image) -> Image.Image:
    """The image in a mode whose samples can be copied as they are."""
    if image.mode in _DIRECT_MODES:
        return image
    if image.mode == "P":
        return image.convert("RGBA" if image.has_transparency_data else "RGB")
    # A colour key is applied afterwards, and Pillow would try to convert it.
    image.info.pop("transparency", None)
    modes = {"1": "L", "La": "LA", "PA": "RGBA", "RGBa": "RGBA"}
    return image.convert(modes.get(image.mode, "RGB"))


def image_of(pixels: Pixels) -> Image.Image:
    """A Pillow image. Grey keeps its depth; the rest becomes 8-bit, as Pillow has no more."""
    return Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else to_8bit(pixels))


def has_alpha(pixels: Pixels) -> bool:
    return pixels.shape[2] in (2, 4)


def colour_of(pixels: Pixels) -> Pixels:
    """A view of the channels other than alpha."""
    return pixels[..., :-1] if has_alpha(pixels) else pixels


def as_rgb(pixels: Pixels) -> Pixels:
    """Grey becomes RGB, and any alpha stays."""
    return pixels if pixels.shape[2] > 2 else pixels[..., [0, 0, *range(pixels.shape[2])]]


def with_alpha(pixels: Pixels) -> Pixels:
    """Opaque, if they have none."""
    if has_alpha(pixels):
        return pixels
    return np.dstack([pixels, np.full(pixels.shape[:2], white_of(pixels.dtype), pixels.dtype)])


def white_of(dtype: DTypeLike) -> int:
    return int(peak_of(np.dtype(dtype)))


def to_depth(pixels: Pixels, dtype: DTypeLike) -> Pixels:
    """Rescale among uint8, uint16 and floats. Integers are rounded and clipped, and NaN is 0."""
    if pixels.dtype == dtype:
        return pixels
    white = white_of(dtype)

    def rescale(strip: Pixels) -> Pixels:
        if np.dtype(dtype).kind == "f":
            return np.divide(strip, white_of(strip.dtype), dtype=np.float32)
        if strip.dtype.kind == "f":
            # Unlike clip, fmax turns NaN into the bound.
            strip = np.fmin(np.fmax(strip, 0), 1)
        scaled: Pixels = np.multiply(strip, white / white_of(strip.dtype), dtype=np.float32)
        return np.rint(scaled).astype(dtype)

    return map_strips(rescale, pixels)


def from_levels(samples: Pixels, white: int, dtype: DTypeLike) -> Pixels:
    """Scale whole numbers from 0 to `white` to the range of a type. Larger ones become white."""
    if samples.dtype == dtype and white == white_of(dtype):
        return samples
    levels = np.rint(np.arange(white + 1) * white_of(dtype) / max(white, 1)).astype(dtype)
    return map_strips(lambda strip: levels.take(strip, mode="clip"), samples)


def to_8bit(pixels: Pixels) -> NDArray[np.uint8]:
    """Rounded to 8 bits, with floats clipped. An 8-bit array is returned as it is."""
    return to_depth(pixels, np.uint8)


def with_colour_key(pixels: Pixels, key: int | tuple[int, ...]) -> Pixels:
    """Add an alpha channel that is transparent wherever the colour equals `key`."""

    def add_alpha(strip: Pixels) -> Pixels:
        opaque = (strip != np.asarray(key)).any(axis=2)
        return np.dstack([strip, opaque * strip.dtype.type(white_of(strip.dtype))])

    return map_strips(add_alpha, pixels)


def unpremultiplied(pixels: Pixels) -> Pixels:
    """Straight alpha from premultiplied."""
    white = white_of(pixels.dtype)

    def divide(strip: Pixels) -> Pixels:
        values = strip.astype(working_type(strip.dtype))
        colour, alpha = values[..., :-1], values[..., -1:] / white
        np.divide(colour, alpha, out=colour, where=alpha > 0)
        if strip.dtype.kind != "f":
            values = np.rint(values).clip(np.iinfo(strip.dtype).min, white)
        return values.astype(strip.dtype)

    with np.errstate(over="ignore", invalid="ignore"):
        return map_strips(divide, pixels)


def flattened(pixels: Pixels, background: tuple[float, ...]) -> Pixels:
    """Lay the pixels over a colour of one or three 8-bit values, if they have alpha."""
    if not has_alpha(pixels):
        return pixels
    behind = np.array(background, np.float32) / 255

    def blend(strip: Pixels) -> Pixels:
        values = to_depth(strip, np.float32)
        alpha = np.clip(values[..., -1:], 0, 1)
        return to_depth(values[..., :-1] * alpha + behind * (1 - alpha), strip.dtype)

    return map_strips(blend, pixels)


# By the value of the Exif orientation tag: whether the axes swap, and the row and column steps.
TURNS = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}
_BLOCK = 256


def swaps_axes(orientation: object) -> bool:
    return isinstance(orientation, int) and orientation in TURNS and TURNS[orientation][0]


def upright(pixels: Pixels, orientation: object) -> Pixels:
    """A value that the standard does not define leaves the pixels as they are."""
    if not isinstance(orientation, int) or orientation not in TURNS:
        return pixels
    swap, row_step, column_step = TURNS[orientation]
    # Whole pixels, in blocks that fit the cache, copy several times faster than single samples.
    pixel = np.dtype((np.void, pixels.shape[2] * pixels.itemsize))
    stored = np.ascontiguousarray(pixels).view(pixel)[..., 0]
    turned = (stored.T if swap else stored)[::row_step, ::column_step]
    result = np.empty(turned.shape, pixel)
    for top in range(0, turned.shape[0], _BLOCK):
        for left in range(0, turned.shape[1], _BLOCK):
            block = np.s_[top : top + _BLOCK, left : left + _BLOCK]
            result[block] = turned[block]
    return result[..., None].view(pixels.dtype)
