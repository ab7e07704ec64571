"""What an array is taken for: its type and its shape decide, never its values."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import zoomlab
from tests.cli.running import zoomlab as command
from tests.reference import noise, worst
from zoomlab import resize

FLOW = np.full((8, 8, 2), (3, -2), np.float32)
LABELS = np.kron([[0, 20], [20, 0]], np.ones((4, 4), np.int64))


def test_optical_flow_keeps_both_channels():
    assert worst(resize(FLOW, (5, 13)), np.full((13, 5, 2), (3, -2))) < 1e-5


@pytest.mark.parametrize(
    ("dtype", "channels", "layout"),
    [
        *(("f4", 4, "HWC"), ("u1", 2, "HWC"), ("i2", 4, "HWC"), ("u4", 4, "HWC")),
        *(("u1", 4, "CHW"), ("u2", 4, "CHW"), ("f4", 4, "CHW")),
    ],
)
def test_channels_are_filtered_each_by_itself(dtype, channels, layout):
    planes = list(noise(9, 9, channels).transpose(2, 0, 1).astype(dtype))
    axis = layout.index("C")
    apart = np.stack([resize(plane, (14, 5), "lanczos3") for plane in planes], axis)
    together = resize(np.stack(planes, axis)[None], (14, 5), "lanczos3", layout="N" + layout)
    assert worst(together[0], apart) < 1e-3


@pytest.mark.parametrize("channels", [2, 4, 5, 11])
def test_the_last_channel_is_alpha_on_request(channels):
    pixels = np.float32([[[1] * channels, [0.5] * (channels - 1) + [0]]])
    result = resize(pixels, (1, 1), "area", alpha=True, layout="HWC")
    assert result.ravel().tolist() == [1] * (channels - 1) + [0.5]
    assert resize(pixels, scale=2, filter="xbr", alpha=True, layout="HWC").shape == (2, 4, channels)


@pytest.mark.parametrize("dtype", ["i4", "u4", "i8", "u8"])
def test_wide_integers_are_labels_unless_a_filter_is_named(dtype):
    with pytest.warns(UserWarning, match="nearest") as caught:
        assert set(resize(LABELS.astype(dtype), (19, 19)).ravel()) == {0, 20}
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert len(set(resize(LABELS.astype(dtype), (19, 19), "catmull-rom").ravel())) > 2


def test_pillows_nearest_keeps_a_palette_as_pillow_does():
    image = Image.fromarray(noise(9, 9)).quantize(5)
    ours, theirs = resize(image, (14, 5), "pillow-nearest"), image.resize((14, 5), 0)
    assert (ours.mode, ours.getpalette(), ours.tobytes()) == (
        "P",
        theirs.getpalette(),
        theirs.tobytes(),
    )
    assert resize(image, (14, 5), "pillow-nearest", palette=False).mode == "RGB"


@pytest.mark.parametrize("text", [None, "nearest", "ewa-lanczos", "bell+bell", "pillow-bicubic"])
@pytest.mark.parametrize("dtype", ["f4", "f8", "u1", "i2"])
def test_masked_values_stay_masked_and_out_of_the_rest(text, dtype):
    values = np.full((12, 12), 10, dtype)
    values[4:8, 4:8] = 120
    for scale in 2, 0.5:
        result = resize(np.ma.masked_equal(values, 120), scale=scale, filter=text)
        assert (result.dtype, result.fill_value) == (dtype, 120)
        assert result.compressed() == pytest.approx(10, abs=1e-4)
        hole = slice(int(4 * scale), int(8 * scale))
        assert result.mask.sum() == result.mask[hole, hole].sum() >= 0.9 * (4 * scale) ** 2
    with pytest.raises(TypeError, match="masked"):
        zoomlab.score(np.ma.masked_equal(values, 120), values)


@pytest.mark.parametrize("text", ["catmull-rom", "nearest", "ewa-lanczos", "pillow-lanczos"])
@pytest.mark.parametrize("layout", ["HWC", "CHW", "NHWC", "NCHW"])
def test_empty_and_one_pixel_arrays(layout, text):
    def shape(**sides):
        return tuple(sides.get(axis, 1) for axis in layout)

    for dtype, channels in ("u1", 1), ("u1", 4), ("f4", 2), ("i8", 9), ("?", 3):
        for (old_h, old_w), (h, w) in ((1, 1), (3, 2)), ((3, 2), (1, 1)), ((1, 1), (1, 1)):
            ones = np.ones(shape(H=old_h, W=old_w, C=channels), dtype)
            result = resize(ones, (w, h), text, layout=layout, alpha=False)
            assert (result.shape, result.dtype) == (shape(H=h, W=w, C=channels), dtype)
            assert result.astype(float) == pytest.approx(1, abs=1e-5)
    for axis in layout:
        empty = np.ones(shape(**{axis: 0}), np.uint8)
        if axis == "N":
            assert resize(empty, (2, 3), text, layout=layout).shape == shape(N=0, H=3, W=2)
            continue
        for call in (lambda a, **k: resize(a, (2, 3), text, **k)), zoomlab.rank, zoomlab.identify:
            with pytest.raises(ValueError, match="empty"):
                call(empty, layout=layout)


def test_scores_take_each_channel_of_data_by_itself():
    one = np.full((16, 16, 2), (0.5, 0), np.float32)
    other = one + np.float32((0.25, 0))
    row = zoomlab.score(one, other)
    assert row.psnr == pytest.approx(-10 * np.log10((0.25 * 219 / 255) ** 2 / 2))
    assert zoomlab.score(one, other, alpha=True).psnr is None  # Both are wholly transparent.
    planes = noise(4, 30, 30)
    assert zoomlab.rank(planes, "bell", layout="CHW") == zoomlab.rank(list(planes), "bell")


def test_npy_files_follow_the_same_rules(tmp_path):
    def resized(array, name):
        np.save(source := tmp_path / f"{name}.npy", array)
        command("resize", source, "--size", "19x19", "-o", target := tmp_path / f"{name}-out.npy")
        return np.load(target)

    assert worst(resized(FLOW, "flow"), np.full((19, 19, 2), (3, -2))) < 1e-5
    assert worst(resized(FLOW * (0.25, 0), "in-range"), np.full((19, 19, 2), (0.75, 0))) < 1e-5
    assert set(resized(LABELS, "labels").ravel()) == {0, 20}
    np.save(planes := tmp_path / "planes.npy", np.zeros((3, 9, 9)))
    with pytest.raises(OSError, match="CHW or HWC"):
        zoomlab.score(planes, planes)


@pytest.mark.filterwarnings("ignore:.*(fork|worker processes)")
def test_the_training_page(tmp_path):
    torch = pytest.importorskip("torch")
    page = (Path(__file__).parents[1] / "docs" / "training.md").read_text("utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), example := {})
    Image.fromarray(noise(300, 451)).save(photo := tmp_path / "photo.png")
    wanted = Image.open(photo).resize((384, 256), Image.Resampling.BICUBIC).crop((80, 16, 304, 240))
    assert np.array_equal(example["thumbnail"](photo), wanted)
    (exif := Image.Exif())[0x0112] = 6  # It lies on its side, as from a phone.
    Image.fromarray(np.rot90(noise(300, 451))).save(photo, exif=exif)
    assert np.array_equal(example["thumbnail"](photo), wanted)
    assert [each.shape[:2] for each in example["pair"](noise(30, 45))] == [(7, 11), (28, 44)]
    pairs, labels = [], np.kron(noise(6, 8, 1)[..., 0] % 2 * 20, np.ones((50, 50), np.uint8))
    Image.fromarray(labels * 10).save(picture := tmp_path / "picture.png")
    grey = Image.fromarray(labels)
    for mode in "L", "I", "P":
        grey.convert(mode).save(mask := tmp_path / f"{mode}.tif")
        pairs += [(picture, mask)] * 6
    alone, shared = (list(example["loader"](pairs, workers)) for workers in (0, 2))
    for (pixels, masks), other in zip(alone, shared, strict=True):
        assert torch.equal(pixels, other[0]) and torch.equal(masks, other[1])
        assert (pixels.shape[1:], masks.unique().tolist()) == ((3, 224, 224), [0, 20])
        assert ((pixels[:, 0] > 100 / 255) != (masks == 20)).float().mean() < 0.001
