"""`zoomlab kernels`: list every built-in filter, or the presets of one library."""

import argparse
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from ..core.errors import UsageError
from ..filters.conventions import Library
from ..filters.kernels import Kernel
from ..filters.options import OPTIONS, TIMES
from ..filters.parameters import Parameter, squash
from ..filters.presets import LIBRARIES
from ..filters.registry import EXAMPLE_CHAINS, NAMED, kernel_record
from .arguments import add_json
from .console import print_json

_WIDTH = max(map(len, NAMED))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "library", nargs="?", metavar="LIBRARY", help="describe this library's presets only"
    )
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    kernels = LIBRARIES[_library(args.library)] if args.library else tuple(NAMED.values())
    if args.json:
        print_json([kernel_record(kernel) for kernel in kernels])
    elif args.library:
        _print_families(kernels)
        if own := _own(kernels):
            _print_options("Its attributes, as in onnx:mode=cubic,a=-0.5", own, ())
    else:
        _print_all()
    return 0


def _library(name: str) -> Library:
    for library in LIBRARIES:
        if squash(name) in map(squash, (library.title, *library.prefixes)):
            return library
    known = ", ".join(library.prefixes[0] for library in LIBRARIES)
    raise UsageError(f"no library is called {name!r}; there are {known}")


def _print_all() -> None:
    ours = [kernel for kernel in NAMED.values() if not kernel.library]
    _print_families(ours)
    print("Library presets, as in pillow-bicubic; `zoomlab kernels pillow` describes one library's")
    for library, presets in LIBRARIES.items():
        prefix = library.prefixes[0]
        modes = " ".join(preset.name.removeprefix(prefix) for preset in presets)
        _print_row(prefix, modes or library.summary)
    print()
    _print_options("Options, as in lanczos3:light=linear,antiring=0.6", (*OPTIONS, TIMES), ours)
    print(f"\nA+B is a chain, as in {' and '.join(EXAMPLE_CHAINS)}.")
    print("mpv-NAME and imagemagick-NAME mean what NAME means in that program.")


def _print_families(kernels: Iterable[Kernel]) -> None:
    for family, members in groupby(kernels, lambda kernel: kernel.family):
        print(family)
        for kernel in members:
            # A preset's aliases are its library's other names, which need no telling.
            aliases = "" if kernel.library else ", ".join(kernel.aliases)
            _print_row(kernel.name, kernel.summary + (f" (also {aliases})" if aliases else ""))
        print()


def _print_options(title: str, shared: Sequence[Parameter[Any]], kernels: Sequence[Kernel]) -> None:
    print(title)
    for parameter in (*shared, *_own(kernels)):
        owners = [kernel.name for kernel in kernels if parameter in kernel.own]
        only = f" (of {' and '.join(owners)})" if owners else ""
        _print_row(parameter.name, f"{parameter.help}{only}: {parameter.allowed}")


def _own(kernels: Iterable[Kernel]) -> list[Parameter[Any]]:
    return list(dict.fromkeys(parameter for kernel in kernels for parameter in kernel.own))


def _print_row(name: str, text: str) -> None:
    print(f"  {name:<{_WIDTH}}  {text}")
