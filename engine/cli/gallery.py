"""`zoomlab gallery`: the manual's pictures and its page of filters, drawn by the viewer itself."""

import argparse
from collections.abc import Callable, Sequence
from functools import cache
from io import BytesIO
from itertools import groupby
from pathlib import Path

import numpy as np
from PIL import Image
from PIL.ExifTags import Base

from ..app.graphics import offscreen_renderer
from ..backends.renderer import Renderer
from ..core.output import MARK, check_outputs, with_checksum, write_output
from ..filters.kernels import Kernel
from ..filters.registry import FEATURED, NAMED, UPSCALERS
from ..filters.text import filter_text
from ..pictures.formats.animation import Animation, write_webp
from ..pictures.metadata import exif_bytes
from . import shot
from .arguments import add_force
from .console import notice, progress
from .view_options import load_state, read_view_options

# Each is the options of a `shot`.
_STILLS = {
    "viewer": "--ui",
    "grid": "--ui --scene grid --active catmull-rom "
    + " ".join(f"-k {filter_text(filter)}" for filter in FEATURED),
    "split": "--ui --scene split -k cubic:b=0,c=0.9 --compare bspline --show tuning",
    "chain": "sample:sprite --ui --zoom 7.4 -k nearest:times=auto+bilinear --show tuning",
    "inspector": "--ui --zoom 48 --center 882,570 --inspect 640,340",
    "upscalers": "--ui --shrink 2 --zoom 5 --scene grid -k lanczos3 -k dcci -k zoomnet",
    "samplers": "sample:floor --size 800x480 --zoom 0.75 --tilt 72 --tile --scene grid "
    "--columns 2 -k nearest -k gl-trilinear -k gl-aniso -k area",
}
_ANIMATION = "--ui --size 880x560 --zoom 12 --center 893,572"
_ENLARGED = "--size 190x150 --zoom 10 --center 884,570"
_RINGING = "sample:sprite --size 190x150 --zoom 4.5"
_ALIASING = "sample:zoneplate --size 150x150 --target 150x150"
_LETTERS = "sample:text --size 418x150 --zoom 4"
# The plot is the right half of this frame.
_CURVE = "--size 528x156 --show plot --background #17181c --ui-scale 1"
_INTRODUCTION = """\
# Gallery

Every built-in filter, and when to choose it. `zoomlab gallery` draws this page.

From left to right, each strip shows the flower at 1000%, pixel art at 450%, a zone plate shrunk
to 150×150, and the kernel. Look for blur and halos in the first two. In the third, only the
rings in the middle are real: any others are aliasing. The library presets differ from their
kernels mostly there. An upscaler has text at 400% in place of the last two. The game samplers
differ from one another on a tilted floor:

![A tilted floor through four filters](images/samplers.webp)
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, metavar="FOLDER", help="such as docs")
    add("--renderer", choices=("auto", "gl", "cpu"), default="auto", help="what draws them")
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    folder = args.output / "images"
    folder.mkdir(parents=True, exist_ok=True)
    pictures = [folder / f"{name}.webp" for name in (*_STILLS, "switching", *NAMED)]
    overwrite = check_outputs([args.output / "gallery.md", *pictures], force=args.force)
    with offscreen_renderer(args.renderer, notice) as renderer, progress(len(NAMED)) as show:
        draw = _drawer(renderer)
        for name, options in _STILLS.items():
            write_output(folder / f"{name}.webp", _webp([draw(options)], lossless=False), overwrite)
        frames = [draw(f"{_ANIMATION} -k {filter_text(filter)}") for filter in FEATURED]
        write_output(folder / "switching.webp", _webp(frames, lossless=False), overwrite)
        for done, name in enumerate(NAMED):
            show(name, done)
            rest = (_LETTERS,) if name in UPSCALERS else (_ALIASING, _CURVE)
            parts = [draw(f"{part} -k {name}") for part in (_ENLARGED, _RINGING, *rest)]
            if _CURVE in rest:
                parts[-1] = parts[-1].crop((264, 0, 528, 156))
            write_output(folder / f"{name}.webp", _webp([_strip(parts)], lossless=True), overwrite)
    write_output(args.output / "gallery.md", page().encode(), overwrite)
    return 0


def page() -> str:
    lines = [_INTRODUCTION]
    for family, kernels in groupby(NAMED.values(), lambda kernel: kernel.family):
        lines += [f"## {family}\n", *map(_entry, kernels)]
    return with_checksum("\n".join([*lines, f"<!-- Drawn by {MARK} -->\n"]))


def _entry(kernel: Kernel) -> str:
    return (
        f"**`{kernel.name}`**: {kernel.summary}.\n\n![{kernel.title}](images/{kernel.name}.webp)\n"
    )


def _drawer(renderer: Renderer) -> Callable[[str], Image.Image]:
    parser = argparse.ArgumentParser()
    shot.add_arguments(parser)
    notice_once = cache(notice)

    def draw(options: str) -> Image.Image:
        args = parser.parse_args([*options.split(), "-o", "unused"])
        state = load_state(args.picture, read_view_options(vars(args)))
        return Image.fromarray(shot.offscreen(state, renderer, notice_once)(state.view).pixels)

    return draw


def _strip(parts: Sequence[Image.Image]) -> Image.Image:
    height, gap = parts[0].height, 4
    lefts = np.cumsum([0, *(part.width + gap for part in parts)]).tolist()
    strip = Image.new("RGBA", (lefts[-1] - gap, height))
    for left, part in zip(lefts, parts, strict=False):
        strip.paste(part, (left, (height - part.height) // 2))
    return strip


def _webp(frames: Sequence[Image.Image], *, lossless: bool) -> bytes:
    """The strips are evidence, and stay exact. The others only illustrate."""
    file, (first, *rest) = BytesIO(), frames
    options = {"lossless": lossless, "quality": 92, "exif": exif_bytes({Base.Software: MARK})}
    if rest:
        animation = Animation(first.size, [900] * len(frames), 0, options)
        write_webp(file, map(np.asarray, frames), animation)
    else:
        first.save(file, "WEBP", **options)
    return file.getvalue()
