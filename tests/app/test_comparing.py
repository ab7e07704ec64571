"""The Scores and Profile tabs and the blind test, by the mouse."""

import csv
from pathlib import Path
from random import Random

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import saved
from tests.reference import noise
from zoomlab import score
from zoomlab.filters.registry import builtin
from zoomlab.panels import bars
from zoomlab.ui.canvas import Canvas
from zoomlab.view.slot import ORIGINAL, Fixed
from zoomlab.view.tools.blind import BlindTest, p_value


@pytest.fixture
def lettering(app, monkeypatch):
    """Gives the texts of a fresh frame."""
    texts, draw = [], Canvas.text

    def noting(canvas, rect, text, *args, **kwargs):
        texts.append(text)
        draw(canvas, rect, text, *args, **kwargs)

    def read():
        texts.clear()
        app.loop.draw()
        return list(texts)

    monkeypatch.setattr(Canvas, "text", noting)
    return read


def results(app):
    """Two files, of which the second is the nearer."""
    pixels = app.state.view.source.picture.pixels
    return [
        saved(pixels ^ mask, Path(name).absolute())
        for name, mask in (("far.png", 8), ("near.png", 1))
    ]


def test_dropped_files_are_ranked_and_saved_as_a_page(app, lettering):
    app.press("shift+c")
    for file in results(app):
        app.drop(file)
    app.click("2×")
    texts = lettering()
    table = texts[texts.index("Nearest to the original") :]
    assert [table[4], table[8]] == ["near.png", "far.png"]
    assert app.state.view.entries[0] == ORIGINAL
    app.click("Web page")
    assert (
        Path("shots/test_page_001.html").read_text(encoding="utf-8").count('"is_file": true') == 3
    )
    assert not app.errors


def test_the_window_draws_before_it_has_a_score(app, lettering):
    app.key("shift+x")
    assert "…" in lettering()
    app.settle()
    assert "…" not in lettering()


def test_the_table_claims_no_order_before_it_has_one(app, lettering):
    app.press("shift+c")
    app.key("shift+x")
    assert "Nearest to the original" not in lettering()
    app.settle()
    assert "Nearest to the original" in lettering()


def test_the_hint_about_shrinking_is_not_given_while_the_filters_enlarge(app):
    def hint():
        return bars._hint(app.viewer.stack.describe(app.viewer.view, None)[1])

    app.press("z -")
    assert "Shrinking shows" in hint()
    app.press("shift+x")
    assert not hint()


def test_an_added_file_has_no_curve(app, lettering):
    app.viewer.stack.memos.forget_picture()  # so that the plot is lettered anew
    assert any("max 1.000" in text for text in lettering())
    app.viewer.loader.add([str(results(app)[0])])
    app.settle()
    assert not any("max 1.000" in text for text in lettering())
    assert "shown as it is" in " ".join(lettering())


def test_a_tile_stays_where_it_was_clicked_beside_an_added_file(app):
    app.viewer.loader.add([str(results(app)[0])])
    app.settle()
    for _ in range(2):
        app.click(("filter", 7))
        assert app.state.view.active_entry == builtin("zoomnet")


def test_an_upscaler_that_waits_for_a_zoom_says_so_in_plain_words(app, lettering):
    app.press("z 8")
    assert app.toasts == ["Zoomnet enlarges, so zoom in to see it work"]
    assert "zoom in to run it" in lettering()
    app.press("+ + +")
    assert not {"zoom in to run it", "did not run"} & set(lettering())


def test_a_drop_elsewhere_opens_and_the_button_adds(app):
    far, near = results(app)
    app.drop(far)
    app.search("add a result")
    app.type(near)
    app.press("enter")
    assert (app.state.view.source.title, app.state.view.shown_entry) == (
        "far.png",
        Fixed(str(near)),
    )


def test_another_picture_leaves_the_files_behind_and_ends_their_blind_test(app):
    far, near = results(app)
    app.viewer.loader.add([str(near)])
    app.settle()
    app.press("shift+b enter")
    app.drop(far)
    assert not (app.state.view.comparison.added or app.viewer.stack.dialog or app.errors)
    app.loop.draw()
    app.click("offer")
    assert app.state.view.shown_entry == Fixed(str(near))


def test_a_dragged_line_is_plotted_and_saved(app):
    app.press("shift+i")
    (x, y), center = map(int, app.spot(("pane", "single")).middle), app.state.camera.center
    app.drag((x - 76, y + 4), (x, y + 9), (x + 84, y + 5))
    app.settle()
    assert app.state.view.workspace.profile == (70.5, 60.5, 90.5, 60.5)
    assert app.state.camera.center == center
    app.drag((x - 76, y + 4), (x - 36, y + 4))
    app.click("R")
    app.click("CSV")
    with Path("shots/test_profile_001.csv").open(encoding="utf-8") as file:
        values = [float(row["y"]) for row in csv.DictReader(file) if row["slot"] == "Nearest"]
    assert values[::8] == app.state.view.source.picture.pixels[60, 75:91, 0].tolist()


def test_the_responses_are_saved(app):
    app.press("shift+p")
    app.click("SVG")
    assert "Catmull-Rom" in Path("shots/test_responses_001.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("layout", ["Side by side", "Flip"])
def test_only_the_pictures_tell_the_blind_tests_sides_apart(app, lettering, layout):
    app.press("1 7 shift+b")
    app.click("Start")
    app.click(layout)
    test = app.viewer.stack.dialog._test
    for _ in range(10):
        app.tick(1)
        app.settle()
        frames = []
        for _ in range(2):  # This round, and the same with its sides changed.
            test._firsts[len(test.votes)] ^= 1
            frame = app.screen().copy()
            for spot in app._spots("pane"):
                frame[spot.rect.y : spot.rect.bottom, spot.rect.x : spot.rect.right] = 0
            frames.append(frame)
        assert np.array_equal(*frames)
        words = " ".join([*lettering(), app.viewer.window._title]).lower()
        assert "nearest" not in words and "catmull" not in words
        first = app.pane(("blind", 0))[:40, :40]
        is_blocky = len(np.unique(first.reshape(-1, 4), axis=0)) <= 36
        app.click("1 is better" if is_blocky else "2 is better")
        if not test.is_over:
            assert len(np.unique(app.pane(("blind", 0)).reshape(-1, 4), axis=0)) == 1
    words = " ".join(lettering())
    assert "Nearest was preferred in 10 of 10 rounds" in words
    assert "unlikely to be chance" in words


def test_the_binomial_test_is_scipys():
    stats = pytest.importorskip("scipy.stats")
    for rounds in (1, 10, 20, 30):
        for wins in range(rounds + 1):
            assert p_value(wins, rounds) == pytest.approx(stats.binomtest(wins, rounds).pvalue)


def test_always_choosing_one_side_is_chance():
    pair, verdicts = (builtin("box"), builtin("bell")), []
    for seed in range(400):
        test = BlindTest(pair, 20, Random(seed))
        while not test.is_over:
            test.prefer(0)
        verdicts.append("unlikely" in test.verdict(("Box", "Bell"))[1])
    assert 0.01 < np.mean(verdicts) < 0.08


def test_a_clip_has_its_scores_plotted_and_a_jump_to_the_worst_frame(app, lettering):
    frames = [noise(32, 32, seed=n) for n in range(4)]
    spoilt = [frame & mask for frame, mask in zip(frames, (254, 252, 192, 248), strict=True)]
    for name, (first, *rest) in (
        ("a.png", map(Image.fromarray, frames)),
        ("b.png", map(Image.fromarray, spoilt)),
    ):
        first.save(name, save_all=True, append_images=rest)
    app.drop(Path("a.png").absolute())
    app.press("shift+c")
    app.drop(Path("b.png").absolute())
    app.click("worst frame")
    assert [each.frame for each in (app.state.view.source, *app.state.view.comparison.added)] == [
        2,
        2,
    ]
    assert f"Mean {score('a.png', 'b.png').ssimulacra2:.1f}" in lettering()
