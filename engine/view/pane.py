"""A pane is a rectangle of the window that shows a slot: flat, or through a warp."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ..backends.images import Filtered, LazyImage, Warped
from ..backends.renderer import Renderer
from ..core.frozen import frozen
from ..core.geometry import Point, Rect, Size, clamp
from ..core.numbers import size_text
from ..filters.filter import Filter
from ..filters.registry import DEFAULT, builtin
from ..pictures.picture import Picture
from ..plan.axis import Axis
from ..plan.plan import Plan
from ..plan.resize import filter_plan, resize_plan
from ..plan.runs import UpscalerUse, file_notices, idle_notices, uses_of
from ..plan.warp import Warp
from ..plan.warp_plan import WarpPlan
from .framing import Framing
from .slot import Slot
from .view import View

# Enough for any upscaler to run, even the second of two that double.
_AMPLE_ZOOM = 4


@frozen
class Pane:
    slot: Slot
    # In device pixels.
    rect: Rect
    framing: Framing
    # The size that the filter resizes the picture to, before it is zoomed; or None.
    target: Size | None = None
    tints_mips: bool = False

    @staticmethod
    def of(view: View, slot: Slot, rect: Rect) -> "Pane":
        target = None if slot.fixed else view.camera.target
        return Pane(
            slot, rect, view.moving_framing(rect.size), target, view.camera.tint_mips
        ).typed()

    def typed(self) -> "Pane":
        """As the kind that can draw it. Only a warp has mip levels."""
        has_levels = self.slot.filter.last.kernel.reads_mipmaps and not self.target
        kind = FlatPane if self.framing.turn.is_flat and not has_levels else WarpedPane
        return kind(self.slot, self.rect, self.framing, self.target, self.tints_mips)

    def drifted(self, drift: Point) -> "Pane":
        return replace(self, framing=replace(self.framing, drift=drift))

    @cached_property
    def drawn(self) -> Slot:
        return self.slot.drawn

    @property
    def picture(self) -> Picture:
        return self.drawn.source.picture

    @property
    def zoom(self) -> Point:
        return self.framing.zoom

    @cached_property
    def uses(self) -> list[UpscalerUse]:
        """What its upscalers do."""
        return list(uses_of(self.drawn.filter, self.picture.size, self._whole_size))

    @property
    def idle_notices(self) -> dict[str, str]:
        if self.slot.would_fill_holes:
            why = f"cannot leave out the picture's missing data, so {DEFAULT.last.kernel.title}"
            return {self.slot.filter.last.kernel.name: f"{self.slot.title} {why} is shown"}
        return idle_notices(self.uses)

    @property
    def waits_for_zoom(self) -> bool:
        """Whether its upscalers do nothing only because the picture is not enlarged enough."""
        if self.target or max(self._whole_size) >= _AMPLE_ZOOM * max(self.picture.size):
            return False
        width, height = size = self.picture.size
        larger = width * _AMPLE_ZOOM, height * _AMPLE_ZOOM
        is_idle = bool(idle_notices(self.uses))
        return is_idle and not idle_notices(uses_of(self.drawn.filter, size, larger))

    @property
    def on_picture(self) -> Rect:
        """The part of `rect` that lies on the picture."""
        raise NotImplementedError

    @property
    def filtered(self) -> LazyImage:
        """What fills `on_picture`. A target makes the chain one stage longer."""
        raise NotImplementedError

    def part(self, rect: Rect) -> LazyImage:
        """What fills these pixels of the window, which lie within `on_picture`."""
        raise NotImplementedError

    def previews(self) -> Iterator[LazyImage]:
        """Ever cheaper likenesses, to fill `on_picture` until the real thing is ready."""
        raise NotImplementedError

    def position_at(self, point: Point) -> Point:
        """Where in the picture, whatever its target, this point of the window looks."""
        warp = replace(self.framing.warp, drift=self._view_drift).over(self.picture.size)
        u, v = warp.position(*warp.from_middle(point[0] - self.rect.x, point[1] - self.rect.y))
        return (u % warp.picture[0], v % warp.picture[1]) if warp.turn.tile else (u, v)

    def spot_at(self, pixel: tuple[int, int]) -> Point:
        """The pixel's position in the picture as if it lay flat. A pane of any size finds it."""
        first, zoom = self.framing.first, self.zoom
        x, y = ((pixel[i] + 0.5 - self.rect[i] + first[i]) / zoom[i] for i in (0, 1))
        return x, y

    def pixel_at(self, spot: Point) -> tuple[int, int]:
        """The reverse of `spot_at`, kept within the pane."""
        first, zoom, rect = self.framing.first, self.zoom, self.rect
        x, y = (clamp(spot[i] * zoom[i] - first[i], 0, rect.size[i] - 1) for i in (0, 1))
        return int(rect.x + x), int(rect.y + y)

    @property
    def _whole_size(self) -> Point:
        """Of the filter's result."""
        (width, height), (across, down) = self.framing.picture, self.zoom
        return self.target or (width * across, height * down)

    @property
    def _view_drift(self) -> Point:
        return (0, 0) if self.target else self.framing.drift

    @property
    def _is_hard(self) -> bool:
        return bool(self.slot.cells) or self.slot.filter.stages[0].kernel.copies_pixels

    def _target_plan(self, size: Size) -> Plan:
        picture, (across, down) = self.picture, self.framing.drift
        whole = resize_plan(self.drawn.filter, picture.size, size=size, has_alpha=picture.has_alpha)
        return replace(whole, x=whole.x.shifted(across), y=whole.y.shifted(down), is_target=True)


class FlatPane(Pane):
    @cached_property
    def on_picture(self) -> Rect:
        (x, left), (y, top) = self._axes
        return Rect(self.rect.x + left, self.rect.y + top, x.count, y.count)

    @cached_property
    def filtered(self) -> Filtered:
        picture, ((x, _), (y, _)) = self.picture, self._axes
        if not self.target:
            return Filtered(picture, filter_plan(self.drawn.filter, x, y, picture.has_alpha))
        squares = builtin("nearest" if min(self.zoom) >= 1 else "area").last
        target = self._target_plan(self.target)
        return Filtered(picture, Plan(squares, x, y, picture.has_alpha, before=target))

    def part(self, rect: Rect) -> Filtered:
        left, top = int(rect.x - self.on_picture.x), int(rect.y - self.on_picture.y)
        columns, rows = range(left, left + int(rect.w)), range(top, top + int(rect.h))
        return Filtered(self.picture, self.filtered.plan.part(columns, rows))

    def previews(self) -> Iterator[Filtered]:
        (x, _), (y, _) = self._axes
        level = self.drawn.source.level_for(x.length, y.length)
        across, down = _over(x, level.size[0]), _over(y, level.size[1])
        # The nearest likeness of any upscaler.
        if self.slot.filter.upscales and level is self.picture and not self.slot.cells:
            yield Filtered(level, Plan(DEFAULT.last, across, down, level.has_alpha))
        cheap = builtin("nearest" if self._is_hard else "gl-linear").last
        yield Filtered(level, Plan(cheap, across, down, level.has_alpha))

    def on_screen(self, columns: range, rows: range) -> Rect:
        """Where these pixels of the picture lie in the window."""
        (x, left), (y, top) = self._axes
        width, height = self.picture.size
        across, down = x.length / width, y.length / height
        corner = self.rect.x + left - x.first, self.rect.y + top - y.first
        return Rect(
            corner[0] + columns.start * across,
            corner[1] + rows.start * down,
            len(columns) * across,
            len(rows) * down,
        )

    @cached_property
    def _axes(self) -> tuple[tuple[Axis, int], tuple[Axis, int]]:
        framing, drift = self.framing, self._view_drift
        (x, left), (y, top) = (
            Axis.of_view(
                framing.picture[i], self.zoom[i], framing.first[i] + drift[i], framing.pane[i]
            )
            for i in (0, 1)
        )
        width, height = self.target or self.picture.size
        return (_over(x, width), left), (_over(y, height), top)


def _over(axis: Axis, source: int) -> Axis:
    """The same output, from a picture of another size that covers the same area."""
    return (
        axis if source == axis.source else replace(axis, source=source, scale=axis.length / source)
    )


class WarpedPane(Pane):
    @cached_property
    def warp(self) -> Warp:
        return replace(self.framing.warp, drift=self._view_drift)

    @cached_property
    def on_picture(self) -> Rect:
        covered = self.warp.covered
        return covered._replace(x=self.rect.x + covered.x, y=self.rect.y + covered.y)

    @cached_property
    def filtered(self) -> Warped:
        if not self.target:
            return self._through(self.drawn.filter, self.picture)
        squares = self._through(builtin("area"), self.picture)
        plan = replace(squares.plan, warp=self.warp, before=self._target_plan(self.target))
        return replace(squares, plan=plan)

    def part(self, rect: Rect) -> Warped:
        on_pane = rect._replace(x=rect.x - self.rect.x, y=rect.y - self.rect.y)
        return replace(self.filtered, plan=self.filtered.plan.part(on_pane))

    def previews(self) -> Iterator[Warped]:
        source, (width, height) = self.drawn.source, self.warp.picture
        if not self._is_hard:
            yield self._through(builtin("gl-trilinear"), self.picture)
        fitting = source.level_for(width * self.zoom[0], height * self.zoom[1])
        for level in source.levels[source.levels.index(fitting) :]:
            yield self._through(builtin("nearest"), level)

    def _through(self, filter: Filter, picture: Picture) -> Warped:
        warp = self.warp if picture.size == self.warp.picture else self.warp.over(picture.size)
        plan = replace(WarpPlan.of(filter, warp, picture.has_alpha), rect=self.warp.covered)
        return Warped(picture, plan, self.tints_mips)


def notices_of(view: View, renderer: Renderer) -> list[str]:
    """Where the view's panes are not quite what the names of their filters promise."""
    flips = view.playback.motion and view.playback.motion.flips
    filters = [*(slot.filter for slot in view.slots), *(view.listed if flips else ())]
    found = (notice for filter in filters for notice in notices_for(filter, view, renderer))
    return list(dict.fromkeys([*found, *view.assumptions]))


def notices_for(filter: Filter, view: View, renderer: Renderer) -> list[str]:
    if view.camera.target:  # The filter then resizes the flat picture, on the CPU.
        return file_notices(filter)
    kernel, found = filter.last.kernel, [*file_notices(filter), renderer.stands_in_for(filter.last)]
    if kernel.library and not view.moving_framing(view.figure.size).turn.is_flat:
        library = kernel.library.title
        found.append(f"turned or tiled, {kernel.name} is only its kernel, not {library}'s own warp")
    cells, size = view.camera.cells, view.source.picture.size
    if cells and (size[0] % cells[0] or size[1] % cells[1]):
        found.append(f"the picture is no whole number of {size_text(cells)} cells")
    if cells and filter.needs_gl:
        found.append(f"{kernel.title} is a whole shader, which is not kept to the cells")
    return [notice for notice in found if notice]
