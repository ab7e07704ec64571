"""`zoomlab reopen`. The window's side is in tests/app/test_workspace.py."""

import hashlib
import json
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

from tests.cli.running import saved, zoomlab
from tests.reference import noise
from tests.upscalers import retroarch_presets

FORMAT_1 = Path(__file__).with_name("format_1")
SMALL = "--size", "200x120", "--renderer", "cpu"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")


def frame_with(view, path, version="1"):
    text = PngImagePlugin.PngInfo()
    text.add_text("zoomlab:format", version)
    text.add_text("zoomlab:command" if version == "1" else "zoomlab:view", view)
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
        ("zoomlab shot sample:sprite --size 16384x16384 --scene diff", "limit of 64 MP"),
        ("zoomlab shot sample:sprite --target 2000000000x2000000000", "limit of 400 MP"),
        ("zoomlab shot sample:sprite --drift soon", "damaged"),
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
    frame_with("zoomlab shot sample:sprite", "newer.png", version="3")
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


def same_pixels(one, other):
    return np.array_equal(Image.open(one), Image.open(other))


def put(path, seed=0):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    return saved(noise(20, 30, seed=seed), path)


def shot(*words, to="frame.png"):
    Path(to).parent.mkdir(exist_ok=True)
    assert zoomlab("shot", *SMALL, *words, "-o", to) == (0, "", "")
    return to


def comes_back(frame, *words):
    result = zoomlab("reopen", frame, *words, "-o", "again.png")
    return result == (0, "", "") and same_pixels(frame, "again.png")


def its_command_draws_it(frame):
    words = shlex.split(Image.open(frame).text["zoomlab:command"])[1:]
    return zoomlab(*words) == (0, "", "") and same_pixels(frame, "redrawn.png")


@pytest.mark.parametrize("moved_to", ["orig/i.png", "elsewhere/deep/renamed.png"])
def test_a_file_is_found_by_its_hash_though_a_namesake_lies_beside_the_frame(moved_to):
    frame = shot(put("orig/i.png"), to="out/fig.png")
    put("out/i.png", seed=1)
    Path(moved_to).parent.mkdir(parents=True, exist_ok=True)
    Path("orig/i.png").rename(moved_to)
    assert comes_back(frame)


@pytest.mark.parametrize("changed", ["i.png", "added.png", "tent.glsl"])
def test_another_file_of_the_same_name_is_named_as_such(changed):
    shutil.copy(FORMAT_1 / "tent.glsl", "tent.glsl")
    shot(put("i.png"), "--with", put("added.png", 1), "-k", "tent.glsl", "--scene", "split")
    with Path(changed).open("ab") as file:
        file.write(b"\n")
    assert zoomlab("reopen", "frame.png", "-o", "a.png").refused(1, f"{changed} is not the file")
    status, _, err = zoomlab("reopen", "frame.png", "--from", ".", "-o", "a.png")
    assert (status, f"{changed} is not the file" in err) == (0, True)
    assert same_pixels("frame.png", "a.png")


def test_filter_files_of_one_name_stay_two():
    hook = (FORMAT_1 / "double.hook").read_text()
    for folder, text in ("v1", hook), ("v2", hook.replace("0.5", "0.1")):
        Path(folder).mkdir()
        Path(folder, "s.hook").write_text(text)
    frame = shot(put("i.png"), "-k", "v1/s.hook", "-k", "v2/s.hook", "--scene", "split")
    assert comes_back(frame) and its_command_draws_it(frame)


def test_a_frame_names_no_folder_and_no_file_that_it_does_not_show(tmp_path):
    picture, unseen = put(tmp_path / "secret" / "i.png"), put(tmp_path / "unseen.png")
    kernel = shutil.copy(FORMAT_1 / "tent.glsl", tmp_path / "secret")
    hook = FORMAT_1 / "double.hook"
    frame = shot(picture, "-k", kernel, "-k", hook, "--with", unseen, "--label", "", "--label", "B")
    text = Image.open(frame).text
    for private in ("secret", tmp_path.name, "unseen", "double"):
        assert private not in str(text)
    sha256 = hashlib.sha256(picture.read_bytes()).hexdigest()
    assert json.loads(text["zoomlab:view"])["files"]["i.png"]["sha256"] == sha256


@pytest.mark.parametrize(
    "words",
    [
        "--title=-sharp --caption=--x --label=-o --center=-3,4",
        "--ui --size 700x500 --shrink 2 -k bell --active box --active original --show tuning",
        "--show profile --profile 1,1,9,9 -k bell -k box --size 500x300",
        "--scene diff -k bell -k nearest --side right --peek",
        "--scene split -k bell -k nearest --with sample:sprite",
    ],
)
def test_the_view_and_the_command_both_draw_the_same_frame(words):
    frame = shot(put("i.png"), *words.split())
    assert comes_back(frame) and its_command_draws_it(frame)


def stranger(picture="sample:sprite", files=None, **records):
    """A frame of format 2, in a folder of its own."""
    Path("theirs").mkdir(exist_ok=True)
    data = {"picture": picture, "files": files or {}, "figure": {"size": [40, 30]}} | records
    return frame_with(json.dumps(data), "theirs/frame.png", "2")


@pytest.mark.parametrize("folder", [".", "theirs"])
@pytest.mark.parametrize("name", ["Pictures/me.png", "../Pictures/me.png", "WHOLE"])
@pytest.mark.parametrize("version", ["1", "2", "2 with a wrong hash"])
def test_a_strangers_frame_cannot_draw_a_private_picture(version, name, folder):
    private = put("Pictures/me.png")
    name = str(Path(private).absolute()) if name == "WHOLE" else name
    files = {name: {"bytes": Path(private).stat().st_size, "sha256": "0"}}
    frame = stranger(name, files if "hash" in version else None)
    if version == "1":
        frame_with(f"zoomlab shot {shlex.quote(name)} --size 40x30", frame)
    frame = Path(frame).rename(Path(folder, "frame.png"))
    assert zoomlab("reopen", frame, "-o", "out.png").refused(1, "me.png", "--from")


@pytest.mark.skipif(sys.platform == "win32", reason="links take a privilege there")
def test_nor_by_a_link_that_came_with_it():
    frame = stranger("link.png")
    Path("theirs/link.png").symlink_to(Path(put("me.png")).absolute())
    assert zoomlab("reopen", frame, "-o", "out.png").refused(1, "link.png")


@pytest.mark.parametrize("version", ["1", "2"])
def test_nor_by_a_preset_that_came_with_it(version, tmp_path):
    frame, private = stranger(comparison={"active": ["preset.glslp"]}), put(tmp_path / "me.png")
    if version == "1":
        frame_with("zoomlab shot sample:sprite --size 40x30 -k preset.glslp", frame)
    retroarch_presets.write_files(Path("theirs"))
    retroarch_presets.preset(Path("theirs"), "lookup", f"textures=DYE DYE={private}")
    assert zoomlab("reopen", frame, "-o", "out.png").refused(1, "me.png", "--from")
    assert zoomlab("reopen", frame, "--from", tmp_path, "-o", "out.png").status == 0


def test_a_preset_elsewhere_is_known_by_the_hashes_of_all_its_files():
    Path("pack").mkdir()
    retroarch_presets.write_files(Path("pack"))
    preset = retroarch_presets.preset(Path("pack"), "lookup", "textures=DYE DYE=dye.png")
    frame = shot("sample:sprite", "-k", preset, to="out/frame.png")
    assert comes_back(frame)
    put("pack/dye.png")
    assert zoomlab("reopen", frame, "-o", "out.png").refused(1, "dye.png")


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ({"figure": {"size": [16384, 16384]}, "comparison": {"scene": "diff"}}, "limit of 64 MP"),
        ({"figure": {"size": None}}, "figure.size"),
        ({"camera": {"zoom": [1e9, 1]}}, "camera.zoom"),
        ({"camera": {"tile": "maybe"}}, "camera.tile"),
        ({"camera": []}, "camera"),
        ({"workspace": {"profile": [0, 0, 1e9, 5]}}, "beyond the picture"),
        ({"comparison": {"active": "bell"}}, "a filter"),
        ({"comparison": {"active": ["nearest+/any/mine.glsl"]}}, "mine.glsl"),
        ({"comparison": {"active_fixed": "b.png"}}, "none of its added files"),
        ({"comparison": {"names": [3]}}, "a name"),
        ({"picture": 3}, "picture"),
        ({"files": {"a.png": {"bytes": "many"}}}, "size of a.png"),
    ],
)
def test_a_bad_value_is_named(records, cause):
    assert zoomlab("reopen", stranger(**records), "-o", "out.png").refused(1, cause)


def test_the_limit_on_a_frames_size_is_the_users_to_move():
    frame = stranger(figure={"size": [200, 200]})
    assert zoomlab("reopen", frame, "--max-pixels", "30000", "-o", "o.png").refused(1, "0.03 MP")
    assert zoomlab("reopen", frame, "--max-pixels", "40000", "-o", "o.png").status == 0


def test_a_field_of_a_later_release_is_named_and_passed_over():
    status, _, err = zoomlab("reopen", stranger(camera={"lens": 3}), "-o", "out.png")
    assert (status, "camera.lens" in err) == (0, True)
