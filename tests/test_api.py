import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.reference import noise, worst
from zoomlab import resize


def test_the_import_loads_no_graphics():
    code = "import sys, zoomlab; sys.exit('pygame' in sys.modules or 'OpenGL' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("channels", [1, 2, 3, 4, 5])
@pytest.mark.parametrize(
    ("dtype", "peak", "tolerance"),
    [("u1", 255, 1), ("u2", 65535, 2), (">u2", 65535, 2), ("f4", 1, 1e-4), ("f8", 1, 1e-12)],
)
def test_every_type_keeps_its_depth(dtype, peak, tolerance, channels):
    pixels = (np.random.default_rng(0).uniform(0.3, 1, (6, 7, channels)) * peak).astype(dtype)
    result = resize(pixels, (15, 4), "lanczos3:light=linear", alpha=channels in (2, 4))
    assert result.dtype == pixels.dtype
    assert worst(result, reference.resize(pixels, (15, 4), "lanczos3:light=linear")) <= tolerance


INTEGERS = [f"{order}{kind}{size}" for order in "<>" for kind in "iu" for size in (1, 2, 4, 8)]


@pytest.mark.parametrize("dtype", INTEGERS)
@pytest.mark.parametrize("text", ["nearest", "pillow-nearest"])
def test_nearest_keeps_every_integer(dtype, text):
    ends = np.iinfo(dtype)
    pixels = np.array([[ends.min, ends.min + 1, 1, ends.max - 1, ends.max]], dtype)
    result = resize(pixels, scale=(2, 1), filter=text)
    assert result.dtype == pixels.dtype
    assert result.tolist() == pixels.repeat(2, axis=1).tolist()


@pytest.mark.parametrize("dtype", INTEGERS)
def test_integers_are_rounded_and_never_wrap_round(dtype):
    ends = np.iinfo(dtype)
    low = -100 if ends.min else 0
    result = resize(np.array([[low, low + 103]], dtype), (4, 1), "bilinear")
    assert (result.dtype, result.tolist()) == (dtype, [[low, low + 26, low + 77, low + 103]])
    (step,) = resize(np.array([[ends.min] * 4 + [ends.max] * 4], dtype), (32, 1), "lanczos3")
    assert max(step[:15]) < min(step[17:])


@pytest.mark.parametrize("text", ["catmull-rom", "ewa-lanczos", "area", "bell+bell:nodata=nan"])
def test_big_endian_float64_is_filtered_in_float64(text):
    result = resize(np.full((9, 9), 1e300, ">f8"), (4, 13), text)
    assert result.dtype == ">f8"
    assert result / 1e300 == pytest.approx(1, rel=1e-6 if "ewa" in text else 1e-14)


def test_half_floats_are_rounded_once_and_stay_finite():
    pixels = (noise(9, 9) / 255).astype(np.float16)
    result = resize(pixels, (20, 4))
    assert result.dtype == np.float16
    assert worst(result, reference.resize(pixels.astype(float), (20, 4), "catmull-rom")) < 2**-11
    assert resize(np.array([[0, 0, 65504, 65504]], np.float16), (16, 1)).max() == 65504


def test_a_mask_is_true_where_it_covers_half():
    mask = np.array([[1, 1, 0, 0, 0, 1]], bool)
    assert resize(mask, (2, 1), "area").tolist() == [[True, False]]
    doubled = resize(np.dstack([mask, ~mask]), scale=(2, 1), filter="nearest")
    assert doubled.dtype == bool
    assert np.array_equal(doubled, np.dstack([mask, ~mask]).repeat(2, axis=1))


def test_a_palette_is_kept_on_request():
    labels = Image.fromarray(np.array([[0, 1, 2, 255]], np.uint8))
    labels.putpalette(colours := list(noise(256, 1).ravel()))
    labels.info["transparency"] = 2
    assert resize(labels, (8, 1), "nearest").mode == "RGBA"
    kept = resize(labels, (8, 1), "nearest", palette=True)
    assert (kept.mode, kept.getpalette(), kept.info["transparency"]) == ("P", colours, 2)
    assert np.asarray(kept).tolist() == [[0, 0, 1, 1, 2, 2, 255, 255]]
    bits = resize(Image.fromarray(np.array([[False, True]])), (4, 1), "nearest", palette=True)
    assert (bits.mode, np.asarray(bits).tolist()) == ("1", [[False, False, True, True]])


@pytest.mark.parametrize("text", ["lanczos3", "opencv-nearest", "nearest+ewa-lanczos"])
@pytest.mark.parametrize("turn", [np.asarray, lambda pixels: pixels.swapaxes(0, 1)])
def test_fits_are_a_plain_resize_cut_or_surrounded(text, turn):
    def sized(width, height, **options):
        size = turn(np.empty((height, width))).shape[::-1]
        return turn(resize(turn(noise(18, 71)), size, text, **options))

    assert np.array_equal(sized(35, 22, fit="contain"), sized(35, 9))
    assert worst(sized(35, 22, fit="cover"), sized(87, 22)[:, 26:61]) <= 1
    padded = sized(35, 22, fit="pad", background=(1, 2, 3))
    assert np.array_equal(padded[6:15], sized(35, 9))
    assert (np.delete(padded, range(6, 15), axis=0) == (1, 2, 3)).all()


def test_a_pillow_image_can_be_padded_and_clipped():
    image = Image.fromarray(np.array([[50, 50, 200, 200]], np.uint8))
    result = np.asarray(resize(image, (16, 6), "lanczos3", fit="pad", background=9, clip=True))
    assert (result[[0, 5]] == 9).all()
    assert (result[1:5].min(), result[1:5].max()) == (50, 200)


def test_nan_stays_within_the_circle_of_a_radial_kernel():
    depth = np.ones((21, 21), np.float32)
    depth[10, 10] = np.nan
    y, x = (np.mgrid[:63, :63] + 0.5) / 3 - 10.5
    holes = np.isnan(resize(depth, scale=3, filter="ewa-robidoux"))
    assert holes[np.hypot(x, y) < 1.99].all()
    assert not holes[np.hypot(x, y) > 2.01].any()


@pytest.mark.parametrize("name", ["bilinear", "lanczos3", "area", "ewa-robidoux", "bell+bell"])
@pytest.mark.parametrize(
    ("dtype", "marker"), [("f4", "nan"), ("f8", "-9999"), ("i2", "-9999"), ("f4", "-3.4028235e38")]
)
def test_no_data_is_left_out_of_the_sums(name, dtype, marker):
    heights = np.full((30, 30), 500, dtype)
    heights[3, 3] = heights[10:, 10:] = float(marker)
    text = "+".join(f"{stage}:nodata={marker}" for stage in name.split("+"))
    for size in 11, 47:
        result = resize(heights, (size, size), text)
        is_marked = np.isnan(result) | (result == heights[3, 3])
        assert result[~is_marked] == pytest.approx(500, rel=1e-5)
        assert is_marked[-1, -1] and not is_marked[0].any()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("marker", ["-3.4028234663852886e+38", "-3.40282e+38", "-3.402823e38"])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_the_least_float32_marks_no_data_however_it_is_spelt(marker, dtype):
    heights = np.full((20, 20), 100, dtype)
    heights[5:15, 5:15] = least = np.finfo(np.float32).min
    result = resize(heights, (33, 33), f"lanczos3:nodata={marker}")
    assert result[16, 16] == least
    assert result[result != least] == pytest.approx(100, rel=1e-5)


@pytest.mark.parametrize("name", ["lanczos3", "ewa-lanczos"])
def test_antiringing_holds_beside_a_hole(name):
    heights = np.where(noise(24, 24, 1)[..., 0] > 127, 600.0, 500.0)
    whole = resize(heights, scale=3, filter=f"{name}:antiring=1")
    heights[8:12, 8:12] = heights[3, 3] = np.nan
    result = resize(heights, scale=3, filter=f"{name}:antiring=1,nodata=nan")
    assert (np.nanmin(result), np.nanmax(result)) == pytest.approx((500, 600))
    assert worst(result[48:], whole[48:]) < 1e-3


@pytest.mark.parametrize(
    ("shape", "size", "text"),
    [
        ((1, 1_000_000), (100, 100), "ewa-lanczos"),
        ((1_000_000, 1), (100, 100), "ewa-lanczos"),
        ((1, 300_000_000), (100, 1), "lanczos3"),
        ((1, 1), (300_000_000, 1), "pillow-bicubic"),
    ],
)
def test_a_cost_out_of_all_proportion_is_refused(shape, size, text):
    with pytest.raises(ValueError, match="limit of"):
        resize(np.broadcast_to(np.uint8(7), shape), size, text)


def test_no_data_leaves_the_weighted_mean_of_the_rest():
    # The weights of the first result are 4/8 (with the border), 3/8 and 1/8.
    result = resize(np.array([[10, np.nan, 60, 60]]), (2, 1), "bilinear:nodata=nan")
    assert result[0, 0] == pytest.approx((4 * 10 + 60) / 5)


@pytest.mark.parametrize(("dtype", "peak"), [("u1", 255), ("u2", 65535), ("f4", 1)])
def test_normals_come_out_of_unit_length(dtype, peak):
    normals = (noise(9, 9) / 255 * peak).astype(dtype)
    vectors = resize(normals, (14, 5), "bilinear:light=normal") / peak * 2 - 1
    assert np.linalg.norm(vectors, axis=2) == pytest.approx(1, abs=2 / max(peak, 255))


def test_hundreds_of_bands_are_each_filtered_in_little_memory():
    cube = np.random.default_rng(0).random((6, 200, 203), np.float32)
    tracemalloc.start()
    result = resize(cube, (400, 3), "lanczos3:light=normal", layout="HWC")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 8 * cube.nbytes
    assert worst(result[..., :3], resize(cube[..., :3], (400, 3), "lanczos3:light=normal")) < 1e-4
    for band in 3, 8, 202:
        assert worst(result[..., band], resize(cube[..., band], (400, 3), "lanczos3")) < 1e-6


def test_floats_are_not_clipped():
    result = resize(np.array([[0, 0, 0, 1, 1, 1]], np.float32), scale=(4, 1))
    assert result.shape == (1, 24)
    assert result.min() < -0.05 and result.max() > 1.05


@pytest.mark.parametrize("name", ["bilinear", "nearest"])
def test_nan_spreads_no_further_than_the_kernel(name):
    depth = np.ones((40, 40), np.float32)
    depth[20, 20] = np.nan
    holes = np.argwhere(np.isnan(resize(depth, scale=2, filter=name)))
    assert (holes.min(), holes.max()) == {"bilinear": (39, 42), "nearest": (40, 41)}[name]


def test_views_and_read_only_arrays_are_left_alone():
    whole = noise(20, 30, 4).astype(np.float32) / 255
    before = whole.copy()
    whole.flags.writeable = False
    for part in (whole, whole[::-2, 3::3], np.asfortranarray(whole), whole[..., ::-1]):
        for text in ("mitchell", "mitchell:light=linear", "ewa-robidoux", "nearest:contrast=2"):
            assert (resize(part, (9, 33), text) == resize(part.copy(), (9, 33), text)).all()
    assert (whole == before).all()


def test_alpha_can_be_an_ordinary_channel():
    pixels = noise(5, 5, 4)
    planes = [resize(pixels[..., channel], (9, 9)) for channel in range(4)]
    assert worst(resize(pixels, (9, 9), alpha=False), np.dstack(planes)) <= 1
    assert worst(resize(pixels, (9, 9)), np.dstack(planes)) > 20


def test_a_scale_rounds_half_up_and_leaves_a_pixel():
    assert resize(noise(5, 5), scale=0.5).shape == (3, 3, 3)
    assert resize(noise(5, 5), scale=(3, 0.001)).shape == (1, 15, 3)


@pytest.mark.parametrize(
    "mode", ["L", "LA", "RGB", "RGBA", "CMYK", "HSV", "I", "F", "I;16", "I;16B"]
)
def test_pillow_modes_are_kept(mode):
    image = Image.fromarray(noise(6, 7, 4)).convert("I" if ";" in mode else "RGBA").convert(mode)
    result = resize(image, (11, 4), "bilinear")
    assert (result.mode, result.size) == (mode, (11, 4))
    pixels = np.asarray(image).astype(np.float64) / 255
    expected = resize(pixels, (11, 4), "bilinear", alpha=mode.endswith("A")) * 255
    assert worst(np.asarray(result), expected) <= 0.501


def test_palettes_and_bits_are_expanded():
    palette = Image.new("P", (2, 1))
    palette.putpalette([255, 0, 0, 0, 0, 255])
    palette.putpixel((1, 0), 1)
    assert resize(palette, (4, 1), "bilinear").getpixel((1, 0)) == (191, 0, 64)
    palette.info["transparency"] = 0
    assert resize(palette, (4, 1), "bilinear").getpixel((1, 0)) == (0, 0, 255, 64)
    bits = Image.fromarray(np.array([[False, True]]))
    assert np.asarray(resize(bits, (4, 1), "bilinear")).tolist() == [[0, 64, 191, 255]]


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({}, ValueError),
        ({"size": (2, 2), "scale": 2}, ValueError),
        ({"size": (0, 2)}, ValueError),
        ({"size": (2, 2, 2)}, ValueError),
        ({"size": (2.5, 2)}, TypeError),
        ({"size": 2}, TypeError),
        ({"size": "22"}, TypeError),
        ({"scale": float("nan")}, ValueError),
        ({"scale": -1}, ValueError),
        ({"scale": 1e300}, ValueError),
        ({"scale": "2"}, TypeError),
        ({"scale": 2, "filter": "nope"}, ValueError),
        ({"scale": 2, "filter": "missing.glsl"}, ValueError),
        ({"scale": 2, "filter": 3}, TypeError),
        ({"scale": 2, "fit": "cover"}, ValueError),
        ({"size": (2, 2), "fit": "fill"}, ValueError),
        ({"size": (2, 2), "palette": True}, ValueError),
        ({"size": (2, 9), "fit": "pad", "background": 256}, ValueError),
        ({"size": (2, 9), "fit": "pad", "background": float("nan")}, ValueError),
        ({"size": (2, 9), "fit": "pad", "background": (1, 2)}, ValueError),
        ({"size": (2, 9), "fit": "pad", "background": "red"}, TypeError),
        ({"scale": 2, "picture": [[1]]}, TypeError),
        ({"scale": 2, "picture": np.zeros((2, 2), np.complex64)}, TypeError),
        ({"scale": 2, "picture": np.zeros(4, np.uint8)}, ValueError),
        ({"scale": 2, "picture": np.zeros((0, 4), np.uint8)}, ValueError),
        ({"scale": 2, "picture": Image.new("RGB", (0, 0))}, ValueError),
    ],
)
def test_bad_arguments(arguments, error):
    with pytest.raises(error):
        resize(**{"picture": noise(3, 3), **arguments})
