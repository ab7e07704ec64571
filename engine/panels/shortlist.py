"""The shortlist at the head of the dock: a tile for each filter, and one that offers the others."""

from functools import partial
from math import ceil

from ..core.geometry import Rect
from ..filters.registry import CLASSIC, FEATURED
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import icon_button, scrolled
from ..view.actions.shortlist import remove, select
from ..view.hotkeys import key_of, with_key
from ..view.slot import Entry, name_of
from .frame import Frame, cached_drawing
from .thumbnails import draw_thumbnail

_COLUMNS, _GAP, _NAME = 3, 6, 20
_DIGITS: dict[Entry, str] = {filter: str(number) for number, filter in enumerate(FEATURED, 1)}


@cached_drawing
def draw_shortlist(frame: Frame, room: Rect) -> Rect:
    """Draw the tiles at the top of the dock. Returns the room under them."""
    ui, view, listed = frame.ui, frame.view, frame.view.entries
    if view.comparison.shortlist == CLASSIC:  # A shortlist of the user's own is left as it is.
        offered = (entry for entry in FEATURED if entry not in listed)
        # Offered filters stand where they will once chosen, so a click moves no tile.
        filters = len(listed) - len(view.comparison.added)
        listed = (*listed[:filters], *offered, *listed[filters:])
    rows = ceil((len(listed) + 1) / _COLUMNS)
    # The tiles share one height, so that the tabs stay put when a filter joins the list.
    most = 156 if frame.layout.is_low else 204 if room.h < 800 else 264
    pitch = most / max(3, min(rows, 4 if most > 200 else 3.5))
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
        seen = [
            (i, f, tiles[i]) for i, f in enumerate(listed) if not tiles[i].overlap(area).is_empty
        ]
        for _, entry, tile in seen:  # First, so that all the text after them is one batch.
            draw_thumbnail(frame, view.slot_of(entry), tile.cut_bottom(_NAME)[1])
        for index, entry, tile in seen:
            _draw_tile(frame, index, entry, tile)
        _draw_all(frame, tiles[len(listed)])
    if ui.tip and area.contains(ui.tip[1].middle):  # Under the list, where it hides no tile.
        ui.tip = ui.tip[0], area.cut_bottom(8)[1]
    return rest


def _draw_tile(frame: Frame, index: int, entry: Entry, tile: Rect) -> None:
    ui, view, (name, picture) = frame.ui, frame.view, tile.cut_bottom(_NAME)
    slot, is_shown = view.slot_of(entry), entry == view.shown_entry
    if hovered := ui.hot(("filter", index), tile, click=partial(frame.bind(select), entry)):
        by_place = {each: key_of(f"listed {n}") for n, each in enumerate(view.entries[:9], 1)}
        key = _DIGITS.get(entry) or by_place.get(entry, "")
        own = frame.view.unnamed_slot(entry).title
        parts = (
            own * (own != name_of(slot) or bool(slot.fixed)),
            slot.filter.summary * (not slot.fixed),
        )
        what = ". ".join(filter(None, parts))
        ui.tip = what + f" ({key})" * bool(key), tile
    if is_shown or hovered:
        ui.outline(picture, theme.ACCENT if is_shown else theme.TEXT, line=2)
    if view.is_comparing and entry in view.sides:
        badge = Rect(picture.x, picture.y, 16, 16)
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
    text, digit = name_of(slot), _DIGITS.get(entry)
    if digit and ui.measure(text, theme.SMALL) + 11 <= name.w:
        place, name = name.cut_left(11)
        ui.text(place, digit, theme.DIM, theme.TINY)
    if (
        ui.measure(text, theme.TINY) > name.w
        and "." in text[1:]
        and slot.source.location.endswith(text)
    ):
        text = text.rpartition(".")[0]
    size = theme.SMALL if ui.measure(text, theme.SMALL) <= name.w else theme.TINY
    ui.text(name, text, theme.ACCENT if is_shown else theme.TEXT, size)


def _draw_all(frame: Frame, tile: Rect) -> None:
    ui, (name, picture) = frame.ui, tile.cut_bottom(_NAME)
    if hovered := ui.hot("choose", tile, click=partial(ui.perform, "choose")):
        ui.tip = with_key("Choose among all filters, and edit the shortlist", "choose"), tile
    ui.fill(picture, theme.PRESSED if hovered else theme.EDGE)
    ui.icon(picture, "add", theme.TEXT if hovered else theme.DIM)
    ui.text(name, "All filters…", theme.TEXT if hovered else theme.DIM, theme.SMALL)
