"""What changes the picture once a job is ready: a clip's frames, the exposure, and motion."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ..core.errors import error_text
from ..core.geometry import clamp
from ..core.jobs import Jobs, Lane
from ..pictures.load import Clip
from ..pictures.raster import USUAL_DELAY
from ..view.source import Source
from ..view.state import State
from ..view.view import MOST_STOPS, Camera, Comparison, Playback, View

# However long a frame takes, a motion goes no further in it than in this time.
_LONGEST_STEP = 0.2


@dataclass
class _Decoding:
    frame: int
    # Whether it was begun before the view named that frame.
    is_ahead: bool
    # The picture and the added files, as the view had them; and the same at `frame`, once ready.
    sources: tuple[Source, ...]
    decoded: list[Source] | None = None
    error: Exception | None = None


class ClipPlayer:
    """Decodes the frame of a clip that the view names, and plays the clip.

    Video keeps its true speed, and drops frames if it must. Animations and pages drop none.
    """

    def __init__(self, state: State, jobs: Jobs) -> None:
        self._state, self._jobs = state, jobs
        self._decoding: _Decoding | None = None
        # An added clip that cannot follow the picture is not tried again and again.
        self._failed: object = None
        # The time since the present frame was due.
        self._seconds = 0.0
        # The present frame, the one to show next, and the seconds from one to the other.
        self._step: tuple[int, int, float] | None = None

    @property
    def is_behind(self) -> bool:
        """Whether the view names a frame that it does not show yet."""
        view = self._state.view
        frame = view.source.nearest_frame(view.playback.frame)
        others = (source.beside for source in view.comparison.added if source.clip)
        is_behind = any(shown != frame for shown in (view.source.frame, *others))
        wanted = (view.source, *view.comparison.added), view.playback.frame
        return is_behind and wanted != self._failed

    def update(self, seconds: float, *, may_play: bool) -> bool:
        """Returns True if the view now shows another frame."""
        state, clip = self._state, self._state.view.source.clip
        is_playing = clip and state.view.playback.plays_clip
        self._seconds += seconds
        frame = state.view.playback.frame
        if not is_playing or (self._step and self._step[0] != frame):  # The user has moved it.
            self._seconds, self._step = 0, None
        if clip and is_playing and not self.is_behind:
            self._step = self._step or (frame, *self._next_step(clip, frame))
            _, coming, delay = self._step
            self._decode(coming)
            if may_play and self._seconds >= delay:
                late = self._seconds - delay
                self._seconds, self._step = late if clip.seconds_at else min(late, delay), None
                state.change(Playback, frame=coming)
        return self.is_behind and self._show(self._decode(state.view.playback.frame))

    def _next_step(self, clip: Clip, frame: int) -> tuple[int, float]:
        """The frame to decode next, and how long after this one it is due."""
        if not (at := clip.seconds_at):
            delay = self._state.view.source.picture.delay or USUAL_DELAY
            return (frame + 1) % clip.count, delay / 1000
        length = at(clip.count)
        rounds, now = divmod(at(frame) + self._seconds, length)
        due = bisect_right(range(clip.count), now, key=at) - 1
        due = due if rounds else max(due, frame + 1)
        return due % clip.count, rounds * length + at(due) - at(frame)

    def _decode(self, frame: int) -> _Decoding:
        """One that is under way is finished first, so a drag along the time line shows frames."""
        view, old = self._state.view, self._decoding
        sources = view.source, *view.comparison.added
        if old and old.sources == sources and not (old.is_ahead and old.frame != frame):
            return old
        self._decoding = new = _Decoding(frame, frame != view.playback.frame, sources)
        self._jobs.request(
            "clip frame",
            partial(_sources_at, view, frame),
            partial(setattr, new, "decoded"),
            Lane.DECODE,
            title="" if view.playback.plays_clip else f"Finding frame {frame}",
            failed=partial(setattr, new, "error"),
        )
        return new

    def _show(self, decoding: _Decoding) -> bool:
        state = self._state
        if decoding.decoded:
            source, *added = decoding.decoded
            state.view = replace(state.view, source=source).changed(Comparison, added=tuple(added))
        elif decoding.error:
            state.change(Playback, frame=state.view.source.frame, plays_clip=False)
            state.say(error_text(decoding.error), is_error=True)
            self._failed = decoding.sources, state.view.playback.frame
        else:
            return False
        self._decoding = None
        return bool(decoding.decoded)


def _sources_at(view: View, frame: int) -> list[Source]:
    view = view.at(frame)
    view.filtered_source.with_levels()
    return [source.with_levels() for source in (view.source, *view.comparison.added)]


class Exposure:
    """Changes the exposure once a worker has made the pictures for it."""

    def __init__(self, state: State, jobs: Jobs) -> None:
        self._state, self._jobs, self._goal = state, jobs, 0.0

    @property
    def is_behind(self) -> bool:
        return self._jobs.is_requested("exposure")

    def step(self, stops: int) -> None:
        state, view = self._state, self._state.view
        start = self._goal if self.is_behind else view.camera.exposure
        self._goal = goal = float(clamp(start + stops, -MOST_STOPS, MOST_STOPS))
        sources = {view.slot_of(entry).source for entry in view.entries} if goal else set()

        def expose() -> dict[Source, Source]:
            return {source: source.exposed(goal) for source in sources}

        def show(made: dict[Source, Source]) -> None:
            # Unless something else has set the exposure meanwhile.
            if state.view.camera.exposure == view.camera.exposure:
                for source, exposed in made.items():
                    source.keep_exposed(goal, exposed)
                state.change(Camera, exposure=goal)

        self._jobs.request("exposure", expose, show, Lane.DECODE, title=f"Exposing at {goal:+g} EV")


class MotionPlayer:
    """Moves on only to a frame that is exact in every pane, so a costly view takes larger steps."""

    def __init__(self, state: State) -> None:
        self._state = state
        # The time that has passed and that no step covers yet.
        self._seconds = 0.0
        # The phase that is being worked on, and the one that it follows.
        self._step: tuple[float, float] | None = None
        # Of a lesson: the view that is being worked on, and the caption of the one that it follows.
        self._goal: tuple[View, str] | None = None

    def update(self, seconds: float, prepare: Callable[[View], bool]) -> None:
        """`prepare` works ahead on a view, and returns True once that can be drawn."""
        state, view = self._state, self._state.view
        if wanted := state.session.next_view:
            if not self._goal or self._goal[1] != view.figure.caption:
                self._goal = wanted, view.figure.caption
            if prepare(self._goal[0]):
                state.view, self._goal = self._goal[0], None
            return
        self._seconds, self._goal = min(self._seconds + seconds, _LONGEST_STEP), None
        if not self._step or self._step[1] != view.playback.phase:
            phase = view.playback.phase
            self._step = phase + self._seconds * state.rounds_per_second, phase
            self._seconds = 0
        if prepare(ahead := view.changed(Playback, phase=round(self._step[0], 9) % 1)):
            state.view, self._step = ahead, None

    def stop(self) -> None:
        self._seconds, self._step, self._goal = 0, None, None
