"""`resize` from a clip to a video file. zimg judges the planes, and ffprobe all the rest."""

import errno
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import zoomlab
from tests.desktop import need
from tests.pictures.videos import (
    H264,
    SITINGS,
    UNEVEN,
    ffmpeg,
    made,
    planes_by_ffmpeg,
    probed,
    shapes_of,
    stored,
    stream_of,
)
from zoomlab.cli.console import bar_text
from zoomlab.pictures.load import Clip, load_picture
from zoomlab.pictures.picture import MAX_PIXELS

SUBTITLES = "1\n00:00:00,200 --> 00:00:00,900\nOne\n\n2\n00:00:01,500 --> 00:00:02,000\nTwo\n"
CHAPTERS = ";FFMETADATA1\n" + "".join(
    f"[CHAPTER]\nTIMEBASE=1/1000\nSTART={start}\nEND={start + 1200}\ntitle={title}\n"
    for start, title in ((0, "Dawn"), (1200, "Dusk"))
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    need("ffprobe")
    pytest.importorskip("av", reason="the video extra is not installed")
    monkeypatch.chdir(tmp_path)


def resize(words):
    return zoomlab("resize", *words.split())


def film(name, options=""):
    """With sound, subtitles and chapters."""
    Path("a.srt").write_text(SUBTITLES)
    Path("chapters.txt").write_text(CHAPTERS)
    inputs = "-f lavfi -i testsrc2=size=96x64:rate=25:d=2.4 -f lavfi -i sine=d=2.4 -i a.srt"
    subtitles = "srt" if name.endswith("mkv") else "mov_text"
    tracks = f"-map 0 -map 1 -map 2 -c:a aac -c:s {subtitles} -metadata:s:a language=fra"
    ffmpeg(f"{inputs} -i chapters.txt {tracks} -map_chapters 3 {H264} {options} {name}")
    return name


def packets(name, kind):
    found = probed(name, "-select_streams", kind, "-show_packets", "-show_data_hash", "md5")
    return sorted((float(each["pts_time"]), each["data_hash"]) for each in found["packets"])


def times(name, kind="v"):
    return np.array([time for time, _ in packets(name, kind)])


def psnr(a, b):
    return -10 * np.log10(np.mean((a / np.iinfo(a.dtype).max - b / np.iinfo(b.dtype).max) ** 2))


@pytest.mark.parametrize("depth", ["", "10le"])
@pytest.mark.parametrize(
    ("chroma", "siting"),
    [*(("420", siting) for siting in SITINGS), ("422", "left"), ("422", "center"), ("444", "left")],
)
def test_planes_are_within_a_level_of_zimgs(chroma, siting, depth):
    layout, random = f"yuv{chroma}p{depth}", np.random.default_rng(0)
    low, high = np.array([64, 192]) * (4 if depth else 1)
    planes = [random.integers(low, high, shape) for shape in shapes_of(layout, (96, 64))]
    name = stored("a.mkv", planes, layout, siting)
    codec = "libx264 --quality 100" if siting.startswith("bottom") else "ffv1"
    words = f"{name} --size 60x40 --size 160x100 -k lanczos3 --codec ffv1 -o {{width}}.mkv"
    assert resize(words) == (0, "", "")
    # Matroska cannot name the bottom sitings, so the chroma is moved to the left.
    kept = "left" if codec != "ffv1" else siting
    assert stream_of("60.mkv")["chroma_location"] == kept
    for width, height in (60, 40), (160, 100):
        zimg = f"-vf zscale={width}:{height}:f=lanczos:chromalin={siting}:chromal={kept}"
        theirs = planes_by_ffmpeg(name, layout, (width, height), zimg)
        ours = planes_by_ffmpeg(f"{width}.mkv", layout, (width, height))
        for mine, other in zip(ours, theirs, strict=True):
            assert abs(mine - other)[6:-6, 6:-6].max() <= 1


@pytest.mark.parametrize(
    "how",
    [
        "--size 70x47 -k lanczos3",
        "--size 80x80 --fit cover -k ewa-lanczos",
        "--size 80x80 --fit pad --background red",
        "--size 90x --box 11.5,8,71.5,48 -k nearest:times=2+mitchell",
        "--scale 2 -k bilinear:light=linear",
        "--scale 2 -k opencv-cubic",
        "--scale 2 -k zoomnet",
    ],
)
def test_a_frame_of_the_clip_is_the_resized_still(how):
    rows, columns = np.mgrid[:64, :96]
    waves = [128 + 45 * np.sin(columns / 4 + band) * np.cos(rows / 5 - band) for band in (0, 2, 4)]
    Image.fromarray(np.dstack(waves).astype(np.uint8)).save("a.png")
    ffmpeg("-i a.png -vf zscale=m=170m:r=limited,format=yuv420p10le -c:v ffv1 a.mkv")
    assert resize(f"a.mkv {how} --codec ffv1 -o b.mkv").status == 0
    assert resize(f"a.mkv {how} -o b.png").status == 0
    ours, still = (load_picture(name).pixels[18:-18, 3:-3] for name in ("b.mkv", "b.png"))
    assert psnr(ours, still) > 46  # Chroma that is half a pixel off gives about 39.


@pytest.mark.parametrize(
    ("name", "codec"),
    [("b.mp4", "h264"), ("b.mov", "h264"), ("b.mkv", "h264"), ("b.webm", "vp9")],
)
def test_the_default_file_plays_anywhere_and_looks_like_its_source(name, codec):
    made("a.mkv", "-c:v ffv1 -pix_fmt yuv444p", 5, "smptebars")
    result = resize(f"a.mkv --size x721 -o {name}")
    assert (result.status, "4:2:0" in result.err) == (0, True)
    stream = stream_of(name)
    assert (stream["codec_name"], stream["pix_fmt"], stream["width"]) == (codec, "yuv420p", 1082)
    # The matrix of the small source is named, or a player would now guess another.
    assert stream["color_space"] in ("smpte170m", "bt470bg")
    old, new = load_picture("a.mkv").pixels, load_picture(name, frame=4).pixels
    assert abs(new[100, 80::158].astype(int) - old[9, 7::14]).max() <= 3
    data = Path(name).read_bytes()
    assert data.find(b"moov") <= data.find(b"mdat")


@pytest.mark.parametrize(
    ("source", "name"), [("a.mp4", "b.mp4"), ("a.mkv", "b.mkv"), ("a.mp4", "b.mov")]
)
def test_sound_subtitles_chapters_and_uneven_times_are_kept(source, name):
    film(source, UNEVEN)
    assert resize(f"{source} --scale 0.5 -o {name}") == (0, "", "")
    for kind in "as":
        old, new = packets(source, kind), packets(name, kind)
        assert [data for _, data in new][: len(old)] == [data for _, data in old]
    for kind in "avs":
        old = times(source, kind) - times(source)[0]
        assert abs((times(name, kind) - times(name)[0])[: len(old)] - old).max() <= 0.001
    old, new = (
        probed(each, "-show_format", "-show_chapters", "-show_streams") for each in (source, name)
    )
    assert float(new["format"]["duration"]) == pytest.approx(
        float(old["format"]["duration"]), abs=0.03
    )
    assert new["chapters"] == old["chapters"] != []
    assert new["streams"][1]["tags"]["language"] == "fra"


@pytest.mark.parametrize(("source", "options"), [("a.ts", ""), ("a.avi", "-c:a mp2")])
def test_sound_stays_in_step_where_the_clock_is_odd(source, options):
    inputs = "-f lavfi -i testsrc2=size=96x64:d=1 -f lavfi -i sine=d=1"
    ffmpeg(f"{inputs} {H264} {options} {source}")
    assert resize(f"{source} --scale 0.5 -o b.mkv") == (0, "", "")
    assert [data for _, data in packets("b.mkv", "a")] == [data for _, data in packets(source, "a")]
    lead = float(stream_of(source)["start_time"]) - times(source, "a")[0]
    assert times("b.mkv")[0] - times("b.mkv", "a")[0] == pytest.approx(lead, abs=0.002)
    assert np.diff(times("b.mkv")) == pytest.approx([0.04] * 24)


def test_frames_takes_a_part_of_every_track():
    film("a.mkv")
    assert resize("a.mkv --scale 1 --frames 15-39 --codec ffv1 -o b.mkv") == (0, "", "")
    whole, part = Clip("a.mkv", MAX_PIXELS), Clip("b.mkv", MAX_PIXELS)
    assert part.count == 25
    assert all((part.picture(n).pixels == whole.picture(15 + n).pixels).all() for n in (0, 24))
    start = times("a.mkv")[15]
    sound = [(t - start, data) for t, data in packets("a.mkv", "a") if start <= t < start + 1]
    assert packets("b.mkv", "a") == [(pytest.approx(t, abs=0.001), data) for t, data in sound]
    assert times("b.mkv", "s") == pytest.approx([0, times("a.mkv", "s")[1] - start])
    assert [c["tags"]["title"] for c in probed("b.mkv", "-show_chapters")["chapters"]] == [
        "Dawn",
        "Dusk",
    ]
    assert resize("a.mkv --scale 1 --frames 15-19 -o b.webp").status == 0
    assert Image.open("b.webp").n_frames == 5


@pytest.mark.parametrize(
    ("name", "words", "kinds"),
    [
        ("b.webm", ["encoded again as opus", "subrip subtitles"], ["video", "audio"]),
        ("b.y4m", ["aac sound", "subtitles", "chapters", "one frame rate"], ["video"]),
    ],
)
def test_what_a_container_cannot_hold_gets_a_notice(name, words, kinds):
    result = resize(f"{film('a.mkv', UNEVEN)} --scale 0.5 -o {name}")
    assert (result.status, [word for word in words if word not in result.err]) == (0, [])
    assert [stream["codec_type"] for stream in probed(name, "-show_streams")["streams"]] == kinds
    assert Clip(name, MAX_PIXELS).count == 60
    if "audio" in kinds:
        assert times(name, "a")[-1] == pytest.approx(2.4, abs=0.06)


def test_a_masters_time_code_stays_and_its_raw_sound_suits_the_container():
    inputs = "-f lavfi -i testsrc2=size=96x64:d=0.2 -f lavfi -i sine=d=0.2"
    ffmpeg(f"{inputs} {H264} -c:a pcm_s16le -timecode 01:00:00:00 a.mov")
    for name, sound in ("b.mov", "pcm_s16le"), ("b.mp4", "aac"):
        assert resize(f"a.mov --scale 1 -o {name}").status == 0
        streams = probed(name, "-show_streams")["streams"]
        assert (streams[0]["tags"]["timecode"], streams[1]["codec_name"]) == ("01:00:00:00", sound)
    assert "time code" in resize("a.mov --scale 1 --frames 1-2 -o c.mov").err
    assert "timecode" not in stream_of("c.mov")["tags"]


@pytest.mark.parametrize("name", ["b.mp4", "b.mkv", "b.webm"])
def test_depth_and_tags_are_kept(name):
    tags = "-colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 -color_range pc"
    made("a.mkv", f"-c:v ffv1 -pix_fmt yuv420p10le {tags} -chroma_sample_location topleft", 2)
    assert resize(f"a.mkv --scale 1 -o {name}") == (0, "", "")
    keys = [
        "pix_fmt",
        "color_space",
        "color_primaries",
        "color_transfer",
        "color_range",
        "chroma_location",
    ]
    assert [stream_of(name)[key] for key in keys] == [stream_of("a.mkv")[key] for key in keys]


@pytest.mark.skipif(sys.platform != "linux", reason="only there does SVT-AV1 raise priorities")
def test_av1_leaves_the_priority_of_the_process_alone():
    made("a.mkv", "-c:v ffv1", 2)
    before = os.sched_getscheduler(0)
    assert resize("a.mkv --scale 1 --codec libsvtav1 -o b.webm").status == 0
    assert os.sched_getscheduler(0) == before


def test_a_system_that_hides_its_priorities_still_writes_video(monkeypatch):
    def as_in_musl(_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(os, "sched_getscheduler", as_in_musl, raising=False)
    made("a.mkv", "-c:v ffv1", 2)
    assert resize("a.mkv --scale 1 -o b.mp4").status == 0


def test_linear_light_follows_the_curve_of_a_pq_clip():
    tags = "-colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084"
    stripes = "format=yuv444p10le,geq=lum=64+657*(X-2*floor(X/2)):cb=512:cr=512"
    made("a.mkv", f"-vf {stripes} -c:v ffv1 -pix_fmt yuv444p10le {tags}", 1)
    assert resize("a.mkv --scale 0.5 -k area:light=linear --codec ffv1 -o b.mkv").status == 0
    # PQ's 0.75 is 983 cd/m², and half of that is 0.6748.
    assert load_picture("b.mkv").values_at(3, 3)[0][1] == pytest.approx(64 + 876 * 0.6748, abs=1)


def test_srgb_makes_hdr_into_what_the_window_shows():
    tags = "-colorspace bt2020nc -color_primaries bt2020 -color_trc arib-std-b67"
    made("a.mkv", f"-c:v ffv1 -pix_fmt yuv444p10le {tags}", 1)
    assert resize("a.mkv --scale 1 --srgb --codec ffv1 -o b.mkv").status == 0
    assert (stream_of("b.mkv")["color_transfer"], stream_of("b.mkv")["pix_fmt"]) == (
        "bt709",
        "yuv444p",
    )
    assert psnr(load_picture("a.mkv").pixels, load_picture("b.mkv").pixels) > 48


@pytest.mark.parametrize(
    ("how", "height", "shape"),
    [("--size x108", 108, 16 / 9), ("--scale 2", 96, 16 / 9), ("--size 128x128 --fit pad", 128, 1)],
)
@pytest.mark.parametrize("name", ["b.mp4", "b.webm", "b.y4m"])
def test_pixels_that_are_not_square_keep_their_shape(how, height, shape, name):
    made("a.mp4", f"{H264} -vf scale=72:48,setsar=32/27", 1)
    assert resize(f"a.mp4 {how} -o {name}").status == 0
    stream = stream_of(name)
    shown = stream["width"] * Fraction(stream.get("sample_aspect_ratio", "1").replace(":", "/"))
    assert stream["height"] == height
    assert shown / height == pytest.approx(shape, abs=0.02)


def test_a_still_of_such_pixels_has_square_ones():
    made("a.mp4", f"{H264} -vf scale=72:48,setsar=32/27", 1)
    assert resize("a.mp4 --size x108 -o {width}.png") == (0, "", "")
    assert Image.open("192.png").size == (192, 108)


def test_interlaced_video_is_joined_as_in_the_window():
    made("a.ts", "-vf interlace -flags +ilme+ildct -c:v mpeg2video", 6)
    assert "interlaced" in resize("a.ts --scale 1 --frames 2-5 -o b.y4m").err
    assert resize("a.ts --scale 1 --no-deinterlace -o c.y4m") == (0, "", "")
    for frame in 2, 5:
        shown = load_picture("a.ts", frame=frame).pixels
        assert (load_picture("b.y4m", frame=frame - 2).pixels == shown).all()
        assert (load_picture("c.y4m", frame=frame).pixels != shown).any()


def test_an_animation_becomes_a_video_with_its_times_and_its_alpha():
    first, *rest = (Image.new("RGBA", (32, 32), (200, 60 * n, 40, 128)) for n in range(3))
    first.save("a.png", save_all=True, append_images=rest, duration=[40, 200, 100])
    assert resize("a.png --scale 2 -o b.webm").status == 0
    assert times("b.webm") == pytest.approx([0, 0.04, 0.24])
    assert abs(load_picture("b.webm", frame=2).pixels.astype(int) - (200, 120, 40, 128)).max() <= 3
    assert "alpha" in resize("a.png --scale 2 --background white -o b.mp4").err
    assert abs(load_picture("b.mp4", frame=2).pixels.astype(int) - (227, 187, 147)).max() <= 3


@pytest.mark.parametrize("name", ["b.mp4", "b.mov", "b.mkv"])
def test_a_phones_location_goes_unless_it_is_asked_for(name):
    tags = "-metadata location=+48.8577+002.2950/ -metadata title=Paris"
    made("a.mp4", f"{H264} {tags}", 2)
    for flag, kept in (
        ("", {"title"}),
        ("--keep-private", {"title", "location"}),
        ("--strip", set()),
    ):
        result = resize(f"a.mp4 --scale 1 -o {name} {flag}")
        found = {key.lower() for key in probed(name, "-show_format")["format"].get("tags", {})}
        assert (result.status, found & {"title", "location"}) == (0, kept)
        assert ("the place" in result.err) == (not flag)


@pytest.mark.parametrize("name", ["b.mp4", "b.mkv", "b.webm"])
def test_only_our_own_video_is_replaced(name):
    made("a.mp4", H264, 2)
    assert [resize(f"a.mp4 --scale {scale} -o {name}").status for scale in (1, 2)] == [0, 0]
    assert ffmpeg(f"-xerror -err_detect crccheck+explode -i {name} -f null -") == b""
    made(name, "", 2)
    assert resize(f"a.mp4 --scale 1 -o {name}").refused(2, "--force")
    assert resize("a.mp4 --scale 1 -o a.mp4").refused(2, "is an input")


def test_a_folder_gets_a_video_for_a_video():
    words = f"{made('a.mkv', H264, 2)} {made('b.avi', '', 2)} --scale 1 -o out/"
    assert [resize(each).status for each in (words, f"{words} --frame 1")] == [0, 0]
    assert sorted(path.name for path in Path("out").iterdir()) == [
        "a.mkv",
        "a.png",
        "b.mp4",
        "b.png",
    ]


@pytest.mark.parametrize(
    ("words", "status", "word"),
    [
        ("--codec nonsense -o b.mkv", 2, "no video encoder"),
        ("--codec aac -o b.mkv", 2, "no video encoder"),
        ("--codec h264 -o b.webm", 2, "WebM cannot hold"),
        ("--codec ffv1 -o b.y4m", 2, "Y4M cannot hold"),
        ("--codec ffv1 -o b.png", 2, "is for video"),
        ("--frames 1-2 -o b.mp4", 1, "0 to 1"),
        ("--frames 2-1 -o b.mp4", 2, "100-199"),
        ("--frames 0-1 --frame 1 -o b.mp4", 2, "either"),
        ("--box 0,0,500,9 -o b.mp4", 2, "box"),
    ],
)
def test_a_mistake_gets_one_line(words, status, word):
    assert resize(f"{made('a.mp4', H264, 2)} --scale 1 {words}").refused(status, word)
    assert [path.name for path in Path().iterdir()] == ["a.mp4"]


def test_a_damaged_stretch_does_not_stop_the_rest():
    data = bytearray(Path(made("a.ts", H264)).read_bytes())
    at = len(data) // 2 // 188 * 188
    Path("a.ts").write_bytes(data[:at] + data[at + 188 * 12 :])
    assert resize("a.ts --scale 1 -o b.mkv").status == 0
    assert 45 < Clip("b.mkv", MAX_PIXELS).count < 60
    assert times("b.mkv")[-1] == pytest.approx(59 * 0.04)


def test_the_bar_tells_the_time_left():
    assert bar_text(250, 1000, 30) == "[#####...............] 250/1000, 0:01:30 left"


def started(words, **how):
    command = [sys.executable, Path(__file__).parents[2] / "main.py", "resize", *words.split()]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **how)


@pytest.mark.skipif(os.name != "posix", reason="needs signals and limits")
@pytest.mark.parametrize("name", ["b.mp4", "b.y4m"])
def test_ctrl_c_or_a_full_disk_leaves_nothing(name):
    import resource

    made("a.mp4", H264, 1000)
    # A background job ignores SIGINT, and so would its child.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = started(f"a.mp4 --scale 8 -o {name}", preexec_fn=heed)
    while process.poll() is None and not any(p.stat().st_size for p in Path().glob(".zoomlab-*")):
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode in (130, -signal.SIGINT)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    process = started(f"a.mp4 --scale 2 -o {name}", preexec_fn=limit)
    (line,) = process.communicate()[1].splitlines()
    assert (process.returncode, "cannot save" in line, "too large" in line) == (1, True, True)
    assert [path.name for path in Path().iterdir()] == ["a.mp4"]
