"""The viewer as a whole, on both renderers, by keys, clicks and drops."""

import os
import shlex

import numpy as np
import pygame
import pytest
from PIL import Image

from tests import reference
from tests.cli.running import saved
from tests.desktop import wait_for
from tests.reference import noise, worst
from zoomlab.filters.filter import MOST_STAGES
from zoomlab.filters.registry import builtin
from zoomlab.filters.text import filter_text, parse_filter
from zoomlab.view.framing import Viewpoint
from zoomlab.view.hotkeys import ACTIONS, BINDINGS, ON_RELEASE
from zoomlab.view.view import Comparison, Figure, Playback

TENT = "const float RADIUS = 2.0;\nfloat weight(float x) { return %s; }\n"


def active(app):
    return filter_text(app.state.view.comparison.active)


def gl_programs(app):
    if app.viewer.renderer.name != "gl":
        return None
    from OpenGL import GL

    return [name for name in range(1, 2000) if GL.glIsProgram(name)]


def test_every_key_names_an_action(app):
    assert {*BINDINGS.values(), *ON_RELEASE.values()} <= {*ACTIONS, *app.viewer.actions}


def test_at_rest_nothing_is_drawn_even_when_the_pointer_moves(app):
    app.send(pygame.MOUSEMOTION, pos=(200, 200))
    app.settle()
    app.send(pygame.MOUSEMOTION, pos=(210, 220))
    app.viewer.update(1)
    assert not app.viewer.is_stale


def test_a_click_on_a_pane_opens_it_but_a_drag_pans(app):
    app.click("Grid")
    x, y = app.spot(("pane", 4)).middle
    app.drag((x, y), (x + 16, y))
    assert (app.state.view.comparison.scene.name, app.state.camera.center[0]) == (
        "grid",
        pytest.approx(78, abs=0.1),
    )
    app.click(("pane", 4))
    assert (app.state.view.comparison.scene.name, active(app)) == ("single", "bell")


def test_the_minimap_and_the_divider_can_be_dragged(app):
    area = app.spot("minimap")
    app.drag(area.middle, (area.right + 50, area.middle[1]))
    assert app.state.camera.center == pytest.approx((160, 60), abs=1)
    app.click("Split")
    app.drag(app.spot("divider").middle, (app.spot(("pane", "split")).w / 4, 300))
    assert app.state.view.comparison.divider == pytest.approx(0.25, abs=0.002)


def test_the_chooser_previews_narrows_and_edits_the_shortlist(app):
    app.press("k")
    app.type("spline3")
    assert active(app) == "spline36"
    app.press("tab escape")
    assert active(app) == "catmull-rom"
    assert filter_text(app.state.view.comparison.shortlist[-1]) == "spline36"
    app.press("k")
    app.type("Lanczos3:blur=1.2")
    app.press("enter")
    assert active(app) == "lanczos3:blur=1.2"


def test_tuning_follows_the_drag_and_compiles_nothing(app):
    app.press("t")
    for _ in range(20):  # An idle window compiles ahead.
        app.tick()
    compiled, before = gl_programs(app), app.screen()
    plane = app.spot("plane")
    app.drag(plane.middle, (plane.right, plane.y))
    assert active(app) == "cubic:b=1.15,c=1.15"
    for name in ("blur", "sharpen", "antiring", "contrast"):
        slider = app.spot(name)
        app.drag(*((slider.x + slider.w * n / 4, slider.middle[1]) for n in range(5)))
    app.click("sigmoid")
    assert active(app).endswith(",light=sigmoid,blur=4,sharpen=4,antiring=1,contrast=4")
    assert worst(app.screen()[200:300, 300:400], before[200:300, 300:400]) > 20
    assert gl_programs(app) == compiled
    app.click("Reset")
    assert active(app) == "catmull-rom"


def test_a_saved_view_has_the_pixels_of_the_screen_and_never_overwrites(app, tmp_path):
    app.press("5 u")
    app.state.session.toasts.shown = []
    screen = app.screen()
    for chord in ("s", "s", "1"):  # too quick for a frame between them
        app.key(chord)
    while active(app) != "nearest":
        app.settle()
    app.settle()
    files = sorted((tmp_path / "shots").iterdir())
    assert [file.name for file in files] == [f"test_bell_800pct_00{n}.png" for n in (1, 2)]
    assert all(np.array_equal(Image.open(file), screen) for file in files)
    assert str(files[1]) in app.state.session.toasts.shown[-1].text


def test_the_command_in_a_frame_names_no_folder(app, tmp_path):
    app.drop(saved(noise(9, 9), tmp_path / "it's a 写真.png"))
    app.press("s")
    (frame,) = (tmp_path / "shots").iterdir()
    text = Image.open(frame).text
    assert text["zoomlab:format"] == "2"
    assert shlex.split(text["zoomlab:command"])[:3] == ["zoomlab", "shot", "it's a 写真.png"]


def test_save_as_asks_for_a_format_and_before_it_replaces(app, tmp_path):
    (tmp_path / "out").mkdir()
    old = tmp_path / "out" / "mine.jpg"
    old.write_bytes(b"old")
    app.click("Save")
    app.type(tmp_path / "out")
    app.press("enter")
    app.type("mine")
    app.press("tab enter")
    assert "not made by zoomlab" in app.viewer.stack.dialog._reason
    app.press("escape")
    assert old.read_bytes() == b"old"
    app.press("enter enter")
    assert (Image.open(old).format, Image.open(old).size) == ("JPEG", app.spot("pane").size)


def test_a_save_that_fails_is_a_toast(app, tmp_path):
    (tmp_path / "shots").write_text("a file is in the way")
    app.press("s")
    assert "Cannot save in" in app.errors[0]


def test_the_browser_finds_a_file_of_the_current_folder_from_the_samples(app, tmp_path):
    saved(noise(8, 8), tmp_path / "holiday.png")
    app.viewer.open(["sample:star"])
    app.settle()
    app.press("ctrl+o")
    app.type("holi")
    app.press("enter")
    assert app.state.view.source.title == "holiday.png"


def test_the_browser_opens_samples_folders_and_typed_paths(app, tmp_path):
    (tmp_path / "deep").mkdir()
    saved(noise(5, 7), tmp_path / "deep" / "Été.PNG")
    app.press("o enter")
    app.type("ét")
    app.press("enter")
    assert app.state.view.source.picture.name == "Été.PNG"
    app.click("Open")
    app.click(("place", "Samples"))
    app.type("spr")
    app.press("enter")
    assert app.state.view.source.picture.name == "sample:sprite"
    app.press("o")
    app.type(f'"{tmp_path / "deep" / "Été.PNG"}"')
    app.press("enter")
    assert app.state.view.source.picture.size == (7, 5)


def test_paging_passes_a_bad_file_and_keeps_the_old_picture_meanwhile(app, tmp_path):
    (tmp_path / "2.png").write_bytes(b"no picture")
    saved(noise(5, 5), tmp_path / "10.png")
    app.drop(saved(noise(4, 4), tmp_path / "1.png"))
    names = []
    for chord in ("pagedown", "pagedown", "pagedown", "pageup"):
        app.press(chord)
        names.append(app.state.view.source.picture.name)
    assert names == ["1.png", "10.png", "1.png", "10.png"]
    assert "2.png" in app.errors[0]


def test_a_filter_file_reloads_and_the_last_good_one_stays(app, tmp_path):
    path, pixels = tmp_path / "mine.glsl", noise(120, 160)

    def save(formula, second):
        path.write_text(TENT % formula)
        os.utime(path, (second, second))
        for _ in range(3):
            app.settle()

    def shows(text):
        size = app.spot("pane").size
        return (
            worst(app.pane(), reference.view(pixels, size, 8, app.state.camera.center, text)) <= 1
        )

    save("1.0 - x / 2.0", 1)
    app.drop(path)
    assert shows("triangular")
    assert app.state.view.listed[-1] == app.state.view.comparison.active
    save("oops", 2)
    app.tick(600)
    assert "line 2" in app.errors[0]
    assert shows("triangular")
    save("exp(-2.0 * x * x)", 3)
    assert shows("gaussian")
    assert not app.errors


def test_a_costly_view_shows_a_preview_and_then_is_exact(app, tmp_path):
    pixels = noise(300, 17000)
    app.drop(saved(pixels, tmp_path / "panorama.bmp"))
    app.key("5")
    app.loop.draw()
    assert app.viewer.jobs.lacks_images
    app.settle()
    width, height = size = app.spot("pane").size
    expected = reference.view(pixels, size, width / 17000, app.state.camera.center, "bell")
    rows = slice(height // 2 - 2, height // 2 + 2)
    assert worst(app.pane()[rows], expected[rows]) <= 1


def test_a_result_too_large_to_keep_off_screen_is_still_shown(app, tmp_path, monkeypatch):
    app.drop(saved(noise(300, 17000), tmp_path / "panorama.bmp"))
    monkeypatch.setattr(app.viewer.scheduler._results, "_budget", 0)
    app.key("5")
    app.loop.draw()
    assert app.viewer.jobs.lacks_images
    for _ in range(20):  # The pane and each thumbnail may take a turn.
        wait_for(lambda: not app.viewer.jobs.lacks_images or app.viewer.jobs.poll(), "a result")
        app.loop.draw()
    assert not app.viewer.jobs.lacks_images


def test_drift_moves_the_picture_by_less_than_a_pixel_a_frame(app):
    app.press("u")
    app.key("w")
    app.state.session.toasts.shown = []
    app.state.change(Playback, phase=0.0)
    before = app.screen()
    app.tick(0.1)
    a_pixel = worst(before[:, 1:], before[:, :-1])
    assert 0 < worst(app.screen(), before) < a_pixel / 2


def test_a_tool_with_no_room_is_closed_so_that_its_key_opens_it_again(app):
    app.state.change(Figure, ui_scale=2)
    app.press("t")
    assert "no room" in app.toasts[-1]
    app.state.change(Figure, ui_scale=None)
    app.press("t")
    assert app.spot("plane")


def test_escape_cancels_a_save_that_waits_for_a_slow_view(app, tmp_path):
    app.drop(saved(noise(300, 17000), tmp_path / "panorama.bmp"))
    app.key("5")
    app.key("s")
    app.tick(2)
    assert not app.viewer.takes_input
    app.press("escape")
    assert app.state.session.toasts.shown[-1].text == "Nothing was saved"
    assert not (tmp_path / "shots").exists()


def test_a_chain_is_built_edited_and_taken_apart_by_mouse(app):
    app.press("1")
    app.click(("tab", "tuning"))
    app.click("add stage")
    app.type("bilinear")
    app.press("enter")
    assert active(app) == "nearest+bilinear"
    app.click(("stage", 0))
    app.click(("times", -1))
    app.click(("times", -1))
    assert active(app) == "nearest:times=auto+bilinear"
    app.state.camera.jump(Viewpoint((5.3, 5.3), (80.01, 60.01), aligned=False))
    size = app.spot("pane").size
    expected = reference.view(noise(120, 160), size, 5.3, (80.01, 60.01), active(app))
    assert worst(app.pane(), expected) <= 1

    app.click(("stage", 0))
    app.type("lanczos3")
    assert active(app) == "lanczos3:times=auto+bilinear", "the chooser previews"
    app.press("enter")
    app.click(("stage", 1))
    app.click("linear")
    assert active(app) == "lanczos3:times=auto+bilinear:light=linear"
    app.click("remove stage")
    assert active(app) == "lanczos3"


def test_the_chooser_completes_the_last_stage_of_a_chain(app):
    app.press("k")
    app.type("lanczos3:times=3+mitch")
    app.press("enter")
    assert active(app) == "lanczos3:times=3+mitchell"


def test_a_chain_that_is_too_long_is_a_toast(app):
    app.state.change(
        Comparison, active=parse_filter("nearest:times=1+" * (MOST_STAGES - 2) + "bell")
    )
    app.press("shift+k enter shift+k")
    assert active(app).count("+") == MOST_STAGES - 1
    assert f"at most {MOST_STAGES} stages" in app.errors[0]


def test_the_panel_steps_through_the_windows_and_shows_beta_for_kaiser_alone(app):
    app.press("k")
    app.type("sinc")
    app.press("enter t")
    with pytest.raises(LookupError):
        app.spot("beta")
    app.click(("window", -1))
    slider = app.spot("beta")
    app.drag((slider.right - 1, slider.middle[1]))
    assert active(app) == "sinc:window=kaiser,beta=20"
    app.click(("window", -1))
    assert active(app) == "sinc:window=parzen"


def test_fractions_of_a_notch_add_up_over_a_stepper(app):
    app.state.change(Comparison, active=builtin("sinc"))
    app.press("t")
    app.send(pygame.MOUSEMOTION, pos=app.spot("window").middle)
    seen = []
    for _ in range(8):
        app.send(pygame.MOUSEWHEEL, y=0, precise_y=0.25)
        seen.append(active(app))
    assert [seen.count(text) for text in dict.fromkeys(seen)] == [3, 4, 1]


def test_a_shader_that_never_ends_is_refused_and_the_window_goes_on(app, tmp_path):
    path = tmp_path / "endless.glsl"
    path.write_text(
        "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {\n"
        "    vec4 sum = vec4(0.0);\n"
        "    while (sum.r >= 0.0) sum += texture(tex, uv + sum.gb);\n"
        "    return sum;\n}"
    )
    app.send(pygame.DROPFILE, file=str(path))
    app.key("5")
    app.tick()
    assert active(app) == "bell"
    app.settle()
    assert "endless loop" in app.errors[0]


def test_paging_keeps_the_view_of_a_target(app, tmp_path):
    app.state.session.home_target = 50, 40
    app.state.set_target((50, 40), Viewpoint((9, 9), (10, 10)))
    app.drop(saved(noise(33, 77), tmp_path / "other.png"))
    assert (app.state.view.camera.target, app.state.camera.zoom) == ((50, 40), (9, 9))
