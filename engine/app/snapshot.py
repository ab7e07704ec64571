"""Frames that are drawn to be saved, alone or as a comparison page, by the window and `shot`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from ..backends.draw_list import QUAD, DrawList
from ..backends.renderer import Renderer, Rgba, as_rgba
from ..core.arrays import Pixels
from ..core.geometry import Rect
from ..core.jobs import Jobs, Steps
from ..core.output import Overwrite
from ..pictures.convert import flattened
from ..pictures.formats.table import format_of
from ..pictures.save import save_numbered, save_picture
from ..scenes.stack import SceneStack
from ..view.framing import zoom_text
from ..view.scenes import SINGLE
from ..view.storage.frames import frame_metadata, frame_stem
from ..view.tools.scores import figures_of
from ..view.view import Camera, Comparison, Figure, Playback, Preferences, View, Workspace

PAGE_EXTENSIONS = (".html", ".htm")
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


@dataclass(frozen=True)
class Snapshot:
    pixels: Rgba
    # What it shows, with the zoom, the centre and the scale that the frame came to.
    view: View
    preferences: Preferences
    stem: str
    # Where the picture's own alpha can show.
    picture: Rect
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
        return draw_list, partial(
            cls,
            view=drawn.changed(Figure, ui_scale=frame.ui.scale),
            preferences=replace(preferences, renderer=renderer.name),
            stem=frame_stem(view, framing.zoom),
            picture=picture,
            notices=frame.idle_notices,
        )

    @property
    def metadata(self) -> dict[str, str]:
        return frame_metadata(self.view, self.preferences)

    def save(self, path: Path, *, overwrite: Overwrite) -> list[str]:
        """Returns notices of what the format lost."""
        pixels = self.pixels if format_of(path).alpha else self._black_outside()
        return save_picture(pixels, path, text=self.metadata, overwrite=overwrite)

    def save_in(self, folder: Path) -> Path:
        return save_numbered(self.pixels, folder, self.stem, self.metadata)

    def _black_outside(self) -> Pixels:
        x, y, w, h = map(int, self.picture)
        pixels = as_rgba(flattened(self.pixels, (0, 0, 0)))
        pixels[y : y + h, x : x + w] = self.pixels[y : y + h, x : x + w]
        return pixels if pixels[..., 3].min() < 255 else pixels[..., :3]


def comparison_page(view: View, take: Callable[[View], Snapshot]) -> Callable[[], bytes]:
    """Draws each entry by itself now, and returns the rest of the work, for any thread to do.

    The page opens on what the scene shows: as a slider if that is a pair.
    """
    from ..reports.page import Sheet, page_file  # only now, so that the window starts sooner

    pair = view.sides if view.is_comparing else (view.flipped, view.other_entry)
    entries = list(dict.fromkeys([*view.entries, *pair]))
    motion = None if view.playback.motion and view.playback.motion.flips else view.playback.motion
    bare = (
        view.changed(Comparison, scene=SINGLE, peeking=False)
        .changed(Workspace, overlays=False)
        .changed(Figure, panels=(), title="", caption="")
    )

    views = [bare.changed(Playback, motion=motion).with_active(entry) for entry in entries]
    frames = [take(each).pixels for each in views]
    about = f"at {zoom_text(view.framing(view.figure.size).zoom)}"
    about += f", restored from 1/{view.comparison.shrink}" if view.comparison.shrink else ""
    about += f". {view.figure.caption}" if view.figure.caption else ""
    places = [entries.index(entry) for entry in pair]
    divider = view.comparison.divider if view.is_comparing else None

    def sheet(view: View, pixels: Pixels) -> Sheet:
        (slot,) = view.slots
        whole, in_view, _ = figures_of(view, slot, view.figure.size, Jobs())
        return Sheet(slot.title, (whole, in_view and f"in view {in_view}"), pixels)

    def finish() -> bytes:
        sheets = [sheet(*each) for each in zip(views, frames, strict=True)]
        return page_file(view.figure.title or view.source.title, about, sheets, places, divider)

    return finish
