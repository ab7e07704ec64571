"""A clip in the window, and files that are added there."""

from bisect import bisect_right
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from PIL import Image

from tests.app.driver import driving
from tests.cli.running import zoomlab
from tests.pictures.videos import H264, UNEVEN, made, probed
from zoomlab.pictures.load import Clip
from zoomlab.view.actions import movement
from zoomlab.view.options import read_options
from zoomlab.view.source import Source
from zoomlab.view.state import State


def clip_of(path, count):
    """Frame N is a grey of 10 N."""
    first, *rest = (Image.new("RGB", (40, 30), (10 * n,) * 3) for n in range(count))
    first.save(path, save_all=True, append_images=rest, duration=100)
    return str(path)


@pytest.fixture
def driver(graphics, tmp_path):
    given = read_options({"added": [clip_of(tmp_path / "short.png", 3)], "overlays": True})
    state = State.of(Source.load(clip_of(tmp_path / "a.png", 6), 10**6), given)
    with driving(graphics, state) as driver:
        yield driver


def frames(driver):
    view = driver.state.view
    return [
        int(source.picture.pixels[0, 0, 0]) // 10
        for source in (view.source, *view.comparison.added)
    ]


def test_added_clips_follow_as_far_as_they_go(driver):
    for wanted, found in ((1, [1, 1]), (99, [5, 2]), (-1, [0, 0]), (4, [4, 2])):
        movement.go_to_frame(driver.state, wanted)
        driver.settle()
        assert frames(driver) == found
    screen = driver.screen()
    assert np.array_equal(screen[len(screen) // 2, 200, :3], [40] * 3)


def test_play_shows_every_frame_at_its_time_and_loops(driver):
    movement.play_or_pause_clip(driver.state)
    driver.tick(0.09)
    assert driver.state.view.playback.frame == 0
    seen = [0]
    while len(seen) < 8:
        driver.tick(0.25)
        seen += {frames(driver)[0]} - {seen[-1]}
    assert seen == [0, 1, 2, 3, 4, 5, 0, 1]


def test_a_file_that_fails_is_reported_and_the_next_is_added(driver, tmp_path):
    driver.viewer.loader.add([str(tmp_path / "none.png"), clip_of(tmp_path / "b.gif", 2)])
    driver.settle()
    assert "none.png" in driver.errors[0]
    assert [source.title for source in driver.state.view.comparison.added] == ["short.png", "b.gif"]


@pytest.fixture
def film(graphics, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = Source.load(made("a.mp4", f"{H264} {UNEVEN}"), 10**6)
    with driving(graphics, State.of(source, read_options({"overlays": True}))) as driver:
        yield driver


def test_video_keeps_its_speed_by_dropping_frames(film):
    packets = probed("a.mp4", "-show_packets")["packets"]
    starts = sorted(float(packet["pts_time"]) for packet in packets)
    movement.play_or_pause_clip(film.state)
    clock = 0
    for step in 0.01, 0.04, 0.5, 1.3, 2.0, 2.0, 0.3:
        film.tick(step)
        clock += step
        due = bisect_right(starts, clock % (starts[-1] + 0.04)) - 1
        shown = {film.state.view.source.frame}
        while due not in shown and len(shown) < 4:
            film.tick(0)
            shown.add(film.state.view.source.frame)
        assert due in shown


def save_video(film, name):
    film.press("ctrl+s")
    film.click(("kind", "Video"))
    film.press("ctrl+a")
    film.type(str(Path(name).absolute()))
    film.press("enter")


def test_best_offers_to_save_the_whole_clip(film):
    film.click("Best")
    film.click("Save the result")
    film.type("best")
    film.press("enter")
    finish(film)
    saved = Clip(next(Path().rglob("best.mp4")), 10**6)
    assert saved.count == film.state.view.source.clip.count


def finish(film):
    while film.viewer.jobs.has_commands:
        film.idle(0.001)
    film.settle()


def test_the_clip_is_saved_as_resize_writes_it(film):
    film.press("3")
    kernel = film.state.view.comparison.active.last.kernel.name
    save_video(film, "b.y4m")
    finish(film)
    assert (film.errors, film.viewer.stack.dialog) == ([], None)
    assert zoomlab(*f"resize a.mp4 --scale 2 -k {kernel} -o c.y4m".split()).status == 0
    assert Clip("b.y4m", 10**6).count == 60
    assert Path("b.y4m").read_bytes() == Path("c.y4m").read_bytes()


def test_a_cancelled_video_leaves_nothing(film):
    gate = Event()
    film.viewer.jobs.command(gate.wait)
    try:
        save_video(film, "b.mp4")
        film.press("escape")
    finally:
        gate.set()
    finish(film)
    assert "Nothing was saved" in film.toasts
    assert [path.name for path in Path().glob("*b.mp4*")] + list(Path().glob(".zoomlab-*")) == []
