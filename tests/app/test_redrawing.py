"""The window draws only what has changed, and never shows anything stale."""

import random
from copy import copy, deepcopy
from dataclasses import replace

import numpy as np
import pygame
import pytest

from tests.frames import source_of
from tests.reference import noise
from zoomlab.backends.draw_list import DrawList
from zoomlab.panels.frame import _PARTS
from zoomlab.scenes.single import LAST_IMAGES
from zoomlab.ui.pointer import Pointer
from zoomlab.view.view import Camera

pytestmark = pytest.mark.parametrize("graphics", ["gl"], indirect=True)

# None of these saves a file, opens the desktop's own things or quits.
KEYS = (
    "1 2 3 4 6 tab k left right up down + - 0 z r c g d e i t p m u u a x y j "
    "shift+tab shift+p shift+u shift+c shift+y shift+right"
)
SAFE = ("filter", "tab", "plot", "minimap", "pane", "scroll bar", "dock", "toast", "Split", "Fit")


def in_window(app):
    """Drawn again before it is read, since a swap leaves the window's pixels undefined."""
    from OpenGL import GL

    viewer, (width, height) = app.viewer, app.viewer.window.size
    draw_list, frame = viewer.stack.describe(viewer.view, viewer.pointer)
    viewer.renderer.draw(draw_list)
    pixels = np.empty((height, width, 4), np.uint8)
    GL.glReadPixels(0, 0, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
    return pixels[::-1, :, :3], [spot[:2] for spot in frame.ui.hotspots]


def afresh(app):
    """With a twin of the pointer, for which nothing has been kept, and with no image held."""
    viewer, pointer = app.viewer, Pointer()
    vars(pointer).update(vars(viewer.pointer), scrolled=deepcopy(viewer.pointer.scrolled))
    draw_list, frame = viewer.stack.describe(viewer.view, pointer)
    viewer.renderer.capture(DrawList((1, 1), (0, 0, 0, 255)))
    pixels = viewer.renderer.capture(draw_list)[..., :3]
    app.loop.draw()  # so that the next action meets what the window has kept
    return pixels, [spot[:2] for spot in frame.ui.hotspots]


def act(app, chance):
    pointer = app.viewer.pointer
    if pointer.held:
        at = tuple(value + chance.randint(-25, 25) for value in pointer.position)
        app.send(pygame.MOUSEMOTION, pos=at)
        if chance.random() < 0.4:
            app.send(pygame.MOUSEBUTTONUP, pos=at, button=1)
        return
    kind = chance.choice(["key", "key", "key", "hover", "hover", "drag", "click", "wheel"])
    spots = [spot for spot in pointer.hotspots if kind == "hover" or is_safe(spot.key)]
    if kind == "key" or app.viewer.stack.dialog or not spots:
        app.key("escape" if app.viewer.stack.dialog else chance.choice(KEYS.split()))
        return
    panes = [spot for spot in spots if kind == "drag" and spot.other_drag]
    x, y, w, h = chance.choice(panes or spots).rect
    at = x + chance.randrange(int(w)), y + chance.randrange(int(h))
    app.send(pygame.MOUSEMOTION, pos=at)
    if kind == "wheel":
        pointer.turn_wheel(chance.choice([-1, 1]))
        app.viewer.is_stale = True
    elif kind != "hover":
        app.send(pygame.MOUSEBUTTONDOWN, pos=at, button=1)
    if kind == "click":
        app.send(pygame.MOUSEBUTTONUP, pos=at, button=1)


def is_safe(key):
    return (key[0] if isinstance(key, tuple) else key) in SAFE


@pytest.mark.parametrize("seed", range(4))
def test_after_any_actions_the_window_is_a_fresh_frame(app, seed):
    chance = random.Random(seed)
    for step in range(40):
        act(app, chance)
        app.tick(0.3)
        (shown, spots), (fresh, fresh_spots) = in_window(app), afresh(app)
        assert spots == fresh_spots, step
        assert np.array_equal(shown, fresh), step


@pytest.mark.parametrize("seed", range(2))
def test_describing_a_frame_changes_neither_the_state_nor_the_next_frame(app, seed):
    viewer, state, chance = app.viewer, app.state, random.Random(seed)

    def known():
        held = (state, state.session, state.session.toasts, state.camera)
        return [{name: copy(v) if isinstance(v, list | dict | set) else v
                 for name, v in vars(each).items()} for each in held]  # fmt: skip

    def described(view):
        return viewer.stack.describe(view, viewer.pointer)[0].batches

    for step in range(12):
        act(app, chance)
        app.tick(0.3)
        before, stand_ins, first = known(), viewer.stack.memos[LAST_IMAGES], described(viewer.view)
        described(viewer.view.changed(Camera, zoom=(3, 3)))
        assert [quads for _, quads in described(viewer.view)] == [quads for _, quads in first], step
        assert known() == before, step
        assert viewer.stack.memos[LAST_IMAGES] is stand_ins, step


def test_a_thumbnail_that_comes_late_is_shown(app):
    app.viewer.stack.memos.forget_picture()
    app.state.view = replace(app.state.view, source=source_of(noise(50, 60, seed=1)))
    assert app.viewer.stack.describe(app.viewer.view, app.viewer.pointer)[1].blanks == 1
    app.viewer.is_stale = True
    app.settle()
    assert np.array_equal(in_window(app)[0], afresh(app)[0])


def test_a_drag_describes_no_button_again_and_draws_neither_bar(app):
    viewer = app.viewer
    viewer.pointer.press(app.spot(("pane", "single")).middle, 0)
    frames = []
    for x in (100, 103):
        viewer.move_pointer((x, 200))
        draw_list, frame = viewer.stack.describe(viewer.view, viewer.pointer)
        frames.append((draw_list, dict(frame.memos[_PARTS])))
    (old, before), (new, after) = frames
    assert new.changes_since(old)[0] == app.spot(("pane", "single"))
    assert all(area.y >= 32 and area.bottom <= 480 - 32 for area in new.changes_since(old))
    assert len(after) >= 4
    assert all(part is before[draw] for draw, part in after.items())
