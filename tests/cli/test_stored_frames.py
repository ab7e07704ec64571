"""Frames that earlier releases saved, which must open whole for good. Never save them again.

`format_1/frames` is from zoomlab 0.1.0 (commit c4e068a), and `format_1/frames-0.2` from 0.2.0
(commit 4a7e010), whose window saved those named `window-`. `format_2` is from 0.3.0. The files that
they all name are in `format_1`.
"""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import zoomlab
from zoomlab.analysis.difference import heat_colours
from zoomlab.filters.text import filter_label
from zoomlab.view.storage.frames import SavedFrame

FOLDER = Path(__file__).with_name("format_1")
FRAMES = {"0.2": FOLDER / "frames-0.2", "0.3": FOLDER.with_name("format_2")}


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


def _frame(name):
    release, _, stem = name.partition("/")
    return FRAMES[release] / f"{stem}.png"


BARE = "chain clip drift flip fly hook original spin window-plain window-target xbr"
BARE = [*(f"0.2/{name}" for name in BARE.split()), "0.3/chain", "0.3/clip"]


@pytest.mark.parametrize("name", BARE)
def test_a_frame_with_no_lettering_comes_back_with_the_same_pixels(name, tmp_path):
    with Image.open(_frame(name)) as stored, _reopened(_frame(name), tmp_path) as again:
        assert (again.mode, again.size) == (stored.mode, stored.size)
        error = abs(np.asarray(again, int) - stored)
    assert error.max() <= 1
    assert error.mean() <= 0.001


# Each frame's panes, and what else it was saved with.
# fmt: off
LETTERED = {
    "0.2/labels": (["nearest", "It's é"], {
        "scene": "grid", "title": "-sharp", "caption": "A line", "background": (255,) * 4}),
    "0.2/profile": (["nearest", "bell"], {
        "scene": "split", "zoom": (16, 16), "profile": (2, 3, 20, 15), "channel": "red",
        "panels": ["profile"], "style": "overlaid"}),
    "0.2/shrink": (["Original", "mitchell"], {
        "scene": "split", "shrink": 2, "reduce": "area", "zoom": (14, 14), "style": "captioned"}),
    "0.2/tour": (["nearest"], {
        "picture": "flower", "zoom": (16, 16), "center": (800, 600),
        "caption": "A picture is a grid of samples. Nearest draws each one as a square."}),
    "0.2/ui": (["tent.glsl+nearest"], {
        "listed": ["nearest", "tent.glsl+nearest", "area"], "overlays": True, "tuned_stage": 2,
        "panels": ["plot", "tuning"], "ui_scale": 0.75, "zoom": (40, 40)}),
    "0.2/ui-peek": (["area", "nearest"], {
        "scene": "diff", "gain": 8, "peeking": True, "is_folded": True, "active": "nearest"}),
    "0.2/window-grid": (["Original", "Mine", "area"], {
        "scene": "grid", "shrink": 2, "listed": ["nearest", "area"], "center": (12, 9)}),
    "0.2/window-ui": (["nearest", "result.png"], {
        "scene": "split", "panels": ["plot", "minimap", "inspector"], "inspected": (419, 259),
        "frame_ms": 19.8, "zoom": (40, 40)}),
    "0.2/with": (["nearest", "bell", "result.png", "theirs/picture.png"], {
        "scene": "grid", "columns": 2, "style": "captioned"}),
    "0.2/with-split": (["lanczos3", "theirs/picture.png"], {"scene": "split", "zoom": (12, 12)}),
    "0.3/lesson": (["nearest", "It's é", "result.png", "theirs/picture.png"], {
        "scene": "grid", "columns": 2, "title": "-sharp", "caption": "A line", "zoom": (9, 9),
        "background": (255,) * 4}),
    "0.3/ui": (["nearest", "Original"], {
        "scene": "split", "divider": 0.3, "shrink": 2, "reduce": "area", "active": "area",
        "active_is_right": True, "panels": ["plot", "tuning"], "listed": ["nearest", "area"]}),
}
# fmt: on


@pytest.mark.parametrize("name", LETTERED)
def test_a_lettered_frame_comes_back_with_its_pictures_filters_and_view(name, tmp_path):
    panes, wanted = LETTERED[name]
    view, _, notices = SavedFrame.read(str(_frame(name))).open([FOLDER])
    comparison = view.comparison
    facts = vars(view.camera) | vars(comparison) | vars(view.figure) | vars(view.workspace)
    facts |= {
        "picture": view.source.title,
        "scene": comparison.scene.name,
        "active": filter_label(comparison.active),
        "reduce": filter_label(comparison.reduce),
        "listed": list(map(filter_label, view.listed)),
        "panels": [panel.name for panel in view.panels],
    }
    wanted = {"picture": "picture.png"} | wanted
    assert ([s.name or filter_label(s.filter) for s in view.slots], notices) == (panes, [])
    assert {key: facts[key] for key in wanted} == wanted
    with Image.open(_frame(name)) as stored, _reopened(_frame(name), tmp_path) as again:
        assert again.size == stored.size


def test_every_kept_frame_is_tried():
    names = {f"{key}/{path.stem}" for key, folder in FRAMES.items() for path in folder.iterdir()}
    assert names == {*BARE, *LETTERED}
