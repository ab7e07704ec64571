"""The named actions that need the desktop or a dialog. The others are in `view/actions.py`."""

from collections.abc import Callable, Sequence
from functools import partial

from ..core.errors import Failure, UsageError
from ..filters.filter import MOST_STAGES
from ..filters.text import filter_text
from ..scenes.browser import Browser
from ..scenes.chooser import Chooser
from ..scenes.dialog import Dialog
from ..scenes.export_as import ExportAs
from ..scenes.forms import go_to_form, keep_form, label_form
from ..scenes.save_as import SaveAs
from ..scenes.stack import SceneStack
from ..view.actions import go_back
from ..view.panels import HELP
from ..view.shortlist import inputs_of
from ..view.state import State
from ..view.storage.frames import frame_stem
from ..view.view import Workspace
from .comparing import comparing_actions
from .exports import copy_export, save_numbered_export
from .loader import Loader
from .screenshots import Screenshots
from .window import Window


def desktop_actions(
    state: State,
    window: Window,
    stack: SceneStack,
    loader: Loader,
    screenshots: Screenshots,
    open: Callable[[Sequence[str]], None],
    draw_page: Callable[[], Callable[[], bytes]],
) -> dict[str, Callable[[], object]]:
    def push(dialog: Dialog) -> None:
        state.close_panel(HELP)
        state.session.toasts.keep(lambda toast: toast.is_error)
        state.change(Workspace, overlays=state.view.workspace.overlays or dialog.is_docked)
        stack.push(dialog)

    def choose_stage(*, adds: bool) -> None:
        index = state.view.stage_index
        if adds and len(state.view.comparison.active.stages) == MOST_STAGES:
            raise UsageError(f"a chain has at most {MOST_STAGES} stages")
        push(Chooser(state, slice(index + adds, index + 1)))

    def save_as() -> None:
        stem = frame_stem(state.view, state.camera.zoom)
        push(SaveAs(screenshots.last_folder, stem, screenshots.save_as, inputs_of(state.view)))

    def step(direction: int) -> None:
        if not loader.step(direction):
            state.say("There is no other picture in this folder")

    def copy(text: str, what: str) -> None:
        try:
            window.copy(text)
        except RuntimeError as error:  # which pygame.error is
            raise Failure(f"cannot reach the clipboard ({error}); try `zoomlab export`") from None
        state.say(f"Copied {what}")

    def export_as() -> None:
        view = state.view

        def save(form: str) -> None:
            screenshots.save_other(partial(save_numbered_export, view, form))

        push(ExportAs(view.comparison.active, partial(copy_export, view, copy=copy), save))

    def browse() -> None:
        here, recent = state.view.source.location, state.session.recent
        push(Browser(here, lambda path: open([path]), recent=recent))

    def back() -> None:
        if not go_back(state):
            window.set_full_screen(False)

    return {
        **comparing_actions(state, loader, screenshots, push, draw_page),
        "choose": lambda: push(Chooser(state)),
        "add stage": partial(choose_stage, adds=True),
        "change stage": partial(choose_stage, adds=False),
        "go to": lambda: push(go_to_form(state)),
        "label": lambda: push(label_form(state)),
        "keep": lambda: push(keep_form(state)),
        "open": browse,
        "next picture": partial(step, 1),
        "previous picture": partial(step, -1),
        "save view": partial(screenshots.save_numbered, overlays=False),
        "save window": lambda: screenshots.save_numbered(overlays=state.view.workspace.overlays),
        "save as": save_as,
        "copy text": lambda: copy(filter_text(state.view.comparison.active), "the filter text"),
        "copy glsl": lambda: copy_export(state.view, "glsl", copy),
        "export": export_as,
        "back": back,
        "full screen": lambda: window.set_full_screen(not window.is_full_screen),
    }
