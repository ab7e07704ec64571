"""What later versions of mpv than the tests' own have dropped."""

import pytest

from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter


@pytest.mark.parametrize(
    ("text", "b", "c"), [("bcspline", 0.5, 0.5), ("cubic:b=0.2,c=0.9", 0.2, 0.9)]
)
def test_a_cubic_is_mitchell_with_parameters_since_bcspline_has_gone(text, b, c):
    options = export(parse_filter(text), "mpv").split()
    for scaler in ("scale", "dscale"):
        assert {f"--{scaler}=mitchell", f"--{scaler}-param1={b}", f"--{scaler}-param2={c}"} < {
            *options
        }
