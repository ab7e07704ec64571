"""Judges every preset by its library. Writes the table in docs/libraries.md, and recorded.npz.

    python -m tests.libraries.table PHOTOGRAPH --tensorflow PYTHON

PYTHON is that of an environment with TensorFlow. `magick` of ImageMagick 7, `convert` of 6, ffmpeg,
and Octave with its image package must be on the PATH.
"""

import argparse
import pickle
import re
import subprocess
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.io import loadmat, savemat

from tests.libraries.cases import cases, errors, geometries, recorded_cases
from tests.libraries.judges import RECORDED, by_library, code_of, library_of, like
from zoomlab import resize
from zoomlab.filters.presets import LIBRARIES

PAGE = Path(__file__).parents[2] / "docs" / "libraries.md"
RECORD = Path(__file__).with_name("recorded.npz")
COUNT, LONGEST = 40, 200
HEAD = (
    "| Preset | Judged by | Noise: equal | Greatest error | Photograph: equal | Greatest error |\n"
    "|---|---|--:|--:|--:|--:|\n"
)
# Octave has no Lanczos, and would antialias `nearest`.
IN_OCTAVE = {"matlab-nearest": "'nearest', 'Antialiasing', false"}
IN_OCTAVE |= {"matlab-bilinear": "'bilinear'", "matlab-bicubic": "'bicubic'"}
ONNX = ("onnx:mode=linear", "onnx:mode=cubic,antialias=1,exclude_outside=1")

_IN_TENSORFLOW = """
import pickle, sys, numpy
code, cases = pickle.load(sys.stdin.buffer)
exec(code)
made = [resample(numpy.atleast_3d(pixels), size).numpy() for pixels, size in cases]
pickle.dump(made, sys.stdout.buffer)
"""


def judged(name, pairs, tensorflow):
    """The library's result for each pair of pixels and a size."""
    if library_of(name).startswith("TensorFlow"):
        given = pickle.dumps((code_of(name), pairs))
        made = pickle.loads(output_of([tensorflow, "-c", _IN_TENSORFLOW], given))
    elif name == "matlab-uint8-bicubic":  # A pass at a time, since Octave rounds only at the end.
        halves = [(pixels, after_one_pass(pixels, size)) for pixels, size in pairs]
        firsts = judged("matlab-bicubic", halves, tensorflow)
        seconds = [(first, size) for first, (_, size) in zip(firsts, pairs, strict=True)]
        return judged("matlab-bicubic", seconds, tensorflow)
    elif library_of(name) == "MATLAB":
        made = by_octave(IN_OCTAVE[name], pairs)
    else:
        return [by_library(name, *pair) for pair in pairs]
    return [like(pixels, m, size) for m, (pixels, size) in zip(made, pairs, strict=True)]


def after_one_pass(pixels, size):
    """MATLAB starts with the axis that has the smaller scale."""
    height, width = pixels.shape[:2]
    return (width, size[1]) if size[1] / height <= size[0] / width else (size[0], height)


def by_octave(method, pairs):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "pictures.mat"
        savemat(file, {f"p{n}": pixels for n, (pixels, _) in enumerate(pairs)})
        calls = (
            f"p{n} = imresize(double(p{n}), [{height} {width}], {method});"
            for n, (_, (width, height)) in enumerate(pairs)
        )
        script = f"pkg load image; load('{file}'); {' '.join(calls)} save('-v6', '{file}');"
        output_of(["octave", "-q", "--eval", script])
        made = loadmat(file)
    return [made[f"p{n}"] for n in range(len(pairs))]


def output_of(command, given=b""):
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def versions(tensorflow):
    import cv2
    import pyvips

    def told(*command):
        return re.search(r"\d+(\.\d+)+", output_of(command).decode())[0]

    torch = version("torch").split("+")[0]
    tf = told(tensorflow, "-c", "import tensorflow; print(tensorflow.__version__)")
    return {
        "Pillow": f"Pillow {version('pillow')}",
        "OpenCV": f"OpenCV {cv2.__version__}",
        "PyTorch": f"PyTorch {torch}",
        "PyTorch uint8": f"PyTorch {torch}",
        "TensorFlow": f"TensorFlow {tf}",
        "TensorFlow 1": f"`compat.v1` of {tf}",
        "pygame": f"pygame {version('pygame')}",
        "ONNX": f"onnx {version('onnx')}",
        "scikit-image": f"scikit-image {version('scikit-image')}",
        "MATLAB": f"Not MATLAB: Octave {told('octave', '--version')}",
        "MATLAB uint8": "Not MATLAB: Octave, a pass at a time",
        "ffmpeg": f"ffmpeg {told('ffmpeg', '-version')}",
        "ImageMagick 6": f"ImageMagick {told('convert', '-version')}",
        "ImageMagick 7": f"ImageMagick {told('magick', '-version')}",
        "libvips": f"libvips {'.'.join(str(pyvips.version(n)) for n in range(3))}",
    }


def figures(found):
    """The share is rounded down, so that 100% means all."""
    error = np.concatenate(found)
    share = f"{np.floor((error == 0).mean() * 10000) / 100:.2f}%" if error.any() else "100%"
    return f"{share} | {error.max():.0f}"


def pixel_errors(name, pixels, size, theirs):
    """The greatest of each pixel's channels."""
    error = errors(name, resize(pixels, size, name), theirs, pixels)
    return error.reshape(-1, np.atleast_3d(pixels).shape[2]).max(axis=1)


def row(name, judge, photograph, tensorflow, record):
    if library_of(name) == "MATLAB" and name not in IN_OCTAVE:
        return f"| `{name}` | Nothing here can run it | | | | |"
    pairs = [*cases(name, COUNT, LONGEST), *cases(name, COUNT, LONGEST, photograph, seed=1)]
    kept = list(recorded_cases(name)) if library_of(name) in RECORDED else []
    made = judged(name, pairs + kept, tensorflow)
    record |= {f"{name} {n}": pixels for n, pixels in enumerate(made[len(pairs) :])}
    found = [pixel_errors(name, *pair, m) for pair, m in zip(pairs, made, strict=False)]
    return f"| `{name}` | {judge} | {figures(found[:COUNT])} | {figures(found[COUNT:])} |"


def pillow_row(mode, judge, photograph):
    """All of Pillow's presets together, on images of this mode."""
    random, found = np.random.default_rng(2), ([], [])
    for (width, height), size in geometries(COUNT, LONGEST, 2):
        noise = random.integers(0, 256, (height, width, 4), np.uint8)
        part = photograph[400 : 400 + height, 700 : 700 + width]
        for pixels, kept in zip((noise, np.dstack([part, part[::-1, :, 0]])), found, strict=True):
            image = image_in(mode, pixels)
            for preset in next(iter(LIBRARIES.values())):
                theirs = np.asarray(image.resize(size, Image.Resampling[preset.mode]), float)
                error = abs(np.asarray(resize(image, size, preset.name)) - theirs)
                kept.append(np.atleast_3d(error).max(axis=2).ravel())
    return f"| `pillow-…`, mode {mode} | {judge} | {figures(found[0])} | {figures(found[1])} |"


def image_in(mode, rgba):
    wide = {"I;16": "<u2", "I": "<i4"}
    if mode not in wide:
        return Image.fromarray(rgba).convert(mode)
    # Halved, since Pillow's own halos would overflow 32 bits.
    samples = np.ascontiguousarray(rgba).view(wide[mode])[..., 0]
    return Image.fromarray(samples // 2 if mode == "I" else samples)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photograph")
    parser.add_argument("--tensorflow", required=True, metavar="PYTHON")
    parser.add_argument("--only", nargs="+", metavar="PREFIX", help="keep the other presets' rows")
    args = parser.parse_args()
    photograph, judges = np.asarray(Image.open(args.photograph)), versions(args.tensorflow)
    table = re.escape(HEAD) + r"((?:\|.*\n)*)"
    rows, record = {}, {}
    if args.only:
        lines = re.search(table, PAGE.read_text(encoding="utf-8"))[1].splitlines()
        rows, record = {line.split("|")[1]: line for line in lines}, dict(np.load(RECORD))

    def add(line):
        rows[line.split("|")[1]] = line
        print(line, flush=True)

    for library, presets in LIBRARIES.items():
        names, judge = [preset.name for preset in presets], judges[library.title]
        if args.only and library.prefixes[0] not in args.only:
            continue
        for name in [*names, *ONNX] if library.title == "ONNX" else names:
            add(row(name, judge, photograph, args.tensorflow, record))
        for mode in ("LA", "RGBA", "I;16", "I") if library.title == "Pillow" else ():
            add(pillow_row(mode, judge, photograph))
    np.savez_compressed(RECORD, **record)
    before, _, after = re.split(table, PAGE.read_text(encoding="utf-8"))
    PAGE.write_text(before + HEAD + "\n".join(rows.values()) + "\n" + after, encoding="utf-8")


if __name__ == "__main__":
    main()
