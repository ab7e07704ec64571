"""What the window times: its frames, its background work, and the drift."""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median_low

from ..view.state import Session, State

# Work that ends sooner than this is not shown, or the progress bar would flicker.
PATIENCE = 0.15


class FrameClock:
    """The time that a frame takes to draw, without the wait for the display."""

    def __init__(self) -> None:
        self._seconds: deque[float] = deque(maxlen=5)

    @property
    def ms(self) -> float:
        return round(1000 * median_low(self._seconds), 1)

    @property
    def is_settled(self) -> bool:
        """The first frame compiles shaders, so it takes two more for a time worth showing."""
        return len(self._seconds) >= 3

    @contextmanager
    def timing(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self._seconds.append(time.perf_counter() - started)


class WorkClock:
    def __init__(self) -> None:
        self.seconds = 0.0

    def advance(self, session: Session, work: str | None, seconds: float) -> bool:
        """Shows the work once it has lasted; says whether the frame must be drawn again."""
        self.seconds = self.seconds + seconds if work else 0
        # In steps, which leave the frames between them still, for background work to start in.
        shown = round(self.seconds * 20) / 20
        before = session.working
        session.working = (work, shown) if work and shown > PATIENCE else None
        return session.working != before


class DriftClock:
    def __init__(self) -> None:
        self._owed = 0.0

    def advance(self, state: State, seconds: float, *, may_move: bool) -> bool:
        """It moves on only from an exact frame, so a costly view drifts in larger steps."""
        self._owed = min(self._owed + seconds, 0.2)
        if state.spec.drift is None or not may_move:
            return False
        state.change(drift=round(state.spec.drift + self._owed, 3))
        self._owed = 0
        return True
