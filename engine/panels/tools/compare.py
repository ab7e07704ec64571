"""The tab that adds files and the Original, and says which entry is nearest to that."""

from functools import partial

from ...analysis.scores import Score, Scores, best_first
from ...core.geometry import Rect
from ...ui import theme
from ...ui.widgets import button, lines_of, surface, switch, table_row
from ...view.actions.shortlist import select, set_shrink
from ...view.hotkeys import with_key
from ...view.slot import Slot
from ...view.tools.scores import leading, scoring_of, shown_scores
from ..frame import Frame

_ROW, _LINE, _FIGURE, _HINT = 26, 19, 48, 50
_BUTTONS = (
    ("Add a file", "add file", "A result made elsewhere; or drop it while this tab is open"),
    ("Blind test", "blind test", "Choose between two without knowing which is which"),
    ("Web page", "save page", "Save one file in which anyone can flip and slide these"),
)
_FACTORS = {"Off": None, "2×": 2, "3×": 3, "4×": 4}
_NOTHING_TO_JUDGE = (
    "Shrink it, and each filter tries to restore the original. An added file of the "
    "original's size is scored too."
)


def height(frame: Frame, width: float) -> float:
    controls, rows = 2 * (_ROW + theme.GAP) * frame.view.workspace.overlays, len(_scored(frame))
    return controls + ((rows + 1) * _LINE if rows else _HINT)


def draw(frame: Frame, rect: Rect) -> None:
    ui = frame.ui
    rest = _draw_controls(frame, rect) if frame.view.workspace.overlays else rect
    if not (slots := _scored(frame)):
        lines_of(ui, rest, _NOTHING_TO_JUDGE)
        return
    results = {slot: _scores(frame, slot) for slot in slots}
    heading, by = "Not yet in order", frame.view.comparison.by
    best, columns = leading(frame.view, slots, frame.jobs), shown_scores(by)
    if all(results.values()):  # Until then the rows hold still.
        heading = f"{len(best)} tie for best" if len(best) > 1 else "Higher is better"
        slots.sort(key=lambda slot: best_first(results[slot] or {}, by))
    row, rest = rest.cut_top(_LINE)
    titles = (score.short_title or score.title for score in columns)
    table_row(ui, row, (heading, *titles), _FIGURE, theme.DIM, theme.TINY)
    for slot in slots:
        row, rest = rest.cut_top(_LINE)
        is_on = frame.view.workspace.overlays and slot.entry == frame.view.shown_entry
        surface(ui, ("score", slot.entry), row, partial(frame.bind(select), slot.entry), on=is_on)
        texts = slot.title, *_figures(results[slot], columns)
        table_row(
            ui, row, texts, _FIGURE, theme.ACCENT if slot in best else theme.TEXT, theme.SMALL
        )


def _draw_controls(frame: Frame, rect: Rect) -> Rect:
    ui, shrink = frame.ui, frame.view.comparison.shrink
    row, rest = rect.cut_top(_ROW, theme.GAP)
    for place, (label, action, tip) in zip(row.columns(3, 6), _BUTTONS, strict=True):
        click, tip = partial(ui.perform, action), with_key(tip, action)
        button(ui, place, label, click, raised=True, tip=tip, size=theme.SMALL)
    row, rest = rest.cut_top(_ROW, theme.GAP)
    name, row = row.cut_left(row.columns(3, 6)[0].w, 6)
    ui.text(name.inset(4, 0), "Shrink first", theme.DIM, theme.SMALL)
    chosen = f"{shrink}×" if shrink else "Off"
    factors = _FACTORS | {chosen: shrink}
    switch(ui, row, list(factors), chosen, lambda name: frame.bind(set_shrink)(factors[name]))
    return rest


def _scored(frame: Frame) -> list[Slot]:
    view = frame.view
    return [slot for slot in map(view.slot_of, view.entries) if scoring_of(view, slot)]


def _scores(frame: Frame, slot: Slot) -> Scores | None:
    scoring = scoring_of(frame.view, slot)
    return scoring.result(frame.jobs) if scoring else None


def _figures(result: Scores | None, columns: tuple[Score, ...]) -> list[str]:
    if not result:
        return ["…"] + [""] * (len(columns) - 1)
    return [score.text(result, missing="") for score in columns]
