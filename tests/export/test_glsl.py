"""The exported function is loaded back as a whole shader, and drawn by OpenGL."""

import re

import numpy as np
import pytest

from tests import reference
from tests.cli.running import zoomlab
from tests.frames import kernel_of, view
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.export.targets import export
from zoomlab.filters.filter import Filter
from zoomlab.filters.text import parse_filter

# The picture fills the view but for a strip on each side, so all four borders are seen.
PIXELS, ZOOM, SIZE = noise(18, 28), 3.3, (96, 64)
# No pixel then falls exactly on the edge of a box, where rounding decides.
CENTER = (14.02, 9.02)
OPTIONS = [
    *(text for text in reference.WITH_OPTIONS if not text.startswith(("lanczos3", "ewa"))),
    "lanczos3:light=sigmoid,antiring=0.6,edge=mirror,blur=1.1",
    "lanczos3:edge=drop,align=origin,blur=0.5",
    "ewa-lanczos:light=linear,antiring=1,edge=wrap",
    "ewa-robidoux:edge=drop,align=corners,blur=0.5,contrast=1.5",
    "catmull-rom:align=corners",
    "bilinear:align=origin",
    "bspline:blur=1.3",
    "cubic:b=4,c=-4",
    "sinc:radius=2.5,window=kaiser,beta=3",
    "jinc:lobes=2,window=cosine",
    "nearest:times=auto+bilinear",
    "nearest+bilinear",
]


@pytest.fixture
def loaded_back(gl, tmp_path):
    def draw(text, zoom=ZOOM, size=SIZE, center=CENTER):
        shader = tmp_path / "exported.glsl"
        shader.write_text(zoomlab("export", "-k", text, "--as", "glsl").out, encoding="utf-8")
        return view(gl, PIXELS, size, zoom, center, Filter.of(kernel_of(gl, str(shader))))

    return draw


@pytest.mark.parametrize("text", [*reference.NAMES, *OPTIONS])
def test_it_matches_the_filter(loaded_back, text):
    assert worst(loaded_back(text), reference.view(PIXELS, SIZE, ZOOM, CENTER, text)) <= 2


@pytest.mark.parametrize(
    "name",
    ["pillow-lanczos", "opencv-nearest", "opencv-cubic", "opencv-area", "torch-bicubic-aa"],
)
def test_it_matches_a_preset(loaded_back, name):
    frame = loaded_back(name, zoom=3.5, size=(98, 63), center=(14, 9))
    assert worst(frame[..., :3], resize(PIXELS, (98, 63), name)) <= 2


def test_it_matches_a_users_kernel(loaded_back, tmp_path):
    kernel = tmp_path / "tent.glsl"
    kernel.write_text("const float RADIUS = 2.0;\nfloat weight(float x) { return RADIUS - x; }")
    expected = reference.view(PIXELS, SIZE, ZOOM, CENTER, "triangular:sharpen=1")
    assert worst(loaded_back(f"{kernel}:sharpen=1"), expected) <= 2


@pytest.mark.parametrize(
    ("text", "fetches"),
    [("pixel-art", 1), ("bilinear", 1), ("hermite", 1), ("bspline", 4), ("catmull-rom", 9)],
)
def test_the_texture_unit_saves_fetches_and_the_header_says_so(text, fetches):
    header, _, code = export(parse_filter(text), "glsl").partition("\n\n")
    assert "GLSL 3.30" in header
    assert "GL_LINEAR, GL_CLAMP_TO_EDGE" in header
    assert f"Fetches: {fetches}." in header
    rounds = np.prod([int(count) for count in re.findall(r"for \(.* < (\d+);", code)])
    assert len(re.findall(r"\btex(?:ture|el)\w*\(", code)) * rounds == fetches
    assert code.count("\n") < 40
