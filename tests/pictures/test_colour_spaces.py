"""Code points, HDR and the flags that overrule them, judged by zimg, LittleCMS and mpv."""

import io
import json
import struct
import subprocess

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageCms
from PIL.ExifTags import IFD, Base

import zoomlab as api
from tests.cli.running import zoomlab
from tests.desktop import need
from tests.mpv import windows
from tests.pictures.files import encoded, error, flat, heic, noise, png_of, rgba
from zoomlab.core.colour_space import HLG, PQ, PRIMARIES, ColourSpace
from zoomlab.pictures.display import exposed
from zoomlab.pictures.formats.table import WRITTEN
from zoomlab.pictures.load import load_picture, load_rasters
from zoomlab.pictures.profiles import make_profile
from zoomlab.pictures.to_srgb import convert_to_srgb, hdr_light
from zoomlab.view.storage.frames import SavedFrame

ORANGE, SHOWN = [200, 100, 50], [215, 93, 31]
P3, HDR10, HLG_TAGS = bytes([12, 13, 0, 1]), bytes([9, 16, 0, 1]), bytes([9, 18, 0, 1])
P3_CHROMATICITIES = struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)
# A P3 display of 4,000 cd/m², and content that reaches 2,000.
MASTERING = {
    "mDCV": struct.pack(
        ">8H2I", 34000, 16000, 13250, 34500, 7500, 3000, 15635, 16450, 4 * 10**7, 50
    ),
    "cLLI": struct.pack(">2I", 2000 * 10**4, 400 * 10**4),
}


def ffmpeg(*words, data=b""):
    need("ffmpeg")
    command = ["ffmpeg", "-v", "error", *map(str, words)]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def by_zimg(values, source, target):
    """Floats from one pair of primaries and curve to another, with white at 203 cd/m²."""
    height, width, _ = values.shape
    planes = values.astype("<f4").transpose(2, 0, 1)[[1, 2, 0]].tobytes()
    change = "zscale=pin={}:tin={}:p={}:t={}:npl=203:agamma=0".format(*source, *target)
    raw = "-f", "rawvideo", "-pix_fmt", "gbrpf32le"
    out = ffmpeg(*raw, "-s", f"{width}x{height}", "-i", "-", "-vf", change, *raw, "-", data=planes)
    return np.frombuffer(out, "<f4").reshape(3, height, width)[[2, 0, 1]].transpose(1, 2, 0)


def deep(values):
    return np.rint(np.clip(values, 0, 1) * 65535).astype(np.uint16)


def shown(picture):
    return rgba(picture)[..., :3]


def camera_jpeg():
    tags = Image.Exif()
    tags[IFD.Exif] = {Base.ColorSpace: 0xFFFF, IFD.Interop: {1: "R03"}}
    return encoded(flat([190, 90, 60]), "JPEG", exif=tags, quality=100)


@pytest.mark.parametrize("primaries", sorted(PRIMARIES.keys() - {10}))
@pytest.mark.parametrize("transfer", [4, 8, 13])
def test_code_points_are_converted_as_by_zimg(load, primaries, transfer):
    stored = noise(3, np.uint16) // 4 + 24000
    picture = load(png_of(stored, cICP=bytes([primaries, transfer, 0, 1])))
    expected = by_zimg(stored / 65535, (primaries, transfer), (1, 13))
    assert error(picture.pixels, deep(expected)) < 128  # Half of an 8-bit level.
    assert [value for _, value in picture.values_at(0, 0)] == stored[0, 0].tolist()


def test_p3_by_cicp_and_by_heics_code_points(load):
    assert error(load(png_of(flat(ORANGE), cICP=P3)).pixels, SHOWN) == 0
    data = heic(flat(ORANGE), color_primaries=12, transfer_characteristics=13)
    assert error(load(data).pixels, SHOWN) <= 2


def test_adobe_rgb_that_only_exif_names(load):
    assert error(load(camera_jpeg()).pixels, [216, 90, 54]) <= 2


def test_pngs_chunks_outrank_each_other(load):
    swapped = make_profile("swapped", tuple(np.array(PRIMARIES[1])[[2, 3, 0, 1, 4, 5, 6, 7]]), None)
    chunks = {"cHRM": P3_CHROMATICITIES}
    assert error(load(png_of(flat(ORANGE), **chunks)).pixels, SHOWN) <= 1
    chunks["gAMA"] = (100000).to_bytes(4)
    linear = by_zimg(flat(ORANGE) / 255, (12, 8), (1, 13)) * 255
    assert error(load(png_of(flat(ORANGE), **chunks)).pixels, linear) <= 1
    chunks["sRGB"] = b"\0"
    assert error(load(png_of(flat(ORANGE), **chunks)).pixels, ORANGE) == 0
    assert error(load(png_of(flat(ORANGE), swapped, **chunks)).pixels, [100, 200, 50]) <= 1
    assert error(load(png_of(flat(ORANGE), swapped, cICP=P3, **chunks)).pixels, SHOWN) == 0


def test_a_png_in_the_limited_range(load):
    stored = np.array([[[16] * 3, [235] * 3]], np.uint8)
    for samples in stored, stored * np.uint16(256):
        assert shown(load(png_of(samples, cICP=bytes([1, 1, 0, 0]))))[0, :, 0].tolist() == [0, 255]


@pytest.mark.parametrize(
    "chunks",
    [{"cHRM": bytes(32)}, {"cHRM": b"\xff" * 32}, {"cICP": b"\1"}, {"cICP": bytes([9, 16, 9, 1])}],
)
def test_nonsense_in_colour_chunks_changes_nothing(load, chunks):
    assert np.array_equal(load(png_of(noise(), **chunks)).pixels, noise())


def test_unknown_code_points_are_named(load):
    assert "99" in load(png_of(noise(), cICP=bytes([1, 99, 0, 1]))).notices[0]


def test_a_profile_outranks_heics_code_points(load):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    data = heic(flat(ORANGE), icc_profile=srgb, color_primaries=12, transfer_characteristics=13)
    assert error(load(data).pixels, ORANGE) <= 2


def test_pq_is_the_light_that_zimg_finds():
    stored = noise(3, np.uint16)
    expected = by_zimg(stored / 65535, (9, 16), (1, 8))
    assert np.allclose(hdr_light(stored, ColourSpace(9, PQ)), expected, rtol=2e-3, atol=5e-3)


@pytest.mark.parametrize(("transfer", "white"), [(PQ, 0.5807), (HLG, 0.75)])
def test_reference_white_is_that_of_bt2408(transfer, white):
    light = hdr_light(deep(np.full((1, 1, 3), white)), ColourSpace(9, transfer))
    assert np.allclose(light, 1, atol=0.002)


@pytest.mark.parametrize(
    ("transfer", "name", "light"), [(PQ, "pq", "display"), (HLG, "hlg", "hlg")]
)
def test_hdr_looks_much_as_in_mpv(load, xvfb, transfer, name, light):
    need("mpv")
    colours = [[200, 30, 30], [60, 170, 70], [50, 70, 200], [220, 170, 140], [128] * 3, [255] * 3]
    sdr = np.array([colours]).repeat(16, 0).repeat(16, 1) / 255
    coded = np.rint(255 * by_zimg(sdr, (1, 13), (9, transfer))).astype(np.uint8)
    tags = f"--vf=format=primaries=bt.2020:gamma={name}:light={light}:sig-peak={1000 / 203}"
    options = [tags, "--target-trc=srgb", "--target-prim=bt.709", "--hdr-compute-peak=no"]
    (window,), _ = windows(xvfb, coded, [options], (96, 16))
    ours = load(png_of(coded, cICP=bytes([9, transfer, 0, 1]))).pixels
    assert error(ours[8, 8::16], window[8, 8::16]) <= 12


@pytest.mark.parametrize(("chunks", "peak"), [({}, 0.7518), (MASTERING, 0.8274)])
def test_grey_rises_until_the_stated_peak_is_white(load, chunks, peak):
    ramp = deep(np.linspace(0, 1, 1001)[None, :, None].repeat(3, 2))
    grey = load(png_of(ramp, cICP=HDR10, **chunks)).pixels[0, :, 1].astype(int)
    assert (np.diff(grey) >= 0).all()
    assert grey[0] == 0
    assert grey[int(1000 * peak) - 40] < 65500 <= grey[int(1000 * peak)]
    # Below the knee nothing is compressed.
    assert error(grey[:400], deep(by_zimg(ramp / 65535, (9, 16), (1, 13)))[0, :400, 1]) < 40


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.integers(20000, 65535), min_size=3, max_size=3), st.sampled_from([PQ, HLG]))
def test_tone_mapping_keeps_the_hue(colour, transfer):
    def hue(light):
        return (light - light.min()) / np.ptp(light)

    pixels, space = np.array([[colour]], np.uint16), ColourSpace(9, transfer)
    before = hdr_light(pixels, space)
    convert_to_srgb(pixels, space)
    values = pixels / 65535
    after = np.where(values < 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)
    if np.ptp(before) > 0.05 * before.max():
        assert np.allclose(hue(after), hue(before), atol=0.005)


def test_less_exposure_brings_out_the_highlights(load):
    picture = load(png_of(deep(np.array([[[0.70] * 3, [0.75] * 3]])), cICP=HDR10))
    light = by_zimg(picture.stored.samples / 65535, (9, 16), (1, 8))
    expected = by_zimg(light / 8, (1, 8), (1, 13))
    assert picture.is_hdr
    assert error(exposed(picture, -3).pixels, deep(expected)) < 128


SOURCES = {
    "p3": lambda: png_of(flat(ORANGE), cICP=P3),
    "deep p3": lambda: png_of(flat(ORANGE, np.uint16) * 257, cICP=P3),
    "chrm": lambda: png_of(flat(ORANGE), cHRM=P3_CHROMATICITIES),
    "linear grey": lambda: png_of(flat([90]), cICP=bytes([1, 8, 0, 1])),
    "adobe": camera_jpeg,
    "pq": lambda: png_of(flat([30000, 24000, 20000], np.uint16), cICP=HDR10, **MASTERING),
    "hlg": lambda: png_of(flat([150, 110, 80]), cICP=HLG_TAGS),
    "deep hlg": lambda: png_of(flat([38000, 28000, 20000], np.uint16), cICP=HLG_TAGS),
}
# PGM has no colour, and NumPy's files are data.
EXTENSIONS = [f.extensions[0][1:] for f in WRITTEN if f.name not in ("PGM", "NumPy")]


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("flag", ["", "--strip", "--srgb"])
def test_a_copy_looks_like_its_source_in_every_format(load, resized, source, flag):
    expected = shown(load(SOURCES[source]()))[0, 0]
    for extension in EXTENSIONS:
        best = "--quality 100" * (extension == "avif")
        path, _ = resized(SOURCES[source](), extension, f"--scale 0.5 {flag} {best}")
        assert error(shown(load_picture(path)), expected) <= 3, extension
        assert flag != "--srgb" or next(load_rasters(path)).metadata.colour.is_srgb


@pytest.mark.parametrize("source", ["p3", "adobe"])
@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "webp", "avif"])
def test_littlecms_sees_the_copy_so_too(load, resized, source, extension):
    with Image.open(resized(SOURCES[source](), extension, "--scale 2 --strip").path) as image:
        profile = io.BytesIO(image.info["icc_profile"])
        converted = ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"))
    assert error(converted, load(SOURCES[source]()).pixels[0, 0]) <= 2


def test_png_keeps_hdr_and_jpeg_says_that_it_cannot(resized):
    path, notices = resized(SOURCES["pq"](), "png", "--scale 2")
    chunks = {"cICP": HDR10, **MASTERING}
    assert all(name.encode() + data in path.read_bytes() for name, data in chunks.items())
    assert cv2.imread(str(path), cv2.IMREAD_UNCHANGED)[0, 0].tolist() == [20000, 24000, 30000]
    assert notices == ""
    assert "tone-mapped" in resized(SOURCES["pq"](), "jpg").notices


@pytest.mark.parametrize(("tags", "transfer"), [(HDR10, PQ), (HLG_TAGS, HLG)])
def test_linear_light_follows_the_curve_of_hdr(resized, tags, transfer):
    pixels = np.repeat(np.uint16([[[6000], [49000]], [[20000], [9000]]]), 3, axis=2)
    if transfer == PQ:
        light = by_zimg(pixels / 65535, (9, PQ), (9, 8)).mean(axis=(0, 1), keepdims=True)
        wanted = by_zimg(light, (9, 8), (9, PQ))
    else:  # The scene's light, by BT.2100. Its mean is on the curve's square root.
        dark = np.square(np.array([6000, 20000, 9000]) / 65535) / 3
        bright = (np.exp((49000 / 65535 - 0.55991073) / 0.17883277) + 0.28466892) / 12
        wanted = np.sqrt(3 * (dark.sum() + bright) / 4)
    path, _ = resized(png_of(pixels, cICP=tags), "png", "--scale 0.5 -k area:light=linear")
    assert error(cv2.imread(str(path), cv2.IMREAD_UNCHANGED), deep(wanted)) < 16


def test_sigmoid_light_is_refused_for_hdr(tmp_path):
    (source := tmp_path / "a.png").write_bytes(SOURCES["pq"]())
    words = "resize", source, "--scale=2", "-k", "bell:light=sigmoid", "-o", tmp_path / "b.png"
    assert zoomlab(*words).refused(1, "PQ and HLG") and zoomlab(*words, "--srgb").status == 0


def test_openexr_gets_all_of_the_light(resized):
    path, _ = resized(png_of(flat([65535] * 3, np.uint16), cICP=HDR10), "exr")
    assert np.allclose(next(load_rasters(path)).samples, 10000 / 203, rtol=1e-3)


@pytest.mark.parametrize("source", ["p3", "pq", "deep hlg"])
@pytest.mark.parametrize("colour", [(40, 120, 160), (128, 128, 128)])
def test_padding_is_the_colour_that_was_asked_for(resized, source, colour):
    words = f"--size 8x40 --fit pad --background #{bytes(colour).hex()}"
    assert error(shown(load_picture(resized(SOURCES[source](), "png", words).path))[0], colour) <= 2


def test_the_flags_overrule_tags_in_every_command(tmp_path, resized):
    plain, tagged, frame = (tmp_path / name for name in ("plain.png", "tagged.png", "frame.png"))
    plain.write_bytes(png_of(flat(ORANGE)))
    tagged.write_bytes(png_of(flat(ORANGE), cICP=HDR10))
    flags = ["--primaries", "P3", "--transfer", "iec61966-2-1"]
    path, _ = resized(tagged.read_bytes(), "bmp", " ".join(["--scale", "1", *flags]))
    assert error(Image.open(path), SHOWN) == 0
    assert "equal" in zoomlab("score", plain, tagged, *flags).out
    view = "--size", "40x40", "--zoom", "64", "--renderer", "cpu"
    assert zoomlab("shot", tagged, "-o", frame, *view, *flags).status == 0
    with Image.open(frame) as image:
        assert error(image.convert("RGB"), SHOWN) == 0
        assert "--primaries p3 --transfer iec61966-2-1" in image.info["zoomlab:command"]
    assert error(SavedFrame.read(str(frame)).open().view.source.picture.pixels, SHOWN) == 0
    for command in ["shot", plain, "-o", frame], ["rank", plain], ["identify", plain]:
        assert zoomlab(*command, "--transfer", "hdr").refused(2, "--transfer", "pq")


def test_scores_compare_what_is_shown(tmp_path):
    stored = noise(height=24, width=24) // 2 + 60
    srgb, p3, same = (tmp_path / name for name in ("srgb.png", "p3.png", "same.png"))
    srgb.write_bytes(png_of(stored))
    p3.write_bytes(png_of(stored, cICP=P3))
    same.write_bytes(png_of(load_picture(p3).pixels))
    apart, equal = json.loads(zoomlab("score", p3, srgb, same, "--json").out)
    assert (apart["max_error"] > 10, equal["max_error"]) == (True, 0)
    assert api.score(p3, srgb).max_error == apart["max_error"]
    ranks = [zoomlab("rank", path, "-k", "bilinear", "--json").out for path in (p3, same, srgb)]
    assert ranks[0] == ranks[1] != ranks[2]
