"""AVIF, HEIC and JPEG XL at their full depth, against libavif's and libjxl's own programs."""

import re
import struct
import subprocess
import sys

import cv2
import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base

from tests.desktop import need
from tests.pictures.files import encoded, error, flat, heic, noise, png_of, refusal, rgba
from tests.pictures.test_colour_spaces import HDR10, MASTERING, ORANGE, SHOWN, ffmpeg
from zoomlab.core.colour_space import PRIMARIES
from zoomlab.core.output import is_ours
from zoomlab.pictures.load import load_picture, load_rasters
from zoomlab.pictures.overrides import Overrides
from zoomlab.pictures.profiles import make_profile

imagecodecs = pytest.importorskip("imagecodecs")
P3_PROFILE = make_profile("P3", PRIMARIES[12], None)
# No encoder can name this curve by a code point, so it must keep the profile.
ODD_PROFILE = re.sub(
    rb"(?s)para.{16}",
    lambda _: b"curv" + struct.pack(">4xI4H", 4, 0, 4096, 32768, 65535),
    P3_PROFILE,
)


def run(*words):
    need(words[0])
    return subprocess.run(list(map(str, words)), capture_output=True, check=True, text=True).stdout


@pytest.fixture
def made(tmp_path):
    """The bytes that avifenc or cjxl makes of these."""

    def make(program, data, words, name="made.png"):
        (tmp_path / name).write_bytes(data)
        result = tmp_path / ("made.avif" if program == "avifenc" else "made.jxl")
        run(program, *words.split(), tmp_path / name, result)
        return result.read_bytes()

    return make


def levels(bits, channels=3):
    """Noise in so many bits, and the same in 16."""
    stored = noise(channels, np.uint16) >> 16 - bits
    return stored, np.rint(stored * (65535 / (2**bits - 1))).astype(np.uint16)


@pytest.mark.parametrize("bits", [10, 12])
@pytest.mark.parametrize("channels", [3, 4])
def test_avif_is_read_at_full_depth(load, made, bits, channels):
    stored, expected = levels(bits, channels)
    picture = load(made("avifenc", png_of(expected), f"-d {bits} --min 0 --max 0 --cicp 1/13/0"))
    assert np.array_equal(picture.pixels, expected)
    assert picture.notices == ()
    assert [value for _, value in picture.values_at(2, 1)] == stored[1, 2].tolist()


def test_heic_is_read_at_full_depth(load):
    ramp = np.arange(960, 1024, dtype=np.uint16)[None, :, None].repeat(8, 0).repeat(3, 2)
    data = heic(ramp * 64, quality=-1, chroma=444, matrix_coefficients=0)
    assert error(load(data).pixels, ramp * (65535 / 1023)) <= 0.5


@pytest.mark.parametrize("bits", [10, 12])
def test_pq_avif_keeps_its_depth_and_tags(made, resized, tmp_path, bits):
    colour = np.array([30000, 24000, 20000, 50000], np.uint16)
    data = made(
        "avifenc", png_of(flat(colour, np.uint16)), f"-d {bits} --cicp 9/16/9 --min 0 --max 0"
    )
    path, notices = resized(data, "avif", "--scale 2")
    report = run("avifdec", "-d", 16, path, tmp_path / "back.png")
    for name, value in ("Bit Depth", bits), ("Color Primaries", 9), (r"Transfer Char\.", 16):
        assert re.search(rf"{name} *: {value}\n", report), report
    back = cv2.imread(str(tmp_path / "back.png"), cv2.IMREAD_UNCHANGED)
    assert error(back[..., [2, 1, 0, 3]], colour) < 200
    assert notices == ""


def test_mastering_metadata_goes_from_png_to_avif_and_back(resized):
    source = png_of(noise(3, np.uint16), cICP=HDR10, **MASTERING)
    path, notices = resized(source, "avif", "--scale 2")
    assert "10 bits" in notices
    # As in H.265's SEI: green, blue, red, white, and then the greatest and the least luminance.
    box = struct.pack(">8H2I", 13250, 34500, 7500, 3000, 34000, 16000, 15635, 16450, 4 * 10**7, 50)
    assert b"mdcv" + box in path.read_bytes()
    assert b"clli" + struct.pack(">2H", 2000, 400) in path.read_bytes()
    back = resized(path.read_bytes(), "png").path.read_bytes()
    assert all(name.encode() + data in back for name, data in MASTERING.items())


def test_a_deep_avif_has_its_metadata_and_the_mark_but_not_the_place(resized):
    tags = Image.Exif()
    tags.update({Base.Copyright: "Mine", IFD.GPSInfo: {GPS.GPSLatitudeRef: "N"}})
    xmp = (
        b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description '
        b'xmlns:dc="http://purl.org/dc/elements/1.1/" dc:title="Rose"/></rdf:RDF>'
    )
    chunks = {"eXIf": tags.tobytes()[6:], "iTXt": b"XML:com.adobe.xmp" + bytes(5) + xmp}
    path, _ = resized(png_of(noise(4, np.uint16), P3_PROFILE, **chunks), "avif")
    with Image.open(path) as image:
        assert (image.getexif()[Base.Copyright], IFD.GPSInfo in image.getexif()) == ("Mine", False)
        assert (image.info["icc_profile"], b"Rose" in image.info["xmp"]) == (P3_PROFILE, True)
    assert is_ours(path)
    assert next(load_rasters(path)).metadata.bits == 10


def test_without_the_extra_hdr_avif_still_opens_and_is_tone_mapped(
    load, made, resized, monkeypatch
):
    source = png_of(flat([30000, 24000, 20000], np.uint16))
    data = made("avifenc", source, "-d 10 --cicp 9/16/9 --min 0 --max 0")
    expected = rgba(load(data))
    monkeypatch.setitem(sys.modules, "imagecodecs", None)
    assert error(rgba(picture := load(data)), expected) <= 4
    assert "10-bit samples are read as 8-bit" in picture.notices[0]
    path, notices = resized(data, "avif")
    assert error(Image.open(path), expected[..., :3]) <= 5
    assert "tone-mapped" in notices


@pytest.mark.parametrize("bits", [8, 10])
def test_avif_is_cropped_and_then_turned(load, made, bits):
    words = f"-d {bits} --min 0 --max 0 --cicp 1/13/0 --crop 2,4,7,5 --irot 1"
    assert (
        error(
            rgba(load(made("avifenc", png_of(noise()), words)))[..., :3],
            np.rot90(noise()[4:9, 2:9]),
        )
        <= 1
    )


def test_a_crop_beyond_the_picture_is_ignored(load, made):
    data = made("avifenc", png_of(noise()), "--crop 2,4,7,5")
    picture = load(data.replace(b"clap\0\0\0\7", b"clap\0\0\1\7"))
    assert (picture.size, "crop" in picture.notices[0]) == ((13, 11), True)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_lossless_jpeg_xl_is_exact(load, made, channels, dtype):
    pixels = noise(channels, dtype)
    if dtype == np.uint16 and channels in (2, 4):  # cjxl 0.7 stores only 8 bits of alpha.
        pixels[..., -1] = pixels[..., -1] // 257 * 257
    assert np.array_equal(load(made("cjxl", png_of(pixels), "-d 0")).pixels, pixels)


def test_jpeg_xl_of_10_bits_reaches_white(load):
    stored, expected = levels(10)
    data = imagecodecs.jpegxl_encode(stored, lossless=True, bitspersample=10)
    assert np.array_equal(load(data, to_srgb=False).pixels, expected)


@pytest.mark.parametrize(
    ("space", "codes"),
    [("DCI_Rel_SRG", (12, 13)), ("202_Rel_PeQ", (9, 16)), ("202_Rel_HLG", (9, 18))],
)
@pytest.mark.parametrize("distance", [0, 0.1])
def test_jpeg_xl_has_code_points(load, made, space, codes, distance):
    pixels, words = flat([130, 110, 90]), f"-d {distance} -x color_space=RGB_D65_{space}"
    expected = load(png_of(pixels, cICP=bytes([*codes, 0, 1]))).pixels
    assert (
        error(load(made("cjxl", encoded(pixels, "PPM"), words, "made.ppm")).pixels, expected) <= 4
    )


def test_jpeg_xl_with_primaries_of_its_own(load, made):
    xy = struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)
    source = png_of(flat([190, 90, 60]), cHRM=xy, gAMA=(45471).to_bytes(4))
    assert error(load(made("cjxl", source, "-d 0")).pixels, [216, 90, 54]) <= 2


@pytest.mark.parametrize("distance", [0, 0.1])
def test_jpeg_xl_with_a_profile_is_right_or_refused(load, made, distance):
    source = png_of(flat([60, 40, 7]), ODD_PROFILE)
    data = made("cjxl", source, f"-d {distance}")
    if hasattr(imagecodecs, "jpegxl_info"):
        assert error(load(data).pixels, load(source).pixels) <= 2
    else:
        assert "newer imagecodecs" in refusal(load, data)


def test_a_recompressed_jpeg_keeps_its_colours_turn_and_copyright(made, resized):
    tags = Image.Exif()
    tags.update({Base.Copyright: "Mine", Base.Orientation: 6})
    pixels = np.full((8, 24, 3), ORANGE, np.uint8)
    jpeg = encoded(pixels, "JPEG", icc_profile=P3_PROFILE, exif=tags, quality=100)
    path, _ = resized(made("cjxl", jpeg, "-j 1", "made.jpg"), "png")
    assert error(load_picture(path).pixels, SHOWN) <= 3
    with Image.open(path) as image:
        assert (image.size, image.getexif()[Base.Copyright]) == ((8, 24), "Mine")


def test_jpeg_xls_compressed_exif_is_read(resized):
    (tags := Image.Exif())[Base.Copyright] = "Mine"
    box = b"brobExif" + imagecodecs.brotli_encode(bytes(4) + tags.tobytes()[6:])
    data = imagecodecs.jpegxl_encode(noise(), usecontainer=True) + (4 + len(box)).to_bytes(4) + box
    with Image.open(resized(data, "png").path) as image:
        assert image.getexif()[Base.Copyright] == "Mine"


@pytest.mark.parametrize("size", [(8, 8), (48, 27), (300, 7), (9, 600)])
def test_jpeg_xls_size_is_checked_before_decoding(load, size):
    data = imagecodecs.jpegxl_encode(np.zeros((*size[::-1], 3), np.uint8), effort=1)
    assert "{}×{} is over the limit".format(*size) in refusal(load, data[:60], max_pixels=10)


def test_cut_off_files_are_refused_in_a_line(load, made):
    source = png_of(noise(3, np.uint16))
    for data in made("cjxl", source, "-d 0"), made("avifenc", source, "-d 10"):
        for length in 13, len(data) // 2, len(data) - 9:
            assert "cut off" in refusal(load, data[:length])


def wrongly_decoded(tagged, meant):
    """What ORANGE becomes if it is coded in one way and decoded in another, by zimg."""
    change = "zscale=m={}:r={},format=yuv444p16le,setparams=colorspace=unknown:range=unknown"
    back = ",zscale=min={}:rin={}:m=gbr:r=full,format=gbrp"
    raw = "-f", "rawvideo", "-pix_fmt", "rgb24"
    steps = "format=gbrp," + change.format(*tagged) + back.format(*meant)
    return list(
        ffmpeg(*raw, "-s", "2x2", "-i", "-", "-vf", steps, *raw, "-", data=bytes(ORANGE * 4))
    )[:3]


@pytest.mark.parametrize("kind", ["jpeg", "avif", "deep avif", "heic"])
@pytest.mark.parametrize(
    ("flags", "meant"),
    [({"matrix": "bt709"}, ("709", "full")), ({"range": "limited"}, ("170m", "limited"))],
)
def test_matrix_and_range_overrule_a_stills_tags(load, made, kind, flags, meant):
    data = {
        "jpeg": lambda: encoded(flat(ORANGE), "JPEG", quality=100),
        "avif": lambda: encoded(flat(ORANGE), "AVIF", quality=100),
        "deep avif": lambda: made("avifenc", png_of(flat(ORANGE)), "-d 10 --min 0 --max 0"),
        "heic": lambda: heic(flat(ORANGE), matrix_coefficients=6, full_range_flag=1),
    }[kind]()
    expected = wrongly_decoded(("170m", "full"), meant)
    assert error(expected, ORANGE) > 6
    assert error(rgba(load(data, overrides=Overrides(**flags)))[..., :3], expected) <= 2


def test_range_overrules_rgb_stills_too(load):
    stored = np.array([[[16] * 3, [235] * 3]], np.uint8)
    for data in png_of(stored), encoded(stored, "TIFF"), encoded(stored, "GIF"):
        assert rgba(load(data, overrides=Overrides(range="tv")))[0, :, 0].tolist() == [0, 255]
    limited = png_of(stored, cICP=bytes([1, 1, 0, 0]))
    assert np.array_equal(load(limited, overrides=Overrides(range="full")).pixels, stored)
    assert "--matrix" in load(limited, overrides=Overrides(matrix="bt709")).notices[0]
