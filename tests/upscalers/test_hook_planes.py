"""Hook files get a video's planes as they are stored, as in mpv."""

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import zoomlab
from tests.pictures.videos import shapes_of, stored
from tests.upscalers.hook_files import hook, unpacked
from tests.upscalers.mpv_judge import in_mpv
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.planes import BT601, Coding, Planes


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def resized(filter, scale=1):
    result = zoomlab(*f"resize a.mkv --frame 0 --scale {scale} -k {filter} -o a.png".split())
    assert result == (0, "", "")
    return load_picture("a.png").pixels.astype(int)


@pytest.mark.parametrize("siting", ["left", "center"])
def test_krig_bilateral_is_within_two_levels_of_mpvs(xvfb, tmp_path, siting):
    pixels = np.full((96, 128, 3), 40, np.uint8)
    pixels[::9] = pixels[:, ::11] = 220, 30, 30
    planes = Planes.of(pixels, Coding(BT601, subsampling=(2, 2)).sited(siting))
    video = tmp_path / stored("a.mkv", [planes.luma, *planes.chroma], "yuv420p", siting)
    krig = unpacked(tmp_path) / "KrigBilateral.glsl"
    theirs = in_mpv(xvfb, video, [krig], (128, 96), ["--demuxer=lavf"])  # Its own ignores siting.
    assert abs(resized(krig) - theirs)[8:-8, 8:-8].max() <= 2
    assert abs(resized("bilinear") - theirs).max() > 30
    words = f"shot a.mkv -k {krig} --zoom 1 --size 128x96 -o b.png"
    assert zoomlab(*words.split()) == (0, "", "")
    assert abs(np.asarray(Image.open("b.png"))[..., :3] - resized(krig)).max() <= 1


@pytest.mark.parametrize(
    ("layout", "size", "siting", "chroma"),
    [
        ("yuv420p", (48, 32), "left", "catmull-rom"),
        ("yuv420p10le", (48, 32), "topleft", "bilinear"),
        ("yuv422p", (48, 32), "center", "lanczos3"),
        ("yuv420p", (47, 31), "left", "catmull-rom"),
    ],
)
def test_a_hook_that_changes_nothing_gives_the_plain_frame(written, layout, size, siting, chroma):
    def waves(shape, phase):
        rows, columns = np.indices(shape)
        return (128 + 25 * np.sin(0.7 * columns + 0.5 * rows + phase)) * (1 + 3 * ("10" in layout))

    planes = [waves(shape, phase) for phase, shape in enumerate(shapes_of(layout, size))]
    stored("a.mkv", planes, layout, siting, "-colorspace bt709")
    same = written(hook("HOOK LUMA", "HOOKED_tex(HOOKED_pos)"))
    errors = resized(f"{same}+nearest:chroma={chroma}") - resized(f"nearest:chroma={chroma}")
    # Passes keep half floats, as in mpv. Chroma of an odd size is first fitted to the luma.
    assert abs(errors)[4:-4, 4:-4].max() <= (128 if "10" in layout else 1 + size[0] % 2)
