"""Picture files built byte by byte, and what the tests of loading and saving share."""

import io
import struct
import zlib

import cv2
import numpy as np
import pytest
from PIL import Image, ImageSequence

from zoomlab.core.errors import Failure
from zoomlab.pictures.convert import to_8bit


def noise(channels=3, dtype=np.uint8, height=11, width=13):
    values = np.random.default_rng(channels).random((height, width, channels))
    if np.dtype(dtype).kind == "u":
        values *= np.iinfo(dtype).max + 1
    return values.astype(dtype)


def flat(colour, dtype=np.uint8):
    return np.full((16, 16, len(colour)), colour, dtype)


def row(values, dtype):
    return np.array(values, dtype).reshape(1, -1, 1)


def rgba(picture):
    """The picture as it is shown, in a type that can be subtracted."""
    pixels = to_8bit(picture.pixels).astype(np.int16)
    colour = pixels[..., :3] if pixels.shape[2] > 2 else pixels[..., [0, 0, 0]]
    alpha = pixels[..., -1] if picture.has_alpha else np.full(pixels.shape[:2], 255, np.int16)
    return np.dstack([colour, alpha])


def error(pixels, expected):
    return np.abs(np.asarray(pixels, float) - expected).max()


def refusal(action, *arguments, **options):
    """The message of the Failure, which must be one harmless line: a cause, then a remedy."""
    with pytest.raises(Failure) as caught:
        action(*arguments, **options)
    message = str(caught.value)
    assert message.isprintable()
    assert "; " in message
    return message


def encoded(image, format_name, **options):
    if isinstance(image, np.ndarray):
        image = Image.fromarray(image[..., 0] if image.shape[2] == 1 else image)
    file = io.BytesIO()
    image.save(file, format_name, **options)
    return file.getvalue()


def exif(orientation):
    return b"Exif\0\0II*\0" + struct.pack("<IHHHIII", 8, 1, 274, 3, 1, orientation, 0)


def png(size, depth, colour_type, rows, interlaced=False, **chunks):
    header = struct.pack(">IIBB2xB", *size, depth, colour_type, interlaced)
    data = zlib.compress(b"".join(b"\0" + bytes(row) for row in rows))
    parts = {"IHDR": header, **chunks, "IDAT": data, "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(body).to_bytes(4) + name.encode() + body + zlib.crc32(name.encode() + body).to_bytes(4)
        for name, body in parts.items()
    )


def png_of(pixels, profile=None, **chunks):
    height, width, channels = pixels.shape
    if profile:
        chunks["iCCP"] = b"test\0\0" + zlib.compress(profile)
    rows = [row.astype(f">u{pixels.itemsize}").tobytes() for row in pixels]
    return png((width, height), 8 * pixels.itemsize, [0, 4, 2, 6][channels - 1], rows, **chunks)


def tiff(pixels, **options):
    import tifffile

    channels = pixels.shape[2]
    options.setdefault("photometric", "rgb" if channels > 2 else "minisblack")
    if channels in (2, 4) and options["photometric"] != "separated":
        options.setdefault("extrasamples", ["unassalpha"])
    if channels == 1:
        pixels = pixels[..., 0]
        options.pop("planarconfig", None)
    elif options.setdefault("planarconfig", "contig") == "separate":
        pixels = pixels.transpose(2, 0, 1)
    file = io.BytesIO()
    tifffile.imwrite(file, pixels, **options)
    return file.getvalue()


def tga(bgra_row, alpha_bits=8, attribute_type=None):
    data = struct.pack("<2xB9xHHBB", 2, len(bgra_row) // 4, 1, 32, 32 | alpha_bits)
    data += bytes(bgra_row)
    if attribute_type is None:
        return data
    extension = struct.pack("<H492xB", 495, attribute_type)
    return data + extension + struct.pack("<II", len(data), 0) + b"TRUEVISION-XFILE.\0"


def radiance(light):
    """Written by OpenCV, which packs rows of 8 pixels or more into runs."""
    return cv2.imencode(".hdr", np.asarray(light, np.float32)[..., ::-1])[1].tobytes()


def exr(channels, **header):
    import OpenEXR

    planes = {name: np.ascontiguousarray(plane) for name, plane in channels.items()}
    OpenEXR.File({"type": OpenEXR.scanlineimage, **header}, planes).write(file := io.BytesIO())
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def animation(frames, format_name, **options):
    first, *others = (Image.fromarray(frame) for frame in frames)
    return encoded(first, format_name, save_all=True, append_images=others, **options)


def frames_of(path):
    """Each frame as RGBA, each delay, and the loop count, as Pillow reads them."""
    frames, delays = [], []
    with Image.open(path) as image:
        loop = image.info.get("loop")
        for frame in ImageSequence.Iterator(image):
            frames.append(np.asarray(frame.convert("RGBA")))
            delays.append(frame.info.get("duration"))
    return frames, delays, loop


def heic(pixels, **options):
    pillow_heif = pytest.importorskip("pillow_heif")
    mode = "RGB" if pixels.dtype == np.uint8 else "RGB;16"
    file = io.BytesIO()
    pillow_heif.encode(
        mode, pixels.shape[1::-1], pixels.tobytes(), file, **{"quality": 95} | options
    )
    return file.getvalue()
