"""Every library preset against its library, which the exported Python call runs."""

import re

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.libraries.cases import allowed, cases, errors, geometries, recorded_cases
from tests.libraries.judges import RECORDED, by_library, library_of, need_judge
from tests.libraries.table import PAGE, RECORD, image_in
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.backends.cpu import apply, separable
from zoomlab.filters.presets import PRESETS
from zoomlab.filters.registry import builtin
from zoomlab.plan.resize import resize_plan

NAMES = [preset.name for preset in PRESETS]
INSTALLED = [name for name in NAMES if library_of(name) not in RECORDED]


def named(*prefixes):
    return [name for name in NAMES if name.startswith(prefixes)]


def check(name, pixels, size):
    error = errors(name, resize(pixels, size, name), by_library(name, pixels, size), pixels)
    assert error.max(initial=0) <= allowed(name), (pixels.shape, size)
    return error


@pytest.mark.parametrize("name", INSTALLED)
def test_on_noise(name):
    need_judge(name)
    # A program takes a tenth of a second to start.
    count, longest = (6, 150) if name.startswith(("ffmpeg", "imagemagick")) else (40, 60)
    found = np.concatenate([check(name, *case) for case in cases(name, count, longest, seed=3)])
    assert (found == 0).mean() > 0.9


@pytest.mark.parametrize("name", INSTALLED)
def test_on_a_photograph(name, corpus):
    need_judge(name)
    photo = np.asarray(Image.open(corpus / "set5/img_002_SRF_2_HR.png"))
    for size in [(37, 37), (301, 333)]:
        check(name, photo, size)


@pytest.mark.parametrize("name", [n for n in NAMES if n not in (*INSTALLED, "matlab-lanczos3")])
def test_against_what_was_recorded(name):
    with np.load(RECORD) as record:
        for number, (pixels, size) in enumerate(recorded_cases(name)):
            assert worst(resize(pixels, size, name), record[f"{name} {number}"]) <= allowed(name)


@pytest.mark.parametrize(
    ("name", "kernel"), [("matlab-bicubic", "catmull-rom"), ("matlab-lanczos3", "lanczos3")]
)
def test_matlab_mirrors_the_border_and_rounds_a_scaled_size_up(name, kernel):
    pixels = noise(21, 30)
    expected = reference.resize(pixels, (13, 40), f"{kernel}:edge=mirror")
    assert worst(resize(pixels, (13, 40), name), expected) <= 1
    # The step is 1/scale, so the result starts as that of a picture of even height does.
    halved = resize(pixels, scale=0.5, filter=name)
    assert halved.shape == (11, 15, 3)
    assert np.array_equal(halved[:6], resize(pixels[:20], (15, 10), name)[:6])


@pytest.mark.parametrize("mode", ["L", "LA", "RGBA", "I;16", "I", "F"])
@pytest.mark.parametrize("name", named("pillow"))
def test_pillow_in_every_mode(name, mode):
    need_judge(name)
    for seed, ((width, height), size) in enumerate([*geometries(25, 24, 4), ((9, 7), (9, 7))]):
        image = image_in(mode, noise(height, width, 4, seed))
        theirs = np.asarray(image.resize(size, Image.Resampling[name.split("-")[1].upper()]))
        of_array = resize(np.asarray(image), size, name, alpha=mode.endswith("A"))
        for ours in resize(image, size, name), of_array:
            assert abs(np.asarray(ours, float) - theirs).max() <= (2e-4 if mode == "F" else 0)


@pytest.mark.parametrize("channels", [2, 4])
@pytest.mark.parametrize(
    "name", named("opencv", "torch-uint8", "torch-bilinear", "skimage", "pygame")
)
def test_alpha_is_an_ordinary_channel(name, channels):
    need_judge(name)
    for size in [(20, 21), (6, 5), (4, 2), (7, 4)]:
        check(name, noise(10, 12, channels), size)


def test_the_cases_that_tell_code_paths_apart():
    corner = np.array([[0, 0], [255, 0]], np.uint8)
    in_bytes, in_floats = (resize(corner, (4, 4), f"torch{t}-bicubic") for t in ("-uint8", ""))
    assert abs(int(in_bytes[2, 0]) - in_floats[2, 0].item()) == 21
    shorts = np.array([[0, 1]], np.uint16)
    assert resize(shorts, (7, 1), "pillow-nearest").tolist() == [[0, 0, 0, 1, 1, 1, 1]]
    faint = np.array([[(70, 140, 180, 20), (170, 50, 180, 20)]], np.uint8)
    assert worst(resize(faint, (1, 1), "pillow-bilinear"), resize(faint, (1, 1), "bilinear")) > 5
    check("pillow-bilinear", faint, (1, 1))


def by_scale(name, pixels, scale):
    mode = name.split("-", 2 if "uint8" in name else 1)[-1]
    if name.startswith("opencv"):
        import cv2

        flag = getattr(cv2, f"INTER_{mode.upper().replace('-', '_')}")
        return cv2.resize(pixels, None, fx=scale[0], fy=scale[1], interpolation=flag)
    if name.startswith("vips"):
        import pyvips

        return pyvips.Image.new_from_array(pixels).resize(scale[0], vscale=scale[1]).numpy()
    if name.startswith("skimage"):
        from skimage.transform import rescale

        return rescale(pixels, scale[::-1], preserve_range=True, channel_axis=2).round()
    import torch

    tensor = torch.tensor(pixels).permute(2, 0, 1)[None].contiguous()
    result = torch.nn.functional.interpolate(
        tensor if "uint8" in name else tensor.float(),
        scale_factor=scale[::-1],
        mode=mode.removesuffix("-aa"),
        antialias=mode.endswith("-aa"),
    )
    return result[0].permute(1, 2, 0).float().clamp(0, 255).round().numpy()


@pytest.mark.parametrize("name", named("opencv", "torch", "vips-resize", "skimage"))
def test_a_scale_follows_the_librarys_rule(name):
    need_judge(name)
    random = np.random.default_rng(3)
    for seed in range(80):
        pixels = noise(*random.integers(8, 60, 2), seed=seed)
        scale = tuple(random.choice([0.25, 0.3, 0.5, 0.77, 1, 1.01, 1.5, 2, 2.01, 2.7], 2).tolist())
        ours, theirs = resize(pixels, filter=name, scale=scale), by_scale(name, pixels, scale)
        assert ours.shape == theirs.shape
        if name.startswith("opencv") and scale == (0.5, 0.5):  # Half a block rounds ties to even.
            assert worst(ours, theirs) <= 1
            ours, theirs = ours[:-1, :-1], theirs[:-1, :-1]
        if name == "torch-nearest-exact":  # PyTorch disagrees with itself at ties.
            u, v = ((np.arange(n) + 0.5) / s for n, s in zip(ours.shape[1::-1], scale, strict=True))
            judged = np.ix_(abs(v - v.round()) > 1e-4, abs(u - u.round()) > 1e-4)
            ours, theirs = ours[judged], theirs[judged]
        assert abs(ours - theirs.astype(float)).max(initial=0) <= allowed(name), (seed, scale)


@pytest.mark.parametrize(
    "name", ["torch-bilinear", "torch-bicubic", "torch-uint8-bilinear", "torch-uint8-bicubic"]
)
def test_align_corners(name):
    need_judge(name)
    text = f"{name}:align=corners"
    for size in [(40, 7), (5, 31), (1, 3)]:
        theirs = by_library(text, noise(12, 17), size)
        assert worst(resize(noise(12, 17), size, text), theirs) <= allowed(name)


@pytest.mark.parametrize("name", NAMES)
def test_parts_and_small_tiles_give_the_pixels_of_the_whole(name, monkeypatch):
    for source, size in [((150, 140), (29, 27)), ((31, 40), (47, 18))]:
        pixels, plan = noise(*source[::-1]), resize_plan(builtin(name), source, size=size)
        whole = apply.apply_plan(pixels, plan)
        with monkeypatch.context() as patch:
            patch.setattr(separable, "_CHUNK", 2000)
            patch.setattr(apply, "_TALLEST", 5)
            part = apply.apply_plan(pixels, plan.part(range(11, size[0]), range(3, 17)))
        # Floats that are summed in another order may round a half the other way.
        assert worst(part, whole[3:17, 11:]) <= min(allowed(name), 1)


def test_the_table_has_every_preset_within_what_the_tests_allow():
    rows = re.findall(
        r"(?m)^\| `([^`]+)` \|.*% \| (\d+) \|.*% \| (\d+) \|$", PAGE.read_text("utf-8")
    )
    table = {name: max(map(int, found)) for name, *found in rows}
    assert set(NAMES) - set(table) == {"matlab-lanczos3"}
    assert [name for name in NAMES if table.get(name, 0) > allowed(name)] == []
