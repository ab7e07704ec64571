"""The camera under a turn and a tilt, and the motions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import reference_warp
from tests.frames import capture, state_of
from tests.reference import noise, worst
from zoomlab.filters.text import filter_text
from zoomlab.view.hotkeys import ACTIONS, BINDINGS
from zoomlab.view.motions import MOTIONS
from zoomlab.view.view import Camera, Playback

PANE = 400, 300
BY_NAME = {motion.name: motion for motion in MOTIONS}
low_points = st.tuples(st.floats(0, 400), st.floats(130, 300))
turns = st.fixed_dictionaries({"rotate": st.floats(0, 360), "tilt": st.floats(0, 70)})


def tiled(**settings):
    state = state_of(noise(60, 80), [], (3, 2), (40.2, 30.7), tile=True, **settings)
    state.camera.pane = PANE
    return state


def under(state, point):
    """What is seen at this point of the pane, by the definition."""
    framing, (x, y) = state.view.moving_framing(PANE), np.subtract(point, np.divide(PANE, 2))
    rest = np.array(framing.zoom), np.array(framing.center), *framing.turn[:2]
    return reference_warp.looks_at(x, y, PANE[1], *rest)


def press(state, chords):
    for chord in chords.split():
        ACTIONS[BINDINGS[chord]](state)
        state.advance(1)
    return state.view


@given(turns, low_points, low_points, st.sampled_from([None, "spin", "zoom"]))
def test_a_drag_keeps_the_spot_under_the_hand(turn, start, end, motion):
    state = tiled(**turn, motion=BY_NAME.get(motion), phase=0.3 * bool(motion))
    held = under(state, start)
    state.camera.pan(np.subtract(start, end), to=end)
    assert under(state, end) == pytest.approx(held, abs=1e-4)


@given(turns, low_points, st.floats(0.3, 3))
def test_the_wheel_keeps_the_spot_under_the_pointer_all_the_way(turn, point, factor):
    state = tiled(**turn)
    held = under(state, point)
    state.camera.zoom_by(factor, point)
    for seconds in (0.05, 1):
        state.advance(seconds)
        # A whole zoom moves the picture onto whole pixels.
        assert under(state, point) == pytest.approx(
            held, abs=0.5 if factor % (1 / 3) < 1e-9 else 1e-3
        )


def test_a_drag_in_the_sky_does_not_lose_the_picture():
    state = tiled(tilt=85)
    state.camera.pan((0, -20), to=(200, 10))
    state.camera.pan((0, -200), to=(200, 210))
    assert abs(np.subtract(state.camera.center, (40, 30))).max() < 5000


def test_keys_turn_tilt_tile_and_flatten():
    state = state_of(noise(60, 80), overlays=True)
    fitted = state.camera.zoom
    assert press(state, "a a alt+up l").camera.turn == (30, 5, True)
    assert state.camera.zoom == fitted
    assert press(state, "shift+a shift+a shift+a v").camera.turn == (345, 0, True)
    assert press(state, "v " + "alt+up " * 9).camera.tilt == 85
    assert press(state, "shift+v").camera.turn == (0, 0, False)
    assert press(state, "v a l r").camera.turn == (0, 0, False)


def test_when_tiling_ends_the_same_spot_is_in_view():
    state = tiled()
    state.camera.pan((3 * 80 * 7, -2 * 60 * 4))
    press(state, "l")
    assert state.camera.center == pytest.approx((40.2, 30.7))


def test_a_drag_lands_on_quarter_turns_and_leaves_them_again():
    state, seen = tiled(), []
    for _ in range(400):
        state.camera.orbit((1, 0.01 * (-1) ** len(seen)))
        seen.append(state.view.camera.turn[:2])
    assert seen.count((90, 0)) > 10
    assert seen[-1] == (100, 0)


@pytest.mark.parametrize("rotate", [0, 100])
@pytest.mark.parametrize("motion", MOTIONS, ids=BY_NAME)
def test_a_motion_starts_from_the_view_and_comes_back_to_it(cpu, motion, rotate):
    state = tiled(rotate=rotate, tilt=40 * bool(rotate))
    still = capture(cpu, state, (40, 30))

    def at(phase):
        state.change(Playback, motion=motion, phase=phase)
        return capture(cpu, state, (40, 30))

    assert np.array_equal(at(0), still)
    assert worst(at(0.4), still) > 30
    assert worst(at(1 - 1e-9), still) <= 1


def test_flying_goes_forward_and_brings_its_own_floor():
    view = press(state_of(noise(60, 80), [], 4), "shift+y " * 4)
    assert (view.playback.motion.name, view.camera.turn) == ("fly", (0, 70, True))
    assert view.changed(Playback, phase=0.25).moving_framing(PANE).center == pytest.approx((40, 15))
    turned = view.changed(Camera, rotate=90).changed(Playback, phase=0.25)
    assert turned.moving_framing(PANE).center == pytest.approx((20, 30))


def test_a_step_pauses_and_goes_to_the_next_filter_of_a_flip():
    state = state_of(noise(6, 8), ["bell", "box", "area"], motion=BY_NAME["flip"])
    shown = [
        filter_text(press(state, key).shown_filter)
        for key in ["n", "n", "n", "n", "shift+n", "shift+n"]
    ]
    assert shown == ["box", "area", "bell", "box", "bell", "area"]
    assert state.session.is_paused


def test_a_flight_takes_its_own_floor_away_again_but_not_the_users():
    assert press(state_of(noise(6, 8)), "shift+y " * 5).camera.turn == (0, 0, False)
    assert press(state_of(noise(6, 8)), "v l y y").camera.turn == (0, 70, True)


def test_a_paused_spin_stops_where_it_is_and_flat_undoes_a_spin():
    state = state_of(noise(6, 8), motion=BY_NAME["spin"], phase=0.25)
    assert (press(state, "enter y").camera.turn, state.view.playback.motion) == (
        (90, 0, False),
        None,
    )
    state = state_of(noise(6, 8), motion=BY_NAME["spin"], phase=0.25)
    assert press(state, "shift+v").moving_framing(PANE).turn.is_flat
