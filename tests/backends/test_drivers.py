"""What differs from one GL driver to the next. Each test has a context of its own."""

import time
from itertools import count

import numpy as np
import pytest

from tests.frames import view
from tests.reference import noise
from zoomlab.app.graphics import open_graphics
from zoomlab.backends.images import Filtered
from zoomlab.core.errors import Failure
from zoomlab.filters.registry import DEFAULT
from zoomlab.pictures.picture import Picture
from zoomlab.plan.resize import resize_plan


@pytest.mark.parametrize(("seconds_a_run", "is_quick"), [(0.004, True), (0.4, False)])
def test_what_gl_is_given_follows_its_measured_speed(monkeypatch, seconds_a_run, is_quick):
    picture = Picture(noise(512, 512), "noise")
    image = Filtered(picture, resize_plan(DEFAULT, picture.size, size=(400, 400)))
    with open_graphics("gl") as graphics, monkeypatch.context() as patch:
        patch.setattr(time, "perf_counter", count(step=seconds_a_run).__next__)
        list(graphics.renderer.warm_up(picture, []))
        assert graphics.renderer.is_quick(image) == is_quick


def test_nearest_leaves_no_choice_to_the_texture_unit(cpu, monkeypatch):
    """A GPU snaps to 1/256 of a texel, and Mesa does not. But blending shows any fraction."""
    pixels = np.uint8([[[0] * 3, [255] * 3, [0] * 3, [255] * 3]])
    with open_graphics("gl") as graphics:
        from zoomlab.backends.gl.objects import Sampler, Texture

        bind, linear = Texture.bind, Sampler(linear=True)
        monkeypatch.setattr(Texture, "bind", lambda self, unit, _=None: bind(self, unit, linear))
        for step in range(16):
            where = (600, 2), 256, (2 + (step + 0.5) / 4096, 0.5)
            frame = view(graphics.renderer, pixels, *where, "nearest")
            assert np.array_equal(frame, view(cpu, pixels, *where, "nearest")), step


def test_errors_are_still_reported_in_a_second_context():
    for _ in range(2):
        with open_graphics("gl") as graphics:
            from OpenGL import GL

            GL.glEnable(GL.GL_RED)
            with pytest.raises(Failure, match="0x500"):
                view(graphics.renderer, noise(2, 2), (4, 4), 2, None, "bilinear")
