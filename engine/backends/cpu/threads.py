"""Sharing out the parts of an image among threads."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event, current_thread
from typing import TypeVar

# Below this cost, starting threads takes longer than they save.
_WORTH_THREADS = 2_000_000
# More threads gain little, since the work is bound by memory, and each holds a few megabytes.
_MOST_THREADS = 6
_FRAME_THREAD = "frame"
_NEVER = Event()
_Part = TypeVar("_Part")
_Result = TypeVar("_Result")


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def thread_count(cost: float) -> int:
    return min(cores(), _MOST_THREADS) if cost > _WORTH_THREADS else 1


def run_parts(fill: Callable[[_Part, Event], None], parts: Sequence[_Part], threads: int) -> None:
    """This thread takes parts too. `fill` should give up once its event is set."""
    if threads <= 1 or current_thread().name.startswith(_FRAME_THREAD):
        for part in parts:
            fill(part, _NEVER)
        return
    stop, waiting = Event(), deque([*parts, *[None] * threads])
    errors: list[Exception] = []

    def work() -> None:
        try:
            while not stop.is_set() and (part := waiting.popleft()) is not None:
                fill(part, stop)
        except Exception as error:
            errors.append(error)
            stop.set()

    with ThreadPoolExecutor(threads - 1) as pool:
        try:
            others = [pool.submit(work) for _ in range(threads - 1)]
            work()
            for other in others:
                other.result()
        finally:
            stop.set()  # so that Ctrl+C does not wait for the other parts
    if errors:
        raise errors[0]  # Later ones may only say that they gave up.


def map_frames(
    work: Callable[[_Part], _Result], frames: Iterable[_Part], threads: int
) -> Generator[_Result, None, None]:
    """In order, with only a few frames held. Each has one thread, which beats sharing it out."""
    if threads <= 1:
        yield from map(work, frames)
        return
    with ThreadPoolExecutor(threads, _FRAME_THREAD) as pool:
        started = deque[Future[_Result]]()
        for frame in frames:
            started.append(pool.submit(work, frame))
            if len(started) > threads:
                yield started.popleft().result()
        yield from (future.result() for future in started)
