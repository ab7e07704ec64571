"""The line profile: a line dragged over the picture, and each slot's values along it."""

from math import ceil, dist, floor

from ...analysis.responses import Graph
from ...analysis.scores import CHANNELS
from ...core.colour import Colour
from ...core.geometry import Point, Rect, clamp
from ...ui import theme
from ...ui.canvas import CENTRE, RIGHT
from ...ui.widgets import dot, lines_of, switch
from ...view.pane import Pane
from ...view.slot import Entry, Slot
from ...view.state import State
from ...view.tools.profile import traces
from ...view.view import View, Workspace
from ..charts import colour_of, curve_mask, draw_legend, legend_height
from ..frame import Frame, Memo
from .plot import draw_save_links

_ROW, _LEAST_PLOT, _MOST_PLOT = 24, 170, 280
_DOT_GAP, _GRIP = 5, 9
# A line that slants by less than this is made level or upright.
_SNAP = 0.04
_HINT = "Drag a line across the picture, to see the values of every filter along it."
# On the picture, so the same on any background.
_LIGHT, _DARK = (255, 255, 255, 255), (0, 0, 0, 190)
_LAST_GRAPHS = Memo[dict[Entry, Graph]](dict, holds_picture=False)


def height(frame: Frame, width: float) -> float:
    titles = [slot.title for slot in _slots(frame.view)]
    legend = legend_height(frame.ui, width, titles) if titles else 0
    return (_ROW + 4) * frame.view.workspace.overlays + legend + _LEAST_PLOT


def draw(frame: Frame, rect: Rect) -> None:
    ui, view = frame.ui, frame.view
    if not _slots(view):
        lines_of(ui, rect, _HINT)
        return
    if view.workspace.overlays:
        row, rect = rect.cut_top(_ROW, 4)
        row = draw_save_links(frame, row, "profile")
        names = {name.title() if name == "luma" else name[0].upper(): name for name in CHANNELS}
        chosen = list(names)[CHANNELS.index(view.workspace.channel)]
        room = row._replace(w=min(row.w - 4, 170))
        switch(
            ui,
            room,
            list(names),
            chosen,
            lambda label: frame.bind(_set_channel)(names[label]),
        )
    slots = _slots(view)
    titles = [slot.title for slot in slots]
    legend, rect = rect.cut_top(legend_height(ui, rect.w, titles), 8)
    colours = [colour_of(view, slot.entry) for slot in slots]
    draw_legend(ui, legend, titles, colours)
    graphs = _graphs(frame)
    area = Rect(rect.x + 24, rect.y, rect.w - 26, min(rect.h, _MOST_PLOT) - 16)
    if graphs and not area.is_empty:
        _draw_plot(frame, area, [graphs.get(slot.entry) for slot in slots], colours)


def _set_channel(state: State, channel: str) -> None:
    state.change(Workspace, channel=channel)


def _slots(view: View) -> list[Slot]:
    """The active one first, which is drawn on top."""
    return sorted(
        (slot for slot, _ in traces(view, (1, 1))), key=lambda slot: slot.entry != view.flipped
    )


def _graphs(frame: Frame) -> dict[Entry, Graph]:
    """Each entry's values. Until all are ready, those of the previous line are shown."""
    view, jobs = frame.view, frame.jobs
    wanted = traces(view, view.framing(frame.framing.pane).zoom)
    found = {s.entry: jobs.query(trace, trace) for s, trace in wanted}
    if all(found[slot.entry] or jobs.has_failed(trace) for slot, trace in wanted):
        frame.memos[_LAST_GRAPHS] = {entry: graph for entry, graph in found.items() if graph}
    return frame.memos[_LAST_GRAPHS]


def _draw_plot(frame: Frame, area: Rect, graphs: list[Graph | None], colours: list[Colour]) -> None:
    ui, known = frame.ui, [graph for graph in graphs if graph]
    if not known:
        return
    least, most = min(g.y.min() for g in known), max(g.y.max() for g in known)
    step = next((step for step in (2, 5, 10, 20, 50) if most - least <= 4 * step), 64)
    low, high = step * floor(least / step), step * ceil(most / step)
    high += step * (high == low)
    rim = 0.03 * (high - low)
    for value in range(low, high + 1, step * ceil((high - low) / step / 6)):
        y = area.y + area.h * (high + rim - value) / (high - low + 2 * rim)
        ui.fill(Rect(area.x, y, area.w, 1), theme.EDGE)
        ui.text(Rect(area.x - 28, y - 6, 24, 12), str(value), theme.DIM, theme.TINY, RIGHT)
    length, foot = float(known[0].x[-1]), Rect(area.x, area.bottom + 3, area.w, 12)
    ui.text(foot, "0", theme.DIM, theme.TINY)
    ui.text(foot, "pixels along the line", theme.DIM, theme.TINY, CENTRE)
    ui.text(foot, f"{round(length, 1):g}", theme.DIM, theme.TINY, RIGHT)
    pixels, ranges = ui.pixels(area), ((0, length), (low - rim, high + rim))
    for graph, colour in reversed(list(zip(graphs, colours, strict=True))):
        if graph:
            ui.image(curve_mask(graph, *ranges, pixels.size, ui.scale, 0), pixels, colour)


def mark_panes(frame: Frame) -> None:
    """A drag now draws the line, and one with the other button pans."""
    ui = frame.ui
    for index, spot in enumerate(ui.hotspots):
        if isinstance(spot.key, tuple) and spot.key[0] == "pane":
            pane = next(shown.pane for shown in frame.panes if shown.pane.rect == spot.rect)
            drag = frame.bind(_LineDrag(pane, _GRIP * ui.scale).drag)
            ui.hotspots[index] = spot._replace(click=None, drag=drag, other_drag=spot.drag)
    for pane, clip in frame.panes if frame.view.workspace.profile else ():
        with ui.clipped(clip):
            _draw_line(frame, pane, clip)


def _draw_line(frame: Frame, pane: Pane, clip: Rect) -> None:
    """Dotted, so that it hides little. The larger dot is its start."""
    ui, ends = frame.ui, _ends_on(frame.view, pane)
    if not ends:
        return
    (x, y), (to_x, to_y), gap = *ends, _DOT_GAP * ui.scale
    length = max(dist(*ends), 1e-9)
    across, down = (to_x - x) / length, (to_y - y) / length
    # Only as much of it as may be in view, however far it is magnified.
    nearest = (clip.middle[0] - x) * across + (clip.middle[1] - y) * down
    reach = dist((0, 0), clip.size) / 2
    first, last = max(0, nearest - reach), min(length, nearest + reach)
    for step in range(ceil(first / gap), floor(last / gap) + 1):
        at = (x + across * step * gap) / ui.scale, (y + down * step * gap) / ui.scale
        ui.fill(Rect(at[0] - 1, at[1] - 1, 2, 2), _DARK if step % 2 else _LIGHT)
    for (x, y), radius in zip(ends, (5, 3), strict=True):
        if clip.inset(-20).contains((x, y)):
            dot(ui, (x / ui.scale, y / ui.scale), radius + 1.5, _DARK)
            dot(ui, (x / ui.scale, y / ui.scale), radius, _LIGHT)


def _ends_on(view: View, pane: Pane) -> list[Point]:
    """The line's ends in the window. None if tilted, since an end may lie behind the eye."""
    if not (line := view.workspace.profile) or pane.framing.turn.tilt:
        return []
    warp = pane.framing.warp.over(view.original.picture.size)
    ends = (warp.on_pane(*end) for end in (line[:2], line[2:]))
    return [(pane.rect.x + x, pane.rect.y + y) for x, y in ends]


class _LineDrag:
    """Draws a new line; or, from one of its ends, moves that end."""

    def __init__(self, pane: Pane, grip: float) -> None:
        self._pane, self._grip = pane, grip
        # The end that stays, and whether it is the line's start.
        self._anchor: tuple[Point, bool] | None = None

    def drag(self, state: State, at: Point, by: Point) -> None:
        view, here = state.view, self._position(state.view, at)
        if not self._anchor:
            self._anchor = here, True
            for index, end in enumerate(_ends_on(view, self._pane)):
                if view.workspace.profile and dist(end, at) <= self._grip:
                    x, y = view.workspace.profile[:2] if index else view.workspace.profile[2:]
                    self._anchor = (x, y), bool(index)
        (x, y), is_start = self._anchor
        across, down = abs(here[0] - x), abs(here[1] - y)
        here = x if across < _SNAP * down else here[0], y if down < _SNAP * across else here[1]
        if any(by) and here != (x, y):
            state.change(Workspace, profile=(x, y, *here) if is_start else (*here, x, y))

    def _position(self, view: View, at: Point) -> Point:
        """The middle of the original's pixel there."""
        size, pane = view.original.picture.size, self._pane
        seen = pane.position_at((at[0] + 0.5, at[1] + 0.5))
        x, y = (clamp(seen[i] * size[i] // pane.picture.size[i], 0, size[i] - 1) for i in (0, 1))
        return x + 0.5, y + 0.5
