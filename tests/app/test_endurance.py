"""Thousands of random actions, and hundreds of loads."""

import gc
import random
import weakref

import pygame
import pytest

from tests.cli.running import saved
from tests.reference import noise
from zoomlab.core.paths import SHADERS
from zoomlab.scenes.files import Browser
from zoomlab.scenes.save import SaveAs
from zoomlab.view.hotkeys import BINDINGS

# The game would outlive the test, in a process of its own.
_LEFT_OUT = "quit", "full screen", "game"
CHORDS = [chord for chord, action in BINDINGS.items() if action not in _LEFT_OUT]
CHORDS += ["enter", "escape", "backspace", "delete", "home", "ctrl+a", "ctrl+backspace"] * 3
SCENES = {"single", "grid", "split", "diff", "Chooser", "Browser", "SaveAs"}
WORDS = [
    "l",
    "cubic:b=4,c=-4",
    "ewa",
    "box:blur=0.5",
    "pil",
    "+",
    "sinc",
    "1",
    " ",
    "é写",
    "\x1b[2J",
    "\0",
    ".",
]


def act(app, dice, files):
    def point():
        # Mostly on something that answers the mouse.
        rect = dice.choice(app.viewer.pointer.hotspots).rect
        return rect.x + rect.w * dice.uniform(-0.1, 1.1), rect.y + rect.h * dice.uniform(-0.1, 1.1)

    roll = dice.random()
    if roll < 0.55:
        app.key(dice.choice(CHORDS))
    elif roll < 0.75:
        app.drag(*(point() for _ in range(dice.choice((1, 1, 2)))))
    elif roll < 0.9:
        app.send(pygame.MOUSEMOTION, pos=point())
        app.send(pygame.MOUSEWHEEL, y=dice.choice((-9, -1, 0.3, 1, 9)))
    elif roll < 0.98:
        app.send(pygame.TEXTINPUT, text=dice.choice(WORDS))
    else:
        app.send(pygame.DROPFILE, file=str(dice.choice(files)))


def act_and_draw(app, dice, files, folder):
    act(app, dice, files)
    top = app.viewer.stack.dialog
    # A dialog that has left the test's own folder must not go on to read or write there.
    if isinstance(top, Browser | SaveAs) and not top.folder.is_relative_to(folder):
        top.close()
    app.tick(dice.choice((0.01, 0.2)))
    while not app.viewer.takes_input:
        app.idle(0.2)


def test_random_actions_raise_nothing_and_cause_no_gl_error(app, tmp_path):
    shapes = [(1, 1, 3), (31, 7, 4), (90, 700, 3), (40, 40, 2)]
    files = [saved(noise(*shape), tmp_path / f"{n}.png") for n, shape in enumerate(shapes)]
    files += [tmp_path / "missing.png", tmp_path]
    is_gl = app.viewer.renderer.name == "gl"
    files += sorted((SHADERS / "examples").glob("*.glsl")) * is_gl
    app.viewer.actions |= dict.fromkeys(_LEFT_OUT, lambda: None)  # Rows of More
    dice, scenes, errors = random.Random(7), set(), set()
    for count in range(10_000):
        # Background work makes the runs differ, so one goes on until it has been everywhere.
        if count >= (2500 if is_gl else 1000) and scenes >= SCENES:
            break
        act_and_draw(app, dice, files, tmp_path)
        top = app.viewer.stack.dialog
        scenes.add(type(top).__name__ if top else app.state.view.comparison.scene.name)
        errors.update(app.errors)
    assert scenes >= SCENES
    assert not [error for error in errors if "OpenGL" in error or "memory" in error]


@pytest.mark.parametrize("graphics", ["gl"], indirect=True)
def test_200_loads_leave_the_count_of_gl_objects_where_it_was(app, tmp_path):
    from OpenGL import GL

    files = [saved(noise(20 + n, 30, 3 + n % 2), tmp_path / f"{n}.png") for n in range(4)]

    def count_after(loads):
        for n in range(loads):
            app.drop(files[n % len(files)])
        for _ in range(20):  # until it has compiled ahead all that it will
            app.tick()
        for _ in range(3):
            app.loop.draw()
        kinds = GL.glIsTexture, GL.glIsFramebuffer, GL.glIsBuffer, GL.glIsProgram, GL.glIsShader
        return [sum(bool(exists(name)) for name in range(1, 20000)) for exists in kinds]

    count_after(3)  # Each kind of picture needs programs of its own.
    before = count_after(4)
    assert min(before) > 0
    assert count_after(200) == before


@pytest.mark.parametrize("graphics", ["gl"], indirect=True)
def test_a_picture_is_freed_once_another_has_opened(app, tmp_path):
    old, copy, new = (saved(noise(n, n), tmp_path / f"{n}.png") for n in (48, 24, 30))
    app.drop(old)
    app.press("i g g shift+i d d shift+d")
    app.drop(copy)  # which the Identify tab takes
    view = app.state.view
    pictures = [weakref.ref(source.picture) for source in (view.source, *view.comparison.added)]
    del view
    app.press("escape")
    app.drop(new)
    for _ in range(30):  # until the offer to keep the copy has gone
        app.tick(1)
    gc.collect()
    assert [picture() for picture in pictures] == [None, None]
