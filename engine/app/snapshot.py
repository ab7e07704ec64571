"""Frames that are drawn to be saved, by the window and `shot`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..backends.draw_list import QUAD, DrawList
from ..backends.renderer import Renderer, Rgba, as_rgba
from ..core.arrays import Pixels
from ..core.frozen import frozen
from ..core.geometry import Point, Rect, Size
from ..core.jobs import Steps
from ..core.output import Overwrite
from ..panels.frame import Frame
from ..pictures.convert import flattened
from ..pictures.formats.table import format_of
from ..scenes.stack import SceneStack
from ..view.panels import INSPECTOR
from ..view.scenes import SINGLE
from ..view.storage.frames import frame_metadata, frame_stem
from ..view.view import Camera, Figure, Preferences, View, Workspace

_BAND_PIXELS = 500_000


def captured_in_bands(draw_list: DrawList, renderer: Renderer) -> Steps[Rgba]:
    """The same pixels as `capture` gives, with pauses in which the window can have its turn."""
    width, height = draw_list.size
    pixels, rows = np.empty((height, width, 4), np.uint8), max(1, _BAND_PIXELS // width)
    for top in range(0, height, rows):
        band = DrawList((width, min(rows, height - top)), draw_list.background)
        for image, quads in draw_list.batches:
            numbers = np.frombuffer(quads, np.int32).reshape(-1, QUAD.size // 4).copy()
            numbers[:, 1] -= top
            band.batches.append((image, numbers.tobytes()))
        pixels[top : top + rows] = renderer.capture(band)
        yield
    return pixels


@frozen
class Snapshot:
    pixels: Rgba
    # What it shows, with the zoom, the centre and the scale that the frame came to.
    view: View
    preferences: Preferences
    stem: str
    # Where the picture's own alpha can show.
    picture: Rect
    # The size of a pane, and the column at which the dock begins.
    pane: Size
    dock: int
    # Of upscalers that did nothing, by their names.
    notices: dict[str, str]

    @classmethod
    def take(
        cls, view: View, preferences: Preferences, stack: SceneStack, renderer: Renderer
    ) -> "Snapshot":
        draw_list, finish = cls.described(view, preferences, stack, renderer)
        return finish(renderer.capture(draw_list))

    @classmethod
    def described(
        cls, view: View, preferences: Preferences, stack: SceneStack, renderer: Renderer
    ) -> tuple[DrawList, Callable[[Rgba], "Snapshot"]]:
        """What to capture, and what makes the snapshot of those pixels."""
        # The window may have shrunk since the pointer was there.
        if at := view.workspace.inspected:
            x, y = (min(max(at[i], 0), view.figure.size[i] - 1) for i in (0, 1))
            view = view.changed(Workspace, inspected=(x, y))
        draw_list, frame = stack.describe(view, None)
        view, pane = frame.view, frame.panes[0].pane if frame.panes else None
        picture = pane.on_picture if pane and view.comparison.scene is SINGLE else frame.whole
        is_opaque = not view.slots[0].source.picture.has_alpha
        if is_opaque and view.is_bare and not view.figure.background:
            picture = Rect(0, 0, 0, 0)  # Only what lies beside it is transparent.
        framing = view.framing(frame.framing.pane)
        drawn = view.changed(Camera, zoom=framing.zoom, center=framing.center)
        drawn = drawn.changed(Workspace, inspected_spot=_inspected_spot(frame))
        return draw_list, partial(
            cls,
            view=drawn.changed(Figure, ui_scale=frame.ui.scale),
            preferences=replace(preferences, renderer=renderer.name),
            stem=frame_stem(view, framing.zoom),
            picture=picture,
            pane=frame.framing.pane,
            dock=int(frame.whole.right),
            notices=frame.idle_notices,
        )

    @property
    def metadata(self) -> dict[str, str]:
        return frame_metadata(self.view, self.preferences)

    def save(self, path: Path, *, overwrite: Overwrite) -> list[str]:
        """Returns notices of what the format lost."""
        from ..pictures.save import save_picture  # only now, so that the window starts sooner

        pixels = self.pixels if format_of(path).alpha else self._black_outside()
        return save_picture(pixels, path, text=self.metadata, overwrite=overwrite)

    def save_in(self, folder: Path) -> Path:
        from ..pictures.save import save_numbered

        return save_numbered(self.pixels, folder, self.stem, self.metadata)

    def _black_outside(self) -> Pixels:
        x, y, w, h = map(int, self.picture)
        pixels = as_rgba(flattened(self.pixels, (0, 0, 0)))
        pixels[y : y + h, x : x + w] = self.pixels[y : y + h, x : x + w]
        return pixels if pixels[..., 3].min() < 255 else pixels[..., :3]


def _inspected_spot(frame: Frame) -> Point | None:
    workspace = frame.view.workspace
    if INSPECTOR not in frame.view.panels:
        return None
    if not (at := workspace.inspected):
        return workspace.inspected_spot
    return next((pane.spot_at(at) for pane, clip in frame.panes if clip.contains(at)), None)
