from concurrent.futures import CancelledError
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data

from tests.reference import noise
from zoomlab import rank
from zoomlab.analysis.best import ENLARGERS, LEADERS, Trial, is_pixel_art
from zoomlab.analysis.degrade import CLEAN
from zoomlab.analysis.scores import SSIMULACRA2
from zoomlab.filters.registry import DEFAULT
from zoomlab.filters.text import filter_text
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.picture import Picture


def verdict(pixels, scale):
    picture = Picture(np.atleast_3d(pixels), "a")
    size = tuple(max(1, round(side * scale)) for side in picture.size)
    return Trial([picture], size, SSIMULACRA2, DEFAULT, CLEAN, Event()).verdict()


def readings(found):
    return {
        filter_text(each.filter): [
            float(text.rstrip("% dB").replace("equal", "inf")) for _, text in each.readings
        ]
        for each in found.candidates
    }


def test_pixel_art_is_told_from_photographs_and_smoothed_drawings():
    art = [load_picture(f"sample:{name}").pixels for name in ("sprite", "tilemap")]
    others = [load_picture(f"sample:{name}").pixels for name in ("text", "star", "alpha")]
    others += [np.atleast_3d(each()) for each in (data.camera, data.moon, data.page, data.coffee)]
    assert list(map(is_pixel_art, art + others)) == [True] * len(art) + [False] * len(others)
    found = verdict(art[0], 3)
    assert (found.job, list(readings(found))) == ("Enlarging pixel art", ["area", "scale3x", "xbr"])


def test_a_small_photograph_gets_the_order_and_the_scores_of_rank():
    photo = data.chelsea()[:160, 150:310]
    wanted = [(row.filter, round(row.ssimulacra2, 1)) for row in rank(photo, ENLARGERS)]
    assert [(name, each[0]) for name, each in readings(verdict(photo, 2)).items()] == wanted


def test_a_large_picture_is_judged_where_it_has_detail():
    large = np.full((1536, 2048), 128, np.uint8)
    large[512:1024, 1024:1536] = data.camera()
    assert max(each[0] for each in readings(verdict(large, 2)).values()) < 90


def test_shrinking_measures_what_theory_says():
    """Halved by area, a wave of f cycles a pixel keeps cos(πf) of its height."""
    x, low, high = np.arange(256) + 0.5, 1 / 8, 3 / 8
    row = 128 + 50 * np.cos(2 * np.pi * low * x) + 50 * np.cos(2 * np.pi * high * x)
    found = verdict(np.tile(np.rint(row).astype(np.uint8), (256, 1)), 0.5)
    step = 2 * np.sin(2 * np.pi * low)  # from one output pixel to the next, for a height of 1
    wanted = 100 * np.cos(np.pi * low), 100 * np.cos(np.pi * high) / step, 0
    assert readings(found)["area"] == pytest.approx(wanted, abs=1)
    assert readings(found)["lanczos3"][1] < 2
    assert "trade" in found.headline


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    st.integers(1, 40), st.integers(1, 40), st.integers(1, 4), st.sampled_from([0.01, 0.7, 1.2, 4])
)
def test_any_picture_has_its_leaders(height, width, channels, scale):
    found = verdict(noise(height, width, channels) * np.uint16(257), scale)
    assert len(found.candidates) >= LEADERS
    assert found.candidates[0].leads
    assert "nan" not in repr([each.readings for each in found.candidates])


@pytest.mark.parametrize(
    ("picture", "size"),
    [(noise(40, 48), (96, 80)), (noise(900, 800), (80, 90)), (np.zeros((9, 9, 3), "u1"), (18, 18))],
)
def test_progress_rises_evenly_and_a_cancel_ends_it(picture, size):
    shares, cancel = [], Event()
    trial = Trial([Picture(picture, "a")], size, SSIMULACRA2, DEFAULT, CLEAN, cancel, shares.append)
    trial.verdict()
    assert len(shares) > 2 and shares == [step / len(shares) for step in range(len(shares))]
    cancel.set()
    with pytest.raises(CancelledError):
        trial.verdict()
