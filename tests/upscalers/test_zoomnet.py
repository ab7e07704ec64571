"""zoomnet's promises, its hook file in real mpv, and the script that trains it."""

import subprocess
import sys

import numpy as np
import pytest

from tests.reference import noise, worst
from tests.upscalers.mpv_judge import in_mpv
from zoomlab.core import paths
from zoomlab.pictures.samples import sample
from zoomlab.upscalers.zoomnet import REACH, layers, zoomnet

HOOK = paths.SHADERS / "upscalers" / "zoomnet.glsl"
STAMENS = sample("flower").pixels[540:601, 850:933, 1:2]
LUMA = np.float32(STAMENS / 255)


def test_it_is_small():
    assert 20_000 < sum(layer.size for layer in layers()) < 30_000


@pytest.mark.parametrize("level", [0, 1 / 255, 0.3, 1])
@pytest.mark.parametrize("shape", [(1, 1), (2, 9), (70, 70)])
def test_flat_stays_exactly_flat(level, shape):
    result = zoomnet(np.full((*shape, 1), level, np.float32))
    assert result.shape == (2 * shape[0], 2 * shape[1], 1)
    assert (result == np.float32(level)).all()


def test_brightness_and_contrast_change_nothing_else():
    assert abs(zoomnet(LUMA * 0.3 + 0.5) - (zoomnet(LUMA) * 0.3 + 0.5)).max() < 1e-5


@pytest.mark.parametrize("ink", [-0.4, 0.4])
@pytest.mark.parametrize("radius", [2, 5])
def test_a_disc_stays_where_it_is(ink, radius):
    def centre(picture):
        mass = np.float64(picture[..., 0]) - 0.5
        places = (np.indices(mass.shape) + 0.5) / len(mass) * 40
        return (places * mass).sum(axis=(1, 2)) / mass.sum()

    shifts = []
    for middle in np.random.default_rng(1).uniform(19, 21, (12, 2, 1, 1)):
        cover = np.clip(radius + 0.5 - np.hypot(*(np.indices((40, 40)) + 0.5 - middle)), 0, 1)
        disc = np.float32(0.5 + ink * cover)[..., None]
        shifts.append(centre(zoomnet(disc)) - centre(disc))
    assert np.abs(np.mean(shifts, axis=0)).max() < 0.025
    assert np.abs(shifts).max() < 0.05


def test_its_reach_is_as_stated():
    before = np.float32(noise(41, 41)[..., :1] / 255)
    after = before.copy()
    after[20, 20] = 1000
    rows, columns, _ = np.nonzero(zoomnet(after) != zoomnet(before))
    assert abs(rows // 2 - 20).max() == abs(columns // 2 - 20).max() == REACH


@pytest.mark.parametrize("times", [1, 2])
def test_the_hook_file_in_mpv_equals_its_twin(xvfb, times):
    ours = zoomnet(LUMA) if times == 1 else zoomnet(zoomnet(LUMA))
    window = in_mpv(xvfb, STAMENS[..., 0], [HOOK] * times, ours.shape[1::-1])
    assert worst(window[..., :1], np.rint(ours.clip(0, 1) * 255)) <= times


def test_the_script_trains_a_net_that_the_twin_reads(tmp_path, monkeypatch, request):
    pytest.importorskip("torch")
    (tmp_path / "upscalers").mkdir()
    command = [
        sys.executable,
        paths.ASSETS / "train_zoomnet.py",
        tmp_path / "upscalers" / HOOK.name,
    ]
    toy = ["--steps=120", "--batch=2", "--pictures=2"]
    subprocess.run([*command, *toy], check=True, capture_output=True, timeout=600)
    monkeypatch.setattr(paths, "SHADERS", tmp_path)
    layers.cache_clear()
    request.addfinalizer(layers.cache_clear)

    full = LUMA[:60, :82]
    small = full.reshape(30, 2, 41, 2, 1).mean(axis=(1, 3))
    # It starts as nearest.
    assert (zoomnet(small) - full).std() < 0.8 * (small.repeat(2, 0).repeat(2, 1) - full).std()
