"""The flags that say what a frame shows, which the viewer, `shot` and `bench` share."""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..backends.renderer import Renderer, check_drawable
from ..core.errors import UsageError
from ..pictures.folders import expand
from ..view.actions.shortlist import filters_in_play
from ..view.options import OPTIONS, Options, read_options
from ..view.settings import ViewSetting
from ..view.source import FLOWER, Source
from ..view.state import State
from ..view.view import View
from .arguments import Advanced, note_bicubic
from .console import notice

# What most people need, which the help lists first.
_LEADING = "-k", "--scene", "--zoom", "--center", "--size", "--shrink", "--with", "--target"


def add_view_options(parser: argparse.ArgumentParser, *, without: Sequence[str]) -> None:
    rows = {row.flags[0]: row for row in OPTIONS.values() if row.flags[0] not in without}
    flags = dict.fromkeys([*_LEADING, *rows])
    add_settings(parser.add_argument_group("view options"), (rows[flag] for flag in flags))


def add_settings(group: argparse._ActionsContainer, rows: Iterable[ViewSetting]) -> None:
    for row in rows:
        how: dict[str, Any] = {"action": "store_true"}
        if row.type.metavar:
            how = {"action": "append" if row.repeats else "store", "metavar": row.type.metavar}
        text = Advanced(row.help) if row.is_rare else row.help
        group.add_argument(*row.flags, dest=row.name, default=argparse.SUPPRESS, help=text, **how)


def add_picture(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "picture", nargs="?", default=FLOWER, metavar="PICTURE", help="a file or sample:NAME"
    )


def read_view_options(typed: Mapping[str, Any]) -> Options:
    """Refuses at once all that it can without the picture."""
    options = read_options(typed)
    options.check_limits()
    named = (typed.get(name, ()) for name in ("shortlist", "active", "other"))
    lists = ([each] if isinstance(each, str) else each for each in named)
    for text in dict.fromkeys(text for texts in lists for text in texts):
        note_bicubic(text)
    for source in options.comparison.added:
        notice(*source.picture.notices)
    return options


def load_state(picture: str, options: Options) -> State:
    location, *others = expand([picture])
    if others:
        raise UsageError(f"{picture} stands for {len(others) + 1} pictures; name one")
    source = Source.open(location, options.preferences.max_pixels, options.frame, options.overrides)
    notice(*source.picture.notices)
    state = State.of(source, options)
    for first, shown in zip(options.comparison.added, state.view.comparison.added, strict=True):
        notice(*(text for text in shown.picture.notices if text not in first.picture.notices))
    return state


def check_view(view: View, renderer: Renderer) -> None:
    """Refuses what this renderer cannot draw."""
    if max(view.figure.size) > renderer.longest_side:
        limit = f"{renderer.longest_side} pixels a side"
        raise UsageError(
            f"--size is over what the renderer can draw, {limit}; choose a smaller one"
        )
    for filter in filters_in_play(view):
        check_drawable(filter, renderer)
    view.filtered_source.with_levels()  # --reduce may fail too, and better now than later.
