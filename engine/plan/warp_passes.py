"""Lowers a turned, tilted or tiled view to passes: one for each band of rows of its plan."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats
from ..core.geometry import Point, Size
from ..filters.catalogue import BIAS
from ..filters.curve import LEAST_SUM
from ..filters.filter import Stage
from ..filters.kernels import Mipmapped
from ..filters.options import BLUR, EDGE, NODATA, RESHAPING
from ..upscalers.passes import Input, LookupTable, Pass, Uniform, own_shader
from .cells import scaled_cells
from .footprints import FADE, LONGEST, LONGEST_EXACT, TIE, farthest_reach, weight_table
from .lowering import FINISH, NUDGE, WRAPS, Crop, Finish, Samples, whole_shader_pass
from .mipmaps import most_samples
from .warp_plan import CELL_NUDGE, ENLARGING, MipRows, WarpPlan

# Along one axis. llvmpipe silently ends a shader's loops after 65,535 rounds in all.
_MOST_TAPS = 200
# A summed-area table of a whole picture would outgrow float32. So each block of this side has
# its own, with a margin for the longest footprint.
SUMMED_BLOCK, SUMMED_MARGIN = 32, ceil(LONGEST / 2 + 0.5)
# Where two passes draw a band, it has up to so many rows, and the picture so many columns.
_STRIP, _WIDEST_IN_STRIPS = 128, 4096
_CONSTANTS = {
    "STRIP": float(_STRIP),
    "LONGEST_EXACT": LONGEST_EXACT,
    "LONGEST": LONGEST,
    "FADE": FADE,
    "ENLARGING": ENLARGING,
    "CELL_NUDGE": CELL_NUDGE,
    "NUDGE": NUDGE,
    "LEAST_SUM": LEAST_SUM,
    "SUMMED_BLOCK": float(SUMMED_BLOCK),
    "SUMMED_MARGIN": float(SUMMED_MARGIN),
}
_COMMON = *FINISH, "warp.glsl", "warp_level.glsl"


class Textures(NamedTuple):
    """What a band reads. Image 0 holds the band's mip level, and image 1 any next level."""

    crops: Sequence[Crop]
    sizes: Sequence[Size]
    samples: Samples
    # The number of the picture's smallest mip level.
    last_level: int
    # Whether they hold summed-area tables in place of pixels.
    are_summed: bool


def runs_on_gl(plan: WarpPlan) -> bool:
    """Whether it has passes, whatever the driver."""
    is_wide = 2 * farthest_reach(plan.stage) > _MOST_TAPS
    too_costly = is_wide and plan.row_costs.max() > _MOST_TAPS**2 / 4
    if plan.cells and (plan.stage.kernel.reads_mipmaps or plan.stage[EDGE] in WRAPS):
        return False  # The shaders can only clamp taps to a cell.
    return plan.stage[NODATA] == NODATA.default and not too_costly


def takes_two_passes(plan: WarpPlan) -> bool:
    """Whether to sum down and then across, which needs rows of the pane along the picture's."""
    kernel, warp = plan.stage.kernel, plan.warp
    is_plain = plan.weighs and not (kernel.weighs_by_area or kernel.is_radial or _is_tuned(plan))
    is_narrow = warp.picture[0] <= min(4 * warp.pane[0], _WIDEST_IN_STRIPS)
    return is_plain and is_narrow and not plan.cells and warp.rows_of_turn[1][0] == 0


def bands_on_gl(plan: WarpPlan) -> list[MipRows]:
    if not takes_two_passes(plan):
        return plan.bands
    strips = ((band, top) for band in plan.bands for top in range(0, len(band.rows), _STRIP))
    return [band._replace(rows=band.rows[top : top + _STRIP]) for band, top in strips]


def row_costs_on_gl(plan: WarpPlan) -> Floats:
    """About how many values a pixel reads, in each row. In two passes each tap has its weight."""
    return 3 * np.sqrt(plan.row_costs) if takes_two_passes(plan) else plan.row_costs


def down_passes(plan: WarpPlan, band: MipRows, textures: Textures, longest_side: int) -> list[Pass]:
    """If it takes two passes: the first, for each image. `warp_pass` then reads their results."""
    if not takes_two_passes(plan):
        return []
    curve, per_unit = _curve_table(plan.stage, longest_side)
    switches = dict.fromkeys(("ZOOMLAB_RIM", "EFFECTS", "TUNED", "CELLS"), 0) | {"ALONG": 1}
    files = *_COMMON, "warp_separable.glsl", "warp_down.frag"
    shader, passes = own_shader("warp.vert", *files, **switches, **_CONSTANTS), []
    for image, (crop, size) in enumerate(zip(textures.crops, textures.sizes, strict=True)):
        numbers = _view_numbers(plan, band, 0) + 2 * _level_numbers(plan, crop, size)
        uniforms: dict[str, Uniform] = {
            "zoomlabCorner": (0, band.rows.start),
            "zoomlabExtent": (size[0], _STRIP),
            "zoomlabGiven": (*numbers, *_kernel_numbers(plan, per_unit)),
        }
        source = Input("source", image, False, WRAPS.get(plan.edge, "clamp"))
        inputs = source, Input("curve", curve, linear=False)
        passes.append(Pass(shader, (size[0], _STRIP), inputs, tuple(uniforms.items()), "rgba32f"))
    return passes


def warp_pass(
    plan: WarpPlan, band: MipRows, textures: Textures, *, longest_side: int, has_anisotropy: bool
) -> Pass:
    """It has the size of the whole plan, but only the band's rows are to be drawn.

    Without `has_anisotropy`, a shader stands in for the driver's anisotropic filtering.
    """
    stage, kernel, wrap = plan.stage, plan.stage.kernel, WRAPS.get(plan.edge, "clamp")
    numbers = _view_numbers(plan, band, textures.last_level)
    for which in (0, -1):
        numbers += _level_numbers(plan, textures.crops[which], textures.sizes[which])
    uniforms: dict[str, Uniform] = {"zoomlabCorner": plan.rect[:2], "zoomlabExtent": plan.size}

    if kernel.needs_gl:
        (x, y), part = plan.warp.center, textures.crops[0].part
        uniforms["zoomlabCenter"] = x - part.columns.start, y - part.rows.start
        uniforms["zoomlabGiven"] = tuple(numbers)
        return whole_shader_pass(plan, 0, part.size, plan.warp.zoom, uniforms)

    finish = Finish.of(plan.encoding, textures.samples)
    switches: dict[str, float] = {"ZOOMLAB_RIM": plan.warp.has_rim, "EFFECTS": finish.has_effects}
    switches["CELLS"] = bool(plan.cells and not kernel.copies_pixels)
    if switches["CELLS"]:
        switches["TILES"] = float(plan.warp.turn.tile)
        uniforms["cells"] = _cell_numbers(plan, textures.crops[0])
        uniforms["coarseCells"] = _cell_numbers(plan, textures.crops[-1])
    if plan.weighs:
        switches |= {"LEVELS": band.is_mixed, "OPAQUE": not plan.has_alpha}
        linear, wrap = (True, "clamp") if textures.are_summed else (False, wrap)
        coarse = len(textures.crops) - 1
        inputs = [Input("source", 0, linear, wrap), Input("coarseSource", coarse, linear, wrap)]
        if kernel.weighs_by_area:
            name = "warp_summed.glsl" if textures.are_summed else "warp_area.glsl"
        else:
            name = "warp_radial.glsl" if kernel.is_radial else "warp_separable.glsl"
            switches |= {"TUNED": _is_tuned(plan), "ALONG": 0 if takes_two_passes(plan) else -1}
            curve, per_unit = _curve_table(stage, longest_side)
            inputs.append(Input("curve", curve, linear=False))
            numbers += _kernel_numbers(plan, per_unit)
        files = [name, "warp_kernel.frag"]
    else:
        linear, samples = not kernel.copies_pixels, most_samples(stage)
        by_shader = samples > 1 and not has_anisotropy
        mixes = kernel.mixes_levels if isinstance(kernel, Mipmapped) else None
        anisotropy = 1 if by_shader else samples
        inputs = [Input("source", 0, linear, wrap, mixes_levels=mixes, anisotropy=anisotropy)]
        switches |= {"FORM": linear + by_shader, "BIASED": bool(stage[BIAS])}
        uniforms |= {"bias": stage[BIAS], "samples": samples}
        files = ["warp_sample.frag"]
    shader = own_shader("warp.vert", *_COMMON, *files, **switches, **_CONSTANTS)
    uniforms |= finish._asdict() | {"zoomlabGiven": tuple(numbers)}
    return Pass(shader, plan.size, tuple(inputs), tuple(uniforms.items()))


@lru_cache(maxsize=16)
def _curve_table(stage: Stage, longest_side: int) -> tuple[LookupTable, float]:
    """The kernel's weights, and how much of their texture makes one unit of distance."""
    weights, per_unit = weight_table(stage, longest_side)
    return LookupTable(weights.reshape(1, -1, 1)), per_unit / len(weights)


def _is_tuned(plan: WarpPlan) -> bool:
    """Whether it has antiringing, or weights that may sum to too little."""
    stage = plan.stage
    is_reshaped = any(stage[option] for option in RESHAPING)
    return stage[BLUR] < 0.9 or is_reshaped or bool(stage.curve.source or plan.antiring)


# The numbers that shaders/warp.vert carries to its fragments, in their order.


def _view_numbers(plan: WarpPlan, band: MipRows, last_level: int) -> list[float]:
    """Four vectors, for `shaders/warp.glsl`."""
    warp = plan.warp
    (x, y), (width, height), (to_u, to_v) = warp.center, warp.picture, warp.rows_of_turn
    return [
        *(*warp.from_middle(0.5, 0.5), band.rows.start, 0),
        *(*warp.slope, band.level, last_level),
        *(*to_u, *to_v),
        *(-x, -y, width - x, height - y),
    ]


def _level_numbers(plan: WarpPlan, crop: Crop, texture: Point) -> list[float]:
    """Four vectors: a `Level` of `shaders/warp_level.glsl`.

    The centre is split at a whole texel, so that deep zoom does not jitter.
    """
    axes, drops = [], plan.edge == "drop"
    for axis, held in enumerate(crop.part):
        side, factor = crop.source[axis], plan.alignment[axis][0]
        scale, center = side / plan.warp.picture[axis], _center_on(plan, crop, axis)
        whole = floor(center)
        kept = (-whole, side - 1 - whole) if drops else (-1e9, 1e9)
        position = whole - held.start, center - whole, scale * factor, scale
        axes.append((*position, side, 1 / texture[axis], *kept))
    return [number for pair in zip(*axes, strict=True) for number in pair]


def _cell_numbers(plan: WarpPlan, crop: Crop) -> tuple[float, ...]:
    cells = scaled_cells(plan.cells, plan.warp.picture, crop.source)
    assert cells
    return *cells, *(float(floor(_center_on(plan, crop, axis))) for axis in (0, 1))


def _center_on(plan: WarpPlan, crop: Crop, axis: int) -> float:
    """In the pixels of the crop's level."""
    factor, addend = plan.alignment[axis]
    scale = crop.source[axis] / plan.warp.picture[axis]
    return (plan.warp.center[axis] * factor + addend) * scale


def _kernel_numbers(plan: WarpPlan, per_unit: float) -> list[float]:
    """Two vectors: a `Kernel` of `shaders/warp_level.glsl`."""
    stage = plan.stage
    return [
        *(per_unit, 0.5 - TIE * per_unit, stage.radius + 2 * TIE, stage[BLUR]),
        *(stage.widens, plan.antiring, 0, 0),
    ]
