"""The networks' promises, their hook files in real mpv, and the script that trains them."""

import subprocess
import sys

import numpy as np
import pytest

from tests.reference import noise, worst
from tests.upscalers.mpv_judge import in_mpv
from zoomlab import resize
from zoomlab.core import paths
from zoomlab.core.geometry import Part
from zoomlab.pictures.samples import sample
from zoomlab.upscalers.zoomnet import REACH, layers, network

STAMENS = sample("flower").pixels[540:601, 850:933]
PLANES = {"zoomnet": np.s_[..., 1:2], "zoomnet-restore": np.s_[..., :3]}
LUMA = np.float32(STAMENS[PLANES["zoomnet"]] / 255)

on_both = pytest.mark.parametrize("name", PLANES)


def on_grey(name, grey):
    planes = np.float32(np.dstack([grey] * 3))[PLANES[name]]
    return network(name, planes).mean(axis=2, dtype=np.float64)


def test_zoomnet_is_small():
    assert 20_000 < sum(layer.matrix.size for layer in layers("zoomnet")) < 30_000


@on_both
@pytest.mark.parametrize("level", [0, 1 / 255, 0.3, 1])
@pytest.mark.parametrize("shape", [(1, 1), (2, 9), (70, 70)])
def test_flat_stays_exactly_flat(name, level, shape):
    result = on_grey(name, np.full(shape, level))
    assert result.shape == (2 * shape[0], 2 * shape[1])
    assert (result == np.float32(level)).all()


@on_both
def test_a_part_that_is_needed_alone_is_as_in_the_whole(name):
    random = np.random.default_rng(2)
    planes = random.random((41, 67, 3), np.float32)[PLANES[name]]
    whole = network(name, planes)
    for _ in range(8):
        (left, right), (top, bottom) = (sorted(random.choice(n + 1, 2, False)) for n in (67, 41))
        alone = network(name, planes, needed=Part(range(left, right), range(top, bottom)))
        assert abs(alone - whole)[2 * top : 2 * bottom, 2 * left : 2 * right].max() < 1e-5


def test_grey_stays_grey():
    assert np.ptp(network("zoomnet-restore", LUMA.repeat(3, axis=2)), axis=2).max() < 1e-6


def test_brightness_and_contrast_change_nothing_else():
    dimmed = network("zoomnet", LUMA * 0.3 + 0.5)
    assert abs(dimmed - (network("zoomnet", LUMA) * 0.3 + 0.5)).max() < 1e-5


@on_both
@pytest.mark.parametrize("ink", [-0.4, 0.4])
@pytest.mark.parametrize("radius", [2, 5])
def test_a_disc_stays_where_it_is(name, ink, radius):
    def centre(picture):
        mass = picture - 0.5
        places = (np.indices(mass.shape) + 0.5) / len(mass) * 40
        return (places * mass).sum(axis=(1, 2)) / mass.sum()

    shifts = []
    for middle in np.random.default_rng(1).uniform(19, 21, (12, 2, 1, 1)):
        cover = np.clip(radius + 0.5 - np.hypot(*(np.indices((40, 40)) + 0.5 - middle)), 0, 1)
        disc = 0.5 + ink * cover
        shifts.append(centre(on_grey(name, disc)) - centre(disc))
    assert np.abs(np.mean(shifts, axis=0)).max() < 0.025
    assert np.abs(shifts).max() < 0.05


def ropiness(enlarge, degrees, ink):
    """How much the values vary along a line that is half a pixel wide, beside its depth."""

    def from_line(side):
        y, x = (np.indices((side, side)) + 0.5) * 48 / side - 24
        return x * np.sin(np.radians(degrees)) + y * np.cos(np.radians(degrees))

    cover = (abs(from_line(768)) < 0.25).reshape(48, 16, 48, 16).mean(axis=(1, 3))
    inner = np.s_[16:-16, 16:-16]
    distance, values = from_line(96)[inner], enlarge(np.float32(0.5 + ink * cover))[inner] - 0.5
    distance, values = distance[abs(distance) < 1], values[abs(distance) < 1]
    profile = np.polyval(np.polyfit(distance, values, 10), distance)
    return (values - profile).std() / abs(profile).max()


@pytest.mark.parametrize("ink", [-0.4, 0.4])
@pytest.mark.parametrize("degrees", [10, 20, 35, 65, 110, 150])
def test_a_thin_line_ripples_half_as_much_as_by_lanczos(degrees, ink):
    ours = ropiness(lambda grey: on_grey("zoomnet", grey), degrees, ink)
    assert ours < 0.5 * ropiness(lambda grey: resize(grey, (96, 96), "lanczos3"), degrees, ink)


def bridge(first, second):
    """The brightness in the gap between two specks at 4×, as a share of the dimmer one's."""
    y, x = (np.indices((192, 192)) + 0.5) / 8
    cover = (abs(x + 1j * y - first) < 0.7) | (abs(x + 1j * y - second) < 0.5)
    grey = (0.04 + 0.6 * cover.reshape(24, 8, 24, 8).mean(axis=(1, 3))) ** (1 / 2.2)
    result = on_grey("zoomnet", on_grey("zoomnet", grey)) - grey[0, 0]
    places = first, second, first + 0.55 * (second - first)
    one, other, gap = (result[int(4 * at.imag), int(4 * at.real)] for at in places)
    return gap / min(one, other)


def test_two_close_specks_are_not_joined_into_a_stroke():
    """Such strokes read as letters and figures. Lanczos leaves about 0.7."""
    random = np.random.default_rng(3)
    firsts = random.uniform(11, 12, (30, 2)) @ [1, 1j]
    seconds = firsts + 2 * np.exp(2j * np.pi * random.random(30))
    assert np.mean([bridge(*pair) for pair in zip(firsts, seconds, strict=True)]) < 0.25


@on_both
def test_its_reach_is_as_stated(name):
    before = noise(41, 41)[..., 0] / 255
    after = before.copy()
    after[20, 20] = 1000
    rows, columns = np.nonzero(on_grey(name, after) != on_grey(name, before))
    assert abs(rows // 2 - 20).max() == abs(columns // 2 - 20).max() == REACH


@on_both
@pytest.mark.parametrize("times", [1, 2])
def test_the_hook_file_in_mpv_equals_its_twin(xvfb, name, times):
    pixels = STAMENS[PLANES[name]]
    ours = np.float32(pixels / 255)
    for _ in range(times):
        ours = network(name, ours)
    hooks = [paths.SHADERS / "upscalers" / f"{name}.glsl"] * times
    window = in_mpv(xvfb, pixels.squeeze(), hooks, ours.shape[1::-1])
    assert worst(window[..., : ours.shape[2]], np.rint(ours.clip(0, 1) * 255)) <= times


@pytest.fixture
def train(tmp_path, monkeypatch):
    """Runs the script, and has the twin read the new file in place of the built-in one."""
    pytest.importorskip("torch")
    (tmp_path / "upscalers").mkdir()

    def run(name, *options):
        script, hook = paths.ASSETS / "train_zoomnet.py", tmp_path / "upscalers" / f"{name}.glsl"
        command = [sys.executable, script, name, hook, "--batch=2", "--pictures=3", *options]
        subprocess.run(command, check=True, capture_output=True, timeout=600)
        monkeypatch.setattr(paths, "SHADERS", tmp_path)
        layers.cache_clear()

    yield run
    layers.cache_clear()


def test_the_script_trains_a_net_that_the_twin_reads(train):
    train("zoomnet", "--steps=500")
    full = LUMA[:60, :82]
    small = full.reshape(30, 2, 41, 2, 1).mean(axis=(1, 3))
    # It starts as nearest.
    nearest = small.repeat(2, 0).repeat(2, 1)
    assert (network("zoomnet", small) - full).std() < 0.8 * (nearest - full).std()


def test_further_training_starts_from_the_built_in_weights(train):
    pixels = np.float32(STAMENS[..., :3] / 255)
    before = network("zoomnet-restore", pixels)
    train("zoomnet-restore", "--further", "--steps=2")
    assert 0 < abs(network("zoomnet-restore", pixels) - before).max() < 0.01
