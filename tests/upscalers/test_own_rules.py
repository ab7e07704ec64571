"""The built-in upscalers that follow rules: against ffmpeg, and their hook files in real mpv."""

import subprocess

import numpy as np
import pytest

from tests.desktop import need
from tests.reference import noise, worst
from tests.upscalers.mpv_judge import in_mpv
from zoomlab.core.paths import SHADERS
from zoomlab.pictures.convert import flattened
from zoomlab.pictures.samples import sample
from zoomlab.upscalers import edge_rules

RANDOM = np.random.default_rng(5)
# So few colours that every rule comes up. Two differ in alpha alone.
PALETTE = np.uint8([[200, 30, 30, 255], [200, 30, 30, 90], [20, 90, 250, 255]])
SPECKS = PALETTE[RANDOM.integers(3, size=(61, 83))]


def opaque(pixels):
    return np.dstack([pixels[..., :3], np.full(pixels.shape[:2], 255, np.uint8)])


def art(name):
    pixels = sample(name).pixels[:96, :120]
    return opaque(flattened(pixels, (255,)) if pixels.shape[2] == 4 else pixels)


def mixed():
    """Pixel art, specks and noise side by side."""
    parts = [art("sprite")[:53], SPECKS[:53, :30], noise(53, 21)]
    return np.hstack([opaque(part) for part in parts])


def enlarged(twin, pixels, factor):
    return np.rint(twin(np.float32(pixels / 255), factor).clip(0, 1) * 255).astype(np.uint8)


def by_ffmpeg(pixels, name, factor):
    need("ffmpeg")
    height, width = pixels.shape[:2]
    raw = "-f rawvideo -pix_fmt rgba"
    command = f"ffmpeg -v error {raw} -s {width}x{height} -i - -vf {name}={factor} {raw} -"
    run = subprocess.run(command.split(), input=pixels.tobytes(), capture_output=True, check=True)
    return np.frombuffer(run.stdout, np.uint8).reshape(height * factor, width * factor, 4)


@pytest.mark.parametrize("factor", [2, 3])
def test_scale2x_and_scale3x_equal_ffmpegs_epx(factor):
    for pixels in (SPECKS, sample("sprite").pixels):
        pixels = pixels if pixels.shape[2] == 4 else opaque(pixels)
        ours = enlarged(edge_rules.scale_nx, pixels, factor)
        assert np.array_equal(ours, by_ffmpeg(pixels, "epx", factor))


@pytest.mark.parametrize("name", ["sprite", "tilemap"])
@pytest.mark.parametrize("factor", [2, 3, 4])
def test_xbr_is_nearly_ffmpegs(name, factor):
    pixels = art(name)
    theirs = by_ffmpeg(pixels, "xbr", factor)[..., :3].astype(int)

    def share_equal(ours):
        # ffmpeg rounds each blend down.
        return (np.abs(ours[..., :3] - theirs).max(axis=2) <= 2).mean()

    assert share_equal(enlarged(edge_rules.xbr, pixels, factor)) > 0.995
    assert share_equal(pixels.repeat(factor, 0).repeat(factor, 1)) < 0.97


def test_xbr_keeps_the_colour_of_clear_pixels_out():
    pixels = np.uint8([[0, 255, 0, 0], [255, 0, 0, 255]])[np.tri(12, dtype=int)]
    result = enlarged(edge_rules.xbr, pixels, 4)
    assert 128 in result[..., 3]
    assert (result[result[..., 3] > 0][:, :3] == (255, 0, 0)).all()


@pytest.mark.parametrize(
    ("name", "twin", "factor", "tolerance"),
    [
        ("scale2x", edge_rules.scale_nx, 2, 0),
        ("scale3x", edge_rules.scale_nx, 3, 0),
        *(("xbr", edge_rules.xbr, factor, 1) for factor in (2, 3, 4)),
    ],
)
def test_the_hook_file_in_mpv_equals_its_twin(xvfb, name, twin, factor, tolerance):
    pixels = mixed()
    ours = enlarged(twin, pixels, factor)[..., :3]
    files = [SHADERS / "upscalers" / f"{name}.glsl"]
    assert worst(in_mpv(xvfb, pixels[..., :3], files, ours.shape[1::-1]), ours) <= tolerance


def test_dcci_in_mpv_equals_its_twin_moved_by_half_a_pixel(xvfb):
    pixels = mixed()[..., :3]
    twin = np.pad(edge_rules.dcci(np.float32(pixels / 255)), [(1, 0), (1, 0), (0, 0)], "edge")
    moved = (twin[1:, 1:] + twin[:-1, 1:] + twin[1:, :-1] + twin[:-1, :-1]) / 4
    window = in_mpv(xvfb, pixels, [SHADERS / "upscalers" / "dcci.glsl"], moved.shape[1::-1])
    assert worst(window, np.rint(moved.clip(0, 1) * 255)) <= 1


@pytest.mark.parametrize(
    ("twin", "factor", "bands", "reach"),
    [
        (edge_rules.scale_nx, 3, 4, edge_rules.SCALE_NX_REACH),
        (edge_rules.xbr, 3, 4, edge_rules.XBR_REACH),
        (edge_rules.dcci, 2, 3, edge_rules.DCCI_REACH),
    ],
)
def test_a_crop_with_the_reach_round_it_gives_the_same_pixels(twin, factor, bands, reach):
    pixels = mixed()[..., :bands]
    whole = enlarged(twin, pixels, factor)[5 * factor : -4 * factor, -45 * factor : -7 * factor]
    part = enlarged(twin, pixels[5:-4, -45:-7], factor)
    inner = np.s_[reach * factor : -reach * factor, reach * factor : -reach * factor]
    assert np.array_equal(part[inner], whole[inner])
    assert enlarged(twin, pixels[:1, :1], factor).tolist() == [[[*pixels[0, 0]]] * factor] * factor
