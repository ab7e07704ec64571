import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.frames import state_of
from zoomlab.core.geometry import Rect
from zoomlab.view.framing import Viewpoint, zoom_text


def camera_of(view=None, picture=(1601, 1201), pane=(800, 600)):
    pixels = np.broadcast_to(np.uint8(0), (picture[1], picture[0], 1))
    camera = state_of(pixels).camera
    camera.jump(view or Viewpoint())
    camera.pane = pane
    return camera


def under(camera, point):
    return [(camera.framing.first[i] + point[i]) / camera.zoom[i] for i in (0, 1)]


@given(st.floats(0.3, 3), st.tuples(st.floats(200, 600), st.floats(200, 400)))
def test_the_point_under_the_pointer_stays_there_all_through_a_zoom(factor, pointer):
    camera = camera_of(Viewpoint((2.5, 2.5), (800, 600)))
    before = under(camera, pointer)
    camera.zoom_by(factor, pointer)
    while camera.advance(0.013):
        assert under(camera, pointer) == pytest.approx(before, abs=0.51)
    assert camera.zoom == pytest.approx((2.5 * factor,) * 2)


def test_a_zoom_eases_for_about_a_tenth_of_a_second():
    camera = camera_of(Viewpoint((1, 1)))
    camera.zoom_by(4)
    camera.advance(0.05)
    assert 2 < camera.zoom[0] < 4
    camera.advance(0.08)
    assert camera.zoom == (4, 4)
    assert not camera.advance(0.01)


def test_keys_land_on_round_zooms_and_stop_at_the_limits():
    camera, seen = camera_of(Viewpoint((0.83, 0.83))), []
    for _ in range(20):
        camera.zoom_to_round(1)
        seen.append(camera.goal_zoom[0])
    assert seen[:6] == [1, 1.5, 2, 3, 4, 6]
    assert seen[-1] == 256
    for _ in range(50):
        camera.zoom_to_round(-1)
    assert camera.goal_zoom[0] == 1 / 1024


def test_separate_zooms_keep_their_ratio():
    camera = camera_of(Viewpoint((3, 1)))
    camera.zoom_by(1000)
    assert camera.goal_zoom == pytest.approx((256, 256 / 3))


@given(st.lists(st.tuples(st.floats(-1e5, 1e5), st.floats(-1e5, 1e5), st.floats(0.01, 100))))
def test_the_picture_cannot_be_lost(moves):
    camera = camera_of()
    for x, y, factor in moves:
        camera.pan((x, y))
        camera.zoom_by(factor, (x % 800, y % 600))
        camera.advance(1)
    assert not camera.framing.region.overlap(Rect(0, 0, 1601, 1201)).is_empty


def test_a_fitted_picture_follows_the_pane_until_it_is_moved():
    camera = camera_of(picture=(400, 100))
    assert (camera.zoom, camera.framing.first) == ((2, 2), (0, -200))
    camera.pane = 200, 200
    assert camera.zoom == (0.5, 0.5)
    camera.pan((7, 0))
    camera.pane = 800, 600
    assert camera.zoom == (0.5, 0.5)


def test_a_double_click_goes_to_800_percent_and_back():
    camera = camera_of()
    camera.look_closely((100, 100))
    assert camera.goal_zoom == (8, 8)
    camera.look_closely((5, 5))
    assert camera.goal == Viewpoint()


def test_zoom_text():
    texts = [zoom_text(zoom) for zoom in ((8, 8), (1 / 3, 1 / 3), (1 / 1024,) * 2, (3, 2))]
    assert texts == ["800%", "33%", "0.098%", "300%×200%"]
