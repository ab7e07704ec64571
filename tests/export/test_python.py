"""The exported Python is run. For presets, `tests/libraries/` runs it as their judge."""

import os
import subprocess
import sys

import numpy as np
import pytest

from tests.libraries.judges import defined_by
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter

PIXELS, SIZE = noise(24, 32), (51, 17)


@pytest.mark.parametrize(
    "text",
    [
        "ewa-lanczos-sharp",
        "cubic:b=1/3,c=0.4,light=linear",
        "opencv-cubic:blur=2",
        "torch-bicubic-aa:align=corners",
        "onnx:mode=cubic,light=linear",
    ],
)
def test_the_rest_becomes_ours(text):
    filter = parse_filter(text)
    code = export(filter, "python")
    assert np.array_equal(defined_by(code)(PIXELS, SIZE), resize(PIXELS, SIZE, text))
    assert ("has no call with these options" in code) == bool(filter.last.kernel.library)


def test_matlabs_call_is_a_comment():
    code = export(parse_filter("matlab-bicubic"), "python")
    assert "# In MATLAB: imresize(im2double(picture), [height width], 'bicubic')" in code
    assert np.array_equal(defined_by(code)(PIXELS, SIZE), resize(PIXELS, SIZE, "matlab-bicubic"))


def test_the_lines_for_pygame_show_a_game_through_the_filter(xvfb, tmp_path):
    np.save(tmp_path / "game.npy", pixels := noise(180, 320))
    drawing = """
import numpy, pygame
pygame.surfarray.blit_array(screen, numpy.load("game.npy").swapaxes(0, 1))
display.flip()
numpy.save("shown.npy", pygame.surfarray.array3d(display.screenshot()).swapaxes(0, 1))
"""
    code = export(parse_filter("mitchell:light=linear"), "pygame") + drawing
    desktop = os.environ | {"DISPLAY": xvfb, "SDL_VIDEODRIVER": "x11"}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=desktop, check=True)
    shown = np.load(tmp_path / "shown.npy")
    assert worst(shown, resize(pixels, (1280, 720), "mitchell:light=linear")) <= 1
