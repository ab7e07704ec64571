"""Video's planes on their way to RGB: siting, matrix, range, crop, alpha and fields."""

import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import zoomlab
from tests.pictures.videos import (
    H264,
    SITINGS,
    ffmpeg,
    frames_by_ffmpeg,
    inner,
    made,
    shapes_of,
    stored,
)
from zoomlab.core.errors import Failure
from zoomlab.pictures.convert import upright
from zoomlab.pictures.load import Clip, load_picture
from zoomlab.pictures.overrides import Overrides
from zoomlab.pictures.picture import MAX_PIXELS
from zoomlab.pictures.planes import BT709, Coding, Planes


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def flat(values, layout="yuv420p", size=(16, 16)):
    return [np.full(shape, v) for shape, v in zip(shapes_of(layout, size), values, strict=True)]


def test_a_chroma_ramp_is_smooth_and_in_place():
    planes = flat([128] * 3)
    planes[2][:] = 80 + 16 * np.arange(8)
    red = load_picture(stored("a.mkv", planes, "yuv420p")).pixels[8, 2:8, 0]
    # Column 2 lies on the second sample, and BT.601 gives red 1.596 for each level of Cr.
    assert red.tolist() == np.rint(112 * 255 / 219 + 1.596 * (8 * np.arange(2, 8) - 48)).tolist()


@pytest.mark.parametrize(
    ("layout", "siting"),
    [("yuv420p", siting) for siting in SITINGS]
    + [("yuv420p10le", "topleft"), ("yuv422p", "center"), ("yuv422p10le", "left")],
)
def test_rgb_is_as_near_the_original_as_zimgs(layout, siting):
    original = load_picture("sample:flower").pixels[200:328, 300:460, :3]
    Image.fromarray(original).save("a.png")
    down = f"-vf format=gbrp,zscale=m=709:r=limited:chromal={siting}:f=lanczos,format={layout}"
    raw = np.frombuffer(ffmpeg(f"-i a.png {down} -f rawvideo -"), "<u2" if "10" in layout else "u1")
    shapes = shapes_of(layout, (160, 128))
    parts = np.split(raw, np.cumsum([h * w for h, w in shapes])[:2])
    planes = [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]
    name = stored("a.mkv", planes, layout, siting, "-colorspace bt709")
    (theirs,) = frames_by_ffmpeg(name, original.shape, matrix="709", siting=siting)
    ours = load_picture(name).pixels
    ours = np.rint(ours / np.iinfo(ours.dtype).max * 255)
    errors = [np.mean(inner(pixels - original) ** 2) for pixels in (ours, theirs)]
    assert 10 * np.log10(errors[0] / errors[1]) <= 0.15
    assert abs(inner(ours - theirs)).max() <= 1


@pytest.mark.parametrize(
    ("size", "values"), [((1280, 16), (146, 70, 60)), ((16, 578), (146, 70, 60)),
                         ((720, 576), (127, 79, 65))]
)  # fmt: skip
def test_an_untagged_matrix_is_guessed_by_the_size(size, values):
    pixels = load_picture(stored("a.mkv", flat(values, size=size), "yuv420p")).pixels
    assert abs(pixels[5, 5].astype(int) - (30, 200, 30)).max() <= 1


def test_limited_white_is_full_white_in_ten_bits():
    name = stored("a.mkv", flat((940, 512, 512)), "yuv420p10le")
    picture = load_picture(name)
    assert (picture.pixels == 65535).all()
    assert picture.values_at(3, 3) == [("Y", 940), ("Cb", 512), ("Cr", 512)]


def test_flags_overrule_the_matrix_and_the_range():
    name = stored("a.mkv", flat((200, 100, 150)), "yuv420p", options="-colorspace bt709")
    words = f"resize {name} --scale 1 --frame 0 -o a.png --matrix bt601 --range full"
    assert zoomlab(*words.split()) == (0, "", "")
    like_jpeg = Image.new("YCbCr", (1, 1), (200, 100, 150)).convert("RGB")
    assert abs(np.asarray(Image.open("a.png"), int) - like_jpeg).max() <= 1


def test_ycgco_is_read():
    options = "-colorspace ycgco -color_range pc"
    name = stored("a.mkv", flat((100, 128 + 20, 128 - 30), "yuv444p"), "yuv444p", options=options)
    assert load_picture(name).pixels[0, 0].tolist() == [50, 120, 110]


@pytest.mark.parametrize(("tag", "word"), [("bt2020c", "constant luminance"), ("ictcp", "ICtCp")])
def test_other_codings_are_refused_by_name(tag, word):
    name = stored("a.mkv", flat([128] * 3), "yuv420p", options=f"-colorspace {tag}")
    with pytest.raises(Failure, match=word):
        load_picture(name)
    assert load_picture(name, overrides=Overrides(matrix="bt2020")).size == (16, 16)


@pytest.mark.parametrize(
    ("name", "options", "format"),
    [
        ("a.avi", "-c:v rawvideo -pix_fmt bgr24", "rgb24"),
        ("a.avi", "-c:v rawvideo -pix_fmt pal8", "rgb24"),
        ("a.mov", "-c:v qtrle -pix_fmt argb", "rgba"),
        ("a.mkv", "-c:v ffv1 -pix_fmt gray", "rgb24"),
    ],
)
def test_rgb_and_grey_video_is_exact(name, options, format):
    raw = ffmpeg(f"-i {made(name, options, 1)} -f rawvideo -pix_fmt {format} -")
    theirs = np.frombuffer(raw, np.uint8).reshape(64, 96, -1)
    assert (load_picture(name).pixels[..., : theirs.shape[2]] == theirs).all()


@pytest.mark.parametrize(("packed", "planar"), [("yuyv422", "yuv422p"), ("nv12", "yuv420p")])
def test_packed_formats_give_what_planar_ones_do(packed, planar):
    made("a.avi", f"-c:v rawvideo -pix_fmt {planar}", 1)
    ffmpeg(f"-i a.avi -c:v rawvideo -pix_fmt {packed} b.avi")
    assert (load_picture("a.avi").pixels == load_picture("b.avi").pixels).all()


@pytest.mark.parametrize("codec", ["libvpx -auto-alt-ref 0", "libvpx-vp9"])
def test_webm_has_its_alpha(codec):
    Image.fromarray(
        np.uint8([[[200, 30, 40, 0], [200, 30, 40, 180]]]).repeat(32, 0).repeat(16, 1)
    ).save("a.png")
    ffmpeg(f"-loop 1 -i a.png -frames:v 9 -g 4 -c:v {codec} -pix_fmt yuva420p a.webm")
    clip = Clip("a.webm", MAX_PIXELS)
    for frame in 8, 0:
        assert abs(clip.picture(frame).pixels[9, [3, 28], 3].astype(int) - (0, 180)).max() <= 2


def with_matroska_crop(name):
    """Cuts 3 at the left and 8 at the bottom, in place of tags of the same length."""
    data = Path(name).read_bytes()
    siting = bytes.fromhex("55b088 55b78101 55b88102")
    assert siting in data
    Path("cut.mkv").write_bytes(data.replace(siting, bytes.fromhex("54cc8103 54aa8400000008")))
    return "cut.mkv"


def with_clean_aperture(name):
    """The box `clap` goes in place of the bit rate and the pixel aspect, which are as long."""
    data = Path(name).read_bytes()
    at = data.rindex(b"pasp") - 4
    box = struct.pack(">I4s8i", 40, b"clap", 93, 1, 56, 1, 3, 2, -4, 1)
    assert data[at + 20 : at + 24] == b"btrt"
    data = bytearray(data[:at] + box + data[at + 36 :])
    for parent in b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"avc1":
        start = data.rindex(parent, 0, at) - 4
        data[start : start + 4] = (int.from_bytes(data[start : start + 4]) + 4).to_bytes(4)
    Path("cut.mp4").write_bytes(data)
    return "cut.mp4"


@pytest.mark.parametrize(
    ("name", "options", "crop"),
    [
        ("a.mkv", "-c:v ffv1 -chroma_sample_location left -write_crc32 0", with_matroska_crop),
        ("a.mp4", H264, with_clean_aperture),
    ],
)
def test_a_containers_crop_is_applied(name, options, crop):
    whole, cut = load_picture(made(name, options, 1)), load_picture(crop(name))
    assert cut.size == (93, 56)
    assert abs(inner(cut.pixels.astype(int) - whole.pixels[:56, 3:])).max() <= 1


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize(("size", "subsampling"), [((35, 21), (2, 2)), ((34, 20), (2, 1))])
def test_turned_planes_give_the_turned_picture(orientation, size, subsampling):
    pixels = np.random.default_rng(orientation).integers(0, 256, (*size[::-1], 3), np.uint8)
    planes = Planes.of(pixels, Coding(BT709, 10, subsampling=subsampling).sited("topleft"))
    difference = planes.upright(orientation).rgb().astype(int) - upright(planes.rgb(), orientation)
    assert abs(difference).max() <= 1


def test_interlaced_frames_are_bwdifs_unless_that_is_turned_off():
    name = made("a.ts", "-vf interlace -flags +ilme+ildct -c:v mpeg2video -q:v 2", 6)
    joined, clip = frames_by_ffmpeg(name, first="bwdif=send_frame"), Clip(name, MAX_PIXELS)
    combed = Clip(name, MAX_PIXELS, Overrides(no_deinterlace=True))
    for index in 5, 2, 0:
        picture = clip.picture(index)
        assert "interlaced" in picture.notices[0]
        errors = [
            inner(abs(p.pixels - joined[index])).mean() for p in (picture, combed.picture(index))
        ]
        assert errors[0] < 0.2 and errors[1] > 2
    assert abs(inner(combed.picture(2).pixels - frames_by_ffmpeg(name)[2])).max() <= 3


def test_chroma_scalers_stand_side_by_side():
    planes = flat([128] * 3, size=(32, 32))
    planes[2][:, 7] = 200
    stored("a.mkv", planes, "yuv420p")
    both = "-k nearest:chroma=nearest -k nearest:chroma=bilinear --scene grid --columns 1"
    words = f"shot a.mkv {both} --zoom 8 --size 256x400 --renderer cpu -o a.png"
    assert zoomlab(*words.split()) == (0, "", "")
    rows = np.asarray(Image.open("a.png"))[[90, 290], 8 * 12 + 4 : 8 * 18 : 8, 0]
    assert rows.tolist() == [[130, 130, 245, 245, 130, 130], [130, 188, 245, 188, 130, 130]]
    words = "resize a.mkv --frame 0 --scale 1 -k nearest:chroma=linear -o b.png"
    assert zoomlab(*words.split()) == (0, "", "")
    assert (np.asarray(Image.open("b.png"))[9, 12:18, 0] == rows[1]).all()
