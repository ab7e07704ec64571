"""Keys that depend on the machine, or on what is open."""

import sys

import pygame
import pytest

from tests.frames import described, state_of
from tests.reference import noise
from zoomlab.ui import shapes
from zoomlab.ui.pointer import Pointer
from zoomlab.view.hotkeys import BINDINGS, with_key


@pytest.mark.parametrize("graphics", ["cpu"], indirect=True)
def test_arrows_move_the_probe_to_the_pixels_between_the_pointers(app):
    app.press("i")
    app.send(pygame.MOUSEMOTION, pos=(100, 100))
    view, reached = app.state.view.camera.viewpoint, []
    for chord in ("right", "down", "left", "up"):
        app.press(chord)
        reached.append(app.state.view.workspace.inspected)
    assert reached == [(101, 100), (101, 101), (100, 101), (100, 100)]
    assert app.state.view.camera.viewpoint == view
    app.press("i right")
    assert app.state.view.camera.viewpoint != view


def test_no_action_needs_the_keys_that_switch_desktops_on_a_mac():
    taken = {"ctrl+left", "ctrl+right", "ctrl+up", "ctrl+down", "f11"}
    others = {action for chord, action in BINDINGS.items() if chord not in taken}
    assert others == set(BINDINGS.values())


def test_the_help_names_cmd_on_a_mac(cpu, monkeypatch):
    texts, draw = [], shapes.line_of_text
    monkeypatch.setattr(shapes, "line_of_text", lambda *a: texts.append(a[4]) or draw(*a))
    state = state_of(noise(8, 8), overlays=True, panels=["help"])
    monkeypatch.setattr(sys, "platform", "darwin")
    described(cpu, state, (1280, 720), Pointer())
    assert "Cmd+S" in texts
    assert [text for text in texts if "Ctrl" in text] == []
    assert with_key("Save", "save as") == "Save (Cmd+S)"
