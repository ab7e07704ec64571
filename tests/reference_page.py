"""Writes docs/reference.md from the tables of keys and flags: `python -m tests.reference_page`."""

import argparse
from pathlib import Path

from zoomlab.cli.commands import COMMANDS, command_parser
from zoomlab.view.hotkeys import KEY_TABLE, key_of

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
INTRODUCTION = """# Keys and flags

`python -m tests.reference_page` writes this page from the program's own tables.
On a Mac, Cmd stands for Ctrl."""


def table(heading, rows):
    cells = [[cell.replace("|", "\\|") for cell in row] for row in rows]
    return "\n".join([f"| {heading} | Does |", "|---|---|", *(f"| {a} | {b} |" for a, b in cells)])


def flag_row(action):
    words = [", ".join(action.option_strings)]
    if action.nargs != 0:
        words.append(action.metavar or "|".join(action.choices or [action.dest.upper()]))
    return f"`{' '.join(filter(None, words))}`", (action.help or "") % vars(action)


def flag_rows(command):
    """The command's own flags, and the view options that it takes."""
    own, view = [], []
    for group in command_parser(command)._action_groups:
        for action in group._group_actions:
            if action.dest not in ("help", "version") and action.help != argparse.SUPPRESS:
                (view if group.title == "view options" else own).append(flag_row(action))
    return own, view


def page():
    parts = [INTRODUCTION, "## Keys"]
    parts += [
        table(name, [(key_of(r.action) or "Search", r.title) for r in rows])
        for name, rows in KEY_TABLE.items()
    ]
    view_options = {}
    for command, summary in {"view": "Open the window", **COMMANDS}.items():
        own, view = flag_rows(command)
        view_options |= dict(view)
        more = " It also takes the [view options](#view-options)." if view else ""
        parts += [f"## {'zoomlab' if command == 'view' else command}", f"{summary}.{more}"]
        parts += [table("Argument", own)] if own else []
    return "\n\n".join([*parts, "## View options", table("Flag", view_options.items())]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
