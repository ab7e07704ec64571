"""`zoomlab.score`."""

import os

from ..analysis.clips import Frames, frame_scores, mean_of, record_of
from ..analysis.scores import Scores, all_scores, for_json, pooled
from ..core.errors import Failure
from ..core.numbers import size_text
from ..pictures.picture import Picture
from .arguments import warn
from .arrays import Layout
from .pictures import AnyPicture, Measured, pictures_from, warn_if_swapped
from .results import Row


class ScoreRow(Row):
    # None unless the other picture was given as a file.
    file: str | None
    # In decibels, of luma; None where that is equal.
    psnr: float | None
    # None for pictures smaller than its window.
    ssim: float | None
    psnr_rgb: float | None
    # Up to 100; None for pictures under 8 pixels a side.
    ssimulacra2: float | None
    # In 8-bit levels, over all channels.
    max_error: float
    # Only of clips, whose scores are means over the frames.
    worst_frame: int | None


def score(
    reference: AnyPicture,
    other: AnyPicture,
    *,
    layout: Layout | None = None,
    alpha: bool | None = None,
) -> ScoreRow:
    """How near `other` is to `reference`, which has its size: a row of `zoomlab score --json`.

    Of two batches, the means over their pictures.
    """
    if isinstance(reference, str | os.PathLike) and isinstance(other, str | os.PathLike):
        return _of_files(os.fspath(reference), os.fspath(other))
    firsts, seconds = (pictures_from(each, layout, alpha) for each in (reference, other))
    if len(firsts) != len(seconds) or not firsts:
        counts = f"{len(firsts)} and {len(seconds)}"
        raise ValueError(f"a score needs pictures in pairs, not batches of {counts}")
    record = for_json(mean_of(list(map(_of_pair, firsts, seconds))))
    named = {"file": os.fspath(other)} if isinstance(other, str | os.PathLike) else {}
    return ScoreRow(named | record)


def _of_pair(first: Measured, second: Measured) -> Scores:
    pictures, pairs = (first.picture, second.picture), [(first.picture, second.picture)]
    if first.is_data or second.is_data:
        if len(first.channels()) != len(second.channels()):
            raise ValueError("the channels differ in number; give alpha=True if the last is alpha")
        pairs = list(zip(first.channels(), second.channels(), strict=True))
    _check_sizes(*pictures)
    try:
        scores = pooled([all_scores(*pair) for pair in pairs])
    except Failure as failure:
        raise ValueError(str(failure)) from None
    warn_if_swapped(pictures[0].pixels, pictures[1].pixels)
    return scores


def _check_sizes(reference: Picture, other: Picture) -> None:
    if reference.size != other.size:
        sizes = f"{size_text(reference.size)} and {size_text(other.size)}"
        raise ValueError(f"a score needs one size, not {sizes}; resize one")


def _of_files(reference: str, other: str) -> ScoreRow:
    try:
        one, two = Frames(reference, warn), Frames(other, warn)
        _check_sizes(one.picture(0), two.picture(0))
        return ScoreRow(file=other, **record_of(dict(frame_scores(one, two, range(one.count)))))
    except Failure as failure:
        raise OSError(str(failure)) from None
