"""The manual shows what the code draws. To redraw it, run `zoomlab gallery -o docs`."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.cli.running import zoomlab
from tests.reference import worst
from zoomlab.filters.registry import NAMED

DOCS = Path(__file__).resolve().parents[2] / "docs"
# The README's floor is a recording, whose command is in docs/motion.md, and
# assets/film_island.py films the game.
NAMES = sorted({path.stem for path in (DOCS / "images").iterdir()} - {"floor", "island"})


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    status, out, err = zoomlab("gallery", "-o", folder)
    assert (status, out) == (0, "")
    assert ["stands in for gl-aniso" in line for line in err.splitlines()] in ([], [True])
    return folder


def frames(folder, name, block):
    with Image.open(folder / "images" / f"{name}.webp") as file:
        return [np.asarray(f.convert("RGBA").reduce(block)) for f in ImageSequence.Iterator(file)]


def test_the_page_and_the_list_of_pictures(drawn):
    assert (drawn / "gallery.md").read_text("utf-8") == (DOCS / "gallery.md").read_text("utf-8")
    assert sorted(path.stem for path in (drawn / "images").iterdir()) == NAMES
    assert set(NAMES) >= set(NAMED)
    assert len(frames(drawn, "switching", 8)) == 9


@pytest.mark.parametrize("name", NAMES)
def test_a_picture_is_what_the_code_draws_today(drawn, name):
    # A filter's strip is exact. The others are lossy, so only the means of blocks are steady.
    block, levels = (1, 2) if name in NAMED else (8, 8)
    for new, kept in zip(frames(drawn, name, block), frames(DOCS, name, block), strict=True):
        assert worst(new, kept) <= levels
