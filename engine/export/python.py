"""A filter as a Python function: the library's own call for a preset, and ours for the rest.

Also the lines that show a pygame game through a filter.
"""

from textwrap import indent

from ..core.errors import UsageError
from ..filters import onnx
from ..filters.conventions import Library
from ..filters.filter import Filter, Stage
from ..filters.options import ANTIALIAS, NODATA
from ..filters.text import filter_text
from .exporter import Exporter

_FUNCTION = '''\
{imports}


def resample(picture, size):
    """`picture` is {picture}; `size` is (width, height)."""
{body}
'''

_GAME = """\
from zoomlab.game import Display

# In place of pygame.display.set_mode. The first size is the game's own.
display = Display((320, 180), {filter!r}, window=(1280, 720))
screen = display.surface

# In place of pygame.display.flip, once a frame is drawn on the screen.
display.flip()
"""


def pygame_lines(filter: Filter) -> str:
    if any(stage[NODATA] != NODATA.default for stage in filter.stages):
        raise UsageError("it has nothing like the option nodata")
    return _GAME.format(filter=filter_text(filter))


def python_function(filter: Filter) -> str:
    library = None if filter.is_chain or filter.cells else filter.last.kernel.library
    call = _call(filter.last, library) if library else None
    if library and call and library.imports:
        return _function(library.imports, library.takes, call)

    cells = f", cells={filter.cells}" if filter.cells else ""
    body = f"return zoomlab.resize(picture, size, filter={filter_text(filter)!r}{cells})"
    if library and call:
        body = f"# In {library.title}: {call}\n{body}"
    elif library:
        body = f"# {library.title} itself has no call with these options.\n{body}"
    return _function("import zoomlab", "a NumPy array or a Pillow image", body)


def _function(imports: str, picture: str, body: str) -> str:
    return _FUNCTION.format(imports=imports, picture=picture, body=indent(body, "    "))


def _call(stage: Stage, library: Library) -> str | None:
    """The library's own way to do as the stage does, if it has one."""
    kernel, changed = stage.kernel, {name for name, _ in stage.changes}
    if isinstance(kernel, onnx.Operator):
        attributes = {parameter.name for parameter in (*onnx.ATTRIBUTES, ANTIALIAS)}
        return _onnx_call(stage, library) if changed <= attributes else None
    if stage.is_plain:
        return library.call.replace("{}", kernel.mode)
    only_corners = stage.changes == (("align", "corners"),)
    if only_corners and library.corners and not kernel.convention.widens:
        return library.call.replace("{}", f"{kernel.mode}, {library.corners}")
    return None


def _onnx_call(stage: Stage, library: Library) -> str:
    attributes = {
        "mode": stage[onnx.MODE],
        "coordinate_transformation_mode": stage[onnx.COORDINATES],
        "nearest_mode": stage[onnx.NEAREST],
        "cubic_coeff_a": stage[onnx.A],
        "exclude_outside": int(stage[onnx.EXCLUDE_OUTSIDE] == "on"),
        "antialias": int(stage[ANTIALIAS] == "on" and stage[onnx.MODE] != "nearest"),
        "extrapolation_value": stage[onnx.EXTRAPOLATION],
    }
    top, left = stage[onnx.ROI_TOP], stage[onnx.ROI_LEFT]
    roi = [0, 0, top, left, 1, 1, top + stage[onnx.ROI_HEIGHT], left + stage[onnx.ROI_WIDTH]]
    lines = "".join(f"\n    {name}={value!r}," for name, value in attributes.items())
    return library.call.replace(" {attributes}", f"{lines}\n").replace("{roi}", str(roi))


PYTHON_EXPORTER = Exporter(python_function, None, None, takes_chains=True, takes_cells=True)
PYGAME_EXPORTER = Exporter(pygame_lines, None, None, takes_chains=True, has_gl=True)
