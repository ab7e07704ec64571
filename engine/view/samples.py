"""In the window, each sample opens on the view that shows its point, with a hint."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..filters.registry import FEATURED
from ..pictures.picture import SAMPLE_PREFIX
from .actions.shortlist import tiles_of
from .lesson import scaled_to_frame
from .options import read_options
from .state import State
from .view import Camera, Comparison, View, Workspace


class Showcase(NamedTuple):
    hint: str
    # The filters left and right of a divider. The left one has the weakness.
    pair: tuple[str, ...] = ()
    # The text of the camera's settings, by their names.
    camera: tuple[tuple[str, Any], ...] = ()


def _split(hint: str, left: str, right: str, **camera: Any) -> Showcase:
    return Showcase(hint, (left, right), tuple(camera.items()))


# fmt: off
SHOWCASES = {
    "flower": Showcase("Switch filters, and watch the thin stamens: steps, blur or crisp edges."),
    "zoneplate": _split("Shrunk, only the middle rings can be shown. Any further out are false.",
                        "nearest", "lanczos3", zoom="0.42"),
    "star": _split("Look where the spokes meet: slanted ones turn to beads, or stay smooth.",
                   "bilinear", "ewa-lanczos", zoom="12"),
    "edges": _split("Look for light and dark halos beside each edge: that is ringing.",
                    "bspline", "lanczos3", zoom="14", center="72,36"),
    "text": _split("Read the smallest line on each side: sharpness helps, until halos show.",
                   "bilinear", "lanczos3"),
    "sprite": _split("Pixel art should keep its squares: look for blur, and for uneven pixels.",
                     "bilinear", "area"),
    "alpha": _split("Look for a green fringe: it is the colour hidden under transparent pixels.",
                    "gl-linear:alpha=straight", "gl-linear", zoom="8", center="96,33"),
    "gamma": _split("Shrunk, the three patterns should match the 188 patch, not the darker 128.",
                    "bilinear", "bilinear:light=linear", zoom="0.5"),
    "floor": _split("Look into the distance: fine checks turn to moiré unless they are averaged.",
                    "nearest", "gl-aniso", zoom="1.3", tilt="72", tile=True),
    "road": _split("Look into the distance: mipmaps blur the road, and anisotropy keeps it sharp.",
                   "gl-trilinear", "gl-aniso", zoom="1.3", tilt="76", tile=True),
    "tilemap": _split("Look along the edges of the tiles: jagged steps, or clean lines.",
                      "nearest", "area", zoom="3.3", rotate="20", tile=True),
}
# fmt: on


def open_on_its_point(state: State) -> None:
    """If the picture is a sample. A target or a shrunk copy is the user's own test, which stays."""
    before, source, session = state.view, state.view.source, state.session
    if not source.location.startswith(SAMPLE_PREFIX):
        return
    if before.camera.target or before.comparison.shrink:
        return
    showcase, view = SHOWCASES.get(source.title, Showcase("")), before
    if showcase.pair:
        typed = {**dict(showcase.camera), "shortlist": showcase.pair, "scene": "split"}
        shown = read_options(typed).view_of(source)
        view = scaled_to_frame(_with_pair(replace(before, camera=shown.camera), shown))
        own, weak = before.comparison.active, shown.comparison.active
        if own not in (*FEATURED, weak):  # What the user has looked for or tuned stays in view.
            view = view.changed(Comparison, active=own, other=weak, active_is_right=True)
        elif weak not in tiles_of(before):
            view = view.changed(Comparison, recent=weak)
        session.home, session.home_turn = view.camera.viewpoint, view.camera.turn
        session.home_target = view.camera.target
    state.go_to(view.changed(Workspace, hint=showcase.hint))
    session.around_sample = before, state.view


def leave_sample(state: State) -> None:
    """Before another picture opens, take back what the sample chose and the user left as it was."""
    state.change(Workspace, hint="")
    around, state.session.around_sample = state.session.around_sample, None
    if not around:
        return
    (before, shown), view = around, state.view
    if _with_pair(view, shown) == view:
        view = _with_pair(view, before)
    if view.comparison.recent == shown.comparison.recent:
        view = view.changed(Comparison, recent=before.comparison.recent)
    if shown.camera.target:
        state.session.home_target = None
        view = view.changed(Camera, target=None, zoom=None, center=None)
    if shown.camera.turn != before.camera.turn:
        rotate, tilt, tile = state.session.home_turn = before.camera.turn
        view = view.changed(Camera, rotate=rotate, tilt=tilt, tile=tile)
    state.go_to(view)


def _with_pair(view: View, like: View) -> View:
    pair = like.comparison
    view = view.changed(Comparison, scene=pair.scene, active_is_right=pair.active_is_right)
    return view.changed(Comparison, active=pair.active, other=pair.other)
