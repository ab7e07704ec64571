"""What goes in comes out, or a notice names what did not: for every format, type and band count."""

import re

import cv2
import numpy as np
import OpenEXR
import pytest
import tifffile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image
from PIL.ExifTags import Base

from tests.benchmarks.loading import swapped_profile
from tests.pictures.files import animation, frames_of, npy, tiff
from zoomlab.pictures.formats.table import WRITTEN, format_of

EXTENSIONS = [known.extensions[0][1:] for known in WRITTEN]
TYPES = ["?", "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]
# The words of which a notice must have one, for each kind of loss.
NAMES = {
    "type": r"values were (saved as|rounded|stretched|converted)",
    "bands": r"bands were left out|flattened|saved as (grey|RGB)",
    "values": r"rounded|stretched|converted|flattened|as grey|lossy|256 colours|multiplied|and 255",
    "density": "density",
    "exif": "EXIF",
    "xmp": "XMP",
    "profile": "profile|colour space",
}
with_one_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def samples_of(dtype, bands, seed, shape=(12, 6)):
    """With more rows than bands, or the layout would be in doubt."""
    random, dtype = np.random.default_rng(seed), np.dtype(dtype)
    if dtype.kind == "f":
        return (random.random((*shape, bands)) * random.choice([1, -1000])).astype(dtype)
    low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    return random.integers(low, high if seed % 5 else 1, (*shape, bands), dtype, endpoint=True)


def read_by_others(path):
    match path.suffix:
        case ".npy":
            return np.load(path)
        case ".tif":
            return tifffile.imread(path)
        case ".exr":
            channels = OpenEXR.File(str(path), True).channels()
            order = sorted(channels, key=lambda name: ("YRGBA" + name).index(name))
            return np.dstack([channels[name].pixels for name in order])
        case ".png":
            return pytest.importorskip("imagecodecs").png_decode(path.read_bytes())
        case ".hdr" | ".ppm" | ".pgm" | ".pnm":
            return np.atleast_3d(cv2.imread(path, cv2.IMREAD_UNCHANGED))[..., ::-1]
    with Image.open(path) as image:
        if image.mode == "P":
            return np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))
        return np.asarray(image)


def losses(samples, result):
    lost = {"type"} if result.dtype != samples.dtype else set()
    if result.shape != samples.shape:
        return lost | {"bands"}
    # As Python's numbers, which compare exactly whatever their types.
    return lost | ({"values"} if result.tolist() != samples.tolist() else set())


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("dtype", TYPES)
def test_samples(resized, extension, dtype):
    for bands in 1, 2, 3, 4, 5, 11:
        samples = samples_of(dtype, bands, seed=bands + TYPES.index(dtype))
        path, notices = resized(npy(samples), extension)
        result = np.atleast_3d(read_by_others(path))
        if extension == "gif" and bands <= 2 and "flattened" not in notices:
            result = result[..., [0, *range(3, result.shape[2])]]  # Its grey is a palette.
        lost = losses(samples, result)
        for loss in lost:
            assert re.search(NAMES[loss], notices), (bands, loss, notices)
        if not lost:  # A notice of every loss at all times would pass the check above.
            assert "out." not in notices or "lossy" in notices, (bands, notices)

        # A file that the format has shaped goes round unchanged.
        path, notices = resized(path.read_bytes(), extension)
        again = np.atleast_3d(read_by_others(path))
        if "lossy" not in notices and extension != "gif":
            assert not losses(result, again), (bands, notices)


@pytest.mark.parametrize("extension", EXTENSIONS)
@settings(with_one_folder, max_examples=12)
@given(
    dtype=st.sampled_from(["u1", "u2", "i2", "f4"]),
    bands=st.sampled_from([3, 4]),
    density=st.none() | st.tuples(*[st.integers(4, 4000).map(lambda n: n / 4)] * 2),
    artist=st.none() | st.text("abc XYZ", min_size=1).map(lambda text: f"a{text}z"),
    xmp=st.none() | st.text("<x>é花", min_size=1).map(str.encode),
    profile=st.sampled_from([None, swapped_profile()]),
)
def test_metadata(resized, extension, dtype, bands, density, artist, xmp, profile):
    tags = [(Base.Artist, "s", 0, artist)] * bool(artist) + [(700, "B", 0, xmp)] * bool(xmp)
    data = tiff(samples_of(dtype, bands, 0), resolution=density, extratags=tags, iccprofile=profile)
    path, notices = resized(data, extension)
    found = {}
    if extension == "tif":
        with tifffile.TiffFile(path) as file:
            page = file.pages[0]
            found = {"exif": page.tags.valueof(315), "xmp": page.tags.valueof(700)}
            found |= {"profile": page.iccprofile, "density": page.resolution}
    elif extension not in ("npy", "hdr", "exr"):
        with Image.open(path) as image:
            tags, info = image.getexif(), image.info
            in_exif = tuple(float(tags.get(tag, 0)) for tag in (282, 283))
            found = {"exif": tags.get(Base.Artist), "xmp": info.get("xmp")}
            found |= {"profile": info.get("icc_profile"), "density": info.get("dpi", in_exif)}
    wanted = {"exif": artist, "xmp": xmp, "profile": profile}
    wanted["density"] = density and pytest.approx(density, abs=0.02)
    for name, value in wanted.items():
        if value is not None:
            assert (found.get(name) == value) != bool(re.search(NAMES[name], notices)), notices


@pytest.mark.parametrize("extension", ["gif", "png", "webp"])
@settings(with_one_folder, max_examples=30)
@given(
    bands=st.integers(1, 4),
    seeds=st.lists(st.integers(0, 99), min_size=2, max_size=4, unique=True),
    delays=st.lists(st.sampled_from([0, 10, 16, 70, 2000]), min_size=4, max_size=4),
    loop=st.sampled_from([0, 2, 500]),
    is_keyed=st.booleans(),
)
def test_animations(resized, tmp_path, extension, bands, seeds, delays, loop, is_keyed):
    frames = [np.random.default_rng(seed).integers(0, 256, (5, 6, bands), "u1") for seed in seeds]
    if is_keyed and bands in (2, 4):
        frames = [
            (frame | [*[0] * (bands - 1), 255]).astype("u1") * (frame[..., -1:] > 60)
            for frame in frames
        ]
    data = animation([frame.squeeze() for frame in frames], "PNG", duration=delays, loop=loop)
    path, notices = resized(data, extension)
    theirs, ours = frames_of(tmp_path / "in"), frames_of(path)
    assert np.array_equal(ours[0], theirs[0]) or re.search("256 colours|under alpha 0", notices)
    assert ours[1] == theirs[1] or "delays" in notices
    assert ours[2] == (loop - 1 if extension == "gif" and loop else loop)  # GIF counts repeats.
    if bands in (1, 3) or is_keyed or format_of(path).name == "PNG":
        assert np.array_equal(ours[0], theirs[0])
