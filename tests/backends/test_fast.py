"""The compiled filters of the `fast` extra: their pixels, and when they are loaded."""

import os
import subprocess
import sys
from concurrent.futures import CancelledError, ThreadPoolExecutor
from importlib.util import find_spec
from itertools import product
from threading import Event, current_thread, main_thread

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests import reference
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.api.arguments import filter_from
from zoomlab.backends.cpu.apply import apply_plan
from zoomlab.backends.cpu.in_order import in_order
from zoomlab.backends.cpu.threads import run_parts
from zoomlab.cli.main import main
from zoomlab.filters.presets import PRESETS
from zoomlab.plan.resize import resize_plan

needs_numba = pytest.mark.skipif(not find_spec("numba"), reason="the fast extra is not installed")
KERNELS = ["catmull-rom", "lanczos3", "bilinear", "area", "box", "gl-linear", "ewa-lanczos"]
OPTIONS = ["", ":light=linear", ":edge=mirror", ":edge=drop", ":blur=0.5", ":align=corners"]
PRELUDE = """
import os, sys, numpy as np
from zoomlab import resize
from zoomlab.cli.main import main
pixels = np.random.default_rng(0).integers(0, 256, (375, 500, 3), np.uint8)
from zoomlab.backends.cpu.fast.linking import COMPILED
is_loaded = COMPILED.is_ready
"""


@pytest.fixture(scope="module", autouse=True)
def turned_on():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ZOOMLAB_FAST", "on" if find_spec("numba") else "off")
        resize(noise(2, 2), scale=2)  # The child processes then find it compiled.
        yield


def plan_of(pixels, size, text):
    has_alpha = pixels.shape[2] in (2, 4)
    return resize_plan(filter_from(text), pixels.shape[1::-1], size=size, has_alpha=has_alpha)


def can_go_in_order(pixels, plan):
    return in_order(plan, pixels.dtype, pixels.shape[2]) is not None


def compiled(pixels, plan, cancel=None):
    return apply_plan(pixels, plan, cancel, is_final=True)


def by_numpy(pixels, plan):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ZOOMLAB_FAST", "off")
        return apply_plan(pixels, plan, is_final=True)


def deepened(pixels, dtype):
    """With all the type's bits in use."""
    white = {"uint8": 255, "uint16": 65535, "float32": 1}[dtype]
    return (pixels * (white / 255) if dtype == "uint8" else (pixels / 255) ** 1.1 * white).astype(
        dtype
    )


def run(code, folder=None, prelude=PRELUDE, **environment):
    environment = os.environ | {"ZOOMLAB_FAST": "auto"} | environment
    command = [sys.executable, "-c", prelude + code]
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, timeout=120)
    assert (done.returncode, done.stderr.decode()) == (0, "")
    return done.stdout.decode().split()


@needs_numba
@settings(max_examples=200)
@given(
    st.tuples(*[st.integers(1, 150)] * 4),
    st.sampled_from([1, 3, 4]),
    st.sampled_from(KERNELS),
    st.sampled_from(OPTIONS),
)
def test_it_equals_numpy_to_the_bit(sides, channels, kernel, option):
    pixels = noise(*sides[:2], channels)
    plan = plan_of(pixels, sides[2:], kernel + option * (kernel not in ("area", "gl-linear")))
    assert can_go_in_order(pixels, plan)
    ours, by_blas = compiled(pixels, plan), apply_plan(pixels, plan)
    assert worst(ours, by_blas) <= 1
    assert np.count_nonzero(ours != by_blas) <= 3 + ours.size / 500
    assert np.array_equal(compiled(pixels, plan), by_numpy(pixels, plan))


@needs_numba
@settings(max_examples=100)
@given(
    st.tuples(*[st.integers(1, 90)] * 4),
    st.sampled_from([1, 2, 3, 4]),
    st.sampled_from(["uint16", "float32"]),
    st.sampled_from(["catmull-rom", "lanczos3:edge=mirror", "area", "bilinear:edge=drop"]),
    st.booleans(),
)
def test_deep_samples_equal_numpy_to_the_bit(sides, channels, dtype, text, has_holes):
    pixels = deepened(noise(*sides[:2], channels), dtype)
    if has_holes and dtype == "float32":
        pixels[::13, ::17], pixels[5::19, 3::23], pixels[2::5] = np.nan, np.inf, -0.0
    plan = resize_plan(filter_from(text), sides[1::-1], size=sides[2:], has_alpha=channels == 4)
    assert can_go_in_order(pixels, plan)
    ours, theirs = compiled(pixels, plan), by_numpy(pixels, plan)
    assert np.nan_to_num(ours, nan=9).tobytes() == np.nan_to_num(theirs, nan=9).tobytes()
    if channels < 4:  # Division by a faint alpha would magnify the last bit.
        allowed = 1 if dtype == "uint16" else 1e-5
        np.testing.assert_allclose(ours.astype(float), apply_plan(pixels, plan), 0, allowed)


@needs_numba
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_every_preset_equals_numpy_to_the_bit(dtype):
    rng, taken = np.random.default_rng(1), set()
    for name in (preset.name for preset in PRESETS):
        sides = rng.integers(1, 70, 4).tolist()
        for old, new in (sides[:2], sides[2:]), ((48, 72), (24, 16)), ((40, 36), (18, 20)):
            pixels = deepened(noise(*old, rng.choice([1, 3, 4])), dtype)
            if can_go_in_order(pixels, plan := plan_of(pixels, tuple(new), name)):
                taken.add(name)
                assert np.array_equal(compiled(pixels, plan), by_numpy(pixels, plan)), (name, old)
    assert taken >= {"pillow-bilinear", "opencv-area", "opencv-linear", "torch-bicubic-aa"}


@needs_numba
@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "I;16", "F"])
def test_an_image_of_many_tiles_equals_pillows_own_and_can_be_drawn_on(mode):
    pixels = noise(1200, 1100, 4) if mode[0] in "LR" else noise(1200, 1100, 1)[..., 0]
    image = Image.fromarray(pixels).convert(mode)
    for size in (310, 170), (1300, 45):
        ours, theirs = resize(image, size, "pillow-bicubic"), image.resize(size, Image.BICUBIC)
        assert ours.mode == mode
        np.testing.assert_allclose(np.asarray(ours), np.asarray(theirs), 0, 1e-3)  # for F
    ours.load()[0, 0] = ours.getpixel((9, 9))
    assert ours.copy().getpixel((0, 0)) == ours.getpixel((9, 9))


@pytest.mark.parametrize("mode", ["RGBA", "I;16", "F"])
def test_sizes_that_share_a_side_each_equal_pillows_own(mode):
    """Their taps are kept by the side, and are cut for a tile whose shape the other side sets."""
    pixels = noise(700, 1500, 4) if mode == "RGBA" else noise(700, 1500, 1)[..., 0]
    whole = Image.fromarray(pixels).convert(mode)
    for old, new in product([(90, 700), (1500, 700), (700, 90), (90, 90)], [(200, 200), (200, 9)]):
        image = whole.crop((0, 0, *old))
        ours, theirs = resize(image, new, "pillow-bilinear"), image.resize(new, Image.BILINEAR)
        np.testing.assert_allclose(np.asarray(ours), np.asarray(theirs), 0, 1e-3)  # for F


def test_threads_do_each_part_once_and_pass_on_an_error():
    done = []
    run_parts(lambda part, stop: done.append(part), range(50), 3)
    assert sorted(done) == list(range(50))
    for bad in 0, 1, 49:
        with pytest.raises(ZeroDivisionError):
            run_parts(lambda part, stop: 1 / part, range(-bad, 50 - bad), 3)


def test_an_error_in_another_thread_stops_the_rest_and_is_the_one_raised():
    begun = []

    def fill(part, stop):
        begun.append(part)
        if current_thread() is not main_thread():
            raise MemoryError
        assert stop.wait(60)
        raise CancelledError

    with pytest.raises(MemoryError):
        run_parts(fill, range(100), 2)
    assert len(begun) <= 2


@needs_numba
def test_how_an_image_lies_in_memory_changes_nothing():
    stored = noise(40, 48, 4)
    images = [
        Image.frombuffer("RGBA", (48, 40), stored, "raw", "RGBA", 0, -1),  # from the bottom up
        Image.frombuffer("L", (37, 40), stored, "raw", "L", 4 * 48, 1),  # with gaps between rows
        resize(Image.fromarray(stored[..., :3]), (61, 33)),
        Image.fromarray(stored).resize((2100, 2050), Image.NEAREST),  # in several blocks
    ]
    for image in images:
        assert np.array_equal(resize(image, (30, 70)), resize(np.asarray(image), (30, 70)))


@needs_numba
@pytest.mark.parametrize(
    "text", ["lanczos3", "ewa-robidoux", "ewa-robidoux:blur=0.5,antialias=off"]
)
@pytest.mark.parametrize("light", ["encoded", "linear"])
def test_every_colour_under_every_alpha_equals_numpy(text, light):
    level, alpha = np.mgrid[:256, :256].astype(np.uint8)
    pixels = np.dstack([level, 255 - level, noise(256, 256, 1), alpha])
    text += f"{',' if ':' in text else ':'}light={light}"
    for size in (512, 512), (128, 128), (1, 1), (1, 300):
        plan = plan_of(pixels, size, text)
        assert np.array_equal(compiled(pixels, plan), by_numpy(pixels, plan))


@needs_numba
@pytest.mark.parametrize("text", ["lanczos3", "mitchell:light=linear", "ewa-lanczos:light=linear"])
@pytest.mark.parametrize("channels", [1, 3, 4])
@pytest.mark.parametrize("size", [(71, 50), (13, 9)])
def test_it_is_within_a_level_of_the_definition(text, channels, size):
    pixels = noise(23, 37, channels)
    pixels[5:12, 5:20] = 0
    assert worst(resize(pixels, size, text), reference.resize(pixels, size, text)) <= 1


@needs_numba
@pytest.mark.parametrize("text", ["catmull-rom:light=linear", "ewa-lanczos:light=linear"])
def test_every_flat_level_comes_back_from_linear_light(text):
    for level in range(256):
        assert (resize(np.full((4, 4, 3), level, np.uint8), (5, 3), text) == level).all()


@needs_numba
@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        ("lanczos3:edge=mirror", (2300, 1100), (700, 500)),
        ("catmull-rom", (700, 500), (2300, 1500)),
        ("ewa-robidoux", (1100, 70), (1500, 150)),
    ],
)
def test_tiles_join_and_a_part_equals_the_same_pixels_of_the_whole(text, old, new):
    pixels = noise(*old[::-1], 4)
    whole = compiled(pixels, plan := plan_of(pixels, new, text))
    assert np.array_equal(whole, by_numpy(pixels, plan))
    part = compiled(pixels, plan.part(range(301, 690), range(17, 140)))
    assert np.array_equal(part, whole[17:140, 301:690])


@needs_numba
@pytest.mark.parametrize("text", ["lanczos3", "ewa-lanczos"])
def test_how_the_pixels_lie_in_memory_changes_nothing(text):
    pixels = noise(90, 80, 4)
    pixels.flags.writeable = False
    views = [pixels[::-1], pixels[:, ::-1], pixels[..., 2::-1], pixels[..., :1], pixels[::2, 3:]]
    views += [pixels.swapaxes(0, 1), np.broadcast_to(pixels[:1], pixels.shape)]
    for view in views:
        assert np.array_equal(resize(view, (50, 70), text), resize(view.copy(), (50, 70), text))
    planes = np.ascontiguousarray(pixels.transpose(2, 0, 1))
    as_planes = resize(planes, (50, 70), text, layout="CHW")
    assert np.array_equal(as_planes.transpose(1, 2, 0), resize(pixels, (50, 70), text, alpha=False))
    shorts = deepened(pixels, "uint16")
    swapped = shorts.astype(shorts.dtype.newbyteorder())
    assert np.array_equal(resize(swapped, (50, 70), text), resize(shorts, (50, 70), text))
    for bands in pixels, pixels[..., :3], pixels[..., 0]:
        image = resize(Image.fromarray(bands), (50, 70), text)
        assert np.array_equal(image, resize(bands, (50, 70), text))


@needs_numba
@pytest.mark.skipif(sys.platform != "linux", reason="protects memory as Linux does")
def test_nothing_is_read_beside_the_picture():
    code = """
import ctypes, mmap
from math import prod
page = mmap.PAGESIZE
memory = np.frombuffer(mmap.mmap(-1, 5 * page), np.uint8)
for fence in memory[:page], memory[-page:]:
    assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(fence.ctypes.data), page, 0) == 0
for kind in np.uint8, np.uint16, np.float32:
    within = memory[page:-page].view(kind)
    for shape in (1, 1, 3), (17, 22, 3), (3, 65, 1), (33, 16, 4), (7, 131, 3):
        for stored in within[: prod(shape)], within[-prod(shape) :]:
            for text in "lanczos3", "ewa-lanczos", "pillow-bicubic":
                for size in (1, 1), (23, 17), (200, 40):
                    resize(stored.reshape(shape), size, text, layout="HWC")
print(is_loaded())
"""
    assert run(code, ZOOMLAB_FAST="on") == ["True"]


@needs_numba
def test_two_bands_of_data_are_filtered_apart():
    pixels = noise(40, 50, 2)
    apart = np.dstack([resize(pixels[..., band], (70, 21)) for band in range(2)])
    assert np.array_equal(resize(pixels, (70, 21), alpha=False), apart)


@pytest.mark.parametrize(
    "text",
    [
        *("ffmpeg-bicubic", "imagemagick-resize", "nearest", "gl-trilinear"),
        *("lanczos3:antiring=1", "lanczos3:light=sigmoid", "bilinear:light=normal"),
        *("bilinear:nodata=0", "bilinear:contrast=2", "bilinear:edge=wrap", "nearest+bilinear"),
    ],
)
def test_rarer_presets_and_options_keep_the_very_pixels_of_numpy(text):
    pixels = noise(30, 40)
    plan = plan_of(pixels, (90, 70), text)
    assert not can_go_in_order(pixels, plan)
    assert np.array_equal(resize(pixels, (90, 70), text), apply_plan(pixels, plan))


@pytest.mark.parametrize("pixels", [noise(9, 9, 2), noise(9, 9, 5), noise(9, 9).astype(np.int16)])
def test_other_samples_stay_with_numpy(pixels):
    assert not can_go_in_order(pixels, plan_of(pixels, (5, 5), "bilinear"))


@needs_numba
def test_it_can_be_cancelled_between_tiles():
    pixels, cancel, reads = noise(300, 3000), Event(), []

    class Source:
        shape, dtype = pixels.shape, pixels.dtype

        def __getitem__(self, part):
            reads.append(cancel.set())
            return pixels[part]

    with pytest.raises(CancelledError):
        compiled(Source(), plan_of(pixels, (30, 3), "bilinear"), cancel)
    assert len(reads) == 1


@needs_numba
def test_threads_do_not_disturb_each_other():
    pictures = [noise(200 + seed, 300, 3 + seed % 2, seed) for seed in range(8)] * 8
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda pixels: resize(pixels, (224, 224)), pictures))
    assert all(map(np.array_equal, results, (resize(pixels, (224, 224)) for pixels in pictures)))


@needs_numba
@pytest.mark.skipif(sys.platform != "linux", reason="forks as Linux does")
def test_a_child_can_resize_when_forked_during_the_loading_or_after_it():
    code = """
import signal, threading, time, warnings, zlib
warnings.simplefilter("ignore", DeprecationWarning)
def fork():
    if not os.fork():
        signal.alarm(60)
        print(zlib.crc32(resize(pixels, (2000, 1500))), is_loaded(), flush=True)
        os._exit(0)
    assert os.wait()[1] == 0
loading = threading.Thread(target=resize, args=(pixels, (700, 700), "ewa-lanczos"))
loading.start()
while "llvmlite" not in sys.modules: time.sleep(0.001)
fork()
loading.join()
print(zlib.crc32(resize(pixels, (2000, 1500))))
fork()
"""
    during, _, parent, after, was_loaded = run(code)
    assert (during, after, was_loaded) == (parent, parent, "True")


@needs_numba
def test_a_small_call_loads_nothing_and_many_link_the_code_without_numba():
    code = """
first = resize(pixels, (224, 224))
assert "llvmlite" not in sys.modules
print(all(np.array_equal(first, resize(pixels, (224, 224))) for _ in range(500)))
print(is_loaded(), "numba" in sys.modules)
"""
    assert run(code) == ["True", "True", "False"]


@needs_numba
def test_calls_go_on_while_a_child_compiles_and_a_damaged_file_is_made_again(tmp_path):
    code = """
import threading, time
from zoomlab.backends.cpu.fast.linking import _cache_path
_cache_path().write_bytes(b"damaged")
first, calls_meanwhile = resize(pixels, (224, 224)), 0
resize(pixels, (1500, 1125), "ewa-lanczos")
while not is_loaded():
    calls_meanwhile += np.array_equal(first, resize(pixels, (224, 224))) or -1e9
    time.sleep(0.05)
print(calls_meanwhile > 5, np.array_equal(first, resize(pixels, (224, 224))))
print("numba" in sys.modules, threading.active_count())
"""
    assert run(code, NUMBA_CACHE_DIR=str(tmp_path)) == ["True", "True", "False", "1"]


def test_pixels_do_not_depend_on_our_threads_or_on_those_of_blas():
    code = """
import zlib
from zoomlab.backends.cpu import in_order, threads
in_order.cores = threads.cores = lambda: int(os.environ["OPENBLAS_NUM_THREADS"])
rgba = np.dstack([pixels, pixels[..., :1]]).repeat(2, axis=0)
for source in rgba, rgba / np.float32(255), rgba * np.uint16(257):
    for text in "lanczos3", "lanczos3:edge=wrap", "bell+bilinear", "torch-bicubic-aa":
        print(*(zlib.crc32(resize(source, size, text)) for size in [(701, 903), (37, 701)]))
"""
    assert run(code, OPENBLAS_NUM_THREADS="1") == run(code, OPENBLAS_NUM_THREADS="5")


def test_files_side_by_side_come_out_as_one_by_one_and_are_reported_in_order(tmp_path, capsys):
    sources = [tmp_path / f"{number}.png" for number in range(6)]
    for number, source in enumerate(sources):
        Image.fromarray(noise(300 - 50 * number, 200, 4, number)).save(source)
    sources[1].write_bytes(sources[1].read_bytes()[:2000])

    def outcome(folder, *batches):
        options = ["-o", str(tmp_path / folder), "--size", "64x", "--format", "jpg"]
        status = max(main(["resize", *map(str, batch), *options]) for batch in batches)
        files = {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}
        return status, capsys.readouterr().err.splitlines(), files

    status, notices, files = outcome("together", sources)
    apart = outcome("apart", *([source] for source in sources))
    assert (status, len(apart[1]), len(files)) == (1, 6, 5)
    # A batch prints the same notice three times, and then counts the rest.
    assert (status, notices[:-1], files) == (apart[0], apart[1][:4], apart[2])
    assert "and 2 more" in notices[-1]


def test_it_can_be_turned_off():
    code = "resize(pixels, (2100, 1600), 'lanczos3'); print('llvmlite' in sys.modules)"
    assert run(code, ZOOMLAB_FAST="off") == ["False"]


def test_without_numba_numpy_does_it_unless_the_setting_insists():
    code = """
sys.modules["numba"] = None
print(*resize(pixels, (2100, 1600), "lanczos3").shape)
print(is_loaded(), COMPILED.expect(1))
os.environ["ZOOMLAB_FAST"] = "on"
try: resize(pixels, (9, 9))
except ValueError as error: print(error)
"""
    assert " ".join(run(code)).startswith(
        "1600 2100 3 False False ZOOMLAB_FAST=on needs the extra `fast`"
    )


def test_a_wrong_setting_is_named(monkeypatch):
    monkeypatch.setenv("ZOOMLAB_FAST", "quick")
    with pytest.raises(ValueError, match="ZOOMLAB_FAST must be auto, on or off, not 'quick'"):
        resize(noise(9, 9), (5, 5))


@needs_numba
def test_with_no_folder_for_the_code_numpy_does_it(tmp_path):
    (tmp_path / "file").touch()
    code = "print(COMPILED.expect(1), *resize(pixels, (9, 8)).shape)"
    assert run(code, NUMBA_CACHE_DIR=str(tmp_path / "file")) == ["False", "8", "9", "3"]
