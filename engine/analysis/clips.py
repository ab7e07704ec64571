"""Scores over the frames of clips. A still picture is a clip of one frame."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import inf
from statistics import fmean

import numpy as np

from ..core.errors import Failure
from ..pictures.display import as_shown
from ..pictures.load import Clip, load_picture
from ..pictures.overrides import AS_TAGGED, Overrides
from ..pictures.picture import MAX_PIXELS, SAMPLE_PREFIX, Picture
from .responses import Graph
from .scores import PERFECT, SCORES, SSIMULACRA2, Score, Scores, all_scores, best_first, for_json

# How many frames of a clip go on a round trip.
RANKED_FRAMES = 5


class Frames:
    """A file or a sample, whose frames come in sRGB, as the window shows them."""

    def __init__(
        self,
        location: str,
        say: Callable[[str], object],
        max_pixels: int = MAX_PIXELS,
        overrides: Overrides = AS_TAGGED,
    ) -> None:
        """`say` gets each notice once."""
        self.location, self.say = location, lru_cache(None)(say)
        is_sample = location.startswith(SAMPLE_PREFIX)
        self.clip = None if is_sample else Clip(location, max_pixels, overrides)
        self.count = self.clip.count if self.clip else 1
        self._last: tuple[int, Picture] | None = None

    def checked(self, frames: range | None) -> range:
        """None stands for all. Raises Failure if any is missing."""
        return self.clip.checked(frames) if self.clip else range(1)

    def picture(self, frame: int) -> Picture:
        if not self._last or self._last[0] != frame:
            clip = self.clip
            stored = clip.picture(frame, to_srgb=False) if clip else load_picture(self.location)
            for text in stored.notices:
                self.say(text)
            self._last = frame, as_shown(stored)
        return self._last[1]


def sampled(frames: range, most: int) -> list[int]:
    """At most `most` frames, evenly spread."""
    count = min(most, len(frames))
    return [frames[int(place)] for place in (np.arange(count) + 0.5) * len(frames) / count]


def frame_scores(
    reference: Frames, other: Frames, frames: Sequence[int], *, by_time: bool = True
) -> Iterator[tuple[int, Scores]]:
    """Each of the reference's frames against the one that the other shows then."""
    if reference.count == 1 < other.count:
        other.say(f"{other.location}: only the first frame is used")
    for frame in frames:
        picture = reference.picture(frame)
        match, ending = 0, ""
        if other.clip:
            match, ending = other.clip.matching(reference.clip, frame, by_time=by_time)
        if ending:
            if frame == frames[0]:
                raise Failure(f"{other.location} ends before frame {frame}; choose an earlier one")
            other.say(ending)
        yield frame, all_scores(picture, other.picture(match))


def mean_of(frames: Sequence[Scores]) -> Scores:
    """Of `max_error`, the greatest. A perfect frame among others counts as `PERFECT` decibels."""

    def mean(score: Score) -> float | None:
        values = [value for each in frames if (value := each[score.name]) is not None]
        if not score.ranks or len(set(values)) < 2:
            return max(values, default=None)
        return fmean(PERFECT if value == inf else value for value in values)

    return {score.name: mean(score) for score in SCORES if score.name in frames[0]}


def worst_frame(by_frame: dict[int, Scores], by: Score) -> int:
    return max(by_frame, key=lambda frame: best_first(by_frame[frame], by))


def frames_graph(by_frame: dict[int, Scores], by: Score) -> Graph:
    values = [min(each[by.name] or 0, PERFECT) for each in by_frame.values()]
    return Graph(np.array(list(by_frame), float), np.array(values))


def record_of(
    by_frame: dict[int, Scores], by: Score = SSIMULACRA2, names: Sequence[str] = ()
) -> dict[str, object]:
    """For JSON. With `names`, the frames are the pictures of a folder."""
    number = worst_frame(by_frame, by)
    worst = {"worst_picture": names[number]} if names else {"worst_frame": number}
    return {**for_json(mean_of(list(by_frame.values()))), **(worst if len(by_frame) > 1 else {})}
