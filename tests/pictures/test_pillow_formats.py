"""Every format that Pillow knows is checked here or refused. No file here is written by Pillow."""

import struct
import subprocess

import numpy as np
import pytest
from PIL import Image

from tests.benchmarks.loading import swapped_profile
from tests.desktop import need
from tests.pictures.files import encoded, error, flat, noise, png_of, refusal, rgba, tga
from zoomlab.pictures.formats.table import BY_PILLOW_NAME
from zoomlab.pictures.load import load_rasters

# Pillow's formats that are refused. One that is neither here nor read fails a test.
REFUSED = {
    *("EPS", "IPTC"),  # Pillow would run Ghostscript. IPTC can wrap an EPS.
    *("BUFR", "GRIB", "HDF5", "MPEG", "WMF"),  # Pillow has no decoder.
    "BLP",  # Pillow ignores the alpha plane of one with a palette.
    "FLI",  # Pillow ignores changes of palette.
    "PCD",  # Pillow reads only a small one of its sizes.
}

# Of an odd width, so that rows are padded.
RGB, RGBA, GREY = noise(3), noise(4), noise(1)
RGBA[..., 3] |= 128
INK = (GREY > 127) * np.uint8(255)
FEW = noise(3, height=1, width=7)[0][GREY[..., 0] % 7]
HOLES = np.dstack([FEW * (INK > 0), INK])
HEIGHT, WIDTH = RGB.shape[:2]


def as_rgba(pixels):
    colour = np.broadcast_to(pixels[..., :3], (*pixels.shape[:2], 3))
    return np.dstack(
        [colour, pixels[..., 3] if pixels.shape[2] == 4 else np.full(colour.shape[:2], 255)]
    )


def by_magick(pixels, words):
    need("convert")
    *options, name = words.split()
    command = ["convert", "png:-", *options, f"{name}:-"]
    return subprocess.run(command, input=png_of(pixels), capture_output=True, check=True).stdout


# Pillow's name for the format, the pixels, ImageMagick's words, and the error that they allow.
BY_MAGICK = [
    ("BMP", RGB, "bmp3", 0),
    ("BMP", RGBA, "bmp", 0),
    ("CUR", HOLES, "cur", 0),
    ("DCX", RGB, "-type truecolor dcx", 0),
    ("DDS", RGBA, "-define dds:compression=none dds", 0),
    ("DDS", flat([255, 0, 255, 51]), "-define dds:compression=dxt5 dds", 0),
    ("FITS", GREY, "-depth 8 fits", 0),
    ("FITS", GREY, "-depth 16 fits", 0),
    ("GIF", HOLES, "gif", 0),
    ("ICO", HOLES, "ico", 0),
    ("ICO", RGBA, "ico", 0),
    ("JPEG", RGB, "-quality 100 -sampling-factor 1x1 jpeg", 4),  # YCbCr and the DCT both round.
    ("JPEG2000", RGBA, "jp2", 0),
    ("JPEG2000", GREY, "-depth 16 j2k", 0),
    ("PCX", RGB, "-type truecolor pcx", 0),
    ("PCX", FEW, "-type palette pcx", 0),
    ("PPM", RGB, "ppm", 0),
    ("PPM", INK, "pbm", 0),
    ("PSD", RGB, "-type truecolor -compress rle psd", 0),
    ("PSD", GREY, "psd", 0),
    ("SGI", RGBA, "sgi", 0),
    ("SGI", GREY, "-compress none sgi", 0),
    ("SUN", RGB, "-type truecolor sun", 0),
    ("SUN", FEW, "-type palette sun", 0),
    ("WEBP", RGBA, "-define webp:lossless=true webp", 0),
    ("XBM", INK, "xbm", 0),
    ("XPM", HOLES, "xpm", 0),
]


def dib(pixels, height=None, extra=b""):
    """A header and bottom-up rows of BGR or BGRA."""
    rows, width, channels = pixels.shape
    header = struct.pack("<IiiHH24x", 40 + len(extra), width, height or rows, 1, 8 * channels)
    stored = pixels[:: 1 if height == -rows else -1, :, [2, 1, 0, 3][:channels]]
    return header + extra + b"".join(row.tobytes() + bytes(-row.size % 4) for row in stored)


def bmp(pixels, height=None, extra=b""):
    return b"BM" + struct.pack("<8xI", 54 + len(extra)) + dib(pixels, height, extra)


def cursor(pixels, is_clear):
    """With a hot spot where an icon has its depth."""
    mask = np.packbits(np.pad(is_clear[::-1], ((0, 0), (0, -WIDTH % 32))), axis=1)
    body = dib(pixels, 2 * HEIGHT) + mask.tobytes()
    return struct.pack("<3H2B2x2H2I", 0, 2, 1, WIDTH, HEIGHT, 3, 32, len(body), 22) + body


def psd(pixels, mode=3, bits=8, layers=b"", size=(HEIGHT, WIDTH)):
    header = struct.pack(">4sH6xH2I2H8x", b"8BPS", 1, pixels.shape[2], *size, bits, mode)
    return (
        header + len(layers).to_bytes(4) + layers + bytes(2) + pixels.transpose(2, 0, 1).tobytes()
    )


# The layer count is negative, which makes the fourth channel transparency. One empty layer.
TRANSPARENT = struct.pack(">Ih18x4s4s4xI12x", 48, -1, b"8BIM", b"norm", 12)
ON_WHITE = np.dstack([255 - (255 - RGBA[..., :3]) * (RGBA[..., 3:] / 255), RGBA[..., 3]])


def fits(samples, **cards):
    bits = 8 * samples.itemsize * (-1 if samples.dtype.kind == "f" else 1)
    axes = {f"NAXIS{n}": side for n, side in enumerate(samples.shape[::-1], 1)}
    cards = {"SIMPLE": "T", "BITPIX": bits, "NAXIS": samples.ndim, **axes, **cards}
    header = "".join(f"{name:8}= {value:>20}".ljust(80) for name, value in cards.items()) + "END"
    stored = samples[::-1].astype(samples.dtype.newbyteorder(">")).tobytes()
    return header.ljust(2880).encode() + stored.ljust(2880, b"\0")


def mcidas(bands=1):
    words = np.zeros(64, ">i4")
    words[[1, 8, 9, 10, 13, 33]] = 4, HEIGHT, WIDTH, 1, bands, 256
    return words.tobytes() + GREY.tobytes() * bands


def msp():
    words = np.zeros(16, "<u2")
    words[:4] = *struct.unpack("<2H", b"DanM"), WIDTH, HEIGHT
    words[12] = np.bitwise_xor.reduce(words)
    return words.tobytes() + np.packbits(INK[..., 0], axis=1).tobytes()


def spider():
    words = np.zeros(20 * WIDTH, ">f4")
    words[[0, 1, 4, 11, 12, 21, 22]] = 1, HEIGHT, 1, WIDTH, 20, words.nbytes, 4 * WIDTH
    return words.tobytes() + (GREY / 255).astype(">f4").tobytes()


def qoi():
    body = np.insert(RGBA, 0, 0xFF, axis=2).tobytes()
    return struct.pack(">4s2I2B", b"qoif", WIDTH, HEIGHT, 4, 0) + body + (1).to_bytes(8)


def icns(png):
    return struct.pack(">4sI4sI", b"icns", 16 + len(png), b"icp4", 8 + len(png)) + png


def pixar():
    header = b"\x80\xe8\0\0".ljust(416, b"\0") + struct.pack("<2H4x2H", HEIGHT, WIDTH, 14, 2)
    return header.ljust(1024, b"\0") + RGB.tobytes()


SQUARE = noise(4, height=16, width=16)
IM_HEADER = b"Image type: Greyscale image\r\nImage size (x*y): 13*11\r\n".ljust(511, b"\0")
RGB_332 = np.dstack([GREY >> 5, GREY >> 2 & 7, GREY & 3]) / [7, 7, 3] * 255
# Pillow's name for the format, the file, its pixels, and the error that rounding allows.
BY_HAND = [
    ("BMP", bmp(RGBA), RGBA, 0),
    ("BMP", bmp(RGBA, -HEIGHT), RGBA, 0),
    ("BMP", bmp(RGBA * np.uint8([1, 1, 1, 0])), RGBA[..., :3], 0),
    ("CUR", cursor(FEW, INK[..., 0] == 0), HOLES, 0),
    ("CUR", cursor(RGBA, INK[..., 0] == 0), RGBA, 0),
    ("DIB", dib(RGBA), RGBA, 0),
    (
        "FTEX",
        struct.pack("<4s8i", b"FTEX", 0, WIDTH, HEIGHT, 1, 1, 1, 32, RGB.size) + RGB.tobytes(),
        RGB,
        0,
    ),
    ("GBR", struct.pack(">5I4sIx", 29, 2, WIDTH, HEIGHT, 4, b"GIMP", 9) + RGBA.tobytes(), RGBA, 0),
    ("ICNS", icns(png_of(SQUARE)), SQUARE, 0),
    ("IM", IM_HEADER + b"\x1a" + GREY[::-1].tobytes(), GREY, 0),
    ("IMT", b"width 13\nheight 11\npixel n8\n\x0c" + GREY.tobytes(), GREY, 0),
    ("MCIDAS", mcidas(), GREY, 0),
    ("MSP", msp(), INK, 0),
    ("PIXAR", pixar(), RGB, 0),
    ("PNG", png_of(RGBA), RGBA, 0),
    ("PSD", psd(RGBA), RGBA, 0),
    ("PSD", psd(ON_WHITE.round().astype(np.uint8), layers=TRANSPARENT), RGBA, 1),
    ("PSD", psd(np.packbits(INK == 0, axis=1), mode=0, bits=1), INK, 0),
    ("QOI", qoi(), RGBA, 0),
    ("SPIDER", spider(), GREY, 0),
    ("TGA", tga(RGBA[0][:, [2, 1, 0, 3]].ravel()), RGBA[:1], 0),
    ("XVThumb", b"P7 332\n#END_OF_COMMENTS\n13 11 255\n" + GREY.tobytes(), RGB_332, 1),
]
# These have their own tests, in test_load.py.
ELSEWHERE = {"AVIF", "HEIF", "MPO", "TIFF"}


def check(picture, pixels, allowed):
    expected = as_rgba(pixels)
    difference = abs(rgba(picture) - expected)
    difference[expected[..., 3] == 0, :3] = 0
    assert difference.max() <= allowed


def test_every_format_of_pillows_is_checked_or_refused():
    Image.init()
    checked = {row[0] for row in (*BY_MAGICK, *BY_HAND)} | ELSEWHERE
    assert {name.upper() for name in checked | REFUSED} >= set(Image.ID)
    assert checked >= set(BY_PILLOW_NAME)
    assert not REFUSED & set(BY_PILLOW_NAME)


@pytest.mark.parametrize(
    ("name", "pixels", "words", "allowed"), BY_MAGICK, ids=[r[2] for r in BY_MAGICK]
)
def test_what_imagemagick_writes_is_read(load, tmp_path, name, pixels, words, allowed):
    check(load(by_magick(pixels, words)), pixels, allowed)
    with Image.open(tmp_path / "picture") as image:
        assert image.format == name or (name, image.format) == ("CUR", "ICO")


@pytest.mark.parametrize(
    ("name", "data", "pixels", "allowed"), BY_HAND, ids=[r[0] for r in BY_HAND]
)
@pytest.mark.filterwarnings("ignore:IM image format is deprecated")
def test_what_the_specification_says_is_read(load, tmp_path, name, data, pixels, allowed):
    check(load(data), pixels, allowed)
    with Image.open(tmp_path / "picture") as image:
        assert image.format == name


@pytest.mark.parametrize(
    ("stored", "cards", "values"),
    [
        (np.int16([[-5, 300], [7, 8]]), {}, [[-5, 300], [7, 8]]),
        (np.int16([[-32768, 32767]]), {"BZERO": 32768}, [[0, 65535]]),
        (np.int32([[-4, 70000]]), {"BSCALE": 0.5, "BZERO": "1.0D1"}, [[8, 35010]]),
        (np.float64([[0.1, -1e200]]), {}, [[0.1, -1e200]]),
    ],
)
def test_fits_gives_its_physical_values(tmp_path, stored, cards, values):
    (tmp_path / "a").write_bytes(fits(stored, **cards))
    assert next(load_rasters(tmp_path / "a")).samples[..., 0].tolist() == values


def test_the_profile_in_a_gif_or_a_bmp_is_used_and_kept(load, resized):
    profile, pixels = swapped_profile(), flat([200, 100, 50])
    blocks = [b"ICCRGBG1012", *(profile[n : n + 255] for n in range(0, len(profile), 255)), b""]
    plain = encoded(pixels, "GIF")
    start = 13 + 3 * 2 ** (1 + (plain[10] & 7))
    gif = plain[:start] + b"!\xff" + b"".join(bytes([len(b)]) + b for b in blocks) + plain[start:]
    v5 = struct.pack("<16x4s52x3I", b"DEBM", 124 + pixels.size, len(profile), 0)
    shown = load(png_of(pixels, profile)).pixels
    assert error(shown, pixels) > 50
    for data in gif, bmp(pixels, extra=v5) + profile:
        assert np.array_equal(load(data).pixels, shown)
        assert Image.open(resized(data, "png").path).info["icc_profile"] == profile
        assert "converted to sRGB" in resized(data, "gif").notices


EPS = b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n%%EndComments\n"
IPTC = b"".join(
    bytes([0x1C, *tag]) + len(data).to_bytes(2) + data
    for tag, data in {
        (3, 60): b"\1\0",
        (3, 20): b"\x09",
        (3, 30): b"\x09",
        (3, 120): b"\5",
        (8, 10): EPS,
    }.items()
)
XPM = b'/* XPM */\nstatic char *a[] = {\n"1 1 1 1",\n"a c %s",\n"a"};\n'
NOT_READ = {
    "EPS": EPS,
    "IPTC": IPTC,
    "BUFR": b"BUFR" + bytes(99),
    "GRIB": b"GRIB\0\0\0\1" + bytes(99),
    "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(99),
    "MPEG": b"\0\0\1\xb3\1\0\x10" + bytes(99),
    "WMF": struct.pack("<6s4hH6x4s18x", b"\xd7\xcd\xc6\x9a\0\0", 0, 0, 9, 9, 72, b"\1\0\t\0"),
    "BLP": struct.pack("<4si4b2I", b"BLP2", 1, 1, 0, 0, 0, 4, 4) + bytes(2000),
    "FLI": struct.pack("<I5H114xIH10x", 144, 0xAF12, 1, 4, 4, 8, 16, 0xF1FA),
    "PCD": bytes(2048) + b"PCD_" + bytes(2000),
    "PSD of over 8 bits": psd(RGB.astype(">u2"), bits=16),
    "PSD with extra channels": psd(RGBA[..., :2], mode=1, layers=TRANSPARENT),
    "cube": fits(np.zeros((2, 3, 4), np.uint8)),
    "XPM with named colours": XPM % b"red",
    "not #RRGGBB": XPM % b"#FFFF00000000",
    "Sun raster of 32 bits": struct.pack(">8I12x", 0x59A66A95, 3, 1, 32, 12, 1, 0, 0),
    "McIDAS area of several bands": mcidas(bands=2),
}


@pytest.mark.parametrize("name", sorted(REFUSED | set(NOT_READ)))
def test_the_rest_is_refused_by_name_and_starts_no_program(load, monkeypatch, name):
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("it ran a program"))
    message = refusal(load, NOT_READ[name]).rpartition("picture: ")[2]
    assert name in message
    assert "not read" in message


def dds(dxgi, data, size=(4, 4), layers=1, levels=1, cube=False, depth=0):
    header = struct.pack(
        "<4s7I44x2I4s40x", b"DDS ", 124, 0, *size[::-1], 0, depth, levels, 32, 4, b"DX10"
    )
    return header + struct.pack("<5I", dxgi, 4 if depth else 3, 4 * cube, layers, 0) + data


MAGENTA_BLOCK = struct.pack("<2H4x", 0xF81F, 0)


@pytest.mark.parametrize(
    ("dxgi", "data", "texel"),
    [
        (72, MAGENTA_BLOCK, [255, 0, 255, 255]),
        (75, b"\x33" * 8 + MAGENTA_BLOCK, [255, 0, 255, 51]),
        (78, b"\x33" + bytes(7) + MAGENTA_BLOCK, [255, 0, 255, 51]),
        (80, b"\x33" + bytes(7), [51]),
        (83, b"\xb4" + bytes(7) + b"\x80" + bytes(7), [180, 128, 244]),
        (84, b"\x34" + bytes(15), [180, 128, 244]),
        # Mode 6, with 7 bits for each end of each channel.
        (
            99,
            (64 | 100 << 7 | 50 << 21 | 25 << 35 | 64 << 49).to_bytes(16, "little"),
            [200, 100, 50, 128],
        ),
        (29, bytes([1, 2, 3, 4]) * 16, [1, 2, 3, 4]),
        (87, bytes([1, 2, 3, 4]) * 16, [3, 2, 1, 4]),
        (88, bytes([1, 2, 3, 4]) * 16, [3, 2, 1]),
        (24, struct.pack("<I", 1023 | 341 << 10 | 1 << 30) * 16, [65535, 21845, 0, 21845]),
        (11, struct.pack("<4H", 1, 2, 300, 60000) * 16, [1, 2, 300, 60000]),
        (10, struct.pack("<4e", 8, 2, 0.25, 1) * 16, [8, 2, 0.25, 1]),
        (41, struct.pack("<f", -7.5) * 16, [-7.5]),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_dds_texels(tmp_path, dxgi, data, texel):
    (tmp_path / "a").write_bytes(dds(dxgi, data))
    assert next(load_rasters(tmp_path / "a")).samples.tolist() == [[texel] * 4] * 4


@pytest.mark.parametrize(
    ("count", "mipmaps", "shape"),
    [
        (3, 0, {"layers": 3}),
        (3, 2 + 1, {"layers": 3, "levels": 3}),
        (6, 0, {"cube": True}),
        (2, 0, {"depth": 2, "levels": 2}),
    ],
)
def test_dds_layers_faces_and_slices_are_pages(tmp_path, count, mipmaps, shape):
    data = b"".join(bytes([page]) * 15 + b"\xff" * mipmaps for page in range(count))
    (tmp_path / "a").write_bytes(dds(61, data, (5, 3), **shape))
    pages = [raster.samples for raster in load_rasters(tmp_path / "a")]
    assert np.array_equal(pages, [np.full((3, 5, 1), page) for page in range(count)])


def test_dds_that_cannot_be_read_is_named(load):
    assert "BC6H is not read" in refusal(load, dds(95, bytes(16)))
    assert "DXGI 103 is not read" in refusal(load, dds(103, bytes(24)))
    assert "cut off" in refusal(load, dds(72, MAGENTA_BLOCK, layers=2))
