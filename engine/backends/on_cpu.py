"""Makes any plan or lazy picture on the CPU, and says whether that is quick enough for a frame."""

from itertools import product
from math import inf, prod
from threading import Event
from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays import Pixels, peak_of
from ..core.cache import MB, Cache
from ..core.colour import luma_of
from ..core.errors import Failure
from ..core.geometry import Part
from ..pictures.convert import to_8bit, to_depth
from ..pictures.picture import MAX_PIXELS, Picture
from ..plan.axis import Axis
from ..plan.cells import pieces
from ..plan.plan import Plan, Upscaling
from ..plan.resize import cell_plan
from ..plan.upscaling import check_limits, over_part
from .cpu.apply import apply_plan
from .cpu.reading import Readable, as_float32
from .cpu.warp import apply_warp
from .images import Filtered, Halving, LazyImage, Upscaled, Warped, levels_of
from .upscaling import Upscale

# Values that the CPU reads in about a fiftieth of a second, in a separable pass.
_QUICK_COST = 20_000_000
# How many of those one tap of a warp is worth, and finding where a pixel looks.
_WARP_TAP, _WARP_PIXEL = 12, 20
# Results that would have to be made again whole, for as long as their picture lives.
_kept: WeakKeyDictionary[Picture, Cache[tuple[Upscaling, Part], Pixels]] = WeakKeyDictionary()
_KEPT_BYTES = 200 * MB
_MOST_CELLS = 1 << 18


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
            pixels = apply_plan(as_float32(source.pixels), plan, cancel, deep=True)
            return Picture(pixels, source.name)
        case Filtered(source, plan):
            pixels = filtered(as_float32(source.pixels), plan, cancel, is_final=plan.is_target)
            return Picture(to_8bit(pixels), source.name)
        case Warped(source):
            levels = [level.pixels for level in levels_of(source)]
            return Picture(to_8bit(apply_warp(levels, lazy.plan, cancel)), source.name)
        case Halving() | Upscale():
            return lazy.run(cancel)


def filtered(
    source: Readable,
    plan: Plan,
    cancel: Event | None = None,
    owner: Picture | None = None,
    *,
    is_final: bool = False,
) -> Pixels:
    """Any plan, here and now: first the upscalers that it reads, and then its kernels.

    The result has the source's type and channels. Raises CancelledError once `cancel` is set.
    Name the picture that the pixels belong to, if other parts of the plan will be asked for.
    """
    if plan.by_cell:
        return _cell_by_cell(source, plan, cancel, is_final=is_final)
    if not plan.first.upscaling:
        return apply_plan(source, plan, cancel, is_final=is_final)
    pixels = source[0 : source.shape[0], 0 : source.shape[1]]
    if pixels.shape[2] - plan.has_alpha not in (1, 3):  # Bands of data, each a grey picture.
        alpha = [-1] * plan.has_alpha
        colours = range(pixels.shape[2] - plan.has_alpha)
        bands = [filtered(pixels[..., [band, *alpha]], plan, cancel) for band in colours]
        return np.concatenate([band[..., :1] for band in bands[:-1]] + bands[-1:], axis=2)
    job = Upscaled.read_by(Picture(_as_picture(pixels), ""), plan)
    assert job
    kept = Cache[tuple[Upscaling, Part], Pixels](_KEPT_BYTES, lambda made: made.nbytes)
    if owner and job.plan.run.reach is None:
        kept = _kept.setdefault(owner, kept)
    made = kept.get_or_make((job.plan, job.part), lambda: _made(job, cancel).pixels)
    if made.shape[2] > pixels.shape[2]:
        made = _as_grey(made, plan.has_alpha)
    return _as_stored(apply_plan(made, over_part(plan, job.part), cancel), pixels)


def _cell_by_cell(source: Readable, plan: Plan, cancel: Event | None, *, is_final: bool) -> Pixels:
    columns, rows = list(pieces(plan.x)), list(pieces(plan.y))
    if len(columns) * len(rows) > _MOST_CELLS:
        raise Failure(
            f"this filter takes one cell at a time, and at most {_MOST_CELLS:,}; "
            "take larger cells, or a plain kernel such as lanczos3"
        )
    out = np.empty((*plan.size[::-1], source.shape[2]), source.dtype)
    plans: dict[tuple[Axis, Axis], Plan] = {}  # Cells that lie alike share their weights.
    for down, across in product(rows, columns):
        if (key := (across.axis, down.axis)) not in plans:
            plans[key] = cell_plan(plan, across, down)
        cell = source[down.source, across.source]
        out[down.result, across.result] = filtered(cell, plans[key], cancel, is_final=is_final)
    return out


def _made(job: Upscaled, cancel: Event | None) -> Picture:
    check_limits(job.plan, job.part, 2 * MAX_PIXELS)
    if needed := job.needs:
        job = job.over(_made(needed, cancel))
    return Upscale(job, on_gl=not job.plan.run.function).run(cancel)


def _as_grey(pixels: Pixels, has_alpha: bool) -> Pixels:
    grey = to_depth(luma_of(to_depth(pixels, np.float32)), pixels.dtype)
    return np.concatenate([grey, pixels[..., 3:]], axis=2) if has_alpha else grey


def _range_of(pixels: Pixels) -> tuple[float, float]:
    """What stands for black and for white."""
    return (np.iinfo(pixels.dtype).min if pixels.dtype.kind == "i" else 0), peak_of(pixels.dtype)


def _as_picture(pixels: Pixels) -> Pixels:
    if pixels.dtype in (np.uint8, np.uint16, np.float32):
        return pixels
    black, white = _range_of(pixels)
    return np.asarray((pixels - np.float64(black)) / (white - black), np.float32)


def _as_stored(made: Pixels, like: Pixels) -> Pixels:
    if like.dtype in (np.uint8, np.uint16, np.float32):
        return to_depth(made, like.dtype)
    if like.dtype.kind == "f":
        return made.astype(like.dtype)
    black, white = _range_of(like)
    values = np.rint(np.nan_to_num(made) * np.float64(white - black) + black)
    return np.asarray(values.clip(black, np.nextafter(white + 1, 0)), like.dtype)


def _cost(plan: Plan) -> float:
    if plan.by_cell:
        return inf
    # Even a filter that skips pixels has to convert all of them.
    source_pixels = plan.x.count * plan.x.step * plan.y.count * plan.y.step
    return max(plan.cost * (8 if plan.is_radial else 1), source_pixels * 4)
