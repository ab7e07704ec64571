"""Frames that zoomlab 0.1.0 (commit c4e068a) saved. They must open whole for good.

`format_1/` holds the frames and the files that they name. Never save them again with newer code.
"""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import zoomlab
from zoomlab.analysis.difference import heat_colours

FOLDER = Path(__file__).with_name("format_1")


def _as_pillow_has_it():
    """0.1.0 was up to 30 levels from Pillow on this picture, which has alpha."""
    with Image.open("picture.png") as picture:
        small = np.asarray(picture.resize((11, 8), Image.Resampling.LANCZOS))
    return (small * (small[..., 3:] > 0)).repeat(4, axis=0).repeat(4, axis=1)


# Lettering may be restyled. These are the rows that neither the old labels nor the new ones cover.
UNLETTERED = {"grid": np.r_[38:58, 126:145], "label": np.s_[40:60], "split": np.s_[38:62]}


def _reopened(path, folder):
    assert zoomlab("reopen", path, "--from", FOLDER, "-o", folder / "again.png") == (0, "", "")
    return Image.open(folder / "again.png")


@pytest.mark.parametrize(
    "name", [path.stem for path in sorted(FOLDER.glob("frames/*.png")) if path.stem != "diff"]
)
def test_a_stored_frame_comes_back_with_the_same_pixels(name, tmp_path, monkeypatch):
    monkeypatch.chdir(FOLDER)
    path = FOLDER / "frames" / f"{name}.png"
    with Image.open(path) as stored, _reopened(path, tmp_path) as again:
        assert (again.mode, again.size) == (stored.mode, stored.size)
        expected = _as_pillow_has_it() if name == "pillow" else stored
        error = abs(np.asarray(again, int) - expected)[UNLETTERED.get(name, np.s_[:])]
    # Another processor may round the odd value that lies at a half the other way.
    assert error.max() <= 1
    assert error.mean() <= 0.001


def test_a_stored_difference_comes_back_as_a_heat_map_of_the_same_errors(tmp_path):
    path, unlettered = FOLDER / "frames" / "diff.png", np.s_[:140, 360:520, :3]
    with Image.open(path) as stored, _reopened(path, tmp_path) as again:
        old, new = np.asarray(stored)[unlettered], np.asarray(again)[unlettered]
    assert old.max() > 100
    # It showed each colour's error times the gain; 255 stands for all that is off the scale.
    errors = old.max(axis=2)
    assert np.array_equal(heat_colours(np.where(errors == 255, 1, errors / 256)), new)
