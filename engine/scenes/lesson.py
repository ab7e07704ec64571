"""The scene of a lesson. The class can zoom and switch filters in any step, and then go on."""

from collections.abc import Callable, Sequence
from functools import partial

from ..core.geometry import Rect
from ..panels.bars import DIGITS
from ..panels.frame import Frame
from ..ui import theme
from ..ui.widgets import icon_button, key_hint, key_hint_width
from ..view.actions.workspace import open_tools
from ..view.hotkeys import ACTIONS, BINDINGS, Event, Key, Touch, key_of
from ..view.lesson import Lesson
from ..view.panels import HELP, Panel
from ..view.state import State
from ..view.tour import KERNELS_LESSON, TOUR, forget_samples
from ..view.view import Playback, Workspace
from .dialog import Desktop

# However long a frame takes, the lesson goes no further in it than this, in seconds.
_LONGEST_FRAME = 2.0
_BUTTON = 30
# These actions do not pause a lesson that plays.
_WATCHING = ("back", "full screen")
_FOR_AUTHORS = {"replace step": "Replace step", "save lesson": "Web page"}


def kernels(state: State, _: Desktop) -> "LessonScene":
    return LessonScene(state, KERNELS_LESSON)


def tour(state: State, _: Desktop) -> "LessonScene":
    """From its start, or from the `--phase` that came with `--tour`."""
    start = state.view.playback.phase * TOUR.seconds if state.view.playback.tour else 0
    if state.view.playback.tour:
        state.change(Playback, tour=False, phase=0.0)
    return LessonScene(state, TOUR, start)


class LessonScene:
    """It shows the lesson's views in place of the user's own, which comes back when it leaves."""

    is_modal = True

    def __init__(self, state: State, lesson: Lesson, start: float = 0) -> None:
        self._state, self._lesson, self._seconds = state, lesson, start
        self._is_playing = lesson.plays
        back, on = partial(self._step, -1), partial(self._step, 1)
        # A presenter's clicker sends Page Up and Page Down.
        self._keys: dict[str, Callable[[], None]] = {
            **dict.fromkeys(("left", "pageup"), back),
            **dict.fromkeys(("right", "pagedown"), on),
            "space": self._play_or_pause if lesson.plays else on,
            "r": self._show,
        }

    @property
    def is_closed(self) -> bool:
        return self._state.session.own_view is None

    def enter(self) -> None:
        session = self._state.session
        session.own_view = self._state.view
        session.lesson = self._lesson
        session.lesson_folder = self._lesson.folder or session.lesson_folder
        self._show()

    def handle(self, event: Event) -> bool:
        match event:
            case Key(chord, is_repeat) if chord in self._keys:
                if not is_repeat:
                    self._keys[chord]()
                return True
            case Key("escape") if self._state.is_showing(HELP):
                self._state.close_panel(HELP)
                return True
            case Key("escape") if set(open_tools(self._state)) - set(self._step_panels):
                ACTIONS["close tool"](self._state)
                return True
            case Key(chord, is_repeat) if is_repeat or BINDINGS.get(chord) in _WATCHING:
                pass
            case Touch(("lesson", _) | (_, "Right" | "Space")):  # Its own buttons.
                pass
            case _:
                self._hand_over()
        return False

    def update(self, seconds: float) -> bool:
        state = self._state
        if self._is_playing:
            self._seconds += min(seconds, _LONGEST_FRAME)
            if self._seconds < self._lesson.seconds:
                state.session.next_view = self._lesson.view_at(self._seconds, state.view)
            else:
                state.restore_own_view()
        return False

    def draw(self, frame: Frame) -> None:
        if bar := frame.layout.bottom:
            frame.ui.fill(bar, theme.GROUND)
            frame.ui.hot("lesson bar", bar)
            self._draw_progress(frame, bar.cut_top(3)[0])
            self._draw_controls(frame, bar.inset(theme.GAP, 6))

    def leave(self) -> None:
        self._state.session.lesson = self._state.session.step = None
        forget_samples()
        self._state.restore_own_view()

    @property
    def _index(self) -> int:
        return self._lesson.index_at(self._seconds)

    @property
    def _step_panels(self) -> Sequence[Panel]:
        return self._lesson.steps[self._index].view().panels

    def _draw_progress(self, frame: Frame, track: Rect) -> None:
        """A segment for each step."""
        lesson = self._lesson
        for index, part in enumerate(track.columns(len(lesson.steps), 2)):
            done = (self._seconds - lesson.time_of(index)) / lesson.steps[index].seconds
            done = min(done, 1) if lesson.plays else done >= 0
            frame.ui.fill(part, theme.EDGE)
            frame.ui.fill(part._replace(w=part.w * max(done, 0)), theme.ACCENT)

    def _draw_controls(self, frame: Frame, row: Rect) -> None:
        ui, count = frame.ui, len(self._lesson.steps)
        play = "pause" if self._is_playing else "play"
        buttons = [("left", "previous", "Back"), ("right", "next", "Next")]
        buttons[1:1] = [("space", play, play.title())] * self._lesson.plays
        for chord, icon, tip in buttons:
            place, row = row.cut_left(_BUTTON)
            click = self._keys[chord]
            icon_button(ui, ("lesson", chord), place, icon, click, f"{tip} ({chord.title()})")
        place, row = row.cut_left(ui.measure(f"Step {count} of {count}") + 2 * theme.PADDING)
        ui.text(place.inset(theme.GAP, 0), f"Step {self._index + 1} of {count}")
        hints: list[tuple[str, str, Callable[[], object]]] = []
        hints += [("Right", "Next", self._keys["right"])] * (self._index + 1 < count)
        hints += [("Space", play.title(), self._play_or_pause)] * self._lesson.plays
        hints += [(DIGITS, "Switch", partial(ui.perform, "next filter"))]
        hints += [("Esc", "Leave", self._state.restore_own_view)]
        actions = _FOR_AUTHORS if self._lesson.folder else {"save view": "Screenshot"}
        hints += [(key_of(name), word, partial(ui.perform, name)) for name, word in actions.items()]
        for key, word, act in hints:
            if (width := key_hint_width(ui, key, word)) <= row.w:
                place, row = row.cut_left(width, 2)
                key_hint(ui, place, key, word, act)
        frame.layout.bottom = None  # A long message must not cover these controls.
        frame.layout.message = row

    def _show(self) -> None:
        """At once. While the lesson plays, each later view is shown only once it is exact."""
        state = self._state
        state.go_to(self._lesson.view_at(self._seconds, state.view))
        state.session.next_view, state.session.is_paused = None, False
        state.session.step = self._lesson.steps[self._index]

    def _play_or_pause(self) -> None:
        self._is_playing = not self._is_playing
        self._show()

    def _step(self, way: int) -> None:
        if 0 <= (index := self._index + way) < len(self._lesson.steps):
            self._seconds = self._lesson.time_of(index, at_rest=not self._is_playing)
            self._show()

    def _hand_over(self) -> None:
        """The user has touched the view. A lesson that plays pauses, and shows the controls."""
        state, self._is_playing = self._state, False
        if not state.view.workspace.shows_controls:
            state.session.next_view, state.session.is_paused = None, True
            state.change(Workspace, hidden=(), shows_controls=True, is_folded=False)
