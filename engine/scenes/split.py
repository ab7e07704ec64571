"""Two filters, left and right of a divider."""

from ..core.geometry import Point, Rect, clamp
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import dot, tag, tag_width
from ..view.keys import key_of
from .scene import Frame, Scene


class Split(Scene):
    def draw(self, frame: Frame) -> None:
        ui, state, whole = frame.ui, frame.state, frame.whole
        sides = state.filters.sides[:: -1 if state.peeking else 1]
        cut = round(state.divider * whole.w)
        for filter, clip in zip(sides, whole.cut_left(cut), strict=True):
            frame.draw_pane(filter, whole, clip)
        frame.steer("split", whole)

        def drag(at: Point, by: Point) -> None:
            if any(by):
                # Not under the side panels, where it could not be taken hold of again.
                most = frame.layout.free.right / ui.bounds.w if state.overlays else 1
                state.divider = round(clamp(at[0] / whole.w, 0, most), 6)

        x = cut / ui.scale
        line = Rect(x - 1, 0, 2, ui.bounds.h)
        hovered = ui.hot("divider", line.inset(-9, 0), drag=drag)
        colour = theme.ACCENT if hovered else theme.TEXT
        ui.fill(line, colour)
        if state.overlays:
            dot(ui, line.middle, 14, theme.SHADOW)
            dot(ui, line.middle, 13, colour)
            handle = line.centred(26, 26)
            ui.text(handle._replace(y=handle.y - 2), "‹ ›", theme.ON_ACCENT, 22, CENTRE)

    def draw_captions(self, frame: Frame) -> None:
        """The two names keep together, beside the divider, as far as there is room."""
        ui, state, free = frame.ui, frame.state, frame.layout.free
        titles = [theme.title_of(shown.pane.filter) for shown in frame.panes]
        if state.overlays:
            titles = [f"{letter}   {title}" for letter, title in zip("AB", titles, strict=True)]
        gap = 2 * theme.GAP
        left, right = (min(tag_width(ui, title), (free.w - gap) / 2) for title in titles)
        wanted = state.divider * ui.bounds.w - gap / 2 - left - free.x
        across = clamp(wanted / max(free.w - left - gap - right, 1), 0, 1)
        if not (both := frame.layout.place(left + gap + right, 26, (across, 0))):
            return
        for side, rect in enumerate(both.cut_left(left, gap)):
            is_active = side == state.filters.active_is_right
            tag(ui, rect, titles[side], on=is_active and state.overlays)
            if not is_active and ui.hot("other side", rect, click=state.filters.change_side):
                ui.outline(rect, theme.ACCENT, 6)
                ui.tip = f"Change this side ({key_of('other side')})", rect
