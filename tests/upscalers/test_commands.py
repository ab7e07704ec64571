"""A hook file on the command line."""

import json

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import saved, zoomlab
from tests.upscalers.hook_files import DOUBLE, NEAREST, doubled, hook, smooth

PIXELS = smooth(40, 48)
TWICE = hook(f"{DOUBLE}; WHEN OUTPUT.w MAIN.w / 1.2 >", NEAREST)
VIEW = "--size", "96x80", "--zoom", "2"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, written):
    monkeypatch.chdir(tmp_path)
    saved(PIXELS, "a.png")
    written(TWICE, "my+own.hook")
    written(TWICE.replace("1.2", "2.5"), "later.glsl")


@pytest.mark.parametrize(
    "words",
    [
        ("resize", "--scale", "2"),
        ("shot", *VIEW),
        ("shot", *VIEW, "--renderer", "cpu"),
        ("record", *VIEW, "--seconds", "0.2", "--fps", "10", "--motion", "flip", "-k", "bell"),
    ],
)
def test_it_makes_the_picture(words):
    done = zoomlab(words[0], "a.png", "-k", "my+own.hook", *words[1:], "-o", "b.png")
    assert (done.status, done.err) == (0, "")
    assert (np.asarray(Image.open("b.png").convert("RGB")) == doubled(PIXELS)).all()


def test_a_saved_frame_is_drawn_again_with_its_pass_in_view(written):
    written(hook("", "1.0 - HOOKED_texOff(0)") + TWICE, "two.glsl")
    assert (
        zoomlab("shot", "a.png", "-k", "two.glsl:pass=1+nearest", *VIEW, "-o", "b.png").status == 0
    )
    assert zoomlab("reopen", "b.png", "-o", "c.png").status == 0
    assert (np.asarray(Image.open("c.png").convert("RGB")) == doubled(255 - PIXELS)).all()


def test_rank_scores_it():
    done = zoomlab("rank", "a.png", "-k", "my+own.hook", "-k", "nearest", "--json")
    ours, plain = json.loads(done.out)
    assert ours["psnr"] == plain["psnr"]


@pytest.mark.parametrize(
    "words",
    [
        ("resize", "--scale", "2", "-o", "b.png"),
        ("shot", *VIEW, "-o", "b.png"),
        ("record", *VIEW, "--seconds", "0.2", "-o", "b.webp"),
        ("rank",),
        ("bench", *VIEW),
    ],
)
def test_a_file_that_does_nothing_gets_one_notice(words):
    done = zoomlab(words[0], "a.png", "-k", "my+own.hook+later.glsl", *words[1:])
    assert done.status == 0
    assert done.err.count("no pass of") == 1
    assert "later.glsl ran: it runs only when OUTPUT.w / MAIN.w > 2.5; here" in done.err


def test_a_broken_file_fails_in_one_line(written):
    written(TWICE.replace("floor", "flor"), "bad.hook")
    done = zoomlab("resize", "a.png", "--scale", "2", "-k", "bad.hook", "-o", "b.png")
    assert done.refused(1, "bad.hook, line 7", "flor")


@pytest.mark.parametrize("command", ["resize --scale=2", "shot --size=40x30", "export --as=mpv"])
def test_a_doubtful_line_is_named_once(written, tmp_path, command):
    path = written(hook("", "vec4(0.5)").replace("//!HOOK", "// why\n//!HOOK"))
    picture = [] if "export" in command else [saved(smooth(8, 8), tmp_path / "in.png")]
    result = zoomlab(*command.split(), *picture, "-k", path, "-o", tmp_path / "out.png")
    assert result.status == 0 and result.err.count("mine.glsl, line 2: mpv would end") == 1
