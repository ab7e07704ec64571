"""A filter as a Python function: the library's own call for a preset, and ours for the rest."""

from ..filters.conventions import Library
from ..filters.filter import Filter, Stage
from ..filters.text import filter_text
from .target import Target

_FUNCTION = '''\
{imports}


def resample(picture, size):
    """`picture` is {picture}; `size` is (width, height)."""
    {body}
'''


def python_function(filter: Filter) -> str:
    library = None if filter.is_chain else filter.last.kernel.library
    if library and (mode := _mode(filter.last, library)):
        body = f"return {library.call.format(mode)}"
        return _FUNCTION.format(imports=library.imports, picture=library.takes, body=body)

    body = f"return zoomlab.resize(picture, size, filter={filter_text(filter)!r})"
    if library:
        body = f"# {library.title} itself has no call with these options.\n    {body}"
    picture = "a NumPy array or a Pillow image"
    return _FUNCTION.format(imports="import zoomlab", picture=picture, body=body)


def _mode(stage: Stage, library: Library) -> str | None:
    """What the library's call takes to do as the stage does, if it can."""
    if stage.is_plain:
        return stage.kernel.mode
    only_corners = stage.changes == (("align", "corners"),)
    if only_corners and library.corners and not stage.kernel.convention.widens:
        return f"{stage.kernel.mode}, {library.corners}"
    return None


TARGET = Target(python_function, None, None, takes_chains=True)
