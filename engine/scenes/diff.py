"""The amplified difference between two filters."""

from functools import lru_cache, partial
from math import isinf
from typing import NamedTuple

import numpy as np

from ..analysis.difference import Difference, difference
from ..core.geometry import Rect, Size
from ..panels.frame import Frame
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT
from ..ui.widgets import button, panel
from ..view.keys import key_of
from ..view.pane import Pane

_LEGEND = (340, 112)


class _Made(NamedTuple):
    # The two panes, and the gain.
    of: tuple[Pane, Pane, float]
    difference: Difference
    picture: Picture


def draw(frame: Frame) -> None:
    spec, whole = frame.spec, frame.whole
    frame.pan_and_zoom("diff", whole)
    active, other = spec.slots[:: -1 if spec.active_is_right else 1]
    if spec.peeking:
        frame.draw_pane(other, whole)
        return
    place = frame.add_pane(active, whole).on_picture
    if place.is_empty:
        return
    last, wanted = frame.stand_ins.get("diff"), _wanted(frame)
    if not last or last.of != wanted:
        one, two = (frame.scheduler.exact(pane.filtered) for pane in wanted[:2])
        if one and two:
            pixels = frame.scheduler.pixels(one), frame.scheduler.pixels(two)
            made = difference(*pixels, spec.gain, has_alpha=one.has_alpha)
            last = frame.stand_ins["diff"] = _Made(wanted, made, Picture(made.pixels, "difference"))
    if last and last.of[0].on_picture == place:
        frame.ui.image(last.picture, place)
    else:
        frame.ui.fill(frame.ui.points(place), (0, 0, 0, 255))


def _wanted(frame: Frame) -> tuple[Pane, Pane, float]:
    left, right = (Pane.of(frame.spec, slot, frame.whole) for slot in frame.spec.slots)
    return left, right, frame.spec.gain


def draw_captions(frame: Frame) -> None:
    ui, spec = frame.ui, frame.spec
    width = min(_LEGEND[0], frame.layout.free.w)
    if not (rect := frame.layout.place(width, _LEGEND[1], (0, 0))):
        return
    names, rest = panel(ui, rect, "legend").inset(0, -3).cut_top(theme.ROW, 2)
    for side, place in enumerate(names.columns(2, 24)):
        is_active = side == spec.active_is_right
        title = spec.slots[side].title
        click = (lambda: None) if is_active else partial(ui.perform, "other side")
        button(ui, place, title, click, on=is_active and spec.overlays, raised=True)
    ui.text(names, "vs", theme.DIM, theme.SMALL, CENTRE)

    figures, rest = rest.cut_top(theme.ROW + 2, 4)
    last = frame.stand_ins.get("diff")
    if last and last.of == _wanted(frame) and not spec.peeking:
        made = last.difference
        psnr = "identical" if isinf(made.psnr) else f"PSNR {made.psnr:.1f} dB"
        ui.text(figures, f"Greatest error {made.greatest} of 255")
        ui.text(figures, psnr, align=RIGHT)

    gain, rest = rest.cut_right(104, theme.PADDING)
    ramp, ends = rest.cut_top(18, 2)
    if not ramp.is_empty:
        ui.image(_ramp(ui.pixels(ramp).size), ui.pixels(ramp))
        ui.outline(ramp, theme.LINE)
    ui.text(ends, "0", theme.DIM, theme.TINY)
    ui.text(ends, f"{255 / spec.gain:.3g} levels", theme.DIM, theme.TINY, RIGHT)
    _draw_gain(frame, gain._replace(y=gain.y - 2, h=22))


def _draw_gain(frame: Frame, rect: Rect) -> None:
    ui, text = frame.ui, f"×{frame.spec.gain:g}"
    if not frame.spec.overlays:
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
