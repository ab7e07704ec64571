"""The one loader behind the window and every command."""

import errno
import io
import os
import re
import weakref
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from math import copysign, isclose
from pathlib import Path
from typing import IO

import numpy as np

from ..core.arrays import is_no_data
from ..core.colour_space import ADOBE_GAMMA, ADOBE_PRIMARIES, UNTAGGED, ColourSpace
from ..core.errors import Failure, printable
from ..filters.filter import Filter
from .convert import colour_of, map_strips, swaps_axes, to_depth, upright
from .display import (
    count_wild,
    plain_pixels,
    stretch_for,
    stretch_text,
    value_range,
    visible_samples,
)
from .folders import is_folder
from .formats.pillow_reader import open_with_pillow
from .formats.reader import Reader, Refused, check_animation, is_damage, quiet_pillow
from .formats.table import FORMATS, UNREAD
from .formats.video import VideoReader, open_video
from .metadata import NO_DATA_TAG
from .overrides import AS_TAGGED, Overrides
from .picture import MAX_PIXELS, SAMPLE_PREFIX, Picture
from .planes import Planes
from .privacy import Keep, for_copy
from .profiles import UNUSABLE_PROFILE, UnusableProfile, eight_bit_converter, make_profile, space_of
from .raster import USUAL_DELAY, Raster
from .to_srgb import convert_to_srgb, looks_like_srgb

_HEAD_BYTES = 8192
_FIRST_ONLY = "only the first {} is used"


def load_picture(
    source: str | Path,
    *,
    to_srgb: bool = True,
    max_pixels: int = MAX_PIXELS,
    frame: int | None = None,
    overrides: Overrides = AS_TAGGED,
) -> Picture:
    """Read a file or "sample:NAME", upright and at full depth. Frames and pages count from 0.

    Any fault of a file raises Failure; an unknown sample raises UsageError.
    Without `to_srgb`, values stay as stored, for comparing one file with another: they come with
    their colour space, and data is not stretched.
    """
    if picture := _sample(source):
        return picture
    return Clip(source, max_pixels, overrides).picture(frame, to_srgb=to_srgb, is_last=True)


class Clip:
    """An open file, whose frames or pages are decoded as they are asked for, by one thread."""

    def __init__(
        self, source: str | Path, max_pixels: int, overrides: Overrides = AS_TAGGED
    ) -> None:
        self._source, self._overrides = source, overrides
        with _explaining(source), quiet_pillow(), ExitStack() as on_error:
            file = on_error.enter_context(_open(source))
            self._reader = _open_reader(file, max_pixels, overrides)
            self.close = weakref.finalize(self, on_error.pop_all().close)
        self.count, self.unit = self._reader.count, self._reader.unit
        self.seconds_at, self.canvas = self._reader.seconds_at, self._reader.canvas
        self.video = self._reader.video if isinstance(self._reader, VideoReader) else None

    def checked(self, frames: range | None) -> range:
        """None stands for all. Raises Failure if any is missing."""
        if not 0 <= (last := frames[-1] if frames else 0) < self.count:
            with _explaining(self._source):
                raise Refused(
                    f"it has no {self.unit} {last}; choose one from 0 to {self.count - 1}"
                )
        return frames or range(self.count)

    def matching(self, leader: "Clip | None", frame: int, *, by_time: bool) -> tuple[int, str]:
        """The frame to show beside one of the leader's. After the end: the last, and a notice."""
        if by_time and frame and leader and self._starts and leader._starts:
            start, end = leader._starts[frame : frame + 2]
            # Half a frame on, since containers round their times in different ways.
            lag = min(end - start, self._starts[-1] / self.count) / 2
            frame = bisect_right(self._starts, start + lag) - 1
        last = self.count - 1
        ending = printable(
            f"{Path(self._source).name}: it ends at {self.unit} {last}, which is used"
        )
        return min(frame, last), ending if frame > last > 0 else ""

    @cached_property
    def _starts(self) -> list[float]:
        """Each frame's time in seconds, and then the end's. Empty for pages and stills."""
        if self.count == 1 or not (self.seconds_at or self.canvas):
            return []
        if self.seconds_at:
            starts = list(map(self.seconds_at, range(self.count)))
            return [*starts, 2 * starts[-1] - starts[-2]]
        with _explaining(self._source), quiet_pillow():
            delays = [self._reader.read(frame).delay or USUAL_DELAY for frame in range(self.count)]
        return [total / 1000 for total in accumulate(delays, initial=0)]

    def raster(self, frame: int, *, is_last: bool = False) -> Raster:
        """Upright, and otherwise as stored. `is_last` closes the file after it."""
        self.checked(range(frame, frame + 1))
        with _explaining(self._source), quiet_pillow():
            raster = self._reader.read(frame)
            if is_last:
                del self._reader  # Frees the decoder's copy of the pixels before another is made.
                self.close()
            return _normalised(raster, self._overrides)

    def planes(self, frames: range, notices: list[str]) -> Iterator[tuple[int, Planes]]:
        """Of a video, with their numbers. It adds to the notices as it goes."""
        assert self.video
        with _explaining(self._source):
            yield from self.video.planes(frames, notices)

    def picture(self, frame: int | None, *, to_srgb: bool = True, is_last: bool = False) -> Picture:
        """Decode a frame; None is the first, with a notice. `is_last` closes the file after it."""
        raster = self.raster(frame or 0, is_last=is_last or self.count == 1)
        if self.count > 1 and frame is None:
            raster.notices.append(_FIRST_ONLY.format(self.unit))
        with _explaining(self._source):
            picture = _picture(raster, Path(self._source).name, to_srgb)
        return replace(
            picture, frame_count=self.count, delay=raster.delay, pixel_aspect=raster.pixel_aspect
        )


def load_rasters(
    source: str | Path,
    max_pixels: int = MAX_PIXELS,
    *,
    first_only: bool = False,
    frame: int | None = None,
    frames: range | None = None,
    keep: Keep = Keep.PUBLIC,
    overrides: Overrides = AS_TAGGED,
) -> Iterator[Raster]:
    """Each frame or page in turn, for making a copy. Raises as `load_picture`.

    It is upright, has only the metadata that a copy may have, and is otherwise as stored.
    A video gives only one unless `frames` names more, since all would not fit in memory.
    """
    if picture := _sample(source):
        yield Raster(picture.pixels)
        return
    with closing(Clip(source, max_pixels, overrides)) as clip:
        named = frames if frame is None else range(frame, frame + 1)
        wanted = clip.checked(named)
        is_cut = len(wanted) > 1 and (first_only or bool(clip.video and not named))
        wanted = wanted[:1] if is_cut else wanted
        if clip.canvas:
            with _explaining(source):
                check_animation(clip.canvas, len(wanted), max_pixels)
        for index in wanted:
            raster = clip.raster(index, is_last=index == wanted[-1])
            with _explaining(source):
                raster.metadata, left_out = for_copy(raster.metadata, keep)
            raster.losses += [_FIRST_ONLY.format(clip.unit)] * is_cut + left_out
            yield raster


def _sample(source: str | Path) -> Picture | None:
    if not (isinstance(source, str) and source.startswith(SAMPLE_PREFIX)):
        return None
    from .samples import sample

    return sample(source.removeprefix(SAMPLE_PREFIX))


class _File(io.BufferedReader):
    def read(self, size: int | None = -1, /) -> bytes:
        """Cap the size, since Python allocates all of it and a damaged length may be gigabytes."""
        if size and size > io.DEFAULT_BUFFER_SIZE:
            size = min(size, os.fstat(self.fileno()).st_size or size)
        return super().read(size)


def _open(source: str | Path) -> IO[bytes]:
    file = _File(io.FileIO(Path(source)))
    if file.seekable():
        return file
    with file:
        return io.BytesIO(file.read())


def _normalised(raster: Raster, overrides: Overrides) -> Raster:
    """Turn it upright, make its no-data marker exact, and settle its colour space."""
    raster.samples = upright(raster.samples, raster.orientation)
    if swaps_axes(raster.orientation):
        raster.metadata, raster.pixel_aspect = raster.metadata.turned(), 1 / raster.pixel_aspect
    raster.orientation = None
    if (marker := raster.metadata.no_data) and raster.samples.dtype == np.float32:
        # Many programs write float32's extreme with six digits, which is another number.
        extreme = copysign(np.finfo(np.float32).max, marker)
        if isclose(marker, extreme, rel_tol=1e-5) and (raster.samples == extreme).any():
            exif = {**raster.metadata.exif, NO_DATA_TAG: repr(extreme)}
            raster.metadata = replace(raster.metadata, exif=exif)
    if raster.is_limited_range is not None and not raster.planes:
        _settle_range(raster, overrides)
    tagged = _tagged_colour(raster)
    raster.metadata = replace(raster.metadata, colour=tagged)
    if (colour := overrides.colour(tagged)) != tagged:
        raster.metadata = raster.metadata.with_colour(colour)
        raster.is_linear = raster.is_linear and not overrides.transfer
    if not colour.is_known:
        raster.notices.append(
            f"its primaries {colour.primaries} or transfer curve {colour.transfer} are not known, "
            "and are taken for sRGB's; see --primaries and --transfer"
        )
    return raster


def _settle_range(raster: Raster, overrides: Overrides) -> None:
    """In the limited range, black is 16 and white is 235, times 256 in 16 bits."""
    if overrides.matrix and raster.colours == 3:
        raster.notices.append("--matrix does not apply to it, and was ignored")
    is_limited = not overrides.is_full_range if overrides.range else raster.is_limited_range
    if not is_limited or raster.samples.dtype not in (np.uint8, np.uint16):
        return
    if raster.palette is None:
        raster.samples = raster.samples.copy()
        colour = raster.samples[..., : raster.colours]
    else:
        raster.palette = raster.palette.copy()
        colour = raster.palette[None, :, :3]
    step = np.float32(256 if colour.dtype == np.uint16 else 1)
    colour[...] = map_strips(lambda part: to_depth((part / step - 16) / 219, part.dtype), colour)
    raster.losses.append("its limited range is scaled to the full one")


def _tagged_colour(raster: Raster) -> ColourSpace:
    """Readers settle what outranks what in their format. EXIF counts only if nothing else does."""
    metadata, channels = raster.metadata, raster.colours if raster.palette is None else 3
    if metadata.profile:
        try:
            eight_bit_converter(metadata.profile, channels)
            return space_of(metadata.profile)
        except UnusableProfile:
            raster.notices.append(UNUSABLE_PROFILE)
    elif metadata.colour != UNTAGGED or b"sRGB" in metadata.colour_chunks:
        return metadata.colour
    if metadata.is_adobe_rgb and channels == 3:
        name = "Compatible with Adobe RGB (1998)"
        return ColourSpace(profile=make_profile(name, ADOBE_PRIMARIES, ADOBE_GAMMA))
    return UNTAGGED


def _picture(raster: Raster, name: str, to_srgb: bool) -> Picture:
    samples, colour, notices = visible_samples(raster), raster.metadata.colour, raster.notices
    no_data = raster.metadata.no_data
    if raster.visible_bands < len(raster.bands):
        shown = "is" if raster.visible_bands == 1 else f"{raster.visible_bands} are"
        notices.append(f"of its {len(raster.bands)} bands, the first {shown} used")
    if wild := count_wild(samples):
        notices.append(f"NaN and infinite values ({wild:,}) are taken for black or white")
    is_hdr, stretch = raster.is_linear and to_srgb, None
    if is_hdr:
        notices.append(f"its linear values reach {value_range(colour_of(samples))[1]:.4g}")
    elif to_srgb and (stretch := stretch_for(samples, no_data)):
        notices.append(f"its {samples.dtype} values are shown stretched: {stretch_text(stretch)}")
    elif samples.dtype.kind not in "fb" and samples.dtype not in (np.uint8, np.uint16):
        notices.append(f"of its {samples.dtype} values, {stretch_text((0, 65535))}")
        samples = samples / 65535
    elif samples.dtype.kind == "f" and not _within_white(ends := value_range(samples, no_data)):
        notices.append(
            "its values run from {:.4g} to {:.4g}, where 0 is black and 1 is white".format(*ends)
        )
    pixels = plain_pixels(samples, stretch, gain=float(is_hdr))
    if looks_like_srgb(colour, colour_of(pixels).shape[2]):
        colour = UNTAGGED
    elif to_srgb:
        pixels = pixels.copy() if np.may_share_memory(pixels, raster.samples) else pixels
        notices += convert_to_srgb(pixels, colour)
    is_stored = np.may_share_memory(pixels, raster.samples) and pixels.shape == raster.samples.shape
    return Picture(
        pixels,
        name,
        UNTAGGED if to_srgb else colour,
        tuple(printable(f"{name}: {notice}") for notice in notices),
        None if is_stored and not (raster.planes or raster.metadata.bits) else raster,
        stretch,
        no_data=no_data if no_data is not None and is_no_data(samples, no_data).any() else None,
    )


def with_chroma(picture: Picture, filter: Filter) -> Picture:
    """A frame of video as it is shown, with the chroma that this filter asks for."""
    assert picture.stored
    made = _picture(picture.stored.with_chroma(filter), picture.name, to_srgb=True)
    return replace(picture, pixels=made.pixels, stored=made.stored)


def _within_white(ends: tuple[float, float]) -> bool:
    return ends[0] >= 0 and ends[1] <= 1


@contextmanager
def _explaining(source: str | Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Users get one line, whatever a decoder raises.
        reason = _explain(error, Path(source))
        raise Failure(printable(f"cannot open {source}: {reason}")) from error


def _explain(error: Exception, path: Path) -> str:
    match error:
        case Refused():
            return str(error)
        case MemoryError():
            return "there is not enough memory; close other programs or use a smaller picture"
        case FileNotFoundError() | NotADirectoryError():
            return "there is no such file; check the name and the folder"
        # Windows refuses a folder with PermissionError.
        case IsADirectoryError() | PermissionError() if is_folder(path):
            return "it is a folder; name a picture in it"
        case PermissionError():
            return "permission denied; check who may read the file and its folder"
        # A damaged offset makes a seek fail with EINVAL, which is no fault of the system.
        case OSError(strerror=str(reason)) if error.errno != errno.EINVAL:
            return f"{reason.lower()}; check the name and the drive"
    detail = " ".join(str(error).split())[:80]
    if isinstance(error, EOFError) or re.search(
        "truncated|not enough image data|end of file", detail.lower()
    ):
        return "the file is cut off; copy or download it again"
    if is_damage(error):
        detail = detail or "its structure makes no sense"
        return f"it is damaged, cut off or of a rare kind ({detail}); copy or export it again"
    return (
        f"zoomlab or one of its libraries failed ({type(error).__name__}: {detail}); "
        "if other programs open the file, report this, and if not, copy or export it again"
    )


def _open_reader(file: IO[bytes], max_pixels: int, overrides: Overrides) -> Reader:
    """The content decides the format, and never the name."""
    head = file.read(_HEAD_BYTES)
    if not head:
        raise Refused("the file is empty; copy or download it again")
    file.seek(0)
    for format in FORMATS:
        if format.open and head.startswith(format.signatures):
            return format.open(file, max_pixels)
    for open_kind in open_with_pillow, open_video:
        if reader := open_kind(file, head, max_pixels, overrides):
            return reader
    for kind, start, _, remedy in UNREAD:
        if re.match(start, head, re.DOTALL):
            raise Refused(f"it is {kind}, which is not read; {remedy}")
    raise Refused(
        "it is not a picture in a known format, or it is damaged or cut off; "
        "use a PNG, JPEG, TIFF, WebP or AVIF file"
    )
