"""The web page in real Chromium: its pixels beside those of `zoomlab shot`, and its use.

They may differ by 2 levels: a texture unit blends with 8-bit weights, and each rounds its result.
"""

import base64
import io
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
from zoomlab.core.paths import ASSETS, SHADERS
from zoomlab.export.targets import export
from zoomlab.filters.filter import Filter
from zoomlab.filters.registry import builtin
from zoomlab.filters.user import shader_kernel
from zoomlab.pictures.picture import Picture
from zoomlab.ui import theme
from zoomlab.upscalers.parameters import UserCode


@pytest.fixture(scope="module")
def running():
    with browser() as chromium:
        yield chromium


@pytest.fixture
def chromium(running):
    running.resize((320, 240))
    return running


def settings_of(view):
    settings = {"size": "{}x{}".format(*SIZE), "zoom": view.zoom}
    settings |= {"center": "{},{}".format(*view.center)}
    return settings | {key: getattr(view, key) for key in ("rotate", "tilt") if getattr(view, key)}


@pytest.fixture
def both(chromium, tmp_path):
    """Gives the page's frame and `shot`'s, for each view."""

    def frames(text, views, pixels=PIXELS, renderer="cpu"):
        picture, page = saved(pixels, tmp_path / "picture.png"), tmp_path / "page.html"
        assert zoomlab("export", picture, "-k", text, "--as", "webgl", "-o", page).status == 0
        for view in views:
            words = [f"{key}={value}" for key, value in settings_of(view).items()]
            words += ["tile"] * view.tile
            assert chromium.open(page, "&".join(words)) == "drawn"
            flags = [f"--{word}" for word in [*words, f"renderer={renderer}"]]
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
    *fixed, (_, page, shot) = both(text, views, noise(128, 128), "gl")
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
    for view, page, shot in both(
        SHADERS / "examples/scanlines.glsl", [MAGNIFIED, FLOOR], renderer="gl"
    ):
        assert worst(page, shot) <= 2, view


def test_by_default_it_holds_the_flower_fitted_as_shot_does(chromium, tmp_path):
    page, shot = tmp_path / "page.html", tmp_path / "shot.png"
    assert zoomlab("export", "-k", "bilinear", "-o", page).status == 0
    assert (
        zoomlab(
            "shot", "-k", "bilinear", "--renderer=cpu", "--size=301x200", "--zoom=fit", "-o", shot
        ).status
        == 0
    )
    assert page.read_bytes().isascii()
    assert "://" not in page.read_text()
    assert chromium.open(page, "size=301x200") == "drawn"
    assert worst(chromium.screenshot()[:200, :301], np.asarray(Image.open(shot))) <= 2


DESKTOP, PHONE = ((700, 420), 1), ((390, 640), 2)
# Windows allows no angle brackets in a file's name, so the other words have those.
NAME, MARKUP = "&lt;b&gt; $a 'é'.png", '</title></script><script>ran=1</script><img src="x">'
CAPTION = f"One sentence, which is far too long for a single line of a telephone. {MARKUP}"
OTHER, CHAIN = noise(36, 56, seed=3), "mitchell+hermite"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Has page.html, with two filters that run live, one that cannot, and a file."""
    folder = tmp_path_factory.mktemp("private")
    saved(PIXELS, folder / "a.png"), saved(OTHER, folder / NAME)
    words = "--title", MARKUP, "--caption", CAPTION, "--size=400x300", "--zoom=4"
    result = shot(folder, *words, "-o", folder / "page.html")
    assert result.status == 0 and f"stored picture, as it cannot run {CHAIN}" in result[2]
    return folder


def shot(folder, *words):
    filters = "-k", "bell", "-k", "lanczos3", "-k", CHAIN, "--with", folder / NAME
    return zoomlab("shot", folder / "a.png", "--renderer=cpu", *filters, *words)


def frame(folder, *words):
    assert shot(folder, *words, "-o", folder / "frame.png").status == 0
    return np.asarray(Image.open(folder / "frame.png").convert("RGBA"))


def opened(chromium, page, address="", screen=DESKTOP):
    chromium.resize(*screen, is_phone=screen is PHONE)
    assert chromium.open(page, address) == "drawn"
    return chromium


def box(page, selector):
    edges = "(r => [r.left, r.top, r.right, r.bottom])"
    return np.array(page.evaluate(f"{edges}(one('{selector}').getBoundingClientRect())"))


def middle_of(page, selector):
    return box(page, selector).reshape(2, 2).mean(axis=0)


def address(page):
    """Its settings, once the page has come to rest."""
    wait_for(lambda: page.evaluate("document.body.dataset.drawn === location.hash"), "rest")
    return dict(
        part.split("=", 1) for part in page.evaluate("location.hash")[1:].split("&") if part
    )


def pane(page):
    """The first pane, as the screen shows it."""
    address(page)
    (x, y), (width, height) = page.evaluate("[layout.corners[0], layout.size]")
    return page.screenshot()[y : y + height, x : x + width, :3]


def like(pixels, folder, *words):
    """What `shot` draws in a frame of that size."""
    size = "--size={1}x{0}".format(*pixels.shape)
    return frame(folder, size, "--background=#0f1012", *words)[..., :3]


def drag(page, start, end, button="left"):
    for kind, (x, y) in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
        page.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button=button, clickCount=1)


def click(page, selector, button="left"):
    drag(page, *[middle_of(page, selector)] * 2, button)


def press(page, *keys):
    for key in keys:
        typed = {"text": key, "windowsVirtualKeyCode": ord(key.upper())} if len(key) == 1 else {}
        page.call("Input.dispatchKeyEvent", type="keyDown", key=key, **typed)
        page.call("Input.dispatchKeyEvent", type="keyUp", key=key, **typed)


def text(page, selector):
    return page.evaluate(f"one('{selector}').innerText")


def under(page, x, y):
    """The picture position at this point of the screen."""
    point = f"[{x}, {y}][i] * devicePixelRatio - layout.corners[0][i] - layout.size[i] / 2"
    offset = f"offsetAt(framingNow(), pair(i => {point}))"
    return page.evaluate(f"pair(i => framingNow().center[i] + {offset}[i])")


@pytest.mark.parametrize("screen", [DESKTOP, PHONE])
def test_each_side_of_a_split_is_what_shot_draws(chromium, folder, screen):
    view = "scene=split&active=lanczos3&compare=bell&zoom=7.5&center=30,20"
    page = opened(chromium, folder / "page.html", view, screen)
    page.evaluate("one('#divider').style.opacity = 0")
    pixels = pane(page)
    page.evaluate("one('#divider').style.opacity = ''")
    for name, half in zip(
        ("lanczos3", "bell"), np.split(np.arange(pixels.shape[1]), 2), strict=True
    ):
        wanted = like(pixels, folder, "--active", name, "--zoom=7.5", "--center=30,20")
        assert worst(pixels[:, half], wanted[:, half]) <= 2


@pytest.mark.parametrize("density", [1, 1.5, 2])
def test_one_to_one_is_exact_wherever_the_bars_end(chromium, folder, density):
    """The bars' heights depend on the machine's fonts, and may end between two pixels."""
    page = opened(chromium, folder / "page.html", "active=lanczos3&zoom=1", ((700, 420), density))
    for padding in (8, 8.3, 8.5, 9.8):
        page.evaluate(f"one('header').style.paddingTop = '{padding}px'; change({{}})")
        pixels = pane(page)[2:-2]  # without the bars' own edges
        rows, columns = np.nonzero((pixels != theme.BACKDROP[:3]).any(axis=2))
        shown = pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        assert np.array_equal(shown, PIXELS)
    page.evaluate("one('header').style.paddingTop = ''")


def test_what_cannot_run_is_a_stored_picture_and_says_so(chromium, folder):
    page = opened(chromium, folder / "page.html")
    assert "stored" not in text(page, ".side")
    for key, entry in ("3", CHAIN), ("4", folder / NAME):
        press(page, key)
        assert "stored picture" in text(page, ".side")
        pixels = pane(page)
        assert worst(pixels, like(pixels, folder, "--zoom=4", "--active", entry)) <= 1


@pytest.mark.parametrize(
    "words",
    [
        "--shrink=2 --zoom=5",
        "--shrink=2 --active=original --zoom=5",
        "--target=20x12 --zoom=6",
        "--exposure=-1 --zoom=3 --center=9.3,7.1 --background=white",
        "--motion=drift --phase=0.3 --zoom=3",
        f"--active={CHAIN} --rotate=30 --zoom=3",
        f"--active={CHAIN} --zoom=3 --center=9.3,7.1",
    ],
)
def test_a_page_opens_on_the_view_that_was_asked_for(chromium, folder, tmp_path, words):
    words = "--size=120x90", *words.split()
    assert shot(folder, *words, "-o", tmp_path / "a.html").status == 0
    assert chromium.open(tmp_path / "a.html", "size=120x90") == "drawn"
    assert (
        worst(over_black(chromium.screenshot()[:90, :120]), over_black(frame(folder, *words))) <= 2
    )


def test_the_difference_is_the_one_that_shot_draws(chromium, folder):
    view = "size=112x72", "scene=diff", "gain=1", "zoom=2"
    assert chromium.open(folder / "page.html", "&".join(view)) == "drawn"
    wanted = frame(folder, "--style=overlaid", "--ui-scale=8", *(f"--{word}" for word in view))
    # Each side may be a level off, and the scale climbs by up to 2.4 a level.
    assert wanted[..., :3].max() > 100 and worst(chromium.screenshot()[:72, :112], wanted) <= 5


@pytest.mark.parametrize("screen", [DESKTOP, PHONE])
def test_the_address_brings_back_the_view(chromium, folder, screen):
    chromium.forget()
    page = opened(chromium, folder / "page.html", screen=screen)
    click(page, "[data-do=split]")
    press(page, "4", "+", "]", "ArrowLeft", "a")
    page.evaluate("document.activeElement.blur()")
    settings, pixels = address(page), pane(page)
    assert (settings["scene"], settings["zoom"], settings["divider"]) == ("split", "6", "0.55")
    page.forget()
    again = opened(chromium, folder / "page.html", page.evaluate("location.hash")[1:], screen)
    assert NAME in text(again, ".side") and worst(pane(again), pixels) <= 1


def test_an_address_forgets_the_first_centre_once_the_picture_was_fitted(
    chromium, folder, tmp_path
):
    path = tmp_path / "a.html"
    assert shot(folder, "--size=320x200", "--zoom=3", "--center=5,5", "-o", path).status == 0
    press(opened(chromium, path), "0", "z")
    assert (address(chromium)["zoom"], address(chromium)["center"]) == ("1", "28,18")


def test_a_phone_keeps_the_picture_on_its_stage_when_the_tools_open(chromium, folder):
    page = opened(chromium, folder / "page.html", "scene=diff", PHONE)
    before = box(page, "#screen")
    click(page, "#more")
    page.forget()
    wait_for(lambda: box(page, "#screen")[3] < before[3], "the picture to make room")
    assert box(page, "#screen") == pytest.approx(box(page, "#stage"), abs=1)
    assert np.ptp(box(page, ".side label")[1::2]) < 40  # One line; a second would pass this.


def test_a_phone_starts_fitted_and_a_pinch_zooms(chromium, folder, tmp_path):
    assert shot(folder, "--size=1120x720", "--zoom=20", "-o", tmp_path / "a.html").status == 0
    page = opened(chromium, tmp_path / "a.html", screen=PHONE)
    x, y = middle_of(page, ".pane").tolist()
    assert [under(page, 0, y)[0], under(page, 390, y)[0]] == pytest.approx([0, 56], abs=0.1)
    held = under(page, x - 60, y)
    for kind, reach in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90), ("touchEnd", 0)):
        points = [{"x": x - 60 + way * reach, "y": y, "id": way + 1} for way in (-1, 1) if reach]
        page.call("Input.dispatchTouchEvent", type=kind, touchPoints=points)
    assert float(address(page)["zoom"]) == pytest.approx(3 * 780 / 56, rel=0.01)
    assert under(page, x - 60, y) == pytest.approx(held, abs=0.1)


def test_users_text_stays_text_fits_a_phone_and_nothing_is_fetched(chromium, folder, tmp_path):
    words = "--title", MARKUP, "--caption", CAPTION, "--label", CAPTION, "--scene=split"
    assert shot(folder, *words, "--size=120x90", "-o", tmp_path / "a.html").status == 0
    page = opened(chromium, tmp_path / "a.html", screen=PHONE)
    assert [page.evaluate("document.title"), text(page, "h1")] == [MARKUP] * 2
    assert text(page, "#words p") == text(page, ".side strong") == CAPTION
    assert NAME in text(page, "#tiles")
    for selector in ("h1", "#words p", ".side strong", "#flip", "#tiles"):
        assert (box(page, selector) >= 0).all() and (box(page, selector)[2:] <= PHONE[0]).all()
    assert box(page, ".pane")[3] - box(page, ".pane")[1] > 150
    assert page.evaluate("[!window.ran, performance.getEntriesByType('resource')]") == [True, []]


def test_what_flips_and_what_does_not(chromium, folder):
    page = opened(chromium, folder / "page.html")
    for flip, name in [
        (lambda: press(page, " "), "Lanczos 3"),
        (lambda: click(page, ".pane"), "Bell"),
        (lambda: click(page, "#flip"), "Lanczos 3"),
        (lambda: click(page, ".pane", "right"), "Lanczos 3"),
    ]:
        flip()
        assert text(page, ".side strong") == name
    page.evaluate("buttonOf('split').focus()")
    press(page, " ")
    assert (address(page)["scene"], address(page)["active"]) == ("split", "lanczos3")


def test_the_floor_follows_the_hand_and_the_wheel_and_is_never_lost(chromium, folder):
    page = opened(chromium, folder / "page.html", "zoom=2&rotate=30&tilt=40&tile")
    held = np.array(under(page, 60, 100))
    drag(page, (60, 100), (400, 180))
    assert under(page, 400, 180) % np.array([56, 36]) == pytest.approx(held % (56, 36))
    page.call("Input.dispatchMouseEvent", type="mouseWheel", x=400, y=180, deltaX=0, deltaY=-300)
    wait_for(lambda: address(page)["zoom"] == "4", "the zoom")
    assert under(page, 400, 180) % np.array([56, 36]) == pytest.approx(held % (56, 36))
    press(page, "l")
    x, y = map(float, address(page)["center"].split(","))
    assert "tile" not in address(page) or address(page)["tile"] == "0"
    assert 0 <= x <= 56 and 0 <= y <= 36


@pytest.mark.parametrize("bad", ["zoom=abc", "active=nothing", "size=99999x9", "step=2"])
def test_a_bad_address_gives_the_first_view_and_a_message(chromium, folder, bad):
    page = opened(chromium, folder / "page.html", f"scene=grid&{bad}")
    assert f"a bad {bad.split('=')[0]}" in text(page, "#note")
    pixels = pane(page)
    assert worst(pixels, like(pixels, folder, "--zoom=4")) <= 2


def test_with_no_clipboard_the_shader_is_there_to_select(chromium, folder):
    page = opened(chromium, folder / "page.html")
    page.forget()
    page.evaluate("delete Navigator.prototype.clipboard; buttonOf('copy').click()")
    assert page.evaluate("one('dialog').open && one('dialog a').download") == "bell.glsl"
    shown, exported = page.evaluate("one('textarea').value"), export(builtin("bell"), "glsl")
    assert shown.splitlines()[1:] == exported.splitlines()[1:]


def test_labels_follow_the_order_of_the_tiles(chromium, folder, tmp_path):
    words = "--shrink 2 -k nearest -k lanczos3 --label Whole --label Squares --label Smooth"
    path = tmp_path / "a.html"
    assert (
        zoomlab(
            "shot", folder / "a.png", *words.split(), "--size=60x40", "--renderer=cpu", "-o", path
        ).status
        == 0
    )
    tiles = opened(chromium, path).evaluate("all('#tiles button').map(tile => tile.innerText)")
    assert [tile.split()[0] for tile in tiles] == ["1Whole", "2Squares", "3Smooth"]
    assert "Nearest" not in text(chromium, "body") and " dB" in text(chromium, ".side")
    assert any("★" in tile for tile in tiles[1:]) and "★" not in tiles[0]
    press(chromium, "3", "2")
    assert address(chromium)["active"] == "nearest"


@pytest.fixture(scope="module")
def lesson(folder):
    (steps := folder / "Sharp").mkdir()
    for name, words in {
        "One": ["--zoom=3"],
        "Two": ["--active=lanczos3", "--inspect=9,60"],
    }.items():
        words += ["--title", name, "--caption", f"Step {name}", "--size=400x240"]
        assert shot(folder, *words, "-o", steps / f"{name}.png").status == 0
    result = zoomlab("reopen", steps, "--renderer=cpu", "-o", folder / "lesson.html")
    assert result.status == 0 and "stored picture of the tool inspector" in result[2]
    return folder / "lesson.html"


def test_a_lesson_steps_by_the_arrows_and_goes_on_after_a_look_round(chromium, lesson):
    page = opened(chromium, lesson)
    assert text(page, "#words div").split() == ["One", "Step", "One"]
    press(page, "+", "g", "ArrowRight")
    assert address(page) == {"step": "2"}
    assert (text(page, "#words h2"), text(page, ".side strong")) == ("Two", "Lanczos 3")
    assert page.evaluate("one('#stored-tools img').clientHeight") > 50
    click(page, "nav button")
    assert (address(page), text(page, "#zoom")) == ({"step": "1"}, "300%")


def test_a_lesson_is_saved_only_as_a_page(lesson):
    result = zoomlab("reopen", lesson.with_name("Sharp"), "-o", lesson.with_suffix(".png"))
    assert result.refused(2, ".html")


def test_without_webgl_it_shows_the_stored_frames(lesson):
    with browser("--disable-3d-apis") as chromium:
        page = opened(chromium, lesson)
        for name in ("One", "Two"):
            address(page)
            assert "no WebGL" in text(page, "#note") and text(page, "#words h2") == name
            shown = page.evaluate("all('img').filter(image => image.clientHeight).map(i => i.src)")
            wanted = Image.open(lesson.parent / "Sharp" / f"{name}.png").convert("RGBA")
            assert [image.convert("RGBA").tobytes() for image in images_in(*shown)] == [
                wanted.tobytes()
            ]
            press(page, "ArrowRight")


def images_in(text):
    return [Image.open(io.BytesIO(base64.b64decode(n))) for n in re.findall('iVBOR[^"]*', text)]


@pytest.mark.parametrize("mode", ["RGBA", "LA"])
@pytest.mark.parametrize(
    "words",
    [
        "export -k catmull-rom",
        "export -k gl-trilinear:mips=nearest",
        f"shot --size=40x40 -k {{0}}/own.glsl -k {CHAIN} --with {{0}}/a.png",
    ],
)
def test_a_page_holds_no_erased_colour_no_metadata_and_no_folder(tmp_path, mode, words):
    pixels = noise(16, 16, len(mode)) | 1
    pixels[:, 8:, -1] = 0
    (exif := Image.Exif())[0x013B] = "Secret Artist"
    (home := tmp_path / "secret").mkdir()
    Image.fromarray(pixels).save(home / "a.png", exif=exif)
    (home / "own.glsl").write_text((SHADERS / "examples/blackman.glsl").read_text() + "// secret")
    command, *flags = (word.format(home) for word in words.split())
    assert zoomlab(command, home / "a.png", *flags, "-o", home / "a.html").status == 0
    images = images_in(page := (home / "a.html").read_text())
    assert "secret" not in page.lower()
    assert len(images) > 4 and not any(image.info or image.getexif() for image in images)
    levels = list(map(np.asarray, images))
    assert any(np.array_equal(level[:, :8], pixels[:, :8]) for level in levels)
    assert not any(level[level[..., -1] == 0].any() for level in levels)


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    return saved(noise(90, 5000), tmp_path_factory.mktemp("wide") / "wide.png")


def test_all_of_a_vast_picture_is_stored_as_it_was_seen(wide, tmp_path):
    result = zoomlab(
        "shot",
        wide,
        "-k",
        "bell",
        "--renderer=cpu",
        "--size=60x40",
        "-o",
        page := tmp_path / "a.html",
    )
    assert result.status == 0 and "over 4096 pixels a side; zoom in" in result[2]
    assert {image.size for image in images_in(page.read_text())} == {(60, 40)}


@pytest.mark.parametrize(
    "words",
    [
        "-k lanczos3 --zoom=7.3",
        "-k lanczos3 --zoom=0.8 --rotate=33",
        "-k lanczos3 --zoom=3 --tilt=40",
        "-k lanczos3 --zoom=4 --shrink=2",
        "-k lanczos3:blur=2,align=origin --zoom=2.1",
    ],
)
def test_a_part_of_a_vast_picture_is_live_and_what_shot_draws(chromium, wide, tmp_path, words):
    words = "shot", wide, "--renderer=cpu", "--size=40x30", "--center=4500.3,44.1", *words.split()
    assert zoomlab(*words, "-o", tmp_path / "a.html") == (0, "", "")
    assert zoomlab(*words, "-o", tmp_path / "a.png").status == 0
    assert chromium.open(tmp_path / "a.html", "size=40x30") == "drawn"
    wanted = np.asarray(Image.open(tmp_path / "a.png").convert("RGBA"))
    assert worst(chromium.screenshot()[:30, :40], wanted) <= 2


def test_a_reader_stays_within_the_part(chromium, wide, tmp_path):
    words = "-k", "bell", "--renderer=cpu", "--size=80x40", "--zoom=4", "--center=4500,44"
    assert zoomlab("shot", wide, *words, "-o", tmp_path / "a.html").status == 0
    page = opened(chromium, tmp_path / "a.html", "center=0,0&tile")
    assert page.evaluate("[view.center, view.tile]") == [[4490, 39], False]
    press(page, "0")
    assert under(page, *middle_of(page, ".pane")) == pytest.approx([4500, 44], abs=0.1)
    assert under(page, 0, 0)[0] == pytest.approx(4490, abs=0.1)


@pytest.mark.parametrize(
    "words",
    [
        "-k bell",
        "-k bell --rotate=45 --zoom=3",
        "-k bell --motion=zoom --zoom=12",
        "-k gl-trilinear -k bell:align=corners -k xbr --cells=64x64",
        "-k bell:edge=wrap",
        f"-k bell -k {CHAIN} -k area -k box --scene=grid --columns=2 --size=160x160 --with {{}}",
        "-k bell --shrink=2 --zoom=8",
        "-k bell --target=128x128",
    ],
)
def test_a_page_holds_only_what_its_view_shows(tmp_path, words):
    """Pictures that differ only out of sight make pages with the same images."""
    pixels, pages = noise(128, 128), []
    rows, columns = np.indices((128, 128))
    across, down = abs(columns - 64), abs(rows - 64)
    is_unseen = across + down > 24 if "rotate" in words else np.maximum(across, down) > 18
    for secret in 0, 255:
        path = saved(np.where(is_unseen[..., None], np.uint8(secret), pixels), tmp_path / "a.png")
        flags = "--renderer=cpu", "--size=60x60", "--zoom=4", *words.format(path).split()
        assert zoomlab("shot", path, *flags, "-o", tmp_path / "a.html").status == 0
        pages.append([image.tobytes() for image in images_in((tmp_path / "a.html").read_text())])
    assert len(pages[0]) > 1 and pages[0] == pages[1]


def test_an_exported_floor_spins_until_it_is_told_to_stop(chromium, tmp_path):
    (path := tmp_path / "a.html").write_text(
        export(builtin("bilinear"), "webgl", Picture(PIXELS, ""))
    )
    page = opened(chromium, path)
    first = pane(page)
    wait_for(lambda: (pane(page) != first).any(), "the floor to turn")
    press(page, "y")
    settings = address(page)
    assert "motion" not in settings and settings["tile"] == "1" and float(settings["rotate"]) > 20


def test_a_shader_that_webgl_refuses_is_said_or_stored(chromium, folder, tmp_path):
    # Desktop GLSL turns the 1 into a float, and GLSL ES does not.
    source = "vec4 resample(sampler2D t, vec2 uv, vec2 a, vec2 b) { return texture(t, uv) * 1; }"
    name, path = "<img src=x onerror=alert(1)>.glsl", tmp_path / "own.html"
    filter = Filter.of(shader_kernel(name, UserCode(source + " // </script>")))
    path.write_text(export(filter, "webgl", Picture(PIXELS, "noise")))
    assert text(opened(chromium, path), "#note").startswith("WebGL 2 refuses the filter")
    assert text(chromium, "h1") == name
    (own := tmp_path / "own.glsl").write_text(source)
    assert zoomlab("shot", folder / "a.png", "-k", own, "--size=60x40", "-o", path).status == 0
    assert "stored picture" in text(opened(chromium, path), ".side")


def test_it_has_the_colours_of_the_window():
    colours = re.findall(r"--([a-z-]+): #(\w+);", (ASSETS / "page/page.css").read_text())
    assert len(colours) > 9
    for name, digits in colours:
        assert (
            getattr(theme, name.upper().replace("-", "_"))
            == tuple(bytes.fromhex(digits + "ff"))[:4]
        )
