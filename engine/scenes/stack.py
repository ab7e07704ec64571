"""The scene state machine: a stack of scenes, and the tables of transitions between them.

At the bottom is the scene that shows the picture. On it lie modes, the tour and dialogs, the newest
on top. Input goes from the top down until a scene uses it, drawing goes from the bottom up, and Esc
pops the top scene.
"""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from ..backends.draw_list import DrawList
from ..backends.scheduler import Scheduler
from ..panels.frame import Frame, Memos, Moment
from ..panels.messages import draw_messages, draw_tip
from ..panels.workspace import workspace_round
from ..ui import theme
from ..ui.pointer import Pointer
from ..view.actions.workspace import open_tools
from ..view.hotkeys import ACTIONS, ARROWS, BINDINGS, REPEATING, Action, Event, Key
from ..view.panels import HELP, INSPECTOR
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
        """Add to the frame, and leave the state alone."""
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
    from . import best, blind_test, chooser, export_as, files, forms, lesson, save, search

    return {
        "search": search.Search,
        "choose": chooser.choose_filter,
        "add stage": partial(chooser.choose_stage, adds=True),
        "change stage": partial(chooser.choose_stage, adds=False),
        "go to": forms.go_to_form,
        "label": forms.label_form,
        "keep": forms.keep_form,
        "open": files.open_file,
        "add file": files.add_file,
        "save as": save.SaveAs,
        "save resized": partial(save.SaveAs, title="Resized picture"),
        "export": export_as.ExportAs,
        "best": best.Best,
        "blind test": blind_test.BlindTestDialog,
        "tour": lesson.tour,
        "kernels lesson": lesson.kernels,
        "add step with words": forms.step_form,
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
        if event.chord in ARROWS and self._state.is_showing(INSPECTOR):
            # On a Retina display the pointer moves in whole points, so it misses most pixels.
            self._perform(f"probe {event.chord}")
        elif action and (action in REPEATING or not event.is_repeat):
            self._perform(action)
        return True

    def draw(self, frame: Frame) -> None:
        with workspace_round(frame):
            PICTURE_SCENES[frame.view.comparison.scene](frame)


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
        self, state: State, scheduler: Scheduler, ask_app: Callable[[str], object]
    ) -> None:
        """`ask_app` performs the actions that need more than the state, such as saving."""
        self._state, self._scheduler, self._ask_app = state, scheduler, ask_app
        self._scenes: list[Scene] = [PictureScene(state, self.perform)]
        self._modes = [Mode(state, action) for action in MODES]
        self.memos = Memos()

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

    def perform(self, action: str | Action) -> None:
        """An action by its name, or a function of the state."""
        if not isinstance(action, str):
            action(self._state)
        elif action in ACTIONS:
            ACTIONS[action](self._state)
        else:
            self._ask_app(action)

    def update(self, seconds: float) -> bool:
        """Returns True if the frame must be redrawn."""
        changes = [scene.update(seconds) for scene in self._scenes if not scene.is_closed]
        return self._settle() or any(changes)

    def describe(self, view: View, pointer: Pointer | None) -> tuple[DrawList, Frame]:
        """A frame for the window; or, with no pointer, one of the bottom scene, to be saved."""
        state, dialog = self._state, self.dialog if pointer else None
        self._scheduler.begin_frame(exact=not pointer, panes=len(view.slots))
        frame = Frame(
            view,
            Moment.of(state) if pointer else Moment(),
            state.preferences,
            self._scheduler,
            self.memos,
            pointer,
            self.perform,
            is_dock_taken=bool(dialog and dialog.is_docked),
        )
        background = view.figure.background
        if not pointer:
            self._scenes[0].draw(frame)
            is_clear = view.is_bare and frame.panes[0].clip.size == view.figure.size
            return frame.ui.finish(background or (_CLEAR if is_clear else theme.BACKDROP)), frame
        for scene in [dialog] if dialog and dialog.covers_all else self._scenes:
            if not scene.is_closed:
                scene.draw(frame)
        draw_messages(frame)
        draw_tip(frame)
        draw_list = frame.ui.finish((*(background or theme.BACKDROP)[:3], 255))
        draw_list.is_fleeting = bool(state.is_playing or state.camera.is_moving or pointer.held)
        return draw_list, frame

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
