"""`zoomlab mips`: make a game's texture, with all its mip levels."""

import argparse
import os
from pathlib import Path

from ..backends.kernel_files import files_read_by
from ..backends.mip_chain import alpha_cut, keep_coverage, mip_chain
from ..core.errors import UsageError
from ..core.output import check_outputs, write_output
from ..core.values import number
from ..filters.options import LIGHT
from ..pictures.folders import is_folder
from ..pictures.formats.textures import BC1, COMPRESSIONS, CONTAINERS, RGBA8, TextureFile
from ..pictures.load import load_picture
from ..pictures.overrides import Overrides
from ..pictures.picture import Picture
from ..pictures.save import save_picture
from ..plan.mipmaps import level_sizes
from .arguments import add_cells, add_force, add_frame, add_reading, read_filter
from .console import notice
from .outputs import make_folders

_FOR_COLOUR, _FOR_NORMALS = "area:light=linear", "area:light=normal"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("picture", metavar="PICTURE", help="a file or a sample")
    add("-o", "--output", required=True, metavar="PATH", help="a .dds or .ktx2 file, or a folder")
    add(
        "-k",
        "--kernel",
        metavar="FILTER",
        help=f"that shrinks it (default {_FOR_COLOUR}); light=normal marks a normal map",
    )
    add(
        "--coverage",
        type=number(0, 1),
        metavar="T",
        help="each level keeps the share of texels with alpha of at least T, from 0 to 1",
    )
    add(
        "--compress",
        type=str.lower,
        choices=COMPRESSIONS,
        help="bc1 for colour, bc3 with smooth alpha, bc5 for a normal map",
    )
    add_cells(parser)
    add_force(parser)
    add_frame(parser)
    add_reading(parser)


def run(args: argparse.Namespace) -> int:
    output, compression = Path(args.output), COMPRESSIONS.get(args.compress, RGBA8)
    is_one_file = _is_one_file(args.output)
    if args.compress and not is_one_file:
        raise UsageError("--compress is for a .dds or .ktx2 file; a folder gets PNG files")
    filter = read_filter(args.kernel or (_FOR_COLOUR if compression.holds_srgb else _FOR_NORMALS))
    is_srgb = compression.holds_srgb and filter.last[LIGHT] != "normal"
    if not is_srgb and filter.last[LIGHT] in ("linear", "sigmoid"):
        raise UsageError(f"{args.compress} holds data and no colours; take light=normal")
    picture = load_picture(
        args.picture,
        to_srgb=is_srgb,
        max_pixels=args.max_pixels,
        frame=args.frame,
        overrides=Overrides.of(vars(args)),
    )
    if args.coverage is not None and not (picture.has_alpha and compression.mode == "RGBA"):
        lacking = args.compress if picture.has_alpha else picture.name
        raise UsageError(f"--coverage is about alpha, and {lacking} has none; leave it out")

    paths = [output] if is_one_file else _level_paths(output, picture)
    checked = paths if is_one_file or is_folder(output) else []
    overwrite = check_outputs(checked, [args.picture, *files_read_by(filter)], force=args.force)
    levels = mip_chain(picture.pixels, filter, args.cells)
    cut = None if args.coverage is None else alpha_cut(args.coverage)
    if cut:
        keep_coverage(levels, cut)
    if is_one_file:
        texture = TextureFile(levels, compression, is_srgb, cut)
        write_output(output, CONTAINERS[output.suffix.lower()](texture), overwrite)
    else:
        make_folders(paths)
        for level, path in zip(levels, paths, strict=True):
            save_picture(level, path, overwrite=overwrite)
    notice(*picture.notices)
    alpha = levels[0][..., 3]
    if compression is BC1 and ((alpha > 0) & (alpha < 255)).any():
        notice("bc1 has only clear and opaque texels; bc3 keeps smooth alpha")
    if compression is not RGBA8 and (picture.size[0] % 4 or picture.size[1] % 4):
        notice("Direct3D 11 takes a compressed texture only if its sides are multiples of 4")
    return 0


def _is_one_file(text: str) -> bool:
    if not text:
        raise UsageError("-o is empty; name a file or a folder")
    path = Path(text)
    if is_folder(path) or text.endswith(("/", os.sep)) or not path.suffix:
        return False
    if path.suffix.lower() not in CONTAINERS:
        raise UsageError(f"{path.name} cannot hold mip levels; name a .dds, a .ktx2 or a folder")
    return True


def _level_paths(folder: Path, picture: Picture) -> list[Path]:
    stem = Path(picture.name.rpartition(":")[2]).stem
    return [folder / f"{stem}_{n:02}.png" for n in range(len(level_sizes(picture.size)))]
