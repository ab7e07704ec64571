import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.cli.running import ZOOMLAB, saved, zoomlab
from tests.reference import noise
from zoomlab import __version__
from zoomlab.cli.commands import COMMANDS, command_parser
from zoomlab.core.paths import SHADERS


def test_version():
    assert zoomlab("--version") == (0, f"zoomlab {__version__}\n", "")


def test_help_leaves_the_rare_commands_and_flags_to_the_longer_help():
    short, full = zoomlab("--help"), zoomlab("--help-all")
    assert (short.status, full.status) == (0, 0)
    assert [name for name in COMMANDS if f"zoomlab {name} " not in short.out] == ["gallery"]
    assert all(f"zoomlab {name} " in full.out for name in COMMANDS)
    assert all(word in short.out for word in ("--zoom", "--help-all"))
    assert "--frame-time" not in short.out
    assert "--frame-time" in full.out


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command):
    result = zoomlab(command, "--help")
    assert result.status == 0
    assert result.out.startswith(f"usage: zoomlab {command}")


def test_a_misspelt_command_is_answered_with_the_right_one():
    assert zoomlab("resise", "a.png").refused(2, "did you mean `zoomlab resize`")


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["kernels", "--jso"], "--jso"),
        (["score", "a.png"], "OTHER"),
        (["resize", "a.png", "-o", "b.png", "--scale", "-2"], "not '-2'"),
        (["resize", "a.png", "-o", "b.png", "--scale", "-inf"], "not '-inf'"),
    ],
)
def test_wrong_usage_is_one_line(words, named):
    assert zoomlab(*words).refused(2, named, "--help")


def test_files_may_stand_among_the_options_and_after_two_dashes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.png", "b.png", "-c.png"):
        saved(noise(4, 4), tmp_path / name)
    assert (
        zoomlab("resize", "a.png", "--scale", 2, "b.png", "-o", "out", "--", "-c.png").status == 0
    )
    assert {path.name for path in Path("out").iterdir()} == {"a.png", "b.png", "-c.png"}


def test_control_characters_do_not_reach_the_terminal():
    result = zoomlab("identify", "\x1b[2Jgone\n.png", "b.png")
    assert result.refused(1, r"\x1b[2Jgone\n.png")


def child(*words, **options):
    return subprocess.run([*ZOOMLAB, *words], stderr=subprocess.PIPE, text=True, **options)


@pytest.mark.parametrize("words", [["kernels"], ["kernels", "--json"], ["export"]])
def test_a_closed_pipe_is_silent(words):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        result = child(*words, stdout=pipe)
    assert (result.returncode, result.stderr) == (1, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_results_sent_to_a_full_disk_are_one_line():
    with Path("/dev/full").open("wb") as full:
        result = child("kernels", stdout=full)
    assert result.returncode == 1
    assert result.stderr == "zoomlab: cannot write the results: No space left on device\n"


def test_a_console_without_unicode_is_no_fault(tmp_path):
    picture = saved(noise(20, 20), tmp_path / "a.png")
    kernel = shutil.copy(SHADERS / "examples/blackman.glsl", tmp_path / "moiré.glsl")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    result = child("rank", picture, "-k", kernel, stdout=subprocess.PIPE, env=environment)
    assert (result.returncode, result.stderr) == (0, "")
    assert r"moir\xe9" in result.stdout


def test_commands_without_a_renderer_load_neither_pygame_nor_opengl(tmp_path):
    words = ["resize", "sample:sprite", "--scale", "2", "-o", tmp_path / "a.png"]
    result = child(*words, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.returncode == 0
    modules = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "numpy" in modules
    assert not modules & {"pygame", "OpenGL", "cv2", "scipy", "torch"}


@pytest.mark.parametrize("name", ["view", *COMMANDS])
def test_every_flag_says_what_it_does(name):
    assert all(action.help and action.help[0] != "(" for action in command_parser(name)._actions)
