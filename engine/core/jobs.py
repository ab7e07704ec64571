"""The job system: all the work that the window does not wait for, collected by one `poll`.

query    A frame asks for it by its key, and draws without it until it is ready. It is cancelled
         when no frame asks any more, and its result is cached. For scores and exact images.
request  An action starts it. The next one with its key replaces it, and quitting drops it.
         For loading.
command  An action starts it, and it always finishes, also after quitting. For saving.

Only the main thread calls `Jobs`, and every callback runs there, inside `poll`.
"""

import time
from collections.abc import Callable, Container, Generator, Hashable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from enum import Enum, auto
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any, NamedTuple, TypeVar, cast

from .cache import MB, Cache
from .cleanup import unsaved
from .errors import Failure, UsageError

Result = TypeVar("Result")
# Work for the main thread, such as GL's: a generator that yields wherever a frame may be drawn.
Steps = Generator[None, None, Result]
# What bad input or a full machine may raise. Anything else is a bug.
EXPECTED_ERRORS = (Failure, UsageError, OSError, MemoryError)
# How long the main thread steps jobs before it turns to the window again.
_TURN_SECONDS = 0.025


class Lane(Enum):
    """Jobs in one lane run in turn. Each lane but MAIN has a thread, which never touches GL."""

    MAIN = auto()  # work in `Steps`
    IMAGE = auto()  # filtering on the CPU
    UPSCALE = auto()  # upscalers, which may take many seconds
    ANALYSE = auto()  # scores, profiles and the like
    ANALYSE_LARGE = auto()  # the same of a large picture, so that small ones need not wait
    LOAD = auto()  # opening pictures
    DECODE = auto()  # another frame or exposure of an open picture
    COMPILE = auto()  # reading and trying users' filter files
    SAVE = auto()


_IMAGE_LANES = frozenset((Lane.MAIN, Lane.IMAGE, Lane.UPSCALE))


class Status(NamedTuple):
    """What the progress bar shows."""

    title: str
    # From 0 to 1, if it is known.
    done: float | None = None
    # If the user may stop the work: the event that the bar's Cancel button sets.
    cancel: Event | None = None


def finished(steps: Steps[Result]) -> Result:
    """Run all the steps now."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            result: Result = end.value
            return result


@dataclass(eq=False)
class _Job:
    lane: Lane
    # Takes the cancel event. In the MAIN lane it returns `Steps`.
    work: Callable[[Event], Any]
    then: Callable[[Any], object] | None = None
    failed: Callable[[Exception], object] | None = None
    status: Callable[[], Status] | None = None
    cancelled: Event = field(default_factory=Event)
    outcome: Future[Any] = field(default_factory=Future)
    is_started: bool = False
    steps: Steps[Any] | None = None
    seconds: float = 0

    def run(self) -> None:
        """On a worker's thread."""
        if not self.cancelled.is_set():
            started = time.perf_counter()
            try:
                result = self.work(self.cancelled)
            except BaseException as error:
                self.outcome.set_exception(error)
            else:
                self.seconds = time.perf_counter() - started
                self.outcome.set_result(result)

    def step(self, deadline: float) -> None:
        """On the main thread."""
        started = time.perf_counter()
        try:
            while not self.outcome.done() and time.perf_counter() < deadline:
                self.steps = self.steps or self.work(self.cancelled)
                next(self.steps)
        except StopIteration as end:
            self.outcome.set_result(end.value)
        except Exception as error:
            self.outcome.set_exception(error)
        except KeyboardInterrupt:  # The generator is dead, and must not pass for finished.
            self.cancelled.set()
            raise
        self.seconds += time.perf_counter() - started

    def cancel(self) -> None:
        self.cancelled.set()
        if self.steps:
            self.steps.close()


class Jobs:
    """A job's error goes to its `failed`. Without one, `poll` raises it."""

    def __init__(self) -> None:
        # Whether queries are answered at once, as a frame that is saved needs.
        self.waits = True
        # The time that the finished images took, in all.
        self.image_seconds = 0.0
        self._queries: dict[Hashable, _Job] = {}
        self._requests: dict[Hashable, _Job] = {}
        self._commands: list[_Job] = []
        self._queues: dict[Lane, SimpleQueue[_Job | None]] = {}
        # The keys that were asked for: by this frame, by the one before, and for a coming one.
        self._now: set[Hashable] = set()
        self._before: set[Hashable] = set()
        self._ahead: set[Hashable] = set()
        self._asking = self._now
        # The lanes of the queries that this frame had to do without.
        self._lacking: set[Lane] = set()
        self._results: Cache[Any, Any] = Cache(16 * MB, _bytes_of, in_use=self.is_asked)
        self._failed: Cache[Any, bool] = Cache(MB, 1, most=64, in_use=self.is_asked)

    # Queries

    def begin_frame(self, *, waits: bool) -> None:
        """The queries that follow replace those of the last frame."""
        self.waits, self._before, self._lacking = waits, self._now, set()
        self._asking = self._now = set()
        self._results.trim()

    def query(
        self,
        key: Hashable,
        work: Callable[[Event], Result],
        lane: Lane = Lane.ANALYSE,
        *,
        now: bool = False,
        cache: Cache[Any, Any] | None = None,
        failed: Callable[[Exception], object] | None = None,
        status: Callable[[], Status] | None = None,
    ) -> Result | None:
        """The result; or None until it is ready, and if it failed. Equal keys have equal results.

        `work` may give up once its event is set. With `now` it runs at once, as it is quick.
        """
        cache = self._results if cache is None else cache
        result: Result | None = self.cached(key, cache)
        if result is not None or key in self._failed:
            return result
        if now or self.waits:
            made: Any = work(Event())
            return cast(Result, cache.put(key, finished(made) if lane is Lane.MAIN else made))
        # It goes in last, so that jobs start in the order in which this frame asks.
        job = self._queries.pop(key, None)
        job = job or _Job(lane, work, lambda r: cache.put(key, r), failed, status)
        self._queries[key] = job
        if self._may_start(lane, is_still=False) and not self._waits_its_turn(job):
            self._start(job)  # It then runs while this frame is drawn.
        if self._asking is self._now:
            self._lacking.add(lane)
        return None

    def query_in_steps(
        self, key: Hashable, steps: Callable[[], Steps[Result]], **options: Any
    ) -> Result | None:
        """A query that the main thread works on between frames."""
        work: Callable[[Event], Any] = lambda _: steps()  # noqa: E731
        return self.query(key, work, Lane.MAIN, **options)

    def cached(self, key: Hashable, cache: Cache[Any, Result]) -> Result | None:
        """Ask for a result without starting any work."""
        self._asking.add(key)
        return cache.get(key)

    def work_ahead(self, ask: Callable[[], object]) -> bool:
        """`ask` makes the queries of a coming frame. Returns True once all are answered."""
        self.waits, self._ahead = False, set()
        self._asking = self._ahead
        try:
            ask()
        finally:
            self._asking = self._now
        return self._ahead.isdisjoint(self._queries)

    def is_asked(self, key: Hashable) -> bool:
        """Whether this frame, the last or a coming one needs it, so that a cache must keep it."""
        return key in self._now or key in self._before or key in self._ahead

    def has_failed(self, key: Hashable) -> bool:
        return key in self._failed

    def give_up(self, key: Hashable) -> None:
        """Do not try this query again."""
        self._failed.put(key, True)

    @property
    def lacks_images(self) -> bool:
        """Whether the last frame showed a preview in place of an exact image."""
        return not self._lacking.isdisjoint(_IMAGE_LANES)

    @property
    def lacks_results(self) -> bool:
        """Whether the last frame did without the result of any query."""
        return bool(self._lacking)

    def forget_queries(self) -> None:
        """Cancel them all, and let go of their results and of the pictures in their keys."""
        for keys in (self._now, self._before, self._ahead, self._lacking):
            keys.clear()
        self._cancel_unasked()
        self._results.clear()
        self._failed.clear()

    # Requests and commands

    def request(
        self,
        key: Hashable,
        work: Callable[[], Result],
        then: Callable[[Result], object],
        lane: Lane,
        *,
        title: str = "",
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """`then` gets the result. A `title` shows in the progress bar."""
        self.cancel_request(key)
        self._requests[key] = job = _Job(lane, lambda _: work(), then, failed, _titled(title))
        self._start(job)

    def is_requested(self, key: Hashable) -> bool:
        return key in self._requests

    def cancel_request(self, key: Hashable) -> None:
        if job := self._requests.pop(key, None):
            job.cancel()

    def command(
        self,
        work: Callable[[], Result],
        then: Callable[[Result], object] | None = None,
        lane: Lane = Lane.SAVE,
        *,
        title: str = "",
        saves: str = "",
        failed: Callable[[Exception], object] | None = None,
        cancel: Event | None = None,
    ) -> None:
        """`saves` names what is lost if a signal ends the program first, such as "the page".

        `cancel` is an event that `work` watches, and that only the user sets.
        """
        job = _Job(lane, lambda _: work(), then, failed, _titled(title, cancel))
        if saves:
            unsaved[job] = saves
            job.outcome.add_done_callback(lambda _: unsaved.pop(job))
        self._commands.append(job)
        self._start(job)

    def command_in_steps(
        self, steps: Steps[Result], then: Callable[[Result], object], **options: Any
    ) -> None:
        """A command that the main thread works on between frames."""
        work: Callable[[], Any] = lambda: steps  # noqa: E731
        self.command(work, then, Lane.MAIN, **options)

    @property
    def has_commands(self) -> bool:
        return bool(self._commands)

    @property
    def status(self) -> Status | None:
        """What the progress bar shows. Saving comes before loading, and that before queries."""
        asked = (job for key, job in self._queries.items() if job.status and key in self._now)
        jobs = *self._commands, *self._requests.values(), *asked
        return next((job.status() for job in jobs if job.status), None)

    # The loop's side

    def poll(self, *, is_still: bool = True, hold: Container[Lane] = ()) -> bool:
        """Cancel, start, step and collect jobs. Returns True if the frame must be redrawn.

        While the view moves, most queries would soon be cancelled, so they start once it
        `is_still`. Requests in the lanes of `hold` keep their results until a later poll.
        """
        self._cancel_unasked()
        has_result = self._collect(hold)
        deadline, may_start = time.perf_counter() + _TURN_SECONDS, is_still and not has_result
        queries = [job for job in self._queries.values() if self._may_start(job.lane, may_start)]
        for job in (*self._commands, *queries):
            if job.lane is Lane.MAIN:
                job.step(deadline)
            elif not (job.is_started or self._waits_its_turn(job)):
                self._start(job)
        return self._collect(hold) or has_result

    def sleep(self, seconds: float) -> None:
        """For so long, or until a query has its result."""
        if outcomes := [job.outcome for job in self._queries.values()]:
            wait(outcomes, seconds, FIRST_COMPLETED)
        else:
            time.sleep(seconds)

    def close(self) -> None:
        """Drop all but the commands, and wait for those. Raises the first error among them."""
        self.forget_queries()
        for key in list(self._requests):
            self.cancel_request(key)
        errors = []
        self._commands = [job for job in self._commands if not job.cancelled.is_set()]
        while self._commands:
            if (job := self._commands[0]).lane is Lane.MAIN:
                job.step(deadline=float("inf"))
            wait([job.outcome])
            try:
                self._collect(hold=())
            except EXPECTED_ERRORS as error:
                errors.append(error)
        while self._queues:
            self._queues.popitem()[1].put(None)
        if errors:
            raise errors[0]

    def _may_start(self, lane: Lane, is_still: bool) -> bool:
        if lane is Lane.UPSCALE:  # A moving view mostly goes on needing the same result.
            return True
        return is_still and (lane in _IMAGE_LANES or not self.lacks_images)

    def _waits_its_turn(self, job: _Job) -> bool:
        """Upscalers start one at a time, so that a pane's never queues behind the thumbnails'."""
        others = (other for other in self._queries.values() if other.lane is Lane.UPSCALE)
        return job.lane is Lane.UPSCALE and any(other.is_started for other in others)

    def _start(self, job: _Job) -> None:
        job.is_started = True
        if job.lane is not Lane.MAIN:
            if job.lane not in self._queues:
                self._queues[job.lane] = queue = SimpleQueue[_Job | None]()
                # A daemon, so that a query that is stuck cannot hold up quitting.
                Thread(target=_serve, args=[queue], name=job.lane.name, daemon=True).start()
            self._queues[job.lane].put(job)

    def _cancel_unasked(self) -> None:
        for key in [k for k in self._queries if k not in self._now and k not in self._ahead]:
            self._queries.pop(key).cancel()

    def _collect(self, hold: Container[Lane]) -> bool:
        """Hand over what has finished. Returns True if the frame was waiting for any of it."""
        while job := next((job for job in self._commands if job.outcome.done()), None):
            self._commands.remove(job)
            _deliver(job)
        for lane in {job.lane for job in self._requests.values() if job.lane not in hold}:
            self._collect_requests(lane)
        has_result = False
        for key, job in [(key, job) for key, job in self._queries.items() if job.outcome.done()]:
            del self._queries[key]
            has_result |= key in self._now
            self.image_seconds += job.seconds * (job.lane in _IMAGE_LANES)
            if job.outcome.exception() or job.outcome.result() is None:
                self.give_up(key)
            _deliver(job)
        return has_result

    def _collect_requests(self, lane: Lane) -> None:
        """In the order in which they were made. A callback may cancel those that follow."""
        for key, job in list(self._requests.items()):
            if job.lane is lane and not job.cancelled.is_set():
                if not job.outcome.done():
                    return
                del self._requests[key]
                _deliver(job)


def _serve(queue: SimpleQueue[_Job | None]) -> None:
    while job := queue.get():
        job.run()
        del job  # or its result would stay in memory until the next one


def _deliver(job: _Job) -> None:
    try:
        result = job.outcome.result()
    except EXPECTED_ERRORS as error:
        if not job.failed:
            raise
        job.failed(error)
    else:
        if job.then:
            job.then(result)


def _titled(title: str, cancel: Event | None = None) -> Callable[[], Status] | None:
    def status() -> Status:
        return Status("Cancelling") if cancel and cancel.is_set() else Status(title, None, cancel)

    return status if title else None


def _bytes_of(result: object) -> int:
    """Of an array, or of a record's `pixels`. Any other result counts as small."""
    return int(getattr(getattr(result, "pixels", result), "nbytes", 0))
