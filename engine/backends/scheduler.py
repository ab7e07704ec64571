"""Decides where an image is filtered: by the renderer, at once or in steps, or by a worker."""

import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future
from math import prod
from threading import Event
from typing import TypeVar, cast

from ..core.errors import Failure
from ..pictures.picture import MAX_PIXELS, Picture
from ..upscalers.recipe import Run
from .draw_list import Image
from .images import Filtered, Halving, LazyImage, Warped
from .jobs import Job, filter_on_cpu, is_quick_on_cpu
from .renderer import Renderer, Rgba, as_rgba, runs_on_cpu, upscales_on_gl
from .upscaled import Upscale, Upscaled, UpscaledPicture
from .upscaling import check_limits

# Results that are no longer on screen are kept up to this size, for going back to a filter.
_KEPT_BYTES = 32 << 20
# And an upscaler's, if all of it would have to be made again, which can take many seconds.
_KEPT_UPSCALED_BYTES = 400 << 20
# An earlier stage's result is held in 16 bits, with a pyramid, so less of it is allowed.
_LARGEST_STAGE = 130_000_000
# How long the renderer may work at a time, before the window gets its turn again.
_TURN_SECONDS = 0.025
_Job = TypeVar("_Job", bound=Job)


class Scheduler:
    def __init__(
        self,
        renderer: Renderer,
        worker: Executor | None,
        report: Callable[[str], None],
        max_pixels: int = MAX_PIXELS,
    ) -> None:
        """With no worker, every image is exact at once."""
        self._renderer, self._worker, self._report = renderer, worker, report
        self._max_pixels, self._waits, self._panes = max_pixels, True, 1
        self._results: dict[Job, Picture] = {}
        self._jobs: dict[Job, tuple[Future[Picture], Event]] = {}
        self._upscales: dict[Job, Upscale] = {}
        self._in_steps: dict[Job, Generator[None, None, Rgba]] = {}
        self._failed: set[Job] = set()
        # What this frame took from the results, and what it has to do without.
        self._used: set[Job] = set()
        self._wanted: dict[Job, None] = {}
        # All that a coming frame will take from them.
        self._ahead: dict[Job, None] = {}
        self._last_read: tuple[Image, Rgba] | None = None

    @property
    def is_busy(self) -> bool:
        """Whether the last frame showed a stand-in that will be replaced."""
        return bool(self._wanted)

    @property
    def progress(self) -> tuple[str, float] | None:
        """The upscaler that the frame waits for, and how much of its work is done."""
        works = (work for job, work in self._upscales.items() if job in self._wanted)
        return next(((work.job.plan.title, work.watch.done) for work in works), None)

    def upscaled(self, run: Run) -> UpscaledPicture | None:
        """The newest result of this run, which knows what its passes took."""
        for job, picture in reversed(self._results.items()):
            if isinstance(job, Upscaled) and job.plan.run == run:
                return cast(UpscaledPicture, picture)
        return None

    def begin_frame(self, *, exact: bool, panes: int = 1) -> None:
        """The panes share the time that a frame may take."""
        self._waits, self._panes = exact or self._worker is None, panes
        # What the last frame waited for may have come since, and this frame will show it.
        needed = {*self._used, *self._wanted, *self._ahead}
        spare = [job for job in self._results if job not in needed]
        self._trim([job for job in spare if _is_made_whole(job)], _KEPT_UPSCALED_BYTES)
        self._trim([job for job in spare if not _is_made_whole(job)], _KEPT_BYTES)
        self._used, self._wanted = set(), {}

    def forget(self) -> None:
        """Stop all work, and let go of the picture that it was for."""
        self._wanted, self._ahead = {}, {}
        self.poll(start=False)
        self._results, self._failed = {}, set()
        self._last_read = None

    def exact(self, image: LazyImage) -> Image | None:
        """What a draw list can take for this image; None while that is being made."""
        return self._resolved(image, self._picture)

    def with_needs(self, image: LazyImage) -> LazyImage | None:
        """The image over the earlier results that it reads; None while those are being made."""
        return self._with_needs(image, self._picture)

    def first_quick(self, images: Iterable[LazyImage]) -> LazyImage:
        """Of these stand-ins, the first that can be drawn at once; or else the last."""
        for image in images:
            ready = self.with_needs(image)
            if ready and self._renderer.is_quick(ready, self._panes):
                return ready
        return image

    def prepare(self, images: Iterable[LazyImage]) -> bool:
        """Work ahead on these, and on no others. Says whether they can now be drawn at once."""
        self._ahead, self._waits = {}, self._worker is None

        def picture(job: Job) -> Picture | None:
            self._ahead[job] = None
            return self._held_or_made(job)

        ready = [self._resolved(image, picture) for image in images]
        return all(ready) or not self._missing(self._ahead)

    def pixels(self, image: Image) -> Rgba:
        """The last is kept, since the inspector asks again for each move of the pointer."""
        if not self._last_read or self._last_read[0] != image:
            read = (
                self._renderer.read(image)
                if isinstance(image, LazyImage)
                else as_rgba(image.pixels)
            )
            self._last_read = image, read
        return self._last_read[1]

    def poll(self, *, start: bool) -> bool:
        """Tend the work; says whether the frame has a new result. `start` when all is still."""
        missing = self._missing(self._wanted | self._ahead)
        self._collect(missing)
        # A moving view still needs the same of these. One at a time, so that a pane's never
        # waits behind those of all the thumbnails.
        upscaled = [job for job in self._missing(missing) if isinstance(job, Upscaled)]
        if self._worker and upscaled and not self._upscales:
            self._submit(self._worker, upscaled[0])
        if start and self._worker:
            deadline = time.perf_counter() + _TURN_SECONDS
            for job in self._missing(missing):
                if isinstance(job, Upscaled):
                    continue
                if runs_on_cpu(job, self._renderer):
                    self._submit(self._worker, job)
                else:
                    self._step(job, deadline)
        return len(self._missing(self._wanted)) < len(self._wanted)

    def _trim(self, spare: list[Job], most_bytes: int) -> None:
        size = sum(self._results[job].pixels.nbytes for job in spare)
        while size > most_bytes or len(spare) > 64:
            size -= self._results.pop(spare.pop(0)).pixels.nbytes

    def _missing(self, jobs: Iterable[Job]) -> list[Job]:
        return [job for job in jobs if job not in self._results and job not in self._failed]

    def _collect(self, missing: list[Job]) -> None:
        for job in [job for job in self._in_steps if job not in missing]:
            self._in_steps.pop(job).close()
        for job, (future, cancel) in list(self._jobs.items()):
            if job not in missing:
                cancel.set()
                future.cancel()
            elif not future.done():
                continue
            else:
                try:
                    self._results[job] = future.result()
                except MemoryError:
                    self._give_up(job, "there is not enough memory to filter this view exactly")
                except Failure as failure:
                    self._give_up(job, str(failure))
            del self._jobs[job]
            self._upscales.pop(job, None)

    def _submit(self, worker: Executor, job: Job) -> None:
        if job not in self._jobs:
            work, cancel = self._work_for(job), Event()
            self._jobs[job] = worker.submit(filter_on_cpu, work, cancel), cancel
            if isinstance(work, Upscale):
                self._upscales[job] = work

    def _work_for(self, job: Job) -> LazyImage | Halving | Upscale:
        if not isinstance(job, Upscaled):
            return job
        alike = [
            (held.part, cast(UpscaledPicture, picture))
            for held, picture in self._results.items()
            if isinstance(held, Upscaled) and (held.source, held.plan) == (job.source, job.plan)
        ]
        older = max(alike, key=lambda held: prod(held[0].overlap(job.part).size), default=None)
        return Upscale(job, on_gl=upscales_on_gl(job.plan.run, self._renderer), older=older)

    def _step(self, job: Job, deadline: float) -> None:
        assert isinstance(job, LazyImage)
        try:
            while time.perf_counter() < deadline:
                if job not in self._in_steps:
                    self._in_steps[job] = self._renderer.read_in_steps(job)
                next(self._in_steps[job])
        except StopIteration as end:
            self._results[job] = _as_picture(job, end.value)
            del self._in_steps[job]
        except Failure as failure:
            self._give_up(job, str(failure))

    def _resolved(self, image: LazyImage, picture: Callable[[Job], Picture | None]) -> Image | None:
        ready = self._with_needs(image, picture)
        return ready and (ready if self._renderer.is_quick(ready, self._panes) else picture(ready))

    def _with_needs(self, job: _Job, picture: Callable[[Job], Picture | None]) -> _Job | None:
        while not isinstance(job, Halving) and (need := job.needs):
            if not (made := (ready := self._with_needs(need, picture)) and picture(ready)):
                return None
            job = cast(_Job, job.over(made))
        return job

    def _picture(self, job: Job) -> Picture | None:
        """For this frame."""
        if picture := self._held_or_made(job):
            self._used.add(job)
        elif job not in self._failed:
            self._wanted[job] = None
        return picture

    def _held_or_made(self, job: Job) -> Picture | None:
        if job in self._failed and not self._waits:
            return None
        try:
            # It goes back in last, as the newest.
            if picture := self._results.pop(job, None) or self._made_now(job):
                self._results[job] = picture
            return picture
        except Failure as failure:
            if self._waits:
                raise
            self._give_up(job, str(failure))
            return None

    def _made_now(self, job: Job) -> Picture | None:
        """None if it is work for later."""
        if isinstance(job, Filtered):
            _check_size(job, self._max_pixels)
        if isinstance(job, Upscaled):
            check_limits(job.plan, job.part, _LARGEST_STAGE)
        if runs_on_cpu(job, self._renderer):
            work = self._work_for(job)
            return (
                filter_on_cpu(work) if self._waits or is_quick_on_cpu(work, self._panes) else None
            )
        assert isinstance(job, LazyImage)
        if isinstance(job, Warped) and not self._waits:
            return None
        return _as_picture(job, self._renderer.read(job))

    def _give_up(self, job: Job, reason: str) -> None:
        self._failed.add(job)
        self._report(f"Showing a preview: {reason}")


def _is_made_whole(job: Job) -> bool:
    """An upscaler whose reach is not known cannot add a strip to an older result."""
    return isinstance(job, Upscaled) and job.plan.run.reach is None


def _check_size(image: Filtered, max_pixels: int) -> None:
    if image.is_stage and prod(image.size) > _LARGEST_STAGE:
        limit = f"{_LARGEST_STAGE / 1e6:g} MP"
        raise Failure(f"over {limit} of an earlier stage is in view; tilt less, or lower `times`")
    if prod(image.size) > max_pixels:
        raise Failure(f"over {max_pixels / 1e6:g} MP of the resized result is in view; zoom in")


def _as_picture(image: LazyImage, pixels: Rgba) -> Picture:
    return Picture(pixels if image.has_alpha else pixels[..., :3].copy(), image.source.name)
