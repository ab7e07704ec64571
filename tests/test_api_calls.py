"""The Python calls besides a plain `resize`, each beside its command or an independent judge."""

import doctest
import json
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from skimage.color import rgb2ycbcr
from skimage.metrics import peak_signal_noise_ratio

import zoomlab
from tests import reference
from tests.cli.running import saved
from tests.cli.running import zoomlab as command
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.filters.presets import PRESETS


@pytest.fixture(scope="module")
def torch():
    return pytest.importorskip("torch")


def test_the_examples_of_the_manual():
    page = Path(__file__).resolve().parents[1] / "docs" / "python.md"
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 10) == (0, True)
    assert all(f"zoomlab.{name}(" in page.read_text("utf-8") for name in zoomlab.__all__)


def test_the_import_is_light_and_no_call_loads_graphics():
    code = """
import sys, zoomlab
assert not {"numpy", "PIL"} & set(sys.modules)
calls = [getattr(zoomlab, name) for name in zoomlab.__all__]
assert all(map(callable, calls)) and callable(zoomlab.filters)
zoomlab.shot(size=(16, 16), renderer="cpu")
assert not {"pygame", "OpenGL", "torch", "zoomlab.view"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("count", [0, 1, 3])
def test_each_layout_gives_the_same_pixels(count):
    batch = np.stack([noise(9, 11, 4), noise(9, 11, 4)[::-1], 255 - noise(9, 11, 4)])[:count]
    options = {"size": (5, 14), "fit": "pad", "background": 7, "alpha": True}
    each = np.array([resize(one, **options) for one in batch], np.uint8).reshape(count, 14, 5, 4)
    assert np.array_equal(resize(batch, layout="NHWC", **options), each)
    planes = resize(batch.transpose(0, 3, 1, 2), layout="NCHW", **options)
    assert np.array_equal(planes, each.transpose(0, 3, 1, 2))
    assert planes.flags.c_contiguous
    for one, wanted in zip(batch, planes, strict=True):
        assert np.array_equal(resize(one.transpose(2, 0, 1), layout="CHW", **options), wanted)


def test_channels_first_without_a_layout_is_refused():
    planes = np.zeros((3, 64, 64), np.float32)
    for shape in (3, 64, 64), (16, 64, 64), (5, 2, 5):
        for call in lambda a: resize(a, (32, 32)), zoomlab.rank, zoomlab.identify, zoomlab.shot:
            with pytest.raises(ValueError, match=r'layout="CHW".*layout="HWC"'):
                call(np.zeros(shape))
    assert resize(np.zeros((64, 64, 16)), (8, 8)).shape == (8, 8, 16)
    with warnings.catch_warnings(action="error"):
        assert resize(planes, (32, 32), layout="HWC").shape == (32, 32, 64)
        assert resize(planes[..., :3], (32, 32)).shape == (32, 32, 3)


@pytest.mark.parametrize(
    ("picture", "layout", "words"),
    [
        (np.zeros((2, 3, 8, 8)), None, "NCHW"),
        (np.zeros((3, 8, 8)), "NCHW", "4 axes"),
        (np.zeros((8, 8)), "CHW", "3 axes"),
        (np.zeros((3, 8, 8)), "chw", "one of"),
        (Image.new("RGB", (8, 8)), "CHW", "Pillow"),
    ],
)
def test_a_wrong_layout(picture, layout, words):
    with pytest.raises(ValueError, match=words):
        resize(picture, (4, 4), layout=layout)


def test_mode_i_is_rounded_between_the_passes_as_pillow_does():
    image = Image.fromarray(noise(9, 11, 1)[..., 0].astype(np.int32) * 1001 - 70000)
    assert resize(image, (5, 14), "pillow-bicubic").tobytes() == image.resize((5, 14)).tobytes()


def test_a_tensor_comes_back_as_pytorch_would_make_it(torch):
    batch = torch.rand(2, 3, 20, 31, generator=torch.Generator().manual_seed(0))
    wanted = torch.nn.functional.interpolate(batch, (9, 12), mode="bilinear", antialias=True)
    result = resize(batch, (12, 9), "torch-bilinear-aa", layout="NCHW")
    torch.testing.assert_close(result, wanted)
    with pytest.warns(UserWarning, match="gradient"):
        assert not resize(batch.requires_grad_(), (12, 9), layout="NCHW").requires_grad


@pytest.mark.parametrize("name", ["uint8", "int64", "bool", "float16", "bfloat16", "float64"])
def test_a_tensor_keeps_its_type(torch, name):
    tensor = torch.tensor([[0, 1, 0], [100, 0, 7]]).to(getattr(torch, name))
    result = resize(tensor, scale=(2, 1), filter="nearest")
    assert result.dtype == tensor.dtype
    assert torch.equal(result, tensor.repeat_interleave(2, dim=1))


@pytest.mark.parametrize(
    "text",
    ["lanczos3", "nearest", "area", "bell:edge=wrap,align=corners", "mitchell:edge=mirror,blur=4"],
)
def test_weights_are_the_resize(text):
    grey = noise(7, 23, 1) / 255
    down, across = zoomlab.weights(text, 7, 16), zoomlab.weights(text, 23, 9)
    assert (across.shape, across.dtype) == ((9, 23), np.float64)
    wanted = reference.resize(grey, (9, 16), text)
    assert worst(down @ grey[..., 0] @ across.T, wanted[..., 0]) < 1e-9


@pytest.mark.parametrize("length", [9, 70])
def test_the_weights_of_every_preset_and_of_a_chain(length):
    grey = noise(41, 41, 1)[..., 0] / 255
    for text in [*(kernel.name for kernel in PRESETS), "nearest:times=3+bilinear"]:
        matrix = zoomlab.weights(text, 41, length)
        # ffmpeg cuts off a kernel's faint ends a little differently across and down.
        error = worst(matrix @ grey @ matrix.T, resize(grey, (length, length), text))
        assert error < (2e-3 if text.startswith("ffmpeg") else 1e-6), text


@pytest.mark.parametrize(
    "text", ["ewa-lanczos", "gl-mipmap", "bell:light=linear", "jinc+bell", "xbr"]
)
def test_what_is_no_matrix_is_refused(text):
    with pytest.raises(ValueError, match="matrix"):
        zoomlab.weights(text, 8, 4)


def test_filters_are_the_commands_rows():
    rows = zoomlab.filters()
    assert rows == json.loads(command("kernels", "--json").out) == pickle.loads(pickle.dumps(rows))
    assert rows[0].name == rows[0]["name"] == "nearest"
    assert not hasattr(rows[0], "nmae")
    assert len(repr(rows).splitlines()) == rows._repr_html_().count("<tr>") == len(rows) + 1


def test_score_takes_any_kind_of_picture(tmp_path):
    one, other = noise(20, 30), noise(20, 30) // 4 * 4
    files = saved(one, tmp_path / "one.png"), saved(other, tmp_path / "a&b.png")
    by_file = zoomlab.score(*files)
    assert [by_file] == json.loads(command("score", *files, "--json").out)
    assert "a&amp;b.png" in by_file._repr_html_()
    wanted = peak_signal_noise_ratio(*(rgb2ycbcr(p)[..., 0] for p in (one, other)), data_range=255)
    planes = [pixels.transpose(2, 0, 1)[None] / 255 for pixels in (one, other)]
    for row in zoomlab.score(Image.fromarray(one), other), zoomlab.score(*planes, layout="NCHW"):
        assert (row.psnr, row.max_error) == pytest.approx((wanted, 3), abs=1e-3)
        assert row.file is None
    assert zoomlab.score(one, one).psnr is None


def test_floats_that_run_to_255_get_a_warning():
    with pytest.warns(UserWarning, match="1 is white"):
        zoomlab.score(noise(20, 30), noise(20, 30).astype(np.float32))


@pytest.mark.filterwarnings("ignore:these floats run")
@pytest.mark.parametrize(("black", "white"), [(-1, 1), (-2.1, 2.6), (0, 255)])
def test_an_original_in_another_range_gets_no_score(tmp_path, black, white):
    one, other = (black + (white - black) * (noise(30, 40, seed=n) / 255) for n in range(2))
    for call in lambda: zoomlab.score(one, other), lambda: zoomlab.rank(one, "bilinear"):
        with pytest.raises(ValueError, match="0 for black and 1 for white"):
            call()
    np.save(file := tmp_path / "one.npy", one)
    for words in ("score", file, file), ("rank", file, "-k", "bilinear"):
        result = command(*words)
        assert result.status == 1 and "rescale" in result.err


@pytest.mark.filterwarnings("ignore:these floats run")
def test_an_original_with_halos_and_highlights_is_scored():
    one = 1.4 * (noise(30, 40) / 255) - 0.2
    one[:9] = 30
    assert zoomlab.score(one, one + 0.01).psnr_rgb == pytest.approx(40, abs=0.01)


def test_rank_is_the_command(tmp_path):
    batch = np.stack([noise(30, 40), noise(30, 40) // 2])
    files = [saved(pixels, tmp_path / f"{n}.png") for n, pixels in enumerate(batch)]
    words = "-k", "bell", "-k", "lanczos3", "--factor", 2, "--reduce", "box", "--json"
    wanted = json.loads(command("rank", *files, *words).out)
    assert zoomlab.rank(files, ["bell", "lanczos3"], reduce="box") == wanted
    assert zoomlab.rank(batch, ["bell", "lanczos3"], reduce="box", layout="NHWC") == wanted
    assert zoomlab.rank(batch[0]) == json.loads(command("rank", files[0], "--json").out)


def test_shot_is_the_commands_frame(tmp_path):
    file, frame = saved(noise(20, 30), tmp_path / "picture.png"), tmp_path / "frame.png"
    words = "--scene split --zoom 8x4 --center=-3,4 --size 320x200 --background #010203 --show plot"
    command("shot", file, "-o", frame, "-k", "bell", "-k", "box", "--renderer=cpu", *words.split())
    options = {"scene": "split", "zoom": (8, 4), "center": (-3, 4), "size": (320, 200)}
    options |= {"background": (1, 2, 3), "show": ["plot"], "renderer": "cpu", "ui": False}
    for picture in noise(20, 30), Image.open(file):
        result = zoomlab.shot(picture, ["bell", "box"], **options)
        assert np.array_equal(np.asarray(result), np.asarray(Image.open(frame)))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: zoomlab.shot(scene="gird"), ValueError, "grid"),
        (lambda: zoomlab.shot("gone.png"), OSError, "gone.png"),
        (lambda: zoomlab.shot(output="frame.png"), TypeError, "save"),
        (lambda: zoomlab.score(noise(9, 9), noise(9, 8)), ValueError, "9×9 and 8×9"),
        (lambda: zoomlab.score("gone.png", noise(9, 9)), OSError, "gone.png"),
        (lambda: zoomlab.score(np.eye(9, dtype=int), np.eye(9)), TypeError, "white"),
        (lambda: zoomlab.rank([]), ValueError, "no pictures"),
        (lambda: zoomlab.rank(noise(9, 9)), ValueError, "too small"),
        (lambda: zoomlab.rank(noise(40, 40), factor=1), ValueError, "factor"),
        (lambda: zoomlab.weights("bell", 8, 0), ValueError, "length"),
        (lambda: zoomlab.weights("bell", 8.0, 4), TypeError, "source"),
    ],
)
def test_bad_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_bgr_array_beside_an_rgb_one_gets_a_warning():
    picture = np.asarray(zoomlab.shot(size=(96, 96), zoom="fit", renderer="cpu").convert("RGB"))
    small, aliased = (resize(picture, (40, 40), f) for f in ("pillow-bicubic", "opencv-nearest"))
    for call, first in ((zoomlab.score, aliased), (zoomlab.identify, picture)):
        with pytest.warns(UserWarning, match="BGR") as caught:
            call(first, small[..., ::-1])
        assert caught[0].filename == __file__
        with warnings.catch_warnings(action="error"):
            call(first, small)
    with warnings.catch_warnings(action="error"):
        zoomlab.score(small, small[..., :1].repeat(3, axis=2))
        zoomlab.score(small[::-1], small)


def test_two_thumbnails_are_told_to_bring_their_original():
    one, two = (resize(noise(99, 99, 3), (24, 24), f) for f in ("lanczos3", "nearest"))
    assert zoomlab.identify(one, two).note.endswith("give each with their original.")
