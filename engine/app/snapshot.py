"""A frame that is drawn to be saved. The window and `shot` both take theirs here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from ..backends.draw_list import QUAD, DrawList
from ..backends.renderer import Renderer, Rgba, as_rgba
from ..core.arrays import Pixels
from ..core.geometry import Rect
from ..core.jobs import Steps
from ..core.output import Overwrite
from ..pictures.convert import flattened
from ..pictures.formats import format_of
from ..pictures.save import save_numbered, save_picture
from ..scenes.stack import SceneStack
from ..view.frame_command import frame_metadata, frame_stem
from ..view.scenes import SINGLE
from ..view.spec import Preferences, ViewSpec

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
    metadata: dict[str, str]
    stem: str
    # Where the picture's own alpha can show.
    picture: Rect
    # Of upscalers that did nothing, by their names.
    notices: dict[str, str]

    @classmethod
    def take(
        cls, spec: ViewSpec, preferences: Preferences, stack: SceneStack, renderer: Renderer
    ) -> "Snapshot":
        draw_list, finish = cls.described(spec, preferences, stack, renderer)
        return finish(renderer.capture(draw_list))

    @classmethod
    def described(
        cls, spec: ViewSpec, preferences: Preferences, stack: SceneStack, renderer: Renderer
    ) -> tuple[DrawList, Callable[[Rgba], "Snapshot"]]:
        """What to capture, and what makes the snapshot of those pixels."""
        if at := spec.inspected:  # The window may have shrunk since the pointer was there.
            x, y = (min(max(at[i], 0), spec.size[i] - 1) for i in (0, 1))
            spec = replace(spec, inspected=(x, y))
        draw_list, frame = stack.describe(spec, None)
        spec, pane = frame.spec, frame.panes[0].pane if frame.panes else None
        picture = pane.on_picture if pane and spec.scene is SINGLE else frame.whole
        if not spec.slots[0].source.picture.has_alpha and spec.is_bare and not spec.background:
            picture = Rect(0, 0, 0, 0)  # All that is not opaque lies beside it.
        framing = spec.framing(frame.framing.pane)
        drawn = replace(spec, zoom=framing.zoom, center=framing.center, ui_scale=frame.ui.scale)
        metadata = frame_metadata(drawn, replace(preferences, renderer=renderer.name))
        stem, notices = frame_stem(spec, framing.zoom), frame.idle_notices
        return draw_list, partial(
            cls, metadata=metadata, stem=stem, picture=picture, notices=notices
        )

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
