"""The exported options are given to mpv, and its window is compared with our pixels."""

import shlex
import shutil
import subprocess

import pytest

from tests import mpv
from tests.reference import noise, view, worst
from tests.upscalers.hook_files import filter_of, hook
from zoomlab import resize
from zoomlab.core.errors import UsageError
from zoomlab.export.targets import caveats, export, refusal
from zoomlab.filters.registry import KERNELS, MPV_SCALERS, builtin
from zoomlab.filters.text import parse_filter

pytestmark = pytest.mark.skipif(not shutil.which("mpv"), reason="mpv is not installed")

# Mid-greys, whose halos are not clipped between the passes.
PIXELS = noise(60, 80) // 2 + 64
# At twice the size no pixel lies near a kernel's end, which mpv's table would blur.
LARGER, TWICE, SMALLER, HALF = (208, 156), (160, 120), (32, 24), (40, 30)


@pytest.fixture
def play(xvfb):
    def shown(option_lists, size, pixels=PIXELS, for_all=()):
        return mpv.windows(xvfb, pixels, option_lists, size, for_all)[0]

    return shown


def options_of(text):
    return export(parse_filter(text), "mpv").split()


def warning(text):
    return " ".join(caveats(parse_filter(text), "mpv"))


def over_a_level(play, texts, size, options=options_of, pixels=PIXELS, for_all=()):
    """The filters that mpv draws more than one level off, and by how much."""
    windows = play([options(text) for text in texts], size, pixels, for_all)
    errors = {t: worst(w, resize(pixels, size, t)) for t, w in zip(texts, windows, strict=True)}
    return {text: error for text, error in errors.items() if error > 1}


@pytest.mark.parametrize("output", ["gpu", "gpu-next"])
def test_every_filter_that_is_not_refused_enlarges_as_ours(play, output):
    # `area` has a test of its own.
    names = [name for name in KERNELS if name != "area" and not refusal(builtin(name), "mpv")]
    assert len(names) > 50
    assert {"ewa-lanczos-soft", "haasnsoft", "tukey", "bartlett", "mpv-jinc"} < set(names)
    names += ["sinc:radius=2,window=jinc", "jinc:window=bartlett", "jinc:window=box"]
    errors = over_a_level(play, names, TWICE, for_all=[f"--vo={output}"])
    # mpv 0.35 blurs a kernel but not its window, which shows only at haasnsoft's blur of 1.11.
    # ffmpeg trims its kernel at the border, and mpv does not. The export warns of both.
    assert errors["haasnsoft"] == pytest.approx(4, abs=1)
    assert set(errors) <= {"haasnsoft", "ffmpeg-bicubic", "ffmpeg-lanczos"}
    assert max(errors.values()) <= 5
    assert all("a few levels off" in warning(name) for name in errors)


def test_what_only_one_output_has_is_refused():
    assert "two outputs" in refusal(builtin("ewa-lanczos4-sharpest"), "mpv")
    assert "gpu-next" in refusal(parse_filter("lanczos3:light=linear"), "mpv")


@pytest.mark.parametrize("name", ["pack #2/a.hook", "my shaders/h.hook", "é 'a' \"b\" %3%/*.hook"])
def test_a_path_reaches_mpv_as_it_is(play, tmp_path, name):
    (path := tmp_path / name).parent.mkdir()
    path.write_text(hook("", "1.0 - HOOKED_texOff(0)"))
    filter, lines = filter_of(str(path)), tmp_path / "lines.conf"
    lines.write_text(export(filter, "mpv"), encoding="utf-8")
    assert "--include" in caveats(filter, "mpv")[0]
    (window,) = play([[]], TWICE, for_all=[f"--include={lines}"])
    assert worst(window, resize(255 - PIXELS, TWICE)) <= 1
    # A shell would cut the path into words, so mpv must stop before it reads any of them.
    by_shell = f"mpv --no-config --vo=null $(cat {shlex.quote(str(lines))})"
    stopped = subprocess.run(["sh", "-c", by_shell], capture_output=True, text=True)
    assert stopped.returncode == 1 and "option requires parameter" in stopped.stdout


def test_a_path_with_a_line_break_is_refused(tmp_path):
    (path := tmp_path / "a\nvolume=0\nb.hook").write_text(hook("", "vec4(0.5)"))
    with pytest.raises(UsageError, match="cannot hold a path with a line break"):
        export(filter_of(str(path)), "mpv")


@pytest.mark.parametrize("output", ["gpu", "gpu-next"])
def test_options_and_windows_enlarge_as_ours(play, output):
    texts = ["cubic:b=0.2,c=0.9", "mitchell:light=sigmoid", "nearest"]
    texts += ["sinc:radius=4,window=blackman", "sinc:window=jinc", "jinc:window=welch"]
    assert over_a_level(play, texts, LARGER, for_all=[f"--vo={output}"]) == {}


def test_shrinking(play):
    texts = ["nearest", "bilinear", "bspline", "opencv-cubic", "lanczos4:light=sigmoid", "hann"]
    texts += ["mitchell:light=sigmoid", "gl-linear", "ewa-lanczos"]
    # mpv 0.35 does not widen a radial kernel's cut-off when it shrinks, and the export says so.
    assert over_a_level(play, texts, SMALLER) == {"ewa-lanczos": pytest.approx(13, abs=2)}
    assert "when it shrinks" in warning("ewa-lanczos")


@pytest.mark.parametrize(
    ("text", "b", "c"), [("bcspline", 0.5, 0.5), ("cubic:b=0.2,c=0.9", 0.2, 0.9)]
)
def test_a_cubic_is_mitchell_with_parameters_since_later_versions_lack_bcspline(text, b, c):
    for scaler in ("scale", "dscale"):
        wanted = {f"--{scaler}=mitchell", f"--{scaler}-param1={b}", f"--{scaler}-param2={c}"}
        assert wanted < set(options_of(text))


def test_the_lines_work_in_mpv_conf(play, tmp_path):
    (tmp_path / "mpv.conf").write_text(export(parse_filter("cubic:b=0.2,c=0.9"), "mpv"))
    for size in (LARGER, SMALLER):
        (window,) = play([[]], size, for_all=["--config", f"--config-dir={tmp_path}"])
        assert worst(window, resize(PIXELS, size, "cubic:b=0.2,c=0.9")) <= 1


def test_antiringing_agrees_on_straight_edges(play):
    stripes = PIXELS[:1].repeat(60, axis=0)
    assert over_a_level(play, ["lanczos3:antiring=0.6"], LARGER, pixels=stripes) == {}
    assert "diagonals" in warning("lanczos3:antiring=0.6")


def test_boxes_agree_at_whole_factors(play):
    assert over_a_level(play, ["box", "area"], HALF) == {}
    assert "edges" in warning("box")
    assert "whole factors" in warning("area")


def test_oversample_is_area_with_at_most_a_shift(play):
    zoom = LARGER[0] / PIXELS.shape[1]
    # Half a pixel, less a hair, so that the first row and column still lie on the picture.
    shifted = view(PIXELS, LARGER, zoom, (40 - 0.499 / zoom, 30 - 0.499 / zoom), "area")[..., :3]
    (window,) = play([options_of("area")], LARGER)
    assert min(worst(window, shifted), worst(window, resize(PIXELS, LARGER, "area"))) <= 1
    assert "half a screen pixel" in warning("area")


def test_every_scaler_of_mpv_is_here_under_its_name(play):
    listed = subprocess.run(["mpv", "--scale=help"], capture_output=True, text=True).stdout
    names = listed.split()[2:]
    assert set(MPV_SCALERS) ^ set(names) == {"hermite", "ewa_lanczos4sharpest"}  # both newer
    texts = [f"mpv-{name}" for name in names if name != "oversample"]
    errors = over_a_level(play, texts, TWICE, lambda text: [f"--scale={text[4:]}"])
    # Left alone, mpv 0.35 ends these at a radius of 3, and not at jinc's third zero.
    cut_short = {f"mpv-{name}" for name in ("jinc", "ewa_lanczos", "ewa_hanning", "ewa_ginseng")}
    assert set(errors) <= cut_short | {"mpv-haasnsoft"}
    assert max(errors.values()) <= 6  # the weight of the ring that it cuts off, on this noise
