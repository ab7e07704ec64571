"""Through `resize`: animations with their timing, and pages."""

import io

import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.cli.running import zoomlab
from tests.pictures.files import animation, error, flat, frames_of, noise, rgba

FRAMES = [flat(colour) for colour in ([200, 0, 0], [0, 200, 0], [0, 0, 200])]
DELAYS = [50, 120, 300]
FORMATS = {"gif": "GIF", "png": "PNG", "webp": "WebP"}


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
@pytest.mark.parametrize("loop", [0, 3])
def test_frames_delays_and_loop_count_are_kept(resized, source, extension, loop):
    data = animation(FRAMES, FORMATS[source], duration=DELAYS, loop=loop, lossless=True)
    path, notices = resized(data, extension, "--size 5x7")
    frames, delays, count = frames_of(path)
    assert (delays, count, notices) == (DELAYS, loop, "")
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
