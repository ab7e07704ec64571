"""The main loop: events, update, draw."""

import time

import pygame

from ..backends.renderer import Renderer
from ..core.heap import release_freed_memory
from ..core.jobs import Jobs
from ..panels.messages import draw_progress
from ..ui import theme
from ..ui.canvas import Canvas
from ..ui.font_atlas import FontAtlas
from ..ui.pointer import Pointer
from ..view.source import Source
from .clocks import PATIENCE
from .events import Events, asks_to_quit
from .loader import Loader
from .viewer import Viewer
from .window import Window

# The sleep when nothing is drawn, which costs a quarter of what pygame's `event.wait` does.
# It is longer once the window has been at rest for a second.
_IDLE_SECONDS, _DOZING_SECONDS = 0.016, 0.033


def run(viewer: Viewer) -> None:
    events, pacer = Events(viewer), _Pacer(viewer)

    def redraw() -> None:
        viewer.update(pacer.tick())
        viewer.draw()

    while viewer.is_running:
        seconds = pacer.tick()
        events.handle(viewer.window.events(redraw))
        viewer.update(seconds)
        if must_draw := viewer.is_stale:
            viewer.draw()
        time.sleep(pacer.pause(has_drawn=must_draw))
    viewer.window.hide()
    viewer.finish_saving()


class _Pacer:
    """Holds the loop to the display's rate, and slows it down while nothing happens."""

    def __init__(self, viewer: Viewer) -> None:
        self._viewer, self._is_dozing = viewer, False
        self._ticked = self._last_busy = time.perf_counter()

    def tick(self) -> float:
        """The seconds since the last tick."""
        before, self._ticked = self._ticked, time.perf_counter()
        return self._ticked - before

    def pause(self, *, has_drawn: bool) -> float:
        """The seconds to sleep before the next tick."""
        if has_drawn or not self._viewer.is_at_rest:
            self._last_busy = self._ticked
        was_dozing, self._is_dozing = self._is_dozing, self._ticked - self._last_busy >= 1
        if self._is_dozing and not was_dozing:
            release_freed_memory()
        period = _DOZING_SECONDS if self._is_dozing else _IDLE_SECONDS
        if has_drawn:  # For drivers without vsync. One more, as 59.94 Hz may read as 59.
            period = 1 / (self._viewer.window.refresh_rate + 1)
        return max(0, self._ticked + period - time.perf_counter())


def wait_for_picture(
    jobs: Jobs, loader: Loader, window: Window, renderer: Renderer
) -> Source | None:
    """Show that the first picture is on its way. None if the user quits meanwhile."""
    loaded: list[Source] = []
    early: list[pygame.event.Event] = []
    loader.on_open, started, atlas = loaded.append, time.perf_counter(), FontAtlas()
    try:
        jobs.poll()
        while status := jobs.status:
            if (seconds := time.perf_counter() - started) > PATIENCE:
                early += pygame.event.get()
                if any(map(asks_to_quit, early)):
                    return None
                scale = theme.scale_for(window.size, window.density)
                ui = Canvas(atlas, window.size, scale, Pointer(), lambda _: None)
                draw_progress(ui, ui.bounds.centred(ui.bounds.w, 46), status.title, seconds)
                renderer.draw(ui.finish(theme.BACKDROP))
                window.flip()
            time.sleep(0.03 if seconds > PATIENCE else 0.002)
            jobs.poll()
        return loaded[0]
    finally:
        for event in early:  # back in the queue, for the viewer
            pygame.event.post(event)
