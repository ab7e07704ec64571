"""The dock, the forms, reopening, and what must not hold the window up."""

import threading
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import saved
from tests.reference import noise, worst
from zoomlab.app import snapshot
from zoomlab.backends import scheduler
from zoomlab.filters.presets import LIBRARIES
from zoomlab.filters.registry import NAMED
from zoomlab.filters.text import filter_text
from zoomlab.pictures.samples import SAMPLES
from zoomlab.scenes import diff
from zoomlab.scenes.chooser import RECOMMENDED
from zoomlab.ui.pointer import Pointer
from zoomlab.view import source
from zoomlab.view.framing import Viewpoint
from zoomlab.view.hotkeys import ACTIONS, KEY_TABLE, key_of
from zoomlab.view.panels import HELP, PROFILE, TOOLS
from zoomlab.view.view import Camera, Workspace

on_one_renderer = pytest.mark.parametrize("graphics", ["cpu"], indirect=True)


def fill(app, *texts):
    for index, text in enumerate(texts):
        if text is not None:
            app.click(("field", index))
            app.press("backspace")
            app.type(text)
    app.press("enter")
    app.settle()


def shots(tmp_path):
    return sorted((tmp_path / "shots").iterdir())


@on_one_renderer
def test_the_search_lists_every_action_filter_and_sample_with_its_key(app):
    app.click("Search")
    items = app.viewer.stack.dialog.listing.entries
    keys = {item.label: item.key for item in items}
    rows = [row for rows in KEY_TABLE.values() for row in rows]
    assert {row.action for row in rows} <= {*ACTIONS, *app.viewer.actions}
    assert {row.action for row in rows if row.title not in keys} == {
        "search",
        *(f"listed {n}" for n in range(1, 10)),
    }
    assert {*SAMPLES, *(kernel.title for kernel in NAMED.values())} <= set(keys)
    assert (keys["Lanczos 3"], keys["Mitchell"], keys["Blind test"]) == ("9", "", "Shift+B")


@on_one_renderer
def test_the_search_performs_chooses_and_opens(app):
    app.search("profile")
    assert app.state.is_showing(PROFILE)
    app.search("spline36")
    assert filter_text(app.state.view.comparison.active) == "spline36"
    app.search("zzz")
    assert app.viewer.stack.dialog and not app.errors
    app.press("escape")
    app.search("zonepl")
    assert app.state.view.source.title == "zoneplate"


@on_one_renderer
@pytest.mark.parametrize("key", ["k", "ctrl+k"])
@pytest.mark.parametrize(
    ("job", "first"), [("thumbnail", "lanczos3:light=linear"), ("pixel art", "area")]
)
def test_a_job_finds_what_the_manual_recommends(app, key, job, first):
    app.press(key)
    app.type(job)
    app.press("enter")
    assert filter_text(app.state.view.comparison.active) == first


def test_the_recommendations_are_those_of_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "filters.md").read_text(encoding="utf-8")
    for job, (_, filters) in RECOMMENDED.items():
        (row,) = [line for line in manual.splitlines() if line.lower().startswith(f"| {job}")]
        assert all(f"`{text}`" in row for text in filters.split())


@on_one_renderer
def test_the_help_has_ten_essentials_and_the_mouse_finds_the_way_back(app):
    app.click("Help")
    assert len([spot for spot in app.viewer.pointer.hotspots if spot.key[0] == "action"]) == 10
    app.click(("action", "grid"))
    assert (app.state.view.comparison.scene.name, app.state.is_showing(HELP)) == ("grid", False)
    app.search("single")
    app.search("picture alone")
    assert not app.state.view.workspace.overlays
    app.click("pane")
    assert app.state.view.workspace.overlays


@on_one_renderer
@pytest.mark.parametrize(
    "keys", ["k", "shift+k", "o", "ctrl+s", "ctrl+e", "ctrl+g", "ctrl+l", "shift+t", "h", "ctrl+k"]
)
def test_all_that_opens_closes_by_mouse(app, keys):
    before = app.state.view
    app.press(keys)
    if keys == "k":
        app.press("down")
    app.click("Close")
    after = app.state.view
    assert (app.viewer.stack.dialog, after.panels, after.comparison.active) == (
        None,
        before.panels,
        before.comparison.active,
    )


@on_one_renderer
def test_tabs_open_and_close_and_the_picture_holds_still(app):
    app.press("t")  # In this small window, the first tool widens the dock.
    pane = app.spot("pane")
    for tool in [tool for tool in reversed(TOOLS) if tool.tab != "Curve"]:
        app.press(key_of(tool.name).lower()) if tool.is_rare else app.click(("tab", tool.name))
        assert ([t for t in TOOLS if app.state.is_showing(t)], app.spot("pane")) == ([tool], pane)
        app.click(("tab", tool.name))
        assert not app.state.is_showing(tool)
    app.click("dock")
    assert app.spot("pane").w == 640
    app.press("t")
    assert app.spot("pane") == pane


@on_one_renderer
def test_a_typed_zoom_centre_and_target(app):
    app.click("zoom")
    fill(app, "350", "40.5 20.25")
    assert (app.state.camera.zoom, app.state.camera.center) == ((3.5, 3.5), (40.5, 20.25))
    for text, zoom in {
        "2x": (2, 2),
        "1/4": (0.25, 0.25),
        "300% x 50%": (3, 0.5),
        "Fit": None,
    }.items():
        app.click("zoom")
        fill(app, text)
        assert app.state.view.camera.zoom == zoom
    app.click("zoom")
    fill(app, "800%", None, "40x")
    assert (app.state.view.camera.target, app.state.camera.zoom) == ((40, 30), (8, 8))
    before = app.state.view
    for texts in (["0"], ["nan"], [None, "3"], [None, None, "99999x"], [None, None, "big"]):
        app.click("zoom")
        fill(app, *texts)
        assert app.viewer.stack.dialog, texts
        app.click("Close")
    assert (app.state.view.camera.viewpoint, app.state.view.camera.target) == (
        before.camera.viewpoint,
        before.camera.target,
    )
    app.click("zoom")
    fill(app, None, None, "")
    assert app.state.view.camera.target is None


@on_one_renderer
def test_a_tuned_filter_is_kept_under_a_name(app):
    app.press("t shift+right")
    tuned = app.state.view.comparison.active
    app.click("Keep")
    fill(app, "Velvet")
    assert (app.state.view.comparison.shortlist[-1], app.state.view.slots[0].title) == (
        tuned,
        "Velvet",
    )
    app.press("shift+right shift+t")
    fill(app, "Velvet")
    assert app.viewer.stack.dialog, "the name is taken"
    app.press("escape 1 k")
    app.type("velv")
    app.press("tab enter")
    assert (app.state.view.comparison.active, tuned in app.state.view.comparison.shortlist) == (
        tuned,
        False,
    )
    app.press("k")
    app.click("Forget")
    assert not app.state.session.kept


@on_one_renderer
def test_the_chooser_folds_each_library_into_a_row(app):
    def labels():
        return [entry.label for entry in app.viewer.stack.dialog.listing.entries]

    app.press("k")
    folded = labels()
    assert folded[folded.index("Libraries") + 1 :] == [library.title for library in LIBRARIES]
    app.viewer.stack.dialog.listing.index = folded.index("Pillow")
    app.press("enter down")
    assert filter_text(app.state.view.comparison.active).startswith("pillow-")
    app.click(("entry", folded.index("Pillow")))
    assert labels() == folded
    app.type("opencv cub")
    assert filter_text(app.state.view.comparison.active) == "opencv-cubic"


def test_a_labelled_figure_is_the_stage_as_it_is_on_screen(app, tmp_path):
    app.state.change(Workspace, shows_controls=False)
    app.press("g")
    before = app.screen()
    app.search("label")
    fill(app, "Eight ways", "Squares")
    assert [slot.title for slot in app.state.view.slots[:2]] == ["Squares", "GL linear"]
    stage = app.viewer.stack.describe(app.viewer.view, Pointer())[1].layout.figure
    screen = app.screen()
    app.press("s")
    frame = Image.open(shots(tmp_path)[0])
    assert worst(np.asarray(frame), screen[stage.y : stage.bottom, : stage.w]) == 0
    assert worst(screen, before) > 100
    for words in ("--title 'Eight ways'", "--label Squares"):
        assert words in frame.text["zoomlab:command"]


@on_one_renderer
def test_a_dropped_frame_offers_its_view(app, tmp_path):
    (tmp_path / "far").mkdir()
    app.drop(saved(noise(30, 40), tmp_path / "far" / "photo.png"))
    app.press("5 c + + right ]")
    app.settle()
    before = app.screen()
    app.press("s c 1 0")
    app.drop(shots(tmp_path)[0])
    app.click("offer")
    assert (app.state.view.source.title, app.errors) == ("photo.png", [])
    pane = app.spot("pane")
    assert worst(app.pane("split"), before[pane.y : pane.bottom, : pane.w]) == 0


@on_one_renderer
def test_a_typed_folder_is_listed_and_so_are_recent_files(app, tmp_path):
    (tmp_path / "deep").mkdir()
    for name in ("one.png", "two.png"):
        saved(noise(4, 4), tmp_path / "deep" / name)

    def listed():
        return [entry.label for entry in app.viewer.stack.dialog.listing.entries]

    app.press("o")
    app.type(tmp_path / "deep")
    assert listed() == ["one.png", "two.png"]
    app.type("/tw")
    assert listed() == ["two.png"]
    app.press("backspace backspace down enter")
    assert app.state.view.source.title == "one.png"
    app.press("pagedown o")
    app.click(("place", "Recent"))
    assert listed() == ["two.png", "one.png"]


@on_one_renderer
@pytest.mark.parametrize("how", ["flag", "typed", "x"])
def test_paging_keeps_a_target_and_its_view(app, tmp_path, how):
    saved(noise(60, 40), tmp_path / "2.png")
    app.drop(saved(noise(40, 80), tmp_path / "1.png"))
    if how == "flag":
        app.state.go_to(app.state.view.changed(Camera, target=(20, 10)))
        app.state.start_from(app.state.view)
        app.state.session.asked_target = 20, None
    elif how == "typed":
        app.click("zoom")
        fill(app, None, None, "20x")
    else:
        app.state.camera.jump(Viewpoint((0.25, 0.25)))
        app.press("x")
    app.state.camera.jump(Viewpoint((9, 9), (5, 5)))
    app.press("pagedown")
    assert (app.state.view.camera.target, app.state.view.camera.viewpoint) == (
        (20, 30),
        Viewpoint((9, 9), (5, 15)),
    )


@on_one_renderer
def test_the_toast_of_a_save_names_the_folder(app, tmp_path):
    app.viewer.screenshots.folder = type(tmp_path)()
    app.viewer.screenshots.save_numbered(overlays=False)
    app.settle()
    assert app.toasts == [f"Saved {next(tmp_path.glob('*.png'))}"]
    toast = app.spot("toast")
    assert toast.overlap(app.spot("pane")).is_empty
    app.click("toast")
    assert app.toasts == []


@pytest.mark.parametrize("turned", [0, 30])
def test_a_large_difference_is_made_between_frames(app, monkeypatch, turned):
    app.state.camera.turn_to(turned, 0)
    app.press("d")
    whole, read = app.pane("diff"), []
    monkeypatch.setattr(diff, "_AT_ONCE", 10_000)
    monkeypatch.setattr(diff, "_BAND", 10_000)
    pixels = app.viewer.scheduler.pixels
    monkeypatch.setattr(app.viewer.scheduler, "pixels", lambda i: read.append(i.size) or pixels(i))
    app.viewer.stack.memos.forget_picture()
    app.loop.draw()
    assert read == []
    app.settle()
    assert max(width * height for width, height in read) < 11_000
    assert (app.pane("diff") != whole).any(axis=2).mean() < 0.001


@pytest.mark.parametrize("chord", ["s", "shift+s"])
def test_a_large_frame_is_captured_in_bands(app, tmp_path, monkeypatch, chord):
    app.drop(saved(noise(30, 40, 4), tmp_path / "clear.png"))
    app.press(chord)
    monkeypatch.setattr(snapshot, "_BAND_PIXELS", 30_000)
    sizes, capture = [], app.viewer.renderer.capture
    monkeypatch.setattr(
        app.viewer.renderer, "capture", lambda f: sizes.append(f.size) or capture(f)
    )
    app.key(chord)
    while app.viewer.screenshots.is_waiting:
        app.idle()
    app.viewer.jobs.close()  # Quitting at once must not lose it.
    assert max(width * height for width, height in sizes) <= 30_000
    whole, banded = (np.asarray(Image.open(path))[:440] for path in shots(tmp_path))
    assert np.array_equal(whole, banded)


@on_one_renderer
def test_an_exposure_is_made_off_the_windows_thread(app, monkeypatch):
    threads, exposed = [], source.exposed

    def spy(*arguments):
        threads.append(threading.current_thread())
        return exposed(*arguments)

    monkeypatch.setattr(source, "exposed", spy)
    before = app.pane()
    for chord in ("j", "j", "shift+j"):
        app.key(chord)
    app.settle()
    assert (app.state.view.camera.exposure, app.pane().mean() > before.mean() + 10) == (1, True)
    assert threads and threading.main_thread() not in threads


@on_one_renderer
def test_the_frame_time_counts_filtering_between_frames(app, monkeypatch):
    filter_on_cpu, clock, late = scheduler.filter_on_cpu, time.perf_counter, [0]

    def slow(*arguments):
        late[0] += 100
        return filter_on_cpu(*arguments)

    monkeypatch.setattr(
        time,
        "perf_counter",
        lambda: clock() + late[0] * (threading.current_thread() is not threading.main_thread()),
    )
    monkeypatch.setattr(scheduler, "filter_on_cpu", slow)
    monkeypatch.setattr(scheduler, "is_quick_on_cpu", lambda *_: False)
    monkeypatch.setattr(app.viewer.renderer, "is_quick", lambda *_: False)
    app.press("5")
    assert 100_000 <= app.viewer.view.workspace.frame_ms < 150_000


@on_one_renderer
@pytest.mark.parametrize("is_changed", [False, True])
def test_a_dropped_frame_reopens_and_says_if_its_picture_has_changed(app, tmp_path, is_changed):
    (tmp_path / "shots").mkdir()
    picture = saved(noise(30, 40), tmp_path / "shots" / "mine.png")
    app.drop(picture)
    app.press("2 c + s")
    before, (frame,) = app.state.view, set(shots(tmp_path)) - {picture}
    if is_changed:
        saved(noise(30, 40, seed=1), picture)
    app.press("escape 1")
    app.drop(frame)
    app.click("offer")
    view = app.state.view
    assert (view.source.title, view.sides) == ("mine.png", before.sides)
    assert (view.comparison.scene, view.camera.zoom) == (
        before.comparison.scene,
        before.camera.zoom,
    )
    assert ["is not the file" in text for text in app.errors] == [True] * is_changed


@on_one_renderer
def test_the_search_knows_other_words_for_an_action(app):
    app.search("side by side")
    assert app.state.view.comparison.scene.name == "split"
