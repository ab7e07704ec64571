"""What the calls share: checks of arguments, which raise ValueError or TypeError, and warnings."""

import inspect
import warnings
from collections.abc import Iterable, Mapping
from functools import lru_cache
from numbers import Integral, Number
from pathlib import Path
from typing import Any

from ..backends.kernel_files import read_kernel
from ..core.errors import Failure, UsageError
from ..core.geometry import Size
from ..core.values import LONGEST_SIDE
from ..filters.filter import Filter
from ..filters.text import KernelLoader, parse_filter


def filter_from(text: object, load: KernelLoader = read_kernel) -> Filter:
    if not isinstance(text, str):
        raise TypeError(f"filter must be text such as 'lanczos3', not {type(text).__name__}")
    try:
        return _built_in(text) or parse_filter(text, load)
    except Failure as failure:
        raise ValueError(str(failure)) from None


@lru_cache(maxsize=64)
def _built_in(text: str) -> Filter | None:
    """Kept, for many small calls. None if the text is bad, or names a file, which may change."""
    try:
        return parse_filter(text)
    except UsageError:
        return None


def filter_texts(filters: str | Iterable[str]) -> list[str]:
    texts = [filters] if isinstance(filters, str) else list(filters)
    if not all(isinstance(text, str) for text in texts):
        raise TypeError(f"filters must be texts such as ['lanczos3', 'mitchell'], not {filters!r}")
    if not texts:
        raise ValueError("filters is empty; name one, or leave it out")
    return texts


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {value!r}")
    return int(value)


def numbers_from(value: Any, count: int, kind: type, wanted: str) -> list[Any]:
    """From a sequence, an array, or the likes of pygame's Vector2 and Rect."""
    is_row = hasattr(value, "__getitem__") and not isinstance(value, Mapping | Number)
    if not is_row or not all(isinstance(n, kind) and not isinstance(n, bool) for n in value):
        raise TypeError(f"{wanted}, not {value!r}")
    if len(value) != count:
        raise ValueError(f"{wanted}, not {value!r}")
    return list(value)


def size_from(size: object, longest: int = LONGEST_SIDE, name: str = "size") -> Size:
    if type(size) is tuple and [*map(type, size)] == [int, int]:  # The usual one must be quick.
        width, height = size
    else:
        wanted = f"{name} must be (width, height) in whole numbers"
        width, height = map(int, numbers_from(size, 2, Integral, wanted))
    if min(width, height) < 1 or max(width, height) > longest:
        raise ValueError(f"each side must be from 1 to {longest}, not {size!r}")
    return width, height


def warn(message: str) -> None:
    """Give a command's notice as a warning, which points to the caller's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
