"""What every reader of a file format returns."""

from dataclasses import dataclass, field

from ..core.arrays import Pixels

ONLY_PREVIEW = "only the preview inside this file is read"


class Refused(Exception):
    """A file that is not read. The message follows the file's name: the cause, then the remedy."""


@dataclass
class Decoded:
    """Pixels as the file stores them: not yet turned upright or converted to sRGB."""

    pixels: Pixels
    profile: bytes | None = None
    orientation: object = None
    notices: list[str] = field(default_factory=list)


def check_size(width: int, height: int, max_pixels: int) -> None:
    if width * height > max_pixels:
        raise Refused(
            f"{width}×{height} is over the limit of {max_pixels:,} pixels; "
            "raise it with --max-pixels"
        )


def first_only(kind: str) -> str:
    return f"only the first {kind} is used"
