"""Between Pillow's images and rasters."""

import io
from collections.abc import Mapping, Sequence
from typing import IO, Any

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ...core.colour_space import ColourSpace
from ..convert import image_of, pixels_of
from ..metadata import Metadata
from ..profiles import UNUSABLE_PROFILE, UnusableProfile, srgb_transform
from ..raster import INDEX, Raster

_CONVERTED = "its {} colours become sRGB"


def raster_of(image: Image.Image) -> Raster:
    """A raster of the image, with its palette and its profile but no other metadata."""
    profile = image.info.get("icc_profile")
    metadata = Metadata(ColourSpace(profile=profile if isinstance(profile, bytes) else None))
    if image.mode == "CMYK":
        return _from_cmyk(image, metadata.profile)
    if image.mode == "LAB":
        return Raster(pixels_of(image), losses=[_CONVERTED.format("Lab")])
    if image.mode == "P":
        indices = np.atleast_3d(np.array(image))
        return Raster(indices, INDEX, metadata, palette_of(image))
    raster = Raster(pixels_of(image), metadata=metadata)
    if image.mode == "1":
        raster.note_scaled_from(1)
    return raster


def palette_of(image: Image.Image) -> Pixels:
    corner = image.crop((0, 0, 1, 1))  # A copy, since the next call changes the image.
    corner.apply_transparency()
    mode = "RGBA" if image.has_transparency_data else "RGB"
    return np.array(corner.getpalette(mode) or [], np.uint8).reshape(-1, len(mode))


def paletted_image(indices: Pixels, palette: Pixels) -> Image.Image:
    image = image_of(indices)
    # PNG takes its depth from the palette's length, and would cut any index beyond it.
    missing = max(0, int(indices.max()) + 1 - len(palette))
    image.putpalette(palette[:, :3].tobytes() + bytes(3 * missing))
    if palette.shape[1] == 4:
        alpha = palette[:, 3]
        clear = np.flatnonzero(alpha < 255)
        is_key = len(clear) == 1 and not alpha[clear[0]]
        image.info["transparency"] = int(clear[0]) if is_key else alpha.tobytes()
    return image


def write_with_pillow(
    format: str, file: IO[bytes], rasters: Sequence[Raster], options: Mapping[str, Any]
) -> None:
    image, *later = (
        image_of(each.samples)
        if each.palette is None
        else paletted_image(each.samples, each.palette)
        for each in rasters
    )
    if later:
        delays = [round(raster.delay or 0) for raster in rasters]
        options = {**options, "save_all": True, "append_images": later, "duration": delays}
    # Given a real file, Pillow writes to its descriptor, and misses the short write that a
    # disk gives when it fills in the last block.
    image.save(encoded := io.BytesIO(), format, **options)
    file.write(encoded.getbuffer())


def cut_to_8_bits(raster: Raster, stored_bits: int) -> None:
    """Add a notice if the file holds more bits a sample than were read."""
    if stored_bits > 8 * raster.samples.itemsize:
        raster.notices.append(f"its {stored_bits}-bit samples are read as 8-bit")


def _from_cmyk(image: Image.Image, profile: bytes | None) -> Raster:
    notice = "CMYK without a profile is converted by a simple formula, so colours are approximate"
    if profile:
        try:
            pixels = pixels_of(image, srgb_transform(profile, "CMYK"))
            return Raster(pixels, losses=[_CONVERTED.format("CMYK")])
        except UnusableProfile:
            notice = UNUSABLE_PROFILE
    return Raster(pixels_of(image), notices=[notice])
