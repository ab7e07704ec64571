"""The amplified difference between two filters."""

from functools import lru_cache, partial
from math import isinf

import numpy as np

from ..analysis.difference import Difference, difference
from ..core.geometry import Rect, Size
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT
from ..ui.widgets import button, panel
from ..view.keys import key_of
from ..view.pane import Pane
from .scene import Frame, Scene

_LEGEND = (340, 112)


class Diff(Scene):
    def __init__(self) -> None:
        # What the difference was last made of, and what came of it.
        self._made_of: tuple[Pane, Pane, float] | None = None
        self._made: tuple[Difference, Picture] | None = None
        self._is_current = False

    def draw(self, frame: Frame) -> None:
        state, whole = frame.state, frame.whole
        frame.steer("diff", whole)
        self._is_current = False
        if state.peeking:
            frame.draw_pane(state.filters.other, whole)
            return
        active = frame.pane(state.filters.active, whole)
        if active.covered.is_empty:
            return
        wanted = active, state.pane(state.filters.other, whole), state.gain
        if wanted != self._made_of:
            one, other = map(frame.scheduler.exact_image, wanted[:2])
            if one and other:
                pixels = frame.scheduler.pixels(one), frame.scheduler.pixels(other)
                made = difference(*pixels, state.gain, has_alpha=one.has_alpha)
                self._made_of, self._made = wanted, (made, Picture(made.pixels, "difference"))
        self._is_current = wanted == self._made_of
        if self._made and self._made_of and self._made_of[0].covered == active.covered:
            frame.ui.image(self._made[1], active.covered)
        else:
            frame.ui.fill(frame.ui.points(active.covered), (0, 0, 0, 255))

    def draw_captions(self, frame: Frame) -> None:
        ui, state = frame.ui, frame.state
        width = min(_LEGEND[0], frame.layout.free.w)
        if not (rect := frame.layout.place(width, _LEGEND[1], (0, 0))):
            return
        names, rest = panel(ui, rect, "legend").inset(0, -3).cut_top(theme.ROW, 2)
        for side, place in enumerate(names.columns(2, 24)):
            is_active = side == state.filters.active_is_right
            title = theme.title_of(state.filters.sides[side])
            click = (lambda: None) if is_active else state.filters.change_side
            button(ui, place, title, click, on=is_active and state.overlays, raised=True)
        ui.text(names, "vs", theme.DIM, theme.SMALL, CENTRE)

        figures, rest = rest.cut_top(theme.ROW + 2, 4)
        if self._is_current and self._made:
            made = self._made[0]
            psnr = "identical" if isinf(made.psnr) else f"PSNR {made.psnr:.1f} dB"
            ui.text(figures, f"Greatest error {made.greatest} of 255")
            ui.text(figures, psnr, align=RIGHT)

        gain, rest = rest.cut_right(104, theme.PADDING)
        ramp, ends = rest.cut_top(18, 2)
        if not ramp.is_empty:
            ui.image(_ramp(ui.pixels(ramp).size), ui.pixels(ramp))
            ui.outline(ramp, theme.LINE)
        ui.text(ends, "0", theme.DIM, theme.TINY)
        ui.text(ends, f"{255 / state.gain:.3g} levels", theme.DIM, theme.TINY, RIGHT)
        self._draw_gain(frame, gain._replace(y=gain.y - 2, h=22))

    def _draw_gain(self, frame: Frame, rect: Rect) -> None:
        ui, text = frame.ui, f"×{frame.state.gain:g}"
        if not frame.state.overlays:
            ui.text(rect, f"gain {text}", align=RIGHT)
            return
        ui.text(rect, text, align=CENTRE)
        less, more = rect.cut_left(26)[0], rect.cut_right(26)[0]
        for place, label, action in ((less, "−", "less"), (more, "+", "more")):
            tip = f"{action.title()} gain ( {key_of(action)} )"
            button(ui, place, label, partial(ui.perform, action), raised=True, tip=tip)


@lru_cache(maxsize=1)
def _ramp(size: Size) -> Picture:
    greys = np.rint(np.linspace(0, 255, size[0])).astype(np.uint8)
    return Picture(np.tile(greys[:, None], (size[1], 1, 3)), "ramp")
