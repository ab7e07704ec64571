"""Panels, buttons, sliders and the like. Each draws itself and says what the mouse does to it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from math import ceil, floor, hypot

import numpy as np
from numpy.typing import NDArray

from ..core.colour import Colour
from ..core.geometry import Point, Polygon, Rect, bounding_box, clamp, sides
from ..pictures.picture import Picture
from . import theme
from .canvas import CENTRE, LEFT, RIGHT, Canvas

_CHECKER_TILE = 16


def panel(ui: Canvas, rect: Rect, key: Hashable) -> Rect:
    """A rounded box that shields what lies under it. Returns the room inside it."""
    ui.fill(rect, theme.DIALOG, theme.RADIUS)
    ui.outline(rect, theme.EDGE, theme.RADIUS)
    ui.hot(key, rect)
    return rect.inset(theme.PADDING)


def dialog(
    ui: Canvas, width: float, height: float, title: str, close: Callable[[], object]
) -> Rect:
    """A panel over a veil, as large as asked if there is room. Returns the room below its title."""
    ui.fill(ui.bounds, theme.VEIL)
    ui.hot("veil", ui.bounds, click=close, wheel=lambda *_: None)
    room = ui.bounds.inset(theme.MARGIN)
    rect = room.centred(min(width, room.w), min(height, room.h))
    top, rest = panel(ui, rect, "dialog").inset(6, 2).cut_top(28, theme.GAP)
    ui.text(closable(ui, top, close), title, size=theme.LARGE)
    return rest


def closable(ui: Canvas, row: Rect, close: Callable[[], object]) -> Rect:
    """Puts Close at the right end of a row. Returns the rest of the row."""
    corner, rest = row.cut_right(54, theme.GAP)
    corner = corner.centred(corner.w, min(corner.h, 26))
    button(ui, corner, "Close", close, size=theme.SMALL, raised=True)
    return rest


def surface(
    ui: Canvas, key: Hashable, rect: Rect, click: Callable[[], object], *, on: bool = False
) -> bool:
    """The background of anything that can be clicked. Returns True if it is hovered."""
    hovered = ui.hot(key, rect, click=click)
    if on:
        ui.fill(rect, theme.ACCENT_WASH, 5)
    if hovered:
        ui.fill(rect, theme.PRESSED if ui.held == key else theme.HOVER, 5)
    return hovered


def button(
    ui: Canvas,
    rect: Rect,
    label: str,
    click: Callable[[], object],
    *,
    on: bool = False,
    raised: bool = False,
    is_main: bool = False,
    tip: str = "",
    size: float = theme.BODY,
    colour: Colour = theme.TEXT,
    key: Hashable = None,
) -> None:
    """A main button is the one to press next, and is filled with the accent colour."""
    if is_main:
        ui.fill(rect, theme.ACCENT, 5)
        colour = theme.ON_ACCENT
    elif raised and not on:
        ui.fill(rect, theme.EDGE, 5)
    if surface(ui, key or (label, rect), rect, click, on=on) and tip:
        ui.tip = tip, rect
    if label in ("+", "−"):
        sign(ui, rect, label, colour)
    else:
        ui.text(rect, label, theme.ACCENT if on else colour, size, CENTRE)


def icon_button(
    ui: Canvas, key: Hashable, rect: Rect, icon: str, click: Callable[[], object], tip: str
) -> None:
    if hovered := surface(ui, key, rect, click):
        ui.tip = tip, rect
    ui.icon(rect, icon, theme.TEXT if hovered else theme.DIM)


def keycap_width(ui: Canvas, key: str) -> float:
    return max(18, ui.measure(key, theme.TINY) + 10)


def keycap(ui: Canvas, row: Rect, key: str, align: float = LEFT) -> None:
    """A key's name in a small box, at one end of a row."""
    width = keycap_width(ui, key)
    cap = Rect(row.x + (row.w - width) * align, row.middle[1] - 9, width, 18)
    ui.fill(cap, theme.HOVER, 4)
    ui.outline(cap, theme.EDGE, 4)
    ui.text(cap, key, theme.TEXT, theme.TINY, CENTRE)


def key_hint_width(ui: Canvas, key: str, word: str) -> float:
    return keycap_width(ui, key) + ui.measure(word, theme.SMALL) + 21


def key_hint(ui: Canvas, rect: Rect, key: str, word: str, click: Callable[[], object]) -> None:
    """A button that teaches its key."""
    hovered = surface(ui, (word, key), rect, click)
    keycap(ui, rest := rect.inset(7, 0), key)
    text = rest.cut_left(keycap_width(ui, key), 6)[1]
    ui.text(text, word, theme.TEXT if hovered else theme.DIM, theme.SMALL)


def sign(ui: Canvas, rect: Rect, label: str, colour: Colour) -> None:
    """A plus or a minus. The font's own are too faint, and it has no true minus."""
    ui.fill(rect.centred(10, 2), colour)
    ui.fill(rect.centred(2, 10 if label == "+" else 0), colour)


def link(ui: Canvas, row: Rect, label: str, action: str, tip: str, *, on: bool = False) -> Rect:
    """A quiet button at the right end of a row. Returns the rest of the row."""
    rect, rest = row.cut_right(ui.measure(label, theme.SMALL) + 12, 2)
    click = partial(ui.perform, action)
    button(ui, rect, label, click, on=on, tip=tip, size=theme.SMALL, colour=theme.ACCENT)
    return rest


def switch(
    ui: Canvas, rect: Rect, labels: Sequence[str], chosen: str, choose: Callable[[str], object]
) -> None:
    """Buttons side by side, of which one is chosen."""
    ui.fill(rect, theme.WELL, 5)
    widths = [ui.measure(label, theme.SMALL) for label in labels]
    spare = (rect.w - sum(widths)) / len(labels)
    for label, width in zip(labels, widths, strict=True):
        part, rect = rect.cut_left(width + spare)
        click = partial(choose, label)
        button(ui, part, label, click, on=label == chosen, size=theme.SMALL, colour=theme.DIM)


def stepper(ui: Canvas, key: str, rect: Rect, text: str, step: Callable[[int], object]) -> None:
    """The chosen one of many values, between buttons for the previous and the next."""
    ui.fill(rect, theme.WELL, 5)
    ui.hot(key, rect, notch=lambda notch: step(-notch))
    ui.text(rect, text, theme.ACCENT, theme.SMALL, CENTRE)
    for place, label, way in ((rect.cut_left(40)[0], "‹", -1), (rect.cut_right(40)[0], "›", 1)):
        surface(ui, (key, way), place, partial(step, way))
        ui.text(place._replace(y=place.y - 2), label, theme.TEXT, theme.LARGE, CENTRE)


def progress_track(ui: Canvas, track: Rect, done: float) -> None:
    """`done` runs from 0 to 1."""
    ui.fill(track, theme.EDGE, track.h // 2)
    ui.fill(track._replace(w=track.w * done), theme.ACCENT, track.h // 2)


def slider(
    ui: Canvas, key: Hashable, rect: Rect, fraction: float, slide: Callable[[float], object]
) -> None:
    track = rect.centred(rect.w - 12, 4)
    hovered = ui.hot(key, rect, drag=lambda at, _: slide(fraction_in(ui.pixels(track), at)[0]))
    done = track._replace(w=track.w * fraction)
    ui.fill(track, theme.LINE, 2)
    ui.fill(done, theme.ACCENT, 2)
    dot(ui, (done.right, track.middle[1]), 7 if hovered else 6, theme.TEXT)


def fraction_in(rect: Rect, point: Point) -> Point:
    across, down = (point[0] - rect.x) / max(rect.w, 1), (point[1] - rect.y) / max(rect.h, 1)
    return clamp(across, 0, 1), clamp(down, 0, 1)


def dot(ui: Canvas, at: Point, radius: float, colour: Colour) -> None:
    # On whole pixels and of an even size, or it would not be round.
    r = max(1, round(radius * ui.scale))
    x, y = round(at[0] * ui.scale), round(at[1] * ui.scale)
    ui.fill(ui.points(Rect(x - r, y - r, 2 * r, 2 * r)), colour, radius + 1)


def lines_of(
    ui: Canvas, room: Rect, text: str, colour: Colour = theme.DIM, size: float = theme.SMALL
) -> None:
    """Draw wrapped text from the top, for as many lines as fit."""
    for line in ui.wrap(text, room.w, size)[: int(room.h // (size + 4))]:
        row, room = room.cut_top(size + 4)
        ui.text(row, line, colour, size)


def key_and_value(ui: Canvas, row: Rect, key: str, value: str) -> None:
    ui.text(row, key, theme.DIM, theme.SMALL)
    ui.text(row, value, theme.TEXT, theme.SMALL, RIGHT)


def table_row(
    ui: Canvas, row: Rect, texts: Sequence[str], column: float, colour: Colour, size: float
) -> None:
    """A name, and then figures at the right end, in columns of this width."""
    rest = row.inset(4, 0)
    for text in texts[:0:-1]:
        place, rest = rest.cut_right(column)
        ui.text(place, text, colour, size, RIGHT)
    ui.text(rest, texts[0], colour, size)


def checkerboard(ui: Canvas, pixels: Rect) -> None:
    tile = _checker_tile(max(2, round(8 * ui.scale)))
    side = tile.size[0]
    with ui.clipped(pixels):
        for y in range(int(pixels.y) // side * side, int(pixels.bottom), side):
            for x in range(int(pixels.x) // side * side, int(pixels.right), side):
                ui.image(tile, Rect(x, y, side, side))


@lru_cache(maxsize=2)
def _checker_tile(square: int) -> Picture:
    steps = np.arange(2 * _CHECKER_TILE * square) // square
    greys = np.array(theme.CHECKERS, np.uint8)[(steps[:, None] + steps) % 2]
    return Picture(np.dstack([greys] * 3), "checkerboard")


_NOTCH, _BAR = 40, 10


@contextmanager
def scrolled(
    ui: Canvas, key: Hashable, room: Rect, height: float, follow: tuple[float, float] | None = None
) -> Iterator[Rect]:
    """Yields where to draw. The bar stands just right of `room`, so the width never changes.

    The stretch that `follow` names is brought into sight whenever it is another one.
    """
    hidden = height - room.h
    if hidden <= 0.5:
        yield room
        return
    offset = ui.scrolled.get(key, 0)
    if follow and ui.scrolled.get((key, "followed")) != follow[0]:
        offset = clamp(offset, follow[1] - room.h, follow[0])
        ui.scrolled |= {key: offset, (key, "followed"): follow[0]}
    offset = round(clamp(offset, 0, hidden) * ui.scale) / ui.scale

    def wheel(notches: float, _: Point) -> None:
        ui.scrolled[key] = clamp(
            clamp(ui.scrolled.get(key, 0), 0, hidden) - _NOTCH * notches, 0, hidden
        )

    ui.hot(("scrolled", key), room, wheel=wheel)
    first = len(ui.hotspots)
    with ui.clipped(ui.pixels(room.inset(-4, 0))):
        yield room._replace(y=room.y - offset, h=height)
    # A hotspot with only a tip would otherwise keep the wheel from this area.
    ui.hotspots[first:] = [
        spot if spot.click or spot.drag or spot.wheel or spot.notch else spot._replace(wheel=wheel)
        for spot in ui.hotspots[first:]
    ]

    bar, length = Rect(room.right + 1, room.y, _BAR, room.h), max(20, room.h * room.h / height)
    track = bar.inset(0, length / 2)

    def drag(at: Point, _: Point) -> None:
        ui.scrolled[key] = fraction_in(ui.pixels(track), at)[1] * hidden

    hovered = ui.hot(("scroll bar", key), bar, drag=drag, wheel=wheel)
    thumb = Rect(bar.x + 3, bar.y + track.h * offset / hidden, 4, length)
    ui.fill(thumb, theme.DIM if hovered else theme.LINE, 2)


_CLEAR: Colour = (0, 0, 0, 0)


def outline_polygon(
    ui: Canvas,
    polygon: Polygon,
    within: Rect,
    colour: Colour,
    line: float,
    halo: Colour,
    outside: Colour = _CLEAR,
) -> None:
    """A convex polygon, clockwise, in device pixels. `outside` fills the rest of `within`.

    The draw list has only upright rectangles, so the outline is a small picture.
    """
    box = bounding_box(polygon).inset(-2 - line)
    area = Rect(floor(box.x), floor(box.y), ceil(box.w) + 1, ceil(box.h) + 1).overlap(within)
    area = within if outside != _CLEAR else area
    if area.is_empty or len(polygon) < 3:
        return
    colour, halo = ui.shade(colour), ui.shade(halo)
    # The colour for each eighth of a pixel of depth, from outside the halo to within the line.
    depths = np.arange(-16, 8 * line + 17) / 8
    stops = (-1.5, -0.5, 0.5, line - 0.5, line + 0.5)
    layers = np.array([outside, halo, colour, colour, (*colour[:3], 0)], np.float64)
    ramp = np.stack([np.interp(depths, stops, channel) for channel in layers.T], axis=1)
    steps = (8 * _depth(polygon, area) + 16.5).clip(0, len(depths) - 1).astype(np.intp)
    ui.image(Picture(np.rint(ramp).astype(np.uint8).take(steps, axis=0), "outline"), area)


def _depth(polygon: Polygon, area: Rect) -> NDArray[np.float32]:
    """How far inside the polygon each pixel lies."""
    x = np.arange(area.x, area.right) + 0.5
    y = np.arange(area.y, area.bottom)[:, None] + 0.5
    depth = np.full((len(y), len(x)), np.inf, np.float32)
    for (x0, y0), (x1, y1) in sides(polygon):
        if length := hypot(x1 - x0, y1 - y0):
            down, across = (y - y0) * (x1 - x0) / length, (x - x0) * (y1 - y0) / length
            np.minimum(depth, down.astype(np.float32) - across.astype(np.float32), out=depth)
    return depth
