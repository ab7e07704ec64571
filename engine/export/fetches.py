"""Which texels an exported shader reads, and which of them can share one linear fetch."""

from math import ceil

import numpy as np

from ..filters.kernel import Filter, Library, Method
from ..plan.taps import ANTIRING_REACH, LEAST_SUM

# The texture unit rounds its result, and a fetch that weighs more than this would show that.
_HEAVIEST_BLEND = 1.15


def texture_unit_can_blend(filter: Filter) -> bool:
    """It blends stored values, clamps at the border, and hides the single texels."""
    options = filter.options
    if options.light != "encoded" or options.contrast != 1 or options.antiring:
        return False
    if filter.kernel.library is Library.PILLOW:  # which rounds between its passes
        return False
    # Of two taps, dropping the outer one is the same as repeating the inner one.
    two_taps = len(tap_range(filter)) == 2
    return options.edge == "clamp" or (options.edge == "drop" and two_taps)


def tap_range(filter: Filter) -> range:
    """The texels that can have weight, counted from the last centre before the position."""
    reach = 1.0 if filter.kernel.method is Method.AREA else filter.radius * filter.options.blur
    each_side = ceil(max(reach, ANTIRING_REACH) if filter.options.antiring else reach)
    return range(1 - each_side, each_side + 1)


def tap_groups(filter: Filter) -> list[list[int]]:
    """The taps in order, paired wherever one linear fetch can stand for two at every position."""
    taps, fractions = tap_range(filter), np.linspace(0, 1, 1025)
    weights = {tap: filter.weigh((tap - fractions) / filter.options.blur) for tap in taps}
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
