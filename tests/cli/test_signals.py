"""Signals, each sent from inside the child process at an exact moment."""

import os
import signal
import subprocess
import sys

import pytest

from tests.cli.running import ZOOMLAB

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

# What the installed `zoomlab` command runs.
INSTALLED = [sys.executable, "-c", "from zoomlab.cli.main import main; raise SystemExit(main())"]
RESIZE = "resize", "sample:sprite", "--scale", "2", "-o", "out/a.png"
# Python runs this first. A test run inherits an ignored SIGINT in the background, and an ignored
# SIGHUP under nohup.
PRELUDE = """
import signal, sys, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
if hasattr(signal, "SIGHUP"):
    signal.signal(signal.SIGHUP, signal.SIG_DFL)

def once(action, *events, about=""):
    def hook(event, arguments):
        if event in events and about in str(arguments[0]) and not done:
            done.append(event)
            action()
    done = []
    sys.addaudithook(hook)

def interrupt():
    signal.raise_signal(signal.SIGINT)

def interrupt_in_c():
    # As soon as the main thread lets go of the GIL, which now only a call into C makes it do.
    def wait_and_interrupt():
        gate.acquire()
        sys.setswitchinterval(usual)
        interrupt()
    gate, usual = threading.Lock(), sys.getswitchinterval()
    gate.acquire()
    sys.setswitchinterval(1000)
    threading.Thread(target=wait_and_interrupt).start()
    gate.release()

def when_written(action):
    once(action, "os.link", "os.rename", about=".tmp")
"""


@pytest.fixture
def run(tmp_path):
    """Returns the status, standard error and the files that were left."""

    def run(code, program=ZOOMLAB, words=RESIZE):
        (tmp_path / "sitecustomize.py").write_text(PRELUDE + code)
        (tmp_path / "out").mkdir()
        path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": path}, "timeout": 120}
        child = subprocess.run([*program, *words], capture_output=True, text=True, **options)
        return child.returncode, child.stderr, [file.name for file in (tmp_path / "out").iterdir()]

    return run


@pytest.mark.parametrize("program", [ZOOMLAB, INSTALLED], ids=["main.py", "zoomlab"])
@pytest.mark.parametrize("module", ["argparse", "numpy", "PIL"])
def test_ctrl_c_during_the_imports(run, program, module):
    code = f"once(interrupt, 'import', about={module!r})"
    assert run(code, program) == (130, "zoomlab: interrupted\n", [])


def test_ctrl_c_while_main_py_finds_the_package(run):
    assert run("once(interrupt, 'import', about='engine')") == (130, "", [])


def test_ctrl_c_that_an_import_turns_into_another_error(run):
    code = """
def fail():
    try:
        interrupt()
    except KeyboardInterrupt:
        raise ImportError("numpy failed to import") from None
once(fail, "import", about="numpy")
"""
    assert run(code) == (130, "zoomlab: interrupted\n", [])


def test_ctrl_c_that_a_save_turns_into_another_error(run):
    code = """
def fail():
    try:
        interrupt()
    except KeyboardInterrupt:
        raise RuntimeError("release unlocked lock") from None
when_written(fail)
"""
    assert run(code) == (130, "zoomlab: interrupted\n", [])


def test_ctrl_c_in_a_finaliser_is_not_lost(run):
    code = """
import time
class Doomed:
    def __del__(self):
        interrupt()
def lose_it():
    Doomed()
    while True:
        time.sleep(0.01)
once(lose_it, "import", about="numpy")
"""
    assert run(code) == (130, "zoomlab: interrupted\n", [])


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("SIGINT", "interrupted"),
        ("SIGTERM", "terminated"),
        ("SIGBREAK", "interrupted") if os.name == "nt" else ("SIGHUP", "hung up"),
    ],
)
def test_a_signal_leaves_no_temporary_file(run, name, word):
    code = f"when_written(lambda: signal.raise_signal(signal.{name}))"
    assert run(code) == (128 + getattr(signal, name), f"zoomlab: {word}\n", [])


def test_a_second_signal_does_not_stop_the_tidying_up(run):
    code = "when_written(lambda: (once(interrupt, 'os.remove', about='.tmp'), interrupt()))"
    assert run(code) == (130, "zoomlab: interrupted\n", [])


@posix
def test_under_nohup_a_hang_up_changes_nothing(run):
    code = """
signal.signal(signal.SIGHUP, signal.SIG_IGN)
when_written(lambda: signal.raise_signal(signal.SIGHUP))
"""
    assert run(code) == (0, "", ["a.png"])


@pytest.mark.parametrize(("code", "status"), [("", 0), ("when_written(interrupt)", 130)])
def test_the_end_waits_for_no_thread(run, code, status):
    endless = "threading.Thread(target=threading.Event().wait).start()\n"
    assert run(endless + code)[0] == status


def test_a_call_into_c_that_never_returns_holds_nothing_up(run):
    code = """
import hashlib, os
def stuck(_):
    interrupt_in_c()
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1, 1 << 20)
os.fsync = stuck  # with the temporary file still open
"""
    assert run(code) == (130, "zoomlab: interrupted\n", [])


@pytest.mark.parametrize("extension", ["avif", "webp"])
def test_a_slow_encoder_is_not_waited_for(run, extension):
    """This takes an encoder that lets other threads run, which only a real one can show."""
    code = """
import os
from PIL import Image
def on_call(frame, event, function):
    is_encoder = event == "c_call" and function.__name__ in ("WebPEncode", "add")
    if is_encoder and "ImagePlugin" in frame.f_code.co_filename:
        interrupt_in_c()
def save(*arguments, save=Image.Image.save, **options):
    sys.setprofile(on_call)
    try:
        save(*arguments, **options)
    finally:
        os.write(2, b"the encoder ran to its end")
Image.Image.save = save
"""
    words = "resize", "sample:flower", "--size", "5000x3750", "-o", f"out/a.{extension}"
    assert run(code, words=words) == (130, "zoomlab: interrupted\n", [])
