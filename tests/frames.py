"""Frames for tests, drawn through the same path as the window's."""

import numpy as np

from zoomlab.backends.kernel_files import read_kernel
from zoomlab.backends.scheduler import Scheduler
from zoomlab.filters.text import parse_filter
from zoomlab.filters.user import curve_kernel, shader_kernel
from zoomlab.pictures.picture import Picture
from zoomlab.scenes.stack import SceneStack
from zoomlab.upscalers.parameters import user_code
from zoomlab.upscalers.texts import read_text
from zoomlab.view.options import Options
from zoomlab.view.pane import Pane
from zoomlab.view.panels import PANELS
from zoomlab.view.scenes import SCENES
from zoomlab.view.source import Source
from zoomlab.view.state import State
from zoomlab.view.view import Figure


def source_of(pixels, name="test.png"):
    return Source(name, Picture(np.atleast_3d(np.asarray(pixels)), name))


def state_of(pixels, filters=(), zoom=None, center=None, scene="single", panels=(), **settings):
    """Filters are text or parsed; the scene and the panels go by their names."""
    given = {
        "shortlist": [parse_filter(f, read_kernel) if isinstance(f, str) else f for f in filters],
        "zoom": (zoom, zoom) if isinstance(zoom, int | float) else zoom,
        "center": center,
        "scene": next(row for row in SCENES if row.name == scene),
        "panels": [next(row for row in PANELS if row.name == name) for name in panels],
    }
    return State.of(source_of(pixels), Options.of(given | settings))


def described(renderer, state, size, pointer=None):
    stack = SceneStack(state, Scheduler(renderer, None, print), print)
    return stack.describe(state.view.changed(Figure, size=size), pointer)


def capture(renderer, state, size):
    return renderer.capture(described(renderer, state, size)[0])


def view(renderer, pixels, size, zoom, center, filter, **settings):
    """Like `reference.view`."""
    return capture(renderer, state_of(pixels, [filter], zoom, center, **settings), size)


def pane_of(state, rect):
    return Pane.of(state.view, state.view.slots[0], rect)


def panel_names(state):
    return [panel.name for panel in state.view.panels]


def kernel_of(gl, path):
    """As `read_kernel` gives it, but quicker: on this process's own GL."""
    from zoomlab.backends.gl.child_work import ChildWork

    code, work = user_code(path, read_text(path)), ChildWork(gl.executor)
    if code.is_whole_shader:
        work.try_shader(path, code)
        return shader_kernel(path, code)
    return curve_kernel(path, code, lambda source: work.sample(path, source))
