"""Makes a part of an upscaler's result, block by block: in NumPy, or on GL in the child process.

Alpha, and colour beside an upscaler of luma, bypass it: the finishing kernel enlarges them.

The window too sends passes to the child: compiling a network takes seconds and cannot be cut into
steps, and a worker thread can wait for a process. The price is a copy of the result through a pipe.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from dataclasses import field, replace
from functools import partial
from math import ceil, inf, prod
from threading import Event
from typing import Any

import numpy as np

from ..core.arrays import Pixels
from ..core.colour import luma_of
from ..core.frozen import frozen_by_identity
from ..core.geometry import Part, Size
from ..pictures.convert import as_rgb, to_depth, with_alpha
from ..pictures.picture import Picture
from ..plan.axis import inside
from ..plan.lowering import pass_on_parts, scaling_plan
from ..plan.plan import Upscaling
from ..plan.upscaling import (
    LEAST_BLOCK,
    bypass_plan,
    in_tiling,
    part_read,
    reading_far,
    source_part,
)
from ..upscalers.passes import SOURCE, Pass, Scaling
from ..upscalers.recipe import CHANNELS, Run
from ..upscalers.regions import BLEED, cropped_inputs, fits, image_sizes, last_readers, parts_held
from .cpu.apply import apply_plan
from .cpu.reading import as_float32
from .cpu.threads import map_frames, thread_count
from .gl_child import kept_child
from .images import Upscaled

# The side of a block in source pixels, where the reach is known: in NumPy, and on GL.
_BLOCK, _GL_BLOCK = 256, 1024
# The cost from which two threads repay a second margin. A thread may hold 100 MB.
_WORTH_HALVING, _MOST_THREADS = 20_000_000, 4
# Passes are drawn in strips, so that they can be cancelled. The first has so many pixels, and each
# later one is cut to take about this long.
_FIRST_STRIP, _STRIP_SECONDS = 1 << 18, 0.2
# llvmpipe shares out squares of this side among its threads.
_TILE = 64
# By the channels that are wanted: where they lie in RGB or RGBA.
_CHANNELS_KEPT = {1: slice(1), 2: slice(0, 4, 3), 3: slice(3), 4: slice(4)}
# Takes how much of a block is done, from 0 to 1. Raises CancelledError.
_Report = Callable[[float], None]


class _ReadsFar(Exception):
    """A pass has read beyond the part of an image that was held."""


@frozen_by_identity
class UpscaledPicture(Picture):
    """Its pixels may be half floats, which the CPU must read through `as_float32`."""

    # For the Passes panel: each pass's time by its image, their sum, and the pixels that they made.
    seconds: Mapping[int, float] = field(kw_only=True)
    total_seconds: float = field(kw_only=True)
    timed_pixels: int = field(kw_only=True)


class Upscale:
    """Makes an `Upscaled`. After a pan it copies what an older part holds, and makes the rest."""

    def __init__(
        self,
        job: Upscaled,
        *,
        on_gl: bool,
        is_for_gl: bool = False,
        older: tuple[Part, UpscaledPicture] | None = None,
    ) -> None:
        """`is_for_gl` says that GL will draw the result, so that half floats can stay as such."""
        self.job, self._on_gl, self._source = job, on_gl, as_float32(job.source.pixels)
        run, (channels, dtype) = job.plan.run, (self._source.shape[2], self._source.dtype)
        # A user's shader may add colour to a grey picture. The built-in ones keep it grey.
        stays_grey = run.bands == "luma" or (run.function and run.passes)
        self._channels = channels if stays_grey else 3 + job.plan.has_alpha
        self._dtype: type[np.generic] = np.float32
        if dtype.kind == "u" and run.is_clipped:
            self._dtype = np.uint16
        elif is_for_gl and run.ends_in_halves and not (run.function or job.plan.has_alpha):
            self._dtype = np.float16

        self._kept = older and job.part.overlap(older[0])
        # Where the reach is not known, two parts might not meet without a seam.
        is_seamless = run.reach is not None or self._kept == job.part
        if not (self._kept and prod(self._kept.size) and is_seamless):
            older = self._kept = None
        self._older = older
        self._missing = job.part.less(self._kept) if self._kept else [job.part]
        self._cancel: Event | None = None
        # How much of each block is done; and the seconds of each pass so far, by its image.
        self._done: dict[Part, float] = {}
        self._seconds: dict[int, float] = {}

    @property
    def done(self) -> float:
        """From 0 to 1, for the window's thread to show."""
        areas = [(prod(block.size), share) for block, share in self._done.items()]
        return sum(area * share for area, share in areas) / max(1, sum(area for area, _ in areas))

    @property
    def cost(self) -> float:
        """About how many values NumPy reads. Infinite on GL, where it is not known."""
        plan = self.job.plan
        if self._missing and self._on_gl:
            return inf
        pixels = sum(prod(source_part(plan, part).size) for part in self._missing)
        return pixels * (plan.run.function.cost if plan.run.function else 0) + 8 * prod(
            self.job.size
        )

    def run(self, cancel: Event | None = None) -> UpscaledPicture:
        job, self._cancel, started = self.job, cancel, time.perf_counter()
        try:
            pixels = self._pixels(job.plan)
        except _ReadsFar:
            pixels = self._pixels(reading_far(job.plan, job.part, job.is_source_cropped))
        seconds: Mapping[int, float] = self._seconds
        # On GL, the passes' own times leave out compiling.
        total = sum(seconds.values()) or time.perf_counter() - started
        timed = sum(prod(part.size) for part in self._missing)
        if self._older and self._kept:
            held, older = self._older
            pixels[self._kept.within(job.part)] = older.pixels[self._kept.within(held)]
            seconds, total, timed = older.seconds, older.total_seconds, older.timed_pixels
        return UpscaledPicture(
            pixels, job.source.name, seconds=seconds, total_seconds=total, timed_pixels=timed
        )

    def _pixels(self, plan: Upscaling) -> Pixels:
        run, part, threads = plan.run, self.job.part, 1
        blocks = [block for missing in self._missing for block in self._blocks(run, missing)]
        # Our own upscalers in NumPy share blocks among threads. A model has threads of its own.
        if run.function and run.passes and not self._on_gl:
            area = sum(prod(block.size) for block in blocks)
            cost = run.function.cost * area * prod(run.source) / prod(run.size)
            if len(blocks) == 1 and cost > _WORTH_HALVING:
                blocks = [*blocks[0].halves()]
            threads = min(thread_count(cost), _MOST_THREADS, len(blocks))
        self._done = dict.fromkeys(blocks, 0)
        if blocks == [part]:
            return np.ascontiguousarray(self._block(plan, part))
        pixels = np.empty((*part.size[::-1], self._channels), self._dtype)
        made = map_frames(partial(self._block, plan), blocks, threads)
        for block, piece in zip(blocks, made, strict=True):
            pixels[block.within(part)] = piece
        return pixels

    def _blocks(self, run: Run, part: Part) -> Iterator[Part]:
        """Halves a part into blocks. If the reach is unknown, only until they fit in memory."""
        side = max(_GL_BLOCK if self._on_gl else _BLOCK, 4 * (run.reach or 0))
        is_small = run.reach is None or max(part.size) <= side * run.size[0] / run.source[0]
        is_fine = is_small and (not self._on_gl or fits(*in_tiling(run, part)))
        if is_fine or max(part.size) <= LEAST_BLOCK:
            yield part
        else:
            for half in part.halves():
                yield from self._blocks(run, half)

    def _block(self, plan: Upscaling, block: Part) -> Pixels:
        report = partial(self._report, block)
        report(0)
        pixels = self._source_pixels(plan, block)
        run, block = in_tiling(plan.run, block)
        plan = replace(plan, run=run)
        read, held = part_read(plan, block), parts_held(run, block)[SOURCE]
        given = _given(pixels, plan)[held.within(read)]
        if self._on_gl:
            made = self._by_passes(plan, given, block, report)
        else:
            made = _by_function(run, given, held, block, report)
        report(1)

        def enlarged(floats: Pixels) -> Pixels:
            bypass = bypass_plan(plan, read, block, has_alpha=floats.shape[2] == 4)
            scaled = apply_plan(floats, bypass, self._cancel)
            if plan.has_alpha:
                scaled[..., -1].clip(0, 1, out=scaled[..., -1])
            return scaled

        if run.bands == "luma" and pixels.shape[2] > 2:
            floats = to_depth(pixels, np.float32).copy()
            floats[..., :3] -= luma_of(floats)
            whole = enlarged(floats)
            for channel in range(3):  # far quicker than broadcasting over 3
                whole[..., channel] += made[..., 0]
            return to_depth(whole, self._dtype)
        made = to_depth(made, self._dtype)
        if plan.has_alpha and run.bands != "rgba":
            alpha = enlarged(to_depth(pixels[..., -1:], np.float32))
            made = np.concatenate([made, to_depth(alpha, self._dtype)], axis=2)
        return made[..., _CHANNELS_KEPT[self._channels]] if made.shape[2] > 2 else made

    def _report(self, block: Part, done: float) -> None:
        self._done[block] = done
        if self._cancel and self._cancel.is_set():
            raise CancelledError

    def _source_pixels(self, plan: Upscaling, block: Part) -> Pixels:
        """What is read to make this block, laid out as in the tiling if there is one."""
        run, part = plan.run, source_part(plan, block)
        if plan.before:
            pixels = apply_plan(self._source, plan.before.part(*part), self._cancel, deep=True)
        else:
            pixels = self._source[part.within(Part.whole(run.source))]
        if not run.tiling:
            return pixels
        sides = zip(part_read(plan, block), run.source, part, strict=True)
        x, y = (inside(np.array(read), side, run.edge) - held.start for read, side, held in sides)
        return pixels[np.ix_(y, x)]

    def _by_passes(self, plan: Upscaling, given: Pixels, block: Part, report: _Report) -> Pixels:
        """A second run proves that cropped images are large enough: reads beyond them differ."""
        cropped = cropped_inputs(plan.run, block)
        if any(input.mipmaps or input.wrap == "wrap" for input in cropped):
            raise _ReadsFar
        share = 0.5 if cropped else 1
        made = self._drawn(plan, given, block, lambda done: report(share * done), marks=False)
        if cropped:
            marked = self._drawn(
                plan, given, block, lambda done: report((1 + done) / 2), marks=True
            )
            if not np.array_equal(made, marked, equal_nan=True):
                raise _ReadsFar
        if not _is_finite(made):  # A shader divided by zero.
            made = np.nan_to_num(made, posinf=1, neginf=0)
        return made

    def _drawn(
        self, plan: Upscaling, given: Pixels, block: Part, report: _Report, *, marks: bool
    ) -> Pixels:
        """With `marks`, reads beyond a held part give other values: see `shaders/cropped.glsl`."""
        run, count = plan.run, len(plan.run.passes)
        sizes, held, readers = image_sizes(run), parts_held(run, block), last_readers(run)
        with kept_child() as child:
            call: Callable[..., Any] = partial(child.call, blame=plan.title, cancel=self._cancel)
            call("keep_only", [])
            call("put", SOURCE, given, held[SOURCE], given.shape[2] == 1)
            for number, step in enumerate(run.passes):
                part = held[number]
                if isinstance(step, Scaling):
                    read = call("get", step.image, held[step.image], step.channels, np.float32)
                    scaling = scaling_plan(plan, step, sizes[step.image], held[step.image], part)
                    call("put", number, apply_plan(read, scaling, self._cancel), part, False)
                    continue
                step = pass_on_parts(step, sizes, held, marks_misses=marks)
                needed = [image for image, last in readers.items() if last >= number]
                for done, seconds in _in_strips(
                    partial(call, "draw", number, step, needed), step, part
                ):
                    self._seconds[number] = self._seconds.get(number, 0) + seconds * (not marks)
                    report((number + done) / count)
            dtype = np.float32 if run.bands == "luma" else self._dtype  # Chroma is yet to be added.
            result: Pixels = call("get", count - 1, block, CHANNELS[run.bands], dtype)
            call("keep_only", [])
        return result


def _in_strips(
    draw: Callable[[Part, range], float], step: Pass, part: Part
) -> Iterator[tuple[float, float]]:
    """After each strip: how much of the part is drawn, and the seconds that the strip took."""
    rows, unit = part.rows, step.shader.block[1] if step.shader.block else _TILE
    height = _FIRST_STRIP / len(part.columns)
    while rows:
        count = ceil(height / unit) * unit
        strip, rows = rows[:count], rows[count:]
        seconds = draw(part, strip)
        yield 1 - len(rows) / len(part.rows), seconds
        height = len(strip) * min(16, _STRIP_SECONDS / max(seconds, 1e-6))


def _is_finite(pixels: Pixels) -> bool:
    if pixels.dtype == np.float16:  # By their exponents, since NumPy is slow at half floats.
        return bool((pixels.view(np.uint16) & 0x7C00).max() < 0x7C00)
    return pixels.dtype.kind != "f" or bool(np.isfinite(pixels).all())


def _given(pixels: Pixels, plan: Upscaling) -> Pixels:
    """What the upscaler reads: grey or RGB, and alpha only if it takes alpha."""
    if not plan.has_alpha:
        return pixels
    return as_rgb(pixels) if plan.run.bands == "rgba" else _bled(pixels)[..., :-1]


def _by_function(run: Run, given: Pixels, held: Part, block: Part, report: _Report) -> Pixels:
    assert run.function
    floats, size = to_depth(given, np.float32), run.source
    floats = luma_of(floats) if run.bands == "luma" else as_rgb(floats)
    floats = with_alpha(floats) if run.bands == "rgba" else floats
    for later in reversed(range(run.function.times)):
        factor = round((run.size[0] / size[0]) ** (1 / (later + 1))) ** later
        old, size = size, (run.size[0] // factor, run.size[1] // factor)
        made = _scaled(held, old, size)
        # The next use is spared the margin that only this one read.
        kept = _scaled(block, run.size, size).widened(later * run.function.reach).overlap(made)
        needed = _scaled(kept, size, old).moved(-held.columns.start, -held.rows.start)
        floats = run.function.apply(np.ascontiguousarray(floats), report, needed)
        floats, held = floats[kept.within(made)], kept
    return floats


def _scaled(part: Part, old: Size, new: Size) -> Part:
    """The pixels that cover a part of an image, in another of a new size."""
    sides = zip(part, old, new, strict=True)
    return Part(*(range(p.start * n // o, -(-p.stop * n // o)) for p, o, n in sides))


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
