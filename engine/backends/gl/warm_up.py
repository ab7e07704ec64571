"""Small images to filter while the window is idle, so that no shader is compiled when it is not."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...filters.filter import Filter
from ...filters.parameters import Value
from ...filters.registry import DEFAULT
from ...pictures.picture import Picture
from ...plan.axis import Axis
from ...plan.resize import filter_plan, resize_plan
from ...plan.warp import Turn, Warp
from ...plan.warp_plan import WarpPlan
from ..images import Filtered, Warped

_SIDE = 32
# At these zooms Catmull-Rom takes each of the programs that shrinking needs.
_SHRINKING = (0.7, 0.55, 0.3)
_TUNINGS: dict[str, Value] = {"blur": 1.1, "antiring": 1.0, "light": "linear"}
_TRIAL = Picture(np.zeros((256, 256, 3), np.uint8), "trial")


def warm_up_images(like: Picture, filters: Sequence[Filter]) -> Iterator[Filtered | Warped]:
    """Some drivers compile again for each kind of texture, so the picture's kind is kept."""
    tiny = Picture(np.zeros((_SIDE, _SIDE, like.pixels.shape[2]), like.pixels.dtype), like.name)
    tuned = [DEFAULT.tuned(**{name: value}) for name, value in _TUNINGS.items()]
    jobs = [(filter, 2.0) for filter in filters]
    jobs += [(DEFAULT, zoom) for zoom in _SHRINKING] + [(filter, 2.0) for filter in tuned]
    for filter, zoom in jobs:
        axis = Axis.of_view(_SIDE, zoom, 0, 8)[0]
        yield Filtered(tiny, filter_plan(filter, axis, axis, tiny.has_alpha))
    warp = Warp(tiny.size, (8, 8), (4, 4), (2, 2), Turn(rotate=30))
    for filter in filters:
        turned = Warped(tiny, WarpPlan.of(filter, warp, tiny.has_alpha))
        if not turned.needs:
            yield turned


def trial_image(side: int) -> Filtered:
    """An ordinary piece of work, by which the driver's speed is measured."""
    return Filtered(_TRIAL, resize_plan(DEFAULT, _TRIAL.size, size=(side, side)))
