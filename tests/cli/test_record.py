"""`zoomlab record`, judged by Pillow's and ffmpeg's decoders, and beside `shot`."""

import io
import os
import shlex
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.cli.running import saved, zoomlab
from tests.desktop import need
from tests.pictures.videos import stream_of
from tests.reference import noise, worst
from zoomlab.core.errors import Failure
from zoomlab.core.output import Overwrite, explaining
from zoomlab.pictures.formats.video_writer import write_mp4
from zoomlab.pictures.save import Movie, save_movie
from zoomlab.view.motions import MOTIONS

VIEW = "in.png", "--size", "64x48", "--zoom", "2.5"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(noise(17, 23), "in.png")


def frames_of(name):
    with Image.open(name) as image:
        assert image.info["loop"] == 0
        read = [
            (np.array(f.convert("RGBA")), f.info["duration"]) for f in ImageSequence.Iterator(image)
        ]
    return [pixels for pixels, _ in read], [delay for _, delay in read]


def shot(*words):
    assert zoomlab("shot", *words, "-o", "shot.png").status == 0
    return np.asarray(Image.open("shot.png").convert("RGBA"))


@pytest.mark.parametrize("name", ["out.webp", "out.png"])
@pytest.mark.parametrize("motion", [motion.name for motion in MOTIONS])
def test_each_frame_is_what_shot_gives_at_its_phase(name, motion):
    options = *VIEW, "--motion", motion, "--rotate", "10"
    assert zoomlab("record", *options, "--seconds", 0.5, "--fps", 8, "-o", name) == (0, "", "")
    frames, delays = frames_of(name)
    assert delays == [125] * 4
    assert np.array_equal(frames[0], shot(*options))
    assert np.array_equal(frames[3], shot(*options, "--phase", 0.75))
    assert np.array_equal(frames[1], shot(*options, "--phase", 0.25))
    assert not np.array_equal(frames[0], frames[1])


@pytest.mark.parametrize("options", ["", "--scene grid", "--ui", "--renderer cpu --tilt 30"])
def test_by_default_it_drifts_from_the_frame_that_shot_gives(options):
    options = "in.png", "--size", "400x300", *options.split()
    assert zoomlab("record", *options, "--seconds", 0.1, "-o", "out.png").status == 0
    frames, _ = frames_of("out.png")
    assert len(frames) == 3
    assert np.array_equal(frames[0], shot(*options))
    assert worst(frames[0], frames[1]) > 5  # It has moved by far more than rounding would give.


@pytest.mark.parametrize("name", ["out.webp", "out.png", "out.gif"])
def test_equal_frames_stay_and_the_delays_add_up(name):
    saved(np.full((9, 9), 77, np.uint8), "in.png")
    assert zoomlab("record", "in.png", "--size", "8x8", "--zoom", 8, "-o", name) == (0, "", "")
    frames, delays = frames_of(name)
    assert (len(frames), round(sum(delays))) == (90, 3000)
    assert (np.array(frames) == (77, 77, 77, 255)).all()


def test_a_quality_makes_a_webp_smaller_and_keeps_its_sky_clear():
    options = "sample:floor", "--size", "160x120", "--motion", "fly", "--zoom", 3
    for name, more in (("exact.webp", ()), ("lossy.webp", ("--quality", 60))):
        assert zoomlab("record", *options, *more, "--seconds", 0.1, "-o", name).status == 0
    exact, lossy = (np.array(frames_of(name)[0], int) for name in ("exact.webp", "lossy.webp"))
    assert np.array_equal(exact[..., 3], lossy[..., 3])
    # Each frame is as near as libwebp makes a still of that quality; a crop shifts its blocks.
    for one, other in zip(exact, lossy, strict=True):
        Image.fromarray(one.astype(np.uint8)).save("still.webp", quality=60)
        still, seen = np.asarray(Image.open("still.webp").convert("RGBA")), one[..., 3] > 0
        assert 0 < abs(one - other)[seen].mean() <= 1.1 * abs(one - still)[seen].mean()
    assert Path("lossy.webp").stat().st_size < Path("exact.webp").stat().st_size / 2


def test_a_gif_keeps_its_sky_clear_and_says_what_it_lost():
    options = *VIEW, "--motion", "spin", "--tilt", 75, "--tile"
    result = zoomlab("record", *options, "--seconds", 0.2, "--fps", 10, "-o", "out.gif")
    assert result.status == 0
    assert "255 colours" in result.err
    for frame, phase in zip(frames_of("out.gif")[0], (0, 0.5), strict=True):
        exact = shot(*options, "--phase", phase)
        assert np.array_equal(frame[..., 3], exact[..., 3])
        seen = exact[exact[..., 3] > 0][None, :, :3]
        best = np.asarray(Image.fromarray(seen).quantize(255).convert("RGB"), int)
        errors = abs(frame[exact[..., 3] > 0][:, :3].astype(int) - seen)
        # As near as Pillow's own palette; a few still pixels keep an earlier frame's colour.
        assert errors.mean() <= 1.05 * abs(best - seen).mean()


@pytest.mark.parametrize("size", ["64x48", "63x47"])
def test_ffmpeg_reads_an_mp4_with_the_right_colours(size):
    pytest.importorskip("av", reason="the video extra is not installed")
    need("ffmpeg")
    saved(np.full((99, 99, 3), (200, 90, 40), np.uint8), "in.png")
    result = zoomlab(
        "record", "in.png", "--size", size, "--zoom", 2, "--seconds", 1, "-o", "out.mp4"
    )
    assert (result.status, "lossy" in result.err) == (0, True)
    command = ["ffmpeg", "-v", "error", "-i", "out.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
    pixels = np.frombuffer(subprocess.run(command, capture_output=True).stdout, np.uint8)
    height, width = (int(side) + int(side) % 2 for side in size.split("x")[::-1])
    assert (stream_of("out.mp4")["pix_fmt"], "repeated" in result.err) == (
        "yuv420p",
        size != f"{width}x{height}",
    )
    frames = pixels.reshape(30, height, width, 3)
    # Rounding Y and Cb to 8 bits moves blue by up to 1.7 levels, and FFmpeg's way back rounds down.
    # The wrong matrix would be 10 off.
    assert abs(frames.astype(int) - (200, 90, 40)).max() <= 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("count", [1, 30])
@pytest.mark.parametrize("buffering", [0, -1])
def test_a_full_disk_under_an_mp4_says_so(capfd, count, buffering):
    pytest.importorskip("av", reason="the video extra is not installed")
    frames = (noise(128, 128, 4, seed) for seed in range(count))
    with (
        pytest.raises(Failure, match="the disk is full"),
        explaining(Path("a.mp4")),
        Path("/dev/full").open("wb", buffering) as full,
    ):
        write_mp4(full, frames, (128, 128), 25)
    assert capfd.readouterr() == ("", "")


def test_mp4_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    assert zoomlab("record", "-o", "out.mp4").refused(1, "video extra")


@pytest.mark.parametrize("name", ["out.webp", "out.png", "out.gif"])
def test_frames_are_let_go_as_they_are_written(name):
    made, most_held = [], 0

    def frames():
        nonlocal most_held
        for seed in range(40):
            made.append(weakref.ref(pixels := noise(8, 8, 4, seed)))
            most_held = max(most_held, sum(ref() is not None for ref in made))
            yield pixels

    save_movie(frames(), Path(name), Movie((8, 8), 40, 25), overwrite=Overwrite.OURS)
    assert len(frames_of(name)[0]) == 40
    # Three wait for the two threads, with the one before them; each thread may hold one more.
    assert most_held <= 6


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_webp_can_be_written_to_a_pipe():
    os.mkfifo("out.webp")
    frames = [noise(8, 8, 4, seed) for seed in range(3)]
    with ThreadPoolExecutor(1) as pool:
        data = pool.submit(Path("out.webp").read_bytes)
        save_movie(frames, Path("out.webp"), Movie((8, 8), 3, 25), overwrite=Overwrite.OURS)
    assert np.array_equal(frames_of(io.BytesIO(data.result()))[0], frames)


def test_an_interrupted_recording_leaves_the_old_file_and_nothing_else():
    def frames():
        yield from [noise(8, 8, 4)] * 5
        raise KeyboardInterrupt

    Path("out.webp").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        save_movie(frames(), Path("out.webp"), Movie((8, 8), 9, 25), overwrite=Overwrite.OURS)
    assert sorted(path.name for path in Path().iterdir()) == ["in.png", "out.webp"]
    assert Path("out.webp").read_text() == "old"


@pytest.mark.parametrize(
    ("options", "status", "word"),
    [
        ("-o out.jpg", 2, ".webp"),
        ("-o no/out.gif", 1, "folder"),
        ("-o in.png", 2, "is an input"),
        ("-o out.webp --size 17000x10", 1, "16,383"),
        ("-o out.gif --quality 50", 2, "WebP"),
        ("-o out.gif --fps 0", 2, "--fps"),
        ("-o out.gif --seconds nan", 2, "--seconds"),
        ("-o out.gif --seconds 0.01", 2, "no frame"),
        ("-o out.gif --motion wobble", 2, "drift, spin, zoom, fly, flip"),
        ("-o out.gif --tilt 86", 2, "0 to 85"),
        ("-o out.gif --phase 0.5", 2, "--motion"),
    ],
)
def test_refusals(options, status, word):
    assert zoomlab("record", "in.png", *options.split()).refused(status, word)
    assert [path.name for path in Path().iterdir()] == ["in.png"]


@pytest.mark.parametrize(
    "options",
    [
        "--rotate 90",
        "--rotate -33.3 --tilt 61 --tile --tint-mips -k gl-mipmap --exposure -1 --caption 'A b'",
        "--motion fly --tilt 0 --phase 0.3",
        "--motion zoom --phase 0.3 --scene grid --show shimmer",
        "--motion spin --phase 0.3 --ui --inspect 200,160",
        "--motion flip --phase 0.5",
        "--motion flip --phase 0.5 --scene split --ui --hide shimmer",
        "--tour --phase 0.6",
    ],
)
def test_a_stored_command_draws_a_turned_or_moving_frame_again(options):
    frame = shot("in.png", "--size", "401x300", *shlex.split(options))
    assert zoomlab(*shlex.split(Image.open("shot.png").text["zoomlab:command"])[1:]).status == 0
    assert np.array_equal(np.asarray(Image.open("redrawn.png").convert("RGBA")), frame)


def test_a_turned_preset_gets_a_notice():
    words = "shot", *VIEW, "-k", "pillow-bicubic", "-o", "out.png"
    assert zoomlab(*words).err == ""
    assert "not Pillow's own warp" in zoomlab(*words, "--rotate", 5).err


def test_a_gif_is_never_faster_than_browsers_play_it():
    result = zoomlab("record", *VIEW, "--seconds", 0.1, "--fps", 60, "-o", "out.gif")
    assert "slowed to 50" in result.err
    assert frames_of("out.gif")[1] == [20] * 6


@pytest.mark.parametrize("turn", ["--tile", "--rotate 0.001"])
def test_the_inspector_explains_a_turned_target_as_a_flat_one(turn):
    options = "in.png --size 928x480 --target 9x7 --zoom 60 -k lanczos3 --inspect 400,200"
    panel = np.s_[:, 700:]
    flat = shot(*options.split())[panel]
    assert np.array_equal(shot(*options.split(), *turn.split())[panel], flat)
