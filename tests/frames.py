"""Frames for tests, drawn through the same path as the window's."""

import numpy as np

from zoomlab.backends.scheduler import Scheduler
from zoomlab.filters.text import parse_filter
from zoomlab.pictures.picture import Picture
from zoomlab.scenes.stack import SceneStack
from zoomlab.ui.theme import scale_for
from zoomlab.view.camera import View
from zoomlab.view.filters import Filters
from zoomlab.view.state import State
from zoomlab.view.subject import Subject


def subject_of(pixels, name="test.png"):
    return Subject(name, Picture(np.atleast_3d(np.asarray(pixels)), name))


def state_of(pixels, texts=(), zoom=None, center=None, load=None, **settings):
    zoom = (zoom, zoom) if isinstance(zoom, int | float) else zoom
    filters = Filters([parse_filter(text, load) for text in texts])
    view = View(zoom, center, aligned=center is None)
    return State(subject_of(pixels), filters, view, **{"overlays": False, **settings})


def capture(renderer, state, size):
    stack = SceneStack(state, Scheduler(renderer, None, print), print)
    return renderer.capture(stack.describe(size, scale_for(size), None))


def view(renderer, pixels, size, zoom, center, text, **settings):
    """Like `reference.view`."""
    state = state_of(pixels, [text], zoom, center, renderer.read_kernel, **settings)
    return capture(renderer, state, size)
