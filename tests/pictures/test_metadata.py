"""Through `resize`: density, colour chunks, EXIF, XMP and text are kept, or a notice names them."""

import struct

import numpy as np
import pytest
import tifffile
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base

from tests.pictures.files import animation, encoded, exif, flat, noise, png_of, tga, tiff

XMP = '<x:xmpmeta><rdf:Description dc:title="花" tiff:Orientation="6"/></x:xmpmeta>'.encode()
CHUNKS = {
    "gAMA": (100000).to_bytes(4),
    "cHRM": struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000),
    "sRGB": b"\1",
    "cICP": bytes([9, 16, 0, 1]),
}


def camera_exif():
    tags = Image.Exif()
    tags.update({Base.Model: "Box", Base.Orientation: 6, Base.Copyright: "© É".encode()})
    tags[IFD.Exif] = {Base.ExposureTime: 0.25, Base.ExifImageWidth: 13, Base.ExifImageHeight: 11}
    tags[IFD.GPSInfo] = {GPS.GPSLatitudeRef: "N", GPS.GPSLatitude: (1.0, 2.0, 3.5)}
    return tags.tobytes()


def density_of(path):
    with Image.open(path) as image:
        tags = image.getexif()
        return image.info.get("dpi") or (tags[Base.XResolution], tags[Base.YResolution])


@pytest.mark.parametrize("name", CHUNKS)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_colour_chunks_are_kept_and_not_applied(resized, name, dtype):
    path, notices = resized(png_of(flat([55], dtype), **{name: CHUNKS[name]}), "png", "--scale 2")
    assert name.encode() + CHUNKS[name] in path.read_bytes()
    assert (np.asarray(Image.open(path)) == 55).all()
    assert notices == ""


def test_colour_chunks_that_another_format_lacks_get_a_notice_unless_they_say_srgb(resized):
    assert "gamma and colour" in resized(png_of(noise(), gAMA=CHUNKS["gAMA"]), "tif").notices
    assert resized(png_of(noise(), gAMA=(45455).to_bytes(4), sRGB=b"\0"), "tif").notices == ""


@pytest.mark.parametrize("source", ["PNG", "JPEG", "TIFF", "BMP"])
@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "bmp", "webp", "avif"])
def test_the_density_is_kept(resized, source, extension):
    path, notices = resized(encoded(noise(), source, dpi=(300, 300)), extension, "--size 6x")
    assert (density_of(path), notices) == (pytest.approx((300, 300), abs=0.02), "")


@pytest.mark.parametrize(
    ("words", "down"),
    [
        ("--scale 1x2", 196),
        ("--scale 2x1", 49),
        ("--scale 0.37", 98),
        ("--size 9x20 --fit pad", 98),
        ("--size 9x20 --fit cover", 98),
    ],
)
def test_the_density_down_follows_the_shape(resized, words, down):
    fax = encoded(Image.new("1", (40, 20)), "TIFF", dpi=(204, 98), compression="group4")
    assert density_of(resized(fax, "tif", words).path) == (204, down)


@pytest.mark.parametrize(
    "data",
    [
        encoded(noise(), "JPEG", dpi=(204, 98), exif=exif(6)),
        tiff(noise(), resolution=(204, 98), extratags=[(274, "H", 1, 6)]),
        tiff(noise(3, np.uint16), resolution=(204, 98), extratags=[(274, "H", 1, 6)]),
    ],
    ids=["jpeg", "tiff", "deep tiff"],
)
def test_the_density_turns_with_the_picture(resized, data):
    assert density_of(resized(data, "tif").path) == (98, 204)


@pytest.mark.parametrize("extension", ["png", "jpg", "bmp"])
def test_the_density_of_a_micrograph_is_kept_by_tiff_alone(resized, extension):
    data = tiff(noise(), resolution=(10**8, 10**8))
    assert "cannot hold it: the density" in resized(data, extension).notices
    assert density_of(resized(data, "tif").path) == (10**8, 10**8)


def test_no_density_is_made_up_or_dropped_in_silence(resized):
    assert "dpi" not in Image.open(resized(encoded(noise(), "JPEG", exif=exif(1)), "png").path).info
    assert resized(png_of(noise()), "bmp").path.read_bytes()[38:46] == bytes(8)
    assert "the density" in resized(encoded(noise(), "PNG", dpi=(9, 9)), "tga").notices
    assert "aspect" in resized(png_of(noise(), pHYs=struct.pack(">IIB", 2, 1, 0)), "png").notices


@pytest.mark.parametrize("first", ["png", "tif", "webp", "avif"])
@pytest.mark.parametrize("second", ["jpg", "png", "tif"])
def test_exif_and_xmp_pass_from_format_to_format(resized, first, second):
    data = encoded(noise(), "JPEG", exif=camera_exif(), xmp=XMP)
    for extension in first, second:
        path, notices = resized(data, extension, "--scale 2 --keep-private")
        data = path.read_bytes()
        with Image.open(path) as image:
            tags = image.getexif()
            assert image.width < image.height
            assert (tags[Base.Model], tags.get(Base.Orientation), notices) == ("Box", None, "")
            assert tags[Base.Copyright].encode("latin-1").decode() == "© É"
            assert tags.get_ifd(IFD.GPSInfo)[GPS.GPSLatitude] == (1, 2, 3.5)
            assert tags.get_ifd(IFD.Exif) == {
                Base.ExposureTime: 0.25,
                Base.ExifImageWidth: image.width,
                Base.ExifImageHeight: image.height,
            }
            assert image.info["xmp"] == XMP.replace(b' tiff:Orientation="6"', b"")


def test_deep_png_carries_all_that_a_shallow_one_does(resized):
    data = png_of(
        noise(3, np.uint16),
        eXIf=camera_exif()[6:],
        tEXt=b"Title\0Sea",
        iTXt=b'XML:com.adobe.xmp\0\0\0\0\0<x rights="mine"/>',
        pHYs=struct.pack(">IIB", 5000, 5000, 1),
    )
    with Image.open(resized(data, "png").path) as image:
        assert (image.info["xmp"], image.text["Title"]) == (b'<x rights="mine"/>', "Sea")
        assert (image.getexif()[Base.Model], image.info["dpi"]) == ("Box", (127, 127))


def test_what_a_format_lacks_is_named_unless_it_is_stripped(resized):
    data = encoded(noise(), "JPEG", exif=camera_exif(), xmp=XMP, comment="Hello", dpi=(9, 9))
    assert "EXIF, XMP, the comment" in resized(data, "bmp").notices
    assert Image.open(resized(data, "jpg").path).info["comment"] == b"Hello"
    path, notices = resized(data, "jpg", "--scale 2 --strip")
    with Image.open(path) as image:
        assert not {"xmp", "comment"} & image.info.keys()
        assert set(image.getexif()) == {Base.Software, *range(282, 284), Base.ResolutionUnit}
        assert (image.size, image.info["dpi"], notices) == ((22, 26), (9, 9), "")


def test_xmp_too_long_for_jpeg_is_named(resized):
    data = encoded(noise(), "WebP", xmp=b"<x><dc:rights>" + b"c" * 70000 + b"</dc:rights></x>")
    assert "JPEG cannot hold it: XMP" in resized(data, "jpg").notices


def test_a_gain_map_is_named_and_no_xmp_points_to_it(resized):
    xmp = b'<rdf:Description hdrgm:Version="1.0"><Container:Directory/></rdf:Description>'
    path, notices = resized(animation([noise(), noise()], "MPO", xmp=xmp), "jpg", "--scale 2")
    assert "gain map" in notices
    assert "XMP" in notices
    assert b"hdrgm" not in path.read_bytes()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (animation([noise(), noise()], "MPO"), "further pictures"),
        (tga(range(8), attribute_type=2), "not alpha"),
        (png_of(noise(), oFFs=bytes(9)), "oFFs"),
        (encoded(flat([1, 2, 3]).repeat(2, 0).repeat(2, 1), "ICO"), "smaller icons"),
        (tiff(noise(), extratags=[(33550, "d", 3, (30, 30, 0))]), "georeferencing"),
        (tiff(noise(), extratags=[(65000, "s", 0, "mine")]), "65000"),
        (tiff(noise(), description="ImageJ=1.11a\nimages=1", metadata=None), "270"),
    ],
    ids=["mpo", "tga", "png chunk", "ico", "geotiff", "private tag", "imagej"],
)
def test_what_is_never_written_is_named_by_resize_but_not_by_the_view(resized, load, data, words):
    assert words in resized(data, "tif").notices
    assert load(data).notices == ()


def test_a_description_is_kept_unless_it_holds_the_old_size(resized):
    for options, kept in ({"description": "Sea", "metadata": None}, "Sea"), ({}, ""):
        path, notices = resized(tiff(noise(), **options), "tif", "--scale 2")
        with tifffile.TiffFile(path) as file:
            assert (file.pages[0].description, notices) == (kept, "")
