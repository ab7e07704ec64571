"""Where the view goes: by a key, or to a zoom, a centre and a target that are typed."""

import re
from collections.abc import Callable, Sequence
from math import prod
from typing import TypeVar

from ...core.errors import UsageError
from ...core.geometry import Point, clamp
from ...core.values import closed_size, parse_open_size
from ..framing import CLOSE_ZOOM, GREATEST_ZOOM, LEAST_ZOOM, Viewpoint, shaped
from ..settings import OneZoom, parse_position, parse_zoom
from ..state import State
from ..view import Camera, Comparison
from . import movement

_Value = TypeVar("_Value")
_ZOOM_ADVICE = f"A zoom is from 0.1% to {GREATEST_ZOOM:.0%}; or write 8x, 1/4, 300% x 50% or fit"
_CENTER_ADVICE = "A centre is two numbers, as in 120, 80.5"
_TARGET_ADVICE = "A target is a size of up to {:g} MP, as in 224x224; 224x keeps the shape"


def pan(state: State, by: tuple[int, int]) -> None:
    step = min(state.camera.pane) // 10 + 1
    state.camera.pan((by[0] * step, by[1] * step), gliding=True)


def toggle_target(state: State) -> None:
    camera, target, size = state.camera, state.view.camera.target, state.view.original.picture.size
    camera.jump(camera.goal)
    # With a shrunk copy, the target is the original's size, since that result is the one scored.
    (x, y), zoom = camera.center, (1, 1) if state.view.comparison.shrink else camera.zoom
    if target:
        state.session.toasts.withdraw("target")
        across, down = target[0] / size[0], target[1] / size[1]
        back = clamp((across * down) ** 0.5, LEAST_ZOOM, GREATEST_ZOOM)
        state.set_target(None, Viewpoint((back, back), (x / across, y / down)))
        return
    width, height = max(1, round(size[0] * zoom[0])), max(1, round(size[1] * zoom[1]))
    center = x * width / size[0], y * height / size[1]
    state.set_target((width, height), Viewpoint((1, 1), center))
    state.session.asked_target = width, None
    camera.glide(Viewpoint((CLOSE_ZOOM, CLOSE_ZOOM), center))
    state.say(f"These are the pixels of a {width}×{height} resize; X leaves", key="target")


def reset(state: State) -> None:
    session = state.session
    state.change(Comparison, divider=Comparison.divider)
    state.change(Camera, exposure=Camera.exposure)
    movement.set_tile(state, session.home_turn.tile)
    state.camera.turn_to(session.home_turn.rotate, session.home_turn.tilt, gliding=True)
    if state.view.camera.target == session.home_target:
        state.camera.glide(session.home)
    else:
        state.set_target(session.home_target, session.home)
        session.asked_target = None


def actual_size(state: State) -> None:
    state.camera.glide(Viewpoint((1, 1), state.camera.goal.center))


def texts_of(state: State) -> tuple[str, str, str]:
    camera, target = state.camera, state.view.camera.target
    zoom = " x ".join(f"{100 * z:.5g}%" for z in dict.fromkeys(camera.goal_zoom))
    center = ", ".join(f"{round(at, 2):.12g}" for at in camera.center)
    return zoom, center, "{}x{}".format(*target) if target else ""


def go_to(state: State, before: Sequence[str], texts: Sequence[str]) -> None:
    """Apply the fields that were edited; the others keep their exact values. Raises UsageError."""
    zoom_text, center_text, target_text = texts
    is_new_zoom, is_new_center, is_new_target = map(str.__ne__, texts, before)
    zoom = _read(_parse_zoom, zoom_text, _ZOOM_ADVICE) if is_new_zoom else None
    center = _read(_parse_center, center_text, _CENTER_ADVICE) if is_new_center else None
    camera, at = state.camera, state.camera.goal
    if is_new_target:
        limit = state.preferences.max_pixels
        advice = _TARGET_ADVICE.format(limit / 1e6)
        asked = _read(parse_open_size, target_text, advice)
        target = asked and closed_size(asked, state.view.original.picture.size)
        if target and prod(target) > limit:
            raise UsageError(advice)
        state.set_target(target, at := Viewpoint())
        state.session.asked_target = asked
    zoom = zoom if is_new_zoom else at.zoom
    zoom = shaped(zoom[0], state.view.pixel_shape) if isinstance(zoom, OneZoom) else zoom
    if center:
        camera.glide(Viewpoint(zoom or camera.goal_zoom, center, aligned=False))
    else:
        camera.glide(Viewpoint(zoom, at.center if zoom and not is_new_center else None))


def _read(parse: Callable[[str], _Value], text: str, advice: str) -> _Value | None:
    try:
        return parse(text) if text else None
    except UsageError:
        raise UsageError(advice) from None


def _parse_center(text: str) -> Point:
    return parse_position(",".join(re.split(r"[,\s]+", text)))


def _parse_zoom(text: str) -> Point | None:
    """The window shows a zoom in percent, so a plain number is that too. 8x and 1/4 are factors."""
    text = "".join(text.lower().replace("×", "x").split())
    is_factor = "/" in text or re.fullmatch(r"[\d.]+x", text)
    return parse_zoom(text if is_factor else re.sub(r"(\d+\.?\d*|\.\d+)%?", r"\1%", text))
