"""`zoomlab mips`. OpenImageIO reads every level of the DDS files, and KTX2 must hold the same."""

import struct
import zlib

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

from tests import reference
from tests.cli.running import saved, zoomlab
from tests.reference import noise, worst
from tests.textures.test_cells import ATLAS, bleeding
from zoomlab.pictures.load import load_picture

_BLOBS = gaussian_filter(np.random.default_rng(0).random((128, 128)), 1.2)
FOLIAGE = np.zeros((128, 128, 4), np.uint8)
FOLIAGE[np.quantile(_BLOBS, 0.848) < _BLOBS] = 40, 160, 48, 255
SOFT_FOLIAGE = np.dstack([FOLIAGE[..., :3] | 8, gaussian_filter(FOLIAGE[..., 3], 0.7)])
# By Vulkan's number: the CRC-32 of the descriptor that `vk2dfd` of Khronos's KTX-Software makes.
DESCRIPTORS = {
    37: 0x4855894A,
    43: 0x21C613BE,
    134: 0xA0BE0869,
    137: 0x45BA32B5,
    138: 0x43281305,
    141: 0x49324DE7,
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def mips(pixels, *words, output="out.dds"):
    return zoomlab("mips", saved(pixels, "in.png"), "-o", output, *words)


def levels_of(pixels, *words):
    assert mips(pixels, *words).status == 0
    file = pytest.importorskip("OpenImageIO").ImageInput.open("out.dds")
    levels = []
    while file.seek_subimage(0, len(levels)):
        levels.append(file.read_image(0, len(levels), 0, 4, "uint8"))
    file.close()
    return levels


@pytest.mark.parametrize("text", ["area:light=linear", "lanczos3:edge=wrap", "box:light=normal"])
@pytest.mark.parametrize("shape", [(16, 16, 4), (5, 23, 3), (1, 1, 3)])
def test_each_level_is_the_filter_by_its_definition(text, shape):
    pixels = noise(*shape) | 64
    levels = levels_of(pixels, "-k", text)
    assert len(levels) == max(shape[:2]).bit_length()
    assert np.array_equal(levels[0][..., : shape[2]], pixels)
    for number, level in enumerate(levels[1:], 1):
        size = max(1, shape[1] >> number), max(1, shape[0] >> number)
        assert worst(level[..., : shape[2]], reference.resize(pixels, size, text)) <= 1


def test_light_is_linear_by_default():
    checker = np.indices((8, 8)).sum(axis=0).astype(np.uint8) % 2 * 255
    assert levels_of(checker)[-1].tolist() == [[[188, 188, 188, 255]]]


@pytest.mark.parametrize("compress", [[], ["--compress", "bc1"], ["--compress", "bc3"]])
@pytest.mark.parametrize(("pixels", "threshold"), [(FOLIAGE, 0.5), (SOFT_FOLIAGE, 0.3)], ids="hs")
def test_coverage_is_kept_to_the_texel(pixels, threshold, compress):
    share = (pixels[..., 3] / 255 >= threshold).mean()
    assert (levels_of(pixels)[4][..., 3] / 255 >= threshold).mean() < share / 2
    for level in levels_of(pixels, "--coverage", threshold, *compress):
        passes = level[..., 3] / 255 >= threshold
        assert passes.sum() == round(share * passes.size)


def test_coverage_keeps_the_most_opaque_texels_and_leaves_an_opaque_texture_alone():
    plain, kept = (
        levels_of(SOFT_FOLIAGE, *words)[2][..., 3] for words in ([], ["--coverage", 0.5])
    )
    assert plain[kept >= 128].min() >= plain[kept < 128].max()
    assert all((level == 255).all() for level in levels_of(FOLIAGE | 255, "--coverage", 0.5))


def test_clear_texels_are_not_left_black():
    for level in levels_of(FOLIAGE)[1:]:
        assert abs(level[..., :3].astype(int) - (40, 160, 48)).max() <= 1


@pytest.mark.parametrize("text", ["lanczos3", "ewa-robidoux:edge=wrap"])
def test_cells_stay_apart_while_each_has_a_texel(text):
    levels = levels_of(ATLAS, "-k", text, "--cells", "16x16")
    assert [bleeding(level) > 0 for level in levels] == [False] * 5 + [True] * 2


@pytest.mark.parametrize("name", ["bc1", "bc3", "bc5"])
def test_compressed_levels_are_near_the_plain_ones(name):
    ramp = np.add.outer(np.arange(22), np.arange(36)).astype(np.uint8)
    pixels = np.dstack([ramp + 100, ramp + 90, ramp + 190])
    plain = levels_of(pixels, "-k", "area")
    for ours, theirs in zip(
        plain, levels_of(pixels, "-k", "area", "--compress", name), strict=True
    ):
        assert abs(theirs.astype(int) - ours[..., : theirs.shape[2]]).max() <= 12


def test_a_bc5_normal_map_comes_back_facing_outward():
    assert mips(np.full((8, 8, 3), (180, 128, 244), np.uint8), "--compress", "bc5").status == 0
    resized = zoomlab("resize", "out.dds", "--scale", 2, "-k", "bell:light=normal", "-o", "z.png")
    assert resized.status == 0 and load_picture("z.png").pixels[0, 0].tolist() == [180, 128, 244]


@pytest.mark.parametrize(
    ("words", "dxgi", "vulkan"),
    [
        ("", 29, 43),
        ("-k box:light=normal", 28, 37),
        ("--compress bc1", 72, 134),
        ("--compress bc3", 78, 138),
        ("--compress bc3 -k box:light=normal", 77, 137),
        ("--compress bc5", 83, 141),
    ],
)
def test_ktx2_holds_the_levels_of_the_dds(tmp_path, words, dxgi, vulkan):
    for name in "out.dds", "out.ktx2":
        assert mips(noise(12, 20, 4), *words.split(), output=name).status == 0
    dds, ktx2 = ((tmp_path / name).read_bytes() for name in ("out.dds", "out.ktx2"))
    assert dds[128] == dxgi and ktx2[:12].hex() == "ab4b5458203230bb0d0a1a0a"
    *header, start, length = struct.unpack_from("<11I", ktx2, 12)
    assert header == [vulkan, 1, 20, 12, 0, 0, 1, 5, 0]
    assert zlib.crc32(ktx2[start : start + length]) == DESCRIPTORS[vulkan]
    index = list(struct.iter_unpack("<3Q", ktx2[80:start]))
    assert b"".join(ktx2[offset : offset + size] for offset, size, _ in index) == dds[148:]
    assert all(offset % ktx2[start + 20] == 0 for offset, _, _ in index)


def test_a_folder_gets_a_png_for_each_level(tmp_path):
    assert mips(FOLIAGE, output="levels").status == 0
    files = sorted((tmp_path / "levels").iterdir())
    assert files[0].name == "in_00.png"
    for file, level in zip(files, levels_of(FOLIAGE), strict=True):
        assert np.array_equal(np.asarray(Image.open(file)), level)
    files[-1].write_bytes(b"somebody's work")
    assert mips(FOLIAGE, output="levels").refused(2, files[-1].name, "--force")


@pytest.mark.parametrize(
    ("words", "output", "said"),
    [
        ("", "a.png", "cannot hold mip levels"),
        ("--compress bc1", "levels", "a folder gets PNG"),
        ("--coverage 0.5", "a.dds", "in.png has none"),
        ("--coverage 128", "a.dds", "from 0 to 1"),
        ("--cells 5x5", "levels", "no whole number of 5×5 cells"),
        ("--compress bc5 -k box:light=linear", "a.dds", "light=normal"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, words, output, said):
    assert mips(noise(8, 8), *words.split(), output=output).refused(2, said)
    assert not (tmp_path / output).exists()
