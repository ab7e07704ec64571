"""The main loop: events, update, draw."""

import time

import pygame

from ..backends.renderer import Renderer
from ..core.jobs import Jobs
from ..panels.messages import draw_progress
from ..ui import theme
from ..ui.canvas import Canvas
from ..ui.font_atlas import FontAtlas
from ..ui.pointer import Pointer
from ..view.source import Source
from .clocks import PATIENCE, Pacer
from .events import Events, asks_to_quit
from .loader import Loader
from .viewer import Viewer
from .window import Window


def run(viewer: Viewer) -> None:
    events, pacer = Events(viewer), Pacer()

    def redraw() -> None:
        """For a drag of the window's edge, which holds the loop up on Windows and macOS."""
        viewer.update(pacer.tick())
        viewer.draw()

    while viewer.is_running:
        seconds = pacer.tick()
        events.handle(viewer.window.events(redraw))
        viewer.update(seconds)
        if viewer.is_stale:
            viewer.draw()
            time.sleep(pacer.after_frame(viewer.window.refresh_rate))
        else:
            viewer.jobs.sleep(pacer.when_idle(is_at_rest=viewer.is_at_rest))
    viewer.window.hide()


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
