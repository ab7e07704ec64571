"""`zoomlab.weights`."""

from typing import Any

from ..analysis.responses import matrix_of
from ..core.arrays import Floats
from ..core.values import LONGEST_SIDE
from ..filters.filter import Stage
from ..filters.options import ANTIRING, CONTRAST, LIGHT, NODATA
from ..filters.parameters import Parameter
from ..plan.resize import resize_plan
from .arguments import filter_from, whole_number

_NOT_LINEAR: tuple[Parameter[Any], ...] = (LIGHT, ANTIRING, CONTRAST, NODATA)


def weights(filter: str, source: int, length: int) -> Floats:
    """The `length`×`source` matrix that resizes one axis: `weights(...) @ column` is the result.

    A filter that is no such matrix, such as a radial one, raises ValueError.
    """
    parsed = filter_from(filter)
    source = whole_number("source", source, 1, LONGEST_SIDE)
    length = whole_number("length", length, 1, LONGEST_SIDE)
    for stage in parsed.stages:
        _check_is_matrix(stage)
    # Some libraries choose their kernel by both axes, so the other one is resized alike.
    return matrix_of(resize_plan(parsed, (source, source), size=(length, length)))


def _check_is_matrix(stage: Stage) -> None:
    kernel = stage.kernel
    if not kernel.is_separable:
        raise ValueError(f"{kernel.name} does not work one axis at a time, so it has no matrix")
    for option in _NOT_LINEAR:
        if stage[option] != option.default:
            raise ValueError(f"no matrix can say what {option.name} does; leave that option out")
