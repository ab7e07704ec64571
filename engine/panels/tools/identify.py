"""The tab that says what made a second file from the picture, or whether that was enlarged."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PIL import Image

from ...analysis.identify.guess import Certainty
from ...analysis.identify.matches import (
    enlargement_verdict,
    match_name,
    sentence,
    steps_of,
)
from ...core.cache import Cache
from ...core.colour import Colour
from ...core.geometry import Rect, Size
from ...core.numbers import size_text
from ...pictures.picture import Picture
from ...plan.resize import fitted
from ...ui import theme
from ...ui.canvas import CENTRE, RIGHT
from ...ui.widgets import button, surface, table_row
from ...view.hotkeys import with_key
from ...view.tools.identifying import Answer, answer_for, enlargements_of, second_file, show_beside
from ..charts import heat_ramp
from ..frame import Frame, Memo

_ROW, _LINE, _FIGURE, _LEAST_MAP = 26, 19, 42, 124
_LEAST_ROWS = 3
_ON_BLACK = (158, 163, 174, 255)
_HINT = "Drop a resized copy of this picture, to find the filter that made it."
_HEADINGS = {
    Certainty.EXACT: "Exact: every pixel is equal",
    Certainty.VERY_LIKELY: "Very likely",
    Certainty.NEAREST_ONLY: "None fits; the nearest only",
}
# It holds the newest one alone.
_HEAT = Memo(lambda: Cache[tuple[Answer, Size], Picture](0, 1))


class _Words(NamedTuple):
    text: str
    colour: Colour = theme.DIM
    size: float = theme.SMALL


def height(frame: Frame, width: float) -> float:
    words, answer = _findings(frame)
    lines = sum(len(frame.ui.wrap(w.text, width, w.size)) * (w.size + 4) + 4 for w in words)
    if not answer:
        return lines + (_ROW + theme.GAP) * frame.view.workspace.overlays
    rows = min(len(answer.matches), _LEAST_ROWS) + 1
    return lines + rows * _LINE + theme.GAP + _LEAST_MAP + _LINE


def draw(frame: Frame, rect: Rect) -> None:
    ui, (words, answer) = frame.ui, _findings(frame)
    if frame.view.workspace.overlays and not answer:
        row, rect = rect.cut_top(_ROW, theme.GAP)
        click, tip = partial(ui.perform, "add file"), with_key("A resized copy", "add file")
        button(ui, row, "Add a file", click, raised=True, tip=tip, size=theme.SMALL)
    for text, colour, size in words:
        for line in ui.wrap(text, rect.w, size):
            row, rect = rect.cut_top(size + 4)
            ui.text(row, line, colour, size)
        rect = rect.cut_top(4)[1]
    if answer:
        _draw_difference(frame, _draw_matches(frame, rect, answer), answer)


def _findings(frame: Frame) -> tuple[list[_Words], Answer | None]:
    view, jobs = frame.view, frame.jobs
    picture, other, limit = view.source, second_file(view), frame.preferences.max_pixels
    key = "identify", picture, other
    waiting = "It could not be examined." if jobs.has_failed(key) else "Searching…"
    if not other:
        work = partial(enlargements_of, picture, limit)
        found = jobs.query(key, work)
        said = waiting if found is None else enlargement_verdict(found, picture.picture.size)
        hint = [_Words(_HINT)] * view.workspace.overlays
        question = _Words("Was it enlarged?", theme.TEXT, theme.BODY)
        return [*hint, question, _Words(said, theme.ACCENT if found else theme.DIM)], None
    answer = jobs.query(key, partial(answer_for, picture, other, limit))
    if not answer:
        return [_Words(waiting, theme.TEXT, theme.BODY), _Words(other.title)], None
    best, size = answer.matches[0], size_text(answer.copy.picture.size)
    colour = theme.WARM if best.certainty is Certainty.NEAREST_ONLY else theme.TEXT
    story = f"{answer.copy.title}, {size}, from {answer.original.title}."
    story += f" {sentence(steps)}" if (steps := steps_of(best)) else ""
    return [_Words(_HEADINGS[best.certainty], colour, theme.BODY), _Words(story)], answer


def _draw_matches(frame: Frame, rect: Rect, answer: Answer) -> Rect:
    """Draw as many matches as leave room for the heat map. Returns the room under them."""
    ui, matches = frame.ui, answer.matches
    count = max(_LEAST_ROWS, int((rect.h - _map_size(rect, answer)[1] - theme.GAP) // _LINE) - 2)
    ties = sum(match.certainty is matches[0].certainty for match in matches[count:])
    unseen = ties * (matches[0].certainty is not Certainty.NEAREST_ONLY)
    row, rect = rect.cut_top(_LINE)
    title = f"Filter ({unseen} more tie)" if unseen else "Filter"
    table_row(ui, row, (title, "Worst", "RMSE"), _FIGURE, theme.DIM, theme.TINY)
    for match in matches[:count]:
        row, rect = rect.cut_top(_LINE)
        click = partial(frame.bind(show_beside), answer, match)
        is_on = frame.view.workspace.overlays and match.guess.filter == frame.view.shown_entry
        if surface(ui, ("match", match_name(match)), row, click, on=is_on):
            ui.tip = f"{match_name(match)}: {match.certainty.value}", row
        fits = match.certainty is not Certainty.NEAREST_ONLY
        colour = theme.ACCENT if fits and match.certainty is matches[0].certainty else theme.DIM
        texts = match_name(match), f"{round(match.max_error, 1):g}", f"{match.rmse:.2f}"
        table_row(ui, row, texts, _FIGURE, colour, theme.SMALL)
    return rect.cut_top(theme.GAP)[1]


def _draw_difference(frame: Frame, rect: Rect, answer: Answer) -> None:
    ui = frame.ui
    width, tall = _map_size(rect._replace(h=rect.h - _LINE), answer)
    band, rest = rect.cut_top(tall, 2)
    place = band.centred(width, tall)
    if (pixels := ui.pixels(place)).is_empty:
        return
    key = answer, pixels.size
    ui.image(frame.memos[_HEAT].get_or_make(key, lambda: _heat_picture(*key)), pixels)
    ui.outline(place, theme.LINE)
    legend = rest.cut_top(_LINE - 2)[0]
    if answer.matches[0].certainty is Certainty.EXACT:
        ui.text(band, "No difference", _ON_BLACK, theme.SMALL, CENTRE)
        return
    start, end = "Difference  0", f"{answer.hottest:g} level" + "s" * (answer.hottest != 1)
    ui.text(legend, start, theme.DIM, theme.TINY)
    ui.text(legend, end, theme.DIM, theme.TINY, RIGHT)
    legend = legend.cut_left(ui.measure(start, theme.TINY), 6)[1]
    ramp = ui.pixels(legend.cut_right(ui.measure(end, theme.TINY), 6)[1].inset(0, 4))
    ui.image(heat_ramp(ramp.size), ramp)


def _map_size(room: Rect, answer: Answer) -> Size:
    most = max(1, int(room.w)), max(1, int(min(room.h, room.w)))
    return fitted(answer.copy.picture.size, most, "contain").resized


def _heat_picture(answer: Answer, size: Size) -> Picture:
    image = Image.fromarray(answer.heat)
    how = Image.Resampling.BOX if size[0] < image.width else Image.Resampling.NEAREST
    return Picture(np.asarray(image.resize(size, how)), "difference")
