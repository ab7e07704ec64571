"""Turning, motion and recording in the viewer, on both renderers."""

import numpy as np
import pygame
import pytest
from PIL import Image

from tests import reference_warp
from tests.frames import capture
from tests.reference import worst
from zoomlab.filters.text import parse_filter
from zoomlab.pictures.picture import Picture
from zoomlab.view.framing import Viewpoint
from zoomlab.view.motions import MOTIONS
from zoomlab.view.view import Camera, Comparison, Playback, Workspace


def toasts(app):
    return " ".join(toast.text for toast in app.state.session.toasts.shown)


def click(app, *labels):
    for label in labels:
        app.click(label)
        app.tick(0.4)
        app.settle()


@pytest.mark.parametrize("graphics", ["gl"], indirect=True)
def test_buttons_turn_tilt_tile_and_flatten(app):
    app.search("turn")
    app.search("tilt")
    click(app, "Tile")
    assert app.state.view.camera.turn == (15, 70, True)
    x, y, width, _ = next(s.rect for s in app.viewer.pointer.hotspots if s.key == "Tilt")
    app.drag((x + width / 2, y + 5), (x + width + 50, y + 5))
    assert app.state.view.camera.tilt == 85
    click(app, "Flat")
    assert app.state.view.camera.turn.is_flat


def test_the_right_button_turns_and_tilts(app):
    app.send(pygame.MOUSEBUTTONDOWN, pos=(200, 300), button=3)
    app.send(pygame.MOUSEMOTION, pos=(285, 130))
    app.send(pygame.MOUSEBUTTONUP, pos=(285, 130), button=3)
    app.send(pygame.MOUSEMOTION, pos=(10, 10))
    assert app.state.view.camera.turn == (25, 50, False)
    assert app.state.camera.center == (80, 60)


def test_the_minimap_outlines_the_true_footprint(app):
    app.state.camera.turn_to(30, 30)
    app.state.camera.jump(Viewpoint((12, 12), (80, 60)))
    app.viewer.is_stale = True
    app.settle()
    x, y, width, height = app.spot("minimap")
    across, down = (side / 2 for side in app.spot("pane").size)
    is_red = (app.screen()[y : y + height, x : x + width, :3] == (255, 0, 0)).all(axis=2)
    red = np.argwhere(is_red)[:, ::-1] * 160 / width
    for corner in ((-across, -down), (across, -down), (across, down), (-across, down)):
        at = reference_warp.looks_at(*corner, 2 * down, 12, np.array((80, 60)), 30, 30)
        assert np.linalg.norm(red - at, axis=1).min() < 4


def test_a_costly_floor_shows_a_preview_and_then_is_exact(app, monkeypatch):
    app.press("u")
    app.state.session.toasts.shown = []
    app.state.change(Comparison, active=parse_filter("lanczos3"))
    app.state.change(Camera, rotate=0.0, tilt=66.0, tile=True)
    app.state.camera.jump(Viewpoint((4, 4), (80, 60)))
    monkeypatch.setattr(app.viewer.renderer, "_budget", 1e6, raising=False)
    app.loop.draw()
    assert app.viewer.jobs.lacks_images
    preview = app.screen()
    app.settle()
    exact = capture(app.viewer.renderer, app.state, (640, 480))
    ground = exact[..., 3] > 0
    assert worst(app.screen()[ground], exact[ground]) == 0
    assert 0 < abs(preview.astype(int) - exact)[ground].mean() < 20


def test_in_motion_every_frame_is_exact_in_every_pane(app, monkeypatch):
    monkeypatch.setattr(app.viewer.renderer, "_budget", 1e6, raising=False)
    app.state.change(
        Comparison, shortlist=tuple(map(parse_filter, ("nearest", "bell"))), recent=None
    )
    app.state.change(Workspace, hidden=app.state.view.panels)
    app.press("g a")
    app.tick(0.4)
    app.state.change(Playback, motion=MOTIONS[1])
    app.viewer.is_stale = True
    app.settle()
    phases = {app.state.view.playback.phase}
    while len(phases) < 4:
        app.idle()
        phases.add(app.state.view.playback.phase)
        draw_list, _ = app.viewer.stack.describe(app.viewer.view, app.viewer.pointer)
        assert not app.viewer.jobs.lacks_images
        made = [image for image, _ in draw_list.batches if not isinstance(image, Picture)]
        assert all(image.plan.stage.kernel.name in ("nearest", "bell") for image in made)


def test_pause_step_and_speed(app):
    app.search("motion")
    click(app, "Pause")
    paused = app.state.view.playback.phase
    app.tick(0.1)
    assert app.state.view.playback.phase == paused > 0
    app.press("n > n")
    assert app.state.view.playback.phase - paused == pytest.approx(3 / 30 / 8)
    app.key("enter")
    app.tick(0.1)
    assert app.state.view.playback.phase - paused == pytest.approx((3 / 30 + 0.2) / 8)
    click(app, "Stop")
    assert (app.state.view.playback.motion, app.state.view.playback.phase) == (None, 0)


def test_record_saves_one_round_and_leaves_the_view(app, tmp_path):
    app.press("> > >")
    before = app.state.view
    app.search("record")
    (path,) = (tmp_path / "shots").iterdir()
    assert (path.name, f"Saved {path}" in toasts(app)) == (
        "test_catmull-rom_800pct_drift_001.webp",
        True,
    )
    assert (app.state.view.camera.viewpoint, app.state.view.playback.motion) == (
        before.camera.viewpoint,
        None,
    )
    size = app.spot("pane").size
    app.press("u")
    with Image.open(path) as image:
        assert image.n_frames == 11
        first = np.asarray(image.convert("RGBA"))
    assert np.array_equal(first, capture(app.viewer.renderer, app.state, size))


@pytest.mark.parametrize("how", ["escape", "Cancel"])
def test_a_cancelled_recording_leaves_nothing(app, tmp_path, how):
    app.key("ctrl+r")
    while app.viewer.stack.dialog.done < 3:
        app.idle()
    (app.press if how == "escape" else app.click)(how)
    assert not list((tmp_path / "shots").iterdir())
    assert (app.viewer.stack.dialog, "Nothing was recorded" in toasts(app)) == (None, True)


def test_a_motion_that_the_command_asked_for_comes_back_after_a_stop(app):
    spin = next(motion for motion in MOTIONS if motion.name == "spin")
    app.state.change(Playback, motion=spin)
    app.key("y")
    app.key("y")
    assert app.state.view.playback.motion is spin
