"""The scene with the dialogs over it, and the one path from a view to a draw list."""

from collections.abc import Callable, Hashable, Sequence
from importlib import import_module
from typing import Any

from ..backends.draw_list import DrawList
from ..backends.scheduler import Scheduler
from ..panels.files import file_of
from ..panels.frame import Frame
from ..panels.layout import Layout
from ..panels.messages import draw_messages, draw_tip
from ..panels.workspace import draw_workspace
from ..ui import theme
from ..ui.atlas import Atlas
from ..ui.canvas import Canvas
from ..ui.pointer import Pointer
from ..view.pane import Pane
from ..view.panels import Place
from ..view.state import State
from ..view.tour import as_shown
from ..view.view import View
from .dialog import Dialog

_CLEAR = (0, 0, 0, 0)


class SceneStack:
    def __init__(
        self, state: State, scheduler: Scheduler, perform: Callable[[str], object]
    ) -> None:
        self._state, self._scheduler, self._perform = state, scheduler, perform
        self._dialogs: list[Dialog] = []
        self._atlas = Atlas()
        self._stand_ins: dict[Hashable, Any] = {}

    @property
    def dialog(self) -> Dialog | None:
        """The topmost one."""
        self._dialogs = [dialog for dialog in self._dialogs if not dialog.is_closed]
        return self._dialogs[-1] if self._dialogs else None

    def push(self, dialog: Dialog) -> None:
        self._dialogs.append(dialog)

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
        frame = self._begin(as_shown(view), pointer)
        frame.tour_done, view = view.playback.phase if view.playback.tour else None, frame.view
        scene, ui = import_module(f".{view.comparison.scene.name}", __package__), frame.ui
        if not (pointer and self.dialog and self.dialog.covers_all):
            draw_workspace(frame, scene.draw)
        for panel in view.panels:
            if panel.place is Place.DIALOG:
                file_of(panel).draw(frame)
        if not pointer:
            is_clear = view.is_bare and frame.panes[0].clip.size == view.figure.size
            return ui.finish(
                view.figure.background or (_CLEAR if is_clear else theme.BACKDROP)
            ), frame
        self._stand_ins["parts"] = frame.parts
        state = self._state
        if dialog := self.dialog:
            dialog.draw(frame)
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
