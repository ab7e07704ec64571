"""`zoomlab.score`."""

import os

from ..analysis.scores import all_scores, for_json, pooled
from ..core.errors import Failure
from ..core.numbers import size_text
from .arrays import Layout
from .pictures import AnyPicture, picture_from, warn_if_swapped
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


def score(
    reference: AnyPicture,
    other: AnyPicture,
    *,
    layout: Layout | None = None,
    alpha: bool | None = None,
) -> ScoreRow:
    """How near `other` is to `reference`, which has its size: a row of `zoomlab score --json`."""
    first, second = picture_from(reference, layout, alpha), picture_from(other, layout, alpha)
    pictures, pairs = (first.picture, second.picture), [(first.picture, second.picture)]
    if first.is_data or second.is_data:
        if len(first.channels()) != len(second.channels()):
            raise ValueError("the channels differ in number; give alpha=True if the last is alpha")
        pairs = list(zip(first.channels(), second.channels(), strict=True))
    try:
        record = for_json(pooled([all_scores(*pair) for pair in pairs]))
    except Failure:
        one, two = (size_text(picture.size) for picture in pictures)
        raise ValueError(f"a score needs one size, not {one} and {two}; resize one") from None
    warn_if_swapped(pictures[0].pixels, pictures[1].pixels)
    named = {"file": os.fspath(other)} if isinstance(other, str | os.PathLike) else {}
    return ScoreRow(named | record)
