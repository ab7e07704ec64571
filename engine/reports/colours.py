"""Each filter's colour, which it keeps in every plot, on screen and in a file."""

from ..core.colour import Colour
from ..filters.registry import DEFAULT
from ..ui import theme
from ..view.actions.shortlist import tiles_of
from ..view.slot import Entry
from ..view.view import View


def colour_of(view: View, entry: Entry) -> Colour:
    """By the place of its tile, which stays as filters are chosen. The default has the accent."""
    first = [DEFAULT] if DEFAULT in view.comparison.shortlist else []
    order = dict.fromkeys([*first, *tiles_of(view), view.active_entry, view.other_entry, entry])
    return theme.SERIES[list(order).index(entry) % len(theme.SERIES)]


def colour_on_paper(view: View, entry: Entry) -> str:
    colour = colour_of(view, entry)
    assert isinstance(colour, theme.Ink)
    return "#{:02x}{:02x}{:02x}".format(*colour.on_light)
