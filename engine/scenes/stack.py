"""The scene state machine: a stack of scenes, and the tables of transitions between them.

At the bottom is the scene that shows the picture. On it lie modes, the tour and dialogs, the newest
on top. Input goes from the top down until a scene uses it, drawing goes from the bottom up, and Esc
pops the top scene.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, Protocol

from ..backends.draw_list import DrawList
from ..backends.scheduler import Scheduler
from ..panels.frame import Frame
from ..panels.layout import Layout
from ..panels.messages import draw_messages, draw_tip
from ..panels.workspace import draw_workspace
from ..ui import theme
from ..ui.atlas import Atlas
from ..ui.canvas import Canvas
from ..ui.pointer import Pointer
from ..view.actions.table import ACTIONS, open_tools
from ..view.keys import BINDINGS, PROBE_KEYS, REPEATING, Event, Key
from ..view.pane import Pane
from ..view.panels import HELP, INSPECTOR, Place
from ..view.scenes import DIFF, GRID, SINGLE, SPLIT
from ..view.state import State
from ..view.view import View, Workspace
from . import diff, grid, single, split
from .dialog import Desktop, Dialog

_CLEAR = (0, 0, 0, 0)


class Scene(Protocol):
    """A state of the window."""

    @property
    def is_closed(self) -> bool:
        """Whether it has ended by itself. The stack then drops it."""
        return False

    @property
    def is_modal(self) -> bool:
        """Whether it stays on top. A mode that starts meanwhile goes under it."""
        return False

    def enter(self) -> None:
        """It has been pushed."""
        return

    def handle(self, event: Event) -> bool:
        """Returns True if it has used the event, which the scenes under it then do not get."""
        return False

    def update(self, seconds: float) -> bool:
        """Let time pass. Returns True if the frame must be redrawn."""
        return False

    def draw(self, frame: Frame) -> None:
        """Add to the frame, and change nothing."""
        return

    def leave(self) -> None:
        """It has been popped, or has ended by itself."""
        return


# The transitions

# What draws the panes of the bottom scene, for each row of `view/scenes.py`.
PICTURE_SCENES = {SINGLE: single.draw, GRID: grid.draw, SPLIT: split.draw, DIFF: diff.draw}

# A mode is on the stack while its condition holds, and its action ends it. Of modes that start
# together, the later one here lies on top.
MODES: dict[str, Callable[[State], object]] = {
    "flatten": lambda state: any(state.camera.goal_angles) or state.view.camera.tile,
    "motion": lambda state: state.view.playback.motion,
    "target": lambda state: state.view.camera.target,
    "single": lambda state: state.view.comparison.scene is not SINGLE,
    "close tool": open_tools,
    "dismiss": lambda state: state.session.toasts.stay,
    "help": lambda state: state.is_showing(HELP),
    "overlays": lambda state: not state.view.workspace.overlays,
}


def transitions() -> dict[str, Callable[[State, Desktop], Scene]]:
    """The actions that push a scene, each with what makes that scene."""
    # Imported only now, since the first frame needs none of them.
    from . import blind_test, chooser, export_as, files, forms, lesson

    return {
        "choose": chooser.choose_filter,
        "add stage": partial(chooser.choose_stage, adds=True),
        "change stage": partial(chooser.choose_stage, adds=False),
        "go to": forms.go_to_form,
        "label": forms.label_form,
        "keep": forms.keep_form,
        "open": files.open_file,
        "add file": files.add_file,
        "save as": files.SaveAs,
        "export": export_as.ExportAs,
        "blind test": blind_test.BlindTestDialog,
        "tour": lesson.tour,
    }


class PictureScene(Scene):
    """The bottom scene: the panes, with the bars and the dock round them. It has the hotkeys."""

    def __init__(self, state: State, perform: Callable[[str], object]) -> None:
        self._state, self._perform = state, perform

    def handle(self, event: Event) -> bool:
        self._state.session.toasts.withdraw("tour offer")  # The user has chosen to look around.
        if not isinstance(event, Key):
            return False
        action = BINDINGS.get(event.chord)
        if event.chord in PROBE_KEYS and self._state.is_showing(INSPECTOR):
            self._perform(f"probe {event.chord}")
        elif action and (action in REPEATING or not event.is_repeat):
            self._perform(action)
        return True

    def draw(self, frame: Frame) -> None:
        draw_workspace(frame, PICTURE_SCENES[frame.view.comparison.scene])


class Mode(Scene):
    """A row of `MODES`. The view holds its state, so it only keeps its place in line for Esc."""

    def __init__(self, state: State, action: str) -> None:
        self._state, self._action = state, action

    @property
    def is_closed(self) -> bool:
        return not MODES[self._action](self._state)

    def leave(self) -> None:
        if not self.is_closed:
            ACTIONS[self._action](self._state)


class SceneStack:
    def __init__(
        self, state: State, scheduler: Scheduler, perform: Callable[[str], object]
    ) -> None:
        self._state, self._scheduler, self._perform = state, scheduler, perform
        self._scenes: list[Scene] = [PictureScene(state, perform)]
        self._modes = [Mode(state, action) for action in MODES]
        self._atlas = Atlas()
        self._stand_ins: dict[Hashable, Any] = {}

    @property
    def dialog(self) -> Dialog | None:
        """The topmost one that is open."""
        dialogs = (scene for scene in reversed(self._scenes) if isinstance(scene, Dialog))
        return next((dialog for dialog in dialogs if not dialog.is_closed), None)

    def push(self, scene: Scene) -> None:
        """It takes the place of any other scene of its type."""
        state = self._state
        for other in [other for other in self._scenes if type(other) is type(scene)]:
            self._remove(other)
        state.close_panel(HELP)
        state.session.toasts.keep(lambda toast: toast.is_error)
        if isinstance(scene, Dialog) and scene.is_docked:
            state.change(Workspace, overlays=True)
        self._scenes.append(scene)
        scene.enter()

    def pop(self) -> bool:
        """Returns False if only the bottom scene is left, which stays."""
        self._settle()
        if has_more := len(self._scenes) > 1:
            self._remove(self._scenes[-1])
        return has_more

    def handle(self, event: Event) -> None:
        """Esc comes back from the bottom scene as the action "back", which pops."""
        self._settle()
        any(scene.handle(event) for scene in self._scenes[::-1])

    def update(self, seconds: float) -> bool:
        """Returns True if the frame must be redrawn."""
        changes = [scene.update(seconds) for scene in self._scenes if not scene.is_closed]
        return self._settle() or any(changes)

    def _settle(self) -> bool:
        """Drop the scenes that have ended, and add the modes that have started."""
        ended = [scene for scene in self._scenes if scene.is_closed]
        for scene in ended:
            self._remove(scene)
        for mode in self._modes:
            if not (mode.is_closed or mode in self._scenes):
                self._scenes.insert(len(self._scenes) - self._scenes[-1].is_modal, mode)
        return bool(ended)

    def _remove(self, scene: Scene) -> None:
        self._scenes.remove(scene)
        scene.leave()

    def expect(self, panes: Sequence[Pane]) -> None:
        """If the next frame has these, it takes them with the plans that they have made."""
        self._stand_ins["expected"] = {pane: pane for pane in panes}

    def forget(self, *, but_panes: bool = False) -> None:
        """Let go of the images that are kept. The panes' stand in for the next frame of a clip."""
        for key in list(self._stand_ins):
            is_pane = isinstance(key, tuple) and key[0] == "pane"
            # Thumbnails and curves hold on to no picture.
            if key not in ("thumbnails", "profile") and not (but_panes and is_pane):
                del self._stand_ins[key]

    def describe(self, view: View, pointer: Pointer | None) -> tuple[DrawList, Frame]:
        """A frame for the window; or, with no pointer, one to be saved, which is exact."""
        frame = self._begin(view, pointer)
        ui, state, scenes = frame.ui, self._state, self._scenes if pointer else self._scenes[:1]
        if pointer and self.dialog and self.dialog.covers_all:
            scenes = [self.dialog]
        for scene in scenes:
            if not scene.is_closed:
                scene.draw(frame)
        if not pointer:
            is_clear = view.is_bare and frame.panes[0].clip.size == view.figure.size
            return ui.finish(
                view.figure.background or (_CLEAR if is_clear else theme.BACKDROP)
            ), frame
        self._stand_ins["parts"] = frame.parts
        draw_messages(frame)
        draw_tip(frame)
        draw_list = ui.finish((*(view.figure.background or theme.BACKDROP)[:3], 255))
        draw_list.is_fleeting = bool(state.is_playing or state.camera.is_moving or pointer.held)
        return draw_list, frame

    def _begin(self, view: View, pointer: Pointer | None) -> Frame:
        if self._atlas.is_full:
            self._atlas = Atlas()
        is_saved, scale = pointer is None, view.figure.ui_scale or theme.scale_for(view.figure.size)
        self._scheduler.begin_frame(exact=is_saved, panes=len(view.slots))
        is_light = bool(view.figure.background and theme.is_light(view.figure.background))
        ui = Canvas(
            self._atlas,
            view.figure.size,
            scale,
            pointer or Pointer(),
            self._perform,
            is_light=is_light,
        )
        has_tools = any(panel.place in (Place.TOOL, Place.MAP) for panel in view.panels)
        has_dock = not view.workspace.is_folded if view.workspace.overlays else has_tools
        is_taken = bool(pointer and self.dialog and self.dialog.is_docked)
        layout = Layout(ui, has_bars=view.workspace.overlays, has_dock=has_dock or is_taken)
        layout.is_dock_taken = is_taken
        return Frame(ui, view, self._state, self._scheduler, layout, is_saved, self._stand_ins)
