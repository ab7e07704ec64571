"""Scale2x, Scale3x and xBR as one shader, against their NumPy versions."""

import pytest

from tests.export.drawing import draw, in_levels, quad
from tests.export.test_glsl import MAIN
from tests.export.test_hlsl import as_glsl
from tests.export.views import SPRITE, UPSCALED, View, expected, upscaled, worst_inside
from tests.reference import worst
from zoomlab.core.errors import UsageError
from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter

# Each factor of xBR, under a finishing kernel that enlarges and one that shrinks.
VIEWS = [View(zoom, (28.023, 18.019)) for zoom in (1, 2, 2.75, 3.25, 5)]
VIEWS += [View(0.75, (28.023, 18.019))]
TURNED = View(3.25, (28.023, 18.019), rotate=33)


@pytest.mark.parametrize("target", ["glsl", "hlsl"])
@pytest.mark.parametrize("text", UPSCALED)
def test_it_draws_the_upscaler_and_its_kernel(gl, target, text, tmp_path):
    code = (
        export(parse_filter(text), "glsl") + MAIN if target == "glsl" else as_glsl(text, tmp_path)
    )
    # Turned, some pixels fall on the border of two texels, where nearest may take either.
    views = VIEWS if "nearest" in text else [*VIEWS, TURNED]
    frames = draw(code, SPRITE, [quad(view, SPRITE) for view in views])
    for view, frame in zip(views, frames, strict=True):
        wanted, opaque = upscaled(text, view)
        assert worst_inside(in_levels(frame), wanted, opaque) <= 2, view
    plain = expected("nearest", VIEWS[1], SPRITE)
    assert worst(plain, upscaled(text, VIEWS[1])[0]) > 50, "so the rules have had work to do"


@pytest.mark.parametrize("text", ["xbr:pass=1", "scale2x+scale2x", "xbr+gl-trilinear", "bell+xbr"])
def test_more_than_one_upscaler_and_a_kernel_is_refused(text):
    with pytest.raises(UsageError, match="one shader holds only"):
        export(parse_filter(text), "glsl")
