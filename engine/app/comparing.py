"""The actions of added files, clips, the blind test and what can be saved of a comparison."""

from collections.abc import Callable
from functools import partial
from math import inf
from pathlib import Path

from ..core.output import write_numbered
from ..reports.view_plots import PLOT_EXTENSIONS, profile_file, responses_file
from ..scenes.blind_test import BlindDialog
from ..scenes.browser import Browser
from ..scenes.dialog import Dialog
from ..view import clips
from ..view.shortlist import next_shrink
from ..view.state import State
from .loader import Loader
from .screenshots import Screenshots

_PLOTS = {"responses": responses_file, "profile": profile_file}


def comparing_actions(
    state: State,
    loader: Loader,
    screenshots: Screenshots,
    push: Callable[[Dialog], None],
    draw_page: Callable[[], Callable[[], bytes]],
) -> dict[str, Callable[[], object]]:
    def save(name: str, extension: str, make: Callable[[], bytes]) -> None:
        stem = f"{Path(state.view.source.title).stem}_{name}"
        screenshots.save_other(
            lambda folder: f"Saved {write_numbered(make(), folder, stem, extension)}"
        )

    def save_plot(name: str, extension: str) -> None:
        save(name, extension, partial(_PLOTS[name], state.view, state.camera.zoom, extension))

    def add_file() -> None:
        near = (state.view.source, *state.view.comparison.added)[-1].location
        title, recent = "Add a result made elsewhere", state.session.recent
        push(Browser(near, lambda path: loader.add([path]), title, recent))

    return {
        "add file": add_file,
        "shrink": partial(next_shrink, state),
        "blind test": lambda: push(BlindDialog(state)),
        "save page": lambda: save("page", ".html", draw_page()),
        **{f"save {n}{e}": partial(save_plot, n, e) for n in _PLOTS for e in PLOT_EXTENSIONS},
        "next frame": partial(clips.step, state, 1),
        "previous frame": partial(clips.step, state, -1),
        "first frame": partial(clips.go_to, state, 0),
        "last frame": partial(clips.go_to, state, inf),
        "play clip": partial(clips.play_or_pause, state),
    }
