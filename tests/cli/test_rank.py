import json

import numpy as np
import pytest

from tests.cli.running import saved, zoomlab
from tests.reference import NAMES, noise
from zoomlab.filters.registry import UPSCALERS


@pytest.fixture
def picture(tmp_path):
    return saved(noise(40, 50), tmp_path / "a.png")


@pytest.mark.parametrize(
    ("factor", "psnr", "ssim"), [(2, 33.64, 0.9292), (3, 30.39, 0.8678), (4, 28.42, 0.8101)]
)
def test_set5_gives_the_published_bicubic_figures(corpus, factor, psnr, ssim):
    pictures = corpus / f"set5/*_SRF_{factor}_HR.png"
    result = zoomlab("rank", pictures, "--factor", factor, "-k", "catmull-rom", "--json")
    (record,) = json.loads(result.out)
    assert record["psnr"] == pytest.approx(psnr, abs=0.06)
    assert record["ssim"] == pytest.approx(ssim, abs=0.003)


def test_by_default_all_our_kernels_are_listed_best_first(picture):
    records = json.loads(zoomlab("rank", picture, "--json").out)
    expected = {*NAMES, *UPSCALERS} - {"cubic", "sinc", "jinc"}
    assert {record["filter"] for record in records} == expected
    scores = [record["ssimulacra2"] for record in records]
    assert scores == sorted(scores, reverse=True)


def test_the_table_comes_with_its_caveat(picture):
    result = zoomlab("rank", picture, "-k", "bspline", "-k", "lanczos", "--reduce", "area")
    rows = [line.split()[:2] for line in result.out.splitlines()]
    assert rows.index(["1", "lanczos3"]) + 1 == rows.index(["2", "bspline"])
    assert "depend on the reducing filter, here area, and favour sharp kernels" in result.out


def test_the_reducing_filter_is_used(picture):
    usual, other = (
        zoomlab("rank", picture, "--json", *more) for more in ([], ["--reduce", "bell"])
    )
    assert json.loads(usual.out) != json.loads(other.out)


def test_a_perfect_score_is_still_json(tmp_path):
    flat = saved(np.full((20, 20), 90, np.uint8), tmp_path / "flat.png")
    (record,) = json.loads(zoomlab("rank", flat, "-k", "bell", "--json").out)
    perfect = dict.fromkeys(["psnr", "psnr_rgb", "ssimulacra2"], 100)
    assert record == {"filter": "bell", "ssim": pytest.approx(1), **perfect}


def test_bad_pictures_are_reported_and_left_out(picture, tmp_path):
    tiny = saved(noise(5, 5), tmp_path / "tiny.png")
    result = zoomlab("rank", tiny, tmp_path / "gone.png", picture, "-k", "bell", "--json")
    assert (result.status, result.out) == (1, zoomlab("rank", picture, "-k", "bell", "--json").out)
    assert "tiny.png is too small" in result.err
    assert "gone.png" in result.err
    assert zoomlab("rank", tiny).refused(1, "16×16")


@pytest.mark.parametrize("factor", ["1", "2.5", "nan", "-2"])
def test_a_bad_factor_is_refused(picture, factor):
    assert zoomlab("rank", picture, "--factor", factor).refused(2, "--factor")
