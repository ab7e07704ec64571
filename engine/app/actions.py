"""The named actions that need the window, the loader or the scene stack.

Those that only change the state are in `view/actions/table.py`, and those that save are in
`saving.py`.
"""

import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from math import inf

from ..core.errors import Failure
from ..core.geometry import clamp
from ..core.paths import IMPORT_ROOT
from ..filters.text import filter_text
from ..scenes.dialog import Desktop, Dialog, Saver
from ..scenes.export_as import copy_export
from ..scenes.stack import Scene, SceneStack, transitions
from ..view.actions import movement
from ..view.actions.shortlist import next_shrink
from ..view.hotkeys import PROBE_KEYS
from ..view.state import State
from ..view.view import Workspace
from .loader import Loader
from .window import Window

# This package's own command, wherever it lies and whatever its name.
_COMMAND = (
    f"import sys; sys.path.append(sys.argv.pop(1)); from {__name__.split('.')[0]}.cli.main "
    "import main; sys.exit(main())"
)


class Application(Desktop):
    def __init__(
        self,
        state: State,
        window: Window,
        loader: Loader,
        saver: Saver,
        open: Callable[[Sequence[str]], None],
        perform: Callable[[str], None],
    ) -> None:
        self._state, self._window, self._loader = state, window, loader
        self.saver, self._open, self._perform = saver, open, perform
        self._game: subprocess.Popen[bytes] | None = None

    def actions(self, stack: SceneStack) -> dict[str, Callable[[], object]]:
        state, window = self._state, self._window
        self._stack = stack

        def push(make: Callable[[State, Desktop], Scene]) -> None:
            stack.push(make(state, self))

        def back() -> None:
            if not stack.pop():
                window.set_full_screen(False)

        return {
            **{name: partial(push, make) for name, make in transitions().items()},
            "back": back,
            "full screen": lambda: window.set_full_screen(not window.is_full_screen),
            **{f"probe {key}": partial(self._move_probe, by) for key, by in PROBE_KEYS.items()},
            "game": self._play,
            "shrink": partial(next_shrink, state),
            "next picture": partial(self._step_picture, 1),
            "previous picture": partial(self._step_picture, -1),
            "next frame": partial(movement.step_frame, state, 1),
            "previous frame": partial(movement.step_frame, state, -1),
            "first frame": partial(movement.go_to_frame, state, 0),
            "last frame": partial(movement.go_to_frame, state, inf),
            "play clip": partial(movement.play_or_pause_clip, state),
            "copy text": lambda: self.copy(
                filter_text(state.view.comparison.active), "the filter text"
            ),
            "copy glsl": lambda: copy_export(state.view, "glsl", self.copy),
        }

    def perform(self, action: str) -> None:
        self._perform(action)

    def ask(self, dialog: Dialog) -> None:
        self._stack.push(dialog)

    def open(self, path: str) -> None:
        self._open([path])

    def add(self, path: str) -> None:
        self._loader.add([path])

    def copy(self, text: str, what: str) -> None:
        try:
            self._window.copy(text)
        except RuntimeError as error:  # which pygame.error is
            raise Failure(f"cannot reach the clipboard ({error}); try `zoomlab export`") from None
        self._state.say(f"Copied {what}")

    def _play(self) -> None:
        """In a process of its own, since pygame has one window at a time."""
        if self._game and self._game.poll() is None:
            raise Failure("the game is open already, in a window of its own")
        text = filter_text(self._state.view.comparison.active)
        command = [sys.executable, "-P", "-c", _COMMAND, IMPORT_ROOT, "play", f"--kernel={text}"]
        self._game = subprocess.Popen(command, stdin=subprocess.DEVNULL)
        self._state.say("The game opens in a window of its own")

    def _step_picture(self, direction: int) -> None:
        if not self._loader.step(direction):
            self._state.say("There is no other picture in this folder")

    def _move_probe(self, by: tuple[int, int]) -> None:
        (width, height), size = self._state.camera.pane, self._window.size
        at = self._state.view.workspace.inspected or (width // 2, height // 2)
        x, y = (int(clamp(at[i] + by[i], 0, size[i] - 1)) for i in (0, 1))
        self._state.change(Workspace, inspected=(x, y))
