"""Resizes a raster, and with it all that it carries: its palette, its bands and its density."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event

import numpy as np

from ..core.arrays import Pixels, is_no_data
from ..core.colour import Colour, srgb_decoded
from ..core.errors import UsageError
from ..core.geometry import Size
from ..core.numbers import number_text, size_text
from ..filters.options import CONTRAST, LIGHT
from ..pictures.convert import as_rgb, map_strips, strips, to_depth, white_of, with_alpha
from ..pictures.formats.reader import LONGEST_SIDE
from ..pictures.raster import Raster
from ..pictures.to_srgb import from_srgb
from .resizing import Resizing, exact_samples

# A colour, or a value for every band but alpha.
Background = Colour | float


def resize_raster(
    raster: Raster,
    resizing: Resizing,
    *,
    alpha: bool,
    background: Background | None,
    cancel: Event | None = None,
) -> tuple[Raster, list[str]]:
    """And notices. Without `alpha`, that band is data like the others."""
    resizing = replace(resizing, pixel_aspect=raster.pixel_aspect)
    if raster.planes and not resizing.cells:
        resizing = replace(resizing, filter=raster.planes.given_to(resizing.filter))
    resizing, notices = resizing.for_type(raster.samples.dtype)
    notices += resizing.notices(raster.size)
    if raster.delay is not None:  # Of an animation's frames, only the first may have indices.
        raster = raster.without_palette()
    elif raster.palette is not None and not resizing.copies_pixels:
        raster = raster.without_palette()
        notices.append("its palette became plain colours; a nearest filter would keep it")
    if raster.is_linear:  # Its values already are what these would make of others.
        resizing = resizing.without_light("linear", "sigmoid")
    marker = raster.metadata.no_data
    is_settled = resizing.markers or resizing.copies_pixels
    if marker is not None and not is_settled and is_no_data(raster.samples, marker).any():
        resizing = replace(resizing, filter=resizing.filter.tuned(nodata=number_text(marker)))
        if not (resizing.markers and resizing.filter.has_weights):
            raise UsageError(
                f"it marks missing data by {marker:g}, which this filter would take for a value; "
                "choose a kernel such as lanczos3"
            )
    weighs = alpha and raster.has_alpha and not raster.is_premultiplied
    lights = {stage[LIGHT] for stage in resizing.filter.stages}
    if raster.metadata.colour.is_hdr and lights & {"linear", "sigmoid"}:
        samples = _in_hdr_light(raster, resizing, weighs, cancel)
    else:
        samples = resizing.apply(raster.samples, weighs, cancel)
    sizes = resizing.sizes(raster.size)
    if count := _new_negatives(raster.samples, samples, resizing):
        notices.append(
            f"the filter rings: {count:,} values are below 0, where the source has none; "
            "--clip prevents that"
        )
    metadata = raster.metadata.stretched(raster.size, sizes.resized)
    result = replace(raster, samples=samples, metadata=metadata, planes=None)
    result.pixel_aspect = resizing.aspect_after(raster.size)
    if result.size != sizes.canvas:
        if background is None and resizing.markers and not raster.has_alpha:
            background = resizing.markers[0]
        result, fill = with_background(result, background)
        result.samples = resizing.padded(result.samples, raster.size, fill)
    return result, notices


def _in_hdr_light(raster: Raster, resizing: Resizing, weighs: bool, cancel: Event | None) -> Pixels:
    """Resized by the curve of PQ or HLG, where a filter by itself knows only that of sRGB."""
    space, stages = raster.metadata.colour, resizing.filter.stages
    if resizing.markers or any(s[LIGHT] != "linear" or s[CONTRAST] != 1 for s in stages):
        raise UsageError(
            "PQ and HLG take light=linear only on every stage, and with no sigmoid, contrast or "
            "nodata; drop those, or give --srgb"
        )

    def through(curve: Callable[[Pixels], Pixels], values: Pixels) -> Pixels:
        values = np.array(to_depth(values, np.float32))
        values[..., : raster.colours] = curve(values[..., : raster.colours])
        return values

    light = map_strips(lambda strip: through(space.decode, strip), raster.samples)
    light = resizing.without_light("linear").apply(light, weighs, cancel)
    dtype = raster.samples.dtype
    return map_strips(lambda strip: to_depth(through(space.hdr_encoded, strip), dtype), light)


def _new_negatives(source: Pixels, result: Pixels, resizing: Resizing) -> int:
    def count(samples: Pixels) -> int:
        parts = (samples[rows] for rows in strips(*samples.shape[:2]))
        return sum(int(np.count_nonzero((part < 0) & resizing.is_data(part))) for part in parts)

    found = count(result) if result.dtype.kind in "if" else 0
    return found if found and not count(source) else 0


def check_result(size: Size, frames: int, max_pixels: int) -> None:
    """Refuses a result that is too large. All its frames are held at once."""
    if max(size) > LONGEST_SIDE:
        limit = f"{LONGEST_SIDE:,} pixels a side"
        raise UsageError(f"{size_text(size)} is over the limit of {limit}; ask for a smaller size")
    if size[0] * size[1] * frames > max_pixels:
        what = size_text(size) + f" in {frames} frames" * (frames > 1)
        raise UsageError(
            f"{what} is over the limit of {max_pixels:,} pixels; "
            "ask for a smaller size, or raise it with --max-pixels"
        )


def with_background(raster: Raster, background: Background | None) -> tuple[Raster, Pixels]:
    """The raster with the bands or the palette entry that this needs, and the sample of each band.

    With no background, every sample is 0.
    """
    dtype, count = raster.samples.dtype, len(raster.bands)
    if background is None:
        return raster, np.zeros(count, dtype)
    if not isinstance(background, tuple):
        opaque = [white_of(dtype)] * raster.has_alpha
        return raster, exact_samples([background] * (count - len(opaque)) + opaque, dtype)
    if raster.palette is not None:
        return _with_entry(raster, raster.palette, background)
    is_plain = dtype in (np.uint8, np.uint16, np.bool_) or dtype.kind == "f"
    if not is_plain or raster.visible_bands < count:
        raise UsageError("a colour is no background for data; give a number")

    samples, colour = raster.samples, np.array(background) / 255
    if raster.colours == 1 and len(set(background[:3])) > 1:
        samples = as_rgb(samples)
        if raster.metadata.profile:
            raise UsageError("a colour is no background for grey with a profile; give a grey")
    if background[3] < 255:
        samples = with_alpha(samples)
    if raster.is_linear:
        colour[:3] = srgb_decoded(colour[:3])
    else:
        count = 3 if samples.shape[2] >= 3 else 1
        colour[:count] = from_srgb(colour[:count], raster.metadata.colour)
    if raster.is_premultiplied:
        colour[:3] *= colour[3]
    raster = raster.with_samples(samples)
    fill = colour[[*range(raster.colours), *[3] * raster.has_alpha]] * white_of(dtype)
    return raster, (fill if dtype.kind == "f" else fill.round()).astype(dtype)


def _with_entry(raster: Raster, palette: Pixels, colour: Colour) -> tuple[Raster, Pixels]:
    if colour[3] < 255 and palette.shape[1] == 3:
        palette = np.insert(palette, 3, 255, axis=1)
    entry = np.array(colour[: palette.shape[1]], np.uint8)
    matches = np.flatnonzero((palette == entry).all(axis=1))
    index = int(matches[0]) if len(matches) else max(len(palette), int(raster.samples.max()) + 1)
    if index > white_of(raster.samples.dtype):
        raise UsageError(
            "the palette is full, and lacks the background; give the number of an entry"
        )
    if not len(matches):
        unused = np.tile(
            np.array([0, 0, 0, 255], np.uint8)[: len(entry)], (index - len(palette), 1)
        )
        palette = np.vstack([palette, unused, entry])
    return replace(raster, palette=palette), np.array([index], raster.samples.dtype)
