"""Each pane's figures for shimmer and for sharpness. `analysis/shimmer.py` has the method."""

from dataclasses import replace
from math import isnan, nan

from ..analysis.shimmer import MARGIN, OFFSETS, Steadiness, steadiness
from ..core.cache import MB, Cache
from ..core.geometry import Rect
from ..view.framing import FLAT
from ..view.pane import Pane
from ..view.view import Playback
from .frame import Frame, Reading

# The figures are of a strip down the middle, which on a floor crosses every distance. They are
# of two moments of a motion, and so hold still while it plays.
_STRIP, _TALLEST, _MOMENTS = 32 + 2 * MARGIN, 1080, (0.3, 0.7)
_NAMES, _SHORT_NAMES = ("shimmer", "sharpness"), ("shim.", "sharp")
_TIP = "Shimmer: false change under sub-pixel motion; less is calmer. Sharpness: steady detail."


def readings(frame: Frame, pane: Pane) -> list[Reading]:
    values = _figures(frame, pane) or (None, None)
    return [
        Reading(name, _text(value), short, "00.0", _TIP)
        for name, short, value in zip(_NAMES, _SHORT_NAMES, values, strict=True)
    ]


def _text(value: float | None) -> str:
    return "…" if value is None else "n/a" if isnan(value) else f"{value:.1f}"


def _figures(frame: Frame, shown: Pane) -> Steadiness | None:
    """None while they are being worked out; NaN where too little of the picture is in view."""
    view, scheduler = frame.view, frame.scheduler
    known: Cache[tuple[Pane, ...], Steadiness] = frame.stand_ins.setdefault(
        "shimmer",
        Cache(8 * MB, MB // 8),  # The panes hold their plans.
    )
    moves = view.playback.motion and not view.playback.motion.flips
    moments = [view.changed(Playback, phase=phase) for phase in _MOMENTS] if moves else [view]
    corner = Rect(0, 0, *shown.rect.size)
    panes = tuple(dict.fromkeys(_measured(Pane.of(each, shown.slot, corner)) for each in moments))
    is_changing = not frame.is_saved and (frame.ui.held or frame.state.camera.is_moving)
    if panes in known or is_changing:
        return known.get(panes)
    images = [
        [scheduler.exact(pane.drifted(offset).part(strip)) for offset in OFFSETS]
        for pane in panes
        if (strip := _strip_of(pane))
    ]
    if not images:
        return Steadiness(nan, nan)
    if not all(map(all, images)):
        return None
    pixels = [[scheduler.pixels(one) for one in row if one] for row in images]
    return known.put(panes, steadiness(pixels))


def _measured(pane: Pane) -> Pane:
    """Without tints; and of a target, its own pixels rather than the squares that show them."""
    framing = pane.framing
    if pane.target:
        view = replace(framing.view, zoom=(1, 1), aligned=True)
        framing = replace(framing, view=view, turn=FLAT)
    return replace(pane, framing=framing, tints_mips=False).typed().drifted((0, 0))


def _strip_of(pane: Pane) -> Rect | None:
    room = pane.on_picture.inset(2)  # which stays on the picture at every offset
    strip = room.centred(min(_STRIP, room.w), min(_TALLEST, room.h))
    return Rect(*map(int, strip)) if min(strip.size) >= 2 * MARGIN + 4 else None
