"""A copy keeps its credits, and loses whatever names a place, a device or a person."""

import base64
import struct
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from PIL.PngImagePlugin import PngInfo

from tests.cli.running import zoomlab
from tests.pictures.files import encoded, noise, tiff
from zoomlab.pictures.metadata import Metadata
from zoomlab.pictures.privacy import for_copy

PREVIEW = encoded(noise(), "JPEG")
PREFIXES = "x rdf dc xmp xmpMM xmpGImg exif aux photoshop Iptc4xmpCore Iptc4xmpExt mwg-rs GCamera z"
# Every private value has the word "secret" in it, and every other one that must go has "stale".
XMP = f"""<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta {" ".join(f'xmlns:{prefix}="urn:{prefix}"' for prefix in PREFIXES.split())}>
<!-- stale --><rdf:RDF><rdf:Description rdf:about="uuid:stale" photoshop:City="secret city"
  exif:GPSLatitude="secret north" aux:SerialNumber="secret body" xmp:CreateDate="2020-02-03"
  xmpMM:DocumentID="secret id" z:Anything="secret new" GCamera:MicroVideoOffset="stale">
 <dc:rights><rdf:Alt><rdf:li xml:lang="x-default">© Studio &amp; Co</rdf:li></rdf:Alt></dc:rights>
 <dc:creator><rdf:Seq><rdf:li>The author</rdf:li></rdf:Seq></dc:creator>
 <dc:title rdf:parseType="Resource"><z:Where>secret part</z:Where></dc:title>
 <dc:subject><rdf:Bag><rdf:li>secret keyword</rdf:li></rdf:Bag></dc:subject>
 <Iptc4xmpCore:CreatorContactInfo Iptc4xmpCore:CiAdrCity="secret home"/>
 <Iptc4xmpExt:PersonInImage>secret friend</Iptc4xmpExt:PersonInImage>
 <mwg-rs:Regions><mwg-rs:Name>stale face</mwg-rs:Name></mwg-rs:Regions>
 <xmp:Thumbnails><xmpGImg:image>stale</xmpGImg:image></xmp:Thumbnails>
 <z:Picture>stale {base64.b64encode(PREVIEW).decode()}</z:Picture>
</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>""".encode()
STALE = (b"stale", b"GCamera", b"mwg-rs", PREVIEW[-60:])
FORMATS = ["jpg", "png", "webp", "avif", "tif"]


def camera_jpeg():
    tags = Image.Exif()
    tags.update({Base.Model: "Box", Base.Artist: "The author", Base.Copyright: "(c) Studio"})
    tags.update({Base.HostComputer: "secret laptop", 65000: "secret tag", Base.Orientation: 6})
    tags[IFD.GPSInfo] = {GPS.GPSLatitude: (1.0, 2.0, 3.5), GPS.GPSAreaInformation: b"secret area"}
    tags[IFD.Exif] = {
        Base.DateTimeOriginal: "2020:02:03 04:05:06",
        Base.BodySerialNumber: "secret serial",
        Base.LensSerialNumber: "secret lens",
        Base.CameraOwnerName: "secret owner",
        Base.UserComment: b"ASCII\0\0\0secret address",
        Base.MakerNote: b"stale" + PREVIEW,
        Base.SubjectLocation: (5, 6),
    }
    return encoded(noise(), "JPEG", exif=tags, xmp=XMP, comment="secret 48.85837, 2.29448")


@pytest.mark.parametrize("extension", FORMATS)
def test_credits_stay_and_private_fields_go_with_one_notice(resized, extension):
    path, notices = resized(camera_jpeg(), extension, "--size 6x6 --fit cover")
    assert [word for word in (b"secret", *STALE) if word in path.read_bytes()] == []
    (line,) = notices.splitlines()
    assert all(word in line for word in ("place", "serial", "--keep-private", "preview", "regions"))
    with Image.open(path) as image:
        tags, xmp = image.getexif(), ElementTree.fromstring(image.info["xmp"])
        assert (tags[Base.Artist], tags[Base.Copyright]) == ("The author", "(c) Studio")
        assert IFD.GPSInfo not in tags
        assert tags.get_ifd(IFD.Exif) == {Base.DateTimeOriginal: "2020:02:03 04:05:06"}
    assert list(xmp.itertext()) == ["© Studio & Co", "The author"]
    assert xmp[0][0].get("{urn:xmp}CreateDate") == "2020-02-03"


def test_keep_private_keeps_all_but_previews_pointers_and_geometry(resized):
    path, notices = resized(camera_jpeg(), "jpg", "--scale 2 --keep-private")
    assert path.read_bytes().count(b"secret") == camera_jpeg().count(b"secret")
    assert [word for word in STALE if word in path.read_bytes()] == []
    assert "place" not in notices
    with Image.open(path) as image:
        assert image.getexif().get_ifd(IFD.GPSInfo)[GPS.GPSLatitude] == (1, 2, 3.5)
        assert Base.SubjectLocation not in image.getexif().get_ifd(IFD.Exif)


def test_a_motion_photo_keeps_its_copyright_and_loses_the_pointer(resized):
    xmp = XMP.replace(b"<dc:creator>", b"<Container:Directory/><dc:creator>")
    path, notices = resized(encoded(noise(), "JPEG", xmp=xmp) + b"\0\0\0\x18ftypmp42", "jpg")
    assert "video" in notices
    assert b"Studio" in path.read_bytes()
    assert b"Container" not in path.read_bytes()


def test_the_credits_of_iptc_move_to_exif(resized):
    fields = {80: b"The author", 116: b"(c) Studio", 90: b"secret city"}
    iptc = b"".join(struct.pack(">3BH", 28, 2, n, len(text)) + text for n, text in fields.items())
    block = b"Photoshop 3.0\x008BIM" + struct.pack(">2HI", 0x404, 0, len(iptc)) + iptc
    segment = b"\xff\xed" + struct.pack(">H", len(block) + 2) + block
    path = resized(encoded(noise(), "JPEG", extra=segment), "webp").path
    tags = Image.open(path).getexif()
    assert (tags[Base.Artist], tags[Base.Copyright]) == ("The author", "(c) Studio")
    assert b"secret" not in path.read_bytes()


def test_png_text_is_sifted_too(resized):
    text = PngInfo()
    for key in "exif:GPSLatitude", "Thumb::URI", "Raw profile type iptc", "Title", "Copyright":
        text.add_text(key, "mine")
    data = encoded(noise(), "PNG", pnginfo=text)
    assert Image.open(resized(data, "png").path).text.keys() == {"Software", "Title", "Copyright"}
    assert Image.open(resized(data, "webp").path).getexif()[Base.Copyright] == "mine"


def test_tiff_tags_are_sifted_too(resized):
    data = tiff(noise(), extratags=[(316, "s", 0, "secret laptop"), (315, "s", 0, "The author")])
    path = resized(data, "tif").path
    assert b"secret" not in path.read_bytes()
    assert Image.open(path).getexif()[Base.Artist] == "The author"


def test_a_saved_frame_has_nothing_of_the_photographs_metadata(tmp_path):
    (photo := tmp_path / "a.jpg").write_bytes(camera_jpeg())
    for frame in tmp_path / "b.png", tmp_path / "b.jpg":
        assert zoomlab("shot", photo, "--size", "40x30", "--renderer", "cpu", "-o", frame)[0] == 0
        assert b"secret" not in frame.read_bytes()
        assert set(Image.open(frame).getexif()) <= {Base.Software}


@given(st.integers(0, len(XMP)), st.integers(0, 40), st.sampled_from([b"", b"\0", b"<", b"\xff"]))
def test_damaged_xmp_never_leaks(start, length, filler):
    kept, _ = for_copy(Metadata(xmp=XMP[:start] + filler + XMP[start + length :]))
    assert b"secret" not in (kept.xmp or b"")
