"""The named actions that need the window, the loader or the scene stack.

Those that only change the state are in `view/hotkeys.py`, and those that save are in `saving.py`.
"""

import subprocess
import sys
from collections.abc import Callable
from functools import partial

from ..core.errors import Failure
from ..core.paths import IMPORT_ROOT
from ..filters.text import filter_text
from ..scenes.dialog import Desktop
from ..scenes.export_as import copy_export
from ..scenes.stack import Scene, SceneStack, transitions
from ..view.state import State
from .loader import Loader
from .window import Window

# This package's own command, wherever it lies and whatever its name.
_COMMAND = (
    f"import sys; sys.path.append(sys.argv.pop(1)); from {__name__.split('.')[0]}.cli.main "
    "import main; sys.exit(main())"
)


def window_actions(
    state: State, window: Window, loader: Loader, stack: SceneStack, desktop: Desktop
) -> dict[str, Callable[[], object]]:
    game: subprocess.Popen[bytes] | None = None

    def push(make: Callable[[State, Desktop], Scene]) -> None:
        stack.push(make(state, desktop))

    def back() -> None:
        if not stack.pop():
            window.set_full_screen(False)

    def step_picture(direction: int) -> None:
        if not loader.step(direction):
            state.say("There is no other picture in this folder")

    def active_text() -> str:
        return filter_text(state.view.comparison.active)

    def play() -> None:
        """In a process of its own, since pygame has one window at a time."""
        nonlocal game
        if game and game.poll() is None:
            raise Failure("the game is open already, in a window of its own")
        command = [sys.executable, "-P", "-c", _COMMAND, IMPORT_ROOT, "play"]
        game = subprocess.Popen([*command, f"--kernel={active_text()}"], stdin=subprocess.DEVNULL)
        state.say("The game opens in a window of its own")

    return {
        **{name: partial(push, make) for name, make in transitions().items()},
        "back": back,
        "full screen": lambda: window.set_full_screen(not window.is_full_screen),
        "game": play,
        "next picture": partial(step_picture, 1),
        "previous picture": partial(step_picture, -1),
        "copy text": lambda: desktop.copy(active_text(), "the filter text"),
        "copy glsl": lambda: copy_export(state.view, "glsl", desktop.copy),
    }


def copy(state: State, window: Window, text: str, what: str) -> None:
    try:
        window.copy(text)
    except RuntimeError as error:  # which pygame.error is
        raise Failure(f"cannot reach the clipboard ({error}); try `zoomlab export`") from None
    state.say(f"Copied {what}")
