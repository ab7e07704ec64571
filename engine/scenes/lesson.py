"""The scene that plays a lesson, such as the tour. The user can pause, step or take it over."""

from collections.abc import Callable
from functools import partial

from ..core.geometry import Rect
from ..panels.frame import Frame
from ..ui import theme
from ..ui.canvas import RIGHT
from ..ui.widgets import icon_button
from ..view.hotkeys import Event, Key, Touch
from ..view.state import State
from ..view.tour import TOUR, Lesson, unguided
from ..view.view import Playback
from .dialog import Desktop

# However long a frame takes, the lesson goes no further in it than this, in seconds.
_LONGEST_FRAME = 2.0
_BUTTON = 32
_HINT = "Any other key or click takes over"


def tour(state: State, _: Desktop) -> "LessonScene":
    """From its start, or from the `--phase` that came with `--tour`."""
    start = state.view.playback.phase * TOUR.seconds if state.view.playback.tour else 0
    if state.view.playback.tour:
        state.change(Playback, tour=False, phase=0.0)
    return LessonScene(state, TOUR, start)


class LessonScene:
    """It shows the lesson's views in place of the user's own, which comes back when it leaves."""

    def __init__(self, state: State, lesson: Lesson, start: float = 0) -> None:
        self._state, self._lesson, self._seconds = state, lesson, start
        self._is_paused = False
        # Until the user takes the view over.
        self.is_modal = True
        self._keys: dict[str, Callable[[], None]] = {
            "left": partial(self._step, -1),
            "right": partial(self._step, 1),
            "space": self._play_or_pause,
        }

    @property
    def is_closed(self) -> bool:
        return self._state.session.own_view is None

    def enter(self) -> None:
        self._state.session.own_view = self._state.view
        self._show()

    def handle(self, event: Event) -> bool:
        match event:
            case _ if not self.is_modal:
                return False
            case Key(is_repeat=True):
                return True
            case Key(chord) if chord in self._keys:
                self._keys[chord]()
                return True
            case Key("escape") | Touch(("lesson", _)):
                return False
        self._take_over()
        return False

    def update(self, seconds: float) -> bool:
        state = self._state
        if self.is_modal and not self._is_paused:
            self._seconds += min(seconds, _LONGEST_FRAME)
            if self._seconds < self._lesson.seconds:
                state.session.next_view = self._lesson.view_at(self._seconds, state.view)
            else:
                state.restore_own_view()
        return False

    def draw(self, frame: Frame) -> None:
        if not self.is_modal:
            return
        ui, layout = frame.ui, frame.layout
        track = ui.points(layout.figure).cut_bottom(2)[0]
        ui.fill(track._replace(w=track.w * self._seconds / self._lesson.seconds), theme.ACCENT)
        if layout.bottom:
            self._draw_bar(frame, layout.bottom.cut_top(1 / ui.scale)[1])

    def leave(self) -> None:
        self._state.restore_own_view()

    def _draw_bar(self, frame: Frame, bar: Rect) -> None:
        """In place of the bottom bar."""
        ui, play = frame.ui, "play" if self._is_paused else "pause"
        ui.fill(bar, theme.GROUND)
        ui.hot("lesson bar", bar)
        row = bar.inset(theme.MARGIN, 6)
        number = f"Step {self._lesson.index_at(self._seconds) + 1} of {len(self._lesson.steps)}"
        ui.text(row, f"{number}   ·   Esc leaves", theme.DIM, theme.SMALL)
        buttons = row.centred(3 * _BUTTON, row.h)
        for place, (chord, icon, tip) in zip(
            buttons.columns(3),
            (
                ("left", "previous", "Back"),
                ("space", play, play.title()),
                ("right", "next", "Next"),
            ),
            strict=True,
        ):
            click = self._keys[chord]
            icon_button(ui, ("lesson", chord), place, icon, click, f"{tip} ({chord.title()})")
        frame.layout.message = rest = row.cut_right(row.right - buttons.right - theme.GAP)[0]
        if ui.measure(_HINT, theme.SMALL) <= rest.w and not frame.moment.has_messages:
            ui.text(rest, _HINT, theme.DIM, theme.SMALL, RIGHT)

    def _show(self) -> None:
        """At once. While the lesson plays, each later view is shown only once it is exact."""
        state = self._state
        state.go_to(self._lesson.view_at(self._seconds, state.view))
        state.session.next_view = None

    def _play_or_pause(self) -> None:
        self._is_paused = not self._is_paused
        self._state.session.next_view = None

    def _step(self, way: int) -> None:
        index = self._lesson.index_at(self._seconds) + way
        if 0 <= index < len(self._lesson.steps):
            self._seconds = self._lesson.time_of(index, at_rest=self._is_paused)
            self._show()

    def _take_over(self) -> None:
        state, self.is_modal = self._state, False
        state.session.next_view = None
        state.go_to(unguided(state.view))
        state.say("It is yours now; Esc goes back to where you were", key="own view")
