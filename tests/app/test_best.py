from pathlib import Path

import numpy as np
from PIL import Image

from tests.cli.running import saved
from tests.reference import noise
from zoomlab import rank, resize
from zoomlab.analysis.best import ENLARGERS
from zoomlab.filters.text import filter_text


def test_best_is_one_click_and_saves_the_winners_result(app):
    pixels = noise(40, 48)
    app.drop(saved(pixels, Path("a.png").absolute()))
    app.click("Best")
    app.click("3×")
    result = app.pane(0)
    app.click("Test")
    assert not np.array_equal(app.pane(0), result)
    app.click("Save the result")
    app.type("out")
    app.press("enter")
    winner = rank(pixels, ENLARGERS, factor=3)[0].filter
    assert filter_text(app.state.view.comparison.active) == winner
    wanted = resize(pixels, scale=3, filter=winner)
    assert np.array_equal(Image.open(next(Path().rglob("out.png"))), wanted)
    assert not app.errors


def test_it_draws_before_it_has_a_verdict_and_leaves_the_view_as_it_was(app):
    app.press("c")
    before = app.state.view
    app.key("ctrl+b")
    app.loop.draw()
    assert not [spot for spot in app.viewer.pointer.hotspots if spot.key[0] == "leader"]
    app.settle()
    app.press("shift+tab escape")
    after = app.state.view
    assert (after.camera, after.comparison) == (before.camera, before.comparison)


def test_another_picture_ends_it(app):
    app.press("ctrl+b")
    app.drop(saved(noise(20, 20), Path("b.png").absolute()))
    assert not app.viewer.stack.dialog
    assert app.state.view.source.title == "b.png"
