"""Upscalers in the window: dropped, tuned, saved, taken apart, and waited for."""

import os
import time

import pytest

from tests.reference import worst
from tests.upscalers.hook_files import DOUBLE, NEAREST, hook
from tests.upscalers.test_hook_faults import SLOW
from zoomlab.filters.text import filter_label

GAIN = "//!PARAM gain\n//!TYPE float\n//!MINIMUM 0\n//!MAXIMUM 2\n1\n"
INVERT = hook("DESC Invert", "1.0 - HOOKED_texOff(0)")
FILE = GAIN + INVERT + hook("WHEN 0", "vec4(0)") + hook(DOUBLE, f"gain * {NEAREST}")


def label(app):
    return filter_label(app.state.view.comparison.active)


def save(app, path, text):
    path.write_text(text)
    os.utime(path, ns=(time.time_ns(),) * 2)
    for _ in range(3):
        app.settle()


@pytest.fixture
def plain(app):
    """What the file makes, before it inverts."""
    app.press("k")
    app.type("nearest+catmull-rom")
    app.press("enter")
    return app.pane()[..., :3].astype(int)


def test_a_file_is_dropped_tuned_and_saved(app, plain, tmp_path):
    (path := tmp_path / "mine.hook").write_text(FILE)
    app.drop(path)
    assert label(app) == "mine.hook"
    assert worst(app.pane()[..., :3], 255 - plain) <= 1

    app.click(("tab", "tuning"))
    track = app.spot("gain")
    app.drag((track.x, track.middle[1]))
    app.settle()
    assert label(app) == "mine.hook:gain=0"
    assert not app.pane()[..., :3].any()

    save(app, path, FILE.replace("gain * ", "gain + 1.0 - "))
    assert label(app) == "mine.hook:gain=0"
    app.press("t")  # The pane is as wide as before.
    assert worst(app.pane()[..., :3], plain) <= 1

    save(app, path, FILE.replace("gain * ", "gian * "))
    assert "mine.hook, line 21" in app.errors[0]
    assert worst(app.pane()[..., :3], plain) <= 1


def test_a_click_on_a_pass_shows_its_result(app, tmp_path):
    (path := tmp_path / "mine.hook").write_text(FILE)
    before = app.pane()[..., :3].astype(int)
    app.drop(path)
    app.click(("pass", 0, 2))
    assert label(app) == "mine.hook"  # It was skipped.
    app.click(("pass", 0, 1))
    assert label(app) == "mine.hook:pass=1"
    assert worst(app.pane()[..., :3], 255 - before) <= 1
    app.click(("result", 0))
    assert label(app) == "mine.hook"


@pytest.mark.parametrize(("count", "listed"), [(2, 2), (10, 0)])
def test_a_folder_adds_its_files_and_names_the_broken_one(app, tmp_path, count, listed):
    (folder := tmp_path / "shaders").mkdir()
    for n in range(count):
        (folder / f"good{n}.glsl").write_text(INVERT)
    (folder / "worse.hook").write_text(hook("", "oops"))
    (folder / "notes.txt").write_text("no filter")
    app.drop(folder)
    assert len(app.state.view.comparison.shortlist) == 7 + listed
    assert any(f"Added {count} of {count + 1} files" in toast for toast in app.toasts)
    assert len(app.errors) == 1
    assert "worse.hook, line 4" in app.errors[0]
    app.press("k")
    app.type("good1")
    app.press("enter")
    assert label(app) == "good1.glsl"


def test_a_file_that_does_nothing_says_so_once(app, tmp_path):
    (path := tmp_path / "later.glsl").write_text(hook("WHEN OUTPUT.w MAIN.w <", "vec4(0)"))
    app.drop(path)
    app.press("+")
    assert sum("no pass of later.glsl ran" in toast.lower() for toast in app.toasts) == 1


def test_the_window_answers_and_shows_progress_while_a_heavy_one_works(app, tmp_path):
    (path := tmp_path / "slow.glsl").write_text(
        hook("WIDTH 2000; HEIGHT 2000", "slow(HOOKED_texOff(0))", SLOW)
    )
    app.viewer.open([str(path)])
    deadline = time.monotonic() + 120
    while "Running slow.glsl" not in (app.state.session.working or [""])[0]:
        assert time.monotonic() < deadline
        app.idle()
    center = app.state.view.camera.center
    app.key("right")
    app.tick(1)
    assert app.state.view.camera.center != center
    assert app.viewer.jobs.status.done < 1


def test_zoomnet_is_on_the_first_screen_but_not_among_the_seven(app):
    seven = app.state.view.comparison.shortlist
    app.click(("filter", 7))
    assert label(app) == "zoomnet"
    assert app.state.view.comparison.shortlist == seven
    by_mouse = app.pane()
    app.press("7")
    assert worst(app.pane(), by_mouse) > 20
    app.press("8")
    assert worst(app.pane(), by_mouse) <= 1
    app.click("all passes")
    assert app.spot(("pass", 0, 1))
    app.click(("tab", "plot"))
    assert [panel.name for panel in app.state.view.panels] == ["minimap"]
