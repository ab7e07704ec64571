"""The steps from any colour space to sRGB, for stills and for video.

They are: a curve to linear light, a matrix to sRGB's primaries, for HDR the gamut and tone
mapping, and sRGB's curve. Each curve is a look-up table.
"""

import struct
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ..core.arrays import Floats, Pixels
from ..core.colour import srgb_decoded, srgb_encoded
from ..core.colour_space import (
    BT709,
    HLG,
    NOMINAL_PEAK,
    PRIMARIES,
    REFERENCE_WHITE,
    ColourSpace,
    pq_decoded,
    pq_encoded,
    to_xyz,
)
from . import profiles
from .convert import colour_of, strips, to_depth

_LAST = 65535
_LEVELS = np.linspace(0, 1, _LAST + 1)
# So many pixels at a time stay in the processor's cache through all the steps.
_BLOCK_PIXELS = 1 << 14
_SRGB_LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
_HLG_SYSTEM_GAMMA = 1.2


class _Steps(NamedTuple):
    # For each channel, the linear light of every 16-bit value.
    curves: list[Pixels]
    matrix: Pixels
    is_hlg: bool

    def light(self, colour: Pixels) -> Pixels:
        """From H×W×C values to C×N light in sRGB's primaries, where 1 is white."""
        if colour.dtype == np.uint8:
            curves = [curve[::257] for curve in self.curves]
        else:
            colour, curves = to_depth(colour, np.uint16), self.curves
        planes = [curve.take(colour[..., index].ravel()) for index, curve in enumerate(curves)]
        light: Pixels = self.matrix @ np.array(planes)
        if self.is_hlg:  # BT.2100's step from the light of the scene to that of a display.
            gain = np.maximum(_luminance(light), 0) ** (_HLG_SYSTEM_GAMMA - 1)
            light *= gain * (NOMINAL_PEAK / REFERENCE_WHITE)
        return light


def looks_like_srgb(space: ColourSpace, channels: int) -> bool:
    return space.is_srgb or bool(space.profile and profiles.is_srgb(space.profile, channels))


def convert_to_srgb(pixels: Pixels, space: ColourSpace, gain: float = 1) -> list[str]:
    """Convert grey or RGB pixels in place, leaving alpha alone. Returns notices.

    HDR is tone-mapped, after its light is multiplied by `gain`. Other colours are clipped.
    """
    colour, profile = colour_of(pixels), space.profile
    channels, is_8_bit = colour.shape[2], pixels.dtype == np.uint8
    if looks_like_srgb(space, channels):
        return []
    # Pillow gives LittleCMS only 8-bit colour, and its grey is coarse in the shadows.
    steps = None if profile and is_8_bit and channels == 3 else _steps(space, channels)
    if not steps:
        assert profile
        convert = profiles.eight_bit_converter(profile, channels)
        for rows in strips(*pixels.shape[:2]):
            colour[rows] = to_depth(convert(colour[rows]), pixels.dtype)
        return [] if is_8_bit else ["its kind of colour profile is applied with 8-bit precision"]
    encoded = _srgb_table(pixels.dtype)
    for block in _blocks(colour):
        light = steps.light(block)
        if space.is_hdr:
            light = _tone_mapped(_within_gamut(light * gain), space.peak * gain)
        places = np.sqrt(light.clip(0, 1, out=light), out=light) * _LAST + 0.5
        for index, plane in enumerate(encoded.take(places.astype(np.int32))):
            block[..., index] = plane.reshape(block.shape[:2])
    return []


def hdr_light(pixels: Pixels, space: ColourSpace) -> Pixels:
    """Linear floats in sRGB's primaries, where 1 is reference white. Nothing is clipped."""
    values = to_depth(pixels, np.float32).copy()
    steps = _steps(space, colour_of(values).shape[2])
    assert steps
    for block in _blocks(colour_of(values)):
        block[...] = steps.light(block).T.reshape(block.shape)
    return values


def from_srgb(colour: Floats, space: ColourSpace) -> Floats:
    """The grey or RGB values, from 0 to 1, of one sRGB colour. In HDR, white is reference white."""
    if looks_like_srgb(space, len(colour)) or not (steps := _steps(space, len(colour))):
        return colour
    light = srgb_decoded(colour)
    if steps.is_hlg:
        light *= REFERENCE_WHITE / NOMINAL_PEAK
        light *= max(float(_luminance(light)), 1e-9) ** (1 / _HLG_SYSTEM_GAMMA - 1)
    mixed = zip(np.linalg.pinv(steps.matrix) @ light, steps.curves, strict=True)
    return np.array([np.searchsorted(curve[:-1], value) / _LAST for value, curve in mixed])


def _blocks(pixels: Pixels) -> Iterator[Pixels]:
    rows = max(1, _BLOCK_PIXELS // pixels.shape[1])
    return (pixels[top : top + rows] for top in range(0, len(pixels), rows))


@lru_cache(maxsize=4)
def _steps(space: ColourSpace, channels: int) -> _Steps | None:
    """Returns None for a profile that is more than curves and a matrix."""
    if space.profile:
        try:
            curves, xyz = profiles.curves_and_matrix(space.profile, channels, _LEVELS)
        except (KeyError, ValueError, IndexError, struct.error):
            return None
    else:
        curves, xyz = [space.decode(_LEVELS)] * channels, to_xyz(space.chromaticities)
    matrix = np.linalg.solve(to_xyz(PRIMARIES[BT709]), xyz) if channels == 3 else np.eye(1)
    tables = [curve.astype(np.float32) for curve in curves]
    return _Steps(tables, matrix.astype(np.float32), space.transfer == HLG)


def _luminance(light: Pixels) -> Pixels:
    return _SRGB_LUMINANCE @ light if len(light) == 3 else light[0]


def _within_gamut(light: Pixels) -> Pixels:
    """Mix each colour with the grey of its luminance until no channel is negative."""
    grey, lack = np.maximum(_luminance(light), 0), np.maximum(-light.min(axis=0), 0)
    light += lack
    light *= grey / np.maximum(grey + lack, np.float32(1e-30))
    return light


def _tone_mapped(light: Pixels, peak: float) -> Pixels:
    """The brightest channel follows the curve and the others keep their ratios, so hue stays."""
    brightest = light.max(axis=0)
    if peak > REFERENCE_WHITE:
        places = np.sqrt(np.minimum(brightest * (REFERENCE_WHITE / peak), 1)) * _LAST
        light /= np.maximum(_compression(peak).take(places.astype(np.int32)), brightest)
    else:
        light /= np.maximum(brightest, 1)
    return light


@lru_cache(maxsize=4)
def _compression(peak: float) -> Pixels:
    """What ITU-R BT.2390's curve divides luminance by, to bring `peak` down to reference white.

    The index is the square root of luminance, from 0 to the peak. The letters are the standard's.
    """
    luminance = np.maximum(_LEVELS**2 * peak, 1e-6)
    top, white = pq_encoded(np.array([peak, REFERENCE_WHITE]))
    e, most = pq_encoded(luminance) / top, white / top
    ks = 1.5 * most - 0.5
    t = (e - ks) / (1 - ks)
    p = (2 * t**3 - 3 * t**2 + 1) * ks + (t**3 - 2 * t**2 + t) * (1 - ks)
    p += (-2 * t**3 + 3 * t**2) * most
    return (luminance / pq_decoded(np.where(e < ks, e, p) * top)).astype(np.float32)


@cache
def _srgb_table(dtype: DTypeLike) -> Pixels:
    """sRGB values by the square root of light, which spaces the entries evenly to the eye."""
    return to_depth(srgb_encoded(_LEVELS**2)[:, None, None], dtype).ravel()
