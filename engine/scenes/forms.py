"""What the window asks to have typed: where to look, a figure's words, and a filter's name."""

from functools import partial

from ..filters.text import filter_label
from ..view import go_to, naming
from ..view.short_names import name_of
from ..view.state import State
from ..view.view import Figure
from .form import Form, Question


def go_to_form(state: State) -> Form:
    texts = go_to.texts_of(state)
    questions = map(Question, ("Zoom", "Centre", "Target"), texts, ("800% or fit", "X, Y", "WxH"))
    return Form("Go to", list(questions), partial(go_to.go_to, state, texts), in_bar=True)


def label_form(state: State) -> Form:
    view, names = state.view, dict(state.view.comparison.names)
    entries = list(dict.fromkeys(slot.entry for slot in view.slots))
    titles = [view.unnamed_slot(entry).title for entry in entries]
    questions = [Question("Title", view.figure.title, "A heading over the figure")]
    questions += [
        Question(t, names.get(e, ""), "Another name") for e, t in zip(entries, titles, strict=True)
    ]

    def accept(answers: list[str]) -> None:
        state.change(Figure, title=answers[0])
        naming.rename(state, dict(zip(entries, answers[1:], strict=True)))

    return Form("Labels", questions, accept)


def keep_form(state: State) -> Form:
    filter = state.view.comparison.active
    question = Question(filter_label(filter), name_of(state.view.slot_of(filter)), "A name")
    return Form("Keep this filter", [question], lambda texts: naming.keep(state, filter, texts[0]))
