"""The flags that say what a frame shows, which the viewer, `shot` and `bench` share."""

import argparse
from collections.abc import Sequence
from typing import Any

from ..backends.renderer import Renderer, check_drawable
from ..core.errors import UsageError
from ..pictures.folders import expand
from ..view.command import Given, preferences_of, read_settings
from ..view.shortlist import filters_in_play
from ..view.source import FLOWER, Source
from ..view.spec import SETTINGS
from ..view.state import State
from .arguments import note_bicubic, notice


def add_view_options(parser: argparse.ArgumentParser, *, without: Sequence[str]) -> None:
    add = parser.add_argument_group("view options").add_argument
    for row in SETTINGS:
        if row.flags[0] in without:
            continue
        how: dict[str, Any] = {"action": "store_true"}
        if row.form:
            how = {"action": "append" if row.form.repeats else "store", "metavar": row.form.metavar}
        add(*row.flags, dest=row.name, default=argparse.SUPPRESS, help=row.help, **how)


def add_picture(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "picture", nargs="?", default=FLOWER, metavar="PICTURE", help="a file or sample:NAME"
    )


def read_view_options(args: argparse.Namespace) -> Given:
    """Refuses at once all that it can."""
    texts = vars(args)
    given = read_settings(texts)
    named = *texts.get("shortlist", ()), texts.get("active", ""), texts.get("other", "")
    for text in dict.fromkeys(named):
        note_bicubic(text)
    for source in given.get("added", ()):
        for message in source.picture.notices:
            notice(message)
    return given


def state_for(renderer: Renderer, source: Source, given: Given) -> State:
    """Refuses what this renderer cannot draw."""
    state = State.of(source, given)
    if max(state.spec.size) > renderer.longest_side:
        limit = f"{renderer.longest_side} pixels a side"
        raise UsageError(
            f"--size is over what the renderer can draw, {limit}; choose a smaller one"
        )
    for filter in filters_in_play(state.spec):
        check_drawable(filter, renderer)
    state.spec.filtered_source.with_levels()  # --reduce may fail too, and better now than later.
    return state


def load_source(picture: str, given: Given) -> Source:
    location, *others = expand([picture])
    if others:
        raise UsageError(f"{picture} stands for {len(others) + 1} pictures; name one")
    source = Source.open(location, preferences_of(given).max_pixels, given.get("frame"))
    for message in source.picture.notices:
        notice(message)
    return source
