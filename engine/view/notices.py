"""What the user should know about a view that is not quite what its names promise."""

from ..backends.renderer import Renderer
from ..filters.filter import Filter
from ..plan.runs import file_notices
from .view import View


def notices_of(view: View, renderer: Renderer) -> list[str]:
    flips = view.playback.motion and view.playback.motion.flips
    filters = [*(slot.filter for slot in view.slots), *(view.listed if flips else ())]
    found = (notice for filter in filters for notice in notices_for(filter, view, renderer))
    return list(dict.fromkeys(found))


def notices_for(filter: Filter, view: View, renderer: Renderer) -> list[str]:
    if view.camera.target:  # The filter then resizes the flat picture, on the CPU.
        return file_notices(filter)
    kernel, found = filter.last.kernel, [*file_notices(filter), renderer.stands_in_for(filter.last)]
    if kernel.library and not view.moving_framing(view.figure.size).turn.is_flat:
        library = kernel.library.title
        found.append(f"turned or tiled, {kernel.name} is only its kernel, not {library}'s own warp")
    return [notice for notice in found if notice]
