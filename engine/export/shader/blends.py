"""Magnifying in few fetches, by letting the texture unit blend neighbours."""

from typing import NamedTuple

from ...core.numbers import glsl_float
from ...filters.filter import Stage
from ...filters.functions import tent
from ...filters.kernels import Area, Radial
from ...filters.options import BLUR
from .fetches import tap_groups, texture_unit_can_blend
from .lines import Lines

_SPLIT = "vec2 base = floor(p), f = p - base;"


class Blend(NamedTuple):
    # They follow the line that sets `p`, and return the result.
    lines: Lines
    fetches: int = 1
    needs_weights: bool = False


def blend(stage: Stage) -> Blend | None:
    """None where no fetch can be saved."""
    if isinstance(stage.kernel, Radial) or not texture_unit_can_blend(stage):
        return None
    if isinstance(stage.kernel, Area):
        return Blend(_one_fetch("clamp((f - 0.5) / max(shrink, 1e-6) + 0.5, 0.0, 1.0)"))
    if stage.curve.function is tent and stage.radius * stage[BLUR] == 1:
        return Blend(["return textureLod(tex, (p + 0.5) / srcSize, 0.0);"])
    groups = tap_groups(stage)
    if all(len(group) == 1 for group in groups):
        return None
    if len(groups) == 1:
        weights = "vec2 w0 = resampleWeights(-f), w1 = resampleWeights(1.0 - f);"
        return Blend(_one_fetch("w1 / (w0 + w1)", weights), needs_weights=True)
    return Blend(_shared_fetches(groups), len(groups) ** 2, needs_weights=True)


def sharp_bilinear() -> Blend:
    """Bilinear over the texture made `times` as large by repeating its texels."""
    return Blend(_one_fetch("clamp((f - 0.5) * times + 0.5, 0.0, 1.0)"))


def _one_fetch(fraction: str, *weights: str) -> Lines:
    fetch = "return textureLod(tex, (base + 0.5 + f) / srcSize, 0.0);"
    return [_SPLIT, *weights, f"f = {fraction};", fetch]


def _shared_fetches(groups: list[list[int]]) -> Lines:
    taps, places = [tap for group in groups for tap in group], range(len(groups))
    name = {tap: f"w{index}" for index, tap in enumerate(taps)}
    lines = [_SPLIT]
    lines += [f"vec2 {name[tap]} = resampleWeights({glsl_float(tap)} - f);" for tap in taps]
    lines.append("// Neighbours whose weights have one sign share a fetch, placed between them.")
    for n, group in enumerate(groups):
        place = f"base {'-' if group[0] < 0 else '+'} {glsl_float(abs(group[0] + 0.5))}"
        place += f" + {name[group[1]]} / s{n}" if len(group) == 2 else ""
        weight = " + ".join(name[tap] for tap in group)
        lines.append(f"vec2 s{n} = {weight}, at{n} = ({place}) / srcSize;")
    lines.append(f"vec2 sums = {' + '.join(f's{n}' for n in places)};")
    lines.append("vec4 sum = vec4(0.0);")
    lines += [
        f"sum += s{x}.x * s{y}.y * textureLod(tex, vec2(at{x}.x, at{y}.y), 0.0);"
        for y in places
        for x in places
    ]
    return [*lines, "return sum / (sums.x * sums.y);"]
