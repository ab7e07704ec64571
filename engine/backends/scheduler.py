"""Decides where an image is filtered: by the renderer at once, or on the CPU in the background."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from math import prod
from threading import Event

from ..core.errors import Failure
from ..pictures.picture import MAX_PIXELS, Picture
from .draw_list import Image
from .filtered import Filtered
from .renderer import Renderer, Rgba, as_rgba, filter_on_cpu, is_quick_on_cpu, runs_on_cpu

# Results that are no longer on screen are kept up to this size, for going back to a filter.
_KEPT_BYTES = 64 << 20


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
        self._max_pixels, self._waits = max_pixels, True
        self._results: dict[Filtered, Picture] = {}
        self._jobs: dict[Filtered, tuple[Future[Picture], Event]] = {}
        self._failed: set[Filtered] = set()
        # What this frame took from the results, and what it has to do without.
        self._used: set[Filtered] = set()
        self._wanted: dict[Filtered, None] = {}
        self._last_read: tuple[Image, Rgba] | None = None

    @property
    def is_busy(self) -> bool:
        """Whether the last frame showed a stand-in that will be replaced."""
        return bool(self._wanted)

    def begin_frame(self, *, exact: bool) -> None:
        self._waits = exact or self._worker is None
        spare = [image for image in self._results if image not in self._used]
        size = sum(self._results[image].pixels.nbytes for image in spare)
        while size > _KEPT_BYTES or len(spare) > 64:
            size -= self._results.pop(spare.pop(0)).pixels.nbytes
        self._used, self._wanted = set(), {}

    def forget(self) -> None:
        """Stop all work, and let go of the picture that it was for."""
        self._wanted = {}
        self.poll(start=False)
        self._results, self._failed = {}, set()
        self._last_read = None

    def exact(self, image: Filtered) -> Image | None:
        """What a draw list can take for this image; None while that is being made."""
        if target := image.target:
            if not (part := self._picture(target)):
                return None
            image = image.over(part)
        return image if self._renderer.is_quick(image) else self._picture(image)

    def pixels(self, image: Image) -> Rgba:
        """The last is kept, since the inspector asks again for each move of the pointer."""
        if not self._last_read or self._last_read[0] != image:
            read = (
                self._renderer.read(image) if isinstance(image, Filtered) else as_rgba(image.pixels)
            )
            self._last_read = image, read
        return self._last_read[1]

    def poll(self, *, start: bool) -> bool:
        """Tend the background work; says whether a result has come. `start` when all is still."""
        arrived = False
        for image, (future, cancel) in list(self._jobs.items()):
            if image not in self._wanted:
                cancel.set()
                future.cancel()
            elif not future.done():
                continue
            else:
                arrived = True
                try:
                    self._results[image] = future.result()
                except MemoryError:
                    self._give_up(image, "there is not enough memory to filter this view exactly")
            del self._jobs[image]
        if start and self._worker and not arrived:
            for image in self._wanted:
                if image not in self._jobs:
                    cancel = Event()
                    self._jobs[image] = self._worker.submit(filter_on_cpu, image, cancel), cancel
        return arrived

    def _picture(self, image: Filtered) -> Picture | None:
        if image in self._results:
            picture = self._results.pop(image)  # and put back last, as the newest
        elif image in self._failed and not self._waits:
            return None
        else:
            try:
                made = self._made_now(image)
            except Failure as failure:
                if self._waits:
                    raise
                self._give_up(image, str(failure))
                return None
            if not made:
                self._wanted[image] = None
                return None
            picture = made
        self._results[image] = picture
        self._used.add(image)
        return picture

    def _made_now(self, image: Filtered) -> Picture | None:
        """None if it is work for the background."""
        if prod(image.size) > self._max_pixels:
            limit = f"{self._max_pixels / 1e6:g} MP"
            raise Failure(f"over {limit} of the resized result is in view; zoom in")
        if not runs_on_cpu(image, self._renderer):
            return Picture(self._renderer.read(image), image.source.name)
        return filter_on_cpu(image) if self._waits or is_quick_on_cpu(image) else None

    def _give_up(self, image: Filtered, reason: str) -> None:
        self._failed.add(image)
        self._report(f"Showing a preview: {reason}")
