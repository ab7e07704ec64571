"""`zoomlab.game.Display`: a pygame game's window, which shows its frames through any filter."""

import time
import warnings
from collections.abc import Sequence
from functools import lru_cache
from math import floor
from numbers import Real
from pathlib import Path
from typing import Literal, NoReturn, Self

import pygame

from ..api.arguments import filter_from, filter_texts, size_from, whole_number
from ..app import sdl
from ..app.graphics import start_graphics
from ..backends import desktop
from ..backends.cpu.renderer import CpuRenderer
from ..backends.surfaces import OPAQUE_MASKS, pixels_of_surface, surface_of
from ..core.errors import Failure, printable
from ..core.geometry import Point, Rect, Size
from ..filters.filter import Filter
from ..filters.registry import builtin
from ..filters.text import filter_title
from ..pictures.save import save_numbered
from ..plan.resize import fitted
from ..ui import theme
from ..ui.canvas import Canvas
from ..ui.font_atlas import FontAtlas
from ..ui.pointer import Pointer
from . import default_window
from .presentation import Presentation, as_value_errors, checked_offset, game_filter
from .screens import Composition, CpuScreen, Screen

Fit = Literal["contain", "integer", "stretch"]
_FILTERS = "pixel-art", "nearest", "gl-linear", "catmull-rom", "scale2x", "xbr"
# A window whose size is not given takes a whole multiple of the game's, up to about this.
_USUAL_WINDOW = 1280, 768
_LONGEST_SIDE = 16384


class Display:
    """In place of `pygame.display.set_mode`: draw on `surface`, and call `flip`.

    - `window`: its first size, in points. It can be resized.
    - `fit`: "contain" adds black bars, "integer" also keeps to whole multiples, "stretch" fills.
    - `pixel_aspect`: the width of a game's pixel over its height, such as 8/7.
    - `margin`: `surface` gets so many more columns and rows, for an offset to bring into view.
    - `filters`: those that `handle` cycles.
    - `renderer`: "auto", "gl" or "cpu".

    Bad arguments raise ValueError or TypeError, and a window that cannot be had pygame.error.
    """

    _newest: "Display | None" = None

    def __init__(
        self,
        size: Sequence[int],
        filter: str = "pixel-art",
        *,
        window: Sequence[int] | None = None,
        fit: Fit = "contain",
        pixel_aspect: float = 1,
        margin: int = 0,
        full_screen: bool = False,
        vsync: bool = True,
        filters: Sequence[str] = _FILTERS,
        renderer: Literal["auto", "gl", "cpu"] = "auto",
    ) -> None:
        self.size = width, height = size_from(size, _LONGEST_SIDE)
        self.fit, self.pixel_aspect, self.filters = fit, pixel_aspect, filter_texts(filters)
        self._margin = whole_number("margin", margin, 0, 256)
        self._place_in(self.size)  # This checks `fit` and `pixel_aspect`.
        if renderer not in ("auto", "gl", "cpu"):
            raise ValueError(f"renderer must be auto, gl or cpu, not {renderer!r}")
        if window is None:
            times = max(
                1, min(_USUAL_WINDOW[0] // (width * pixel_aspect), _USUAL_WINDOW[1] // height)
            )
            window = max(1, round(width * pixel_aspect * times)), int(height * times)
        self._composition: Composition | None = None
        self._label, self._label_ends, self._lasting_label = ("", ""), 0.0, ("", "")
        self._open(size_from(window, _LONGEST_SIDE), renderer, vsync)
        try:
            self.full_screen, self.filter = full_screen, filter
        except BaseException:
            self.close()
            raise

    @property
    def filter(self) -> str:
        """Filter text. Bad text or a broken shader raises ValueError, and the last one stays."""
        return self._text

    @filter.setter
    def filter(self, text: str) -> None:
        self._check_open()
        filter = game_filter(text) if self.renderer == "gl" else _cpu_filter(text)
        with as_value_errors():
            self._screen.check(self._presentation(filter, self._place_in(self._window.size)))
        self._filter, self._text, self._count = filter, text, 0

    @property
    def full_screen(self) -> bool:
        return self._window.is_full_screen

    @full_screen.setter
    def full_screen(self, wanted: bool) -> None:
        self._check_open()
        self._window.set_full_screen(bool(wanted))

    @property
    def viewport(self) -> pygame.Rect:
        """Where the window shows the game, in the screen's own pixels."""
        self._check_open()
        return pygame.Rect(*self._place_in(self._window.size))

    def flip(self, offset: Sequence[float] = (0, 0)) -> None:
        """Show `surface`. `offset` is how far the camera has moved right and down, in pixels."""
        self._check_open()
        size = self._window.size
        place, moved = self._place_in(size), checked_offset(offset, self.size)
        wanted = self._presentation(self._filter, place, moved)
        composition = Composition(wanted, place, size, self._count)
        try:
            self._screen.draw(self.surface, composition)
        except Failure as failure:  # A player who resizes the window must not end the game.
            self.say("GL linear stands in", str(failure))
            plain = wanted._replace(filter=builtin("gl-linear"))
            composition = composition._replace(presentation=plain)
            self._screen.draw(self.surface, composition)
        self._composition, self._count = composition, self._count + 1
        self._covered = self._label_for(size)
        if self._covered:
            self._screen.cover(*self._covered)
        self._window.flip()

    def to_game(self, position: Sequence[float]) -> Point:
        """A mouse position in the pixels of `surface`. In the bars it lies outside the game."""
        place, factor = self.viewport, self._window.pixels_per_unit
        offset = self._composition.presentation.offset if self._composition else (0, 0)
        x, y = (
            (position[i] * factor - place[i]) * self.size[i] / place.size[i] + offset[i]
            for i in (0, 1)
        )
        return x, y

    def screenshot(self, *, label: bool = True) -> pygame.Surface:
        """What the window has shown since the last `flip`."""
        self._check_open()
        if not self._composition:
            return pygame.Surface(self._window.size)
        shown = self._screen.capture().convert()
        if label and self._covered:
            shown.blit(*self._covered)
        return shown

    def say(self, text: str, detail: str = "", seconds: float | None = 3) -> None:
        """Show a label, which no filter touches. With `seconds=None` it stays, behind any other."""
        label = printable(text), printable(detail)
        if seconds is None:
            self._lasting_label = label
        else:
            self._label, self._label_ends = label, time.monotonic() + seconds

    def handle(self, event: pygame.event.Event) -> bool:
        """F9 and Shift+F9 cycle `filters`, F11 is full screen, and F12 saves a screenshot.

        Returns whether the event was one of those.
        """
        key = event.key if event.type == pygame.KEYDOWN else None
        try:
            if key == pygame.K_F9:
                self._step_filter(-1 if event.mod & pygame.KMOD_SHIFT else 1)
            elif key == pygame.K_F11:
                self._toggle_full_screen()
            elif key == pygame.K_F12:
                pixels = pixels_of_surface(self.screenshot(label=False))
                self.say("Saved", str(save_numbered(pixels, Path.cwd(), "screenshot")))
        except Failure as failure:
            self.say("Not saved", str(failure), 6)
        return key in (pygame.K_F9, pygame.K_F11, pygame.K_F12)

    def close(self) -> None:
        """`pygame.quit` does this too, and so does the next Display."""
        if Display._newest is not self:
            return
        if default_window.is_default(self._window.handle, self.surface):
            self._window.delete_context()
            default_window.destroy_default()
        Display._newest = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self, size: Size, renderer: str, vsync: bool) -> None:
        if Display._newest:
            Display._newest.close()
        if pygame.display.get_surface():
            raise pygame.error("Display takes the place of set_mode; remove that call")
        caption = pygame.display.get_caption()
        desktop.skip_gl_checks()
        try:
            graphics = start_graphics(renderer, size, in_points=True)
        except Failure as failure:  # Its remedy is for the command line.
            raise pygame.error(str(failure).partition(";")[0]) from None
        assert graphics.window
        graphics.renderer.close()  # It draws panes, and a game has none.
        self._window, self.renderer = graphics.window, graphics.renderer.name
        self._window.set_title(caption[0] if caption else "pygame window")
        whole = self.size[0] + self._margin, self.size[1] + self._margin
        self.surface = pygame.Surface(whole, 0, 32, OPAQUE_MASKS)
        self._screen: Screen = CpuScreen(self._window)
        if self.renderer == "gl":
            from .gl_screen import GlScreen  # only now: there may be no OpenGL to import

            self._screen = GlScreen(whole)
            sdl.ask_for_vsync(vsync)
        default_window.set_default(
            self._window.handle, self.surface, self.flip, self._toggle_full_screen
        )
        Display._newest = self
        pygame.register_quit(self.close)
        if graphics.notice:
            warnings.warn(graphics.notice, stacklevel=3)

    def _check_open(self) -> None:
        if not default_window.is_default(self._window.handle, self.surface):
            raise pygame.error("this Display has been closed, or set_mode has replaced it")

    def _presentation(self, filter: Filter, place: Rect, offset: Point = (0, 0)) -> Presentation:
        source = self.surface.get_size()
        return Presentation(filter, source, place.size, offset, margin=self._margin, is_opaque=True)

    def _place_in(self, window: Size) -> Rect:
        if self.fit not in ("contain", "integer", "stretch"):
            raise ValueError(f"fit must be contain, integer or stretch, not {self.fit!r}")
        if not (isinstance(self.pixel_aspect, Real) and 1 / 16 <= self.pixel_aspect <= 16):
            raise ValueError(f"pixel_aspect must be from 1/16 to 16, not {self.pixel_aspect!r}")
        shape = self.size[0] * float(self.pixel_aspect), self.size[1]
        width, height = fitted(shape, window, self.fit.replace("integer", "contain")).resized
        times = floor(min((window[0] + 0.5) / shape[0], window[1] / shape[1]))
        if self.fit == "integer" and times:
            width, height = min(round(shape[0] * times), window[0]) or 1, shape[1] * times
        return Rect((window[0] - width) // 2, (window[1] - height) // 2, width, height)

    def _label_for(self, window: Size) -> tuple[pygame.Surface, Size] | None:
        """The label, if one shows, and its corner."""
        words = self._label if time.monotonic() < self._label_ends else self._lasting_label
        if not any(words):
            return None
        scale = theme.scale_for(window, self._window.density)
        gap = round(theme.MARGIN * scale)
        label = _drawn_label(*words, scale, max(1, window[0] - 2 * gap))
        return label, (gap, window[1] - gap - label.get_height())

    def _toggle_full_screen(self) -> int:
        self.full_screen = not self.full_screen
        return 1

    def _step_filter(self, step: int) -> None:
        """One that is broken is named, and passed over."""
        texts = self.filters[::step]
        after = texts.index(self._text) + 1 if self._text in texts else 0
        fault = ""
        for text in texts[after:] + texts[:after]:
            try:
                self.filter = text
                break
            except ValueError as error:
                fault = fault or str(error)
        self.say(filter_title(self._filter), fault or self._filter.summary, 8 if fault else 3)


def _cpu_filter(text: str) -> Filter:
    """A file takes OpenGL, and a player who has none must still be able to play."""
    paths: list[str] = []

    def refuse(path: str) -> NoReturn:
        paths.append(path)
        raise Failure(f"{path} takes OpenGL, so pixel-art stands in")

    try:
        return filter_from(text, refuse)
    except ValueError as error:
        if not paths:
            raise
        warnings.warn(str(error), stacklevel=3)
    return filter_from("pixel-art")


@lru_cache(maxsize=1)
def _drawn_label(text: str, detail: str, scale: float, room: int) -> pygame.Surface:
    size = room, round(theme.BAR * scale)
    ui = Canvas(FontAtlas(), size, scale, Pointer(), lambda _: None)
    stripe, row = ui.bounds.cut_left(3, theme.PADDING)
    row = row.cut_right(theme.PADDING)[1]
    ui.fill(stripe, theme.ACCENT)
    for words, colour, points in (text, theme.TEXT, theme.LARGE), (detail, theme.DIM, theme.BODY):
        if words and row.w > 0:
            place, row = row.cut_left(min(ui.measure(words, points), row.w), theme.PADDING)
            ui.text(place, words, colour, points)
    return surface_of(CpuRenderer().capture(ui.finish(theme.GROUND))[:, : round(row.x * scale), :3])
