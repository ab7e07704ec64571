"""The one loader behind the window and every command."""

import errno
import io
from pathlib import Path

import numpy as np

from ..core.arrays import Pixels
from ..core.errors import Failure, printable
from .convert import has_alpha, strips
from .decode import decode
from .decoded import Decoded, Refused
from .folders import is_folder
from .orientation import upright
from .picture import MAX_PIXELS, SAMPLE_PREFIX, Picture
from .profiles import UNUSABLE_PROFILE, UnusableProfile, check_profile, convert_to_srgb
from .quiet import quiet_pillow

# Larger floats are "no data" marks, and would overflow in a filter's sums.
_LARGEST_FLOAT = 1e30


def load_picture(
    source: str | Path, *, to_srgb: bool = True, max_pixels: int = MAX_PIXELS
) -> Picture:
    """Read a file or "sample:NAME", upright and at full depth.

    Any fault of a file raises Failure; an unknown sample raises UsageError.
    Without `to_srgb`, grey and RGB values stay as stored and come with their profile.
    """
    if isinstance(source, str) and source.startswith(SAMPLE_PREFIX):
        from .samples import sample

        return sample(source.removeprefix(SAMPLE_PREFIX))
    path = Path(source)
    try:
        with quiet_pillow(), path.open("rb") as file:
            decoded = decode(file if file.seekable() else io.BytesIO(file.read()), max_pixels)
        if decoded.pixels.dtype.kind == "f":
            decoded.notices += _tame_floats(decoded.pixels)
        _settle_profile(decoded, to_srgb)
        pixels = upright(decoded.pixels, decoded.orientation)
    except Exception as error:  # Decoders meet damage with every kind of exception.
        raise Failure(printable(f"cannot open {source}: {_explain(error, path)}")) from error
    notices = tuple(printable(f"{path.name}: {notice}") for notice in decoded.notices)
    return Picture(pixels, path.name, decoded.profile, notices)


def _settle_profile(decoded: Decoded, to_srgb: bool) -> None:
    profile, decoded.profile = decoded.profile, None
    try:
        if profile and to_srgb:
            decoded.notices += convert_to_srgb(decoded.pixels, profile)
        elif profile:
            check_profile(profile, decoded.pixels)
            decoded.profile = profile
    except UnusableProfile:
        decoded.notices.append(UNUSABLE_PROFILE)


def _tame_floats(pixels: Pixels) -> list[str]:
    """Replace, in place, the values that a filter would spread over their neighbours."""
    replaced = 0
    for rows in strips(*pixels.shape[:2]):
        strip = pixels[rows]
        wild = ~(np.abs(strip) <= _LARGEST_FLOAT)
        strip[wild] = strip[wild] > 0
        replaced += int(np.count_nonzero(wild))
        if has_alpha(pixels):
            np.clip(strip[..., -1], 0, 1, out=strip[..., -1])
    notices = [f"NaN and infinite values ({replaced:,}) became black or white"] if replaced else []
    if pixels.min() < 0 or pixels.max() > 1:
        notices.append(
            f"its values run from {pixels.min():.4g} to {pixels.max():.4g}, "
            "where 0 is black and 1 is white"
        )
    return notices


def _explain(error: Exception, path: Path) -> str:
    match error:
        case Refused():
            return str(error)
        case MemoryError():
            return "there is not enough memory; close other programs or use a smaller picture"
        case FileNotFoundError() | NotADirectoryError():
            return "there is no such file; check the name and the folder"
        # Windows refuses a folder with PermissionError.
        case IsADirectoryError() | PermissionError() if is_folder(path):
            return "it is a folder; name a picture in it"
        case PermissionError():
            return "permission denied; check who may read the file and its folder"
        # A damaged offset makes a seek fail with EINVAL, which is no fault of the system.
        case OSError(strerror=str(reason)) if error.errno != errno.EINVAL:
            return f"{reason.lower()}; check the name and the drive"
    detail = " ".join(str(error).split())[:80]
    if isinstance(error, EOFError) or "truncated" in detail.lower():
        return "the file is cut off; copy or download it again"
    if not isinstance(error, OSError | SyntaxError) or not detail:
        detail = "its structure makes no sense"
    return f"it is damaged, cut off or of a rare kind ({detail}); copy or export it again"
