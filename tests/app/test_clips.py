"""A clip in the window, and files that are added there."""

import numpy as np
import pytest
from PIL import Image

from tests.app.driver import driving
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
