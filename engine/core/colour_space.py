"""What the values of a picture or a video mean as colours.

Primaries and transfer curves go by their code points in ITU-T H.273, as in FFmpeg, PNG and AVIF.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Pixels
from .colour import srgb_decoded

BT709, UNSPECIFIED, BT2020 = 1, 2, 9
LINEAR, SRGB, PQ, HLG = 8, 13, 16, 18
# In cd/m²: HDR's reference white in ITU-R BT.2408, and the display that HLG is defined for.
REFERENCE_WHITE, NOMINAL_PEAK = 203, 1000
PQ_PEAK = 10_000

# The x and y of red, green, blue and white.
Chromaticities = tuple[float, ...]
_D65, _C = (0.3127, 0.3290), (0.310, 0.316)
_P3 = (0.680, 0.320, 0.265, 0.690, 0.150, 0.060)
PRIMARIES: dict[int, Chromaticities] = {
    BT709: (0.640, 0.330, 0.300, 0.600, 0.150, 0.060, *_D65),
    4: (0.67, 0.33, 0.21, 0.71, 0.14, 0.08, *_C),
    5: (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *_D65),
    **dict.fromkeys((6, 7), (0.630, 0.340, 0.310, 0.595, 0.155, 0.070, *_D65)),
    8: (0.681, 0.319, 0.243, 0.692, 0.145, 0.049, *_C),
    BT2020: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),
    10: (1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3),
    11: (*_P3, 0.314, 0.351),
    12: (*_P3, *_D65),
    22: (0.630, 0.340, 0.295, 0.605, 0.155, 0.077, *_D65),
}
ADOBE_PRIMARIES, ADOBE_GAMMA = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, *_D65), 563 / 256
# The transfer curves that are a plain power.
GAMMAS = {4: 2.2, 5: 2.8, LINEAR: 1.0, 17: 2.6}
# sRGB's own curve, and those of SDR video, which players and browsers show like it.
_LIKE_SRGB = (BT709, UNSPECIFIED, 6, 7, 11, 12, SRGB, 14, 15)
# Players do not convert the primaries and gammas of standard-definition video either.
_SD_PRIMARIES, _SD_GAMMAS = (5, 6, 7, 22), (4, 5)

_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
# The white of every ICC profile, in XYZ.
D50 = np.array([0.9642, 1, 0.8249])


class ColourSpace(NamedTuple):
    """Code points or an ICC profile; with neither, it is sRGB. Only a writer gets both."""

    primaries: int = UNSPECIFIED
    transfer: int = UNSPECIFIED
    profile: bytes | None = None
    # HDR's mastering display and content light levels, as in the boxes `mdcv` and `clli`.
    mastering: bytes = b""
    light_level: bytes = b""
    is_video: bool = False

    @property
    def is_hdr(self) -> bool:
        return self.transfer in (PQ, HLG)

    @property
    def is_srgb(self) -> bool:
        """Whether its values are shown as they are."""
        is_plain = self.chromaticities == PRIMARIES[BT709] and not self.gamma
        return is_plain and not (self.profile or self.is_hdr)

    @property
    def is_known(self) -> bool:
        curves = (*_LIKE_SRGB, *GAMMAS, PQ, HLG)
        return self.primaries in (UNSPECIFIED, *PRIMARIES) and self.transfer in curves

    @property
    def chromaticities(self) -> Chromaticities:
        is_sd = self.is_video and self.primaries in _SD_PRIMARIES
        return PRIMARIES.get(BT709 if is_sd else self.primaries, PRIMARIES[BT709])

    @property
    def gamma(self) -> float | None:
        return None if self.is_video and self.transfer in _SD_GAMMAS else GAMMAS.get(self.transfer)

    @property
    def peak(self) -> float:
        """The brightest that HDR content gets, in cd/m²."""
        stated = int.from_bytes(self.light_level[:2]) or int.from_bytes(self.mastering[16:20]) / 1e4
        is_stated = self.transfer == PQ and stated >= 1
        return min(max(stated, REFERENCE_WHITE), PQ_PEAK) if is_stated else NOMINAL_PEAK

    @property
    def decode(self) -> Callable[[Pixels], Pixels]:
        """The curve from values of 0 to 1 to linear light, where 1 is white. For HLG, the light
        is the scene's, and 1 is its peak.
        """
        if self.transfer == PQ:
            return lambda values: pq_decoded(values) / REFERENCE_WHITE
        if gamma := self.gamma:
            return lambda values: values**gamma
        return _hlg_decoded if self.transfer == HLG else srgb_decoded

    def hdr_encoded(self, light: Pixels) -> Pixels:
        """The way back from `decode`, for PQ and HLG. Light below 0 becomes black."""
        light = np.maximum(light, 0)
        return pq_encoded(light * REFERENCE_WHITE) if self.transfer == PQ else _hlg_encoded(light)


UNTAGGED = ColourSpace()

# The constants of ITU-R BT.2100.
_M1, _M2, _C1, _C2, _C3 = 2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128
_HLG_A, _HLG_B, _HLG_C = 0.17883277, 0.28466892, 0.55991073


def pq_decoded(values: Pixels) -> Pixels:
    """Luminance in cd/m²."""
    power = values ** (1 / _M2)
    return np.asarray(PQ_PEAK * (np.maximum(power - _C1, 0) / (_C2 - _C3 * power)) ** (1 / _M1))


def pq_encoded(luminance: Pixels) -> Pixels:
    power = (luminance / PQ_PEAK) ** _M1
    return np.asarray(((_C1 + _C2 * power) / (1 + _C3 * power)) ** _M2)


def _hlg_decoded(values: Pixels) -> Pixels:
    bright = (np.exp((values - _HLG_C) / _HLG_A) + _HLG_B) / 12
    return np.where(values <= 0.5, values**2 / 3, bright)


def _hlg_encoded(light: Pixels) -> Pixels:
    bright = _HLG_A * np.log(np.maximum(12 * light, 1) - _HLG_B) + _HLG_C
    return np.asarray(np.where(light <= 1 / 12, np.sqrt(3 * light), bright))


def to_xyz(chromaticities: Chromaticities) -> Floats:
    """The matrix from linear RGB to XYZ, adapted to D50 as in a profile."""
    colours = _xyz_columns(chromaticities)
    primaries, white = colours[:, :3], colours[:, 3] / colours[1, 3]
    return adaptation(chromaticities) @ (primaries * np.linalg.solve(primaries, white))


def adaptation(chromaticities: Chromaticities) -> Floats:
    """The Bradford matrix that takes their white to D50."""
    white = _xyz_columns(chromaticities)[:, 3]
    gains = (_BRADFORD @ D50) / (_BRADFORD @ (white / white[1]))
    return np.asarray(np.linalg.solve(_BRADFORD, gains[:, None] * _BRADFORD))


def _xyz_columns(chromaticities: Chromaticities) -> Floats:
    x, y = np.reshape(chromaticities, (4, 2)).T
    return np.array([x, y, 1 - x - y])
