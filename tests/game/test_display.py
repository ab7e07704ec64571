"""`Display`, in this process. test_window.py looks at it from outside."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pygame
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests import reference
from tests.game.art import KERNELS, PIXELS, SIZE, UPSCALERS, crt, inverting_hook, preset
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.app import sdl

pytestmark = pytest.mark.real_window


@pytest.fixture(scope="module")
def opened():
    """Opens a Display whose window has this many pixels, whatever the desktop's scale."""
    patch = pytest.MonkeyPatch()
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        patch.setenv("SDL_VIDEODRIVER", "offscreen")
    from zoomlab.game import Display

    def opened(window=(192, 120), *filter, size=SIZE, **options):
        display = Display(size, *filter, window=window, vsync=False, **options)
        sdl.set_size(display._window.handle, window)
        pygame.event.pump()
        return display

    yield opened
    pygame.quit()
    patch.undo()


def shown(display, pixels=PIXELS, offset=(0, 0)):
    pygame.surfarray.blit_array(display.surface, pixels.swapaxes(0, 1))
    display.flip(offset)
    return pygame.surfarray.array3d(display.screenshot()).swapaxes(0, 1)


def press(display, key, mod=0):
    return display.handle(pygame.event.Event(pygame.KEYDOWN, key=key, mod=mod))


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_frames_match_resize_with_no_child_process(opened, renderer, monkeypatch):
    for window in (192, 120), (163, 101), (29, 19):
        display = opened(window, fit="stretch", renderer=renderer)
        for text in KERNELS + UPSCALERS:
            with monkeypatch.context() as patch:
                patch.delattr(subprocess, "Popen")
                display.filter = text
                actual = shown(display)
            if window[0] > SIZE[0] or text in KERNELS:
                assert worst(actual, resize(PIXELS, window, text)) <= 1 + (text in UPSCALERS), text


@pytest.mark.parametrize("text", ["pixel-art", "nearest", "gl-linear"])
def test_a_large_whole_multiple_keeps_its_colours(opened, text):
    """llvmpipe draws whole tiles of 64 pixels in a way of its own."""
    expected = resize(PIXELS, (960, 600), text)
    assert worst(shown(opened((960, 600), text)), expected) <= 1 + (text == "gl-linear")


def test_the_network_runs_live(opened):
    """At one size, since llvmpipe takes seconds to compile it."""
    assert worst(shown(opened((96, 60), "zoomnet")), resize(PIXELS, (96, 60), "zoomnet")) <= 2


def test_a_file_is_tried_once_and_then_runs_with_no_read_back(opened, tmp_path, monkeypatch):
    display = opened()
    from OpenGL import GL

    for text in crt(tmp_path), inverting_hook(tmp_path):
        display.filter, expected = text, resize(PIXELS, (192, 120), text)
        with monkeypatch.context() as patch:
            patch.delattr(subprocess, "Popen")
            patch.delattr(GL, "glReadPixels")
            display.filter = "nearest"
            display.filter = text
            display.flip((0.5, 0))
        assert worst(shown(display), expected) <= 2


@pytest.mark.parametrize(
    ("window", "options", "place"),
    [
        ((200, 100), {}, (20, 0, 160, 100)),
        ((120, 200), {}, (0, 62, 120, 75)),
        ((200, 100), {"fit": "integer"}, (28, 5, 144, 90)),
        ((24, 24), {"fit": "integer"}, (0, 4, 24, 15)),
        ((200, 100), {"fit": "stretch"}, (0, 0, 200, 100)),
        ((200, 100), {"pixel_aspect": 0.5}, (60, 0, 80, 100)),
        ((200, 100), {"fit": "integer", "pixel_aspect": 8 / 7}, (17, 5, 165, 90)),
    ],
)
@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_the_picture_is_placed_between_black_bars(opened, renderer, window, options, place):
    display, (x, y, width, height) = opened(window, renderer=renderer, **options), place
    expected = np.zeros((*window[::-1], 3))
    expected[y : y + height, x : x + width] = reference.resize(PIXELS, (width, height), "area")
    assert display.viewport == place
    assert worst(shown(display), expected) <= 1
    assert display.to_game((x, y)) == (0, 0)
    assert display.to_game((x + width, y + height / 2)) == pytest.approx((48, 15))


def test_any_offset_at_any_size_matches_the_reference(opened):
    display, pixels = opened((240, 150), fit="stretch", margin=2), noise(32, 50)
    fractions = st.integers(0, 20).map(lambda tenths: tenths / 10)

    @settings(max_examples=25)
    @given(st.sampled_from(["area", "catmull-rom"]), st.integers(2, 12), fractions, fractions)
    def check(text, halves, x, y):
        size = 24 * halves, 15 * halves
        sdl.set_size(display._window.handle, size)
        pygame.event.pump()
        display.filter = text
        expected = reference.view(pixels, size, halves / 2, (24 + x, 15 + y), text)[..., :3]
        assert worst(shown(display, pixels, pygame.Vector2(x, y)), expected) <= 1
        assert display.to_game((0, 0)) == (x, y)

    check()


@pytest.mark.parametrize("text", ["pixel-art", "catmull-rom", "scale2x", "xbr"])
@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_a_camera_that_moves_a_tenth_of_a_pixel_moves_the_picture_evenly(opened, renderer, text):
    """The game scrolls by whole pixels, and gives the rest as the offset."""
    display, world = opened((192, 120), text, renderer=renderer), np.full((30, 60, 3), 60, np.uint8)
    world[:, 22:27], middles = 200, []
    for tenths in range(22):
        whole, rest = divmod(tenths, 10)
        row = shown(display, world[:, whole : whole + 48], (rest / 10, 0))[60, 56:136, 1] - 60.0
        middles.append(row @ np.arange(80) / row.sum())
    assert np.diff(middles) == pytest.approx([-0.4] * 21, abs=0.03)


def test_time_runs_and_a_screenshot_does_not_advance_it(opened, tmp_path):
    """Red counts frames, green is the last frame's, and blue adds up all frames so far."""
    blue = "READ(FeedbackTexture, at).b + READ(Texture, at).b"
    colour = f"vec3(float(FrameCount) / 255.0, READ(PrevTexture, at).g, {blue})"
    passes = [colour, "uniform sampler2D PrevTexture, FeedbackTexture;"], []
    display = opened((120, 60), preset(tmp_path, *passes, lines="feedback_pass=0"))
    frames = (noise(4 * 30, 48) // 8).reshape(4, 30, 48, 3)
    for n, pixels in enumerate(frames):
        actual = shown(display, pixels)[::2, 12:108:2]
        assert (actual[..., 0] == n).all()
        assert (actual[..., 1] == (frames[n - 1, ..., 1] if n else 0)).all()
        assert (actual[..., 2] == frames[: n + 1, ..., 2].sum(axis=0)).all()


def test_a_bad_filter_is_named_and_the_last_good_one_stays(opened, tmp_path):
    display = opened((192, 120), "catmull-rom")
    before = shown(display)
    for text, said in [
        (preset(tmp_path, ["missing_name"]), r"pass0.glsl, line \d+: .*missing_name"),
        ("lancos3", "lanczos3"),
        ("bilinear:nodata=0", "cannot run on OpenGL"),
    ]:
        with pytest.raises(ValueError, match=said):
            display.filter = text
        assert display.filter == "catmull-rom"
        assert np.array_equal(shown(display), before)


def test_a_window_too_small_for_the_filter_does_not_end_the_game(opened):
    display = opened((300, 200), "lanczos4", size=(1200, 800))
    sdl.set_size(display._window.handle, (30, 20))
    display.surface.fill("red")
    display.flip()
    assert display.screenshot(label=False).get_at((15, 10)) == pygame.Color("red")


def test_the_cpu_stands_in_for_a_file(opened, tmp_path):
    with pytest.warns(UserWarning, match="mine.glslp takes OpenGL, so pixel-art stands in"):
        display = opened((192, 120), crt(tmp_path), renderer="cpu")
    assert np.array_equal(shown(display), resize(PIXELS, (192, 120), "pixel-art"))


def test_hotkeys_cycle_past_a_broken_filter_and_save(opened, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    display, seen = opened(filters=["pixel-art", "lancos3", "bell", "nearest"]), []
    plain = shown(display)
    for mod in 0, 0, 0, pygame.KMOD_LSHIFT:
        assert press(display, pygame.K_F9, mod)
        seen.append(display.filter)
    assert seen == ["bell", "nearest", "pixel-art", "nearest"]
    assert not press(display, pygame.K_1)
    assert not np.array_equal(shown(display), plain)  # The label shows.
    for name in "screenshot_001.png", "screenshot_002.png":
        assert press(display, pygame.K_F12)
        assert np.array_equal(Image.open(name), plain)
    display.say("gone", seconds=0)
    assert np.array_equal(shown(display), plain)
    display.say("It stays", seconds=None)
    lasting = shown(display)
    display.say("gone", seconds=0)
    assert np.array_equal(shown(display), lasting)
    assert not np.array_equal(lasting, plain)


@pytest.mark.parametrize(("name", "size"), [("aliens", (640, 480)), ("chimp", (1280, 480))])
def test_pygames_own_examples_run_with_two_lines_changed(opened, name, size, monkeypatch):
    path, window = Path(pygame.__file__).parent / "examples" / f"{name}.py", (size[0] * 3 // 4, 360)
    call = f"Display({size}, 'mitchell', window={window}, vsync=False).surface"
    code = re.sub(r"\w+\.display\.set_mode\(.*", call, path.read_text("utf-8"), count=1)
    from zoomlab.game import Display

    flip, errors, spreads = Display.flip, [], []

    def watched(display):
        flip(display)
        shown = pygame.surfarray.array3d(display.screenshot())
        expected = resize(display.surface, shown.shape[:2], "mitchell")
        errors.append(worst(shown, pygame.surfarray.array3d(expected)))
        spreads.append(shown.std())
        if len(errors) == 4:
            pygame.event.post(pygame.event.Event(pygame.QUIT))

    monkeypatch.setenv("SDL_AUDIODRIVER", "dummy")
    monkeypatch.setattr(Display, "flip", watched)
    names = {"__name__": "__main__", "__file__": str(path)}
    exec(f"from zoomlab.game import Display\n{code}", names)
    assert max(errors) <= 1
    assert spreads[3] > 10


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_pygames_own_functions_find_the_window(opened, renderer):
    opened().close()
    pygame.display.set_caption("Before")
    display = opened(renderer=renderer)
    assert pygame.display.get_caption()[0] == "Before"
    assert pygame.display.get_window_size() == (192, 120)
    assert pygame.display.get_surface() is display.surface
    assert pygame.Surface((2, 2), 0, 8).convert().get_masks() == display.surface.get_masks()
    assert pygame.Surface((2, 2), 0, 24).convert_alpha().get_bitsize() == 32
    for flip, colour in (pygame.display.flip, "red"), (lambda: pygame.display.update([]), "blue"):
        display.surface.fill(colour)
        flip()
        assert display.screenshot().get_at((100, 100)) == pygame.Color(colour)


@pytest.mark.parametrize("end", ["close", "quit", "display.quit", "set_mode", "another"])
def test_a_display_that_has_ended_says_so_and_pygame_works_on(opened, end):
    display = opened()
    {
        "close": display.close,
        "quit": pygame.quit,
        "display.quit": pygame.display.quit,
        "set_mode": lambda: pygame.display.set_mode((8, 8)),
        "another": opened,
    }[end]()
    with pytest.raises(pygame.error, match="has been closed"):
        display.flip()
    display.close()
    assert pygame.display.set_mode((9, 7)) is pygame.display.get_surface()
    pygame.display.flip()
    with pytest.raises(pygame.error, match="takes the place of set_mode"):
        opened()
    pygame.display.quit()
    assert np.array_equal(shown(opened()), resize(PIXELS, (192, 120), "nearest"))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"size": (0, 5)}, "each side must be from 1"),
        ({"fit": "cover"}, "fit must be contain, integer or stretch"),
        ({"pixel_aspect": float("nan")}, "pixel_aspect must be"),
        ({"margin": -1}, "margin must be"),
        ({"renderer": "vulkan"}, "renderer must be"),
    ],
)
def test_bad_arguments_are_named(opened, options, said):
    with pytest.raises(ValueError, match=said):
        opened(**options)


@pytest.mark.parametrize("offset", [(float("nan"), 0), (0, 4000)])
def test_a_wild_offset_is_refused(opened, offset):
    with pytest.raises(ValueError, match="offset must be"):
        opened().flip(offset)


def test_a_mixed_install_is_named_with_its_remedy(tmp_path):
    def said(*installed):
        for name in "pygame", *(f"{name}-2.5.9.dist-info" for name in installed):
            (tmp_path / name).mkdir(exist_ok=True)
        (tmp_path / "pygame" / "__init__.py").write_text("raise SystemExit")
        command = [sys.executable, "-c", "from zoomlab.game import Display"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr

    assert said("pygame_ce", "pygame_gui") == ""
    assert "run `pip uninstall -y pygame pygame-ce`" in said("pygame")
