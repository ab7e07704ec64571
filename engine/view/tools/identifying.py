"""What the Identify tab shows, worked out on a worker."""

from concurrent.futures import CancelledError
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event

from ...analysis.difference import difference
from ...analysis.identify.enlarged import Enlargement, enlargements
from ...analysis.identify.jpeg import jpeg_in
from ...analysis.identify.matches import Match, winners
from ...analysis.identify.search import identify
from ...backends.renderer import as_rgba
from ...core.arrays import Pixels
from ...core.frozen import frozen_by_identity
from ...pictures.convert import has_alpha, to_8bit
from ...pictures.load import load_picture
from ..actions.shortlist import select
from ..framing import Viewpoint
from ..scenes import SPLIT
from ..slot import Fixed
from ..source import Source
from ..state import State
from ..view import Comparison, View


@frozen_by_identity
class Answer:
    original: Source
    copy: Source
    matches: list[Match]
    # Where the best match differs from the copy, in false colour, and the level at the scale's end.
    heat: Pixels
    hottest: float


def second_file(view: View) -> Source | None:
    """The added file that is chosen or compared with, or else the newest."""
    by_entry = {Fixed(source.location): source for source in view.comparison.added}
    chosen = (
        by_entry[entry]
        for entry in (view.comparison.active_fixed, view.comparison.other_fixed)
        if entry in by_entry
    )
    return next(chosen, view.comparison.added[-1] if view.comparison.added else None)


def answer_for(picture: Source, other: Source, max_pixels: int, cancel: Event) -> Answer:
    """A larger second file may be an enlargement, but is more often the original."""
    stored = {source: _as_stored(source, max_pixels) for source in (picture, other)}

    def answer(original: Source, copy: Source) -> Answer:
        jpegs = jpeg_in(original.location), jpeg_in(copy.location)
        check_cancelled = partial(_check, cancel)
        matches = identify(stored[original], stored[copy], jpegs, check_cancelled=check_cancelled)
        made, actual = matches[0].pixels, stored[copy]
        assert made is not None
        both = (as_rgba(to_8bit(pixels)) for pixels in (made, actual))
        heat = difference(next(both), next(both), None, has_alpha=has_alpha(made))
        light = [replace(match, pixels=None) for match in matches]
        return Answer(original, copy, light, heat.pixels, 256 / heat.gain)

    if stored[other][..., 0].size <= stored[picture][..., 0].size:
        return answer(picture, other)
    backwards = answer(other, picture)
    fitting = winners(backwards.matches)
    # Picking pixels undoes many an enlargement, so that alone does not say which came first.
    if fitting and not fitting[0].guess.filter.last.kernel.copies_pixels:
        return backwards
    forwards = answer(picture, other)
    return min(forwards, backwards, key=lambda each: each.matches[0].rmse)


def enlargements_of(picture: Source, max_pixels: int, cancel: Event) -> list[Enlargement]:
    return enlargements(_as_stored(picture, max_pixels), partial(_check, cancel))


def show_beside(state: State, answer: Answer, match: Match) -> None:
    """A view can show the match's own result only if that is the whole picture at a size."""
    select(state, match.guess.filter)
    placement = match.guess.placement
    is_whole = placement.takes_all(match.source) and placement.fills(match.size)
    if is_whole and answer.copy in state.view.comparison.added:
        state.change(Comparison, scene=SPLIT, other_fixed=Fixed(answer.copy.location), shrink=None)
        state.session.other_is_chosen = True
        if state.view.camera.target != answer.copy.picture.size:
            state.set_target(answer.copy.picture.size, Viewpoint())


def _as_stored(source: Source, max_pixels: int) -> Pixels:
    """The window's pixels are in sRGB, where other resizers see the file's own values."""
    if source.clip or not Path(source.location).is_file():
        return source.picture.pixels
    return load_picture(
        source.location, to_srgb=False, max_pixels=max_pixels, overrides=source.overrides
    ).pixels


def _check(cancel: Event) -> None:
    if cancel.is_set():
        raise CancelledError
