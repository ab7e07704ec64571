"""The window's export dialog."""

import re

import numpy as np
import pytest

from tests.app.driver import driving
from tests.frames import state_of
from tests.reference import noise
from zoomlab.app.graphics import open_graphics
from zoomlab.backends import desktop
from zoomlab.export.targets import TARGETS, export
from zoomlab.filters.registry import builtin


@pytest.fixture(scope="module")
def graphics():
    desktop.prepare(hidden=True)
    with open_graphics("cpu", (640, 480)) as graphics:
        yield graphics


@pytest.fixture
def open_on(graphics, tmp_path):
    def start(pixels, text):
        return driving(graphics, state_of(pixels, [text], 8, overlays=True, save_dir=tmp_path))

    return start


def toasts(app):
    return " ".join(toast.text for toast in app.state.session.toasts.shown)


def test_every_target_is_offered_and_saved_with_the_open_picture(open_on, tmp_path):
    with open_on(noise(12, 16), "lanczos3") as app:
        for place, (name, form) in enumerate(TARGETS.items()):
            app.press("ctrl+e")
            if place:
                app.click(("entry", place))
            app.click("Save (S)")
            saved = tmp_path / f"lanczos3_001{form.extension}"
            wanted = export(builtin("lanczos3"), name, app.state.view.source.picture)
            header = saved.read_text("utf-8").removesuffix(wanted)
            assert re.fullmatch(r"(# Exported by zoomlab .*\n)?", header)
            assert str(saved) in toasts(app)
            saved.unlink()  # Two targets may share an extension.
        app.press("ctrl+e s")
        app.press("ctrl+e s")
        assert (tmp_path / "lanczos3_002.glsl").exists()


@pytest.mark.parametrize("keys", ["ctrl+shift+c", "ctrl+e down down down enter"])
def test_the_toast_says_up_to_what_shrink_a_shader_holds(open_on, keys):
    with open_on(noise(12, 16), "lanczos3") as app:
        app.press(keys)
        assert toasts(app).startswith("Copied lanczos3 as G")
        assert "until shrunk 8 times" in toasts(app)
        assert not app.viewer.stack.dialog


def test_a_target_that_lacks_the_filter_cannot_be_chosen(open_on, tmp_path):
    with open_on(noise(12, 16), "bell") as app:
        app.press("t")
        app.click("Export")
        app.click(("entry", list(TARGETS).index("mpv")))
        app.press("enter s")
        assert app.viewer.stack.dialog
        assert not list(tmp_path.iterdir())
        app.press("escape")
        assert not app.viewer.stack.dialog


def test_a_page_gets_a_reduced_copy_of_a_vast_picture(open_on, tmp_path):
    with open_on(np.zeros((20, 5000, 3), np.uint8), "area") as app:
        app.press("ctrl+e down enter")
        assert "reduced to 2500×10" in toasts(app)
        assert (tmp_path / "area_001.html").exists()
