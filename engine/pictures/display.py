"""From a file's samples to pixels that a screen, or a format for pictures, can take."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Pixels, is_no_data
from ..core.colour import srgb_decoded, srgb_encoded
from ..core.colour_space import UNTAGGED
from .convert import colour_of, has_alpha, map_strips, strips, to_depth, unpremultiplied, white_of
from .picture import Picture
from .raster import Raster
from .to_srgb import convert_to_srgb

Stretch = tuple[float, float]

# Larger floats are "no data" marks, and would overflow in a filter's sums.
_LARGEST_FLOAT = 1e30
# Floats that pass 0 and 1 by no more than this are taken for a picture with halos, not for data.
_HALO = 0.25
# Not even strong halos pass these, so such floats have another black or white than 0 and 1.
DARKEST, BRIGHTEST = -0.5, 2


def visible_samples(raster: Raster) -> Pixels:
    """Grey or RGB, and any straight alpha, in the stored type."""
    raster = raster.without_palette()
    samples = raster.samples[..., : raster.visible_bands]
    return unpremultiplied(samples) if raster.is_premultiplied and has_alpha(samples) else samples


def value_range(samples: Pixels, no_data: float | None = None) -> Stretch:
    """The least and the greatest value, leaving out `no_data`, NaN, infinities and huge floats."""
    ends = []
    for rows in strips(*samples.shape[:2]):
        values = samples[rows]
        if samples.dtype.kind == "f":
            values = values[~_is_wild(values)]
        if no_data is not None:
            values = values[~is_no_data(values, no_data)]
        if values.size:
            ends += [values.min().item(), values.max().item()]
    return min(ends, default=0), max(ends, default=1)


def stretch_for(samples: Pixels, no_data: float | None) -> Stretch | None:
    """The values to show as black and white, or None where the type settles that."""
    if samples.dtype in (np.uint8, np.uint16, np.bool_):
        return None
    low, high = value_range(colour_of(samples), no_data)
    if samples.dtype.kind == "f" and low >= -_HALO and high <= 1 + _HALO:
        return None
    return (low, high) if low < high else (min(low, 0), max(high, 1 if low == 0 else 0))


def stretch_text(stretch: Stretch) -> str:
    low, high = (str(end) if isinstance(end, int) else f"{end:.6g}" for end in stretch)
    return f"{low} is black and {high} is white"


def plain_pixels(samples: Pixels, stretch: Stretch | None = None, gain: float = 0) -> Pixels:
    """Convert samples to `Picture.pixels`. With a `gain` they are linear light, scaled by it."""
    if samples.dtype in (np.uint8, np.uint16):
        return np.ascontiguousarray(samples)
    if samples.dtype == np.bool_:
        return samples * np.uint8(255)
    is_plain = samples.dtype == np.float32 and not (stretch or gain or has_alpha(samples))
    if is_plain and not count_wild(samples):
        return np.ascontiguousarray(samples)
    low, high = stretch or (0, 1)

    def plain(strip: Pixels) -> Pixels:
        values: Pixels = strip.astype(np.float64 if stretch else np.float32)
        colour, is_wild = colour_of(values), _is_wild(colour_of(strip))
        if stretch:
            colour[...] = np.clip((colour - low) / (high - low), 0, 1)
        if gain:
            colour[...] = srgb_encoded(np.clip(colour * gain, 0, _LARGEST_FLOAT))
        colour[is_wild] = colour_of(strip)[is_wild] > 0
        if has_alpha(values):
            values[..., -1] = np.fmin(np.fmax(values[..., -1] / white_of(strip.dtype), 0), 1)
        return values.astype(np.float32, copy=False)

    with np.errstate(over="ignore", invalid="ignore"):
        return map_strips(plain, samples)


def count_wild(samples: Pixels) -> int:
    """Count the NaN, infinite and huge values, which `plain_pixels` turns black or white."""
    if samples.dtype.kind != "f":
        return 0
    return sum(int(np.count_nonzero(_is_wild(samples[r]))) for r in strips(*samples.shape[:2]))


def _is_wild(samples: Pixels) -> Pixels:
    return ~(np.abs(samples) <= np.float64(_LARGEST_FLOAT))


def as_shown(picture: Picture) -> Picture:
    """A picture that was loaded as stored, with its colours converted to sRGB."""
    if picture.colour.is_srgb:
        return picture
    convert_to_srgb(pixels := picture.pixels.copy(), picture.colour)
    return replace(picture, pixels=pixels, colour=UNTAGGED)


def exposed(picture: Picture, stops: float) -> Picture:
    """The picture as loaded, with 2**stops times the light. It takes a pass over every pixel."""
    if not stops:
        return picture
    if picture.stored and picture.stored.is_linear:
        light = visible_samples(picture.stored)
    elif picture.stored and picture.is_hdr:
        pixels = plain_pixels(visible_samples(picture.stored)).copy()
        convert_to_srgb(pixels, picture.stored.metadata.colour, gain=2.0**stops)
        return replace(picture, pixels=pixels)
    else:
        light = map_strips(linear_light, picture.pixels)
    stored = picture.stored or Raster(picture.pixels)
    return replace(picture, pixels=plain_pixels(light, gain=2.0**stops), stored=stored)


def marked(picture: Picture, stops: float, marker: float) -> Picture:
    """Like `exposed`, with NaN wherever the file holds the no-data marker."""
    samples = visible_samples(picture.stored) if picture.stored else picture.pixels
    is_marked = is_no_data(samples, marker)
    if picture.stretch:
        stretch = stretch_for(samples, marker)
        picture = replace(picture, pixels=plain_pixels(samples, stretch), stretch=stretch)
    pixels = to_depth(exposed(picture, stops).pixels, np.float32)
    if pixels.shape != is_marked.shape:  # Its colours were converted, so no band is the file's.
        is_marked = np.asarray(is_marked.all(axis=2, keepdims=True))
    return replace(picture, pixels=np.where(is_marked, np.float32(np.nan), pixels))


def linear_light(pixels: Pixels) -> Pixels:
    """Decode sRGB pixels to floats in linear light. Alpha is only scaled."""
    values = to_depth(pixels, np.float32).copy()
    with np.errstate(over="ignore"):
        colour_of(values)[...] = srgb_decoded(colour_of(values))
    return values
