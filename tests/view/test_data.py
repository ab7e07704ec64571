"""Pictures whose values a screen cannot show as they are: HDR, and data with marked samples."""

import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.frames import capture, described, state_of
from zoomlab.core.geometry import Rect
from zoomlab.filters.registry import DEFAULT
from zoomlab.filters.text import parse_filter
from zoomlab.panels.tools.inspector import stored_text
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.picture import MAX_PIXELS
from zoomlab.view.options import Options
from zoomlab.view.pane import Pane
from zoomlab.view.source import Source
from zoomlab.view.state import State


def state_of_file(path, text="nearest", **settings):
    given = {"shortlist": [parse_filter(text)], **settings}
    return State.of(Source.load(str(path), MAX_PIXELS), Options.of(given))


def srgb(light):
    light = np.minimum(light, 1)
    return 255 * np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


@pytest.fixture
def hdr(tmp_path):
    """Three greys of 1/64, 1 and 64 times white, each as a mantissa of 128 and an exponent."""
    pixels = b"".join(bytes([128, 128, 128, 129 + stops]) for stops in (-6, 0, 6))
    (path := tmp_path / "a.hdr").write_bytes(b"#?RADIANCE\n\n-Y 1 +X 3\n" + pixels)
    return path


@pytest.mark.parametrize("stops", [0, 3, -7.5])
def test_exposure_scales_the_light(renderer, hdr, stops):
    frame = capture(renderer, state_of_file(hdr, exposure=stops), (3, 1))
    assert abs(frame[0, :, 0] - srgb(np.array([1 / 64, 1, 64]) * 2**stops)).max() <= 1


def test_under_an_exposure_the_inspector_keeps_the_true_values(hdr):
    state = state_of_file(hdr, exposure=-2)
    pane = Pane.of(state.view, state.view.slots[0], Rect(0, 0, 30, 10))
    assert [float(word) for word in stored_text(pane, (25, 5)).split()] == pytest.approx(
        [64] * 3, rel=0.01
    )


@pytest.mark.parametrize(("dtype", "marker"), [(np.int16, -9999), (np.float32, np.nan)])
@pytest.mark.parametrize("turn", [{}, {"rotate": 180}])
def test_nodata_means_the_files_own_value(renderer, tmp_path, dtype, marker, turn):
    np.save(tmp_path / "a.npy", np.array([[100, 100, 500, marker, 500, 500]], dtype))
    state = state_of_file(tmp_path / "a.npy", f"bilinear:nodata={marker}", zoom=(4, 4), **turn)
    row = capture(renderer, state, (24, 4))[1, :: -1 if turn else 1, 0]
    assert (row[:6] == 0).all()
    assert (row[10:] == 255).all()
    assert described(renderer, state, (24, 4))[1].panes[0].pane.picture.stretch == (100, 500)


@pytest.mark.parametrize(
    ("dtype", "low", "high", "marker"),
    [
        (np.int16, 100, 500, -9999),
        (np.uint8, 0, 255, 77),
        (np.float32, 0, 1, -9999),
        (np.float32, 100, 500, float(np.finfo(np.float32).min)),
    ],
)
def test_a_files_own_mark_for_no_data_is_used(renderer, tmp_path, dtype, low, high, marker):
    heights = np.array([[low, low, high, marker, high, high]], dtype)
    tifffile.imwrite(tmp_path / "a.tif", heights, extratags=[(42113, "s", 0, repr(marker))])
    state = state_of_file(tmp_path / "a.tif", "bilinear", zoom=(4, 4))
    row = capture(renderer, state, (24, 4))[1, :, 0]
    assert (row[:6] == 0).all()
    assert (row[10:] == 255).all()


def test_an_upscaler_is_not_run_over_missing_data(renderer, tmp_path):
    heights = np.array([[100, 100, 500, -9999, 500, 500]] * 4, np.int16)
    tifffile.imwrite(tmp_path / "a.tif", heights, extratags=[(42113, "s", 0, "-9999")])
    net, usual = (
        state_of_file(tmp_path / "a.tif", name, zoom=(4, 4))
        for name in ("zoomnet", DEFAULT.last.kernel.name)
    )
    assert np.array_equal(capture(renderer, net, (24, 16)), capture(renderer, usual, (24, 16)))
    (notice,) = Pane.of(net.view, net.view.slots[0], Rect(0, 0, 24, 16)).idle_notices.values()
    assert "missing data" in notice


def test_a_target_has_pillows_own_pixels_under_alpha(renderer):
    pixels, size = load_picture("sample:alpha").pixels, (480, 360)
    exact = np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling.LANCZOS))
    shown = capture(renderer, state_of(pixels, ["pillow-lanczos"], 1, target=size), size)
    assert np.array_equal(shown[exact[..., 3] > 0], exact[exact[..., 3] > 0])
