"""Between PyAV's frames and our planes, with what a stream says of their layout and colours."""

import re
import struct
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain, groupby
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ...core.arrays import Pixels
from ...core.colour_space import UNSPECIFIED, ColourSpace
from ..planes import BT601, IDENTITY, MATRICES, SITINGS, Coding, Planes, usual_matrix
from .reader import Refused

# The code points that name no primaries, transfer curve or matrix. For a matrix, 0 is RGB's.
_UNNAMED = (0, UNSPECIFIED, 3)
# FFmpeg's numbers for the two ranges.
LIMITED_RANGE, FULL_RANGE = 1, 2
_UNREAD_MATRICES = {10: "BT.2020 constant luminance", 14: "ICtCp"}
SUBSAMPLINGS = {
    "444": (1, 1),
    "422": (2, 1),
    "420": (2, 2),
    "440": (1, 2),
    "411": (4, 1),
    "410": (4, 4),
}
_PLANAR = re.compile(rf"(yuv[aj]?(?P<chroma>{'|'.join(SUBSAMPLINGS)})p|gbra?p|gray)(\d+le)?")
# By the signs of a display matrix's a, b, c and d: the Exif orientation that does the same.
_ORIENTATIONS = {
    (-1, 0, 0, 1): 2,
    (-1, 0, 0, -1): 3,
    (1, 0, 0, -1): 4,
    (0, 1, 1, 0): 5,
    (0, 1, -1, 0): 6,
    (0, -1, -1, 0): 7,
    (0, -1, 1, 0): 8,
}
_LOG_LEVEL = Lock()
# FFmpeg's AVMasteringDisplayMetadata: ten fractions, then whether it has primaries and luminance.
_DISPLAY = struct.Struct("22i")
# The box `mdcv` counts chromaticity in steps of 0.00002, and luminance in steps of 0.0001 cd/m².
_BOX, _STEPS = struct.Struct(">8H2I"), np.array([50_000] * 8 + [10_000] * 2)
# FFmpeg has red, green, blue, white, least, greatest. The box has green first, and least last.
_BOX_ORDER = [2, 3, 4, 5, 0, 1, 6, 7, 9, 8]


class PixelFormat(NamedTuple):
    """One of FFmpeg's pixel formats that has a plane for each component."""

    name: str
    bits: int
    subsampling: tuple[int, int]
    is_rgb: bool
    is_grey: bool
    has_alpha: bool

    @classmethod
    def of(cls, format: Any) -> "PixelFormat | None":
        if not (match := _PLANAR.fullmatch(format.name)) or format.components[0].bits > 16:
            return None
        count, subsampling = len(format.components), SUBSAMPLINGS[match["chroma"] or "444"]
        bits = format.components[0].bits
        return cls(format.name, bits, subsampling, format.is_rgb, count == 1, count == 4)


def fraction(ratio: Any) -> Fraction:
    """Newer PyAV has a type of its own for these."""
    return Fraction(ratio.numerator, ratio.denominator)


def siting_and_crop(av: Any, stream: Any) -> tuple[str, tuple[int, ...]]:
    """The chroma's siting, and how many pixels the container cuts at left, top, right, bottom."""
    codec = stream.codec_context
    if hasattr(codec, "coded_side_data"):
        crop = codec.coded_side_data.get("frame_cropping", bytes(16))
        top, bottom, left, right = struct.unpack("<4I", crop)
        return ("left", *SITINGS)[codec.chroma_sample_location], (left, top, right, bottom)
    # PyAV 18 tells these only in FFmpeg's verbose description of the file.
    with _LOG_LEVEL:
        level = av.logging.get_level()
        av.logging.set_level(av.logging.VERBOSE)
        av.logging.set_libav_level(av.logging.VERBOSE)
        try:
            parts = re.split(r"\n +Stream #0:(?=\d)", stream.container.dumps_format())
        finally:
            av.logging.set_libav_level(av.logging.INFO)
            av.logging.set_level(level)
    text = next((part for part in parts[1:] if re.match(rf"{stream.index}\b", part)), "")
    siting = re.match(rf".*?[( ]({'|'.join(SITINGS)})\)", text)
    crop = re.search(r"\n +Frame [Cc]ropping: (\d+)/(\d+)/(\d+)/(\d+)", text)
    left, right, top, bottom = map(int, crop.groups()) if crop else (0, 0, 0, 0)
    return siting[1] if siting else "left", (left, top, right, bottom)


def orientation_of(frame: Any) -> int | None:
    if not (matrix := frame.side_data.get("DISPLAYMATRIX")):
        return None
    values = np.frombuffer(bytes(matrix), np.int32)[[0, 1, 3, 4]].astype(float)
    a, b, c, d = (int(value) for value in np.rint(values / (abs(values).max() or 1)))
    return _ORIENTATIONS.get((a, b, c, d))


def planes_of(
    frame: Any, siting: str, matrix: int | None = None, is_full_range: bool | None = None
) -> Planes:
    """Views of a frame's samples. A matrix or a range that is given overrules the frame's own."""
    format = frame.format
    is_rgb = format.is_rgb or format.has_palette or format.name.startswith("xyz")
    is_grey, is_jpeg = len(format.components) < 3 and not is_rgb, format.name.startswith("yuvj")
    if is_full_range is None:
        usual = FULL_RANGE if is_rgb or is_grey or is_jpeg else LIMITED_RANGE
        is_full_range = (frame.color_range or usual) == FULL_RANGE
    if is_rgb or is_grey:
        matrix = IDENTITY if is_rgb else BT601
    elif matrix is None:
        matrix = int(frame.colorspace)
        if matrix in _UNNAMED:
            matrix = BT601 if is_jpeg else usual_matrix((frame.width, frame.height))
    if matrix not in MATRICES:
        name = _UNREAD_MATRICES.get(matrix, f"matrix {matrix}")
        raise Refused(f"its {name} colours are not read; convert it, or name another --matrix")
    if not (layout := PixelFormat.of(format)):
        frame = frame.reformat(format=_planar_name(format, is_rgb=is_rgb))
        layout = PixelFormat.of(frame.format)
    assert layout
    coding = Coding(matrix, layout.bits, is_full_range, layout.subsampling).sited(siting)
    luma, *others = (_samples(plane, coding) for plane in frame.planes)
    return Planes(luma, tuple(others[:2]), coding, others[2] if layout.has_alpha else None)


def _planar_name(format: Any, *, is_rgb: bool) -> str:
    """The planar format that holds the samples of a packed one, such as NV12 or RGB24."""
    bits = max(part.bits for part in format.components)
    depth = "" if bits <= 8 else "10le" if bits == 10 else "16le"
    alpha = "a" * (format.has_palette or any(part.is_alpha for part in format.components))
    if is_rgb:
        return f"gbr{alpha}p{depth}"
    factors = 4 // format.chroma_width(4), 4 // format.chroma_height(4)
    chroma = next(name for name, each in SUBSAMPLINGS.items() if each == factors)
    return f"yuv{alpha}{chroma}p{depth}"


def _samples(plane: Any, coding: Coding) -> Pixels:
    """The buffer starts at the top row, and the others may lie before it."""
    top = np.frombuffer(plane, coding.dtype, plane.width)
    return as_strided(top, (plane.height, plane.width), (plane.line_size, top.itemsize))


def frame_of(av: Any, planes: Planes, layout: PixelFormat) -> Any:
    """The planes must be coded for this layout. It may have alpha or chroma that they lack."""
    frame, coding = av.VideoFrame(*planes.size, layout.name), planes.coding
    alpha = coding.peak if planes.alpha is None else planes.alpha
    chroma = planes.chroma or (1 << (coding.bits - 1),) * 2
    for plane, samples in zip(frame.planes, (planes.luma, *chroma, alpha), strict=False):
        _samples(plane, coding)[...] = samples
    frame.colorspace = coding.matrix
    frame.color_range = FULL_RANGE if coding.is_full_range else LIMITED_RANGE
    return frame


def deinterlaced(av: Any, frames: Iterable[Any]) -> Iterator[Any]:
    """One frame for each, by FFmpeg's bwdif from the first interlaced one on."""
    for _, alike in groupby(frames, lambda frame: (frame.width, frame.height, frame.format.name)):
        yield from _deinterlaced(av, alike)


def _deinterlaced(av: Any, frames: Iterator[Any]) -> Iterator[Any]:
    for first in frames:
        if not first.interlaced_frame:
            yield first
            continue
        graph = av.filter.Graph()
        source = graph.add_buffer(first, time_base=Fraction(1))
        bwdif = graph.add("bwdif", mode="send_frame", deint="interlaced")
        graph.link_nodes(source, bwdif, graph.add("buffersink")).configure()
        times = []  # The filter has its own time base.
        for frame in chain([first], frames, [None]):
            times.append(frame and frame.pts)
            graph.push(frame)
            with suppress(BlockingIOError, EOFError):
                while made := graph.pull():
                    made.pts = times.pop(0)
                    yield made


def colour_of_frame(frame: Any) -> ColourSpace:
    """Some codecs give the mastering metadata only with key frames."""
    primaries, transfer = (
        UNSPECIFIED if code in _UNNAMED else int(code)
        for code in (frame.color_primaries, frame.color_trc)
    )
    colour = ColourSpace(primaries, transfer, is_video=True)
    if not colour.is_hdr:
        return colour
    if display := frame.side_data.get("MASTERING_DISPLAY_METADATA"):
        over, under = np.reshape(_DISPLAY.unpack_from(bytes(display))[:20], (10, 2)).T
        values = np.rint((over / np.maximum(under, 1))[_BOX_ORDER] * _STEPS)
        values = values.clip(0, [2**16 - 1] * 8 + [2**32 - 1] * 2)
        colour = colour._replace(mastering=_BOX.pack(*map(int, values)))
    if levels := frame.side_data.get("CONTENT_LIGHT_LEVEL"):
        nits = np.frombuffer(bytes(levels), np.uint32, 2).clip(0, 2**16 - 1)
        colour = colour._replace(light_level=nits.astype(">u2").tobytes())
    return colour


def tag_stream(stream: Any, colour: ColourSpace) -> list[str]:
    """Call it before the first frame is encoded, with any options set. Returns notices.

    PyAV cannot give a stream side data, so the mastering metadata goes by the encoder's options.
    """
    codec = stream.codec_context
    codec.color_primaries, codec.color_trc = colour.primaries, colour.transfer
    if not (colour.mastering or colour.light_level):
        return []
    if codec.name not in _HDR_OPTIONS:
        return ["its mastering metadata is left out; H.264, H.265 or AV1 would keep it"]
    option, display, levels, in_steps = _HDR_OPTIONS[codec.name]
    settings = [codec.options[option]] if option in codec.options else []
    if colour.mastering:
        values = _BOX.unpack(colour.mastering)
        shown = values if in_steps else (values / _STEPS).tolist()
        settings.append(display + "=G({},{})B({},{})R({},{})WP({},{})L({},{})".format(*shown))
    if colour.light_level:
        settings.append(levels + "={},{}".format(*struct.unpack(">2H", colour.light_level)))
    codec.options = {**codec.options, option: ":".join(settings)}
    return []


# By encoder: its option, the two settings in that, and whether it counts in the box's steps.
_HDR_OPTIONS = {
    "libx264": ("x264-params", "mastering-display", "cll", True),
    "libx265": ("x265-params", "master-display", "max-cll", True),
    "libsvtav1": ("svtav1-params", "mastering-display", "content-light", False),
}
