"""Through `resize`: animations with their timing, and pages."""

import io
import struct
import subprocess
import zlib

import numpy as np
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests.cli.running import zoomlab
from tests.desktop import need
from tests.pictures.files import animation, error, flat, frames_of, noise, png_of, rgba
from zoomlab.pictures.formats.animation import Animation
from zoomlab.pictures.formats.table import WRITTEN
from zoomlab.pictures.load import Clip
from zoomlab.pictures.picture import MAX_PIXELS
from zoomlab.pictures.samples import sample

FRAMES = [flat(colour) for colour in ([200, 0, 0], [0, 200, 0], [0, 0, 200])]
DELAYS = [50, 120, 300]
FORMATS = {"gif": "GIF", "png": "PNG", "webp": "WebP"}
WRITERS = {row.name: row.write_animation for row in WRITTEN if row.write_animation}


def moving_dot(left):
    frame = np.zeros((4, 6, 4), np.uint8)
    frame[1, left] = 10, 200, 30, 255
    return frame


def pages(*arrays, **options):
    with tifffile.TiffWriter(file := io.BytesIO()) as writer:
        for array in arrays:
            writer.write(array, metadata=None, **options)
    return file.getvalue()


@pytest.mark.parametrize("source", FORMATS)
@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("plays", [0, 2, 3])
def test_frames_delays_and_plays_are_kept(resized, source, extension, plays):
    stored = {"gif": plays and plays - 1, "png": plays, "webp": plays}  # GIF counts repeats.
    data = animation(FRAMES, FORMATS[source], duration=DELAYS, loop=stored[source], lossless=True)
    path, notices = resized(data, extension, "--size 5x7")
    frames, delays, count = frames_of(path)
    assert (delays, count, notices) == (DELAYS, stored[extension], "")
    assert np.array_equal(np.array(frames)[..., :3], np.array(FRAMES)[:, :7, :5])


@pytest.mark.parametrize(("extension", "once"), [("gif", None), ("png", 1), ("webp", 1)])
def test_what_plays_once_still_does(resized, extension, once):
    for data in (
        animation(FRAMES, "GIF", duration=50),
        animation(FRAMES, "PNG", duration=50, loop=1),
    ):
        assert frames_of(resized(data, extension).path)[2] == once


@pytest.mark.parametrize("source", FORMATS)
@pytest.mark.parametrize("extension", FORMATS)
def test_what_is_clear_in_a_frame_does_not_show_the_one_before(resized, source, extension):
    dots = [moving_dot(left) for left in range(3)]
    options = {"disposal": 2} if source == "gif" else {"lossless": True}
    data = animation(dots, FORMATS[source], duration=DELAYS, **options)
    frames = np.array(frames_of(resized(data, extension).path)[0])
    assert np.array_equal(frames * (frames[..., 3:] > 0), dots)


def test_a_gif_frame_keeps_all_of_256_colours(resized):
    colours = noise(3, height=16, width=16) // 16 + np.uint8(100)
    frames = [colours.repeat(3, axis=1) + np.uint8(step) for step in (0, 9)]
    path, notices = resized(animation(frames, "PNG", duration=50), "gif")
    assert np.array_equal(np.array(frames_of(path)[0])[..., :3], frames)
    assert notices == ""


def test_avif_is_animated_too(resized):
    path, notices = resized(animation(FRAMES, "PNG", duration=DELAYS, loop=2), "avif", "--scale 2")
    assert "loop count" in notices
    frames, delays, _ = frames_of(resized(path.read_bytes(), "png").path)
    assert delays == DELAYS
    assert error(np.array(frames)[:, :16, :16, :3], FRAMES) <= 3


def test_delays_that_gif_cannot_count_keep_their_sum(resized):
    path, notices = resized(animation(FRAMES, "PNG", duration=100 / 3), "gif")
    assert frames_of(path)[1] == [30, 40, 30]
    assert "delays were rounded" in notices


@pytest.mark.parametrize("extension", FORMATS)
def test_frames_that_become_alike_keep_their_time(resized, extension):
    frames = [flat([9, 9, 9]), flat([9, 9, 9]), FRAMES[0]]
    frames[1][0, 0] = 10
    path, notices = resized(animation(frames, "PNG", duration=DELAYS), extension, "--size 1x1")
    assert frames_of(path)[1] == [170, 300]
    assert "3 became 2" in notices


def test_the_still_before_an_apng_is_not_one_of_its_frames(resized, load):
    data = animation([flat([9, 9, 9]), *FRAMES], "PNG", duration=DELAYS, default_image=True)
    path, notices = resized(data, "webp")
    assert frames_of(path)[1] == DELAYS
    assert "still" in notices


@pytest.mark.parametrize("extension", ["jpg", "bmp", "npy"])
def test_a_format_of_one_picture_gets_the_first_and_a_notice(resized, load, extension):
    for data, unit in (animation(FRAMES, "GIF"), "frame"), (pages(*FRAMES), "page"):
        path, notices = resized(data, extension)
        assert f"only the first {unit}" in notices
        assert error(rgba(load(path.read_bytes()))[..., :3], FRAMES[0]) <= 2


def test_each_page_keeps_its_own_size_and_type(resized):
    arrays = [noise(3), noise(1, np.float32, 4, 5)[..., 0], noise(3, np.uint16), noise(4)]
    path, notices = resized(pages(*arrays, compression="lzw"), "tif", "--scale 2x1 -k nearest")
    with tifffile.TiffFile(path) as file:
        for page, array in zip(file.pages, arrays, strict=True):
            assert page.dtype == array.dtype
            assert np.array_equal(page.asarray(), array.repeat(2, axis=1))
    assert (len(frames_of(resized(pages(*FRAMES), "tif").path)[0]), notices) == (3, "")
    assert "only the first of 4 pages" in resized(pages(*arrays), "png").notices


def test_pages_and_frames_become_each_other_with_a_notice(resized):
    path, notices = resized(pages(*FRAMES), "gif")
    assert frames_of(path)[1:] == ([100] * 3, 0)
    assert "became an animation" in notices
    path, notices = resized(path.read_bytes(), "tif")
    assert np.array_equal(np.array(frames_of(path)[0])[..., :3], FRAMES)
    assert "without their delays" in notices


def test_the_reduced_copies_of_a_pyramid_are_not_pages(resized):
    with tifffile.TiffWriter(file := io.BytesIO()) as writer:
        writer.write(FRAMES[0])
        writer.write(FRAMES[0][::2, ::2], subfiletype=1)
    path, notices = resized(file.getvalue(), "tif")
    assert Image.open(path).n_frames == 1
    assert "reduced copies" in notices


@pytest.mark.parametrize("format_name", ["GIF", "PNG", "TIFF"])
def test_a_cut_off_sequence_can_be_seen_but_is_not_resized(tmp_path, load, format_name):
    frames = [noise(3, height=40, width=40) + np.uint8(step) for step in (0, 50, 100)]
    data = animation(frames, format_name, duration=50)
    assert load(data[: len(data) * 5 // 6]).size == (40, 40)
    result = zoomlab("resize", tmp_path / "picture", "--scale", 1, "-o", tmp_path / "a.tif")
    assert result.refused(1, "cut off")


def test_a_link_to_a_page_that_is_not_there_gets_a_notice(resized):
    data = pages(*FRAMES)
    with tifffile.TiffFile(io.BytesIO(data)) as file:
        path, notices = resized(data[: file.pages[2].offset], "tif")
    assert Image.open(path).n_frames == 2
    assert "what follows page 2 is damaged or cut off" in notices


def test_all_frames_count_toward_the_pixel_limit(tmp_path):
    (source := tmp_path / "a.gif").write_bytes(animation(FRAMES, "GIF"))
    result = zoomlab("resize", source, "--scale", 1, "-o", tmp_path / "b.gif", "--max-pixels", 600)
    assert result.refused(1, "in 3 frames", "--max-pixels")


@pytest.mark.parametrize("name", ["dispose_bgnd.gif", "iss634.webp"])
def test_real_animations_come_out_as_they_went_in(corpus, resized, name):
    source = corpus / "mixed" / name
    path, _ = resized(source.read_bytes(), source.suffix[1:])
    (ours, *our_timing), (theirs, *their_timing) = frames_of(path), frames_of(source)
    assert our_timing == their_timing
    for one, other in zip(ours, theirs, strict=True):
        assert np.array_equal(one * (one[..., 3:] > 0), other * (other[..., 3:] > 0))


@pytest.mark.parametrize("plays", [0, 1, 3])
def test_an_avifs_plays_are_read(resized, plays):
    data = bytearray(animation(FRAMES, "AVIF", duration=100, speed=10))
    edits, track = data.index(b"elst") + 4, data.index(b"tkhd") + 4
    assert (data[edits], data[track]) == (1, 1)  # Boxes of version 1 have 64-bit durations.
    if plays:
        data[edits + 3] = plays > 1
        data[track + 28 : track + 36] = (
            plays * int.from_bytes(data[edits + 8 : edits + 16])
        ).to_bytes(8)
    assert frames_of(resized(data, "webp").path)[2] == plays


def apng(*frames):
    """Each frame is its pixels, its dispose operation and its blend operation."""
    numbers, body = iter(range(99)), [(b"acTL", struct.pack(">2I", len(frames), 0))]
    for index, (pixels, *operations) in enumerate(frames):
        body.append(
            (
                b"fcTL",
                struct.pack(
                    ">5I2H2B", next(numbers), *pixels.shape[1::-1], 0, 0, 1, 10, *operations
                ),
            )
        )
        rows = png_of(pixels)[41:-16]
        body.append((b"fdAT", next(numbers).to_bytes(4) + rows) if index else (b"IDAT", rows))
    chunks = (len(d).to_bytes(4) + n + d + zlib.crc32(n + d).to_bytes(4) for n, d in body)
    still = png_of(frames[0][0])
    return still[:33] + b"".join(chunks) + still[-12:]


@pytest.mark.parametrize(("dtype", "unit"), [(np.uint8, 1), (np.uint16, 257)])
def test_an_apng_is_composed_as_its_specification_says(tmp_path, dtype, unit):
    keep, background, previous, source, over = 0, 1, 2, 0, 1
    steps = [
        ([255, 255, 255, 128], background, over, [255, 255, 255, 128]),
        ([255, 0, 0, 255], keep, over, [255, 0, 0, 255]),
        ([0, 0, 255, 128], previous, over, [127, 0, 128, 255]),
        ([0, 255, 0, 9], previous, source, [0, 255, 0, 9]),
        ([7, 7, 7, 0], background, over, [255, 0, 0, 255]),
        ([0, 0, 0, 0], keep, over, [0, 0, 0, 0]),
    ]
    data = apng(
        *((flat(colour, dtype) * unit, dispose, blend) for colour, dispose, blend, _ in steps)
    )
    (tmp_path / "a").write_bytes(data)
    clip = Clip(tmp_path / "a", MAX_PIXELS)
    for index in 4, 0, 2, 1, 3, 3, 5:
        assert np.array_equal(clip.picture(index).pixels, flat(steps[index][3], dtype) * unit)


def by_ffmpeg(path, shape):
    need("ffmpeg")
    words = "-vsync", "passthrough", "-f", "rawvideo", "-pix_fmt", "rgba", "-"
    done = subprocess.run(["ffmpeg", "-v", "error", "-i", path, *words], capture_output=True)
    return np.frombuffer(done.stdout, np.uint8).reshape(-1, *shape[:2], 4)


@pytest.mark.parametrize("has_holes", [False, True])
def test_what_stands_still_in_a_gif_does_not_flicker(tmp_path, resized, has_holes):
    photo = Image.fromarray(sample("flower").pixels[..., :3]).resize((240, 160)).quantize(254)
    photo.putpalette([*photo.getpalette()[:762], 255, 0, 255, 0, 0, 0])
    frames = [photo.copy() for _ in range(8)]
    for step, frame in enumerate(frames):
        if has_holes:  # The square leaves clear pixels behind it, so frames must be wiped.
            frame.paste(255, (0, 60, 240, 70))
        frame.paste(254, (24 * step, 50, 24 * step + 30, 80))
    options = {"transparency": 255, "disposal": 2} if has_holes else {}
    frames[0].save(
        source := tmp_path / "a.gif",
        save_all=True,
        append_images=frames[1:],
        duration=50,
        **options,
    )
    exact = np.array(frames_of(resized(source.read_bytes(), "png", "--scale 0.5").path)[0])
    path = resized(source.read_bytes(), "gif", "--scale 0.5").path
    shown = np.array(frames_of(path)[0])
    shown[shown[..., 3] == 0] = 0
    is_still = (exact[1:] == exact[:-1]).all(axis=3)
    assert (shown[1:] != shown[:-1]).any(axis=3)[is_still].mean() <= (0.02 if has_holes else 0)
    assert path.stat().st_size < source.stat().st_size
    assert np.array_equal(shown[..., 3] > 0, exact[..., 3] >= 128)
    # As near as Pillow's own palette for one frame, to within a level.
    best = np.asarray(Image.fromarray(exact[0, ..., :3]).quantize(255).convert("RGB"), int)
    errors = abs(shown.astype(int) - exact)[shown[..., 3] > 0][:, :3]
    assert errors.mean() < abs(best - exact[0, ..., :3]).mean() + 1
    theirs = by_ffmpeg(path, shown.shape[1:])
    assert np.array_equal(theirs * (theirs[..., 3:] > 0), shown)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 2**32), st.sampled_from([1, 2, 3, 4]), st.sampled_from(sorted(WRITERS)))
def test_frames_of_few_colours_are_written_exactly(seed, channels, format_name):
    random, channels = np.random.default_rng(seed), max(channels, 3 * (format_name == "WebP"))
    colours = random.choice(np.uint8([0, 1, 255]), (9, channels))
    if channels in (2, 4):
        colours[:, -1], colours[:3] = 255, 0
    frames = [colours[random.integers(9, size=(7, 9))]]
    for _ in range(5):
        (top, bottom), (left, right) = np.sort(random.integers(10, size=(2, 2)))
        frames.append(frames[-1].copy())
        frames[-1][top:bottom, left:right] = colours[random.integers(9)]
    timing = Animation((9, 7), [20] * 6, 0, {"lossless": True, "exact": True})
    file = io.BytesIO()
    assert WRITERS[format_name](file, frames, timing) == []
    shown = np.array(frames_of(file)[0])
    wanted = [Image.fromarray(frame.squeeze()).convert("RGBA") for frame in frames]
    assert np.array_equal(shown * (shown[..., 3:] > 0), np.array(wanted))


def test_a_tiny_gif_cannot_ask_for_billions_of_pixels(tmp_path):
    frame = b"!\xf9\4\4\2\0\0\0," + struct.pack("<4HB", 0, 0, 1, 1, 0) + b"\2\2D\1\0"
    header = b"GIF89a" + struct.pack("<2H3B", 8000, 8000, 0x80, 0, 0) + b"\0\0\0\1\2\3"
    (source := tmp_path / "a.gif").write_bytes(header + frame * 300 + b";")
    for words in ("-o", tmp_path / "b.gif"), ("--frame", 299, "-o", tmp_path / "b.png"):
        result = zoomlab("resize", source, "--size", "8x8", *words)
        assert result.refused(1, "8000×8000 in 300 frames", "4,000,000,000", "--max-pixels")
