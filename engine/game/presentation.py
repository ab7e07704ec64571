"""What `Display` and `Scaler` share: their arguments, and the passes for one frame of a game."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from numbers import Real
from typing import NamedTuple

from ..api.arguments import filter_from, numbers_from
from ..backends.kernel_files import read_kernel
from ..core.errors import Failure
from ..core.geometry import Point, Size
from ..filters.filter import Filter
from ..filters.options import CONTRAST
from ..filters.registry import builtin
from ..plan.axis import Axis
from ..plan.lowering import AnyPass, SeparablePass, lower
from ..plan.plan import Plan
from ..plan.resize import filter_plan, resize_plan
from ..upscalers.passes import Input, Pass, own_shader


class Presentation(NamedTuple):
    """A game's picture of the size `source` goes through the filter to `size`."""

    filter: Filter
    source: Size
    size: Size
    # How far the camera has moved right and down, in source pixels.
    offset: Point = (0, 0)
    has_alpha: bool = False
    # Columns on the source's right, and rows below it, that only an offset brings into view.
    margin: int = 0
    # Whether the source's alpha is 1, and not merely of no meaning.
    is_opaque: bool = False

    def plan(self) -> Plan:
        filter, source, size, offset, has_alpha, margin, _ = self
        if not (margin or any(offset)):
            return resize_plan(filter, source, size=size, has_alpha=has_alpha)
        zooms = [size[i] / (source[i] - margin) for i in (0, 1)]
        x, y = (
            Axis(source[i], source[i] * zoom, offset[i] * zoom, size[i], zoom)
            for i, zoom in enumerate(zooms)
        )
        plan = filter_plan(filter, x, y, has_alpha)
        run = plan.upscaling and plan.upscaling.run
        if not (run and run.is_for_screen and run.function):
            return plan
        # xBR draws the screen's own pixels, and would move in whole ones. A file's shader does,
        # since a blend would make a CRT's mask pulse.
        x, y = replace(plan.x, first=x.first), replace(plan.y, first=y.first)
        blend = builtin("area").last.tuned(contrast=plan.stage[CONTRAST])
        return replace(
            plan, stage=blend if plan.stage.kernel.copies_pixels else plan.stage, x=x, y=y
        )


@lru_cache(maxsize=8)
def passes_of(presentation: Presentation) -> list[AnyPass]:
    """Raises Failure."""
    *passes, last = lower(presentation.plan())
    return [*passes, _as_squares(last, presentation.is_opaque) or last]


def _as_squares(step: AnyPass, is_opaque: bool) -> Pass | None:
    """Pixel art that is enlarged needs no tables, and only one draw."""
    if not isinstance(step, SeparablePass):
        return None
    plan, kernel, axes = step.plan, step.plan.stage.kernel, (step.plan.x, step.plan.y)
    is_whole = is_opaque and all(axis.zoom % 1 == axis.first % 1 == 0 for axis in axes)
    is_plain = plan.stage.is_plain and not (kernel.library or plan.has_alpha)
    is_square = kernel.weighs_by_area or (kernel.copies_pixels and is_whole)
    if not (is_plain and is_square and all(axis.zoom >= 1 for axis in axes)):
        return None
    uniforms = {
        "start": tuple(axis.first * axis.step / axis.source for axis in axes),
        "extent": tuple(axis.count * axis.step / axis.source for axis in axes),
        "givenSize": step.crop.source,
        "givenZoom": tuple(axis.zoom for axis in axes),
    }
    shader = own_shader("squares.vert", "squares.frag", WHOLE=is_whole)
    inputs = (Input("source", step.image, linear=False),)
    return Pass(shader, step.size, inputs, tuple(uniforms.items()))


def game_filter(text: object) -> Filter:
    return filter_from(text, partial(read_kernel, for_game=True))


def checked_offset(offset: Sequence[float], source: Size) -> Point:
    x, y = map(float, numbers_from(offset, 2, Real, "offset must be (x, y)"))
    if not (abs(x) <= source[0] and abs(y) <= source[1]):
        raise ValueError(f"offset must be the fraction of the camera's place, not {offset!r}")
    return x, y


@contextmanager
def as_value_errors() -> Iterator[None]:
    """A filter that fails is a bad argument, as it is for `resize`."""
    try:
        yield
    except Failure as failure:
        raise ValueError(str(failure)) from None
