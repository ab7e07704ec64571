"""A folder of photographs goes to the web in one command."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base

from tests.benchmarks.loading import swapped_profile
from tests.cli.running import saved, zoomlab
from tests.reference import noise, worst

ORANGE = np.full((30, 40, 3), (190, 90, 60), np.uint8)


@pytest.fixture(autouse=True)
def photos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("photos/trip").mkdir(parents=True)
    tags = Image.Exif()
    tags.update({Base.Copyright: "(c) Studio", IFD.GPSInfo: {GPS.GPSLatitudeRef: "N"}})
    saved(ORANGE, "photos/wide.JPG", exif=tags, icc_profile=swapped_profile())
    tags[Base.Orientation] = 6
    saved(ORANGE[:16], "photos/trip/tall.jpg", exif=tags)


def resize(words):
    return zoomlab("resize", *words.split())


def sizes_in(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): Image.open(path).size for path in files}


def test_three_widths_in_srgb_with_the_copyright_and_without_the_place():
    command = (
        "photos --recursive --size 8x --size 20x --size 60x --no-enlarge --srgb --quality 90 "
        "-o photos/web/{stem}-{width}.webp"
    )
    for _ in range(2):  # The second run does not take the first one's results for sources.
        result = resize(command)
        assert (result.status, result.err.count("\n"), result.err.count("the place")) == (0, 2, 2)
        assert sizes_in("photos/web") == {
            "wide-8.webp": (8, 6),
            "wide-20.webp": (20, 15),
            "wide-40.webp": (40, 30),
            "trip/tall-8.webp": (8, 20),
            "trip/tall-16.webp": (16, 40),
        }
    with Image.open("photos/web/wide-20.webp") as image:
        assert "icc_profile" not in image.info
        assert image.getexif()[Base.Copyright] == "(c) Studio"
        assert IFD.GPSInfo not in image.getexif()
        assert image.getpixel((9, 9)) == pytest.approx((90, 190, 60), abs=3)


@pytest.mark.parametrize(
    ("words", "sizes"),
    [
        ("--size 8x --size 4x4 -o out", {"a-8x6.png": (8, 6), "a-4x4.png": (4, 4)}),
        ("--scale 1 --scale 1/2 -o out/{height}/", {"30/a.png": (40, 30), "15/a.png": (20, 15)}),
        ("--short-side 15 -o out/{stem}.{width} --format jpg", {"a.20.jpg": (20, 15)}),
        ("--size 8x -o out/small-{stem}", {"small-a.png": (8, 6)}),
        ("--size 8x --size 8x -o out/x{width}.gif", {"x8.gif": (8, 6)}),
    ],
)
def test_names(words, sizes):
    assert resize(f"{saved(ORANGE, 'a.png')} {words}").status == 0
    assert sizes_in("out") == sizes


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("--size 8x --size 9x -o out/a.png", "{width}"),
        ("--size 8x --size 9x -o out/{stem}.png", "{width}"),
        ("--size 8x -o out/{stem}-{widht}.png", "{widht}"),
        ("--size 8x -o out/{stem}.xyz", ".xyz"),
        ("--size 8x -o out --box 1,2,3", "four numbers"),
        ("--size 8x -o out --box 5,5,1,9", "box"),
        ("--size 8x -o out --strip --keep-private", "only one"),
    ],
)
def test_wrong_usage_makes_nothing(words, named):
    assert resize(f"photos/wide.JPG {words}").refused(2, named)
    assert not Path("out").exists()


def test_a_box_is_pillows():
    source = Image.open(saved(noise(30, 40), "a.png"))
    assert resize("a.png -o b.png --size 9x7 --box 10.5,8,32.25,24 -k bilinear") == (0, "", "")
    expected = source.resize((9, 7), Image.Resampling.BILINEAR, box=(10.5, 8, 32.25, 24))
    assert worst(np.asarray(Image.open("b.png")), np.asarray(expected)) <= 1
    assert resize("a.png -o b.png --size 9x7 --box 0,0,41,9").refused(1, "a.png", "box")


def test_srgb_converts_a_palette_and_a_cameras_adobe_rgb():
    Image.fromarray(ORANGE).quantize().save("a.png", icc_profile=swapped_profile())
    tags = Image.Exif()
    tags[IFD.Exif] = {Base.ColorSpace: 0xFFFF, IFD.Interop: {1: "R03"}}
    saved(ORANGE, "b.png", exif=tags)
    assert resize("a.png b.png --scale 1 -k nearest --srgb -o out") == (0, "", "")
    for name, colour in ("a", (90, 190, 60)), ("b", (217, 90, 56)):  # as LittleCMS has it
        image = Image.open(f"out/{name}.png")
        assert image.convert("RGB").getpixel((0, 0)) == pytest.approx(colour, abs=1)
    assert image.getexif().get_ifd(IFD.Exif) == {Base.ColorSpace: 1}


def test_stripping_does_not_change_what_the_colours_mean():
    tags = Image.Exif()
    tags[IFD.Exif] = {Base.ColorSpace: 0xFFFF, IFD.Interop: {1: "R03"}, Base.ExposureTime: 1}
    assert resize(f"{saved(ORANGE, 'a.png', exif=tags)} --scale 1 --strip -o b.png") == (0, "", "")
    assert Base.ExposureTime not in Image.open("b.png").getexif().get_ifd(IFD.Exif)
    assert resize("b.png --scale 1 --strip --srgb -o c.png") == (0, "", "")
    assert Image.open("c.png").getpixel((0, 0)) == pytest.approx((217, 90, 56), abs=1)


def test_what_a_folder_skips_is_named():
    for name in "raw.CR2", "clip.mp4", "notes.txt":
        Path("photos", name).touch()
    result = resize("photos --size 8x -o out")
    assert all(word in result.err for word in ("trip", "--recursive", "raw.CR2", "clip.mp4"))
    assert (result.status, list(sizes_in("out"))) == (0, ["wide.JPG"])
    assert "notes" not in result.err
    assert "raw.CR2" in resize("photos/* --size 8x -o out").err


def test_a_second_filter_gets_a_notice():
    assert (
        "only the last -k, bell" in resize("sample:sprite --size 8x -o a.png -k area -k bell").err
    )


def test_a_heavy_lossless_webp_names_the_remedy():
    saved(noise(90, 120), "a.jpg", quality=30)
    assert "--quality" in resize("a.jpg --size 100x -o a.webp").err
    assert resize("a.jpg --size 100x -o a.webp --quality 80") == (0, "", "")


def test_a_notice_that_repeats_is_counted():
    for number in range(9):
        Path(f"{number}.jpg").write_bytes(Path("photos/wide.JPG").read_bytes())
    lines = resize("*.jpg --size 8x -o out").err.splitlines()
    assert [line.split(": ")[1] for line in lines] == ["0.jpg", "1.jpg", "2.jpg", "and 6 more"]
