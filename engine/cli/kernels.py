"""`zoomlab kernels`: list every built-in filter."""

import argparse
from itertools import groupby

from ..filters.kernel import Kernel
from ..filters.options import OPTION_VALUES
from ..filters.registry import KERNELS
from .arguments import add_json, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    if args.json:
        print_json([_record(kernel) for kernel in KERNELS.values()])
        return 0
    width = max(map(len, KERNELS))
    for family, kernels in groupby(KERNELS.values(), lambda kernel: kernel.family):
        print(family)
        for kernel in kernels:
            # A preset's only alias is its library's other name, which needs no telling.
            also = f" (also {', '.join(kernel.aliases)})" * bool(
                kernel.aliases and not kernel.library
            )
            print(f"  {kernel.name:<{width}}  {kernel.summary}{also}")
        print()
    print("Options, as in lanczos3:light=linear,antiring=0.6")
    for option, values in OPTION_VALUES.items():
        print(f"  {option:<{width}}  {values}")
    return 0


def _record(kernel: Kernel) -> dict[str, object]:
    return {
        "name": kernel.name,
        "title": kernel.title,
        "family": kernel.family,
        "summary": kernel.summary,
        "radius": float(kernel.radius),
        "aliases": kernel.aliases,
        "options": {option: getattr(kernel.defaults, option) for option in kernel.option_names},
    }
