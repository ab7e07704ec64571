"""The built-in lessons: the tour, which plays by itself, and one on how kernels work."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

from ..pictures.picture import MAX_PIXELS, SAMPLE_PREFIX
from .lesson import Lesson, Step, Sweeps
from .options import read_options
from .source import Source
from .view import View, Workspace


def _step(
    title: str,
    caption: str,
    sample: str,
    filters: str,
    flags: Mapping[str, Any],
    seconds: float = 1,
    sweeps: Sweeps | None = None,
) -> Step:
    """On a sample. `flags` has the text of each setting, by its name."""
    words = {"title": title, "caption": caption, "shortlist": tuple(filters.split())}
    return Step(partial(_view, sample, **flags, **words), seconds, sweeps or {})


@cache
def _view(sample: str, **flags: Any) -> View:
    view = read_options(flags).view_of(_sample(sample))
    return view.changed(Workspace, inspected=None)  # which is the middle of the pane


@cache
def _sample(name: str) -> Source:
    return Source.load(SAMPLE_PREFIX + name, MAX_PIXELS)


def forget_samples() -> None:
    """Free the pictures that the built-in lessons have loaded."""
    _view.cache_clear()
    _sample.cache_clear()


_SPLIT = {"scene": "split"}
_WIPE = {"divider": (0.8, 0.2)}
# fmt: off
TOUR = Lesson([
    _step("Pixels", "A picture is a grid of samples. Nearest draws each one as a square.",
          "flower", "nearest", {"zoom": "16"}, 3),
    _step("Kernels", "A kernel runs a curve through the same samples, and the squares melt.",
          "flower", "nearest catmull-rom", {**_SPLIT, "zoom": "16"}, 5, {"divider": (1, 0.15)}),
    _step("Upscalers", "A small network has learnt what edges look like, and draws them crisp.",
          "flower", "catmull-rom zoomnet", {**_SPLIT, "zoom": "8"}, 6, {"divider": (1, 0.15)}),
    _step("Ringing", "Sharper kernels overshoot. The halos beside each edge are called ringing.",
          "edges", "bspline lanczos4", {**_SPLIT, "zoom": "14", "center": "72,36"}, 6, _WIPE),
    _step("Aliasing", "When a picture shrinks, a kernel that skips pixels invents rings: moire.",
          "zoneplate", "nearest lanczos3", {"scene": "grid", "zoom": "0.48", "motion": "drift"},
          7, {"phase": (0, 0.999)}),
    _step("Shimmer", "Lay the picture down, as a game does, and the distance sparkles.",
          "floor", "nearest", {"zoom": "2.5", "tile": True, "motion": "fly"},
          6, {"tilt": (0, 72), "phase": (0, 0.999)}),
    _step("Mipmaps", "Mipmaps calm it, and blur it. Anisotropy or a true average keeps it sharp.",
          "floor", "nearest gl-trilinear gl-aniso area",
          {"scene": "grid", "columns": "2", "zoom": "1.3", "tilt": "72", "motion": "fly"},
          11, {"phase": (0, 0.999)}),
    _step("Gamma", "Averaging stored values darkens fine patterns. Averaging light does not.",
          "gamma", "bilinear bilinear:light=linear", {**_SPLIT, "zoom": "0.5"},
          8, {"divider": (0.7, 0.5)}),
    _step("Pixel art", "Turned, nearest crawls and bilinear blurs. Area stays crisp and calm.",
          "tilemap", "nearest bilinear area",
          {"scene": "grid", "columns": "3", "zoom": "3.3", "tile": True}, 8, {"rotate": (0, 30)}),
], plays=True)

# One pixel on the edge of an anther, with the curve and the weights behind it.
_ONE_PIXEL = {"zoom": "48", "center": "876.8,591.8", "panels": "plot,inspector", "explains": True}
KERNELS_LESSON = Lesson([
    _step("Nearest", "Each new pixel copies the nearest old one: a single weight of 1. "
          "Point at any pixel to see its weights.", "flower", "nearest", _ONE_PIXEL),
    _step("Bilinear", "It mixes the four nearest. The curve gives each a weight by its distance, "
          "across and down.", "flower", "bilinear", _ONE_PIXEL),
    _step("Bicubic: triangular", "The same tent, twice as wide, mixes 4×4 pixels. "
          "It is smoother, and much softer.", "flower", "triangular", _ONE_PIXEL),
    _step("Bicubic: bell", "The bell rounds off the tent's corners, so no creases show "
          "between the pixels.", "flower", "bell", _ONE_PIXEL),
    _step("Bicubic: B-spline", "A smooth cubic. At a pixel's own centre its weight is only 2/3, "
          "so it blurs even at 100%.", "flower", "bspline", _ONE_PIXEL),
    _step("Bicubic: Catmull-Rom", "This curve is 1 at the centre and dips below 0. "
          "The negative weights, in orange, sharpen.", "flower", "catmull-rom", _ONE_PIXEL),
    _step("Six kernels, one picture", "Only the curve differs. Drag to look elsewhere.",
          "flower", "nearest bilinear triangular bell bspline catmull-rom",
          {"scene": "grid", "columns": "3", "zoom": "12", "center": "872,582"}),
    _step("Aliasing", "To shrink, a kernel must widen and average. Nearest skips pixels, "
          "and invents the outer rings.", "zoneplate", "nearest catmull-rom",
          {**_SPLIT, "zoom": "0.42"}),
    _step("Ringing", "Negative weights overshoot at an edge, which leaves halos. "
          "B-spline has none; Lanczos has two.", "edges", "bspline lanczos3",
          {**_SPLIT, "zoom": "14", "center": "72,36"}),
    _step("Gamma", "Black and white should average to level 188, not 128. "
          "That takes filtering in linear light.", "gamma", "bilinear bilinear:light=linear",
          {**_SPLIT, "zoom": "0.5"}),
])
# fmt: on


def resolve_tour(view: View) -> View:
    """For `shot` and `record`: under `--tour`, the tour's view at `--phase`."""
    return TOUR.view_at(view.playback.phase * TOUR.seconds, view) if view.playback.tour else view
