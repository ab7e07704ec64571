"""From pixels to a file's bytes."""

import io
from collections.abc import Mapping
from typing import IO, Any

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from .convert import colour_of, flattened, has_alpha, image_of, map_strips, to_depth, white_of
from .formats import Format
from .netpbm import write_netpbm
from .png import write_png
from .profiles import UNUSABLE_PROFILE, UnusableProfile, convert_to_srgb
from .tiff import write_tiff

DEFAULT_QUALITY = 95
SUBSAMPLINGS = ("4:4:4", "4:2:2", "4:2:0")

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def fit_to_format(
    pixels: Pixels, profile: bytes | None, target: Format, background: tuple[int, int, int]
) -> tuple[Pixels, bytes | None, list[str]]:
    """The pixels and profile that the format can hold, and a notice for each loss."""
    notices = []
    see_through = has_alpha(pixels) and pixels[..., -1].min() < white_of(pixels.dtype)
    flatten = see_through and not target.alpha
    stored = colour_of(pixels).shape[2]
    wanted = 3 if flatten and len(set(background)) > 1 else stored
    colours = wanted if wanted in target.colours else target.colours[0]

    if profile and not (target.profile and colours == stored):
        pixels = pixels.copy()
        try:
            notices += convert_to_srgb(pixels, profile)
            notices.append("converted to sRGB, as this file cannot hold the colour profile")
        except UnusableProfile:
            notices.append(UNUSABLE_PROFILE)
        profile = None
    if flatten:
        pixels = flattened(pixels, background[:wanted])
        name = "white" if background == (255, 255, 255) else f"#{bytes(background).hex()}"
        notices.append(f"{target.name} has no transparency, so it was flattened on {name}")
    elif not target.alpha:
        pixels = colour_of(pixels)
    if colour_of(pixels).shape[2] < colours:
        pixels = pixels[..., [0, 0, *range(pixels.shape[2])]]
    elif colour_of(pixels).shape[2] > colours:
        pixels = map_strips(_grey, pixels)
        notices.append(f"{target.name} has no colour, so it was saved as grey")
    if 8 * pixels.itemsize > target.bits:
        depth = "floating-point" if pixels.dtype.kind == "f" else "16-bit"
        notices.append(f"{depth} values were rounded to {target.bits} bits; TIFF would keep them")
        pixels = to_depth(pixels, f"uint{target.bits}")
    if target.name == "GIF":
        notices.append("GIF holds at most 256 colours, and no partial transparency")
    return pixels, profile, notices


def _grey(rgb: Pixels) -> Pixels:
    return to_depth(to_depth(rgb, np.float32) @ _LUMA[:, None], rgb.dtype)


def encode(
    file: IO[bytes],
    pixels: Pixels,
    target: Format,
    *,
    profile: bytes | None,
    quality: int | None,
    subsampling: str | None,
    text: Mapping[str, str],
) -> None:
    """Write pixels that already fit the format."""
    lossy = {
        "quality": DEFAULT_QUALITY if quality is None else quality,
        "subsampling": subsampling or SUBSAMPLINGS[0],
        "icc_profile": profile,
    }
    match target.name:
        case "PNG":
            write_png(file, pixels, profile, text)
        case "TIFF":
            write_tiff(file, pixels, profile)
        case "PPM" | "PGM" | "PNM":
            write_netpbm(file, pixels)
        case "JPEG" | "AVIF":
            _save_with_pillow(file, image_of(pixels), target, lossy)
        case "WebP":
            options = {"lossless": True, "exact": True} if quality is None else lossy
            _save_with_pillow(file, image_of(pixels), target, {**options, "icc_profile": profile})
        case "GIF":
            _save_with_pillow(file, _paletted(pixels), target, {})
        case _:
            _save_with_pillow(file, image_of(pixels), target, {})


def _paletted(pixels: Pixels) -> Image.Image:
    colour = image_of(colour_of(pixels))
    if not has_alpha(pixels):
        return colour.quantize(256)
    clear = 255  # The one index that the colours leave free.
    image = colour.quantize(clear)
    palette = image.getpalette() or []
    image.putpalette(palette + [0] * (3 * 256 - len(palette)))
    image.paste(clear, mask=Image.fromarray(pixels[..., -1] < 128))
    image.info["transparency"] = clear
    return image


def _save_with_pillow(
    file: IO[bytes], image: Image.Image, target: Format, options: Mapping[str, Any]
) -> None:
    # Given a real file, Pillow writes to its descriptor, and misses the short write that a
    # disk gives when it fills in the last block.
    encoded = io.BytesIO()
    image.save(encoded, target.name, **options)
    file.write(encoded.getbuffer())
