"""`zoomlab.identify`."""

import os
from pathlib import Path
from typing import Literal, overload

from PIL.JpegImagePlugin import JpegImageFile

from ..analysis.identify import search
from ..analysis.identify.enlarged import enlargements
from ..analysis.identify.jpeg import Jpeg, jpeg_in, jpeg_of
from ..analysis.identify.matches import enlargement_verdict, verdict, winners
from ..pictures.picture import Picture
from .arguments import warn
from .arrays import Layout
from .pictures import AnyPicture, picture_from, warn_if_swapped
from .results import Row, Table


class MatchRow(Row):
    filter: str
    # In 8-bit levels, over the whole picture.
    max_error: float
    rmse: float
    certainty: Literal["exact", "very likely", "nearest only"]
    # These are None where they do not apply.
    crop: list[int] | None
    box: list[float] | None
    shift: list[float] | None
    size: list[int] | None
    offset: list[int] | None
    background: list[float] | None
    scale: list[float] | None
    reducing_gap: float | None
    draft: int | None
    rounding: Literal["down", "nearest"] | None
    jpeg: bool | None
    as_stored: bool | None


class EnlargementRow(Row):
    filter: str
    size: list[int]
    rmse: float
    certainty: Literal["very likely", "nearest only"]


@overload
def identify(
    original: AnyPicture, *, layout: Layout | None = None, alpha: bool | None = None
) -> Table[EnlargementRow]: ...
@overload
def identify(
    original: AnyPicture,
    resized: AnyPicture,
    *,
    layout: Layout | None = None,
    alpha: bool | None = None,
) -> Table[MatchRow]: ...
def identify(
    original: AnyPicture,
    resized: AnyPicture | None = None,
    *,
    layout: Layout | None = None,
    alpha: bool | None = None,
) -> Table[MatchRow] | Table[EnlargementRow]:
    """What made `resized` from `original`: the rows of `zoomlab identify --json`, best first.

    Given one picture, the size and kernel that it was enlarged from, or no rows if it was not.
    The verdict is the result's `note`. Give a JPEG as its path or as Pillow opened it, since an
    array does not say how it was coded.
    """
    picture = _picture(original, layout, alpha)
    if resized is None:
        found = enlargements(picture.pixels)
        rows = (EnlargementRow(each.record) for each in found)
        return Table(rows, enlargement_verdict(found, picture.size))
    copy = _picture(resized, layout, alpha)
    matches = search.identify(picture.pixels, copy.pixels, (_jpeg(original), _jpeg(resized)))
    if not winners(matches) and matches[0].pixels is not None:
        warn_if_swapped(matches[0].pixels, copy.pixels)
    return Table((MatchRow(match.record) for match in matches), verdict(matches))


def _picture(given: AnyPicture, layout: str | None, alpha: bool | None) -> Picture:
    picture, is_data = picture_from(given, layout, alpha, as_stored=True)
    if not is_data:
        return picture
    warn("the last channel is not compared; give alpha=True if it is alpha")
    return Picture(picture.pixels[..., :-1], picture.name)


def _jpeg(picture: AnyPicture) -> Jpeg | None:
    if isinstance(picture, str | os.PathLike):
        return jpeg_in(os.fspath(picture))
    # `thumbnail` changes an image in place and leaves its tables, but sets up the decoder first.
    if not isinstance(picture, JpegImageFile) or picture.decoderconfig:
        return None
    return jpeg_of(picture, path=Path(os.fsdecode(picture.filename)) if picture.filename else None)
