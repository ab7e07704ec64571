"""The whole picture, small, with a red outline on what a pane shows."""

import numpy as np

from ..backends.cpu.apply import apply_plan
from ..core.cache import MB, Cache
from ..core.geometry import Point, Rect, Size, bounding_box, clamp, clipped
from ..filters.registry import builtin
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..plan.resize import resize_plan
from ..ui import theme
from ..ui.widgets import checkerboard, fraction_in, outline_polygon
from ..view.state import State
from .frame import Frame, Memo

# A tiled picture is shown this many times each way, since the view reaches over its seams.
_TILES = 5
_DIMMED, _HAIRLINE = (0, 0, 0, 64), (255, 255, 255, 150)
_THUMBNAILS = Memo(lambda: Cache[tuple[Picture, Size, int], Picture](MB, 1, most=4))


def draw(frame: Frame, rect: Rect) -> Rect:
    """Draw the minimap as large as fits. Returns its place in device pixels."""
    ui, room = frame.ui, frame.ui.pixels(rect)
    across, down = frame.view.picture_size
    scale = min(room.w / across, room.h / down)
    width, height = max(1, round(across * scale)), max(1, round(down * scale))
    area = Rect(room.x + (room.w - width) // 2, room.y + (room.h - height) // 2, width, height)
    source, tiles = frame.view.slots[0].drawn.source, _TILES if frame.view.camera.tile else 1
    # The reduced copies are box-filtered, so a much larger one is needed to avoid moire.
    level = source.level_for(5 * width, 5 * height)
    key = level, (width, height), tiles
    thumbnail = frame.memos[_THUMBNAILS].get_or_make(key, lambda: _thumbnail(*key))
    if thumbnail.has_alpha:
        checkerboard(ui, area)
    ui.image(thumbnail, area)
    # What the map shows, in picture pixels.
    shown = Rect(0, 0, across, down).centred(tiles * across, tiles * down)

    def go(state: State, at: Point, _: Point) -> None:
        x, y = fraction_in(area, at)
        state.camera.look_at((shown.x + x * shown.w, shown.y + y * shown.h))

    def zoom(state: State, notches: float, _: Point) -> None:
        state.camera.zoom_by_wheel(notches)

    ui.hot("minimap", ui.points(area), drag=frame.bind(go), wheel=frame.bind(zoom))
    if frame.framing.turn.is_flat:
        _mark_rectangle(frame, area)
    else:
        _mark_footprint(frame, area, shown)
    return area


def _mark_footprint(frame: Frame, area: Rect, shown: Rect) -> None:
    ui, warp = frame.ui, frame.framing.warp
    seen = clipped(warp.outline(warp.ground()), shown)
    across, down = area.w / shown.w, area.h / shown.h
    polygon = [(area.x + (u - shown.x) * across, area.y + (v - shown.y) * down) for u, v in seen]
    box, line = bounding_box(polygon), max(2, round(1.5 * ui.scale))
    if box.is_empty:
        return
    # A tiny outline is enlarged until its inside can be seen.
    (x, y), growth = box.middle, max(1, 4 * line / max(box.w, box.h))
    polygon = [(x + (u - x) * growth, y + (v - y) * growth) for u, v in polygon]
    outline_polygon(ui, polygon, area, theme.RED, line, _HAIRLINE, _DIMMED)


def _mark_rectangle(frame: Frame, area: Rect) -> None:
    ui, (across, down), (width, height) = frame.ui, frame.view.picture_size, area.size
    seen = frame.framing.region.overlap(Rect(0, 0, across, down))
    if seen.is_empty:
        return
    # A tiny rectangle is enlarged until its inside can be seen.
    is_small = min(seen.w / across * width, seen.h / down * height) < 8 * ui.scale
    line = max(1, round((1 if is_small else 1.5) * ui.scale))
    left, right = _edges(seen.x / across, seen.right / across, width, 2 * line + 1)
    top, bottom = _edges(seen.y / down, seen.bottom / down, height, 2 * line + 1)
    marker = Rect(area.x + left, area.y + top, right - left, bottom - top)
    # The rest is dimmed, so that the rectangle stands out on a red picture too.
    above, rest = area.cut_top(top)
    band, below = rest.cut_top(marker.h)
    for part in (above, below, band.cut_left(left)[0], band.cut_left(right)[1]):
        ui.fill(ui.points(part), _DIMMED)
    if is_small:  # Hairlines lead the eye to it.
        x, y = map(int, marker.middle)
        around = marker.inset(-3 * line)
        for hair in (
            Rect(area.x, y, around.x - area.x, line),
            Rect(around.right, y, area.right - around.right, line),
            Rect(x, area.y, line, around.y - area.y),
            Rect(x, around.bottom, line, area.bottom - around.bottom),
        ):
            ui.fill(ui.points(hair.overlap(area)), _HAIRLINE)
    ui.outline(ui.points(marker.inset(-1).overlap(area)), _HAIRLINE, line=1 / ui.scale)
    ui.outline(ui.points(marker), theme.RED, line=line / ui.scale)


def _edges(start: float, stop: float, length: int, least: int) -> tuple[float, float]:
    first, last = round(start * length), round(stop * length)
    if last - first >= least:
        return first, last
    corner = clamp(round((start + stop) / 2 * length - least / 2), 0, length - least)
    return corner, corner + least


def _thumbnail(level: Picture, size: Size, tiles: int) -> Picture:
    def shrunk(picture: Picture) -> Picture:
        filter = builtin("lanczos3" if size[0] < picture.size[0] else "area")
        plan = resize_plan(filter, picture.size, size=size, has_alpha=picture.has_alpha)
        return Picture(to_8bit(apply_plan(picture.pixels, plan)), picture.name)

    tile = shrunk(level)
    return tile if tiles == 1 else shrunk(Picture(np.tile(tile.pixels, (tiles, tiles, 1)), "tiles"))
