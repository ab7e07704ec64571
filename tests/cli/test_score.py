import json
from pathlib import Path

import numpy as np
import pytest

from tests.cli.running import saved, zoomlab
from tests.reference import noise
from zoomlab import score
from zoomlab.analysis.ssimulacra2 import ssimulacra2

rng = np.random.default_rng(14)


def noisy(pixels, by=12):
    return np.clip(pixels + rng.normal(0, by, pixels.shape), 0, 255).astype(np.uint8)


def scores(*files):
    result = zoomlab("score", *files, "--json")
    assert result.status == 0, result.err
    return json.loads(result.out)


# Heights on both sides of where a band of rows ends.
@pytest.mark.parametrize("size", [(11, 11), (64, 50), (193, 31), (202, 20), (203, 20), (420, 61)])
def test_it_agrees_with_scikit_image(tmp_path, size):
    color, metrics = (pytest.importorskip(f"skimage.{name}") for name in ("color", "metrics"))
    one = rng.integers(0, 256, (*size, 3), np.uint8)
    two = noisy(one)
    (row,) = scores(saved(one, tmp_path / "a.png"), saved(two, tmp_path / "b.png"))
    a, b = (color.rgb2ycbcr(pixels)[..., 0] for pixels in (one, two))
    ssim = metrics.structural_similarity(
        a, b, data_range=255, gaussian_weights=True, sigma=1.5, use_sample_covariance=False
    )
    assert row == {
        "file": str(tmp_path / "b.png"),
        "psnr": pytest.approx(metrics.peak_signal_noise_ratio(a, b, data_range=255), abs=1e-9),
        "ssim": pytest.approx(ssim, abs=1e-9),
        "psnr_rgb": pytest.approx(metrics.peak_signal_noise_ratio(one, two), abs=1e-9),
        "ssimulacra2": ssimulacra2(one, two),
        "max_error": abs(one.astype(int) - two).max(),
    }


def test_equal_pictures_are_equal_in_any_depth_and_channels(tmp_path):
    grey = rng.integers(0, 256, (20, 20), np.uint8)
    forms = grey, grey.astype(np.uint16) * 257, np.dstack([grey] * 3 + [grey * 0 + 255])
    files = [saved(pixels, tmp_path / f"{n}.png") for n, pixels in enumerate(forms)]
    rows = scores(files[0], *files[::-1])
    assert [row["file"] for row in rows] == [str(file) for file in files[::-1]]
    assert {(row["psnr"], row["ssim"], row["max_error"]) for row in rows} == {(None, 1, 0)}


def test_alpha_counts_and_a_tiny_picture_has_no_ssim(tmp_path):
    one = np.full((4, 4, 4), 255, np.uint8)
    two = one.copy()
    two[0, 0, 3] = 200
    files = saved(one, tmp_path / "a.png"), saved(two, tmp_path / "b.png")
    assert scores(*files)[0]["max_error"] == 55
    assert zoomlab("score", *files).out.splitlines()[1].split()[2:] == [
        "n/a",
        "26.69",
        "n/a",
        "25.36",
        "55",
    ]


def test_another_size_is_named_and_the_rest_are_scored(tmp_path):
    a, b = (saved(np.zeros((n, 20), np.uint8), tmp_path / f"{n}.png") for n in (20, 30))
    assert zoomlab("score", a, b).refused(1, "20x30", "20x20")
    result = zoomlab("score", a, b, a, "--json")
    assert (result.status, len(json.loads(result.out))) == (1, 1)


def test_colours_of_equal_luma_are_far_apart(tmp_path):
    red, green = (np.full((128, 128, 3), colour, np.uint8) for colour in ((255, 0, 0), (0, 130, 0)))
    (row,) = scores(saved(red, tmp_path / "a.png"), saved(green, tmp_path / "b.png"))
    assert row["psnr"] > 70
    assert row["psnr_rgb"] < 5
    assert row["ssimulacra2"] < 30


@pytest.mark.parametrize("grey", [0, 255])
def test_logos_that_share_no_pixel_are_far_apart_by_every_score(tmp_path, grey):
    logo = np.full((128, 128, 4), (grey, grey, grey, 0), np.uint8)
    logo[20:108, 10:60, 3] = 255
    (row,) = scores(saved(logo, tmp_path / "a.png"), saved(logo[:, ::-1], tmp_path / "b.png"))
    assert max(row["psnr"], row["psnr_rgb"], 20 * row["ssim"], row["ssimulacra2"]) < 10


def test_the_chosen_score_orders_and_a_tie_is_called_one(tmp_path):
    one = np.kron(rng.integers(40, 200, (8, 8, 3)), np.ones((16, 16, 1))).astype(np.uint8)
    others = {"one": one, "grain": noisy(one, 3), "twin": noisy(one, 3)}
    others["tinted"] = (one + np.array([30, -15, 0])).astype(np.uint8)  # Its luma hardly changes.
    files = [saved(pixels, tmp_path / f"{name}.png") for name, pixels in others.items()]
    assert scores(*files, "--by", "psnr")[0]["file"] == str(files[3])
    assert scores(*files, "--by", "psnr_rgb")[2]["file"] == str(files[3])
    assert "tinted.png is the best by PSNR." in zoomlab("score", *files, "--by", "psnr").out
    lines = zoomlab("score", *files, "--by", "psnr_rgb").out.splitlines()
    assert [line.split()[0] for line in lines[1:4]] == ["=1", "=1", "3"]
    assert "are tied: their RGB PSNR is within 0.1 dB" in lines[-1]


@pytest.fixture
def test_set(tmp_path, monkeypatch):
    """Three originals, and what two models made of them. Returns the pixels by folder."""
    monkeypatch.chdir(tmp_path)
    truth = [noise(24, 32, seed=seed) for seed in range(3)]
    made = {
        "truth": truth,
        "coarse": [pixels // step * step for pixels, step in zip(truth, (16, 64, 32), strict=True)],
        "fine": [pixels // 2 * 2 for pixels in truth],
    }
    for folder, pictures in made.items():
        Path(folder).mkdir()
        for stem, pixels in zip("abc", pictures, strict=True):
            saved(pixels, Path(folder, stem + (".bmp" if folder == "truth" else ".png")))
    return made


def test_folders_are_paired_by_name_and_a_batch_gives_the_same_means(test_set):
    saved(noise(5, 5), "coarse/0.png")  # It has no original, and must not shift the pairs.
    coarse, fine = json.loads(zoomlab("score", "truth", "coarse", "fine", "--json").out)
    pairs = zip(test_set["truth"], test_set["coarse"], strict=True)
    errors = [np.mean((one.astype(float) - other) ** 2) for one, other in pairs]
    assert coarse["psnr_rgb"] == pytest.approx(np.mean(10 * np.log10(255**2 / np.array(errors))))
    assert (coarse["worst_picture"], coarse["max_error"], fine["max_error"]) == ("b.bmp", 63, 1)
    row = score(np.stack(test_set["truth"]), np.stack(test_set["coarse"]), layout="NHWC")
    assert row == {key: coarse[key] for key in row}
    table = zoomlab("score", "truth", "coarse", "fine").out
    assert "1  fine" in table and "over 3 pictures" in table and "coarse: b.bmp" in table


def test_a_folder_that_cannot_be_paired_gets_no_mean(test_set):
    assert zoomlab("score", "truth", "fine/a.png").refused(1, "no folder")
    Path("coarse/b.png").unlink()
    result = zoomlab("score", "truth", "coarse", "fine", "--json")
    assert result.status == 1 and "coarse has no picture named b" in result.err
    assert [row["file"] for row in json.loads(result.out)] == ["fine"]
    saved(test_set["fine"][0], "fine/a.jpg")
    assert zoomlab("score", "truth", "fine").refused(1, "a.jpg", "one name")
    with pytest.raises(ValueError, match="batches of 3 and 2"):
        score(np.stack(test_set["truth"]), np.stack(test_set["fine"][:2]), layout="NHWC")


def test_folders_come_by_a_wildcard_and_each_fault_names_its_own(test_set):
    Path("truth/more").mkdir()
    for name in "z.png", "z.jpg":  # No original has this name, so they do not clash.
        saved(noise(5, 5), Path("fine", name))
    saved(noise(5, 5), "coarse/b.png")
    result = zoomlab("score", "truth", "[cf]*", "--json")
    assert [row["file"] for row in json.loads(result.out)] == ["fine"]
    assert "coarse: b.png is 5x5" in result.err and "subfolders were skipped (more)" in result.err
