"""Filter text, `NAME[:option=value,...]`: the one place that reads and writes it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ..core.errors import UsageError
from ..core.numbers import number_text, parse_number
from .kernel import Filter, Kernel, Method
from .options import OPTION_VALUES, Choice
from .registry import KERNELS

# Reads a user's .glsl file. It is handed in because reading one takes OpenGL.
KernelLoader = Callable[[str], Kernel]

_FILE = re.compile(r"(.*\.glsl)\s*(?::(.*))?", re.IGNORECASE | re.DOTALL)
_VALUE_SPELLINGS = {
    "centre": "center",
    "repeat": "wrap",
    "true": "on",
    "false": "off",
    "yes": "on",
    "no": "off",
    "1": "on",
    "0": "off",
}


def squash(name: str) -> str:
    """What is left of a name when case and separators do not count."""
    return re.sub(r"[-_\s]", "", name.lower())


_BY_SPELLING = {
    squash(spelling): kernel
    for kernel in KERNELS.values()
    for spelling in (kernel.name, *kernel.aliases)
}


def parse_filter(text: str, load: KernelLoader | None = None) -> Filter:
    """Raises UsageError for bad text, and whatever `load` raises for a bad file."""
    if file := _FILE.fullmatch(text.strip()):
        if load is None:
            raise UsageError(f"{file[1]!r}: a filter file cannot be used here; name a built-in one")
        kernel, settings = load(file[1]), file[2] or ""
    else:
        name, _, settings = text.partition(":")
        kernel = _find_kernel(name.strip())

    changes: dict[str, Any] = {}
    for setting in filter(str.strip, re.split("[,:]", settings)):
        spelling, _, value = setting.partition("=")
        option = _find_option(kernel, spelling.strip())
        if option in changes:
            raise UsageError(f"the option {option} is given twice; keep one")
        changes[option] = _parse_value(option, value.strip())
    return Filter(kernel, replace(kernel.defaults, **changes))


def names_file(text: str) -> bool:
    return bool(_FILE.fullmatch(text.strip()))


def filter_text(filter: Filter) -> str:
    """The shortest text that parses back to this filter."""
    return filter.kernel.name + _settings_text(filter)


def filter_label(filter: Filter) -> str:
    """The filter text, less the folder of a user's file."""
    return Path(filter.kernel.name).name + _settings_text(filter)


def _settings_text(filter: Filter) -> str:
    values = {option: getattr(filter.options, option) for option in OPTION_VALUES}
    changed = {name for name in values if values[name] != getattr(filter.kernel.defaults, name)}
    if changed & {"b", "c"}:
        changed |= {"b", "c"}  # one is of little use without the other
    settings = [
        f"{name}={value if isinstance(value, str) else number_text(value)}"
        for name, value in values.items()
        if name in changed
    ]
    return ":" + ",".join(settings) if settings else ""


def _find_kernel(name: str) -> Kernel:
    if kernel := _BY_SPELLING.get(squash(name)):
        return kernel
    close = get_close_matches(squash(name), _BY_SPELLING, n=4, cutoff=0.5)
    guess = _did_you_mean(_BY_SPELLING[spelling].name for spelling in close)
    raise UsageError(f"unknown filter {name!r}; {guess}`zoomlab kernels` lists them all")


def _find_option(kernel: Kernel, spelling: str) -> str:
    option = squash(spelling)
    if option in kernel.option_names:
        return option
    if kernel.method is Method.SHADER:
        raise UsageError(f"{kernel.name} is a whole shader, which takes no options: drop {option}")
    offered = f"{kernel.name} takes " + ", ".join(
        name for name in OPTION_VALUES if name in kernel.option_names
    )
    if option in ("b", "c"):
        raise UsageError(f"the option {option} belongs to `cubic`, as in cubic:b=0.2,c=0.4")
    if option in OPTION_VALUES:
        raise UsageError(f"the option {option} makes no sense for {kernel.name}; {offered}")
    guess = _did_you_mean(get_close_matches(option, kernel.option_names))
    raise UsageError(f"unknown option {spelling!r}; {guess}{offered}")


def _did_you_mean(names: Iterable[str]) -> str:
    listed = " or ".join(dict.fromkeys(names))
    return f"did you mean {listed}? " if listed else ""


def _parse_value(option: str, text: str) -> float | str:
    allowed = OPTION_VALUES[option]
    if isinstance(allowed, Choice):
        word = _VALUE_SPELLINGS.get(text.lower(), text.lower())
        if word in allowed.values:
            return word
    elif allowed.low <= (number := parse_number(text)) <= allowed.high:
        return number
    raise UsageError(f"{option} must be {allowed}, not {text!r}")
