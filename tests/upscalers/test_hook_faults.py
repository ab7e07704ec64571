"""Broken hook files are refused by their name and line, and huge ones at once."""

import os
import sys
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor

import pytest

from tests.reference import worst
from tests.upscalers.hook_files import DOUBLE, NEAREST, doubled, filter_of, hook, smooth
from zoomlab import resize
from zoomlab.backends import gl_child
from zoomlab.backends.kernel_files import read_kernel
from zoomlab.backends.on_cpu import filtered
from zoomlab.core.errors import Failure
from zoomlab.plan.resize import resize_plan

PIXELS = smooth(20, 28)
GOOD = hook("", "HOOKED_texOff(0)")  # of four lines
SLOW = (
    "vec4 slow(vec4 v) { for (int i = 0; i < 60000; i++) v = sin(v + HOOKED_tex(v.xy)); return v; }"
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD + hook("", "missing"), "line 8: .*missing"),
        (GOOD + hook("", "vec4(0)", "#define TWO \\\n 2\nint x = ;"), "line 9: .*syntax"),
        (GOOD + "//!HOOK MAIN\nvec4 hook() {\n", r"line \d: the pass ends too soon"),
        (GOOD + "//!HOOK MAIN\nfloat x;", r"line 5: this pass defines no hook\(\)"),
        (GOOD + hook("WITDH 2", "vec4(0)"), "line 5: unknown command //!WITDH; did you mean WIDTH"),
        (hook("SAVE A; WIDTH HOOKED.w * 2", "vec4(0)"), r"line 2: WIDTH: \* lacks a value"),
        (hook("WHEN 1 2", "vec4(0)"), "line 1: WHEN: it leaves 2 values"),
        (hook("OFFSET 0,5 0", "vec4(0)"), "line 1: OFFSET: '0,5' is no number"),
        (hook("COMPONENTS 5", "vec4(0)"), "line 1: COMPONENTS: it takes"),
        (hook("COMPUTE 64 64", "vec4(0)"), "line 1: COMPUTE: a work group has at most 1024"),
        (hook("", "vec4(−1.0)"), "line 4: GLSL allows '−' in comments only"),
        ("//!DESC Apart\nfloat x;\n" + GOOD, "line 1: this pass has no //!HOOK"),
        (GOOD + "//!TEXTURE T\n//!SIZE 2 2\n//!FORMAT r8\n00ff\n", "line 8: .*2 bytes, but.* 4"),
        (GOOD + "//!TEXTURE T\n//!FORMAT r8\nzz\n", "line 7: a texture's data must be hex"),
        (GOOD + "//!PARAM p\n//!TYPE float\n//!MAXIMUM 1\n2\n", "line 8: the value of p must be"),
        (GOOD + "//!BUFFER B\n", "line 5: BUFFER keeps data between frames"),
        (GOOD * 257, "line 1025: the most are 256 passes"),
        (hook(";".join(f"BIND B{n}" for n in range(16)), "vec4(0)"), "line 1: a pass may bind 16"),
    ],
    ids=lambda value: value[:30] if value.startswith("line") else "",
)
def test_an_error_names_the_file_and_the_line(written, text, message):
    with pytest.raises(Failure, match=f"mine.glsl, {message}"):
        read_kernel(written(text))


def test_a_pass_that_would_not_run_yet_is_checked_too(written):
    with pytest.raises(Failure, match=r"line 5: .*missing"):
        read_kernel(written(hook("WHEN 0", "missing")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (hook("WIDTH 1e9", "vec4(0)"), "makes an image 1000000000 pixels long; the most is"),
        (hook("WIDTH 1e5; HEIGHT 1e5", "vec4(0)"), "would make 10000 MP at once"),
        (hook("SAVE A; WIDTH 1e5; HEIGHT 1e5", "vec4(0)") + hook("BIND A", "A_texOff(0)"), "2 GB"),
    ],
    ids=["side", "result", "memory"],
)
def test_sizes_have_limits(written, text, message):
    with pytest.raises(ValueError, match=f"mine.glsl.*{message}"):
        resize(PIXELS, (28, 20), written(text))


def test_a_file_is_read_again_only_when_it_has_changed(written):
    first = read_kernel(written(GOOD))
    assert read_kernel(written(GOOD)) is first
    assert read_kernel(written(GOOD.replace("(0)", "(1)"))) is not first


def test_a_pass_that_takes_too_long_is_ended_and_the_next_one_runs(written, monkeypatch):
    slow = written(hook("WIDTH 999; HEIGHT 999", "slow(HOOKED_texOff(0))", SLOW), "slow.glsl")
    read_kernel(slow)
    with monkeypatch.context() as patch:
        patch.setattr(gl_child, "_SECONDS", 1)
        with pytest.raises(ValueError, match=r"slow\.glsl was still running after 1 s"):
            resize(PIXELS, (28, 20), slow)
    assert worst(resize(PIXELS, (28, 20), written(GOOD)), PIXELS) == 0


def test_a_run_can_be_cancelled_in_the_middle_of_a_pass(written, monkeypatch):
    slow = filter_of(written(hook("WIDTH 999; HEIGHT 999", "slow(HOOKED_texOff(0))", SLOW)))
    cancel = threading.Event()

    def call(child, name, *arguments, call=gl_child.GlChild.call, **options):
        if name == "draw":
            cancel.set()
        return call(child, name, *arguments, **options)

    monkeypatch.setattr(gl_child.GlChild, "call", call)
    with pytest.raises(CancelledError):
        filtered(PIXELS, resize_plan(slow, (28, 20), size=(28, 20)), cancel)


def test_threads_do_not_mix_their_pictures(written):
    path, pictures = written(hook(DOUBLE, NEAREST)), [PIXELS, 255 - PIXELS] * 3
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda pixels: resize(pixels, (56, 40), path), pictures))
    assert all((made == doubled(p)).all() for made, p in zip(results, pictures, strict=True))


def test_a_child_that_has_died_while_idle_is_replaced(written):
    resize(PIXELS, (28, 20), written(GOOD))
    gl_child._idle[-1][0].close()
    assert worst(resize(PIXELS, (28, 20), written(GOOD)), PIXELS) == 0


if sys.platform == "linux":

    @pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
    def test_a_forked_data_loader_has_a_child_of_its_own(written):
        path = written(hook(DOUBLE, NEAREST))
        resize(PIXELS, (56, 40), path)
        if not (pid := os.fork()):
            is_right = False
            try:
                is_right = (resize(PIXELS, (56, 40), path) == doubled(PIXELS)).all()
            finally:
                os._exit(not is_right)
        assert os.waitpid(pid, 0)[1] == 0
        assert (resize(PIXELS, (56, 40), path) == doubled(PIXELS)).all()
