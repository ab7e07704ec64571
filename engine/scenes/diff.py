"""The amplified difference between two panes."""

from dataclasses import replace
from math import ceil, isinf
from typing import Any, NamedTuple, cast

import numpy as np

from ..analysis.difference import Difference, difference
from ..backends.draw_list import Image
from ..backends.images import Filtered, Warped
from ..core.arrays import Pixels
from ..core.cache import Cache
from ..core.geometry import Rect
from ..core.jobs import Lane, Steps, finished
from ..panels.bars import Button, draw_group
from ..panels.charts import heat_ramp
from ..panels.frame import Frame, Memo
from ..panels.label import draw_ground
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT
from ..ui.widgets import button
from ..view.pane import Pane
from ..view.state import State
from ..view.view import Comparison
from .single import add_pane, draw_pane, pan_and_zoom
from .split import draw_side_button

# In a narrower caption, the scale has a line of its own.
_LEAST_FOR_ONE_LINE, _SCALE = 900, 400
# Up to so many pixels are compared within a frame. More are read in bands of this size.
_AT_ONCE, _BAND = 1_000_000, 250_000
_LESS, _MORE = Button("−", "less", "Less gain"), Button("+", "more", "More gain")


class _Wanted(NamedTuple):
    panes: tuple[Pane, Pane]
    gain: float | None

    @property
    def common(self) -> Rect:
        """Under a target, drift moves a file's edge and not a filter's."""
        return self.panes[0].on_picture.overlap(self.panes[1].on_picture)


class _Made(NamedTuple):
    of: _Wanted
    difference: Difference
    picture: Picture


# The last difference that was ready, which stands in for the next.
_LAST = Memo[_Made | None](lambda: None)
# It holds one result, so a difference takes the place of the pixels that it is made from.
_NEWEST = Memo(lambda: Cache[Any, Any](0, 1))


def draw(frame: Frame) -> None:
    view, is_wide = frame.view, frame.layout.width >= _LEAST_FOR_ONE_LINE
    rect, caption = frame.captioned(frame.whole, 1 if is_wide else 3)
    pan_and_zoom(frame, "diff", rect)
    active, other = view.slots[:: -1 if view.comparison.active_is_right else 1]
    if view.comparison.peeking:
        draw_pane(frame, other, rect)
    else:
        add_pane(frame, active, rect)
        _draw_difference(frame, rect)
    frame.knob = _gain(frame)
    if caption:
        draw_ground(frame, caption)
        room = caption.inset(theme.GAP, 3)
        scale, names = room.cut_right(_SCALE, 16) if is_wide else room.cut_bottom(room.h / 2)
        _draw_names(frame, names)
        _draw_scale(frame, scale)


def _draw_difference(frame: Frame, rect: Rect) -> None:
    last, wanted = frame.memos[_LAST], _wanted(frame)
    if (common := wanted.common).is_empty:
        return
    place = common._replace(x=rect.x + common.x, y=rect.y + common.y)
    if not last or last.of != wanted:
        one, two = (frame.images.exact(pane.part(common)) for pane in wanted.panes)
        if one and two and (made := _difference(frame, wanted, one, two)):
            last = frame.memos[_LAST] = _Made(wanted, made, Picture(made.pixels, "difference"))
    if last and last.picture.size == place.size:
        frame.ui.image(last.picture, place)
    else:
        frame.ui.fill(frame.ui.points(place), (0, 0, 0, 255))


def _difference(frame: Frame, wanted: _Wanted, one: Image, two: Image) -> Difference | None:
    """A large one is read in bands and compared on a worker, so that it holds up no frame."""
    jobs, (width, height) = frame.jobs, one.size
    rows = height if width * height <= _AT_ONCE else ceil(_BAND / width)

    def read() -> Steps[Pixels]:
        pixels = np.empty((2, height, width, 4), np.uint8)
        for side, image in enumerate((one, two)):
            for top in range(0, height, rows):
                band = _rows_of(image, range(top, min(top + rows, height)))
                pixels[side, top : top + rows] = frame.images.pixels(band)
                yield
        return pixels

    def compare(pixels: Pixels) -> Difference:
        has_alpha = one.has_alpha or two.has_alpha
        return difference(pixels[0], pixels[1], wanted.gain, has_alpha=has_alpha)

    if rows == height or frame.is_saved:
        return compare(finished(read()))
    newest = frame.memos[_NEWEST]
    if made := cast(Difference | None, jobs.cached(wanted, newest)):
        return made
    both = jobs.query_in_steps(wanted.panes, read, cache=newest)
    if both is None:
        return None
    return jobs.query(wanted, lambda _: compare(both), Lane.IMAGE, cache=newest)


def _rows_of(image: Image, rows: range) -> Image:
    if len(rows) == image.size[1]:
        return image
    if isinstance(image, Filtered):
        return replace(image, plan=image.plan.part(range(image.size[0]), rows))
    if isinstance(image, Warped):
        rect = image.plan.rect
        return replace(
            image, plan=image.plan.part(rect._replace(y=rect.y + rows.start, h=len(rows)))
        )
    return Picture(image.pixels[rows.start : rows.stop], image.name)


def _wanted(frame: Frame) -> _Wanted:
    """The difference's key. It omits the pane's position, so a screenshot can reuse it."""
    view, rect = frame.view, Rect(0, 0, *frame.panes[0].pane.rect.size)
    left, right = (Pane.of(view, slot, rect) for slot in view.slots)
    return _Wanted((left, right), view.comparison.gain)


def _gain(frame: Frame) -> float:
    last = frame.memos[_LAST]
    return frame.view.comparison.gain or (last.difference.gain if last else 1)


def _psnr_text(frame: Frame) -> str:
    last = frame.memos[_LAST]
    if not last or last.of != _wanted(frame) or frame.view.comparison.peeking:
        return ""
    psnr = last.difference.psnr
    return "identical" if isinf(psnr) else f"PSNR {psnr:.1f} dB"


def _draw_names(frame: Frame, row: Rect) -> None:
    ui, titles = frame.ui, [slot.title for slot in frame.view.slots]
    figure, row = row.cut_right(ui.measure("PSNR 000.0 dB", theme.SMALL))
    ui.text(figure, _psnr_text(frame), theme.TEXT, theme.SMALL, RIGHT)
    widths = [ui.measure(title) + 2 * theme.GAP for title in titles]
    for side, title in enumerate(titles):
        room = row.w if side else max(row.w / 2 - 9, row.w - 18 - widths[1])
        place, row = row.cut_left(min(widths[side], room))
        is_on = draw_side_button(frame, side, place)
        ui.text(place.inset(theme.GAP, 0), title, theme.ACCENT if is_on else theme.TEXT)
        if not side:
            between, row = row.cut_left(18)
            ui.text(between, "vs", theme.DIM, theme.SMALL, CENTRE)


def _draw_scale(frame: Frame, row: Rect) -> None:
    """The greatest error, the ramp and the gain."""
    ui, view, gain = frame.ui, frame.view, _gain(frame)
    if view.workspace.overlays:
        auto, row = row.cut_right(44, 2)

        def click(state: State) -> None:
            state.change(Comparison, gain=None if view.comparison.gain else gain)

        tip = "Choose the gain to suit what is in view"
        button(
            ui,
            auto,
            "Auto",
            frame.bind(click),
            on=not view.comparison.gain,
            tip=tip,
            size=theme.SMALL,
        )
    place, row = row.cut_right(94 if view.workspace.overlays else 70)
    ui.text(
        place,
        "gain " * (not view.workspace.overlays) + f"×{gain:g}",
        size=theme.SMALL,
        align=CENTRE,
    )
    if view.workspace.overlays:
        draw_group(frame, place, [_LESS])
        draw_group(frame, place.cut_right(28)[0], [_MORE])
    last = frame.memos[_LAST]
    figure, row = row.cut_left(theme.GAP)[1].cut_left(ui.measure("max 000", theme.SMALL), 10)
    if last and _psnr_text(frame):
        ui.text(figure, f"max {last.difference.greatest}", theme.TEXT, theme.SMALL)
    zero, row = row.cut_left(12)
    end, row = row.cut_right(ui.measure("000 levels", theme.TINY) + 4, 6)
    ui.text(zero, "0", theme.DIM, theme.TINY)
    ui.text(end, f"{256 / gain:.3g} level" + "s" * (gain != 256), theme.DIM, theme.TINY)
    _draw_ramp(frame, row.centred(row.w, 10))


def _draw_ramp(frame: Frame, rect: Rect) -> None:
    if not rect.is_empty:
        pixels = frame.ui.pixels(rect)
        frame.ui.image(heat_ramp(pixels.size), pixels)
        frame.ui.outline(rect, theme.LINE)
