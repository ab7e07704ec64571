from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.pictures.files import refusal
from zoomlab.pictures.folders import expand, looks_like_picture, natural_order, pictures_in


@pytest.fixture(autouse=True)
def album(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "b10.png", "B2.JPG", "a [1].webp", "花.heic", ".hidden.png", "notes.txt":
        Path(name).touch()
    Path("folder.png").mkdir()


def test_a_folder_lists_its_pictures_in_natural_order():
    names = ["a [1].webp", "B2.JPG", "b10.png", "花.heic"]
    assert pictures_in(Path()) == [Path(name) for name in names]
    assert expand(["."]) == names


@pytest.mark.parametrize(
    ("argument", "found"),
    [
        ("*.png", ["b10.png"]),
        ("?[12]*.*", ["B2.JPG", "b10.png"]),
        ("*", ["a [1].webp", "B2.JPG", "b10.png", "花.heic"]),
        ("a [1].webp", ["a [1].webp"]),
        ("a [1].*", ["a [1].webp"]),
        ("*.txt", ["notes.txt"]),
        ("missing.png", ["missing.png"]),
        ("sample:star", ["sample:star"]),
    ],
)
def test_wildcards_are_expanded_and_names_are_left(argument, found):
    assert expand([argument]) == found


def test_finding_nothing_is_a_failure():
    assert "no file matches *.gif" in refusal(expand, ["*.gif"])
    assert "holds no pictures" in refusal(expand, ["folder.png"])
    assert "cannot list gone" in refusal(pictures_in, Path("gone"))


def test_the_extension_is_judged_in_any_case():
    assert all(map(looks_like_picture, ["a.JPEG", "a.Tif", Path("a.b.avif")]))
    assert not any(map(looks_like_picture, ["png", "a.glsl", "a.png.txt"]))


@given(st.lists(st.text("aAB.10²٣ ", max_size=6)))
def test_natural_order_can_compare_any_names_and_ties_none(names):
    keys = sorted(map(natural_order, set(names)))
    assert all(one < other for one, other in pairwise(keys))
