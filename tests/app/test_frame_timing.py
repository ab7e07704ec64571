"""The frame time and the frame rate. The driver is real, and the clock is the test's."""

import time

import pygame
import pytest

from zoomlab.app.window import Window


def test_the_frame_time_counts_drawing_and_not_the_wait_for_the_display(app, monkeypatch):
    now = [0.0]

    def taking(seconds, owner, name):
        method = getattr(owner, name)

        def slower(*arguments):
            method(*arguments)
            now[0] += seconds

        monkeypatch.setattr(owner, name, slower)

    taking(0.003, app.viewer.renderer, "draw")
    taking(0.5, app.viewer.renderer, "wait_for_display")
    taking(0.25, app.viewer.window, "flip")
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    for _ in range(5):
        app.loop.draw()
    assert app.state.view.workspace.frame_ms == 3


@pytest.mark.parametrize("hertz", [60, 144])
def test_frames_are_capped_at_the_displays_rate(app, monkeypatch, hertz):
    pauses = []

    def sleep(seconds):
        pauses.append(seconds)
        app.viewer.is_running = False

    pygame.event.clear()
    app.viewer.is_stale = True
    monkeypatch.setattr(Window, "refresh_rate", hertz)
    monkeypatch.setattr(Window, "hide", lambda _: None)  # Other tests use this window.
    monkeypatch.setattr(time, "perf_counter", lambda: 0.0)
    monkeypatch.setattr(time, "sleep", sleep)
    app.loop.run()
    assert hertz <= 1 / pauses[0] <= hertz + 1.01
