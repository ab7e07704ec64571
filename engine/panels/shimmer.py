"""Each pane's figures for shimmer and for sharpness. `analysis/shimmer.py` has the method."""

from dataclasses import replace

from ..analysis.shimmer import MARGIN, OFFSETS, Steadiness, steadiness
from ..core.geometry import Rect, clamp
from ..ui import theme
from ..ui.canvas import Canvas
from ..view.framing import FLAT
from ..view.pane import Pane
from ..view.scenes import DIFF, Shows
from .frame import Frame

# The figures are of a strip down the middle, which on a floor crosses every distance. They are
# of two moments of a motion, and so hold still while it plays.
_STRIP, _TALLEST, _MOMENTS = 32 + 2 * MARGIN, 1080, (0.3, 0.7)
_MOST_KNOWN = 128
_TIP = "Shimmer: false change under sub-pixel motion; less is calmer. Sharpness: steady detail."


def draw(frame: Frame) -> None:
    ui, spec, free = frame.ui, frame.spec, frame.layout.free
    for index, (pane, clip) in enumerate(frame.panes if spec.scene is not DIFF else ()):
        figures, room = _figures(frame, pane), ui.points(clip)
        names = ("shimmer", "sharpness") if room.w >= 200 else ("shim.", "sharp")
        if spec.is_comparing and spec.overlays:
            names = f"{'AB'[index]}   {names[0]}", names[1]
        width = sum(ui.measure(f"{name} 00.0", theme.SMALL) + 12 for name in names) + 6
        if spec.scene.shows is Shows.ALL:
            rect: Rect | None = Rect(room.x + 6, room.bottom - 6 - theme.ROW, width, theme.ROW)
            rect = rect if room.w >= width + 12 and room.h >= 3 * theme.ROW else None
        else:
            toward = (room.overlap(free).middle[0] - free.x) / max(free.w, 1)
            rect = frame.layout.place(width, theme.ROW, (clamp(toward, 0, 1), 0))
        if rect:
            _draw_figures(ui, rect, names, figures)


def _draw_figures(
    ui: Canvas, rect: Rect, names: tuple[str, str], figures: Steadiness | None
) -> None:
    ui.fill(rect, theme.PANEL, 6)
    if ui.hot(("shimmer", rect), rect):
        ui.tip = _TIP, rect
    rest = rect.cut_left(9)[1]
    for name, value in zip(names, figures or (None, None), strict=True):
        place, rest = rest.cut_left(ui.measure(f"{name} 00.0", theme.SMALL) + 12)
        label, figure = place.cut_left(ui.measure(name, theme.SMALL), 5)
        ui.text(label, name, theme.DIM, theme.SMALL)
        ui.text(figure, "…" if value is None else f"{value:.1f}", theme.TEXT, theme.SMALL)


def _figures(frame: Frame, shown: Pane) -> Steadiness | None:
    """None while they are being worked out, or where there is too little to measure."""
    spec, scheduler = frame.spec, frame.scheduler
    known: dict[tuple[Pane, ...], Steadiness] = frame.stand_ins.setdefault("shimmer", {})
    moves = spec.motion and not spec.motion.flips
    moments = [replace(spec, phase=phase) for phase in _MOMENTS] if moves else [spec]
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
    if not images or not all(map(all, images)):
        return None
    if len(known) >= _MOST_KNOWN:
        del known[next(iter(known))]
    known[panes] = steadiness([[scheduler.pixels(one) for one in row if one] for row in images])
    return known[panes]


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
