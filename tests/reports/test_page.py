"""The comparison page, in real Chromium."""

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import saved, zoomlab
from tests.export.chromium import browser

rng = np.random.default_rng(5)
PICTURE, OTHER = rng.integers(0, 256, (2, 30, 40, 3), np.uint8)
# Windows allows no angle brackets in a file's name, so the title has those.
NAME, TITLE = "&lt;b&gt; $a 'é'.png", '</title><script>window.ran=1</script><img src="x">'
VIEW = ["--size", "120x90", "--zoom", "3", "--renderer", "cpu", "-k", "bell", "-k", "lanczos3"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    saved(PICTURE, folder / "a.png"), saved(OTHER, folder / NAME)
    words = "shot", folder / "a.png", *VIEW, "--with", folder / NAME, "--shrink", 2
    assert zoomlab(*words, "--title", TITLE, "-o", folder / "page.html") == (0, "", "")
    for name in ("bell", "lanczos3"):
        assert zoomlab(*words, "--active", name, "-o", folder / f"{name}.png").status == 0
    return folder


@pytest.fixture(scope="module")
def chromium():
    with browser() as chromium:
        yield chromium


@pytest.fixture
def page(chromium, folder):
    chromium.call("Page.navigate", url="about:blank")
    chromium.resize((800, 600))
    assert chromium.open(folder / "page.html") == "drawn"
    return chromium


def frame(folder, name):
    return np.asarray(Image.open(folder / f"{name}.png"))[..., :3]


def shown(page):
    """What is not backdrop, of the canvas."""
    top, bottom = page.evaluate("(r => [r.top, r.bottom])(main.getBoundingClientRect())")
    density = page.evaluate("devicePixelRatio")
    pixels = page.screenshot()[round(top * density) + 1 : round(bottom * density) - 1, :, :3]
    rows, columns = np.nonzero((pixels != (15, 16, 18)).any(axis=2))
    return pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def middle_of(page, selector):
    box = f"document.querySelector('{selector}').getBoundingClientRect()"
    return page.evaluate(f"(r => [r.x + r.width / 2, r.y + r.height / 2])({box})")


def drag(page, start, end):
    for kind, (x, y) in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
        page.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)


def click(page, selector):
    drag(page, *[middle_of(page, selector)] * 2)


def test_a_click_flips_between_the_frames_that_shot_gives(page, folder):
    for name in ("bell", "lanczos3", "bell"):
        assert np.array_equal(shown(page), frame(folder, name))
        click(page, "canvas")
    click(page, "#slots > :last-child")
    assert np.array_equal(shown(page), OTHER.repeat(3, 0).repeat(3, 1))


@pytest.mark.parametrize("padding", [8, 8.3, 8.5, 9.8])
@pytest.mark.parametrize("density", [1, 1.5, 2])
def test_zoom_shows_pixels_as_squares(page, folder, density, padding):
    """The bars' heights depend on the machine's fonts, and may end between two pixels."""
    page.resize((800, 600), density)
    page.evaluate(f"document.querySelector('header').style.paddingTop = '{padding}px'")
    click(page, "#in"), click(page, "#in")
    assert np.array_equal(shown(page), frame(folder, "bell").repeat(3, 0).repeat(3, 1))


def test_the_slider_has_one_on_each_side(page, folder):
    click(page, "#slider")
    x, y = middle_of(page, "#divider")
    drag(page, (x, y), (x + 20, y))
    page.evaluate("byId('divider').style.opacity = 0")
    assert np.array_equal(shown(page)[:, :80], frame(folder, "bell")[:, :80])
    assert np.array_equal(shown(page)[:, 80:], frame(folder, "lanczos3")[:, 80:])


def test_names_stay_text_and_nothing_is_fetched(page):
    assert (
        page.evaluate("[document.title, document.querySelector('h1').textContent]") == [TITLE] * 2
    )
    labels = page.evaluate("[...byId('slots').children].map(button => button.innerText)")
    assert [label.split("\n")[0] for label in labels] == ["Original", "Bell", "Lanczos 3", NAME]
    assert " dB" in labels[1]
    assert page.evaluate("[!window.ran, performance.getEntriesByType('resource')]") == [True, []]
