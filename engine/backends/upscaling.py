"""Makes a part of an upscaler's result, block by block.

Alpha, and colour beside an upscaler of luma, bypass it: the finishing kernel enlarges them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil, prod
from typing import Any

import numpy as np

from ..core.arrays import Indices, Pixels
from ..core.colour import luma_of
from ..core.errors import Failure
from ..core.geometry import Size
from ..pictures.convert import to_depth
from ..plan.axis import Axis, inside
from ..plan.plan import Plan, Upscaling
from ..plan.taps import reach
from ..plan.upscaling import scaling_axes
from ..upscalers.passes import SOURCE
from ..upscalers.recipe import Run
from ..upscalers.regions import (
    BLEED,
    LARGEST_WHOLE,
    LONGEST_SIDE,
    MARGIN,
    MOST_BYTES,
    SURE_SIDE,
    Part,
    cropped_inputs,
    fits,
    marking_misses,
    parts_held,
)
from .child_passes import Watch, run_passes
from .cpu.apply import apply_plan
from .cpu.threads import map_frames, thread_count

# The side of a block in source pixels, where the reach is known: in NumPy, and on GL.
_BLOCK, _GL_BLOCK = 256, 1024
_LEAST_BLOCK = 256
# The cost from which two threads repay a second margin. A thread may hold 100 MB.
_WORTH_HALVING, _MOST_THREADS = 20_000_000, 4
_LIMIT = f"{MOST_BYTES / 1e9:g} GB, or {SURE_SIDE} pixels on a side"


class ReadsFar(Exception):
    """A pass has read beyond the part of an image that was held."""


def check_limits(plan: Upscaling, wanted: Part, most_pixels: int) -> None:
    """Raises Failure, before any work is done."""
    if plan.run.refusal:
        raise Failure(f"{plan.title} {plan.run.refusal}")
    run, wanted = _in_tiling(plan.run, wanted)
    if (side := max(map(max, [run.size, *(step.size for step in run.passes)]))) > LONGEST_SIDE:
        raise Failure(f"{plan.title} makes an image {side} pixels long; the most is {LONGEST_SIDE}")
    if prod(wanted.size) > most_pixels:
        amount = f"{prod(wanted.size) / 1e6:.0f} MP at once; the most is {most_pixels / 1e6:g}"
        raise Failure(f"{plan.title} would make {amount}. Take a smaller picture, or less of it")
    middle = (pixels[max(0, len(pixels) - _LEAST_BLOCK) // 2 :][:_LEAST_BLOCK] for pixels in wanted)
    if not fits(run, wanted) and not fits(run, Part(*middle)):
        raise Failure(f"the passes of {plan.title} take over {_LIMIT}; check their sizes")


def reading_far(plan: Upscaling, wanted: Part, is_source_cropped: bool) -> Upscaling:
    """The plan with all its images held whole. Raises Failure if they are too large for that."""
    far = f"{plan.title} reads over {MARGIN} pixels away, so its images must be held whole"
    advice = "use a smaller picture or scale"
    if is_source_cropped:
        limit = f"{LARGEST_WHOLE / 1e6:g} MP"
        raise Failure(f"{far}, and the upscaler before it makes over {limit}; {advice}")
    tiling = plan.run.tiling and replace(plan.run.tiling, reads_far=True)
    run = replace(plan.run, reads_far=True, tiling=tiling)
    if not fits(*_in_tiling(run, Part(*(pixels[:_LEAST_BLOCK] for pixels in wanted)))):
        raise Failure(f"{far}, and they take over {_LIMIT}; {advice}")
    return replace(plan, run=run)


def upscale(
    source: Pixels, plan: Upscaling, parts: Sequence[Part], watch: Watch, *, on_gl: bool
) -> Iterator[tuple[Part, Pixels]]:
    """Blocks that cover these parts, of the `result_type`. Raises ReadsFar."""
    blocks = [block for part in parts for block in _blocks(plan.run, part, on_gl)]
    run, total, threads = plan.run, sum(prod(block.size) for block in blocks), 1
    # Our own upscalers in NumPy share blocks among threads. A model has threads of its own.
    if run.function and run.passes and not on_gl:
        cost = run.function.cost * total * prod(run.source) / prod(run.size)
        threads = min(thread_count(cost), _MOST_THREADS)
        if len(blocks) == 1 and cost > _WORTH_HALVING:
            blocks = _halves(blocks[0])

    def made(block: Part) -> tuple[Part, Pixels]:
        watch.check()
        return block, _block(source, plan, block, watch, prod(block.size) / total, on_gl)

    done = watch.done
    for block, pixels in map_frames(made, blocks, min(threads, len(blocks))):
        yield block, pixels
        watch.done = done = done + prod(block.size) / total


def source_part(plan: Upscaling, wanted: Part) -> Part:
    """All of the source that is read to make this part."""
    run, wanted = _in_tiling(plan.run, wanted)
    read = _part_read(replace(plan, run=run), wanted)
    if not plan.run.tiling:
        return read
    x, y = _tile_indices(plan.run, read)
    return Part(range(x.min(), x.max() + 1), range(y.min(), y.max() + 1))


def _part_read(plan: Upscaling, wanted: Part) -> Part:
    run, held = plan.run, parts_held(plan.run, wanted)[SOURCE]
    axes = (Axis.of_resize(*sides) for sides in zip(run.source, run.size, strict=True))
    kernel = max(reach(plan.finisher, axis) for axis in axes) + max(map(abs, run.offset))
    margin = ceil(kernel) + 1 + BLEED * plan.has_alpha
    wider = (range(pixels.start - margin, pixels.stop + margin) for pixels in held)
    return Part(*wider).overlap(Part.whole(run.source))


def _in_tiling(run: Run, wanted: Part) -> tuple[Run, Part]:
    """The run that really makes these pixels, and where they lie in its result."""
    if not run.tiling:
        return run, wanted
    margins = ((run.tiling.size[i] - run.size[i]) // 2 for i in (0, 1))
    pairs = zip(wanted, margins, strict=True)
    return run.tiling, Part(*(range(pixels.start + by, pixels.stop + by) for pixels, by in pairs))


def _tile_indices(run: Run, read: Part) -> list[Indices]:
    """The source's columns and rows that stand at this part of the tiling."""
    assert run.tiling
    return [
        inside(np.array(pixels) - (tiled - side) // 2, side, run.edge)
        for pixels, side, tiled in zip(read, run.source, run.tiling.source, strict=True)
    ]


def result_channels(source: Pixels, plan: Upscaling) -> int:
    """A user's shader may add colour to a grey picture. The built-in ones keep it grey."""
    stays_grey = plan.run.bands == "luma" or (plan.run.function and plan.run.passes)
    return source.shape[2] if stays_grey else 3 + plan.has_alpha


def result_type(source: Pixels, run: Run) -> np.dtype[Any]:
    return np.dtype(np.uint16 if source.dtype.kind == "u" and run.is_clipped else np.float32)


def _blocks(run: Run, part: Part, on_gl: bool) -> Iterator[Part]:
    """Halves a part into blocks. If the reach is unknown, only until they fit in memory."""
    side = max(_GL_BLOCK if on_gl else _BLOCK, 4 * (run.reach or 0)) * run.size[0] / run.source[0]
    is_small = run.reach is None or max(part.size) <= side
    if (is_small and (not on_gl or fits(*_in_tiling(run, part)))) or max(part.size) <= _LEAST_BLOCK:
        yield part
        return
    for half in _halves(part):
        yield from _blocks(run, half, on_gl)


def _halves(part: Part) -> list[Part]:
    name = "columns" if len(part.columns) > len(part.rows) else "rows"
    pixels: range = getattr(part, name)
    halves = pixels[: len(pixels) // 2], pixels[len(pixels) // 2 :]
    return [part._replace(**{name: half}) for half in halves]


def _block(
    source: Pixels, plan: Upscaling, block: Part, watch: Watch, share: float, on_gl: bool
) -> Pixels:
    pixels = _source_pixels(source, plan, block, watch)
    run, block = _in_tiling(plan.run, block)
    plan, dtype = replace(plan, run=run), result_type(source, run)
    read, held = _part_read(plan, block), parts_held(run, block)
    given = _given(pixels, plan)[held[SOURCE].within(read)]
    if on_gl:
        made = _by_passes(plan, given, block, watch, share)
    else:
        made = _by_function(run, given, held[SOURCE], block, watch, share)
    if run.bands == "luma" and pixels.shape[2] > 2:
        floats = to_depth(pixels, np.float32).copy()
        floats[..., :3] -= luma_of(floats)
        whole = _bypassing(floats, plan, read, block, watch)
        for channel in range(3):  # far quicker than broadcasting over 3
            whole[..., channel] += made[..., 0]
        return to_depth(whole, dtype)
    made = to_depth(made, dtype)
    if plan.has_alpha and run.bands != "rgba":
        alpha = _bypassing(to_depth(pixels[..., -1:], np.float32), plan, read, block, watch)
        made = np.concatenate([made, to_depth(alpha, dtype)], axis=2)
    return made[..., _CHANNELS_KEPT[result_channels(source, plan)]] if made.shape[2] > 2 else made


# By the channels that are wanted: where they lie in RGB or RGBA.
_CHANNELS_KEPT = {1: slice(1), 2: slice(0, 4, 3), 3: slice(3), 4: slice(4)}


def _source_pixels(source: Pixels, plan: Upscaling, block: Part, watch: Watch) -> Pixels:
    """What is read to make this block, laid out as in the tiling if there is one."""
    part = source_part(plan, block)
    if plan.before:
        pixels = apply_plan(source, plan.before.part(*part), watch.cancel, deep=True)
    else:
        pixels = source[part.within(Part.whole(plan.run.source))]
    if not plan.run.tiling:
        return pixels
    tiling, block = _in_tiling(plan.run, block)
    x, y = _tile_indices(plan.run, _part_read(replace(plan, run=tiling), block))
    return pixels[np.ix_(y - part.rows.start, x - part.columns.start)]


def _by_passes(plan: Upscaling, given: Pixels, block: Part, watch: Watch, share: float) -> Pixels:
    """Cropped images are proved large enough by a second run, in which reads beyond them differ."""
    run, held = plan.run, parts_held(plan.run, block)
    cropped = cropped_inputs(run, block)
    if any(input.mipmaps or input.wrap == "wrap" for input in cropped):
        raise ReadsFar
    share /= 2 if cropped else 1

    def drawn(*, marks: bool) -> Pixels:
        marking = replace(plan, run=marking_misses(run, marks))
        return run_passes(marking, given, held, block, watch, share)

    made = drawn(marks=False)
    if cropped:
        seconds = dict(watch.seconds)
        marked = drawn(marks=True)
        watch.seconds = seconds
        if not np.array_equal(made, marked, equal_nan=True):
            raise ReadsFar
    if made.dtype.kind == "f" and not np.isfinite(made.sum()):  # A shader divided by zero.
        made = np.nan_to_num(made, posinf=1, neginf=0)
    return made


def _given(pixels: Pixels, plan: Upscaling) -> Pixels:
    """What the upscaler reads: grey or RGB, and alpha only if it takes alpha."""
    if not plan.has_alpha:
        return pixels
    if plan.run.bands == "rgba":
        return pixels if pixels.shape[2] == 4 else pixels[..., [0, 0, 0, 1]]
    return _bled(pixels)[..., :-1]


def _by_function(
    run: Run, given: Pixels, held: Part, block: Part, watch: Watch, share: float
) -> Pixels:
    assert run.function
    floats = to_depth(given, np.float32)
    if run.bands == "luma":
        floats = luma_of(floats)
    elif floats.shape[2] == 1:
        floats = floats.repeat(3, axis=2)
    if run.bands == "rgba" and floats.shape[2] == 3:
        floats = np.concatenate([floats, np.ones_like(floats[..., :1])], axis=2)
    before = watch.done

    def report(done: float) -> None:
        watch.done = before + share * done
        watch.check()

    size = run.source
    for later in reversed(range(run.function.times)):
        factor = round((run.size[0] / size[0]) ** (1 / (later + 1))) ** later
        floats = run.function.apply(np.ascontiguousarray(floats), report)
        old, size = size, (run.size[0] // factor, run.size[1] // factor)
        held = _scaled(held, old, size)
        # The next use is spared the margin that only this one read.
        kept = _scaled(block, run.size, size, margin=(run.reach or 0) if later else 0).overlap(held)
        floats, held = floats[kept.within(held)], kept
    return floats


def _scaled(part: Part, old: Size, new: Size, margin: int = 0) -> Part:
    """Where a part of an image lies in another of a new size."""
    sides = zip(part, old, new, strict=True)
    return Part(*(range(p.start * n // o - margin, p.stop * n // o + margin) for p, o, n in sides))


def _bypassing(floats: Pixels, plan: Upscaling, read: Part, block: Part, watch: Watch) -> Pixels:
    """Enlarges alpha or chroma by the finishing kernel, in line with the run's own bands."""
    run = plan.run
    x, y = (-run.offset[i] * run.source[i] / run.size[i] for i in (0, 1))
    axes = scaling_axes(run.source, read, run.size, block, (x, y))
    stage, has_alpha = plan.finisher.tuned(light="encoded"), floats.shape[2] == 4
    scaled = apply_plan(floats, Plan(stage, *axes, has_alpha), watch.cancel)
    if plan.has_alpha:
        scaled[..., -1].clip(0, 1, out=scaled[..., -1])
    return scaled


def _bled(pixels: Pixels) -> Pixels:
    """Spreads visible colour under alpha 0, where a hidden colour would show as a fringe."""
    if (is_seen := pixels[..., -1] > 0).all():
        return pixels
    known, spread = np.pad(is_seen, 1), np.pad(pixels, ((1, 1), (1, 1), (0, 0)))
    colours, flat = spread.reshape(known.size, -1)[:, :-1], known.reshape(-1)
    sides = np.array([[-1], [1], [-known.shape[1]], [known.shape[1]]])
    for _ in range(BLEED):
        rim = np.zeros_like(known)
        rim[1:-1, 1:-1] = known[:-2, 1:-1] | known[2:, 1:-1] | known[1:-1, :-2] | known[1:-1, 2:]
        at = np.flatnonzero(rim & ~known)
        counts = flat[at + sides][..., None]
        colours[at] = np.sum(colours[at + sides], axis=0, where=counts) / counts.sum(axis=0)
        flat[at] = True
    return spread[1:-1, 1:-1]
