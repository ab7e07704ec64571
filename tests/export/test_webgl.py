"""Real Chromium draws the page, and its screenshot is compared with `zoomlab shot`.

They may differ by 2 levels: a texture unit blends with 8-bit weights, and each rounds its result.
"""

import re

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import saved, zoomlab
from tests.desktop import wait_for
from tests.export.chromium import browser
from tests.export.views import (
    FLOOR,
    KINDS,
    MAGNIFIED,
    PIXELS,
    SHRUNK,
    SIZE,
    SPRITE,
    TURNED_AND_SHRUNK,
    UPSCALED,
    WITH_ALPHA,
    View,
    over_black,
)
from tests.reference import noise, worst
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import export
from zoomlab.filters.filter import Filter
from zoomlab.filters.registry import builtin
from zoomlab.filters.user import shader_kernel
from zoomlab.pictures.picture import Picture
from zoomlab.upscalers.parameters import UserCode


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


@pytest.mark.parametrize("text", [*KINDS, "pillow-lanczos", "opencv-cubic"])
def test_it_matches_shot(both, text):
    for view, page, shot in both(text, [MAGNIFIED, SHRUNK, TURNED_AND_SHRUNK, FLOOR]):
        assert worst(over_black(page), over_black(shot)) <= 2, view
        assert worst(page[..., 3], shot[..., 3]) <= 2, view


@pytest.mark.parametrize("text", ["catmull-rom", "area:light=linear"])
def test_alpha_leaves_no_fringe(both, text):
    for view, page, shot in both(text, [MAGNIFIED, FLOOR], WITH_ALPHA):
        assert worst(over_black(page), over_black(shot)) <= 2, view


@pytest.mark.parametrize("text", ["gl-mipmap", "gl-trilinear:mips=lanczos3,bias=1", "gl-aniso"])
def test_a_sampler_matches_where_opengl_fixes_the_result_and_is_near_elsewhere(both, text):
    views = [MAGNIFIED, View(1 / 4, (64, 64)), FLOOR._replace(zoom=0.6)]
    *fixed, (_, page, shot) = both(text, views, noise(128, 128))
    for view, fixed_page, fixed_shot in fixed:
        assert worst(fixed_page, fixed_shot) <= 2, view
    # OpenGL leaves the choice of level, and all of anisotropy, to the driver, and Chromium brings
    # its own. On this noise the means are 0.2, 0.6 and 6.1.
    assert np.abs(page - shot.astype(float))[..., :3].mean() < (7 if text == "gl-aniso" else 1)


@pytest.mark.parametrize("text", ["area", "catmull-rom"])
def test_toward_the_horizon_it_stays_near_shot(both, text):
    ((_, page, shot),) = both(text, [FLOOR._replace(tilt=75)])
    assert np.array_equal(page[..., 3], shot[..., 3])
    assert 0 < np.count_nonzero(page[:, 0, 3]) < SIZE[1]
    # Shrunk over 8 times, the page spreads its taps over a mipmap, where `shot` reads a pyramid.
    assert worst(page, shot) <= {"area": 13, "catmull-rom": 9}[text]


@pytest.mark.parametrize("text", UPSCALED)
def test_an_upscaler_of_pixel_art_matches_shot(both, text):
    for view, page, shot in both(text, [View(3.25, (28.023, 18.019))], SPRITE):
        assert worst(over_black(page), over_black(shot)) <= 2, view


def test_a_whole_shader_runs_as_it_is(both):
    for view, page, shot in both(SHADERS / "examples/scanlines.glsl", [MAGNIFIED, FLOOR]):
        assert worst(page, shot) <= 2, view


def test_by_default_it_holds_the_flower_fitted_as_shot_does(chromium, tmp_path):
    page, shot = tmp_path / "page.html", tmp_path / "shot.png"
    assert zoomlab("export", "-k", "bilinear", "-o", page).status == 0
    assert zoomlab("shot", "-k", "bilinear", "--size=301x200", "--zoom=fit", "-o", shot).status == 0
    assert page.read_bytes().isascii()
    assert "http" not in re.sub(r"base64,[^\"]*", "", page.read_text())
    assert chromium.open(page, "size=301x200") == "drawn"
    assert worst(chromium.screenshot()[:200, :301], np.asarray(Image.open(shot))) <= 2


@pytest.fixture
def page(tmp_path):
    path = tmp_path / "page.html"
    path.write_text(export(builtin("bilinear"), "webgl", Picture(PIXELS, "noise")))
    return path


def test_it_spins_until_it_is_told_to_stop(chromium, page):
    assert chromium.open(page) == "drawn"
    first = chromium.screenshot()
    wait_for(lambda: (chromium.screenshot()[40:60] != first[40:60]).any(), "the floor to turn")
    chromium.evaluate("byId('spin').click()")
    wait_for(lambda: chromium.evaluate("frame === 0"), "the last frame")
    assert chromium.evaluate("[view.tile, view.tilt > 45, byId('note').hidden]") == [True] * 3


def test_the_floor_follows_the_hand_and_the_wheel(chromium, page):
    def mouse(kind, x, y, **more):
        chromium.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, **more)

    def under(x, y):
        place = f"under({{clientX: {x}, clientY: {y}}})"
        return chromium.evaluate(f"{place}.map((n, axis) => n + view.center[axis])")

    chromium.resize((640, 480))
    assert chromium.open(page, "zoom=4&rotate=30&tilt=40&tile") == "drawn"
    held = under(200, 100)
    mouse("mousePressed", 200, 100, button="left")
    mouse("mouseMoved", 400, 180, button="left")
    mouse("mouseReleased", 400, 180, button="left")
    assert under(400, 180) == pytest.approx(held)
    mouse("mouseWheel", 400, 180, deltaX=0, deltaY=-400)
    wait_for(lambda: chromium.evaluate("view.zoom[0] === 8"), "the zoom")
    assert under(400, 180) == pytest.approx(held)
    chromium.resize((320, 240))


def test_what_goes_wrong_is_said_on_the_page(chromium, page, tmp_path):
    assert chromium.open(page, "zoom=much") == "The address has a bad zoom"
    # Desktop GLSL turns the 1 into a float, and GLSL ES does not.
    source = "vec4 resample(sampler2D t, vec2 uv, vec2 a, vec2 b) { return texture(t, uv) * 1; }"
    name = "<img src=x onerror=alert(1)>.glsl"
    filter = Filter.of(shader_kernel(name, UserCode(source + " // </script>")))
    (page := tmp_path / "own.html").write_text(export(filter, "webgl", Picture(PIXELS, "noise")))
    assert chromium.open(page).startswith("WebGL 2 refuses the filter")
    assert chromium.evaluate("document.querySelector('h1').textContent") == name
