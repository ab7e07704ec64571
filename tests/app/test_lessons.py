"""Lessons from a folder, the built-in one, and the samples' own views."""

import gc
import re
import subprocess
import weakref
from pathlib import Path

import numpy as np
import pygame
import pytest
from PIL import Image

from tests.app.test_workspace import fill
from tests.cli.running import ZOOMLAB, saved, zoomlab
from tests.frames import panel_names
from tests.reference import noise
from zoomlab.core.errors import Failure
from zoomlab.filters.text import filter_text
from zoomlab.panels.tools import inspector
from zoomlab.pictures.samples import SAMPLES
from zoomlab.view.samples import SHOWCASES
from zoomlab.view.storage.lessons import open_steps
from zoomlab.view.tour import KERNELS_LESSON
from zoomlab.view.view import Figure

pytestmark = pytest.mark.parametrize("graphics", ["cpu"], indirect=True)


def shown(app):
    view = app.state.view
    return view.figure.title, view.figure.caption, [filter_text(s.filter) for s in view.slots]


def open_sample(app, name):
    app.viewer.open([f"sample:{name}"])
    app.settle()


def test_steps_are_added_by_a_key_and_the_class_can_look_round(app):
    app.drop(saved(noise(30, 40), Path("photo.png")))
    app.press("1 shift+f4")
    fill(app, "Squares", "No mixing")
    first = app.pane()
    app.press("5 + shift+f4")
    fill(app, "Soft", "A bell")
    app.press("g f4")
    names = sorted(path.name for path in Path("shots/lesson").iterdir())
    assert names == ["step_01.png", "step_02.png", "step_03.png"]

    own = app.state.view.comparison
    app.press("f5 left")
    assert shown(app) == ("Squares", "No mixing", ["nearest"])
    assert np.array_equal(app.pane(), first)
    app.press("+ + 6")
    assert shown(app) == ("Squares", "No mixing", ["bspline"])
    app.press("right")
    assert shown(app) == ("Soft", "A bell", ["bell"])
    app.press("left")
    assert np.array_equal(app.pane(), first)
    app.press("pagedown space right")
    assert app.state.view.comparison.scene.name == "grid"
    app.press("escape")
    assert (app.state.view.comparison, app.state.session.own_view, app.errors) == (own, None, [])


def test_a_step_that_is_added_in_a_lesson_comes_last(app):
    folder = Path("shots/lesson")
    open_sample(app, "flower")
    for title in ("10", "9"):
        app.press("shift+f4")
        fill(app, title)
    (folder / "step_01.png").rename(folder / "10.png")
    (folder / "step_02.png").rename(folder / "9.png")
    saved(noise(4, 4), folder / "notes.png")
    app.press("f5 3 f4 right")
    assert shown(app)[0] == "10"
    app.press("right")
    assert shown(app) == ("9", "", ["bilinear"])
    assert [step.view.figure.title for step in open_steps(folder)] == ["9", "10", "9"]


def test_a_long_message_leaves_the_lessons_buttons_free(app):
    app.press("f3")
    app.state.say("Saved /home/somebody/Pictures/flower_catmull-rom_800pct_001.png")
    app.loop.draw()
    app.drag(app.spot(("lesson", "right")).middle)
    assert shown(app)[2] == ["bilinear"]


def test_a_step_can_be_corrected(app):
    app.drop(saved(noise(30, 40), Path("photo.png")))
    for title in ("One", "Tow", "Three"):
        app.press("shift+f4")
        fill(app, title)
    app.press("f5 right 5 ctrl+l")
    fill(app, "Two")
    app.press("shift+f3 right left")
    assert shown(app) == ("Two", "", ["bell"])
    steps = open_steps(Path("shots/lesson"))
    assert [step.view.figure.title for step in steps] == ["One", "Two", "Three"]
    assert not app.errors
    app.press("escape shift+f3")
    assert "F5" in app.errors[0]


def test_a_step_inspects_the_same_spot_in_the_window_and_on_the_page(app, monkeypatch):
    """The sample's hint is gone in both, so the pane has another height."""
    seen, real = [], inspector.stored_text

    def noting(pane, at):
        seen.append(pane.position_at(at))
        return real(pane, at)

    monkeypatch.setattr(inspector, "stored_text", noting)
    open_sample(app, "flower")
    app.send(pygame.MOUSEMOTION, pos=(130, 110))
    app.press("3 i f4")
    wanted = seen[-1]
    for keys in "f5", "shift+f5":
        seen.clear()
        app.press(keys)
        assert set(seen) == {wanted}
    subprocess.run([*ZOOMLAB, "reopen", "shots/lesson", "-o", "a.html"], check=True)
    for page in "shots/lesson_001.html", "a.html":
        assert re.search(r'"tools": ?\d', Path(page).read_text("utf-8"))


def test_a_lesson_that_cannot_open_says_why(app):
    app.press("f5")
    assert "F4" in app.errors[0]
    assert zoomlab("reopen", ".").refused(1, "no saved frames")
    app.drop(picture := saved(noise(30, 40), Path("photo.png")))
    app.press("f4")
    picture.unlink()
    with pytest.raises(Failure, match=r"step_01\.png.*photo\.png"):
        open_steps(Path("shots/lesson"))


def test_the_lesson_on_kernels_builds_up_with_curves_and_weights(app):
    app.press("f3")
    for name in ("nearest", "bilinear", "triangular", "bell", "bspline", "catmull-rom"):
        assert shown(app)[2] == [name] and {"plot", "inspector"} <= set(panel_names(app.state))
        assert app.spot("plot").bottom <= app.spot("inspector").y
        app.press("right")
    titles = [step.view().figure.title for step in KERNELS_LESSON.steps]
    assert titles[-3:] == ["Aliasing", "Ringing", "Gamma"]


def test_at_4k_a_built_in_step_is_as_large_and_shrinks_as_much(app):
    like = app.viewer.view.changed(Figure, size=(3840, 2160))
    first, last = (KERNELS_LESSON.view_at(KERNELS_LESSON.time_of(n), like) for n in (0, 9))
    assert first.camera.zoom == (3 * 48, 3 * 48)
    assert (last.source.picture.size, last.camera.target) == ((864, 576), (432, 288))
    assert last.camera.zoom == (3, 3)


def test_every_sample_opens_with_a_hint_and_gives_the_view_back(app):
    assert set(SHOWCASES) == set(SAMPLES)
    app.press("5")
    before = app.state.view
    for name in SAMPLES:
        open_sample(app, name)
        assert app.spot("close hint") and not app.errors
    app.drop(saved(noise(30, 40), Path("photo.png")))
    view = app.state.view
    assert (view.comparison, view.camera.turn) == (before.comparison, before.camera.turn)
    assert not view.workspace.hint


def test_the_weakness_of_a_sample_is_on_screen(app):
    def sides(name):
        open_sample(app, name)
        app.press("s")
        (path,) = Path("shots").glob(f"{name}*")
        return np.array_split(np.asarray(Image.open(path).convert("RGB"), int), 2, axis=1)

    left, right = (side[..., 1] - side[..., [0, 2]].max(axis=2) for side in sides("alpha"))
    assert left.max() > 30 and right.max() < 5, "a green fringe"
    left, right = (side[side.shape[0] // 3, :, 1] for side in sides("gamma"))
    assert abs(left[-20] - 128) <= 1 and abs(right[20] - 188) <= 1
    left, right = (side[70:90, 30:-30].std(axis=1).mean() for side in sides("floor"))
    assert left > 3 * right, "the distance sparkles"


def test_a_tuned_filter_stays_in_view_on_a_sample(app):
    app.press("k")
    app.type("lanczos3:blur=1.2")
    app.press("enter")
    open_sample(app, "zoneplate")
    assert shown(app)[2] == ["nearest", "lanczos3:blur=1.2"]


@pytest.mark.parametrize("key", ["f3", "f5"])
def test_a_lessons_pictures_are_freed_when_it_ends(app, key):
    app.drop(saved(noise(30, 40), Path("photo.png")))
    app.press(f"f4 {key}")
    picture = weakref.ref(app.state.view.source.picture)
    app.press("escape")
    app.drop(saved(noise(20, 20), Path("next.png")))
    gc.collect()
    assert picture() is None
