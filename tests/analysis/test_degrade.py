import io
import json

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter
from skimage import data

from tests.benchmarks.masters import coded, shortfall, true_scores, write_h264
from tests.cli.running import saved, zoomlab
from zoomlab import rank, resize
from zoomlab.analysis.coding import coding_of
from zoomlab.analysis.degrade import Degradation
from zoomlab.view.storage.frames import SavedFrame

PHOTO = data.chelsea()[:256, 100:356]


def spoilt(text, pixels=PHOTO):
    return Degradation.parse(text).for_file(None).apply(pixels)


def test_each_step_is_what_it_says_and_they_come_in_order():
    blurred = spoilt("blur=1.5")
    assert np.abs(blurred - gaussian_filter(PHOTO / 1, (1.5, 1.5, 0), mode="nearest")).mean() < 0.5
    noisy = spoilt("noise=6,blur=1.5")
    assert np.std(noisy / 1 - blurred) == pytest.approx(6, abs=0.1)
    Image.fromarray(noisy).save(file := io.BytesIO(), "JPEG", quality=45, subsampling=2)
    assert np.array_equal(spoilt("jpeg=45, noise=6, blur=1.5"), Image.open(file))


@pytest.mark.parametrize("channels", [2, 4])
def test_alpha_is_only_blurred_and_hides_its_colour(channels):
    logo = np.zeros((32, 32, channels), np.uint8)
    logo[8:24, 8:24] = 255
    assert np.array_equal(spoilt("jpeg=20,noise=9", logo)[..., -1], logo[..., -1])
    blurred = spoilt("blur=2", logo)
    assert blurred[blurred[..., -1] > 0, :-1].min() == 255


@pytest.mark.parametrize("text", ["jpeg=0", "jpeg", "noise=nan", "blur=-1", "webp=3", ""])
def test_a_bad_value_is_refused(text):
    assert zoomlab("rank", "sample:text", "--degrade", text).refused(2, "--degrade")


@pytest.mark.parametrize(("suffix", "slack"), [("jpg", 1), ("webp", 8), ("avif", 8)])
@pytest.mark.parametrize("quality", [30, 75])
def test_the_quality_of_a_still_is_found(tmp_path, suffix, slack, quality):
    Image.fromarray(PHOTO).save(path := tmp_path / f"a.{suffix}", quality=quality)
    assert int(coding_of(str(path)).text.split()[-1]) == pytest.approx(quality, abs=slack)


def test_a_cmyk_jpeg_is_not_taken_for_lossless(tmp_path):
    Image.fromarray(PHOTO).convert("CMYK").save(tmp_path / "a.jpg", quality=50)
    assert coding_of(str(tmp_path / "a.jpg")).text == "JPEG of about quality 50"


def test_lossless_files_stay_clean(tmp_path):
    Image.fromarray(PHOTO).save(tmp_path / "a.webp", lossless=True)
    write_h264(tmp_path / "a.mp4", [PHOTO] * 2, 0)
    zoomlab("resize", tmp_path / "a.mp4", "--scale", 1, "--codec", "ffv1", "-o", tmp_path / "a.mkv")
    saved(PHOTO, tmp_path / "a.png")
    assert [coding_of(str(file)) for file in tmp_path.iterdir()] == [None] * 4


@pytest.mark.parametrize(("suffix", "quality"), [("jpg", 40), ("webp", 40), ("mp4", 30)])
def test_the_verdict_agrees_with_the_master(tmp_path, suffix, quality):
    path = tmp_path / f"a.{suffix}"
    masters = coded(data.astronaut()[:384, 64:448], path, quality)
    truth = true_scores(masters, path, ["lanczos3", "zoomnet"])

    def misjudged(rows):
        found = {row.filter: row.ssimulacra2 - truth[row.filter] for row in rows}
        return abs(found["zoomnet"] - found["lanczos3"])

    behind, rows = shortfall(truth, path)
    assert behind <= 1
    assert "as the file itself is" in rows.note
    assert misjudged(rows) < 2 < misjudged(shortfall(truth, path, "none")[1])


def test_the_command_the_call_and_the_window_assume_the_same(tmp_path):
    Image.fromarray(PHOTO).save(path := tmp_path / "a.jpg", quality=35)
    result = zoomlab("rank", path, "-k", "bell", "--json")
    assert json.loads(result.out) == rank(path, "bell") == rank(Image.open(path), "bell")
    assert json.loads(result.out) == rank(np.asarray(Image.open(path)), "bell", degrade="jpeg=35")
    words = "--shrink 2 -k nearest --size 256x256 --zoom 1 --renderer cpu -o"
    shot = zoomlab("shot", path, *words.split(), tmp_path / "frame.png")
    for said in result.err, shot.err:
        assert "coded as JPEG of about quality 35, as the file itself is" in said
    small = spoilt("jpeg=35", resize(np.asarray(Image.open(path)), scale=0.5))
    frame = np.asarray(Image.open(tmp_path / "frame.png"))[::2, ::2, :3]
    assert np.abs(frame / 1 - small).mean() < 0.2


@pytest.mark.parametrize("name", ["format_1/frames-0.2/shrink.png", "format_2/ui.png"])
def test_a_frame_of_an_earlier_release_keeps_its_clean_copy(name, request):
    folder = request.config.rootpath / "tests" / "cli"
    view = SavedFrame.read(str(folder / name)).open([folder / "format_1"]).view
    assert (str(view.comparison.degrade), view.comparison.match) == ("none", "frame")
