"""`zoomlab kernels`: list every built-in filter."""

import argparse
from itertools import groupby
from typing import Any

from ..filters.filter import Stage
from ..filters.kernels import Kernel
from ..filters.options import OPTIONS, TIMES
from ..filters.parameters import Choice, Number, Parameter
from ..filters.registry import EXAMPLE_CHAINS, KERNELS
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
            aliases = "" if kernel.library else ", ".join(kernel.aliases)
            also = f" (also {aliases})" if aliases else ""
            print(f"  {kernel.name:<{width}}  {kernel.summary}{also}")
        print()
    print("Options, as in lanczos3:light=linear,antiring=0.6")
    own = dict.fromkeys(parameter for kernel in KERNELS.values() for parameter in kernel.own)
    for parameter in (*OPTIONS, TIMES, *own):
        owners = [kernel.name for kernel in KERNELS.values() if parameter in kernel.own]
        only = f" (of {' and '.join(owners)})" if owners else ""
        print(f"  {parameter.name:<{width}}  {parameter.help}{only}: {parameter.allowed}")
    print(f"\nA+B is a chain, as in {' and '.join(EXAMPLE_CHAINS)}.")
    print("mpv-NAME and imagemagick-NAME mean what NAME means in that program.")
    return 0


def _record(kernel: Kernel) -> dict[str, object]:
    plain = Stage(kernel)
    return {
        "name": kernel.name,
        "title": kernel.title,
        "family": kernel.family,
        "summary": kernel.summary,
        "radius": float(plain.curve.radius),
        "aliases": kernel.aliases,
        "options": {parameter.name: plain[parameter] for parameter in kernel.parameters},
        "parameters": [_parameter(parameter, plain) for parameter in kernel.parameters],
    }


def _parameter(parameter: Parameter[Any], plain: Stage) -> dict[str, object]:
    record = {"name": parameter.name, "default": plain[parameter], "help": parameter.help}
    if isinstance(parameter, Number):
        return record | {"low": parameter.low, "high": parameter.high, "whole": parameter.whole}
    return record | ({"values": parameter.values} if isinstance(parameter, Choice) else {})
