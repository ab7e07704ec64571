"""Which texels an exported shader reads, and how it saves fetches when it magnifies, by letting
the texture unit blend two neighbours in one.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from ...core.numbers import glsl_float
from ...filters.curve import LEAST_SUM
from ...filters.filter import Stage
from ...filters.functions import tent
from ...filters.kernels import Area, Radial
from ...filters.options import ANTIRING, BLUR, CONTRAST, EDGE, LIGHT
from ...plan.taps import ANTIRING_REACH
from .dialect import Lines

# The texture unit rounds its result, and a fetch that weighs more than this would show that.
_HEAVIEST_BLEND = 1.15
_MOST_SHRINK = 8
# Along one axis. llvmpipe silently ends a shader's loops after 65,535 rounds.
_MOST_TAPS = 128


def texture_unit_can_blend(stage: Stage) -> bool:
    """It blends stored values, clamps at the border, and hides the single texels."""
    if stage[LIGHT] != "encoded" or stage[CONTRAST] != 1 or stage[ANTIRING]:
        return False
    if stage.kernel.convention.rounds_between_passes:
        return False
    # Of two taps, dropping the outer one is the same as repeating the inner one.
    two_taps = len(tap_range(stage)) == 2
    return stage[EDGE] == "clamp" or (stage[EDGE] == "drop" and two_taps)


def reach(stage: Stage) -> float:
    """How far from the position it reads when it magnifies."""
    own = 1.0 if isinstance(stage.kernel, Area) else stage.radius * stage[BLUR]
    return max(own, ANTIRING_REACH if stage[ANTIRING] else 0.5)


def tap_range(stage: Stage) -> range:
    """The texels that can have weight, counted from the last centre before the position."""
    each_side = ceil(reach(stage))
    return range(1 - each_side, each_side + 1)


def most_shrink(stage: Stage) -> int:
    """Up to which it reads every texel under the widened kernel."""
    return max(1, min(_MOST_SHRINK, int(_MOST_TAPS / (2 * reach(stage)))))


def can_sum_to_nothing(stage: Stage) -> bool:
    """Whether a separable kernel's weights come near LEAST_SUM, anywhere and however widened."""
    if stage[EDGE] == "drop" or isinstance(stage.kernel, Area):
        return stage[EDGE] == "drop"
    each_side = 2 * ceil(reach(stage))
    away = np.arange(-each_side, each_side + 1) + np.linspace(0, 1, 65)[:, None]
    stretches = np.linspace(1, 2, 9)[:, None, None] * stage[BLUR]  # Wider ones only sum to more.
    return bool(stage.weigh(away / stretches).sum(axis=-1).min() < 4 * LEAST_SUM)


def tap_groups(stage: Stage) -> list[list[int]]:
    """The taps in order, paired wherever one linear fetch can stand for two at every position."""
    taps, fractions = tap_range(stage), np.linspace(0, 1, 1025)
    weights = {tap: stage.weigh((tap - fractions) / stage[BLUR]) for tap in taps}
    total = np.sum(list(weights.values()), axis=0)
    if total.min() < LEAST_SUM:
        return [[tap] for tap in taps]

    def can_pair(left: int, right: int) -> bool:
        one_sign = (weights[left] * weights[right]).min() > -1e-9
        both = np.abs(weights[left] + weights[right]) / total
        return bool(one_sign and both.min() > 1e-3 and both.max() < _HEAVIEST_BLEND)

    groups: list[list[int]] = []
    for tap in (tap for tap in taps if weights[tap].any()):
        if groups and groups[-1] == [tap - 1] and can_pair(tap - 1, tap):
            groups[-1].append(tap)
        else:
            groups.append([tap])
    return groups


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
