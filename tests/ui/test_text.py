import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from zoomlab.core.geometry import Rect
from zoomlab.ui import fonts
from zoomlab.ui.canvas import Canvas
from zoomlab.ui.font_atlas import FontAtlas
from zoomlab.ui.pointer import Pointer

ROOM = Rect(20, 10, 160, 30)


def ink(renderer, text, atlas=None):
    ui = Canvas(atlas or FontAtlas(), (200, 50), 1, Pointer(), print)
    ui.text(ROOM, text)
    return renderer.capture(ui.finish((0, 0, 0, 255)))[..., 0]


@given(st.text(max_size=80))
def test_any_text_stays_within_its_room(cpu, text):
    columns = np.flatnonzero(ink(cpu, text).any(axis=0))
    # Accents and italic tails may hang over by a little.
    assert all(ROOM.x - 14 <= column < ROOM.right + 14 for column in columns)


@pytest.mark.parametrize("word", ["Größe", "привет", "αβγ"])
def test_other_scripts_are_drawn_as_themselves(cpu, word):
    assert [text for _, text in fonts.runs(word)] == [word]
    assert len({ink(cpu, char).tobytes() for char in word}) == len(word)


def test_cjk_comes_from_a_system_font(cpu):
    if fonts.runs("写")[0][0] == fonts.OWN:
        pytest.skip("no CJK font is installed")
    assert len({ink(cpu, char).tobytes() for char in "写真사진"}) == 4


def test_text_stays_right_while_the_atlas_grows(renderer):
    atlas = FontAtlas()
    before, height = ink(renderer, "Catmull-Rom", atlas), atlas.picture.size[1]
    atlas.text(fonts.OWN, 300, "A long, tall run")
    assert atlas.picture.size[1] > height
    assert before.any()
    assert np.array_equal(ink(renderer, "Catmull-Rom", atlas), before)
