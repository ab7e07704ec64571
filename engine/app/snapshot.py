"""A frame that is drawn to be saved. The window and `shot` both take theirs here."""

from dataclasses import dataclass
from pathlib import Path

from ..backends.renderer import Renderer, Rgba, as_rgba
from ..core.arrays import Pixels
from ..core.geometry import Rect, Size
from ..pictures.convert import flattened
from ..pictures.formats import format_of
from ..pictures.save import save_numbered, save_picture
from ..scenes.stack import SceneStack
from ..view.recipe import frame_metadata, frame_stem
from ..view.state import State


@dataclass(frozen=True)
class Snapshot:
    pixels: Rgba
    metadata: dict[str, str]
    stem: str
    # Where the picture's own alpha can show.
    picture: Rect

    @classmethod
    def take(
        cls, state: State, stack: SceneStack, renderer: Renderer, size: Size, scale: float
    ) -> "Snapshot":
        if at := state.inspected:  # The window may have shrunk since the pointer was there.
            state.inspected = min(max(at[0], 0), size[0] - 1), min(max(at[1], 0), size[1] - 1)
        pixels = renderer.capture(stack.describe(size, scale, None))
        picture = Rect(0, 0, *size)
        if state.scene == "single":
            picture = state.pane(state.shown_filter, picture).covered
        return cls(
            pixels, frame_metadata(state, size, scale, renderer.name), frame_stem(state), picture
        )

    def save(self, path: Path, *, overwrite: bool) -> list[str]:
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
