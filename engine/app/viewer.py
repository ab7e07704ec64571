"""The running viewer: takes actions, lets time pass and draws. It knows nothing of events."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median_low

from ..backends.renderer import Renderer
from ..backends.scheduler import Scheduler
from ..core.errors import Failure, UsageError, printable
from ..filters.text import filter_label, filter_text
from ..filters.user import is_filter_file
from ..pictures.folders import expand
from ..scenes.browser import Browser
from ..scenes.chooser import Chooser
from ..scenes.save_as import SaveAs
from ..scenes.scene import Scene
from ..scenes.stack import SceneStack
from ..ui import theme
from ..ui.pointer import Pointer
from ..view.actions import ACTIONS, go_back
from ..view.camera import zoom_text
from ..view.recipe import frame_stem
from ..view.state import State
from .kernel_files import KernelFiles
from .loader import Loader
from .saver import Saver
from .snapshot import Snapshot
from .warm_up import rehearsals
from .window import Window
from .worker import Worker

# Work that ends sooner than this is not shown, or the progress bar would flicker.
PATIENCE = 0.15
_SLOW_SAVE = 1.0


class Viewer:
    def __init__(
        self, state: State, window: Window, renderer: Renderer, loader: Loader, save_dir: Path
    ) -> None:
        self.state, self.window, self.renderer = state, window, renderer
        self.loader, self.saver = loader, Saver(save_dir)
        self._worker = Worker()
        self.scheduler = Scheduler(renderer, self._worker, partial(state.say, is_error=True))
        self.stack = SceneStack(state, self.scheduler, self.perform)
        self.pointer = Pointer()
        self.is_running = self.is_stale = True
        self._kernel_files = KernelFiles(state, renderer.read_kernel)
        self._rehearsals = rehearsals(state.subject.picture, state.filters.listed)
        self._save_as_folder = save_dir
        # A save that waits for the view to be exact: with overlays or not, and what gets it.
        self._pending_save: tuple[bool, Callable[[Snapshot], None]] | None = None
        self._seconds_at_work = self._seconds_drifted = 0.0
        self._frame_seconds: deque[float] = deque(maxlen=5)
        self.actions: dict[str, Callable[[], object]] = {
            **{name: partial(action, state) for name, action in ACTIONS.items()},
            "choose": lambda: self._push(Chooser(state)),
            "open": lambda: self._push(
                Browser(state.subject.source, lambda path: self.open([path]))
            ),
            "next picture": partial(self._step, 1),
            "previous picture": partial(self._step, -1),
            "save view": partial(self._save, False, self.saver.save_numbered),
            "save window": partial(self._save, True, self.saver.save_numbered),
            "save as": lambda: self._push(
                SaveAs(self._save_as_folder, frame_stem(state), self._save_as)
            ),
            "copy text": lambda: self._copy(filter_text(state.filters.active), "the filter text"),
            "copy glsl": self._copy_glsl,
            "back": self._back,
            "full screen": lambda: window.set_full_screen(not window.is_full_screen),
            "quit": lambda: setattr(self, "is_running", False),
        }

    @property
    def takes_input(self) -> bool:
        """Input waits behind a save, so the file shows what was there when it was asked for."""
        return self.is_running and not self._pending_save

    @property
    def is_at_rest(self) -> bool:
        return not (self.is_stale or self.scheduler.is_busy or self._at_work)

    def perform(self, action: str) -> None:
        with self.reporting():
            self.actions[action]()
        self.is_stale = True

    def cancel_slow_save(self) -> None:
        """Only one that has been seen to wait, so that a quick Esc after S loses nothing."""
        if self._pending_save and self._seconds_at_work > _SLOW_SAVE:
            self._pending_save = None
            self.state.say("Nothing was saved")

    def open(self, paths: Sequence[str]) -> None:
        """Pictures, folders and filter files, from a drop or the browser."""
        with self.reporting():
            for path in paths:
                if is_filter_file(path):
                    self._kernel_files.open(path)
            if pictures := [path for path in paths if not is_filter_file(path)]:
                self.loader.open(expand(pictures))
        self.is_stale = True

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """What fails becomes a toast, and the window lives on."""
        try:
            yield
        except (Failure, UsageError, OSError, MemoryError) as error:
            self.state.say(str(error) or "there is not enough memory for that", is_error=True)
            self.is_stale = True

    def update(self, seconds: float) -> None:
        self.is_stale |= self.state.advance(seconds) | self._kernel_files.poll(seconds)
        with self.reporting():
            self._collect()
        self.is_stale |= self.scheduler.poll(start=not self.is_stale)
        is_exact = not self.is_stale and not self.scheduler.is_busy
        if self._pending_save and is_exact:
            (overlays, save), self._pending_save = self._pending_save, None
            with self.reporting():
                save(self._snapshot(overlays))
            self.is_stale = True
        elif is_exact and self.renderer.name == "gl" and (image := next(self._rehearsals, None)):
            self.renderer.read(image)
        self._show_work(seconds)
        self._drift(seconds)

    def draw(self) -> None:
        started, state = time.perf_counter(), self.state
        self.is_stale, hovered = False, self.pointer.hovered
        with self.reporting():
            self.renderer.draw(self.stack.describe(self.window.size, self._scale, self.pointer))
            self._frame_seconds.append(time.perf_counter() - started)
            self.window.flip()
            state.frame_ms = round(1000 * median_low(self._frame_seconds), 1)
            # The first frame compiles shaders, so two more are drawn for a time worth showing.
            self.is_stale |= len(self._frame_seconds) < 3
        self._close_crowded_out()
        # What lies under the pointer may have changed.
        self.is_stale |= self.pointer.hovered != hovered
        parts = filter_label(state.filters.active), zoom_text(state.camera.goal_zoom), "zoomlab"
        self.window.set_title(printable(" - ".join([state.subject.picture.name, *parts])))

    def close(self) -> None:
        self.scheduler.forget()
        self._worker.shutdown(wait=False)
        self.saver.close()

    @property
    def _scale(self) -> float:
        return self.state.ui_scale or theme.scale_for(self.window.size, self.window.density)

    @property
    def _at_work(self) -> str | None:
        if self._pending_save:
            return "Saving once the view is exact; Esc cancels"
        return self.loader.at_work or self.saver.at_work

    def _collect(self) -> None:
        for message in self.saver.poll():
            self.state.say(message)
            self.is_stale = True
        if subject := self.loader.poll():
            self.scheduler.forget()
            self.renderer.forget()
            self.state.show(subject)
            self._rehearsals = rehearsals(subject.picture, self.state.filters.listed)
            self.is_stale = True

    def _show_work(self, seconds: float) -> None:
        text = self._at_work
        self._seconds_at_work = self._seconds_at_work + seconds if text else 0
        # In steps, which leave the frames between them still, for background work to start in.
        shown = round(self._seconds_at_work * 20) / 20
        working = (text, shown) if text and shown > PATIENCE else None
        self.is_stale |= working != self.state.working
        self.state.working = working

    def _drift(self, seconds: float) -> None:
        """It moves on only from an exact frame, so a costly view drifts in larger steps."""
        self._seconds_drifted = min(self._seconds_drifted + seconds, 0.2)
        if self.state.drift is not None and not (self.scheduler.is_busy or self._pending_save):
            self.state.drift = round(self.state.drift + self._seconds_drifted, 3)
            self._seconds_drifted, self.is_stale = 0, True

    def _close_crowded_out(self) -> None:
        """Or its key would seem dead, as it would close a tool that cannot be seen."""
        state = self.state
        for name in self.stack.crowded_out if state.overlays else ():
            if name in state.panels:
                state.panels.remove(name)
                state.say(f"There is no room for the {name} panel; enlarge the window")
                self.is_stale = True

    def _back(self) -> None:
        if not go_back(self.state):
            self.window.set_full_screen(False)

    def _push(self, scene: Scene) -> None:
        self.state.panels = [name for name in self.state.panels if name != "help"]
        self.state.toasts = [toast for toast in self.state.toasts if toast.is_error]
        self.stack.push(scene)

    def _step(self, direction: int) -> None:
        if not self.loader.step(direction):
            self.state.say("There is no other picture in this folder")

    def _save(self, overlays: bool, save: Callable[[Snapshot], None]) -> None:
        self._pending_save = overlays and self.state.overlays, save

    def _save_as(self, path: Path, overwrite: bool) -> None:
        self._save_as_folder = path.parent
        self._save(False, lambda snapshot: self.saver.save_as(snapshot, path, overwrite))

    def _snapshot(self, overlays: bool) -> Snapshot:
        size = self.window.size if overlays else self.stack.view_size
        before, self.state.overlays = self.state.overlays, overlays
        try:
            return Snapshot.take(self.state, self.stack, self.renderer, size, self._scale)
        finally:
            self.state.overlays = before

    def _copy(self, text: str, what: str) -> None:
        try:
            self.window.copy(text)
        except RuntimeError as error:  # which pygame.error is
            raise Failure(f"cannot reach the clipboard ({error}); try `zoomlab export`") from None
        self.state.say(f"Copied {what}")

    def _copy_glsl(self) -> None:
        from ..export.targets import export  # seldom needed, so not at start-up

        filter = self.state.filters.active
        self._copy(export(filter, "glsl"), f"the GLSL of {filter_label(filter)}")
