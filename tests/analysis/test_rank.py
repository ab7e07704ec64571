import numpy as np
import pytest
from skimage.color import rgb2ycbcr
from skimage.metrics import peak_signal_noise_ratio

from tests import reference
from tests.reference import noise
from zoomlab.analysis.rank import RoundTrip, ranking, round_trips
from zoomlab.analysis.scores import PSNR, SSIMULACRA2
from zoomlab.core.errors import Failure
from zoomlab.filters.registry import builtin
from zoomlab.pictures.picture import Picture

BELL, MITCHELL = builtin("bell"), builtin("mitchell")


def scores(pixels, factor=3):
    (score,) = round_trips(Picture(pixels, "test"), [MITCHELL], factor, reduce=BELL)
    return score.scores["psnr"], score.scores["ssim"]


def test_the_round_trip_follows_its_definition():
    pixels = noise(32, 46)
    cropped = pixels[:30, :45]
    restored = reference.resize(reference.resize(cropped, (15, 10), "bell"), (45, 30), "mitchell")
    a, b = (rgb2ycbcr(rgb)[3:-3, 3:-3, 0] for rgb in (cropped, restored))
    assert scores(pixels)[0] == pytest.approx(peak_signal_noise_ratio(a, b, data_range=255), 1e-4)


def test_every_kind_of_picture_scores_as_its_8_bit_rgb():
    grey = noise(24, 24, 1)
    rgb = grey.repeat(3, axis=2)
    opaque = np.full_like(grey, 255)
    kinds = grey, np.dstack([grey, opaque]), np.dstack([rgb, opaque]), rgb * np.uint16(257)
    for pixels in (*kinds, rgb / np.float32(255)):
        assert scores(pixels) == pytest.approx(scores(rgb), 1e-4)


def test_hidden_colour_does_not_count():
    assert scores(noise(24, 24, 4) * np.uint8([1, 1, 1, 0])) == pytest.approx((100, 1))


@pytest.mark.parametrize(("factor", "least"), [(2, 16), (3, 18), (11, 33), (12, 36)])
def test_the_least_size_is_the_one_that_the_refusal_names(factor, least):
    assert 0 < scores(noise(least, least), factor)[0] < 30
    with pytest.raises(Failure, match=f"{least}×{least}"):
        scores(noise(least, least - 1), factor)


def test_the_ranking_is_by_means():
    def trip(filter, psnr, ssim, ms):
        return RoundTrip(
            filter, {"psnr": psnr, "ssim": ssim, "psnr_rgb": 0, "ssimulacra2": -psnr}, ms
        )

    first = [trip(BELL, 30, 0.5, 1), trip(MITCHELL, 20, 0.25, 4)]
    second = [trip(BELL, 20, 1, 3), trip(MITCHELL, 40, 0.75, 6)]
    means = [trip(MITCHELL, 30, 0.5, 5), trip(BELL, 25, 0.75, 2)]
    assert ranking([first, second], PSNR) == means
    assert ranking([first, second], SSIMULACRA2) == means[::-1]
