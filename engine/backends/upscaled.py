"""An upscaler's result that is yet to be made, and the work of making it."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import prod
from threading import Event

import numpy as np

from ..core.arrays import Pixels
from ..core.geometry import Size
from ..pictures.picture import Picture
from ..plan.plan import Plan, Upscaling
from ..plan.upscaling import over_part, upscaled_part
from ..upscalers.regions import Part
from .child_passes import Watch
from .upscaling import ReadsFar, reading_far, result_channels, result_type, source_part, upscale


@dataclass(frozen=True, eq=False)
class UpscaledPicture(Picture):
    # For the Passes panel: each pass's time by its image, their sum, and the pixels that they made.
    seconds: Mapping[int, float] = field(kw_only=True)
    total_seconds: float = field(kw_only=True)
    timed_pixels: int = field(kw_only=True)


@dataclass(frozen=True)
class Upscaled:
    """A part of an upscaler's result, as a key for the cache and the jobs."""

    source: Picture
    plan: Upscaling
    part: Part
    # Whether the source is only a part of an earlier upscaler's result.
    is_source_cropped: bool = False

    @classmethod
    def read_by(cls, source: Picture, plan: Plan) -> "Upscaled | None":
        found = upscaled_part(plan)
        return found and cls(source, *found)

    @property
    def size(self) -> Size:
        return self.part.size

    @property
    def needs(self) -> "Upscaled | None":
        """The result of an earlier upscaler in the chain, which must be made first."""
        if not self.plan.before:
            return None
        return self.read_by(self.source, self.plan.before.part(*source_part(self.plan, self.part)))

    def over(self, needed: Picture) -> "Upscaled":
        """The same job, reading that result."""
        assert self.plan.before and self.needs
        before = over_part(self.plan.before, self.needs.part)
        is_cropped = self.needs.size != self.needs.plan.run.size
        return Upscaled(needed, replace(self.plan, before=before), self.part, is_cropped)


class Upscale:
    """Makes an `Upscaled`. After a pan it copies what an older part holds, and makes the rest."""

    def __init__(
        self, job: Upscaled, *, on_gl: bool, older: tuple[Part, UpscaledPicture] | None = None
    ) -> None:
        self.job, self.on_gl, self.watch = job, on_gl, Watch()
        self._kept = older and job.part.overlap(older[0])
        # Where the reach is not known, two parts might not meet without a seam.
        is_seamless = job.plan.run.reach is not None or self._kept == job.part
        if not (self._kept and prod(self._kept.size) and is_seamless):
            older = self._kept = None
        self._older = older
        self._missing = list(_around(self._kept, job.part)) if self._kept else [job.part]

    @property
    def cost(self) -> float:
        """About how many values NumPy reads. Infinite on GL, where it is not known."""
        run = self.job.plan.run
        if not self._missing or (run.function and not self.on_gl):
            pixels = sum(prod(source_part(self.job.plan, part).size) for part in self._missing)
            return pixels * (run.function.cost if run.function else 0) + 8 * prod(self.job.size)
        return float("inf")

    def run(self, cancel: Event | None = None) -> UpscaledPicture:
        job, self.watch.cancel = self.job, cancel
        started = time.perf_counter()
        try:
            pixels = self._pixels(job.plan)
        except ReadsFar:
            self.watch.done = 0
            pixels = self._pixels(reading_far(job.plan, job.part, job.is_source_cropped))
        seconds: Mapping[int, float] = self.watch.seconds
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
        source, part = self.job.source.pixels, self.job.part
        shape = *part.size[::-1], result_channels(source, plan)
        pixels = np.empty(shape, result_type(source, plan.run))
        for block, made in upscale(source, plan, self._missing, self.watch, on_gl=self.on_gl):
            if block == part:
                return np.ascontiguousarray(made)
            pixels[block.within(part)] = made
        return pixels


def _around(inner: Part, outer: Part) -> Iterator[Part]:
    """The rest of `outer`, in up to four parts."""
    (left, right), (top, bottom) = (
        (range(whole.start, kept.start), range(kept.stop, whole.stop))
        for kept, whole in zip(inner, outer, strict=True)
    )
    sides = Part(left, inner.rows), Part(right, inner.rows)
    ends = Part(outer.columns, top), Part(outer.columns, bottom)
    return (part for part in (*sides, *ends) if prod(part.size))
