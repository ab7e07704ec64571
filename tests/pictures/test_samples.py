from itertools import combinations

import numpy as np
import pytest
from PIL import Image

from zoomlab.core.errors import Failure, UsageError
from zoomlab.core.paths import ASSETS
from zoomlab.pictures import sample_art, samples
from zoomlab.pictures.samples import FLOWER_SPOT, SAMPLES, sample

Resampling = Image.Resampling


def enlarged(pixels, method, times=8):
    image = Image.fromarray(pixels)
    return np.asarray(image.resize((image.width * times, image.height * times), method), float)


def test_the_samples_come_in_order():
    assert (
        " ".join(SAMPLES)
        == "flower zoneplate star edges text sprite alpha gamma floor road tilemap"
    )


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_the_same_picture_every_time(name):
    picture = sample(name.upper())
    assert picture.name == f"sample:{name}"
    assert picture.pixels.dtype == np.uint8
    assert picture.pixels.shape[2] == (4 if name == "alpha" else 3)
    assert np.array_equal(picture.pixels, SAMPLES[name].make())
    assert 0 < len(SAMPLES[name].summary) <= 45


def test_an_unknown_name_lists_the_choices_on_one_line():
    with pytest.raises(UsageError) as caught:
        sample("tu\nlip")
    assert "'tu\\nlip'" in str(caught.value)
    assert ", ".join(SAMPLES) in str(caught.value)


def test_a_missing_flower_says_what_to_do(monkeypatch, tmp_path):
    monkeypatch.setattr(samples, "ASSETS", tmp_path)
    with pytest.raises(Failure, match="reinstall"):
        sample("flower")


def test_kernels_differ_in_the_opening_viewpoint():
    assert all(position.is_integer() for position in FLOWER_SPOT)
    x, y = map(int, FLOWER_SPOT)
    # What the panels leave uncovered of 1280×720 at 800%.
    view = sample("flower").pixels[y - 45 : y + 45, x - 80 : x + 45]
    methods = Resampling.NEAREST, Resampling.BILINEAR, Resampling.BICUBIC, Resampling.LANCZOS
    for one, other in combinations([enlarged(view, method) for method in methods], 2):
        assert (abs(one - other).max(axis=2) >= 5).mean() > 0.1


def test_the_flower_leaves_pure_red_to_the_minimap():
    flower = sample("flower")
    assert flower.size == (1600, 1200)
    red, green, blue = flower.pixels.transpose(2, 0, 1)
    assert not ((red > 180) & (green < 70) & (blue < 70)).any()
    assert (ASSETS / "flower.png").stat().st_size < 2_000_000


def test_the_icon_has_clear_corners():
    with Image.open(ASSETS / "icon.png") as icon:
        assert (icon.mode, icon.size) == ("RGBA", (128, 128))
        assert (icon.getpixel((0, 0))[3], icon.getpixel((64, 64))[3]) == (0, 255)


@pytest.mark.parametrize("radius", [64, 128, 256, 384, 480])
def test_the_zone_plate_rises_evenly_to_nyquist(radius):
    row = sample("zoneplate").pixels[512, 512:, 0] - 127.5
    spectrum = abs(np.fft.rfft(row[radius - 24 : radius + 24] * np.hanning(48), 1024))
    assert spectrum.argmax() / 1024 == pytest.approx(0.5 * radius / len(row), abs=0.005)


def test_the_zone_plate_is_flat_beyond_nyquist():
    assert (sample("zoneplate").pixels[:128, :128] == 128).all()


@pytest.mark.parametrize("radius", [30, 100, 230])
def test_the_star_has_48_spokes(radius):
    circle = 256 + 256j + radius * np.exp(2j * np.pi * np.arange(1024) / 1024)
    levels = sample("star").pixels[circle.imag.astype(int), circle.real.astype(int), 0]
    assert abs(np.fft.rfft(levels - levels.mean())).argmax() == 48


def test_edges_ring_without_clipping():
    pixels = sample("edges").pixels
    ringing = enlarged(pixels, Resampling.LANCZOS, 4)
    assert 0 < ringing.min() < int(pixels.min()) - 10
    assert int(pixels.max()) + 10 < ringing.max() < 255


def test_text_is_light_on_dark_and_dark_on_light():
    above, below = np.split(sample("text").pixels[..., 1], 2)
    assert np.median(above) < 64 < 192 < above.max()
    assert below.min() < 64 < 192 < np.median(below)
    for half in above, below:
        border = np.concatenate([half[0], half[-1], half[:, 0], half[:, -1]])
        assert (border == np.median(half)).all(), "the text is cut off"


def test_the_sprite_uses_its_palette_and_nothing_else():
    picture = sample("sprite")
    assert picture.size == (96, 54)
    used = {bytes(colour).hex() for colour in picture.pixels.reshape(-1, 3)}
    assert used == set(sample_art.PALETTE.values())


def test_green_hides_only_under_transparent_pixels():
    pixels = sample("alpha").pixels
    green = (pixels[..., :3] == (0, 255, 0)).all(axis=2)
    assert np.array_equal(green, pixels[..., 3] == 0)
    hard, _, soft = np.split(pixels[..., 3], 3)
    assert set(np.unique(hard)) == {0, 255}
    assert len(np.unique(soft)) > 100


@pytest.mark.parametrize("row", range(4))
def test_gamma_patterns_average_to_the_patches_beside_them(row):
    top = 64 + 112 * row
    band = sample("gamma").pixels[top : top + 96, 32:-32]
    by_level, checks, rows, columns, by_light = np.split(band, 5, axis=1)
    for pattern, axes in ((checks, (0, 1)), (rows, (0,)), (columns, (1,))):
        assert set(np.unique(pattern)) == {0, 255}
        assert all(np.diff(pattern, axis=axis).any(axis=2).all() for axis in axes)
        # At 0 and 255, level and light agree, so the mean level is also the mean light.
        mean = pattern.mean(axis=(0, 1)) / 255
        encoded = np.maximum(1.055 * mean ** (1 / 2.4) - 0.055, 0)
        assert (by_level == np.rint(255 * mean)).all()
        assert (by_light == np.rint(255 * encoded)).all()


@pytest.mark.parametrize("name", ["floor", "road", "tilemap"])
def test_a_floor_tiles_with_no_seam(name):
    """Across the border it changes no more than between some two lines within it."""
    pixels = sample(name).pixels.astype(int)
    for lines in (pixels, pixels.swapaxes(0, 1)):
        steps = abs(lines - np.roll(lines, 1, axis=0)).mean(axis=(1, 2))
        assert steps[0] <= 1.05 * steps[1:].max()
