import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path
from time import sleep

import cv2
import numpy as np
import pytest
from PIL import Image, JpegImagePlugin

from tests import reference
from tests.cli.running import ZOOMLAB, saved, zoomlab
from tests.reference import noise, worst

PIXELS = noise(20, 30)
posix_only = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX signals, terminals or links"
)


@pytest.fixture(autouse=True)
def folder_with_a_png(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(PIXELS, "a.png")


def read(path):
    with Image.open(path) as image:
        return np.asarray(image)


def listing(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def double(*words):
    return zoomlab("resize", "--scale", 2, *words)


@pytest.mark.parametrize("text", ["catmull-rom", "lanczos3:light=linear,antiring=0.6"])
def test_the_pixels_follow_the_filter(text):
    assert zoomlab("resize", "a.png", "-o", "b.png", "--size", "47x9", "-k", text) == (0, "", "")
    assert worst(read("b.png"), reference.resize(PIXELS, (47, 9), text)) <= 1


@pytest.mark.parametrize(
    ("words", "size"),
    [
        ("--size 100x", (100, 67)),
        ("--size x5", (8, 5)),
        ("--size 1x", (1, 1)),
        ("--scale 3x0.5", (90, 10)),
        ("--scale 0.001", (1, 1)),
        ("--scale 0.75x0.125", (23, 3)),
        ("--scale 0.75x0.125 -k opencv-linear", (22, 2)),
        ("--scale 0.99 -k torch-bilinear", (29, 19)),
    ],
)
def test_sizes(words, size):
    assert zoomlab("resize", "a.png", "-o", "b.png", *words.split()).status == 0
    assert read("b.png").shape[1::-1] == size


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("-o b.png", "--size"),
        ("-o b.png --size 4x4 --scale 2", "not allowed"),
        ("-o b.png --scale 2 --fit cover", "needs a size"),
        ("-o b.png --size 4x4 --fit fill", "--fit"),
        ("-o b.png --size 4x4 --background plaid", "--background"),
        ("-o b.xyz --scale 2", ".xyz"),
        ("-o b.png --scale 2 --format jpg", "contradicts"),
        ("-o out --scale 2 --format xyz", "--format"),
        ("-o b.jpg --scale 2 --quality 101", "--quality"),
        ("-o b.png --scale 2 -k bell:b=1", "cubic"),
        ("sample:sprite -o b.png --scale 2", "folder"),
    ],
)
def test_wrong_usage_writes_nothing(words, named):
    assert zoomlab("resize", "a.png", *words.split()).refused(2, named)
    assert listing() == ["a.png"]


def test_fits():
    wide = np.repeat(np.arange(712) // 3, 3).reshape(1, 712, 3).repeat(180, axis=0)
    saved(wide.astype(np.uint8), "wide.png")

    def fitted(*words):
        assert zoomlab("resize", "wide.png", "-o", "b.png", "--size", "175x109", *words) == (
            0,
            "",
            "",
        )
        return read("b.png")

    assert fitted().shape == fitted("--fit", "stretch").shape == (109, 175, 3)
    assert (
        worst(
            contained := fitted("--fit", "contain"),
            reference.resize(wide.astype(np.uint8), (175, 44), "catmull-rom"),
        )
        <= 1
    )
    # The middle 175 × 180/109 columns of the ramp.
    middle = (356 + (np.arange(175) - 87) * 180 / 109 - 1.5) / 3
    assert worst(fitted("--fit", "cover")[..., 0], np.tile(middle, (109, 1))) <= 1
    for colour, value in ("#102030", (16, 32, 48)), ("7", 7), ("none", (0, 0, 0, 0)):
        padded = fitted("--fit", "pad", "--background", colour)
        assert np.array_equal(padded[32:76, :, :3], contained)
        assert (np.delete(padded, range(32, 76), axis=0) == value).all()
        assert padded.shape[:2] == (109, 175)


@pytest.mark.parametrize(
    ("mode", "words", "corner"),
    [
        ("RGB", "", (0, 0, 0, 255)),
        ("RGBA", "", (0, 0, 0, 0)),
        ("L", "--background red", (255, 0, 0, 255)),
        ("LA", "--background 9", (9, 9, 9, 255)),
        ("P", "--background #01020304", (1, 2, 3, 4)),
    ],
)
def test_padding_adds_what_the_background_needs(mode, words, corner):
    source = Image.fromarray(PIXELS).quantize(5).convert(mode)
    source.save("a.png")
    pad = f"resize a.png -o b.png --size 30x22 --fit pad -k nearest {words}"
    assert zoomlab(*pad.split()) == (0, "", "")
    assert (Image.open("b.png").mode == "P") == (mode == "P")
    result = np.asarray(Image.open("b.png").convert("RGBA"))
    assert tuple(result[0, 0]) == corner
    assert np.array_equal(result[1:21], source.convert("RGBA"))


def test_data_is_padded_with_a_number():
    np.save("a.npy", np.full((2, 2), 5, np.int16))
    pad = ["resize", "a.npy", "-o", "b.npy", "--force", "--size", "4x2", "--fit", "pad"]
    for words in ["--background", "-9999"], ["-k", "area:nodata=-9999"]:
        assert zoomlab(*pad, *words).status == 0
        assert np.load("b.npy").tolist() == [[-9999, 5, 5, -9999]] * 2
    assert zoomlab(*pad, "--background", "red").refused(1, "a.npy", "give a number")
    assert zoomlab(*pad, "--background", "nan").refused(1, "a.npy", "no int16 value")


def test_the_background_shows_through_where_the_format_has_no_alpha():
    saved(np.zeros((4, 4, 4), np.uint8), "clear.png")
    assert "#0000ff" in double("clear.png", "-o", "b.bmp", "--background", "blue").err
    assert (read("b.bmp") == (0, 0, 255)).all()


def test_in_a_folder_files_keep_their_names():
    Path("in").mkdir()
    saved(PIXELS, "in/é 花.v2.JPG")
    saved(PIXELS, "in/old.pcx")
    assert double("*.png", "in", "sample:sprite", "-o", "out").status == 0
    assert listing("out") == ["a.png", "old.png", "sprite.png", "é 花.v2.JPG"]


def test_format_changes_the_extension_and_the_content():
    assert double("a.png", "-o", "out/", "--format", ".WebP").status == 0
    assert Image.open("out/a.webp").format == "WEBP"


def test_each_format_makes_a_file_and_no_output_is_dropped_in_silence():
    formats = "--format", "webp", "--format", "tga"
    assert double("a.png", "-o", "out/{stem}-{width}", *formats).status == 0
    assert listing("out") == ["a-60.tga", "a-60.webp"]
    assert np.array_equal(Image.open("out/a-60.tga"), Image.open("out/a-60.webp"))
    assert double("a.png", "-o", "b.webp", *formats).refused(2, "--format contradicts")
    assert double("a.png", "-o", "b.webp", "--output=b.tga").refused(2, "-o is given twice")


def test_bad_files_do_not_stop_the_rest():
    Path("empty.png").touch()
    Path("cut.png").write_bytes(Path("a.png").read_bytes()[:500])
    bad = ["*.gif", "empty.png", "cut.png", "gone.png"]
    result = double(*bad, "a.png", "-o", "out")
    assert (result.status, listing("out")) == (1, ["a.png"])
    assert all(name in line for name, line in zip(bad, result.err.splitlines(), strict=True))


def test_a_missing_folder_is_one_line():
    assert double("a.png", "-o", "nowhere/b.png").refused(1, "nowhere", "folder")
    assert double("a.png", "-o", "a.png/").refused(1, "cannot make the folder")


@pytest.mark.parametrize("output", ["a.png", ".", pytest.param("link.png", marks=posix_only)])
def test_an_input_is_overwritten_only_by_force(output):
    if output == "link.png":
        Path(output).symlink_to("a.png")
    assert double("a.png", "-o", output).refused(2, "--force")
    assert np.array_equal(read("a.png"), PIXELS)
    assert double("a.png", "-o", output, "--force").status == 0
    assert read("a.png").shape == (40, 60, 3)


@pytest.mark.parametrize("other", ["in/a.png", "in/A.png", "a.bmp"])
def test_a_clash_of_names_is_refused_before_the_start(other):
    Path("in").mkdir()
    saved(PIXELS, other)
    result = double("sample:sprite", "a.png", other, "-o", "out", "--format", "png", "--force")
    assert result.refused(2, "a.png", other)
    assert not Path("out").exists()


@pytest.mark.parametrize("channels", [1, 3, 4])
@pytest.mark.parametrize("output", ["b.png", "b.tif"])
def test_sixteen_bits_are_kept(channels, output):
    deep = np.random.default_rng(0).integers(20000, 65536, (6, 7, channels), np.uint16)
    cv2.imwrite("deep.png", deep)
    assert double("deep.png", "-o", output) == (0, "", "")
    result = np.atleast_3d(cv2.imread(output, cv2.IMREAD_UNCHANGED))
    assert worst(result, reference.resize(deep, (14, 12), "catmull-rom")) <= 1


def test_values_stay_with_their_profile_or_are_converted(corpus):
    profile = (corpus / "colour/DisplayP3-v4.icc").read_bytes()
    saved(np.full((3, 3, 3), (200, 100, 50), np.uint8), "p3.png", icc_profile=profile)
    assert double("p3.png", "-o", "b.png") == (0, "", "")
    assert Image.open("b.png").info["icc_profile"] == profile
    assert (read("b.png") == (200, 100, 50)).all()
    assert "converted to sRGB" in double("p3.png", "-o", "b.bmp").err
    assert read("b.bmp")[0, 0] == pytest.approx((215, 93, 31), abs=2)


def test_a_turned_photograph_comes_out_upright():
    exif = Image.Exif()
    exif[0x0112] = 6
    saved(PIXELS, "turned.jpg", exif=exif)
    assert zoomlab("resize", "turned.jpg", "-o", "b.jpg", "--size", "10x").status == 0
    assert Image.open("b.jpg").size == (10, 15)
    assert 0x0112 not in Image.open("b.jpg").getexif()


def test_alpha_is_flattened_on_white_with_a_notice():
    saved(np.zeros((4, 4, 4), np.uint8), "clear.png")
    result = double("clear.png", "-o", "b.jpg")
    assert result.status == 0
    assert "flattened on white" in result.err
    assert (read("b.jpg") == 255).all()


def test_jpeg_is_fine_unless_asked_otherwise():
    double("a.png", "-o", "fine.jpg")
    double("a.png", "-o", "coarse.jpg", "--quality", 30, "--subsampling", "4:2:0")
    fine, coarse = Image.open("fine.jpg"), Image.open("coarse.jpg")
    assert [JpegImagePlugin.get_sampling(image) for image in (fine, coarse)] == [0, 2]
    assert max(fine.quantization[0]) < min(coarse.quantization[0])


def test_the_pixel_limit_holds_in_and_out():
    shrink = ["resize", "a.png", "-o", "b.png", "--scale", 0.5, "--max-pixels"]
    assert zoomlab(*shrink, 599).refused(1, "30×20", "599", "--max-pixels")
    assert zoomlab(*shrink, 600).status == 0
    assert double("a.png", "-o", "b.png", "--max-pixels", 2399).refused(1, "60×40", "2,399")
    assert double("a.png", "-o", "b.png", "--max-pixels", 2400).status == 0
    assert double("sample:sprite", "-o", "b.png", "--max-pixels", 9).refused(1, "--max-pixels")


def test_too_large_a_result_is_refused_from_the_header():
    Path("header.ppm").write_bytes(b"P6 15000 15000 255\n")
    assert double("header.ppm", "-o", "b.png").refused(1, "30000×30000", "400,000,000")


@pytest.mark.parametrize("command", ["resize", "shot"])
@pytest.mark.parametrize(
    ("output", "size", "words"),
    [
        ("nowhere/b.png", "9x9", "folder does not exist"),
        ("a.png/b.png", "9x9", "folder does not exist"),
        ("b.webp", "16384x9", "16,383"),
    ],
)
def test_what_cannot_be_saved_is_refused_before_any_decoding(command, output, size, words):
    Path("header.ppm").write_bytes(b"P6 99 99 255\n")
    assert zoomlab(command, "header.ppm", "-o", output, "--size", size).refused(1, words)


def test_too_long_a_side_is_refused():
    assert zoomlab("resize", "a.png", "-o", "b.png", "--size", "300000000x1").refused(1, "a side")


def test_a_users_kernel_is_applied():
    Path("tent.glsl").write_text(
        "const float RADIUS = 2.0;\nfloat weight(float x) { return 2.0 - x; }"
    )
    assert double("a.png", "-o", "b.png", "-k", "tent.glsl:blur=0.9").status == 0
    assert worst(read("b.png"), reference.resize(PIXELS, (60, 40), "triangular:blur=0.9")) <= 1


def test_a_whole_shader_is_applied():
    Path("linear.glsl").write_text(
        "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {\n"
        "    return texture(tex, uv);\n}"
    )
    assert double("a.png", "-o", "b.png", "-k", "linear.glsl").status == 0
    assert worst(read("b.png"), reference.resize(PIXELS, (60, 40), "bilinear")) <= 2


@posix_only
def test_a_terminal_shows_progress_and_is_left_clean():
    ours, theirs = os.openpty()
    words = ["resize", "a.png", "gone.png", "--scale", "2", "-o", "out"]
    assert subprocess.run([*ZOOMLAB, *words], stderr=theirs).returncode == 1
    os.close(theirs)
    shown = b""
    with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):
        while chunk := terminal.read(4096):
            shown += chunk
    writes = [text.strip() for text in shown.decode().split("\r") if text not in ("", "\n")]
    assert writes[:3] == ["[0/2] a.png", "[1/2] gone.png", ""]
    assert [text.split(":")[0] for text in writes[3:]] == ["zoomlab"]


@posix_only
def test_a_save_that_runs_out_of_room_leaves_the_old_file():
    Path("b.png").write_text("old")
    limited = ["sh", "-c", 'ulimit -f 8 && exec "$@"', "sh", *ZOOMLAB]
    words = ["resize", "a.png", "--scale", "9", "-o", "b.png", "--force"]
    result = subprocess.run([*limited, *words], capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("zoomlab: cannot save b.png")
    assert result.stderr.count("\n") == 1
    assert (listing(), Path("b.png").read_text()) == (["a.png", "b.png"], "old")


@posix_only
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_disk_is_named():
    Path("b.png").symlink_to("/dev/full")
    assert double("a.png", "-o", "b.png").refused(1, "the disk is full")


@posix_only
@pytest.mark.parametrize(
    ("number", "word"), [(signal.SIGINT, "interrupted"), (signal.SIGTERM, "terminated")]
)
def test_an_interrupted_save_leaves_the_old_file(number, word):
    saved(noise(600, 600), "a.png")
    Path("b.png").write_text("old")
    with subprocess.Popen(
        [*ZOOMLAB, "resize", "a.png", "--scale", "7", "-o", "b.png", "--force"],
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while len(listing()) == 2 and process.poll() is None:
            sleep(0.002)
        process.send_signal(number)
        assert process.stderr.read() == f"zoomlab: {word}\n"
    assert process.returncode == 128 + number
    assert (listing(), Path("b.png").read_text()) == (["a.png", "b.png"], "old")


@posix_only
@pytest.mark.parametrize("name", ["b.avif", "b.webp"])
def test_a_signal_does_not_wait_for_the_encoder(name):
    """The child says when it is inside the encoder's C code, and whether that ever returns."""
    saved(noise(2000, 2000), "big.bmp")
    program = """
import sys, threading
from zoomlab.cli.main import main

def watch(frame, event, function):
    if getattr(function, "__qualname__", "") in ("WebPEncode", "AvifEncoder.add"):
        if event == "c_call":
            sys.setswitchinterval(1000)  # So `report` goes on only once C lets go of the GIL.
            called.set()
        else:
            print("end", flush=True)

def report():
    called.wait()
    print("start", flush=True)

called = threading.Event()
threading.Thread(target=report, daemon=True).start()
sys.setprofile(watch)
sys.exit(main())
"""
    command = [ZOOMLAB[0], "-c", program, "resize", "big.bmp", "--scale", "2", "-o", name]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "start\n"
        process.terminate()
        assert process.stdout.read() == ""
    assert (process.returncode, listing()) == (128 + signal.SIGTERM, ["a.png", "big.bmp"])
