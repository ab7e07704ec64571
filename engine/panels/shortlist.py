"""The tiles at the head of the dock, one for each filter. Each bears the digit that chooses it."""

import re
from functools import partial
from math import ceil

from ..core.geometry import Point, Rect
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import icon_button, link, scrolled
from ..view.actions.shortlist import remove, select, tiles_of
from ..view.hotkeys import DIGIT_KEYS, with_key
from ..view.slot import Entry
from .frame import Frame, cached_drawing
from .thumbnails import draw_thumbnail, spot_in_view

_COLUMNS, _GAP, _HEAD, _NAME, _LINE, _DIGIT, _BADGE = 3, 6, 20, 20, 11, 11, 16


def draw_shortlist(frame: Frame, room: Rect) -> Rect:
    """Draw the tiles at the top of the dock. Returns the room under them."""
    return _draw_tiles(frame, room, spot_in_view(frame))


@cached_drawing
def _draw_tiles(frame: Frame, room: Rect, spot: Point) -> Rect:
    ui, view, listed = frame.ui, frame.view, tiles_of(frame.view)
    head, room = room._replace(y=room.y - 5, h=room.h + 5).cut_top(_HEAD, 4)
    tip = with_key("Choose among all filters, and edit the shortlist", "choose")
    ui.text(link(ui, head, "All filters…", "choose", tip), "Filters", theme.DIM, theme.SMALL)
    rows = ceil(len(listed) / _COLUMNS)
    # The tiles share one height, so that the tabs stay put when a filter joins the list.
    most = 168 if frame.layout.is_low else 198 if room.h < 800 else 264
    pitch = most / max(3, min(rows, 4 if rows == 4 or most > 190 else 3.5))
    area, rest = room.cut_top(min(most, rows * pitch), 6)
    place = (
        listed.index(view.active_entry) // _COLUMNS * pitch if view.active_entry in listed else 0
    )
    with scrolled(ui, "shortlist", area, rows * pitch, (place, place + pitch)) as inner:
        tiles = [
            tile
            for row in range(rows)
            for tile in Rect(inner.x, inner.y + row * pitch, inner.w, pitch - 2).columns(
                _COLUMNS, _GAP
            )
        ]
        seen = [i for i in range(len(listed)) if not tiles[i].overlap(area).is_empty]
        # The last name has the rest of its row. A long one gets two lines, and its row makes room.
        widths = [tile.w for tile in tiles]
        widths[len(listed) - 1] = inner.right - tiles[len(listed) - 1].x
        long = {i for i in seen if _is_long(frame, listed[i], tiles[i], widths[i])}
        parts = {}
        for i in seen:
            has_two_lines = any(other // _COLUMNS == i // _COLUMNS for other in long)
            name, picture = tiles[i].cut_bottom(_NAME + _LINE * has_two_lines)
            parts[i] = name._replace(w=widths[i]), picture
        for i in seen:  # First, so that all the text after them is one batch.
            draw_thumbnail(frame, view.slot_of(listed[i]), parts[i][1], spot)
        for i in seen:
            _draw_tile(frame, i, listed[i], tiles[i], *parts[i])
    if ui.tip and area.contains(ui.tip[1].middle):  # Under the list, where it hides no tile.
        ui.tip = ui.tip[0], area.cut_bottom(8)[1]
    return rest


def _is_long(frame: Frame, entry: Entry, tile: Rect, width: float) -> bool:
    title, room = frame.view.slot_of(entry).title, width - _DIGIT * _is_wide(tile)
    return " " in title and frame.ui.measure(title, theme.TINY) > room


def _is_wide(tile: Rect) -> bool:
    """A narrower tile has its digit on its picture, and not before its name."""
    return tile.w >= 82


def _draw_tile(
    frame: Frame, index: int, entry: Entry, tile: Rect, name: Rect, picture: Rect
) -> None:
    ui, view, is_long = frame.ui, frame.view, _is_long(frame, entry, tile, name.w)
    slot, is_shown = view.slot_of(entry), entry == view.shown_entry
    if hovered := ui.hot(("filter", index), tile, click=partial(frame.bind(select), entry)):
        own = frame.view.unnamed_slot(entry).title
        parts = (
            own * (own != slot.title or bool(slot.fixed) or is_long),
            slot.filter.summary * (not slot.fixed),
        )
        ui.tip = ". ".join(filter(None, parts)) or own, tile
    name, below = name.cut_top(_NAME, -5)
    if index < len(DIGIT_KEYS) and _is_wide(tile):
        place, name = name.cut_left(_DIGIT)
        ui.text(place, str(index + 1), theme.DIM, theme.SMALL)
    elif index < len(DIGIT_KEYS):
        corner = Rect(picture.x, picture.y, 13, _BADGE)
        ui.fill(corner, theme.ACCENT if is_shown else theme.GROUND)
        ink = theme.ON_ACCENT if is_shown else theme.TEXT
        ui.text(corner, str(index + 1), ink, theme.SMALL, CENTRE)
    if is_shown or hovered:
        ui.outline(picture, theme.ACCENT if is_shown else theme.TEXT, line=2)
    if view.is_comparing and entry in view.sides:
        badge = Rect(picture.right - _BADGE, picture.bottom - _BADGE, _BADGE, _BADGE)
        ui.fill(badge, theme.ACCENT if is_shown else theme.TEXT)
        ui.text(badge, "AB"[view.sides.index(entry)], theme.ON_ACCENT, theme.TINY, CENTRE)
    if slot.fixed:
        cross = Rect(picture.right - 16, picture.y, 16, 16)
        ui.fill(cross, theme.SHADOW)
        icon_button(
            ui,
            ("remove", index),
            cross,
            "close",
            partial(frame.bind(remove), slot.fixed),
            "Remove",
        )
    text = slot.title
    if (
        ui.measure(text, theme.TINY) > name.w
        and "." in text[1:]
        and slot.source.location.endswith(text)
    ):
        text = text.rpartition(".")[0]
    colour = theme.ACCENT if is_shown else theme.TEXT
    if is_long:
        first = re.split("(?<=,) | (?=[+])", text)[0]
        first = first if first != text else ui.wrap(text, name.w, theme.TINY)[0]
        ui.text(below, text[len(first) :].strip(), colour, theme.TINY)
        text = first
    size = theme.SMALL if ui.measure(text, theme.SMALL) <= name.w else theme.TINY
    ui.text(name, text, colour, size)
