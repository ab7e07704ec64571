"""From a requested size or scale to the plan of a whole resize."""

from ..core.errors import UsageError
from ..core.geometry import Size
from ..filters.kernel import Filter, Kernel, Library, Method
from .axis import Axis
from .plan import Plan


def resize_plan(
    filter: Filter,
    source: Size,
    *,
    size: Size | None = None,
    scale: tuple[float, float] | None = None,
    has_alpha: bool = False,
) -> Plan:
    """Give `size` or `scale`, as (x, y). A library preset treats a scale as its library does."""
    if size is not None and scale is None:
        x, y = (Axis.of_resize(*sides) for sides in zip(source, size, strict=True))
    elif scale is not None and size is None:
        kernel = filter.kernel
        x, y = (Axis.of_scale(*side, kernel.library) for side in zip(source, scale, strict=True))
        x, y = _with_shortcuts(kernel, x, y), _with_shortcuts(kernel, y, x)
    else:
        raise UsageError("give either a size or a scale")
    return Plan(filter, x, y, has_alpha)


def _with_shortcuts(kernel: Kernel, axis: Axis, other: Axis) -> Axis:
    """The libraries forget the scale where the size that it gives has a quicker way."""
    unchanged = axis.count == axis.source
    if kernel.library is Library.OPENCV:
        forgets = unchanged and other.count == other.source
    elif kernel.name == "torch-nearest":
        small = axis.count + other.count <= 128
        forgets = small and (unchanged or axis.count == 2 * axis.source)
    else:
        forgets = (
            unchanged and kernel.method is not Method.NEAREST and kernel.name != "torch-bicubic"
        )
    return Axis.of_resize(axis.source, axis.count) if forgets else axis
