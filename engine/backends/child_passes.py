"""Runs an upscaler's passes in the GL child process, a strip at a time, so it can be cancelled.

The window sends them there too: compiling a network takes seconds and cannot be cut into steps,
and a worker thread can wait for a process. The price is a copy of the result through a pipe.
"""

from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from math import ceil
from threading import Event
from typing import Any

import numpy as np

from ..core.arrays import Pixels
from ..plan.lowering import pass_on_parts, scaling_plan
from ..plan.plan import Upscaling
from ..upscalers.passes import SOURCE, Scaling, Shader
from ..upscalers.recipe import CHANNELS, Recipe
from ..upscalers.regions import Part, for_parts, image_sizes, last_readers
from .cpu.apply import apply_plan
from .gl_child import GlChild, kept_child

# For one call, which may compile a large network; and for the child in all, with its textures.
_SECONDS, CHILD_GIGABYTES = 300, 6
# The pixels of a pass's first strip. Each later one is cut to take about this long.
_FIRST_STRIP, _STRIP_SECONDS = 1 << 18, 0.2
# llvmpipe shares out squares of this side among its threads.
_TILE = 64


@dataclass
class Watch:
    """Lets the window see a worker's progress, and cancel it."""

    cancel: Event | None = None
    # How much of the work is done, from 0 to 1; and the seconds of each pass so far, by image.
    done: float = 0
    seconds: dict[int, float] = field(default_factory=dict)

    def check(self) -> None:
        if self.cancel and self.cancel.is_set():
            raise CancelledError


def check_shaders(recipe: Recipe, path: str) -> None:
    """Raises Failure for the first that does not compile."""
    if shaders := list(dict.fromkeys(recipe.shaders())):
        with kept_child(CHILD_GIGABYTES) as child:
            for shader in shaders:
                _caller(child, path, None)("compile", for_parts(shader, reads_parts=False))


def run_passes(
    plan: Upscaling, source: Pixels, held: dict[int, Part], wanted: Part, watch: Watch, share: float
) -> Pixels:
    """From the source's part in `held`. Colour that is clipped comes as uint16, all else as floats.

    `share` is how much of the watched work this is.
    """
    run, readers = plan.run, last_readers(plan.run)
    sizes = image_sizes(run)
    with kept_child(CHILD_GIGABYTES) as child:
        call = _caller(child, plan.title, watch.cancel)
        call("keep_only", [])
        call("put", SOURCE, source, held[SOURCE], source.shape[2] == 1)
        for number, step in enumerate(run.passes):
            if isinstance(step, Scaling):
                read = call("get", step.image, held[step.image], step.channels, np.float32)
                parts = sizes[step.image], held[step.image], held[number]
                pixels = apply_plan(read, scaling_plan(plan, step, *parts), watch.cancel)
                call("put", number, pixels, held[number], False)
                watch.done += share / len(run.passes)
            else:
                call("begin", number, pass_on_parts(step, sizes, held), held[number])
                _draw(call, number, step.shader, held[number], watch, share / len(run.passes))
            call("keep_only", [number, *(i for i, last in readers.items() if last > number)])
        is_clipped = run.is_clipped and source.dtype.kind == "u" and run.bands != "luma"
        dtype = np.uint16 if is_clipped else np.float32
        result: Pixels = call("get", len(run.passes) - 1, wanted, CHANNELS[run.bands], dtype)
        call("keep_only", [])
    return result


def _caller(child: GlChild, blame: str, cancel: Event | None) -> Callable[..., Any]:
    return lambda *call: child.call(*call, blame=blame, seconds=_SECONDS, cancel=cancel)


def _draw(
    call: Callable[..., Any], number: int, shader: Shader, part: Part, watch: Watch, share: float
) -> None:
    rows, unit = part.rows, shader.block[1] if shader.block else _TILE
    height = _FIRST_STRIP / len(part.columns)
    while rows:
        watch.check()
        count = ceil(height / unit) * unit
        strip, rows = rows[:count], rows[count:]
        seconds = call("draw", strip)
        watch.seconds[number] = watch.seconds.get(number, 0) + seconds
        watch.done += share * len(strip) / len(part.rows)
        height = len(strip) * min(16, _STRIP_SECONDS / max(seconds, 1e-6))
