"""Turns pygame's events into actions, keys for a dialog, and movements of the pointer."""

import time
from collections import deque

import pygame

from ..core.geometry import Point, clamp
from ..view.keys import BINDINGS, ON_RELEASE, PROBE_KEYS, REPEATING
from ..view.panels import INSPECTOR
from ..view.view import Workspace
from .chords import chord_of
from .viewer import Viewer

# In a dialog. The digits vote in the blind test; a text field gets them as text all the same.
_NEVER_REPEATED = ("enter", "escape", "tab", "1", "2", "keypad1", "keypad2")
_REDRAWING = (pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED, pygame.WINDOWRESTORED)
_TAKING_OVER = (pygame.KEYDOWN, pygame.MOUSEBUTTONDOWN, pygame.MOUSEWHEEL, pygame.DROPFILE)
# Alone they do nothing, and they come before Alt+Tab too.
_MODIFIER_KEYS = range(pygame.K_LCTRL, pygame.K_RGUI + 1)


def _is_other_button(event: pygame.event.Event) -> bool:
    """The right one; or the left with Ctrl, for a trackpad."""
    has_ctrl = bool(pygame.key.get_mods() & (pygame.KMOD_CTRL | pygame.KMOD_GUI))
    return bool(
        event.button == pygame.BUTTON_RIGHT or (event.button == pygame.BUTTON_LEFT and has_ctrl)
    )


def asks_to_quit(event: pygame.event.Event) -> bool:
    if event.type == pygame.KEYDOWN:
        return BINDINGS.get(chord_of(event.key, event.scancode, event.mod)) == "quit"
    return event.type in (pygame.QUIT, pygame.WINDOWCLOSE)


class Events:
    def __init__(self, viewer: Viewer) -> None:
        self._viewer = viewer
        # Each with whether text input was on when it came.
        self._queue: deque[tuple[pygame.event.Event, bool]] = deque()
        # The keys that are down, by scancode, with the action of each.
        self._down: dict[int, str | None] = {}
        self._dropped: list[str] = []
        # Off outside text fields, or an input method would swallow the keys.
        self._is_typing = False
        pygame.key.stop_text_input()
        pygame.key.set_repeat(300, 35)

    def handle(self, events: list[pygame.event.Event]) -> None:
        viewer = self._viewer
        self._queue.extend((event, self._is_typing) for event in events)
        if any(getattr(event, "key", 0) == pygame.K_ESCAPE for event in events):
            viewer.cancel_slow_save()
        while self._queue and viewer.takes_input:
            with viewer.reporting():
                self._handle(*self._queue.popleft())
        if not viewer.takes_input and self._quits_next():
            viewer.perform("quit")  # The window goes at once, and the save is finished unseen.
        if self._dropped:
            viewer.drop(self._dropped)
            self._dropped = []
        if bool(viewer.stack.dialog) != self._is_typing:
            self._is_typing = not self._is_typing
            (pygame.key.start_text_input if self._is_typing else pygame.key.stop_text_input)()

    def _quits_next(self) -> bool:
        """Whether quitting is the first thing that the waiting input asks for."""
        inputs = (e for e, _ in self._queue if e.type in _TAKING_OVER or asks_to_quit(e))
        first = next((e for e in inputs if getattr(e, "key", 0) not in _MODIFIER_KEYS), None)
        return first is not None and asks_to_quit(first)

    def _handle(self, event: pygame.event.Event, was_typing: bool) -> None:
        viewer, pointer = self._viewer, self._viewer.pointer
        is_main_button = getattr(event, "button", None) in (
            pygame.BUTTON_LEFT,
            pygame.BUTTON_MIDDLE,
        )
        if event.type == pygame.MOUSEMOTION:
            viewer.move_pointer(self._in_pixels(event.pos))
            return
        if event.type == pygame.WINDOWLEAVE and not pointer.held:
            viewer.move_pointer(None)
            return
        is_repeat = event.type == pygame.KEYDOWN and event.scancode in self._down
        if is_repeat and self._is_let_go(event.scancode):
            return
        is_new_input = event.type in _TAKING_OVER and not is_repeat
        if is_new_input and getattr(event, "key", 0) not in _MODIFIER_KEYS:
            was_touring = viewer.state.view.playback.tour
            is_escape = getattr(event, "key", 0) == pygame.K_ESCAPE
            viewer.take_over(going_back=is_escape)
            if was_touring and is_escape:
                return
        if event.type == pygame.KEYDOWN:
            self._press(event, was_typing, is_repeat)
        elif event.type == pygame.KEYUP:
            self._release(event.scancode)
            return
        elif event.type == pygame.TEXTINPUT and viewer.stack.dialog:
            viewer.stack.dialog.type(event.text)
        elif event.type == pygame.MOUSEBUTTONDOWN and _is_other_button(event):
            pointer.press_other(self._in_pixels(event.pos))
        elif event.type == pygame.MOUSEBUTTONDOWN and is_main_button:
            pointer.press(self._in_pixels(event.pos), time.monotonic())
        elif event.type == pygame.MOUSEBUTTONUP and (is_main_button or _is_other_button(event)):
            pointer.release()
        elif event.type == pygame.MOUSEWHEEL:
            pointer.turn_wheel(clamp(getattr(event, "precise_y", event.y), -10, 10))
        elif event.type == pygame.DROPFILE:
            self._dropped.append(event.file)
        elif event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            viewer.perform("quit")
        elif event.type not in _REDRAWING:
            return
        viewer.is_stale = True

    def _in_pixels(self, position: Point) -> Point:
        factor = self._viewer.window.pixels_per_unit
        return round(position[0] * factor), round(position[1] * factor)

    def _is_let_go(self, scancode: int) -> bool:
        """pygame repeats a key until it reads the release, so all through a slow frame."""
        return any(e.type == pygame.KEYUP and e.scancode == scancode for e, _ in self._queue)

    def _press(self, event: pygame.event.Event, was_typing: bool, is_repeat: bool) -> None:
        viewer, dialog = self._viewer, self._viewer.stack.dialog
        chord = chord_of(event.key, event.scancode, event.mod)
        self._down.setdefault(event.scancode, None)
        if not dialog and chord in PROBE_KEYS and viewer.state.is_showing(INSPECTOR):
            at, by, size = (
                viewer.state.view.workspace.inspected or (0, 0),
                PROBE_KEYS[chord],
                viewer.window.size,
            )
            x, y = (int(clamp(at[i] + by[i], 0, size[i] - 1)) for i in (0, 1))
            viewer.state.change(Workspace, inspected=(x, y))
        elif not dialog:
            action = BINDINGS.get(chord)
            if action and (not is_repeat or action in REPEATING):
                self._down[event.scancode] = action
                viewer.perform(action)
        elif (is_repeat and chord.removeprefix("shift+") in _NEVER_REPEATED) or dialog.press(chord):
            pass
        elif chord == "escape":
            dialog.close()
        elif chord == "ctrl+v":
            dialog.type(viewer.window.paste())
        elif chord in dialog.other_chords:
            viewer.perform(BINDINGS[chord])
        elif not was_typing and not is_repeat and event.unicode.isprintable():
            # Typed so soon after the dialog opened that SDL made no text of it.
            dialog.type(event.unicode)

    def _release(self, scancode: int) -> None:
        if action := ON_RELEASE.get(self._down.pop(scancode, None) or ""):
            self._viewer.perform(action)
