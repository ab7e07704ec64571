"""Filter text, `NAME[:option=value,...][+NAME...]`: the one place that reads and writes it."""

import os
import re
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ..core.errors import UsageError
from ..upscalers.formats import SLANG, SUFFIXES
from .filter import MOST_STAGES, Filter, Stage
from .kernels import Kernel, Upscaler
from .options import OPTIONS, TIMES
from .parameters import Parameter, Value, squash
from .registry import NAMED, PREFIXED

# Reads a user's filter file. It is handed in because reading one takes OpenGL.
KernelLoader = Callable[[str], Kernel]

_SUFFIX = "|".join(map(re.escape, SUFFIXES))
_FILE = re.compile(rf"(.*(?:{_SUFFIX}))\s*(?::(.*))?", re.IGNORECASE | re.DOTALL)
# The end of a text after which a plus is a number's sign, as in b=+0.2, 1/+3 and 1e+0.
_BEFORE_A_SIGN = re.compile(r"=[^=,:]*([\d.][eE]|/\s*)\Z|=\s*\Z")
_LONGEST_TEXT = 8192

_BY_NAME = {squash(name): kernel for name, kernel in NAMED.items()}
_BY_ALIAS = {squash(alias): kernel for kernel in NAMED.values() for alias in kernel.aliases}
_BY_PREFIXED = {squash(theirs): NAMED[ours] for theirs, ours in PREFIXED.items()}


def parse_filter(text: str, load: KernelLoader | None = None) -> Filter:
    """Raises UsageError for bad text, and whatever `load` raises for a bad file."""
    if len(text) > _LONGEST_TEXT:
        raise UsageError(f"filter text is at most {_LONGEST_TEXT} characters long")
    *earlier, last = stage_texts(text)
    if earlier and not all(map(str.strip, (*earlier, last))):
        raise UsageError(f"{text!r} lacks a stage beside a +; write a chain as nearest+bilinear")
    stages = [_parse_stage(part, load, is_last=False) for part in earlier]
    return Filter((*stages, _parse_stage(last, load, is_last=True)))


def stage_texts(text: str) -> list[str]:
    """The text, cut at each plus that is neither a number's sign nor part of a file's name."""
    pieces, stages = text.split("+"), list[str]()
    while pieces and len(stages) <= MOST_STAGES:
        count = _pieces_of_a_file(pieces)
        stage, pieces = "+".join(pieces[:count]), pieces[count:]
        while pieces and _BEFORE_A_SIGN.search(stage):
            stage += "+" + pieces.pop(0)
        stages.append(stage)
    return stages


def filter_text(filter: Filter) -> str:
    """The shortest text that parses back to this filter."""
    return "+".join(stage.kernel.name + options_text(stage) for stage in filter.written)


def filter_label(filter: Filter) -> str:
    """The filter text, less the folders of users' files."""
    return "+".join(map(_label, filter.written))


def filter_title(filter: Filter) -> str:
    """Its name in words, such as "Bilinear, in linear light"."""
    return " + ".join(map(_title, filter.written))


def _title(stage: Stage) -> str:
    settings = [] if stage.is_plain else options_text(stage)[1:].split(",")
    words = [_in_words(*setting.split("=", 1)) for setting in settings if "=" in setting]
    title = stage.kernel.title
    return ", ".join([title.partition(" (")[0], *words]) if words else title


def _in_words(name: str, value: str) -> str:
    phrases = {
        "light": "for normals" if value == "normal" else f"in {value} light",
        "times": "whole steps" if value == "auto" else f"{value}×",
        "edge": f"{value} edges",
        "alpha": f"{value} alpha",
        "window": f"{value} window",
    }
    return phrases.get(name, f"{name.upper() if len(name) == 1 else name} {value}")


def _label(stage: Stage) -> str:
    return Path(stage.kernel.name).name + options_text(stage)


def _pieces_of_a_file(pieces: list[str]) -> int:
    """How many of the first pieces are one file's name; 1 if they are not."""
    names = {
        count: file[1]
        for count, piece in enumerate(pieces, 1)
        if re.search(_SUFFIX, piece, re.IGNORECASE)
        and (file := _FILE.fullmatch("+".join(pieces[:count]).strip()))
    }
    for count, name in names.items():
        if os.path.isfile(name):  # noqa: PTH113  (Path raises on a name that is too long)
            return count
    # A file that is missing is reported by its whole name.
    return 1 if _known(pieces[0].partition(":")[0]) else min(names, default=1)


def _parse_stage(text: str, load: KernelLoader | None, *, is_last: bool) -> Stage:
    if file := _FILE.fullmatch(text.strip()):
        if load is None:
            raise UsageError(f"{file[1]!r}: a filter file cannot be used here; name a built-in one")
        kernel, settings = load(file[1]), _settings(file[2] or "")
    else:
        drive = os.path.splitdrive(text)[0]  # whose colon starts no options
        name, _, rest = text.removeprefix(drive).partition(":")
        name = drive + name
        settings = _settings(rest)
        kernel = _find_kernel(name.strip(), {squash(spelling) for spelling, _ in settings})

    values: dict[str, Value] = {}
    for spelling, value_text in settings:
        parameter = _find_parameter(kernel, spelling, is_last)
        if parameter.name in values:
            raise UsageError(f"the option {parameter.name} is given twice; keep one")
        if (value := parameter.parse(value_text)) is None:
            raise UsageError(f"{parameter.name} must be {parameter.allowed}, not {value_text!r}")
        values[parameter.name] = value
    stage = Stage(kernel).tuned(**values)
    for parameter in kernel.parameters:
        if parameter.needs and stage[parameter] != values.get(parameter.name, stage[parameter]):
            needed = "=".join(parameter.needs)
            raise UsageError(f"the option {parameter.name} makes sense only with {needed}")
    return stage


def _settings(text: str) -> list[tuple[str, str]]:
    if comma := re.search(r"(\w+\s*=\s*[-+]?\d*),(\d+)\s*(?:[,:]|$)", text):
        whole, fraction = "".join(comma[1].split()), comma[2]
        raise UsageError(f"{whole},{fraction} has a decimal comma; write {whole}.{fraction}")
    pairs = (setting.partition("=") for setting in re.split("[,:]", text) if setting.strip())
    return [(name.strip(), value.strip()) for name, _, value in pairs]


def options_text(stage: Stage) -> str:
    printed = {name for name, _ in stage.changes}
    own = stage.kernel.own
    if squash(stage.kernel.name) in _BY_ALIAS and printed.isdisjoint(p.name for p in own):
        printed.add(own[0].name)  # see `_find_kernel`
    if not printed:  # To list an upscaler's parameters, its file would be read.
        return ""
    settings = [
        f"{parameter.name}={parameter.text(stage[parameter])}"
        for parameter in (TIMES, *stage.parameters)
        if parameter.name in printed or getattr(parameter, "partner", None) in printed
    ]
    return ":" + ",".join(settings) if settings else ""


def _known(name: str) -> Kernel | None:
    key = squash(name)
    return _BY_ALIAS.get(key) or _BY_NAME.get(key) or _BY_PREFIXED.get(key)


def _find_kernel(name: str, options: set[str]) -> Kernel:
    # `jinc` is an alias of ewa-lanczos, and a kernel of its own once lobes or a window is given.
    if (kernel := _BY_NAME.get(squash(name))) and any(p.name in options for p in kernel.own):
        return kernel
    if kernel := _known(name):
        return kernel
    if os.path.isfile(name):  # noqa: PTH113
        endings = ", ".join(suffix for suffix in SUFFIXES if suffix not in SLANG)
        raise UsageError(f"{name!r} is a file, but no filter: a filter's name ends in {endings}")
    spellings = _BY_NAME | _BY_ALIAS
    # A library's constant, such as cv2.INTER_AREA, is nearest to the preset of that name.
    wanted = re.sub(r"^(cv2?\.)?inter(?=.)", "opencv", squash(name))
    close = get_close_matches(wanted, spellings, n=4, cutoff=0.5)
    guess = _did_you_mean(spellings[spelling].name for spelling in close)
    raise UsageError(f"unknown filter {name!r}; {guess}`zoomlab kernels` lists them all")


def _find_parameter(kernel: Kernel, spelling: str, is_last: bool) -> Parameter[Any]:
    name = squash(spelling)
    taken = {parameter.name: parameter for parameter in kernel.parameters}
    if found := taken.get(spelling) or next((taken[n] for n in taken if squash(n) == name), None):
        return found
    if isinstance(kernel, Upscaler):
        raise UsageError(_no_such_setting(kernel, spelling, list(taken)))
    if name == TIMES.name and is_last:
        raise UsageError(
            "the option times is for a stage before the last, as in nearest:times=3+bilinear"
        )
    if name == TIMES.name:
        return TIMES
    if not taken:
        raise UsageError(
            f"{kernel.name} is a whole shader, which takes no options: drop {spelling!r}"
        )
    offered = f"{kernel.name} takes {', '.join(taken)}"
    if owners := [k.name for k in NAMED.values() if any(p.name == name for p in k.own)]:
        raise UsageError(f"the option {name} belongs to `{'` and `'.join(owners)}`; {offered}")
    if any(option.name == name for option in OPTIONS):
        raise UsageError(f"the option {name} makes no sense for {kernel.name}; {offered}")
    guess = _did_you_mean(get_close_matches(name, taken))
    raise UsageError(f"unknown option {spelling!r}; {guess}{offered}")


def _no_such_setting(kernel: Upscaler, spelling: str, taken: list[str]) -> str:
    if any(option.name == squash(spelling) for option in OPTIONS):
        example = f"{kernel.title}+{kernel.finisher.name}:{spelling}=..."
        return f"the option {spelling} is for the kernel after an upscaler, as in {example}"
    offered = f"takes {', '.join(taken)}" if taken else "takes no options"
    guess = _did_you_mean(get_close_matches(spelling, taken))
    return f"unknown option {spelling!r}; {guess}{kernel.title} {offered}"


def _did_you_mean(names: Iterable[str]) -> str:
    listed = " or ".join(dict.fromkeys(names))
    return f"did you mean {listed}? " if listed else ""
