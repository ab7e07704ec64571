"""Gets a frame its exact images: at once where that is quick, and else as queries of `Jobs`."""

from collections.abc import Callable, Iterable
from functools import partial
from math import prod
from typing import TypeVar, cast

from ..core.cache import MB, Cache
from ..core.errors import Failure, error_text
from ..core.jobs import Jobs, Lane, Status, Steps, finished
from ..pictures.picture import MAX_PIXELS, Picture
from ..plan.upscaling import check_limits
from ..upscalers.recipe import Run
from .draw_list import Image
from .images import Filtered, Halving, LazyImage, LazyPicture, Upscaled, Warped
from .on_cpu import filter_on_cpu, is_quick_on_cpu
from .renderer import Renderer, Rgba, as_rgba, runs_on_cpu, upscales_on_gl
from .upscaling import Upscale, UpscaledPicture

# For results that are no longer on screen, so that going back to a filter is instant.
_KEPT_BYTES = 32 * MB
# For those of upscalers that cannot make a part alone, which can take many seconds to redo.
_KEPT_UPSCALED_BYTES = 400 * MB
# An earlier stage's result is held in 16 bits, with a pyramid, so less of it is allowed.
_LARGEST_STAGE = 130_000_000
_Lazy = TypeVar("_Lazy", bound=LazyPicture)


class Scheduler:
    def __init__(
        self,
        renderer: Renderer,
        jobs: Jobs | None,
        report: Callable[[str], None],
        max_pixels: int = MAX_PIXELS,
    ) -> None:
        """Without `jobs`, which a loop must poll, every image is exact at once."""
        self.jobs, self._always_waits = jobs or Jobs(), jobs is None
        self._renderer, self._report, self._max_pixels = renderer, report, max_pixels
        self._panes = 1
        self._results, self._whole_upscales = (
            Cache[LazyPicture, Picture](budget, _bytes_of, most=64, in_use=self.jobs.is_asked)
            for budget in (_KEPT_BYTES, _KEPT_UPSCALED_BYTES)
        )
        self._last_read: tuple[Image, Rgba] | None = None

    def begin_frame(self, *, exact: bool, panes: int = 1) -> None:
        """The panes share the time that a frame may take."""
        self._panes = panes
        self.jobs.begin_frame(waits=exact or self._always_waits)
        self._results.trim()
        self._whole_upscales.trim()

    def exact(self, image: LazyImage) -> Image | None:
        """What a draw list can take for this image; None while that is being made."""
        ready = self.with_needs(image)
        if not ready or self._renderer.is_quick(ready, self._panes):
            return ready
        return self._picture(ready)

    def with_needs(self, lazy: _Lazy) -> _Lazy | None:
        """The image over the earlier results that it reads; None while those are being made."""
        while not isinstance(lazy, Halving) and (need := lazy.needs):
            if not (made := (ready := self.with_needs(need)) and self._picture(ready)):
                return None
            lazy = cast(_Lazy, lazy.over(made))
        return lazy

    def first_quick(self, previews: Iterable[LazyImage]) -> LazyImage:
        """The first that can be drawn at once; or else the last."""
        for image in previews:
            ready = self.with_needs(image)
            if ready and self._renderer.is_quick(ready, self._panes):
                return ready
        return image

    def prepare(self, images: Iterable[LazyImage]) -> bool:
        """Work ahead on these, and on no others. Returns True once they can be drawn at once."""
        return self.jobs.work_ahead(lambda: [self.exact(image) for image in images])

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

    def upscaled(self, run: Run) -> UpscaledPicture | None:
        """The newest result of this run, which knows what its passes took."""
        results = reversed(self._upscaled_results())
        return next((picture for lazy, picture in results if lazy.plan.run == run), None)

    def forget(self) -> None:
        """Cancel all queries, and let go of the picture that they were for."""
        self.jobs.forget_queries()
        self._results.clear()
        self._whole_upscales.clear()
        self._last_read = None

    def _picture(self, lazy: LazyPicture) -> Picture | None:
        """None while it is being made, and if it cannot be."""
        is_whole = isinstance(lazy, Upscaled) and lazy.plan.run.reach is None
        jobs, cache = self.jobs, self._whole_upscales if is_whole else self._results
        if picture := jobs.cached(lazy, cache):
            return picture
        if jobs.waits:
            return self._make(lazy, cache)
        try:
            return None if jobs.has_failed(lazy) else self._make(lazy, cache)
        except Failure as failure:
            jobs.give_up(lazy)
            self._show_preview(failure)
            return None

    def _make(self, lazy: LazyPicture, cache: Cache[LazyPicture, Picture]) -> Picture | None:
        """Now, if it is quick or the frame waits. Else as a query."""
        _check_limits(lazy, self._max_pixels)
        jobs, failed = self.jobs, self._show_preview
        if not runs_on_cpu(lazy, self._renderer):
            assert isinstance(lazy, LazyImage)
            if jobs.waits or not isinstance(lazy, Warped):
                return cache.put(lazy, finished(self._read_in_steps(lazy)))
            steps = partial(self._read_in_steps, lazy)
            return jobs.query_in_steps(lazy, steps, cache=cache, failed=failed)
        work = self._upscale(lazy) if isinstance(lazy, Upscaled) else lazy
        if jobs.waits or is_quick_on_cpu(work, self._panes):
            return cache.put(lazy, filter_on_cpu(work))
        lane, status = Lane.IMAGE, None
        if isinstance(work, Upscale):
            lane, status = Lane.UPSCALE, partial(_status_of, work)
        make = partial(filter_on_cpu, work)
        return jobs.query(lazy, make, lane, cache=cache, failed=failed, status=status)

    def _read_in_steps(self, image: LazyImage) -> Steps[Picture]:
        pixels = yield from self._renderer.read_in_steps(image)
        return Picture(pixels if image.has_alpha else pixels[..., :3].copy(), image.source.name)

    def _upscale(self, lazy: Upscaled) -> Upscale:
        """It reuses the cached result that overlaps it most, so a pan makes only a new strip."""
        alike = [
            (held.part, picture)
            for held, picture in self._upscaled_results()
            if (held.source, held.plan) == (lazy.source, lazy.plan)
        ]
        older = max(alike, key=lambda held: prod(held[0].overlap(lazy.part).size), default=None)
        on_gl = upscales_on_gl(lazy.plan.run, self._renderer)
        return Upscale(lazy, on_gl=on_gl, is_for_gl=self._renderer.name == "gl", older=older)

    def _upscaled_results(self) -> list[tuple[Upscaled, UpscaledPicture]]:
        return [
            (lazy, cast(UpscaledPicture, picture))
            for lazy, picture in self._results.items() + self._whole_upscales.items()
            if isinstance(lazy, Upscaled)
        ]

    def _show_preview(self, error: Exception) -> None:
        self._report(f"Showing a preview: {error_text(error)}")


def _status_of(work: Upscale) -> Status:
    return Status(f"Running {work.job.plan.title}", work.done)


def _bytes_of(picture: Picture) -> int:
    return picture.pixels.nbytes


def _check_limits(lazy: LazyPicture, max_pixels: int) -> None:
    if isinstance(lazy, Upscaled):
        check_limits(lazy.plan, lazy.part, _LARGEST_STAGE)
    if not isinstance(lazy, Filtered):
        return
    if lazy.is_stage and prod(lazy.size) > _LARGEST_STAGE:
        limit = f"{_LARGEST_STAGE / 1e6:g} MP"
        raise Failure(f"over {limit} of an earlier stage is in view; tilt less, or lower `times`")
    if prod(lazy.size) > max_pixels:
        raise Failure(f"over {max_pixels / 1e6:g} MP of the resized result is in view; zoom in")
