"""A pan filters only what it uncovers, and a frame draws only what changed. Neither shows."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.frames import capture, pane_of, state_of
from tests.reference import noise
from zoomlab.backends.draw_list import DrawList, whole_quad
from zoomlab.core.geometry import Rect
from zoomlab.filters.presets import PRESETS
from zoomlab.pictures.picture import Picture
from zoomlab.view.view import Camera

SIZE = 90, 70
OURS = [
    *("nearest", "gl-linear", "area", "box", "bilinear", "catmull-rom", "lanczos3", "mks2021"),
    *("lanczos3:antiring=1", "mitchell:light=linear,edge=mirror", "spline36:edge=wrap"),
    *("bilinear:blur=0.6,antiring=1", "gaussian:edge=drop", "catmull-rom:align=corners"),
    *("nearest:align=origin", "gl-linear:edge=wrap", "ewa-robidoux", "ewa-robidoux:antiring=1"),
    *("bilinear+catmull-rom", "nearest+bilinear", "catmull-rom+gl-linear", "gl-linear+bilinear"),
]


def fresh(gl, state):
    gl.capture(DrawList((1, 1), (0, 0, 0, 255)))  # after which it holds no image
    gl.forget()
    return capture(gl, state, SIZE)


def pan(state, across, down):
    (x, y), zoom = state.view.camera.center, state.view.camera.zoom
    state.change(Camera, center=(x + across / zoom[0], y + down / zoom[1]))


def keeps_pixels(gl, state, across, down):
    """Pans a frame that has been drawn, and says whether any of it can be kept."""
    capture(gl, state, SIZE)
    old = pane_of(state, Rect(0, 0, *SIZE)).filtered
    pan(state, across, down)
    return bool(gl.quad.reusable(old, pane_of(state, Rect(0, 0, *SIZE)).filtered))


def check_pans(gl, pixels, text, zoom, chance):
    """Returns how many of them kept pixels."""
    center = [side * chance.uniform(0.3, 0.7) for side in pixels.shape[1::-1]]
    state = state_of(pixels, [text], zoom, tuple(center))
    state.change(Camera, aligned=chance.random() < 0.5)
    steps = [(chance.randint(-15, 15), chance.randint(-15, 15) * (n % 2)) for n in range(5)]
    kept = sum(keeps_pixels(gl, state, *step) for step in steps)
    assert np.array_equal(capture(gl, state, SIZE), fresh(gl, state)), f"{text} at {zoom}"
    return kept


@pytest.mark.parametrize("text", OURS)
def test_a_panned_frame_is_a_fresh_one(gl, text):
    chance, cases = random.Random(text), [(3, 7.3), (4, (0.43, 0.61)), (3, (2**0.5, 0.8)), (1, 1)]
    kept = sum(check_pans(gl, noise(170, 260, n), text, zoom, chance) for n, zoom in cases)
    assert kept == 0 if text == "gl-linear+bilinear" else kept >= 10


@pytest.mark.parametrize("text", [preset.name for preset in PRESETS])
def test_so_it_is_for_each_preset(gl, text):
    chance = random.Random(text)
    assert sum(check_pans(gl, noise(170, 260), text, zoom, chance) for zoom in (2.7, 0.57)) >= 4


@pytest.mark.parametrize("text", ["nearest", "gl-linear", "catmull-rom", "catmull-rom+gl-linear"])
def test_so_it_is_from_one_crop_of_a_large_picture_to_the_next(gl, text):
    state, kept = state_of(np.tile(noise(200, 300), (9, 9, 1)), [text], 2**0.5, (900.0, 950.0)), 0
    for _ in range(12):
        kept += keeps_pixels(gl, state, 31, 17)
        assert np.array_equal(capture(gl, state, SIZE), fresh(gl, state))
    assert kept >= 3


@pytest.mark.parametrize("text", ["nearest", "catmull-rom", "ewa-robidoux"])
def test_a_pan_shades_little_more_than_the_strip(gl, text):
    from OpenGL import GL

    def fragments():
        query = int(np.ravel(GL.glGenQueries(1))[0])
        GL.glBeginQuery(GL.GL_SAMPLES_PASSED, query)
        capture(gl, state, (400, 300))
        GL.glEndQuery(GL.GL_SAMPLES_PASSED)
        count = GL.glGetQueryObjectuiv(query, GL.GL_QUERY_RESULT)
        GL.glDeleteQueries(1, [query])
        return count

    state = state_of(noise(170, 260), [text], 4, (130.0, 85.0))
    assert fragments() >= 400 * 300
    pan(state, 5, -3)
    assert 5 * 300 + 3 * 395 <= fragments() < 400 * 300 / 10


_RECTS = st.builds(Rect, *[st.integers(0, 8)] * 2, *[st.integers(1, 8)] * 2)


def covered(*rects):
    counts = np.zeros((16, 16), int)
    for x, y, w, h in rects:
        counts[y : y + h, x : x + w] += 1
    return counts


@given(_RECTS, _RECTS)
def test_the_strips_are_the_rest_of_a_rectangle(one, other):
    assert np.array_equal(covered(*one.less(other)), covered(one) > covered(other))


_IMAGES = [Picture(noise(6, 7, channels), "noise") for channels in (3, 4, 4)]
_QUADS = st.lists(st.tuples(st.sampled_from(_IMAGES), _RECTS, _RECTS), max_size=6)


@given(_QUADS, _QUADS, _QUADS, _QUADS)
def test_two_frames_differ_only_where_they_say(cpu, start, one, other, end):
    old, new = (DrawList((16, 16), (9, 9, 9, 255)) for _ in range(2))
    other = [(image, *rects) for (image, *_), (_, *rects) in zip(one, other, strict=False)]
    for frame, middle in (old, one), (new, other):
        for quad in (*start, *middle, *end):
            frame.add(quad[0], whole_quad(*quad))
    areas = covered(*new.changes_since(old))
    assert areas.max() <= 1
    assert not ((cpu.capture(old) != cpu.capture(new)).any(axis=2) > areas).any()
