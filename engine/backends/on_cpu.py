"""Makes any lazy picture on the CPU, and says whether that is quick enough for a frame."""

from math import inf, prod
from threading import Event

from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..plan.plan import Plan
from .applying import filtered
from .cpu.apply import apply_plan
from .cpu.warp import apply_warp
from .images import Filtered, Halving, LazyImage, Warped, levels_of
from .upscaled import Upscale, Upscaled

# A picture that is yet to be made: an image to draw, or what one reads.
LazyPicture = LazyImage | Halving | Upscaled

# Values that the CPU reads in about a fiftieth of a second, in a separable pass.
_QUICK_COST = 20_000_000
# How many of those one tap of a warp is worth, and finding where a pixel looks.
_WARP_TAP, _WARP_PIXEL = 12, 20


def is_quick_on_cpu(lazy: LazyImage | Halving | Upscale, panes: int = 1) -> bool:
    match lazy:
        case Filtered():
            return sum(map(_cost, lazy.plan.chain)) < _QUICK_COST
        case Warped():
            return (
                _WARP_TAP * lazy.plan.cost + _WARP_PIXEL * prod(lazy.size)
            ) * panes < _QUICK_COST
        case Halving():
            return 16 * prod(lazy.size) < _QUICK_COST
        case Upscale():  # Only the new strip of a pan, where a preview would flicker.
            return lazy.cost < 4 * _QUICK_COST


def filter_on_cpu(lazy: LazyImage | Halving | Upscale, cancel: Event | None = None) -> Picture:
    match lazy:
        case Filtered(source, plan, is_stage=True) if not plan.by_cell:
            return Picture(apply_plan(source.pixels, plan, cancel, deep=True), source.name)
        case Filtered(source, plan):
            pixels = filtered(source.pixels, plan, cancel, is_final=plan.is_target)
            return Picture(to_8bit(pixels), source.name)
        case Warped(source):
            levels = [level.pixels for level in levels_of(source)]
            return Picture(to_8bit(apply_warp(levels, lazy.plan, cancel)), source.name)
        case Halving() | Upscale():
            return lazy.run(cancel)


def _cost(plan: Plan) -> float:
    if plan.by_cell:
        return inf
    # Even a filter that skips pixels has to convert all of them.
    source_pixels = plan.x.count * plan.x.step * plan.y.count * plan.y.step
    return max(plan.cost * (8 if plan.is_radial else 1), source_pixels * 4)
