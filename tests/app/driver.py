"""Runs the viewer in this process, on SDL's own events, with time in the test's hands."""

import time
from contextlib import closing, contextmanager

import pygame

from zoomlab.app.loader import Loader
from zoomlab.app.loop import Loop
from zoomlab.app.viewer import Viewer
from zoomlab.core.jobs import Jobs
from zoomlab.ui.pointer import Pointer

MODIFIERS = {"shift": pygame.KMOD_LSHIFT, "ctrl": pygame.KMOD_LCTRL, "alt": pygame.KMOD_LALT}
KEYS = {"enter": "RETURN", "keypad+": "KP_PLUS", "keypad-": "KP_MINUS"}


class Driver:
    def __init__(self, viewer):
        self.viewer, self.state, self.loop = viewer, viewer.state, Loop(viewer)
        self.settle()

    def handle(self, events):
        self.loop.handle(events)

    def send(self, kind, **attributes):
        self.handle([pygame.event.Event(kind, attributes)])

    def tick(self, seconds=0.05):
        self.loop.handle([])
        self.viewer.update(seconds)
        if self.viewer.is_stale:
            self.loop.draw()

    def idle(self, seconds=0.05):
        """A tick of a loop that waits. One that never sleeps keeps the GIL from the workers."""
        time.sleep(0.001)
        self.tick(seconds)

    def settle(self):
        deadline = time.monotonic() + 300
        self.tick(0.2)
        while not self.viewer.is_at_rest:
            assert time.monotonic() < deadline
            self.idle(0.001)

    def key(self, chord):
        modifiers = sum(mask for name, mask in MODIFIERS.items() if f"{name}+" in chord)
        name = chord.replace("ctrl+", "").replace("shift+", "").replace("alt+", "")
        spelt = KEYS.get(name, name.replace("keypad", "kp").upper())
        code = ord(name) if len(name) == 1 else getattr(pygame, f"K_{spelt}")
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            self.send(kind, key=code, scancode=0, mod=modifiers, unicode="")

    def press(self, chords):
        for chord in chords.split():
            self.key(chord)
            self.settle()

    def type(self, text):
        self.send(pygame.TEXTINPUT, text=str(text))
        self.settle()

    def search(self, text):
        """Perform the first thing that the search finds."""
        self.press("ctrl+k")
        self.type(text)
        self.press("enter")

    def drop(self, path):
        self.send(pygame.DROPFILE, file=str(path))
        self.settle()

    def drag(self, *points):
        self.send(pygame.MOUSEBUTTONDOWN, pos=points[0], button=1)
        for point in points:
            self.send(pygame.MOUSEMOTION, pos=point)
            self.tick()
        self.send(pygame.MOUSEBUTTONUP, pos=points[-1], button=1)

    def spot(self, key):
        """A hotspot's rectangle, by its key or a button's label. The dock scrolls to find it."""
        for notches in (0, 20, *[-1] * 12):
            for area in [spot for spot in self._spots("scrolled") if notches]:
                area.wheel(notches, area.rect.middle)
                self.loop.draw()
            if spots := [
                spot
                for spot in self._spots(key)
                if spot.rect.h >= 10 or not self._spots("scrolled")
            ]:
                return spots[-1].rect
        raise LookupError(f"nothing on screen is {key!r}")

    def _spots(self, key):
        return [spot for spot in self.viewer.pointer.hotspots if key in (spot.key, spot.key[0])]

    def click(self, key):
        self.drag(self.spot(key).middle)
        self.settle()

    def screen(self):
        """The frame as the window has it, with toasts and previews."""
        viewer = self.viewer
        return viewer.renderer.capture(viewer.stack.describe(viewer.view, Pointer())[0])

    def pane(self, key="single"):
        """The pixels of a pane."""
        x, y, w, h = self.spot(("pane", key))
        return self.screen()[y : y + h, x : x + w]

    @property
    def toasts(self):
        return [toast.text for toast in self.state.session.toasts.shown]

    @property
    def errors(self):
        return [toast.text for toast in self.state.session.toasts.shown if toast.is_error]


@contextmanager
def driving(graphics, state):
    loader = Loader(jobs := Jobs(), state.preferences.max_pixels)
    with closing(Viewer(state, graphics.window, graphics.renderer, jobs, loader)) as viewer:
        yield Driver(viewer)
