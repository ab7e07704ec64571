"""The colour space of a decoded video frame, and of a stream that is written."""

import struct
from typing import Any

import numpy as np

from ...core.colour_space import UNSPECIFIED, ColourSpace

# FFmpeg's AVMasteringDisplayMetadata: ten fractions, then whether it has primaries and luminance.
_DISPLAY = struct.Struct("22i")
# The box `mdcv` counts chromaticity in steps of 0.00002, and luminance in steps of 0.0001 cd/m².
_BOX, _STEPS = struct.Struct(">8H2I"), np.array([50_000] * 8 + [10_000] * 2)
# FFmpeg has red, green, blue, white, least, greatest. The box has green first, and least last.
_BOX_ORDER = [2, 3, 4, 5, 0, 1, 6, 7, 9, 8]
_RESERVED = (0, 3)


def colour_of_frame(frame: Any) -> ColourSpace:
    """Some codecs give the mastering metadata only with key frames."""
    primaries, transfer = (
        UNSPECIFIED if code in _RESERVED else int(code)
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
