"""The main loop: it gives pygame's events to the scenes, lets time pass, and draws the scenes."""

import time
from collections import deque
from string import ascii_lowercase

import pygame

from ..backends.renderer import Renderer
from ..core.errors import printable
from ..core.geometry import Point, clamp
from ..core.jobs import Jobs
from ..panels.messages import draw_progress
from ..ui import theme
from ..ui.canvas import Canvas
from ..ui.font_atlas import FontAtlas
from ..ui.pointer import Pointer
from ..view.framing import zoom_text
from ..view.hotkeys import BINDINGS, ON_RELEASE, Key, Touch, Typed
from ..view.source import Source
from ..view.view import Workspace
from .clocks import PATIENCE, Pacer
from .loader import Loader
from .viewer import Viewer
from .window import Window

# The US layout, by SDL's scancodes, which follow the USB standard.
_US_KEYS = {
    **dict(enumerate(ascii_lowercase + "1234567890", 4)),
    **dict(enumerate("-=[]", 45)),
    **dict(enumerate(",./", 54)),
}
_NAMES = {
    **{getattr(pygame, f"K_KP{digit}"): f"keypad{digit}" for digit in range(10)},
    **{getattr(pygame, f"K_F{number}"): f"f{number}" for number in range(1, 13)},
    **{
        getattr(pygame, f"K_{name.upper()}"): name
        for name in (
            *("left", "right", "up", "down", "home", "end", "pageup", "pagedown"),
            *("tab", "space", "escape", "backspace", "delete", "insert"),
        )
    },
    pygame.K_RETURN: "enter",
    pygame.K_KP_ENTER: "enter",
    pygame.K_KP_PLUS: "keypad+",
    pygame.K_KP_MINUS: "keypad-",
}
_REDRAWING = (pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED, pygame.WINDOWRESTORED)
_TOUCHES = (pygame.MOUSEBUTTONDOWN, pygame.MOUSEWHEEL, pygame.DROPFILE)
# Alone they do nothing, and they come before Alt+Tab too.
_MODIFIER_KEYS = range(pygame.K_LCTRL, pygame.K_RGUI + 1)


class Loop:
    def __init__(self, viewer: Viewer) -> None:
        self._viewer = viewer
        # Each with whether text input was on when it came.
        self._queue: deque[tuple[pygame.event.Event, bool]] = deque()
        # The keys that are down, by scancode, with the chord of each.
        self._down: dict[int, str] = {}
        self._dropped: list[str] = []
        # Off outside text fields, or an input method would swallow the keys.
        self._is_typing = False
        pygame.key.stop_text_input()
        pygame.key.set_repeat(300, 35)

    def run(self) -> None:
        viewer, pacer = self._viewer, Pacer()

        def redraw() -> None:
            """For a drag of the window's edge, which holds the loop up on Windows and macOS."""
            viewer.update(pacer.tick())
            self.draw()

        while viewer.is_running:
            seconds = pacer.tick()
            self.handle(viewer.window.events(redraw))
            viewer.update(seconds)
            if viewer.is_stale:
                self.draw()
                time.sleep(pacer.after_frame(viewer.window.refresh_rate))
            else:
                viewer.jobs.sleep(pacer.when_idle(is_at_rest=viewer.is_at_rest))
        viewer.window.hide()

    def draw(self) -> None:
        viewer, hovered = self._viewer, self._viewer.pointer.hovered
        viewer.is_stale, clock = False, viewer.frame_clock
        with viewer.reporting():
            viewer.renderer.wait_for_display()
            started = time.perf_counter()
            draw_list, frame = viewer.stack.describe(viewer.view, viewer.pointer)
            viewer.learn_from(frame)
            viewer.renderer.draw(draw_list)
            seconds, is_exact = time.perf_counter() - started, not viewer.jobs.lacks_images
            clock.count(seconds, is_exact=is_exact, is_fleeting=draw_list.is_fleeting)
            viewer.window.flip()
            viewer.state.change(Workspace, frame_ms=clock.ms)
            # The new frame may have put something else under the pointer.
            viewer.is_stale |= not clock.is_settled or viewer.pointer.hovered != hovered
        viewer.window.set_title(self._title())

    def _title(self) -> str:
        state, view = self._viewer.state, self._viewer.state.view
        zoom = state.camera.goal_zoom if state.camera.is_moving else state.camera.zoom
        what = view.slot_of(view.active_entry).title
        what = dialog.name if (dialog := self._viewer.stack.dialog) and dialog.covers_all else what
        return printable(" - ".join((view.source.picture.name, what, zoom_text(zoom), "zoomlab")))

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
        inputs = (
            e for e, _ in self._queue if e.type in (pygame.KEYDOWN, *_TOUCHES) or asks_to_quit(e)
        )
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
        if event.type in _TOUCHES:
            viewer.stack.handle(Touch(pointer.hovered))
        if event.type == pygame.KEYDOWN:
            self._press(event, was_typing, is_repeat)
        elif event.type == pygame.KEYUP:
            self._release(event.scancode)
            return
        elif event.type == pygame.TEXTINPUT:
            viewer.stack.handle(Typed(event.text))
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
        if event.key in _MODIFIER_KEYS:
            return
        viewer, chord = self._viewer, chord_of(event.key, event.scancode, event.mod)
        self._down.setdefault(event.scancode, chord)
        if chord == "ctrl+v" and viewer.stack.dialog:
            viewer.stack.handle(Typed(viewer.window.paste()))
            return
        # SDL makes no text of a key that comes just after a dialog has opened.
        has_text = not (was_typing or is_repeat) and event.unicode.isprintable()
        viewer.stack.handle(Key(chord, is_repeat, event.unicode if has_text else ""))

    def _release(self, scancode: int) -> None:
        if action := ON_RELEASE.get(BINDINGS.get(self._down.pop(scancode, ""), "")):
            self._viewer.perform(action)


def chord_of(keycode: int, scancode: int, modifiers: int) -> str:
    """By the key's own symbol; or, if that is not bound, by the US key in its place."""
    held = {
        "alt+": pygame.KMOD_ALT,
        "ctrl+": pygame.KMOD_CTRL | pygame.KMOD_GUI,  # Command, on a Mac
        "shift+": pygame.KMOD_SHIFT,
    }
    prefix = "".join(name for name, mask in held.items() if modifiers & mask)
    chord = prefix + _NAMES.get(keycode, chr(keycode) if 32 < keycode < 0x110000 else "")
    # A Latin letter means itself, wherever the layout puts it.
    is_known = keycode in _NAMES or pygame.K_a <= keycode <= pygame.K_z
    if is_known or chord in BINDINGS or scancode not in _US_KEYS:
        return chord
    return prefix + _US_KEYS[scancode]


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


def wait_for_picture(
    jobs: Jobs, loader: Loader, window: Window, renderer: Renderer
) -> Source | None:
    """Show that the first picture is on its way. None if the user quits meanwhile."""
    loaded: list[Source] = []
    early: list[pygame.event.Event] = []
    loader.on_open, started, atlas = loaded.append, time.perf_counter(), FontAtlas()
    try:
        jobs.poll()
        while status := jobs.status:
            if (seconds := time.perf_counter() - started) > PATIENCE:
                early += pygame.event.get()
                if any(map(asks_to_quit, early)):
                    return None
                scale = theme.scale_for(window.size, window.density)
                ui = Canvas(atlas, window.size, scale, Pointer(), lambda _: None)
                draw_progress(ui, ui.bounds.centred(ui.bounds.w, 46), status.title, seconds)
                renderer.draw(ui.finish(theme.BACKDROP))
                window.flip()
            time.sleep(0.03 if seconds > PATIENCE else 0.002)
            jobs.poll()
        return loaded[0]
    finally:
        for event in early:  # back in the queue, for the viewer
            pygame.event.post(event)
