"""How a JPEG file was coded, so that a guess can be put through the same loss."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from PIL import Image
from PIL.ExifTags import Base
from PIL.JpegImagePlugin import JpegImageFile

from ...core.arrays import Pixels
from ...core.frozen import frozen
from ...pictures.convert import image_of, to_8bit
from ...pictures.formats.reader import quiet_pillow
from .distance import luma_and_alpha

BLOCK = 8
# By how many luma pixels one chroma pixel spans, across and down.
_SUBSAMPLINGS = {(1, 1): "4:4:4", (2, 1): "4:2:2", (2, 2): "4:2:0"}
_DCT = np.cos(np.outer(range(BLOCK), np.arange(BLOCK) + 0.5) * np.pi / BLOCK) / 2
_DCT[0] /= np.sqrt(2)
# Of the luma table in the JPEG standard, which is that of quality 50.
_STANDARD_SUM = 3688
# What ffmpeg adds to a coefficient's size before it takes the floor, where libjpeg adds a half.
_FFMPEG_BIAS = 3 / 8


@frozen
class Jpeg:
    # The quantisation table of each channel.
    tables: tuple[tuple[int, ...], ...]
    subsampling: str
    # The Exif tag by which the pixels have been turned since.
    orientation: int = 1
    path: Path | None = None
    # Whether ffmpeg wrote it, whose encoder rounds toward zero more than libjpeg.
    has_dead_zone: bool = False

    @property
    def text(self) -> str:
        """With the quality at which libjpeg's luma table is as coarse."""
        percent = 100 * sum(self.tables[0]) / _STANDARD_SUM
        quality = 5000 / percent if percent > 100 else 100 - percent / 2
        return f"JPEG of about quality {quality:.0f}"

    def recoded(self, pixels: Pixels) -> Pixels:
        """Pixels that start at a block's corner, as they come back from such a file."""
        if self.has_dead_zone:
            pixels = _with_dead_zone(to_8bit(pixels), self.tables[0])
        file, tables = io.BytesIO(), [list(table) for table in self.tables]
        options = {"subsampling": self.subsampling} if pixels.shape[2] == 3 else {}
        image_of(pixels).save(file, "JPEG", qtables=tables, **options)
        file.seek(0)
        return np.atleast_3d(np.asarray(JpegImageFile(file)))

    @contextmanager
    def opened(self) -> Iterator[Image.Image]:
        assert self.path
        with quiet_pillow(), JpegImageFile(self.path) as image:
            yield image


def jpeg_in(location: str) -> Jpeg | None:
    """None for any other file, for a sample, and for a pipe, which cannot be read twice."""
    path = Path(location)
    with suppress(OSError, SyntaxError, ValueError), quiet_pillow():
        if path.is_file():
            with JpegImageFile(path) as image:
                orientation = image.getexif().get(Base.Orientation, 1)
                return jpeg_of(image, int(orientation) if orientation in range(1, 9) else 1, path)
    return None


def jpeg_of(image: Image.Image, orientation: int = 1, path: Path | None = None) -> Jpeg | None:
    if not isinstance(image, JpegImageFile) or image.mode not in ("L", "RGB"):
        return None
    if any(table not in image.quantization for *_, table in image.layer):
        return None
    tables = tuple(tuple(image.quantization[table]) for *_, table in image.layer)
    luma, chroma = image.layer[0], image.layer[-1]
    spans = luma[1] // chroma[1], luma[2] // chroma[2]
    by_ffmpeg = image.info.get("comment", b"").startswith(b"Lavc")
    return Jpeg(tables, _SUBSAMPLINGS.get(spans, "4:2:0"), orientation, path, by_ffmpeg)


def _with_dead_zone(pixels: Pixels, table: tuple[int, ...]) -> Pixels:
    """With luma that is already quantised as ffmpeg would, which libjpeg then keeps."""
    height, width = pixels.shape[:2]
    luma = luma_and_alpha(pixels.astype(np.float32))[..., 0]
    whole = np.pad(luma, ((0, -height % BLOCK), (0, -width % BLOCK)), "edge")
    blocks = whole.reshape(len(whole) // BLOCK, BLOCK, -1, BLOCK).swapaxes(1, 2)
    steps = np.reshape(table, (BLOCK, BLOCK))
    counts = _DCT @ blocks @ _DCT.T / steps
    moves = np.sign(counts) * np.floor(np.abs(counts) + _FFMPEG_BIAS) - counts
    moves[..., 0, 0] = 0  # A block's mean is rounded in the usual way.
    change = (_DCT.T @ (moves * steps) @ _DCT).swapaxes(1, 2).reshape(whole.shape)
    return np.asarray(np.rint(pixels + change[:height, :width, None]).clip(0, 255), np.uint8)
