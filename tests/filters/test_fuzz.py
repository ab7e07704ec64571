"""Damaged filter text and kernel files: each is refused in one line, or makes a filter that works.

For a long run, on Linux: python -m tests.filters.test_fuzz text|files SECONDS [FIRST SEED]
"""

import faulthandler
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path

import numpy as np

from tests.frames import kernel_of, view
from tests.reference import noise
from zoomlab.app.graphics import open_graphics
from zoomlab.backends.cpu.apply import apply_plan
from zoomlab.core.errors import Failure, UsageError
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import TARGETS, export
from zoomlab.filters.filter import Filter
from zoomlab.filters.options import TIMES
from zoomlab.filters.parameters import Choice, Number
from zoomlab.filters.registry import KERNELS
from zoomlab.filters.text import filter_text, parse_filter
from zoomlab.plan.resize import resize_plan

NUMBERS = "0 -0 -1 1e-320 1e-7 1e38 1e308 1e999 nan inf 1/0 0/0 1/3 0x10 1_0 ٣ ² 0,5 8.0 0.001"
CHARACTERS = [*"+:=,/.-_ \t\n\r\0\x1b\\\"'#*%{}()é−\u00a0\ufeff\u2028\udcff", ".glsl", "e+"]
TEXT_PIECES = [*NUMBERS.split(), *CHARACTERS, "auto", "times=", "none"]
GLSL_PIECES = [
    *NUMBERS.split(),
    *CHARACTERS,
    *("/*", "*/", "//", "\\\n", "x", "RADIUS", "weight", "resample", "main", "uv", "vec4", "int"),
    *("uniform", "const", "discard;", "return", "sqrt(-1.0)", "1.0 / 0.0", "gl_FragCoord.x"),
    *("\n#version 100\n", "\n#line 99999\n", "\n#if 0\n", "\n#error no\n", "\n#define x\n"),
    *("\n#include <a>\n", "\n#extension all : require\n", "out vec4 o;", "uniform float u;"),
]
FILES = [path.read_text() for path in sorted((SHADERS / "examples").glob("*.glsl"))]
PIXELS = noise(5, 6, 4).astype(np.float32) / 255


def damaged(dice, text, pieces, faults):
    tokens = re.findall(r"[\d.]+|\w+|.", text, re.DOTALL)
    for _ in range(faults):
        numbers = [i for i, token in enumerate(tokens) if re.fullmatch(r"\d[\d.]*", token)]
        at, roll = dice.randrange(len(tokens) + 1), dice.random()
        if roll < 0.4 and numbers:
            tokens[dice.choice(numbers)] = dice.choice(NUMBERS.split())
        elif roll < 0.75:
            tokens[at : at + dice.randrange(2)] = [dice.choice(pieces)]
        elif roll < 0.85:
            del tokens[at : at + dice.choice((1, 3, 999))]
        else:
            tokens[at:at] = tokens[at : at + dice.randint(1, 6)] * dice.choice((1, 2, 900))
    return "".join(tokens)


def stage_text(dice, *, is_last):
    def value(parameter):
        if isinstance(parameter, Choice):
            return dice.choice(parameter.values)
        if not isinstance(parameter, Number):
            return dice.choice(NUMBERS.split())
        low, high = parameter.low, min(parameter.high, 3 if parameter is TIMES else 99)
        number = dice.choice((low, high, dice.uniform(low, high)))
        return round(number) if parameter.whole else number

    kernel = dice.choice(list(KERNELS.values()))
    offered = [*kernel.parameters, *[TIMES] * (not is_last)]
    chosen = dice.sample(offered, min(len(offered), dice.randrange(4)))
    return f"{kernel.name}:" + ",".join(f"{p.name}={value(p)}" for p in chosen)


def check_works(dice, filter):
    plan = resize_plan(filter, (6, 5), size=(dice.randint(1, 12), dice.randint(1, 12)))
    if not filter.needs_gl:
        assert np.isfinite(apply_plan(PIXELS, plan)).all()
    for form in TARGETS:
        with suppress(UsageError):
            export(filter, form)


def try_text(seed):
    """Says whether it was accepted."""
    dice = random.Random(seed)
    stages = [stage_text(dice, is_last=not n) for n in range(dice.choice((1, 1, 2, 3)))]
    text = damaged(dice, "+".join(reversed(stages)), TEXT_PIECES, dice.choice((0, 1, 1, 2, 5)))
    try:
        filter = parse_filter(text)
    except UsageError as error:
        assert str(error).isprintable(), (text, error)
        return False
    assert parse_filter(filter_text(filter)) == filter, text
    check_works(dice, filter)
    return True


def try_file(seed, gl, folder):
    dice = random.Random(seed)
    code = re.sub("//.*\n", "", dice.choice(FILES))
    text = damaged(dice, code, GLSL_PIECES, dice.choice((1, 1, 2, 4)))
    data = text.encode(dice.choice(("utf-8",) * 6 + ("utf-8-sig", "utf-16")), "surrogatepass")
    (path := folder / "fuzzed.glsl").write_bytes(data[: dice.choice((None,) * 9 + (-3,))])
    try:
        filter = Filter.of(kernel_of(gl, str(path)))
    except Failure as failure:
        message = str(failure).replace(str(path), "FILE")
        assert "FILE" in message and message.isprintable(), (text, message)
        line = re.search(r"FILE, line (\d+)", message)
        assert not line or 1 <= int(line[1]) <= len(re.split("[\r\n]", text)), (text, message)
        return False
    check_works(dice, filter)
    view(gl, noise(5, 6), (9, 9), dice.choice((0.4, 1, 7)), None, filter)
    return True


def test_filter_text():
    assert 100 < sum(map(try_text, range(600))) < 500


def test_kernel_files(gl, tmp_path):
    assert 5 < sum(try_file(seed, gl, tmp_path) for seed in range(80)) < 75


def main(kind, seconds, first="1000"):
    """Within 4 GB in all, and 20 s a case."""
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    warnings.simplefilter("error", RuntimeWarning)
    outcomes, deadline = Counter(), time.monotonic() + float(seconds)
    with open_graphics("gl") as graphics, tempfile.TemporaryDirectory() as folder:
        for seed in count(int(first)):
            print(f"seed {seed}", end="\r", flush=True)
            faulthandler.dump_traceback_later(20, exit=True)
            try:
                if kind == "text":
                    is_accepted = try_text(seed)
                else:
                    is_accepted = try_file(seed, graphics.renderer, Path(folder))
                outcomes["accepted" if is_accepted else "refused"] += 1
            except Exception:
                outcomes["FAILED"] += 1
                print(f"seed {seed} failed: {traceback.format_exc(-2)[-900:]}")
            if time.monotonic() > deadline:
                break
    print(f"\n{dict(outcomes)}")
    return bool(outcomes["FAILED"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
