"""The windows, a row each, and the sinc and the jinc that they fade out."""

from dataclasses import replace
from math import pi

from . import functions as f
from .curve import Curve
from .parameters import Choice, Number

# Where jinc is 0 for the first time, the second, and so on.
JINC_ZEROS = (
    *(1.2196698912665045, 2.2331305943815286, 3.2383154841662362, 4.2410628637960699),
    *(5.2427643768701817, 6.2439216898644877, 7.2447598687199570, 8.2453949139520427),
)
# ImageMagick's default.
_KAISER_BETA = 6.5

WINDOWS = {
    "box": Curve(f.box, 1),
    "bartlett": Curve(f.tent, 1, (1,)),
    "welch": Curve(f.welch, 1),
    "cosine": Curve(f.cosine, pi / 2),
    "hann": Curve(f.hann, 1),
    "hamming": Curve(f.hamming, 1),
    "blackman": Curve(f.blackman, 1),
    "bohman": Curve(f.bohman, 1),
    "parzen": Curve(f.parzen, 1),
    "kaiser": Curve(f.kaiser, 1, (_KAISER_BETA,)),
    "sinc": Curve(f.sinc, 1),
    "jinc": Curve(f.jinc, JINC_ZEROS[0]),
}

_SPELLINGS = {"hanning": "hann", "triangle": "bartlett", "lanczos": "sinc", "none": "box"}
WINDOW = Choice("window", "sinc", "What fades the kernel out", (*WINDOWS,), spellings=_SPELLINGS)
BETA = Number("beta", _KAISER_BETA, "How narrow the window is", 0, 20, needs=("window", "kaiser"))
RADIUS = Number("radius", 3.0, "How many pixels the kernel reaches", 1, 8)
LOBES = Number("lobes", 3.0, "How many rings the kernel has", 1, len(JINC_ZEROS), whole=True)


def windowed_sinc(radius: float, window: str, beta: float = _KAISER_BETA) -> Curve:
    return Curve(f.sinc, radius, window=_window(window, beta))


def windowed_jinc(lobes: float, window: str, beta: float = _KAISER_BETA) -> Curve:
    return Curve(f.jinc, JINC_ZEROS[int(lobes) - 1], window=_window(window, beta))


def _window(name: str, beta: float) -> Curve:
    return replace(WINDOWS[name], arguments=(beta,)) if name == "kaiser" else WINDOWS[name]
