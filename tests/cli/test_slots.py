"""Files and the Original as panes."""

import json
import shlex
from math import prod

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import saved, zoomlab
from tests.frames import capture, described, source_of, state_of
from zoomlab import resize
from zoomlab.analysis.difference import heat_colours
from zoomlab.analysis.scores import PSNR, Compared, measured
from zoomlab.core.geometry import Rect
from zoomlab.view.actions.shortlist import add_files, remove, set_shrink
from zoomlab.view.hotkeys import ACTIONS
from zoomlab.view.motions import DRIFT
from zoomlab.view.pane import Pane
from zoomlab.view.slot import ORIGINAL, Fixed
from zoomlab.view.tools.scores import scores_text
from zoomlab.view.view import Comparison, Playback

rng = np.random.default_rng(3)
# Neither side is a multiple of 2 or 3.
PICTURE = resize(rng.integers(0, 256, (12, 16, 3), np.uint8), (65, 49))
OTHER = rng.integers(0, 256, (24, 32, 3), np.uint8)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(PICTURE, "a.png"), saved(OTHER, "b.png")
    (tmp_path / "tool").mkdir()
    saved(255 - PICTURE, "tool/a.png")


def shot(words, renderer="cpu"):
    result = zoomlab("shot", "a.png", *words.split(), "--renderer", renderer, "-o", "out.png")
    assert result.status == 0, result.err
    return np.asarray(Image.open("out.png"))[..., :3]


def doubled(pixels):
    return pixels.repeat(2, 0).repeat(2, 1)


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_filters_enlarge_the_round_trips_copy_and_files_cover_its_area(renderer):
    view = "--shrink 2 --reduce box --size 64x48 --zoom 1 --with b.png --with tool/a.png"
    restored = resize(resize(PICTURE[:48, :64], (32, 24), "box"), (64, 48), "lanczos3")
    assert abs(shot(f"{view} -k lanczos3", renderer) - restored.astype(int)).max() <= 1
    assert (shot(f"{view} --active original", renderer) == PICTURE[:48, :64]).all()
    assert (shot(f"{view} --active b.png", renderer) == doubled(OTHER)).all()
    assert (shot(f"{view} --active tool/a.png", renderer) == 255 - PICTURE[:48, :64]).all()
    turned = shot(f"{view} --active b.png --rotate 180", renderer)
    assert (turned == doubled(OTHER)[::-1, ::-1]).all()


def test_a_target_leaves_a_file_as_it_is():
    frame = shot("--with b.png --active b.png --target 16x12 --zoom 4 --size 64x48")
    assert (frame == doubled(OTHER)).all()


@pytest.mark.parametrize(
    "words",
    [
        "--with b.png --with tool/a.png --shrink 3 --reduce box --scene grid",
        "--with tool/a.png --scene split",
        "--shrink 2 --scene split -k box",
        "--shrink 2 --scene diff --with b.png --active b.png",
        "--shrink 2 --scene split -k box -k bell --ui",
        "--shrink 2 --scene split --ui",
        "--shrink 2 --with b.png --motion flip --phase 0.85 --show label",
    ],
)
def test_the_stored_command_draws_the_frame_again(words):
    frame = shot(f"{words} --size 640x480")
    assert zoomlab(*shlex.split(Image.open("out.png").text["zoomlab:command"])[1:]).status == 0
    assert (np.asarray(Image.open("redrawn.png"))[..., :3] == frame).all()


def test_labels_have_ranks_score_and_that_of_the_part_in_view(cpu):
    state = state_of(PICTURE, ["lanczos3"], zoom=4, center=(30, 20), shrink=3)
    figures = described(cpu, state, (80, 64))[1].figures(state.view.slots[0])
    (ranked,) = json.loads(zoomlab("rank", "a.png", "-k", "lanczos3", "--factor", 3, "--json").out)
    assert figures.whole == "SSIMU2 {ssimulacra2:.1f}  {psnr:.2f} dB  SSIM {ssim:.4f}".format(
        **ranked
    )
    restored = resize(resize(PICTURE[:48, :63], (21, 16)), (63, 48), "lanczos3")
    assert figures.in_view == scores_text(
        measured(Compared(PICTURE[12:28, 20:40], restored[12:28, 20:40])), PSNR
    )


def test_the_original_comes_first_and_files_last_and_tab_reaches_them():
    state = state_of(PICTURE, ["box", "bell"], scene="grid")
    set_shrink(state, 2)
    add_files(state, [source_of(OTHER, "x/b.png"), source_of(OTHER, "y/b.png")])
    assert [s.title for s in state.view.slots] == ["Original", "Box", "Bell", "x/b.png", "y/b.png"]
    ACTIONS["next filter"](state)
    assert state.view.shown_entry == ORIGINAL
    for entry in (ORIGINAL, Fixed("x/b.png")):
        remove(state, entry)
    assert [s.title for s in state.view.slots] == ["Box", "Bell", "b.png"]
    assert state.view.shown_entry in state.view.listed


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("--with none.png -o o.png", 1, "none.png"),
        ("--with b.png -o b.png", 2, "is an input"),
        ("--reduce box -o o.png", 2, "--shrink"),
        ("--compare original -o o.png", 2, "--shrink"),
        ("--shrink 1 -o o.png", 2, "--shrink"),
    ],
)
def test_what_cannot_be_done_gets_one_line(words, status, said):
    assert zoomlab("shot", "a.png", *words.split()).refused(status, said)


def test_a_difference_covers_what_both_panes_show(cpu):
    # Under a target, drift moves a file's edge in the window, and not a filter's.
    flat = np.full((49, 65, 3), 100, np.uint8)
    state = state_of(flat, ["bell"], 1.5, scene="diff", gain=2, target=(33, 25), style="overlaid")
    add_files(state, [source_of(flat + 20, "b.png")])
    state.change(Comparison, active_fixed=None, other_fixed=Fixed("b.png"))
    state.change(Playback, motion=DRIFT)
    sizes = set()
    for phase in np.arange(1, 12) / 12:
        state.change(Playback, phase=phase)
        panes = [Pane.of(state.view, slot, Rect(0, 0, 640, 480)) for slot in state.view.slots]
        sizes.add(len({pane.on_picture.size for pane in panes}))
        colour = heat_colours(np.array(20 * 2 / 256))
        shown = (capture(cpu, state, (640, 480))[200:280, 280:360, :3] == colour).all(axis=2)
        assert shown.sum() == prod(panes[0].on_picture.overlap(panes[1].on_picture).size)
    assert sizes == {1, 2}
