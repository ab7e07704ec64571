"""Faults of files and of the system: one clear line, and no partial or damaged file."""

import errno
import os
import signal
import subprocess
import sys
import threading
import warnings
from itertools import islice

import numpy as np
import pytest
from PIL import Image

from tests.pictures.files import encoded, noise, png, png_of, refusal, tiff
from tests.pictures.fuzz import KINDS, SOUND_FILES, check, damaged_copies
from zoomlab.core.errors import Failure
from zoomlab.core.output import Overwrite
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.raster import Raster
from zoomlab.pictures.save import save_numbered, save_picture

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and signals")


def in_child(folder, code):
    """The messages of the Failures that `code` meets, in a process that may limit itself."""
    program = f"""
import os, resource, signal
from pathlib import Path
import numpy as np
from PIL import Image
from zoomlab.core.errors import Failure
from zoomlab.pictures.folders import pictures_in
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.save import save_picture

Image.preinit()
pixels = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)

def attempt(action, *arguments):
    try:
        action(*arguments)
    except Failure as failure:
        print(failure)
{code}"""
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=folder, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"<!DOCTYPE html><title>404</title>", "not a picture"),
        (bytes(2000), "not a picture"),
        (png_of(noise())[:200], "is cut off"),
        (encoded(noise(), "JPEG")[:-40], "is cut off"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n%%EndComments\n", "not read"),
    ],
    ids=["empty", "html", "zeros", "png", "jpeg", "eps"],
)
def test_an_unreadable_file_is_named_with_its_cause(load, tmp_path, data, words):
    message = refusal(load, data)
    assert message.startswith(f"cannot open {tmp_path / 'picture'}: ")
    assert words in message


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (b"\x1aE\xdf\xa3\xa3B\x86\x81\x01", "Matroska or WebM video"),
        (b"\0\0\0 ftypisom", "MP4"),
        (b"%PDF-1.7", "PDF"),
        (b'<?xml version="1.0"?>\n<svg width="1">', "SVG"),
        (b"\0\0\0\x0cJXL \r\n\x87\n", "JPEG XL"),
        (b"PK\3\4", ".npz"),
    ],
)
def test_a_sound_file_of_another_kind_is_not_called_damaged(load, monkeypatch, start, kind):
    monkeypatch.setitem(sys.modules, "av", None)
    monkeypatch.setitem(sys.modules, "imagecodecs", None)
    message = refusal(load, start + bytes(99))
    assert kind in message
    assert "damaged" not in message.rpartition("picture: ")[2]


@pytest.mark.parametrize(
    ("depth", "colour_type", "length"), [(8, 2, 3), (16, 6, 8), (1, 0, 1), (8, 3, 1)]
)
@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("level", [0, 200])
def test_a_png_with_too_few_rows_is_refused(load, depth, colour_type, length, interlaced, level):
    def with_rows(count):  # One pixel wide, it has as many rows when it is interlaced.
        rows = [[level] * length] * count
        return png((1, 9), depth, colour_type, rows, interlaced, PLTE=bytes([7] * 768))

    assert load(with_rows(9)).size == (1, 9)
    assert "cut short" in refusal(load, with_rows(8))


@pytest.mark.parametrize("fault", [TypeError, AttributeError, ValueError, DeprecationWarning])
@pytest.mark.parametrize("kind", SOUND_FILES)
def test_a_fault_in_the_code_is_never_blamed_on_the_file(load, monkeypatch, kind, fault):
    def fail(*_):
        raise fault("no such thing")

    data = SOUND_FILES[kind]()
    monkeypatch.setattr(Raster, "__post_init__", fail)  # Every reader gets this far.
    message = refusal(load, data).rpartition("picture: ")[2]
    assert f"{fault.__name__}: no such thing" in message
    assert "damaged" not in message


def test_paths_that_lead_to_no_file(tmp_path):
    assert "no such file" in refusal(load_picture, tmp_path / "gone" / "a.png")
    assert "is a folder" in refusal(load_picture, tmp_path)
    assert "folder does not exist" in refusal(save_picture, noise(), tmp_path / "gone" / "a.png")
    assert "folder does not exist" in refusal(save_numbered, noise(), tmp_path / "gone", "a")
    assert "too long" in refusal(save_picture, noise(), tmp_path / f"{'a' * 300}.png")
    (tmp_path / "a.png").mkdir()
    assert "is a folder" in refusal(save_picture, noise(), tmp_path / "a.png")


def test_a_refused_file_is_closed_while_its_error_lives(tmp_path, monkeypatch):
    """Windows would not let the caller move or delete it."""
    (path := tmp_path / "bad.png").write_bytes(b"no picture")
    monkeypatch.setattr("zoomlab.pictures.load._open", lambda _: file)
    with path.open("rb") as file:
        with pytest.raises(Failure) as kept:
            load_picture(path)
        assert kept.value and file.closed


@posix
def test_control_characters_in_a_name_are_spelt_out(tmp_path):
    path = tmp_path / "a\x1b[2J\n.jpg"
    assert r"a\x1b[2J\n.jpg" in refusal(load_picture, path)
    assert save_picture(noise(4), path)[0].startswith(r"a\x1b[2J\n.jpg: ")
    path.write_bytes(tiff(noise(1, np.float32) * 2))
    assert load_picture(path).notices[0].startswith(r"a\x1b[2J\n.jpg: ")


@pytest.mark.parametrize("kind", SOUND_FILES)
def test_a_cut_off_file_is_refused_unless_its_pixels_are_all_there(load, capfd, kind):
    data = SOUND_FILES[kind]()
    whole, refused = load(data).pixels, 0
    for length in {*range(0, len(data), len(data) // 24), *range(len(data) - 8, len(data))}:
        try:
            assert np.array_equal(load(data[:length]).pixels, whole), length
        except Failure:
            refused += 1
    assert refused > 10
    assert capfd.readouterr() == ("", "")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_gives_a_sound_picture_or_one_line(tmp_path, capfd, kind):
    for data in islice(damaged_copies(kind, seed=0), 60):
        check(data, tmp_path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", ["npy", "exr", "ppm", "float tiff", "deep avif", "jpeg xl"])
def test_damage_is_not_blamed_on_the_code(load, kind):
    for data in islice(damaged_copies(kind, seed=0), 60):
        try:
            load(data, max_pixels=1000)
        except Failure as failure:
            assert "libraries failed" not in str(failure)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_png_with_a_changed_byte_is_never_silently_wrong(load, dtype):
    pixels = noise(3, dtype, 4, 4)
    sound = png_of(pixels)
    for place in range(len(sound)):
        data = bytearray(sound)
        data[place] ^= 16
        try:
            assert np.array_equal(load(data).pixels, pixels), place
        except Failure as failure:
            assert "damaged" in str(failure) or "cut off" in str(failure)


@posix
def test_no_permission(tmp_path):
    (tmp_path / "locked").mkdir(0o000)
    for name, mode in ("secret.png", 0o000), ("kept.png", 0o444):
        (tmp_path / name).write_bytes(png_of(noise()))
        (tmp_path / name).chmod(mode)
    tmp_path.chmod(0o777)
    code = """
if os.geteuid() == 0:  # Root may do anything.
    os.setuid(65534)
attempt(load_picture, "secret.png")
attempt(pictures_in, Path("locked"))
attempt(save_picture, pixels, Path("locked/a.png"))
attempt(save_picture, pixels, Path("kept.png"))
"""
    lines = in_child(tmp_path, code)
    (tmp_path / "locked").chmod(0o700)
    assert ["permission denied" in line for line in lines] == [True] * 4
    assert (tmp_path / "kept.png").read_bytes() == png_of(noise())


@posix
def test_a_write_that_stops_short_leaves_the_old_file(tmp_path):
    names = ["a.png", "a.jpg", "a.tif", "a.bmp", "a.ppm", "a.tga", "a.webp"]
    for name in names:
        (tmp_path / name).write_text("old")
    code = f"""
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
for name in {names}:
    attempt(save_picture, pixels, Path(name))
    attempt(save_picture, pixels, Path("new-" + name))
"""
    assert ["too large" in line for line in in_child(tmp_path, code)] == [True] * 14
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(
        names, "old"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_running_out_of_memory_says_so(tmp_path):
    (tmp_path / "a.ppm").write_bytes(b"P6 19000 19000 65535\n")
    code = """
pages = int(Path("/proc/self/statm").read_text().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 2**27,) * 2)
attempt(load_picture, "a.ppm")
attempt(save_picture, np.broadcast_to(pixels[0, 0], (19000, 19000, 3)), Path("a.png"))
"""
    assert ["not enough memory" in line for line in in_child(tmp_path, code)] == [True] * 2
    assert list(tmp_path.iterdir()) == [tmp_path / "a.ppm"]


def test_a_full_disk_says_so(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert "disk is full" in refusal(save_picture, noise(), tmp_path / "a.png")
    assert not any(tmp_path.iterdir())


def test_ctrl_c_during_a_save_leaves_the_old_file(tmp_path, monkeypatch):
    (tmp_path / "a.png").write_text("old")
    monkeypatch.setattr(os, "fsync", lambda _: signal.default_int_handler(signal.SIGINT, None))
    with pytest.raises(KeyboardInterrupt):
        save_picture(noise(), tmp_path / "a.png", overwrite=Overwrite.ALWAYS)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.png": "old"}


@posix
def test_a_closed_pipe_gives_one_line_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "a.ppm")
    threading.Thread(target=lambda: pipe.open("rb").close(), daemon=True).start()
    assert "broken pipe" in refusal(save_picture, np.zeros((1000, 1000, 3), np.uint8), pipe)
    assert pipe.is_fifo()


def test_pillow_is_left_as_it_was_found(load):
    before = Image.MAX_IMAGE_PIXELS, list(warnings.filters)
    refusal(load, b"nonsense")
    assert before == (Image.MAX_IMAGE_PIXELS, warnings.filters)
    assert Image.MAX_IMAGE_PIXELS
