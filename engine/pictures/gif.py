"""Choosing the colours of a GIF frame."""

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from ..core.output import MARK
from .convert import colour_of, has_alpha, image_of

# An application extension that holds our mark, and then the trailer.
ENDING = b"!\xff\x0bzoomlab 1.0" + bytes([len(MARK)]) + MARK.encode() + b"\0;"
NOTICE = "GIF holds at most 256 colours, and no partial transparency"


def paletted(pixels: Pixels) -> tuple[Image.Image, bool]:
    """And whether it holds these very pixels."""
    colour = np.broadcast_to(colour_of(pixels), (*pixels.shape[:2], 3))
    is_clear = pixels[..., -1] < 128 if has_alpha(pixels) else np.zeros(pixels.shape[:2], bool)
    hidden = colour[is_clear]
    if len(hidden) and not is_clear.all():
        # What cannot be seen must not take up entries of the palette.
        colour = np.where(is_clear[..., None], colour[~is_clear][0], colour)
    room = 256 - has_alpha(pixels)
    image = image_of(colour).quantize(room)
    is_exact = np.array_equal(np.asarray(image.convert("RGB")), colour)
    if has_alpha(pixels):
        palette = (image.getpalette() or [])[: 3 * room]
        clear = hidden[0].tolist() if len(hidden) else [0, 0, 0]
        image.putpalette(palette + clear)
        image.paste(len(palette) // 3, mask=Image.fromarray(is_clear))
        image.info["transparency"] = len(palette) // 3
        is_exact &= bool((hidden == clear).all() and np.isin(pixels[..., -1], (0, 255)).all())
    return image, is_exact
