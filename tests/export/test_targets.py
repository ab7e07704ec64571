import re

import pytest

from zoomlab.cli.arguments import read_filter
from zoomlab.core.errors import UsageError
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import FORMS, export
from zoomlab.filters.registry import DEFAULT
from zoomlab.filters.text import parse_filter


@pytest.mark.parametrize("form", ["mpv", "imagemagick"])
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("mks2021", "no such kernel"),
        ("bspline:sharpen=1", "option sharpen"),
        ("bilinear:edge=wrap", "border"),
        ("bilinear:align=corners", "option align"),
        ("ewa-lanczos:antiring=1", "antiring"),
        ("area:nodata=0", "option nodata"),
        ("bell:light=normal", "normal maps"),
        ("nearest:times=auto+bilinear", "(chains|auto)"),
        ("opencv-nearest", "OpenCV's rule"),
    ],
)
def test_what_a_target_lacks_is_refused_with_the_reason(form, text, reason):
    with pytest.raises(UsageError, match=f"cannot export {re.escape(text)} as {form}: .*{reason}"):
        export(parse_filter(text), form)


def test_an_unknown_form_is_refused():
    with pytest.raises(UsageError, match=", ".join(FORMS)):
        export(DEFAULT, "hlsl")


def test_a_whole_shader_is_only_ever_itself():
    shader = read_filter(str(SHADERS / "examples/scanlines.glsl"))
    assert export(shader, "glsl").split() == shader.last.kernel.source.split()
    for form in set(FORMS) - {"glsl"}:
        with pytest.raises(UsageError, match="whole shader"):
            export(shader, form)
