"""The upscalers that people really run, against mpv. `tests/benchmarks/hook_pack.py` takes all."""

import numpy as np
import pytest

from tests.reference import worst
from tests.upscalers.hook_files import unpacked
from tests.upscalers.mpv_judge import in_mpv
from zoomlab import resize
from zoomlab.pictures.samples import FLOWER_SPOT, sample

SIZE = 256, 192


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("pack"))


def picture_for(paths):
    """Grey for a file that hooks LUMA, which mpv does not fire on RGB."""
    x, y = (int(place) for place in FLOWER_SPOT)
    pixels = sample("flower").pixels[y - 48 : y + 48, x - 64 : x + 64]
    hooks_luma = any("//!HOOK LUMA" in path.read_text(encoding="utf-8") for path in paths)
    return np.ascontiguousarray(pixels[..., 1] if hooks_luma else pixels)


def errors_against_mpv(display, paths, size=SIZE):
    """For each pixel away from the border: how far mpv is from us, and from plain bilinear."""
    pixels = picture_for(paths)
    theirs = in_mpv(display, pixels, paths, size).astype(int)
    texts = "+".join([*map(str, paths), "bilinear"]), "bilinear"
    made = (np.atleast_3d(resize(pixels, size, text)) for text in texts)
    return [np.abs(ours - theirs).max(axis=2)[8:-8, 8:-8] for ours in made]


@pytest.mark.parametrize(
    "names",
    [
        "Anime4K_Upscale_CNN_x2_M.glsl",
        "Anime4K_Clamp_Highlights.glsl Anime4K_Restore_CNN_S.glsl Anime4K_Upscale_CNN_x2_S.glsl",
        "FSRCNNX_x2_8-0-4-1.glsl",
        "nnedi3-nns16-win8x6.hook",
        "FSR.glsl",
        "NVScaler.glsl",
    ],
)
def test_within_a_level_of_mpv(xvfb, pack, names):
    ours, plain = errors_against_mpv(xvfb, [pack / name for name in names.split()])
    assert ours.max() <= 1
    assert (plain > 2).mean() > 0.3, "so the file has run, in mpv too"


def test_artcnn_restores_better_than_any_kernel(pack):
    """Debian's mpv cannot compile it, so it cannot be the judge."""
    truth = picture_for([path := pack / "ArtCNN_C4F16.glsl"])
    small = resize(truth, scale=0.5)
    ours, plain = (resize(small, scale=2, filter=text) for text in (str(path), "lanczos3"))
    errors = [np.square(made - truth.astype(float))[6:-6, 6:-6].mean() for made in (ours, plain)]
    assert errors[0] < 0.6 * errors[1]  # 2.2 dB; it gains 2.5
    # The mean would hide a few wild pixels, and the border. Its sharpest edge differs by 64.
    assert worst(ours, plain) < 70
