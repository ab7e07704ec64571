"""Frames of animations and of video, in any order. FFmpeg's own program judges the video."""

import gc
import sys
import weakref
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import zoomlab
from tests.pictures.videos import H264, UNEVEN, ffmpeg, frames_by_ffmpeg, inner, made, probed
from zoomlab.core.errors import Failure
from zoomlab.pictures.formats import video
from zoomlab.pictures.load import Clip, load_picture
from zoomlab.pictures.picture import MAX_PIXELS

COUNT = 60


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def check_every_frame(name, siting="left"):
    frames, clip = frames_by_ffmpeg(name, siting=siting), Clip(name, MAX_PIXELS)
    assert clip.count == len(frames)
    order = np.random.default_rng(1).permutation(clip.count).tolist()
    for index in (*order, *range(clip.count - 1, -1, -1), *range(clip.count)):
        errors = abs(inner(frames - clip.picture(index).pixels))
        # Two versions of FFmpeg may round apart; the next frame is far further off.
        assert (errors.sum(axis=(1, 2, 3)).argmin(), errors[index].max() <= 3) == (index, True)
    return clip


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp4", H264),
        ("a.mp4", f"{H264}:open-gop=1"),
        ("a.mp4", f"{H264} {UNEVEN} -output_ts_offset 3.3"),
        ("a.mkv", f"{H264} {UNEVEN} -output_ts_offset 7"),
        ("a.ts", f"{H264}:open-gop=1"),
        ("a.avi", H264),
        ("a.h264", H264),
        ("a.mpg", "-c:v mpeg2video -bf 2 -g 9"),
        ("a.webm", "-c:v libvpx -g 15"),
        ("a.y4m", "-pix_fmt yuv420p"),
    ],
)
def test_frame_n_is_ffmpegs_after_seeking_both_ways(monkeypatch, name, options):
    monkeypatch.setattr(video, "_KEPT_PIXELS", 3 * 96 * 64)
    check_every_frame(made(name, options), "center" if name == "a.y4m" else "left")


def test_theora_may_repeat_a_frame_by_an_empty_packet():
    name = made("a.ogv", "-vf fps=5,fps=25 -c:v libtheora -g 20")
    assert check_every_frame(name, "center").count < COUNT


def test_vp8s_hidden_frames_do_not_count():
    options = "-c:v libvpx -b:v 100k -auto-alt-ref 1 -lag-in-frames 16 -pass"
    made("a.webm", f"{options} 1")
    made("a.webm", f"{options} 2")
    assert len(probed("a.webm", "-show_packets")["packets"]) > COUNT
    assert check_every_frame("a.webm").count == COUNT


def test_a_clip_that_was_cut_between_key_frames_starts_where_ffmpeg_does():
    ffmpeg(f"-ss 0.7 -i {made('a.mp4', H264)} -c copy cut.mp4")
    assert check_every_frame("cut.mp4").count < COUNT - 12


def test_frames_keep_their_own_times():
    clip = Clip(made("a.mkv", f"{H264} {UNEVEN} -output_ts_offset 7"), MAX_PIXELS)
    assert [clip.seconds_at(n) for n in (0, 4, 5)] == pytest.approx([0, 0.16, 0.48])
    assert [clip.picture(n).delay for n in (3, 4)] == pytest.approx([40, 320])


@pytest.mark.parametrize("layout", ["yuv444p", "yuv444p10le"])
@pytest.mark.parametrize("range_", ["tv", "pc"])
@pytest.mark.parametrize("matrix", ["bt709", "smpte170m", "bt2020nc"])
def test_the_matrix_and_the_range_give_the_colours_back(matrix, range_, layout):
    colours = np.uint8([[[200, 30, 40], [20, 180, 60], [30, 60, 220], [8, 8, 8]]])
    Image.fromarray(colours.repeat(16, 0).repeat(16, 1)).save("a.png")
    scale = f"scale=out_color_matrix={matrix.removesuffix('nc')}:out_range={range_}"
    tags = f"-colorspace {matrix} -color_range {range_}"
    ffmpeg(f"-i a.png -vf {scale} -pix_fmt {layout} {tags} -c:v ffv1 a.mkv")
    pixels = load_picture("a.mkv").pixels
    assert pixels.dtype == (np.uint16 if "10" in layout else np.uint8)
    assert abs(pixels[8, 8::16] / np.iinfo(pixels.dtype).max * 255 - colours).max() <= 2


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_turned_video_is_upright(degrees):
    av = pytest.importorskip("av", reason="the video extra is not installed")

    with av.open(made("a.mp4", H264, 1)) as plain, av.open("b.mp4", "w") as turned:
        stream = turned.add_stream_from_template(plain.streams.video[0])
        for packet in list(plain.demux())[:1]:
            packet.stream = stream
            turned.mux(packet)
    # The track's matrix, of which each FFmpeg has its own way of writing.
    with Path("b.mp4").open("r+b") as file:
        c, s = (round(f(np.radians(degrees))) << 16 for f in (np.cos, np.sin))
        file.seek(file.read().index(b"tkhd") + 44)
        file.write(np.array([c, s, 0, -s, c], ">i4").tobytes())
    # FFmpeg turns the planes but not their siting, so it is the judge only of the luma.
    picture, luma = load_picture("b.mp4"), ffmpeg("-i b.mp4 -f rawvideo -")[: 96 * 64]
    assert picture.stored.planes.luma.tobytes() == luma
    turned = np.rot90(load_picture("a.mp4").pixels.astype(int), -degrees // 90)
    assert abs(picture.pixels - turned).max() <= 1


@pytest.mark.parametrize(
    ("aspect", "view", "size"),
    [
        ("2", "", (384, 128)),
        ("1/2", "", (288, 384)),
        ("2", "--zoom 1", (192, 64)),
        ("2", "--zoom 1x1", (96, 64)),
        ("2", "--zoom 1 --target 48x", (48, 16)),
    ],
)
def test_pixels_that_are_not_square_keep_their_shape(aspect, view, size):
    made("a.mp4", f"{H264} -vf setsar={aspect}", 2)
    words = f"shot a.mp4 --frame 1 --size 384x384 --renderer cpu {view} -o a.png"
    assert zoomlab(*words.split()) == (0, "", "")
    assert zoomlab(*Image.open("a.png").text["zoomlab:command"].split()[1:]).status == 0
    for name in ("a.png", "redrawn.png"):
        left, top, right, bottom = Image.open(name).getbbox()
        assert (right - left, bottom - top) == size


@pytest.mark.parametrize("name", ["a.gif", "a.png", "a.webp", "a.tif"])
def test_frames_of_an_animation_come_in_any_order(name):
    frames = np.zeros((6, 20, 30, 3), np.uint8)
    for index in range(6):  # Each adds to the last, so that only that patch is stored.
        frames[index:, 2 * index : 2 * index + 4, 4 * index : 4 * index + 5] = 40 * index, 200, 9
    first, *rest = map(Image.fromarray, frames)
    first.save(name, save_all=True, append_images=rest, lossless=True, duration=50)
    clip = Clip(name, MAX_PIXELS)
    for index in (4, 1, 5, 5, 0, 3, 2):
        assert (clip.picture(index).pixels[..., :3] == frames[index]).all()
    view = f"shot {name} --size 30x20 --renderer cpu -o out.png --frame".split()
    assert zoomlab(*view, 3) == (0, "", "")
    assert (np.asarray(Image.open("out.png"))[..., :3] == frames[3]).all()
    first.save("short.gif", save_all=True, append_images=rest[:1], duration=50)
    assert "ends at frame 1" in zoomlab(*view, 3, "--with", "short.gif").err
    assert zoomlab(*view, 6).refused(1, "0 to 5")


def test_resize_and_score_take_one_frame_of_a_video():
    frames = frames_by_ffmpeg(made("a.mp4", H264))
    words = "resize", "a.mp4", "--scale", 1, "-o", "out.png"
    assert "only the first frame" in zoomlab(*words).err
    assert not Image.open("out.png").is_animated
    assert zoomlab(*words, "--frame", 31) == (0, "", "")
    assert abs(inner(frames[31] - np.asarray(Image.open("out.png")))).max() <= 3
    made("b.mp4", H264, count=40)
    scores = (zoomlab("score", "a.mp4", "b.mp4", "--frame", n) for n in (3, 40))
    assert [result.status for result in scores] == [0, 1]


def test_only_a_few_frames_are_held(monkeypatch):
    monkeypatch.setattr(video, "_KEPT_PIXELS", 3 * 96 * 64)
    clip = Clip(made("a.mp4", H264), MAX_PIXELS)
    pictures = [weakref.ref(clip.picture(index)) for index in range(COUNT)]
    gc.collect()
    assert not any(picture() for picture in pictures)
    assert len(clip.seconds_at.__self__._kept) == 3


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv", "a.ts"])
def test_a_cut_off_video_gives_its_frames_or_one_line(tmp_path, name):
    data = (tmp_path / made(name, H264)).read_bytes()
    for length in (40, 700, len(data) // 2):
        (tmp_path / "cut").write_bytes(data[:length])
        try:
            assert load_picture("cut", frame=0).size == (96, 64)
        except Failure as failure:
            assert "\n" not in str(failure)
            assert "cut off" in str(failure)


def test_without_the_extra_the_message_names_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    (tmp_path / "a.mkv").write_bytes(b"\x1aE\xdf\xa3" + bytes(99))
    assert zoomlab("shot", "a.mkv", "-o", "a.png").refused(1, "Matroska", "video extra")


def test_a_title_that_is_not_utf8_does_no_harm():
    path = Path(made("a.mkv", f"{H264} -metadata title=cafe -write_crc32 0", 2))
    path.write_bytes(path.read_bytes().replace(b"cafe", b"caf\xe9"))
    assert load_picture(path, frame=1).size == (96, 64)


def test_a_change_in_pyav_is_not_called_damage(monkeypatch):
    made("a.mp4", H264, 2)
    monkeypatch.setattr("av.open", lambda file: None)
    with pytest.raises(Failure, match=r"libraries failed \(TypeError: ") as caught:
        load_picture("a.mp4")
    assert "damaged" not in str(caught.value).rpartition("a.mp4")[2]
