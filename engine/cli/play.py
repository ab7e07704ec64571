"""`zoomlab play`: starts the small game, which is `assets/island.py`."""

import argparse
import runpy
import sys

from ..backends import desktop
from ..core.errors import Failure
from ..core.paths import ASSETS, SHADERS
from ..filters.text import filter_text
from ..game.presentation import game_filter

_GAME = ASSETS / "island.py"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "start with this filter; each one that is given gets the next free digit"
    parser.add_argument("-k", "--kernel", action="append", metavar="FILTER", help=about)
    parser.epilog = f"The game is one file, to read and to copy:\n{_GAME}"


def run(args: argparse.Namespace) -> int:
    desktop.prepare(hidden=False)
    # The game imports us as any game would, though `main.py` knows this package as `engine`.
    sys.modules.setdefault("zoomlab", sys.modules[__name__.partition(".")[0]])
    game = runpy.run_path(str(_GAME))
    try:
        own = {filter_text(game_filter(text)): text for text in game["FILTERS"]}
        given = [filter_text(game_filter(text)) for text in args.kernel or ()]
        given = [own.get(text, text) for text in given]
        scanlines = str(SHADERS / "examples" / "scanlines.glsl")
        filters = list(dict.fromkeys([*own.values(), scanlines, *given]))
        game["main"](filters, filters.index(given[0]) if given else 0)
    except (ValueError, RuntimeError) as error:  # bad filter text, or pygame.error
        raise Failure(str(error)) from None
    return 0
