"""The label under a pane: its name, its scores, and its shimmer."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan, nan
from typing import NamedTuple

from ..analysis.shimmer import MARGIN, OFFSETS, Steadiness, steadiness
from ..core.cache import MB, Cache
from ..core.geometry import Rect
from ..ui import theme
from ..ui.canvas import Canvas
from ..view.framing import FLAT
from ..view.pane import Pane
from ..view.panels import SHIMMER
from ..view.view import Playback
from .charts import draw_mip_legend
from .frame import Frame, Memo

_GAP, _NAME = 12, 110
_WHOLE = "Against the original; higher is better, and the best is marked. SSIMU2 is SSIMULACRA 2."
_IN_VIEW = "Against the original, in view"


class Readout(NamedTuple):
    """A measurement in a pane's caption."""

    name: str
    value: str
    # For a narrow caption.
    short_name: str = ""
    # The widest that the value may be, which keeps the caption still while it changes.
    widest: str = ""
    tip: str = ""
    is_marked: bool = False


def draw_ground(frame: Frame, caption: Rect) -> None:
    """An overlaid caption lies on its pane, so it needs a background to be read."""
    if frame.view.is_overlaid:
        frame.ui.fill(caption, theme.SHADOW)


def lines_for(frame: Frame, width: float) -> int:
    """How many lines a label of this width takes, whether or not its scores are ready."""
    view = frame.view
    # A saved frame does not store the files that it does not show, so they must take no room.
    shows_files = view.workspace.overlays or any(slot.fixed for slot in view.slots)
    has_scores = bool(view.comparison.shrink or (view.comparison.added and shows_files))
    whole = 140 + 85 * bool(view.comparison.by.short_title)
    widths = [whole, 190] * has_scores + [190] * (SHIMMER in view.panels)
    if _NAME + sum(widths) <= width or not widths:
        return 1
    return 3 if len(widths) > 1 and 130 <= width < 0.66 * sum(widths) else 2


def draw_label(frame: Frame, pane: Pane, rect: Rect, *, on: bool = False, note: str = "") -> None:
    """`note` follows the name, if there is room. Further lines are for the readouts."""
    ui, title, readouts = frame.ui, pane.slot.title, _readouts(frame, pane)
    if pane.uses and all(use.why_idle for use in pane.uses):
        note = (
            "zoom in to run it"
            if frame.view.workspace.overlays and pane.waits_for_zoom
            else "did not run"
        )
    lines = round((rect.h - theme.CAPTION) / theme.CAPTION_LINE)
    rect, below = rect.cut_top(theme.CAPTION, -5)
    for _ in range(lines):
        row, below = below.cut_top(theme.CAPTION_LINE)
        fitting = _fitting(ui, readouts, row.w)
        _draw_readouts(ui, row, fitting)
        readouts = readouts[len(fitting) :]
    if not lines and (fitting := _fitting(ui, readouts, rect.w - min(ui.measure(title), _NAME))):
        right, rect = rect.cut_right(_width(ui, fitting), _GAP)
        _draw_readouts(ui, right, fitting)
    sizes = [theme.BODY] * (rect.w >= 130) + [theme.SMALL]
    size = next((size for size in sizes if ui.measure(title, size) <= rect.w), theme.TINY)
    name, rest = rect.cut_left(min(ui.measure(title, size), rect.w), _GAP)
    ui.text(name, title, theme.ACCENT if on else theme.TEXT, size)
    if frame.view.camera.tint_mips and not frame.view.workspace.overlays:  # The window has a strip.
        draw_mip_legend(ui, rest)
    elif ui.measure(note, theme.SMALL) <= rest.w:
        ui.text(rest, note, theme.DIM, theme.SMALL)


def _readouts(frame: Frame, pane: Pane) -> list[Readout]:
    """The pane's measurements, the most important first."""
    whole, in_view, leads = frame.figures(pane.slot)
    readouts = [Readout("", whole, tip=_WHOLE * ("dB" in whole), is_marked=leads)] * bool(whole)
    readouts += _shimmer_readouts(frame, pane) if SHIMMER in frame.view.panels else []
    return readouts + [Readout("in view", in_view, "view", tip=_IN_VIEW)] * bool(in_view)


def _fitting(ui: Canvas, readouts: list[Readout], width: float) -> list[Readout]:
    """The readouts that fit, with short names if need be; or else only the first number."""
    short = [readout._replace(name=readout.short_name) for readout in readouts]
    for count in range(len(readouts), 0, -1):
        least = [r._replace(value=r.value.partition("  ")[0]) for r in short[:1] if count == 1]
        for choice in (readouts[:count], short[:count], least):
            if choice and _width(ui, choice) <= width:
                return choice
    return []


def _width(ui: Canvas, readouts: Sequence[Readout]) -> float:
    return _GAP * (len(readouts) - 1) + sum(
        (ui.measure(readout.name, theme.TINY) + 4) * bool(readout.name)
        + max(ui.measure(text, theme.SMALL) for text in (readout.value, readout.widest))
        for readout in readouts
    )


def _draw_readouts(ui: Canvas, row: Rect, readouts: Sequence[Readout]) -> None:
    for readout in readouts:
        place, row = row.cut_left(_width(ui, [readout]), _GAP)
        if readout.tip and ui.hot(("readout", place), place):
            ui.tip = readout.tip, place
        if readout.name:
            name, place = place.cut_left(ui.measure(readout.name, theme.TINY), 4)
            ui.text(name, readout.name, theme.DIM, theme.TINY)
        ui.text(
            place, readout.value, theme.ACCENT if readout.is_marked else theme.TEXT, theme.SMALL
        )


# Shimmer and sharpness; `analysis/shimmer.py` has the method.
# The figures are of a strip down the middle, which on a floor crosses every distance. They are
# of two moments of a motion, and so hold still while it plays.
_STRIP, _TALLEST, _MOMENTS = 32 + 2 * MARGIN, 1080, (0.3, 0.7)
_NAMES, _SHORT_NAMES = ("shimmer", "sharpness"), ("shim.", "sharp")
_TIP = "Shimmer: false change under sub-pixel motion; less is calmer. Sharpness: steady detail."
# The keys are panes, which hold their plans.
KNOWN_FIGURES = Memo(lambda: Cache[tuple[Pane, ...], Steadiness](8 * MB, MB // 8))


def _shimmer_readouts(frame: Frame, pane: Pane) -> list[Readout]:
    values = _steadiness(frame, pane) or (None, None)
    return [
        Readout(name, _shimmer_text(value), short, "00.0", _TIP)
        for name, short, value in zip(_NAMES, _SHORT_NAMES, values, strict=True)
    ]


def _shimmer_text(value: float | None) -> str:
    return "…" if value is None else "n/a" if isnan(value) else f"{value:.1f}"


def _steadiness(frame: Frame, shown: Pane) -> Steadiness | None:
    """None while they are being worked out; NaN where too little of the picture is in view."""
    view, known = frame.view, frame.memos[KNOWN_FIGURES]
    moves = view.playback.motion and not view.playback.motion.flips
    moments = [view.changed(Playback, phase=phase) for phase in _MOMENTS] if moves else [view]
    corner = Rect(0, 0, *shown.rect.size)
    panes = tuple(dict.fromkeys(_measured(Pane.of(each, shown.slot, corner)) for each in moments))
    is_changing = frame.ui.held or frame.moment.camera_is_moving
    if panes in known or is_changing:
        return known.get(panes)
    images = [
        [frame.images.exact(pane.drifted(offset).part(strip)) for offset in OFFSETS]
        for pane in panes
        if (strip := _strip_of(pane))
    ]
    if not images:
        return Steadiness(nan, nan)
    if not all(map(all, images)):
        return None
    pixels = [[frame.images.pixels(one) for one in row if one] for row in images]
    return known.put(panes, steadiness(pixels))


def _measured(pane: Pane) -> Pane:
    """The pane to measure: with no mip tints, and with a target's own pixels at 1:1."""
    framing = pane.framing
    if pane.target:
        at = replace(framing.viewpoint, zoom=(1, 1), aligned=True)
        framing = replace(framing, viewpoint=at, turn=FLAT)
    return replace(pane, framing=framing, tints_mips=False).typed().drifted((0, 0))


def _strip_of(pane: Pane) -> Rect | None:
    room = pane.on_picture.inset(2)  # which stays on the picture at every offset
    strip = room.centred(min(_STRIP, room.w), min(_TALLEST, room.h))
    return Rect(*map(int, strip)) if min(strip.size) >= 2 * MARGIN + 4 else None
