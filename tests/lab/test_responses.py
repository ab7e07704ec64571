import numpy as np
import pytest

from zoomlab.lab.responses import frequency_response, kernel_curve, overshoot, step_response
from zoomlab.resample.text import parse_filter


@pytest.mark.parametrize(("text", "power"), [("nearest", 1), ("bilinear", 2), ("bspline", 4)])
def test_the_response_of_a_b_spline_is_a_power_of_sinc(text, power):
    curve = frequency_response(parse_filter(text))
    assert curve.y == pytest.approx(abs(np.sinc(curve.x)) ** power, abs=1e-3)


def test_catmull_rom_dips_and_overshoots_by_two_27ths():
    filter = parse_filter("catmull-rom")
    assert kernel_curve(filter).y.min() == pytest.approx(-2 / 27, abs=1e-5)
    assert overshoot(filter) == pytest.approx(200 / 27, abs=0.01)


@pytest.mark.parametrize("text", ["bspline", "lanczos3:antiring=1", "ewa-lanczos:antiring=1"])
def test_no_overshoot(text):
    assert overshoot(parse_filter(text)) == pytest.approx(0, abs=1e-4)


def test_a_step_crosses_one_half_at_its_edge():
    assert step_response(parse_filter("ewa-robidoux:blur=2")).at(0) == pytest.approx(0.5, abs=1e-4)
