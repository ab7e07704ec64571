"""The scene stack, and the one path from the state to a draw list."""

from collections.abc import Callable

from ..backends.draw_list import DrawList
from ..backends.scheduler import Scheduler
from ..core.geometry import Size
from ..panels.bars import draw_tip, draw_toasts
from ..ui import theme
from ..ui.atlas import Atlas
from ..ui.canvas import Canvas
from ..ui.pointer import Pointer
from ..view.state import State
from .diff import Diff
from .grid import Grid, stage_of
from .help import Help
from .layout import Layout
from .overlays import draw_overlays
from .scene import Frame, Scene
from .single import Single
from .split import Split
from .tools import place_tools

# The scenes that show the picture, by their names in `state.scene`.
_PICTURE_SCENES = {"single": Single, "grid": Grid, "split": Split, "diff": Diff}
_TRANSPARENT = (0, 0, 0, 0)


class SceneStack:
    def __init__(
        self, state: State, scheduler: Scheduler, perform: Callable[[str], object]
    ) -> None:
        self._state, self._scheduler, self._perform = state, scheduler, perform
        self._bottom: Scene = Single()
        self._dialogs: list[Scene] = []
        self._atlas = Atlas()
        # The size of the last frame without the room that overlays took from its scene.
        self.view_size: Size = (1, 1)
        # The open tools that it had no room for.
        self.crowded_out: list[str] = []

    @property
    def top(self) -> Scene:
        return self.scenes[-1]

    @property
    def scenes(self) -> list[Scene]:
        kind = _PICTURE_SCENES[self._state.scene]
        if not isinstance(self._bottom, kind):
            self._bottom = kind()
        self._dialogs = [scene for scene in self._dialogs if not scene.is_closed]
        has_help = "help" in self._state.shown_panels
        return [self._bottom, *([Help()] if has_help else []), *self._dialogs]

    def push(self, scene: Scene) -> None:
        self._dialogs.append(scene)

    def describe(self, size: Size, scale: float, pointer: Pointer | None) -> DrawList:
        """A frame for the window; or, with no pointer, one to be saved, which is exact."""
        state, is_saved = self._state, pointer is None
        if self._atlas.is_full:
            self._atlas = Atlas()
        self._scheduler.begin_frame(exact=is_saved)
        ui = Canvas(self._atlas, size, scale, pointer or Pointer(), self._perform)
        side_panels = {"minimap"} if state.scene == "grid" else {"plot", "minimap"}
        has_side = state.overlays or not side_panels.isdisjoint(state.figure)
        layout = Layout(ui.bounds, has_bars=state.overlays, has_side=has_side)
        is_bare = is_saved and state.scene == "single" and not state.overlays
        frame = Frame(ui, state, self._scheduler, layout, is_saved, is_bare)

        frame.tools = place_tools(frame)
        bottom, *dialogs = self.scenes
        bottom.draw(frame)
        draw_overlays(frame, bottom)
        for scene in dialogs:
            # What is being typed is no part of a saved frame.
            if not (is_saved and scene.takes_text):
                scene.draw(frame)
        if pointer:
            clear = frame.clear_of_tools
            draw_toasts(ui, clear if clear.w >= 200 and clear.h >= 100 else layout.free, state)
            draw_tip(ui)
            self.crowded_out = [name for name, rect in frame.tools.items() if not rect]
            pointer.hotspots = ui.hotspots
            self.view_size = stage_of(frame).size if state.scene == "grid" else size
        background = state.background or (_TRANSPARENT if is_bare else theme.BACKDROP)
        return ui.finish(background if is_saved else (*background[:3], 255))
