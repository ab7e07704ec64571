"""The tab that adds files and the Original, and says which entry is nearest to that."""

from functools import partial

from ...analysis.clips import frames_graph, mean_of, worst_frame
from ...analysis.scores import Score, Scores, best_first, shown_scores
from ...core.cache import MB, Cache
from ...core.geometry import Rect
from ...core.jobs import Lane
from ...reports.drawing import padded
from ...ui import theme
from ...ui.canvas import CENTRE
from ...ui.widgets import button, fraction_in, lines_of, surface, switch, table_row
from ...view.actions.movement import go_to_frame
from ...view.actions.shortlist import select, set_shrink
from ...view.hotkeys import with_key
from ...view.slot import Slot
from ...view.tools.scores import clip_scores, leading, scoring_of
from ..charts import curve_mask
from ..frame import Frame, Memo

_ROW, _LINE, _FIGURE, _HINT, _PLOT = 26, 19, 48, 50, 84
# The scores of clips outlast a step to another frame, which drops all other results.
_BY_FRAME = Memo(lambda: Cache[object, dict[int, Scores]](4 * MB, MB // 2), holds_picture=False)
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
    notes = 16 * len(frame.ui.wrap(_notes(frame), width, theme.SMALL)) + theme.GAP
    plot = (_PLOT + _ROW + theme.GAP) * bool(frame.view.source.clip)
    return controls + ((rows + 1) * _LINE + plot + notes if rows else _HINT)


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
        heading = "Nearest to the original"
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
    rest = rest.cut_top(theme.GAP)[1]
    if frame.view.source.clip:
        plot, rest = rest.cut_top(_PLOT + _ROW, theme.GAP)
        shown = (slot for slot in slots if slot.entry == frame.view.shown_entry)
        _draw_frames(frame, plot, next(shown, _scored(frame)[0]))
    lines_of(ui, rest._replace(h=rest.h + 0.1), _notes(frame))


def _notes(frame: Frame) -> str:
    tied, by = len(leading(frame.view, _scored(frame), frame.jobs)), frame.view.comparison.by
    ties = [f"The first {tied} are tied by {by.title}."] * (tied > 1)
    return " ".join(["Higher is better.", *ties, *frame.view.assumptions])


def _draw_frames(frame: Frame, rect: Rect, slot: Slot) -> None:
    """The slot's score along a clip. A click goes to that frame."""
    ui, view, now = frame.ui, frame.view, frame.view.comparison
    files = tuple((each.location, each.stamp) for each in (view.source, *now.added))
    key = files, slot.entry, now.shrink, now.reduce, now.degrade, now.by, now.match
    work = partial(clip_scores, view, slot.entry, frame.preferences.max_pixels)
    by_frame = frame.jobs.query(key, work, Lane.ANALYSE_LARGE, cache=frame.memos[_BY_FRAME])
    area, row = rect.cut_top(_PLOT, 4)
    ui.fill(area, theme.WELL, 5)
    if not by_frame:
        waiting = "It could not be scored." if frame.jobs.has_failed(key) else "Scoring the frames…"
        ui.text(area, waiting, theme.DIM, theme.SMALL, CENTRE)
        return
    graph, last = frames_graph(by_frame, now.by), view.source.picture.frame_count - 1
    title, inner = area.inset(6, 4).cut_top(14, 2)
    which = "frames" if len(by_frame) > last else f"{len(by_frame)} of the frames"
    ui.text(title, f"{slot.title} over {which}", theme.DIM, theme.TINY)
    pixels, levels = ui.pixels(inner), padded(graph.y.min(), graph.y.max(), 0.1)
    ui.image(curve_mask(graph, (0, last), levels, pixels.size, ui.scale, 0), pixels, theme.ACCENT)
    ui.fill(inner._replace(x=inner.x + (inner.w - 1) * view.source.frame / last, w=1), theme.TEXT)
    go = frame.bind(go_to_frame)
    ui.hot("frame scores", area, drag=lambda at, _: go(round(fraction_in(pixels, at)[0] * last)))
    worst, mean = worst_frame(by_frame, now.by), mean_of(list(by_frame.values()))
    place, row = row.cut_right(140, 6)
    ui.text(row.inset(4, 0), f"Mean {now.by.text(mean)}", theme.TEXT, theme.SMALL)
    label = f"Worst: {now.by.text(by_frame[worst])}, frame {worst}"
    button(ui, place, label, partial(go, worst), raised=True, size=theme.SMALL, key="worst frame")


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
