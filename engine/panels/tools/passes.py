"""An upscaler's passes: the size and time of each, or why it was skipped. A click shows one."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import groupby
from math import prod
from typing import NamedTuple

from ...backends.upscaling import UpscaledPicture
from ...core.geometry import Rect, clamp
from ...core.numbers import size_text
from ...filters.kernels import PASS
from ...filters.registry import UPSCALERS
from ...plan.runs import UpscalerUse
from ...ui import theme
from ...ui.canvas import CENTRE, RIGHT
from ...ui.widgets import button, lines_of, scrolled, surface
from ...upscalers.recipe import PassEntry
from ...view.actions.tuning import view_pass
from ...view.panels import PASSES
from ..frame import Frame

_LEAST, _MOST, _HEAD, _ROW, _LINE = 100, 240, 40, 20, 16
# A built-in upscaler with more passes than this has them folded away at first.
_FEW = 8
_NUMBER, _SIZE, _TIME = 26, 74, 50


class _Row(NamedTuple):
    height: float
    use: UpscalerUse
    # A pass; or else the upscaler's heading, or why the pass above was skipped.
    entry: PassEntry | None = None
    reason: str = ""
    # Whether it stands for all the passes.
    is_folded: bool = False


def height(frame: Frame, width: float) -> float:
    needed = sum(row.height for use in _uses(frame) for row in _rows(frame, use, width))
    return clamp(needed, _LEAST, _LEAST if frame.layout.is_low else _MOST)


def draw(frame: Frame, rect: Rect) -> None:
    ui = frame.ui
    if not (uses := _uses(frame)):
        ui.text(rect, "Only an upscaler has passes", theme.DIM, theme.SMALL, CENTRE)
        return
    rows = [row for use in uses for row in _rows(frame, use, rect.w)]
    seconds = {use.place: _seconds(frame, use) for use in uses}
    with scrolled(ui, "passes", rect, sum(row.height for row in rows)) as rest:
        for row in rows:
            place, rest = rest.cut_top(row.height)
            if place.overlap(rect).is_empty:
                continue
            if row.entry:
                _draw_pass(frame, place, row.use, row.entry, seconds[row.use.place])
            elif row.is_folded:
                _draw_folded(frame, place, row.use)
            elif row.reason:
                lines_of(ui, place.cut_left(_NUMBER)[1], row.reason, theme.WARM)
            else:
                _draw_heading(frame, place, row.use)


def _uses(frame: Frame) -> list[UpscalerUse]:
    panes = (pane for pane, _ in frame.panes if pane.slot.filter == frame.view.comparison.active)
    return next((pane.uses for pane in panes), [])


def _rows(frame: Frame, use: UpscalerUse, width: float) -> Iterator[_Row]:
    """The list's rows. Passes skipped for the same reason show it once, under the first."""
    yield _Row(_HEAD, use)
    is_ours, is_asked_for = use.stage.kernel.name in UPSCALERS, PASSES in frame.view.panels
    if is_ours and len(use.entries) > _FEW and not (is_asked_for or use.stage[PASS]):
        yield _Row(_HEAD, use, is_folded=True)  # The first screen stays calm.
        return
    for reason, alike in groupby(use.entries, lambda entry: entry.reason):
        first, *others = (_Row(_ROW, use, entry) for entry in alike)
        yield first
        if reason and not use.stage[PASS]:
            text = f"Skipped{f', with {len(others)} more' * bool(others)}: {reason}"
            lines = frame.ui.wrap(text, width - _NUMBER, theme.SMALL)
            yield _Row(_LINE * len(lines) + 4, use, reason=text)
        yield from others


def _timed(frame: Frame, use: UpscalerUse) -> UpscaledPicture | None:
    """Times vary, so `shot` has them only if it is asked for this panel."""
    is_wanted = not frame.is_saved or frame.view.workspace.frame_ms or PASSES in frame.view.panels
    return frame.images.upscaled(use.run) if is_wanted else None


def _seconds(frame: Frame, use: UpscalerUse) -> Mapping[int, float]:
    made = _timed(frame, use)
    return made.seconds if made else {}


def _draw_heading(frame: Frame, rect: Rect, use: UpscalerUse) -> None:
    ui, run, made = frame.ui, use.run, _timed(frame, use)
    name, facts = rect.cut_top(_ROW)
    if use.stage[PASS]:
        back, name = name.cut_right(84, theme.GAP)
        surface(ui, ("result", use.place), back, partial(frame.bind(view_pass), use.place, 0))
        ui.text(back, "To the result", theme.ACCENT, theme.SMALL, CENTRE)
    ui.text(name, use.stage.kernel.title)
    facts = facts._replace(h=_LINE)
    if use.why_idle:
        waits = frame.view.workspace.overlays and any(p.waits_for_zoom for p, _ in frame.panes)
        why = "It runs once you zoom in" if waits else "Did nothing at this size"
        ui.text(facts, why, theme.DIM, theme.SMALL)
        return
    if made:
        took = _time(made.total_seconds)
        place, facts = facts.cut_right(ui.measure(took, theme.SMALL), theme.GAP)
        ui.text(place, took, theme.TEXT, theme.SMALL, RIGHT)
        if ui.hot(("took", use.place), place):
            share = made.timed_pixels / prod(run.size)
            how = (
                "on OpenGL" if made.seconds else "in NumPy, where passes have no times of their own"
            )
            ui.tip = f"For {'all' if share > 0.99 else f'{share:.1%}'} of the picture, {how}", place
    ui.text(facts, f"{size_text(run.source)} to {size_text(run.size)}", theme.DIM, theme.SMALL)


def _draw_folded(frame: Frame, rect: Rect, use: UpscalerUse) -> None:
    count, place = len(use.entries), rect.cut_bottom(28)[0]
    show = frame.bind(lambda state: state.open_panel(PASSES))
    button(
        frame.ui,
        place,
        f"Show its {count} passes",
        show,
        raised=True,
        size=theme.SMALL,
        key="all passes",
    )


def _draw_pass(
    frame: Frame, row: Rect, use: UpscalerUse, entry: PassEntry, seconds: Mapping[int, float]
) -> None:
    ui, is_viewed = frame.ui, use.stage[PASS] == entry.number
    view = partial(frame.bind(view_pass), use.place, 0 if is_viewed else entry.number)
    if not (entry.size or use.stage[PASS]):
        hovered = ui.hot(("pass", use.place, entry.number), row)
    else:
        hovered = surface(ui, ("pass", use.place, entry.number), row, view, on=is_viewed)
    if hovered:
        ui.tip = entry.title + (": click to see its result" if entry.size else ""), row
    number, title = row.cut_left(_NUMBER)
    ui.text(number.cut_right(7)[1], str(entry.number), theme.DIM, theme.TINY, RIGHT)
    if (took := seconds.get(entry.image) if entry.image is not None else None) is not None:
        time, title = title.cut_right(_TIME)
        bar = time.inset(2, 3)
        ui.fill(bar.cut_right(bar.w * took / max(seconds.values()))[0], theme.ACCENT_WASH, 2)
        ui.text(time.inset(4, 0), _time(took), theme.TEXT, theme.TINY, RIGHT)
    if entry.size:
        size, title = title.cut_right(_SIZE)
        ui.text(size.inset(4, 0), size_text(entry.size), theme.DIM, theme.TINY, RIGHT)
    colour = theme.ACCENT if is_viewed else theme.TEXT if entry.size else theme.DIM
    ui.text(title, _own_words(entry, use), colour, theme.SMALL)


def _own_words(entry: PassEntry, use: UpscalerUse) -> str:
    """The pass's title, without the prefix that all passes of its file share."""
    titles = [other.title for other in use.entries]
    shared = next(
        (n for n, signs in enumerate(zip(*titles, strict=False)) if len(set(signs)) > 1), 0
    )
    start = max(entry.title.rfind(sign, 0, shared) for sign in " -_") + 1
    return entry.title[start:] if start > 8 else entry.title


def _time(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.1f} s"
    return f"{1000 * seconds:.{0 if seconds >= 0.01 else 1}f} ms"
