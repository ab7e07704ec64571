"""Picks a command, runs it, and turns whatever goes wrong into one line."""

import argparse
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from .. import __version__
from ..core.errors import Failure, UsageError
from .arguments import Advanced
from .console import FAULTS, describe, notice

# Each is a module here with `add_arguments(parser)` and `run(args)`, as is the viewer, `view`.
COMMANDS = {
    "shot": "Save one frame of the viewer as a picture or a live web page, with no window",
    "reopen": "Open the window as it was when a frame was saved, or draw that frame again",
    "record": "Save the viewer in motion as an animation, with no window or display",
    "play": "Walk through a small pixel-art game, while the digits switch filters",
    "resize": "Resize pictures, whole folders or a video",
    "mips": "Make a texture with all its mip levels, as DDS, KTX2 or a folder",
    "kernels": "List every filter",
    "rank": "Score filters by shrinking pictures and enlarging them again",
    "score": "Compare pictures with a reference, by SSIMULACRA 2, PSNR and SSIM",
    "identify": "Find the filter that made a resized copy, or whether a picture was enlarged",
    "export": "Write a filter as a shader, a web page, mpv options, a command or Python",
    "bench": "Time filters on this machine's OpenGL",
    "gallery": "Draw the pictures and the filter gallery of the manual",
}
_ADVANCED_COMMANDS = ("gallery",)  # Listed only by --help-all.
_VIEWER = "Zoom into pictures, and see and compare the filters that resample them"
_NEGATIVE_NUMBER = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)


class _ClosedPipe(Exception):
    """The reader has had enough, as `head` does. There is nothing to say about that."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message.removeprefix('argument ')} (see `{self.prog} --help`)")

    def shorten_help(self) -> None:
        """Hide the advanced flags, and name only the required ones in the usage line."""
        advanced = [action for action in self._actions if isinstance(action.help, Advanced)]
        for action in advanced:
            action.help = argparse.SUPPRESS
        if advanced:
            self.epilog = f"`{self.prog} --help-all` lists {len(advanced)} more options."
        groups = [group for group in self._mutually_exclusive_groups if group.required]
        needed = [
            action for action in self._actions if action.required or not action.option_strings
        ]
        needed += [action for group in groups for action in group._group_actions]
        usage = self._get_formatter()
        usage.add_usage(None, needed, groups, prefix="")
        self.usage = f"{' '.join(usage.format_help().split())} [options]"


def run_command(words: list[str]) -> int:
    """Returns the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with _stdout_flushed():
            return _run(words)
    except _ClosedPipe:
        return 1
    except UsageError as error:
        message, status = str(error), 2
    except FAULTS as error:
        message, status = describe(error), 1
    notice(message)
    return status


def command_parser(name: str, *, is_short: bool = False) -> argparse.ArgumentParser:
    """The flags of a command, or of "view". `is_short` is for the help that most people need."""
    parser = _Parser(
        prog="zoomlab" if name == "view" else f"zoomlab {name}",
        description=f"{COMMANDS.get(name, _VIEWER)}.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or each new flag could break somebody's script
    )
    _module_of(name).add_arguments(parser)
    parser.add_argument("--help-all", action="help", help=argparse.SUPPRESS)
    parser.add_argument(
        "--version", action="version", version=f"zoomlab {__version__}", help="print the version"
    )
    if is_short:
        parser.shorten_help()
    if name == "view":
        listed = [each for each in COMMANDS if not (is_short and each in _ADVANCED_COMMANDS)]
        rows = [f"  zoomlab {each:<9} {COMMANDS[each]}" for each in listed]
        parser.description = "\n".join(
            [f"{_VIEWER}.\n", "commands, each with its own --help:", *rows]
        )
    return parser


def _module_of(name: str) -> ModuleType:
    return import_module(f".{name}", __package__)  # only now: some take long to import


def _run(words: list[str]) -> int:
    name = words.pop(0) if words and words[0] in COMMANDS else "view"
    if name == "view" and words:
        _refuse_misspelt_command(words[0])
    parser = command_parser(name, is_short=bool({"-h", "--help"} & set(words)))
    try:
        args = parser.parse_intermixed_args(_disambiguated(words))
    except SystemExit:  # after --help or --version
        return 0
    return int(_module_of(name).run(args))


def _refuse_misspelt_command(word: str) -> None:
    if word.isalpha() and not os.path.lexists(word):
        for guess in get_close_matches(word.lower(), [*COMMANDS, "--help", "--version"], n=1):
            raise UsageError(f"{word!r} is no file and no command; did you mean `zoomlab {guess}`?")


def _disambiguated(words: list[str]) -> list[str]:
    """Respell what argparse would mistake for options: `--center -3,4`, and files after `--`."""
    end = words.index("--") if "--" in words else len(words)
    result: list[str] = []
    for word in words[:end]:
        if result and re.fullmatch(r"--?[a-z-]+", result[-1]) and _NEGATIVE_NUMBER.match(word):
            result[-1] += f"={word}"
        else:
            result.append(word)
    return result + [f"./{file}" if file.startswith("-") else file for file in words[end + 1 :]]


@contextmanager
def _stdout_flushed() -> Iterator[None]:
    """Meet a closed pipe or a full disk here, and not while Python shuts down."""
    try:
        try:
            yield
        finally:
            print(end="", flush=True)
    except OSError as error:
        is_closed = _means_closed_pipe(error)
        if error.filename or not (is_closed or error.errno in (errno.ENOSPC, errno.EDQUOT)):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if is_closed:
            raise _ClosedPipe from None
        raise Failure(f"cannot write the results: {describe(error)}") from None


def _means_closed_pipe(error: OSError) -> bool:
    if sys.platform == "win32" and error.errno == errno.EINVAL:  # its word for many things
        with suppress(OSError, AttributeError):
            return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    return error.errno == errno.EPIPE
