"""How near a picture is to a reference of its size."""

from dataclasses import dataclass
from math import isinf, sqrt
from statistics import fmean
from threading import Event

import numpy as np

from ..core.arrays import Floats, Pixels
from ..core.errors import Failure
from ..pictures.convert import colour_of, flattened, has_alpha, strips
from ..pictures.picture import Picture
from .metrics import SSIM_WINDOW, levels_of, luma, psnr_of, ssim

_MARGIN = SSIM_WINDOW - 1
# Rows at a time, so that no temporary is as large as the picture. A multiple of SSIM's tile.
_BAND = 192


@dataclass(frozen=True)
class Likeness:
    # In decibels; infinite where Y is equal.
    psnr: float
    # None where the pictures are smaller than its window.
    ssim: float | None


@dataclass(frozen=True)
class Match(Likeness):
    # In 8-bit levels, over all channels.
    max_error: float

    @property
    def record(self) -> dict[str, float | None]:
        """For JSON, which has no infinity."""
        psnr = None if isinf(self.psnr) else self.psnr
        return {"psnr": psnr, "ssim": self.ssim, "max_error": self.max_error}


def match(reference: Picture, other: Picture) -> Match:
    """Raises Failure if their sizes differ."""
    if other.size != reference.size:
        mine, wanted = ("{}x{}".format(*picture.size) for picture in (other, reference))
        raise Failure(
            f"{other.name} is {mine} and {reference.name} is {wanted}; a score needs one size, "
            f"which `zoomlab resize --size {wanted}` gives"
        )
    found = likeness(reference.pixels, other.pixels)
    return Match(found.psnr, found.ssim, _max_error(reference.pixels, other.pixels))


def combined(parts: list[Match]) -> Match:
    """The score of a whole, from those of its equally large parts."""
    if len(parts) == 1:
        return parts[0]
    psnr = psnr_of(255 * sqrt(fmean(10 ** (-part.psnr / 10) for part in parts)))
    ssims = [part.ssim for part in parts if part.ssim is not None]
    return Match(psnr, fmean(ssims) if ssims else None, max(part.max_error for part in parts))


def likeness(reference: Pixels, other: Pixels, cancel: Event | None = None) -> Likeness:
    """On Y, over white. The pictures may differ in depth and in channels."""
    height, width = reference.shape[:2]
    squares = similarity = 0.0
    for top in range(0, height, _BAND):
        if cancel and cancel.is_set():
            break
        rows = slice(top, top + _BAND + _MARGIN)
        a, b = _luma(reference[rows]), _luma(other[rows])
        squares += float(np.square(a[:_BAND] - b[:_BAND]).sum())
        if min(a.shape) > _MARGIN:
            similarity += ssim(a, b) * (len(a) - _MARGIN)
    mean = similarity / (height - _MARGIN) if min(height, width) > _MARGIN else None
    return Likeness(psnr_of(sqrt(squares / (height * width))), mean)


def _max_error(reference: Pixels, other: Pixels) -> float:
    """Alpha that is missing is opaque."""
    greatest = 0.0
    for rows in strips(*reference.shape[:2]):
        a, b = reference[rows], other[rows]
        alphas = [levels_of(each[..., -1]) if has_alpha(each) else 255 for each in (a, b)]
        colours = levels_of(colour_of(a)) - levels_of(colour_of(b))
        greatest = max(greatest, np.abs(colours).max(), np.abs(alphas[0] - alphas[1]).max())
    return int(greatest) if greatest == int(greatest) else float(greatest)


def _luma(pixels: Pixels) -> Floats:
    """Grey goes the way of RGB, so that the two are equal to the last bit."""
    flat = flattened(pixels, (255,))
    levels = flat if flat.dtype == np.uint8 else levels_of(flat)
    return luma(levels if levels.shape[2] == 3 else levels.repeat(3, axis=2))
