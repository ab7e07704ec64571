"""`zoomlab reopen`. The window's side is in tests/app/test_workspace.py."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

from tests.cli.running import saved, zoomlab
from tests.reference import noise

FORMAT_1 = Path(__file__).with_name("format_1")
SMALL = "--size", "200x120", "--renderer", "cpu"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")


def frame_with(command, path, version="1"):
    text = PngImagePlugin.PngInfo()
    text.add_text("zoomlab:format", version)
    text.add_text("zoomlab:command", command)
    Image.new("RGB", (4, 4)).save(path, pnginfo=text)
    return path


@pytest.mark.parametrize(
    "name",
    ["it's $(a) `b`.png", "-o.png", *["caf\udce9.png"] * (sys.platform == "linux")],
    ids=ascii,
)
def test_a_labelled_figure_is_drawn_again_from_files_beside_it(tmp_path, name):
    picture = saved(noise(20, 30), tmp_path / name)
    (tmp_path / "theirs").mkdir()
    other = saved(noise(20, 30)[::-1], tmp_path / "theirs" / name)
    words = "--with", other, "--scene", "split", "--title=-A title", "--label", "", "--label=-o x"
    assert zoomlab("shot", picture, *words, *SMALL, "-o", tmp_path / "frame.png")[0] == 0
    assert zoomlab("reopen", tmp_path / "frame.png", "-o", "again.png") == (0, "", "")
    assert np.array_equal(Image.open("again.png"), Image.open(tmp_path / "frame.png"))


def test_a_stored_command_names_no_output_and_meets_no_shell(tmp_path):
    outputs = "-o a.png --output=b.png -oc.png --save-dir d ; touch e $(touch f) > g"
    frame = frame_with(
        f"zoomlab shot sample:sprite {' '.join(SMALL)} {outputs}", tmp_path / "f.png"
    )
    status, _, err = zoomlab("reopen", frame, "-o", "mine.png")
    assert (status, err.count("\n"), "touch" in err) == (0, 1, True)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["f.png", "here", "mine.png"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("zoomlab resize sample:sprite --scale 2 -o out.png", "no `zoomlab shot` command"),
        ("zoomlab shot 'sample:sprite", "damaged"),
        ("zoomlab shot --zoom 2", "no picture"),
        ("zoomlab shot gone.png", "needs gone.png"),
        ("zoomlab shot ../above.png", "needs ../above.png"),
        ("zoomlab shot sample:sprite -k gone.glsl:blur=2", "needs gone.glsl"),
        ("zoomlab shot sample:sprite --zoom", "--zoom"),
        ("zoomlab shot sample:sprite --size 30000x30000 --max-pixels 9000MP", "limit"),
    ],
)
def test_what_cannot_be_drawn_is_one_line(tmp_path, command, cause):
    saved(noise(4, 4), tmp_path / "above.png")
    status, out, err = zoomlab("reopen", frame_with(command, "f.png"), "-o", "out.png")
    assert (status, out, err.count("\n"), Path("out.png").exists()) == (1, "", 1, False)
    assert cause in err


def test_other_files_are_refused():
    shutil.copy(FORMAT_1 / "picture.png", "plain.png")
    Path("text.png").write_text("no picture")
    frame_with("zoomlab shot sample:sprite", "newer.png", version="2")
    causes = {
        "plain.png": "no view",
        "text.png": "no view",
        "newer.png": "newer",
        "no.png": "no no",
    }
    for name, cause in causes.items():
        status, _, err = zoomlab("reopen", name, "-o", "out.png")
        assert (status, cause in err) == (1, True)
    frame = frame_with("zoomlab shot sample:sprite", "f.png")
    assert zoomlab("reopen", frame, "-o", frame)[0] == 2
