"""Parts of the overlays that are described once, and used again while the view moves."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar, cast

from ..ui.canvas import Drawing
from .frame import Frame

_Given = ParamSpec("_Given")
_Result = TypeVar("_Result")


class _Part(NamedTuple):
    inputs: object
    drawing: Drawing
    result: object


def kept(
    draw: Callable[Concatenate[Frame, _Given], _Result],
) -> Callable[Concatenate[Frame, _Given], _Result]:
    """For a function that draws from its arguments, the canvas and the settings that hold still.

    Whatever else it shows, such as the zoom, must come as an argument, or it would go stale.
    One that waits for something counts it in `frame.blanks`, and is then run again.
    """

    @wraps(draw)
    def draw_or_repeat(frame: Frame, /, *args: _Given.args, **named: _Given.kwargs) -> _Result:
        ui, view = frame.ui, frame.view
        inputs = args, named, ui.conditions, view.still, view.flipped
        part, blanks = frame.stand_ins.get("parts", {}).get(draw), frame.blanks
        if part and part.inputs == inputs:
            ui.repeat(part.drawing)
        else:
            part = _Part(inputs, *ui.record(lambda: draw(frame, *args, **named)))
        if frame.blanks == blanks:
            frame.parts[draw] = part
        return cast(_Result, part.result)

    return draw_or_repeat
