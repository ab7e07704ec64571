"""Slow work in the window: it goes on answering, and nothing that was to be saved is lost."""

import threading
from pathlib import Path

import numpy as np
import pygame
import pytest
from PIL import Image

from tests.cli.running import saved
from tests.desktop import wait_for
from tests.reference import noise
from tests.upscalers.hook_files import hook
from zoomlab.app import sdl, window
from zoomlab.backends.gl_child import GlChild
from zoomlab.core.errors import Failure
from zoomlab.core.paths import SHADERS

pytestmark = pytest.mark.parametrize("graphics", ["gl"], indirect=True)


@pytest.fixture
def gate(monkeypatch):
    """While it is cleared, each call to the child process, which compiles and runs hooks, waits."""
    gate, call = threading.Event(), GlChild.call

    def held_back(*arguments, **options):
        assert threading.current_thread() is not threading.main_thread()
        gate.is_reached = not gate.is_set()
        gate.wait()
        return call(*arguments, **options)

    monkeypatch.setattr(GlChild, "call", held_back)
    gate.is_reached = False
    yield gate
    gate.set()


def until(app, condition, what):
    wait_for(lambda: app.tick() or condition(), what)


def finish(app):
    """As the command does once the user has quit."""
    assert not app.viewer.is_running
    app.viewer.finish_saving()
    return sorted(Path("shots").iterdir())


@pytest.fixture
def slow_save(app, gate, tmp_path):
    """A screenshot waits for a hook file that makes all green."""
    gate.set()
    (path := tmp_path / "green.hook").write_text(hook("", "vec4(0, 1, 0, 1)"))
    app.drop(path)
    gate.clear()
    app.viewer.scheduler.forget()
    app.loop.draw()
    until(app, lambda: gate.is_reached, "the hook to run")


def is_green(path):
    pixels = np.asarray(Image.open(path).convert("RGB"))
    return (pixels[len(pixels) // 2] == (0, 255, 0)).all()


def test_the_window_answers_while_a_network_compiles(app, gate):
    app.send(pygame.DROPFILE, file=str(SHADERS / "upscalers" / "zoomnet.glsl"))
    until(app, lambda: gate.is_reached and app.state.session.working, "word of the compiling")
    before = app.pane()
    app.key("1")
    app.tick()
    assert not np.array_equal(app.pane(), before)
    assert app.state.session.working[0] == "Trying zoomnet.glsl"
    app.viewer.jobs.cancel_request(("filter file", str(SHADERS / "upscalers" / "zoomnet.glsl")))


@pytest.mark.usefixtures("slow_save")
def test_quitting_finishes_each_screenshot_that_was_asked_for(app, gate):
    for chord in ("s", "1", "s", "q"):
        app.key(chord)
    app.tick(5)
    gate.set()
    until(app, lambda: not app.viewer.is_running, "the keys to be taken")
    assert sorted(map(is_green, finish(app))) == [False, True]


@pytest.mark.usefixtures("slow_save")
def test_a_picture_that_arrives_meanwhile_waits_for_the_screenshot(app, gate, tmp_path):
    app.viewer.open([str(saved(noise(9, 9), tmp_path / "other.png"))])
    app.key("s")
    (request,) = app.viewer.jobs._requests.values()
    until(app, request.outcome.done, "the picture")
    app.tick()
    gate.set()
    app.settle()
    (shot,) = Path("shots").iterdir()
    assert shot.name.startswith("test_") and is_green(shot)
    assert app.state.view.source.title == "other.png"


def test_a_picture_that_arrives_meanwhile_waits_for_the_recording(app, tmp_path):
    app.press("> > >")
    app.viewer.open([str(saved(noise(9, 9), tmp_path / "other.png"))])
    app.press("ctrl+r")
    (movie,) = Path("shots").iterdir()
    assert movie.name.startswith("test_") and Image.open(movie).n_frames == 11
    assert app.state.view.source.title == "other.png"


def test_quitting_finishes_a_page_a_plot_and_an_export(app):
    for action in ("save page", "save responses.svg", "export"):
        app.viewer.perform(action)
    app.tick()
    app.key("s")
    app.send(pygame.QUIT)
    assert sorted(path.suffix for path in finish(app)) == [".glsl", ".html", ".svg"]


def test_quitting_in_the_middle_of_a_zoom_saves_where_it_ends(app):
    for chord in ("+", "s", "q"):
        app.key(chord)
    assert app.state.camera.is_moving
    (shot,) = finish(app)
    assert "1200pct" in shot.name


def test_a_save_that_fails_after_quitting_is_an_error(app):
    Path("shots").write_text("a file in the folder's place")
    app.key("s")
    app.key("q")
    with pytest.raises(Failure, match="cannot save in"):
        finish(app)


def test_a_window_at_rest_draws_nothing(app):
    app.press("g")
    for _ in range(100):  # until the toasts have gone
        app.tick(1)
    for _ in range(100):
        app.viewer.update(0.033)
        assert not app.viewer.is_stale


def test_a_drag_of_the_edge_is_redrawn_though_it_holds_the_loop_up(app, monkeypatch):
    """Windows and macOS resize the window inside SDL's pump, which returns on release."""
    viewer, sizes, drawn = app.viewer, [(600, 460), (560, 440), (640, 480)], []

    def drag():
        for size in sizes:
            sdl.set_size(viewer.window.handle, size)
        viewer.is_running = False

    draw = viewer.renderer.draw
    monkeypatch.setattr(viewer.renderer, "draw", lambda f: drawn.append(f.size) or draw(f))
    monkeypatch.setattr(window, "_DRAG_BLOCKS_EVENTS", True)
    monkeypatch.setattr(sdl._SDL, "SDL_PumpEvents", drag)
    monkeypatch.setattr(window.Window, "hide", lambda _: None)  # Other tests use this window.
    app.loop.run()
    assert list(dict.fromkeys(drawn)) == sizes
