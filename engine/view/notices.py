"""What the user should know about a view that is not quite what its names promise."""

from ..backends.renderer import Renderer
from ..filters.filter import Filter
from .spec import ViewSpec


def notices_of(spec: ViewSpec, renderer: Renderer) -> list[str]:
    flips = spec.motion and spec.motion.flips
    filters = [*(slot.filter for slot in spec.slots), *(spec.listed if flips else ())]
    found = (notice for filter in filters for notice in notices_for(filter, spec, renderer))
    return list(dict.fromkeys(found))


def notices_for(filter: Filter, spec: ViewSpec, renderer: Renderer) -> list[str]:
    if spec.target:  # The filter then resizes the flat picture, on the CPU.
        return []
    kernel, found = filter.last.kernel, [renderer.stands_in_for(filter.last)]
    if kernel.library and not spec.moving_framing(spec.size).turn.is_flat:
        library = kernel.library.title
        found.append(f"turned or tiled, {kernel.name} is only its kernel, not {library}'s own warp")
    return [notice for notice in found if notice]
