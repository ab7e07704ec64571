"""When a pan may keep pixels: only where filtering them again would give the very same ones."""

from dataclasses import replace
from math import fmod

from ...core.geometry import Rect
from ..images import Filtered
from .passes import Passes, by_texture_unit


def place_of(old: Filtered, new: Filtered, passes: Passes) -> Rect | None:
    """Where `old` lies in the pixels of `new`, if both are cut from one larger image."""
    was, now = old.plan, new.plan
    # Unlike a difference, fmod is exact.
    is_whole = all(
        fmod(a.first, 1) == fmod(b.first, 1) for a, b in ((was.x, now.x), (was.y, now.y))
    )
    if old.source is not new.source or not is_whole:
        return None
    place = Rect(round(was.x.first - now.x.first), round(was.y.first - now.y.first), *old.size)
    x, y = now.x.part(int(place.x), was.x.count), now.y.part(int(place.y), was.y.count)
    if replace(now, x=x, y=y) != was or new.needs_gl:  # A user's shader may know where it draws.
        return None
    # The texture unit's rounding depends on the crop that it reads.
    if now.before and any(map(by_texture_unit, now.before.chain)):
        return None
    if by_texture_unit(now) and passes.crop_for(old) != passes.crop_for(new):
        return None
    return None if place.overlap(Rect(0, 0, *new.size)).is_empty else place
