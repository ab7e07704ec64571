"""Which texels an exported shader reads, and which of them can share one linear fetch."""

from math import ceil

import numpy as np

from ...filters.curve import LEAST_SUM
from ...filters.filter import Stage
from ...filters.kernels import Area
from ...filters.options import ANTIALIAS, ANTIRING, BLUR, CONTRAST, EDGE, LIGHT
from ...plan.taps import ANTIRING_REACH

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


def widens(stage: Stage) -> bool:
    return isinstance(stage.kernel, Area) or (
        stage[ANTIALIAS] == "on" and not stage.kernel.copies_pixels
    )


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
