"""Most libraries resize a JPEG's pixels as they are stored.

Some then pass its orientation tag on, and some drop it, which leaves the copy on its side.
"""

from ...core.arrays import Pixels
from ...pictures.convert import upright
from .locate import locate


def orientation_to_undo(original: Pixels, copy: Pixels, its_tag: int, copys_tag: int) -> int:
    """Of the original, for it to lie as the copy is stored. Both are given upright."""
    if its_tag == 1 or copys_tag != 1:
        return copys_tag
    is_on_its_side = locate(as_stored(original, its_tag), copy)[0] > locate(original, copy)[0]
    return its_tag if is_on_its_side else 1


def as_stored(pixels: Pixels, tag: int) -> Pixels:
    return upright(pixels, {6: 8, 8: 6}.get(tag, tag))  # The other turns undo themselves.
