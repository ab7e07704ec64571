"""What the window times: its loop, its frames, and the work that the progress bar shows."""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from ..core.cleanup import release_freed_memory
from ..core.jobs import Jobs, Status
from ..view.state import Session

# Work that ends sooner than this is not shown, or the progress bar would flicker.
PATIENCE = 0.15
# The frames whose median is shown.
_FRAMES = 5
# Less time than this between frames is only the cost of finding that there is no work.
_LEAST_WORK = 0.001
# The sleep when nothing is drawn, which costs a quarter of what pygame's `event.wait` does.
# It is longer once the window has been at rest for a second.
_IDLE_SECONDS, _DOZING_SECONDS = 0.016, 0.033


class Pacer:
    """Says how long the loop sleeps: it keeps to the display's rate, and dozes while at rest."""

    def __init__(self) -> None:
        self._ticked = self._last_busy = time.perf_counter()
        self._is_dozing = False

    def tick(self) -> float:
        """The seconds since the last tick."""
        before, self._ticked = self._ticked, time.perf_counter()
        return self._ticked - before

    def after_frame(self, hertz: int) -> float:
        """For drivers without vsync. It allows one frame more, as 59.94 Hz may read as 59."""
        self._last_busy, self._is_dozing = self._ticked, False
        return self._rest_of(1 / (hertz + 1))

    def when_idle(self, *, is_at_rest: bool) -> float:
        if not is_at_rest:
            self._last_busy = self._ticked
        was_dozing, self._is_dozing = self._is_dozing, self._ticked - self._last_busy >= 1
        if self._is_dozing and not was_dozing:
            release_freed_memory()
        return self._rest_of(_DOZING_SECONDS if self._is_dozing else _IDLE_SECONDS)

    def _rest_of(self, period: float) -> float:
        return max(0, self._ticked + period - time.perf_counter())


class FrameClock:
    """The time that a frame takes, with the filtering before it, but no wait for the display."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._seconds: deque[float] = deque(maxlen=_FRAMES)
        # The filtering since the last exact frame, and how much of the jobs' time that includes.
        self._filtering = self._counted = 0.0
        self._has_jumped = False
        # The seconds that the last frame took to draw.
        self.drawing = 0.0

    @property
    def ms(self) -> float:
        """The lower median. `statistics` has one, but takes long to import."""
        return round(1000 * sorted(self._seconds)[(len(self._seconds) - 1) // 2], 1)

    @property
    def is_settled(self) -> bool:
        """The first frame compiles shaders, so it takes two more for a time worth showing."""
        return len(self._seconds) >= 3 and not self._has_jumped

    @contextmanager
    def filtering(self) -> Iterator[None]:
        """For filtering that the main thread does between frames."""
        started = time.perf_counter()
        yield
        seconds = time.perf_counter() - started
        self._filtering += seconds * (seconds > _LEAST_WORK)

    def count(self, seconds: float, *, is_exact: bool, is_fleeting: bool) -> None:
        """Add a frame that took so long to draw."""
        self._filtering += self._jobs.image_seconds - self._counted
        self.drawing, self._counted = seconds, self._jobs.image_seconds
        self._has_jumped = is_exact and not is_fleeting and self._filtering > seconds
        if self._has_jumped:  # A median would hide the one frame that was waited for.
            self._seconds.extend([seconds + self._filtering] * _FRAMES)
        else:
            self._seconds.append(seconds + self._filtering * is_exact)
        if is_exact or is_fleeting:
            self._filtering = 0


class ProgressClock:
    """Puts a job's status into the session, for the progress bar, once the job has lasted."""

    def __init__(self, session: Session) -> None:
        self._session = session
        # For how long there has been a status.
        self.seconds = 0.0

    def update(self, status: Status | None, seconds: float, frame_seconds: float) -> None:
        session = self._session
        self.seconds = self.seconds + seconds if status else 0
        if not status or self.seconds <= PATIENCE:
            session.working = None
            return
        # The bar moves in steps, which leave still frames between them for queries to start in.
        # Where a frame is slow the steps are long, or drawing the bar would hold up the work.
        step = 0.05 if frame_seconds < 0.025 else 0.5 if frame_seconds < 0.1 else 2
        step = step if status.done is None else max(step, 0.25)
        shown = status.title, self.seconds // step * step
        if not session.working or session.working[:2] != shown:
            session.working = *shown, status.done, status.cancel
