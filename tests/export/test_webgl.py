"""Real Chromium draws the page, and its screenshot is compared with `zoomlab shot`."""

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import saved, zoomlab
from tests.export.chromium import browser
from tests.export.views import KINDS, MAGNIFIED, PIXELS, SHRUNK, SIZE, over_black
from tests.reference import worst


@pytest.fixture(scope="module")
def chromium():
    with browser() as chromium:
        yield chromium


def settings_of(view):
    settings = {"size": "{}x{}".format(*SIZE), "zoom": view.zoom}
    settings |= {"center": "{},{}".format(*view.center)}
    return settings | {key: getattr(view, key) for key in ("rotate", "tilt") if getattr(view, key)}


@pytest.fixture
def both(chromium, tmp_path):
    """Gives the page's frame and `shot`'s, for each view."""

    def frames(text, views, pixels=PIXELS):
        picture, page = saved(pixels, tmp_path / "picture.png"), tmp_path / "page.html"
        assert zoomlab("export", picture, "-k", text, "--as", "webgl", "-o", page).status == 0
        for view in views:
            words = [f"{key}={value}" for key, value in settings_of(view).items()]
            words += ["tile"] * view.tile
            assert chromium.open(page, "&".join(words)) == "drawn"
            flags = [f"--{word}" for word in words]
            assert (
                zoomlab("shot", picture, "-k", text, *flags, "-o", tmp_path / "a.png").status == 0
            )
            shot = np.asarray(Image.open(tmp_path / "a.png").convert("RGBA"))
            yield view, chromium.screenshot()[: SIZE[1], : SIZE[0]], shot

    return frames


@pytest.mark.parametrize("text", KINDS)
def test_it_matches_shot(both, text):
    for view, page, shot in both(text, [MAGNIFIED, SHRUNK]):
        assert worst(over_black(page), over_black(shot)) <= 2, view
        assert worst(page[..., 3], shot[..., 3]) <= 2, view
