"""From rasters that fit a format to a file's bytes."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import IO, Any

import numpy as np
from PIL import Image
from PIL.ExifTags import Base

from ..core.errors import UsageError
from ..core.output import MARK
from . import gif
from .animation import WRITERS, Animation
from .convert import image_of
from .exr import write_exr
from .formats import Format
from .metadata import exif_bytes
from .netpbm import write_netpbm
from .npy import write_npy
from .pillow_images import paletted_image
from .png import png_options, write_deep_png
from .radiance import write_radiance
from .raster import Raster
from .tiff_writer import write_tiff

DEFAULT_QUALITY = 95
SUBSAMPLINGS = ("4:4:4", "4:2:2", "4:2:0")


@dataclass(frozen=True)
class Quality:
    """For the lossy formats. Without a level, WebP is lossless."""

    level: int | None = None
    subsampling: str | None = None

    def __post_init__(self) -> None:
        if self.level is not None and not 0 <= self.level <= 100:
            raise UsageError(f"quality {self.level} is out of range; use 0 to 100")
        if self.subsampling not in (None, *SUBSAMPLINGS):
            known = ", ".join(SUBSAMPLINGS)
            raise UsageError(f"unknown subsampling {self.subsampling!r}; use {known}")

    def is_lossy(self, target: Format) -> bool:
        return target.is_lossy or (target.name == "WebP" and self.level is not None)


BEST = Quality()


def encode(
    file: IO[bytes], rasters: Sequence[Raster], target: Format, quality: Quality
) -> list[str]:
    """Returns a notice for each loss that only encoding shows."""
    first = _marked(rasters[0], target)
    rasters = [first, *rasters[1:]]
    if len(rasters) > 1 and target.name in WRITERS:
        delays, loop = [raster.delay or 0 for raster in rasters], first.metadata.loop
        options = _options(first, target, quality)
        animation = Animation(first.size, delays, 1 if loop is None else loop, options)
        return WRITERS[target.name](file, (raster.samples for raster in rasters), animation)
    match target.name:
        case "TIFF":
            write_tiff(file, rasters)
        case "PPM" | "PGM" | "PNM":
            write_netpbm(file, first.samples)
        case "NumPy":
            write_npy(file, first.samples)
        case "OpenEXR":
            file.write(_in_memory(lambda to: write_exr(to, first)))
        case "Radiance":
            return write_radiance(file, first.samples)
        case "PNG" if first.samples.dtype == np.uint16:
            write_deep_png(file, first.samples, _options(first, target, quality))
        case _:
            return _save_with_pillow(file, rasters, target, quality)
    return []


def recording_options(target: Format, quality: Quality) -> dict[str, Any]:
    """Pillow's options for the frames of a recording, which favour speed over size."""
    options = _options(_marked(Raster(np.zeros((1, 1, 4), np.uint8)), target), target, quality)
    # For lossless WebP, the quality is the effort.
    quick = {"method": 1, "quality": 20} if options.get("lossless") else {"compress_level": 3}
    return options | quick


def _marked(raster: Raster, target: Format) -> Raster:
    """With a software tag that names zoomlab, in place of any other."""
    exif, text = dict(raster.metadata.exif), dict(raster.metadata.text)
    if "text" in target.holds:
        exif.pop(Base.Software, None)
        text = {"Software": MARK} | text | {"Software": MARK}  # It must come first.
    elif "exif" in target.holds:
        exif[Base.Software] = MARK
    return replace(raster, metadata=replace(raster.metadata, exif=exif, text=text))


def _options(raster: Raster, target: Format, quality: Quality) -> dict[str, Any]:
    metadata = raster.metadata
    has_own_density = target.name not in ("WebP", "AVIF")
    needs_exif = metadata.exif or not has_own_density
    options: dict[str, Any] = {
        "icc_profile": metadata.profile,
        "dpi": metadata.density,
        "exif": exif_bytes(metadata.exif_for(raster.size)) if needs_exif else None,
        "xmp": metadata.xmp,
        "comment": metadata.comment,
    }
    options = {name: value for name, value in options.items() if value}
    if quality.is_lossy(target):
        options["quality"] = DEFAULT_QUALITY if quality.level is None else quality.level
        options["subsampling"] = quality.subsampling or SUBSAMPLINGS[0]
    elif target.name == "WebP":
        options |= {"lossless": True, "exact": True}
    elif target.name == "PNG":
        options |= png_options(metadata)
    elif target.name == "BMP":
        options.setdefault("dpi", (0, 0))  # Or Pillow would make one up.
    elif target.name == "TGA":
        options["id_section"] = MARK.encode()
    elif target.name == "GIF":
        options["optimize"] = False  # It would number the colours anew.
    return options


def _save_with_pillow(
    file: IO[bytes], rasters: Sequence[Raster], target: Format, quality: Quality
) -> list[str]:
    first, notices = rasters[0], list[str]()
    options = _options(first, target, quality)

    def image_for(raster: Raster) -> Image.Image:
        if raster.palette is not None:
            return paletted_image(raster.samples, raster.palette)
        if target.name != "GIF":
            return image_of(raster.samples)
        image, is_exact = gif.paletted(raster.samples)
        notices.extend([] if is_exact else [gif.NOTICE])
        return image

    def write(to: IO[bytes]) -> None:
        image, *later = map(image_for, rasters)
        if later:  # Of the animations, only AVIF is left to Pillow.
            delays = [round(raster.delay or 0) for raster in rasters]
            options.update(save_all=True, append_images=later, duration=delays)
        image.save(to, target.name, **options)

    # Given a real file, Pillow writes to its descriptor, and misses the short write that a
    # disk gives when it fills in the last block.
    encoded = _in_memory(write)
    file.write(b"GIF89a" + encoded[6:-1] + gif.ENDING if target.name == "GIF" else encoded)
    return notices


def _in_memory(write: Callable[[IO[bytes]], None]) -> bytes:
    write(encoded := io.BytesIO())
    return encoded.getvalue()
