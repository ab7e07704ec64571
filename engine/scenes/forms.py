"""Dialogs of a few text fields: where to look, the words of a figure, and a name for a filter."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..core.errors import UsageError
from ..core.geometry import Rect
from ..panels.frame import Frame
from ..ui import theme
from ..ui.picker import Field
from ..ui.widgets import button, closable, lines_of, scrolled
from ..view.actions import shortlist
from ..view.actions.go_to import go_to, texts_of
from ..view.state import State
from ..view.view import Figure
from .dialog import Desktop, Dialog, docked

_PITCH, _NAME, _FIELD = 54, 18, 30


class Question(NamedTuple):
    name: str
    text: str = ""
    placeholder: str = ""


class FieldsDialog(Dialog):
    """The fields run down the dock, or along the top bar."""

    def __init__(
        self,
        title: str,
        questions: Sequence[Question],
        accept: Callable[[list[str]], object],
        *,
        in_bar: bool = False,
    ) -> None:
        """`accept` gets the answers, and raises UsageError to keep the form open."""
        self._title, self._questions, self._accept = title, questions, accept
        self._fields = [Field(question.text) for question in questions]
        self._focus, self._problem, self.is_docked = 0, "", not in_bar

    def draw(self, frame: Frame) -> None:
        top = frame.layout.top
        if top and not self.is_docked and top.w >= 600:
            self._draw_across(frame, top)
        else:
            self._draw_down(frame, docked(frame, self._title, self.close))

    def press(self, chord: str) -> bool:
        steps = {"tab": 1, "down": 1, "shift+tab": -1, "up": -1}
        if chord == "enter":
            self._finish()
        elif chord in steps:
            self._move_to((self._focus + steps[chord]) % len(self._fields))
        else:
            return self._fields[self._focus].press(chord)
        return True

    def type(self, text: str) -> None:
        self._fields[self._focus].type(text)
        self._problem = ""

    def _draw_across(self, frame: Frame, bar: Rect) -> None:
        ui = frame.ui
        ui.fill(bar.cut_bottom(1 / ui.scale)[1], theme.GROUND)
        ui.hot("dialog", bar)
        row = bar._replace(w=min(bar.w, 900)).inset(theme.PADDING, 6)
        done, row = closable(ui, row, self.close).cut_right(54, theme.PADDING)
        button(ui, done, "Go", self._finish, on=True, tip="Enter")
        for index, place in enumerate(row.columns(len(self._fields), theme.PADDING)):
            name, place = place.cut_left(ui.measure(self._questions[index].name, theme.SMALL), 6)
            self._draw_field(frame, index, name, place)
        if self._problem:
            ui.warning = self._problem, row

    def _draw_down(self, frame: Frame, room: Rect) -> None:
        ui, height, at = frame.ui, _PITCH * len(self._fields), _PITCH * self._focus
        area, rest = room.cut_top(max(1, min(height, room.h - 70)), 4)
        with scrolled(ui, "form", area, height, (at, at + _PITCH)) as rows:
            for index in range(len(self._fields)):
                row, rows = rows.cut_top(_PITCH)
                name, row = row.cut_top(_NAME)
                self._draw_field(frame, index, name, row._replace(h=_FIELD))
        row, rest = rest.cut_top(28, 6)
        button(ui, row.cut_right(64)[0], "Done", self._finish, on=True, tip="Enter")
        lines_of(ui, rest, self._problem, theme.WARM)

    def _draw_field(self, frame: Frame, index: int, name: Rect, place: Rect) -> None:
        ui, question = frame.ui, self._questions[index]
        ui.text(name, question.name, theme.DIM, theme.SMALL)
        ui.hot(("field", index), place, click=partial(self._move_to, index))
        self._fields[index].draw(ui, place, question.placeholder, has_focus=index == self._focus)

    def _move_to(self, index: int) -> None:
        self._focus = index
        self._fields[index].press("ctrl+a")

    def _finish(self) -> None:
        try:
            self._accept([field.text.strip() for field in self._fields])
        except UsageError as error:
            self._problem = str(error)
        else:
            self.close()


def go_to_form(state: State, _: Desktop) -> FieldsDialog:
    texts = texts_of(state)
    questions = map(Question, ("Zoom", "Centre", "Target"), texts, ("800% or fit", "X, Y", "WxH"))
    return FieldsDialog("Go to", list(questions), partial(go_to, state, texts), in_bar=True)


def label_form(state: State, _: Desktop) -> FieldsDialog:
    view, names = state.view, dict(state.view.comparison.names)
    entries = list(dict.fromkeys(slot.entry for slot in view.slots))
    titles = [view.unnamed_slot(entry).title for entry in entries]
    title, caption = _words_of(view.figure)
    questions = [
        Question(t, names.get(e, ""), "Another name") for e, t in zip(entries, titles, strict=True)
    ]

    def accept(answers: list[str]) -> None:
        state.change(Figure, title=answers[0], caption=answers[-1])
        shortlist.rename(state, dict(zip(entries, answers[1:-1], strict=True)))

    return FieldsDialog("Labels", [title, *questions, caption], accept)


def step_form(state: State, desktop: Desktop) -> FieldsDialog:
    def accept(answers: list[str]) -> None:
        state.change(Figure, title=answers[0], caption=answers[1])
        desktop.perform("add step")

    return FieldsDialog("A new step", _words_of(state.view.figure), accept)


def _words_of(figure: Figure) -> tuple[Question, Question]:
    return (
        Question("Title", figure.title, "A heading over the picture"),
        Question("Caption", figure.caption, "A sentence under it"),
    )


def keep_form(state: State, _: Desktop) -> FieldsDialog:
    filter = state.view.comparison.active
    question = Question("Its name", state.view.slot_of(filter).title, "A name")
    return FieldsDialog(
        "Keep this filter", [question], lambda texts: shortlist.keep(state, filter, texts[0])
    )
