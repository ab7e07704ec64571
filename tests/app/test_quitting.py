"""Leaving the real window while something in it is stuck. Each test would hang if it waited."""

import os
import signal
from contextlib import contextmanager
from pathlib import Path

import pytest
from PIL import Image

from tests.desktop import managed_desktop, need, wait_for
from tests.upscalers.hook_files import hook
from zoomlab.ui.theme import BACKDROP

pytestmark = pytest.mark.real_window

OPTIONS = "sample:sprite", "--size", "640x480", "--fresh"
# Python runs this first. `stuck` says so in a file, and stays in a call into C for good.
PRELUDE = """
import hashlib, os, pathlib, signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)

def stuck(*_):
    pathlib.Path("stuck").write_text(str(os.getpid()))
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1, 1 << 20)
"""
# Holds the hook file's work back until the file "go on" exists.
SLOW_HOOK = """
def hook(event, arguments):
    if event == "import" and arguments[0] == "engine.app.loop":
        from engine.backends.upscaling import Upscale
        def held_back(*arguments, run=Upscale.run):
            pathlib.Path("stuck").write_text("0")
            while not os.path.exists("go on"):
                time.sleep(0.02)
            return run(*arguments)
        Upscale.run = held_back

        from engine.app.screenshots import Screenshots
        def noted(*arguments, save=Screenshots.save_numbered, **options):
            save(*arguments, **options)
            pathlib.Path("asked").touch()
        Screenshots.save_numbered = noted
sys.addaudithook(hook)
"""
NOT_SAVED = "; the screenshot was not saved\n"
ENDLESS = """
vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {
    vec4 sum = vec4(0.0);
    while (sum.r >= 0.0) sum += texture(tex, uv + sum.gb);
    return sum;
}"""
WORKS = "vec4 resample(sampler2D tex, vec2 uv, vec2 src, vec2 dst) { return vec4(%d, 0, 1, 1); }"


@pytest.fixture(scope="module")
def desktop():
    need("Xvfb", "openbox", "xdotool", "xwininfo")
    with managed_desktop("800x600") as desktop:
        yield desktop


@pytest.fixture
def rigged(tmp_path):
    """The options with which to start a viewer that runs this code first."""

    def rigged(code):
        (tmp_path / "sitecustomize.py").write_text(PRELUDE + code)
        path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
        return {"cwd": tmp_path, "env": {"PYTHONPATH": path}}

    return rigged


def stuck_process(folder):
    return int(wait_for(lambda: (path := folder / "stuck").exists() and path.read_text(), "it"))


def outcome(process, seconds=15):
    errors = process.communicate(timeout=seconds)[1]
    return process.returncode, errors


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize(("name", "word"), [("SIGINT", "interrupted"), ("SIGHUP", "hung up")])
def test_a_signal_abandons_a_save_and_leaves_no_file(desktop, rigged, tmp_path, name, word):
    with desktop.viewer(*OPTIONS, "--save-dir", "out", **rigged("os.fsync = stuck")) as process:
        desktop.do("key", "s")
        stuck_process(tmp_path)
        assert len(list((tmp_path / "out").iterdir())) == 1
        process.send_signal(number := getattr(signal, name))
        assert outcome(process) == (128 + number, f"zoomlab: {word}{NOT_SAVED}")
    assert not list((tmp_path / "out").iterdir())


def test_q_closes_the_window_at_once_and_the_save_is_finished(desktop, rigged, tmp_path):
    code = """
def held_back(_):
    pathlib.Path("stuck").write_text("0")
    while not os.path.exists("go on"):
        time.sleep(0.02)
os.fsync = held_back
"""
    with desktop.viewer(*OPTIONS, "--save-dir", "out", **rigged(code)) as process:
        desktop.do("key", "s")
        stuck_process(tmp_path)
        window = desktop.do("getactivewindow")
        desktop.do("key", "q")
        wait_for(lambda: "IsUnMapped" in desktop.run("xwininfo", "-id", window), "it to close")
        (tmp_path / "go on").touch()
        assert outcome(process) == (0, "")
    (saved,) = (tmp_path / "out").iterdir()
    assert Image.open(saved).getbbox(), "it is whole"


def test_q_while_the_first_picture_loads(desktop, rigged, tmp_path):
    os.mkfifo(tmp_path / "slow.png")
    with desktop.started("slow.png", **rigged("")) as process, (tmp_path / "slow.png").open("wb"):
        wait_for(desktop.title, "the window")
        desktop.do("key", "q")
        assert outcome(process) == (0, "")


def test_keys_pressed_while_the_first_picture_loads_are_kept(desktop, rigged, tmp_path):
    os.mkfifo(tmp_path / "slow.png")
    with desktop.started("slow.png", **rigged("")):
        with (tmp_path / "slow.png").open("wb") as pipe:
            wait_for(desktop.title, "the window")
            wait_for(
                lambda: (desktop.whole_screen()[100, 400] == BACKDROP[:3]).all(), "the progress bar"
            )
            desktop.do("key", "4", "Tab")
            Image.new("RGB", (9, 9)).save(pipe, "PNG")
        desktop.expect_title("slow.png - Bell")


@contextmanager
def saving_a_slow_hook(desktop, rigged, folder):
    """S has been pressed while a hook file that makes all green is still at work."""
    (folder / "green.hook").write_text(hook("", "vec4(0, 1, 0, 1)"))
    options = "sample:flower", *OPTIONS[1:], "-k", "green.hook", "--save-dir", "out"
    with desktop.viewer(*options, **rigged(SLOW_HOOK)) as process:
        stuck_process(folder)
        desktop.do("key", "s")
        wait_for((folder / "asked").exists, "the key to arrive")
        yield process


@pytest.mark.parametrize("chord", ["q", "alt+F4"])
def test_leaving_while_a_save_waits_for_a_slow_hook_gives_the_file(
    desktop, rigged, tmp_path, chord
):
    with saving_a_slow_hook(desktop, rigged, tmp_path) as process:
        window = desktop.do("getactivewindow")
        desktop.do("key", chord)
        wait_for(lambda: "IsUnMapped" in desktop.run("xwininfo", "-id", window), "it to close")
        (tmp_path / "go on").touch()
        assert outcome(process) == (0, "")
    (saved,) = (tmp_path / "out").iterdir()
    with Image.open(saved) as image:
        assert image.getpixel((image.width // 2, image.height // 2))[:3] == (0, 255, 0)


def test_ctrl_c_while_a_save_waits_for_a_slow_hook_says_so(desktop, rigged, tmp_path):
    with saving_a_slow_hook(desktop, rigged, tmp_path) as process:
        process.send_signal(signal.SIGINT)
        assert outcome(process) == (130, f"zoomlab: interrupted{NOT_SAVED}")
    assert not (tmp_path / "out").exists()


def test_q_does_not_wait_for_a_slow_hook_that_nothing_saves(desktop, rigged, tmp_path):
    (tmp_path / "green.hook").write_text(hook("", "vec4(0, 1, 0, 1)"))
    with desktop.viewer(*OPTIONS, "-k", "green.hook", **rigged(SLOW_HOOK)) as process:
        stuck_process(tmp_path)
        desktop.do("key", "q")
        assert outcome(process) == (0, "")


def test_q_ends_the_trial_of_a_shader_too(desktop, rigged, tmp_path):
    code = "if sys.argv[0] == '-c' and os.path.exists('armed'): stuck()"
    (shader := tmp_path / "mine.glsl").write_text(WORKS % 0)
    with desktop.viewer(*OPTIONS, "-k", shader, **rigged(code)) as process:
        (tmp_path / "armed").touch()
        shader.write_text(WORKS % 1)
        child = stuck_process(tmp_path)
        desktop.do("key", "q")
        assert outcome(process) == (0, "")
    wait_for(lambda: not is_running(child), "the child to end")


def test_a_shader_that_is_saved_with_an_endless_loop_never_reaches_the_window(desktop, tmp_path):
    def shows(colour):
        return desktop.screen()[200, 200].tolist() == colour

    def foot_of_dock():
        return desktop.screen()[400:440, 400:].tobytes()

    (shader := tmp_path / "mine.glsl").write_text(WORKS % 0)
    with desktop.viewer(*OPTIONS, "--zoom", 64, "-k", shader) as process:
        wait_for(lambda: shows([0, 0, 255]), "the shader")
        before = foot_of_dock()
        shader.write_text(ENDLESS)
        wait_for(lambda: foot_of_dock() != before, "word of the trial")
        desktop.do("key", "plus")
        desktop.expect_title("9600%")
        shader.write_text(WORKS % 1)
        wait_for(lambda: shows([255, 0, 255]), "the mended shader", 60)
        desktop.do("key", "q")
        assert outcome(process) == (0, "")


def test_q_finishes_a_recording(desktop, tmp_path):
    with desktop.viewer(*OPTIONS, cwd=tmp_path) as process:
        desktop.do("key", "greater", "greater", "greater", "ctrl+r", "q")
        assert outcome(process, 120) == (0, "")
    (saved,) = tmp_path.iterdir()
    with Image.open(saved) as image:
        assert image.n_frames == 11


def test_ctrl_c_abandons_a_recording_and_says_so(desktop, rigged, tmp_path):
    with desktop.viewer(*OPTIONS, "--save-dir", "out", **rigged("os.fsync = stuck")) as process:
        desktop.do("key", "ctrl+r")
        wait_for(lambda: list(tmp_path.glob("out/.*")), "the recording to start")
        process.send_signal(signal.SIGINT)
        assert outcome(process) == (130, "zoomlab: interrupted; the recording was not saved\n")
    assert not list((tmp_path / "out").iterdir())
