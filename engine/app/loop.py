"""The main loop: events, update, draw."""

import time

import pygame

from ..backends.renderer import Renderer
from ..core.heap import release_freed_memory
from ..core.jobs import Jobs
from ..panels.messages import draw_progress
from ..ui import theme
from ..ui.atlas import Atlas
from ..ui.canvas import Canvas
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
    events, is_dozing = Events(viewer), False
    last = last_busy = time.perf_counter()
    while viewer.is_running:
        now = time.perf_counter()
        events.handle(pygame.event.get())
        viewer.update(now - last)
        last_busy = last_busy if viewer.is_at_rest else now
        was_dozing, is_dozing = is_dozing, now - last_busy >= 1
        if is_dozing and not was_dozing:
            release_freed_memory()
        last, pause = now, _DOZING_SECONDS if is_dozing else _IDLE_SECONDS
        if viewer.is_stale:
            viewer.draw()
            # For drivers that do not wait for the display. One more, as 59.94 Hz may read as 59.
            pause = 1 / (viewer.window.refresh_rate + 1)
        time.sleep(max(0, now + pause - time.perf_counter()))
    viewer.window.hide()
    viewer.finish_saving()


def wait_for_picture(
    jobs: Jobs, loader: Loader, window: Window, renderer: Renderer
) -> Source | None:
    """Show that the first picture is on its way. None if the user quits meanwhile."""
    loaded: list[Source] = []
    early: list[pygame.event.Event] = []
    loader.on_open, started, atlas = loaded.append, time.perf_counter(), Atlas()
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
