"""Warps on GL: one pass for the texture unit, and one for each level that a kernel reads."""

from collections.abc import Generator, Iterator
from functools import lru_cache, partial
from math import prod

import numpy as np
from OpenGL import GL

from ...core.errors import Failure
from ...core.geometry import Point, Rect
from ...filters.catalogue import BIAS
from ...filters.filter import Stage
from ...filters.kernels import Area, Convolution, Mipmapped, Radial, WholeShader
from ...filters.options import BLUR, NODATA, RESHAPING
from ...plan.footprints import farthest_reach, weight_table
from ...plan.mipmaps import most_samples
from ...plan.warp_plan import Band, WarpPlan
from ..images import Warped, levels_of
from ..renderer import Rgba, finished
from .anisotropy import is_sound, offered_samples
from .crops import Crop
from .curves import CurveTextures
from .finish import finish_uniforms, has_effects
from .objects import BYTES, Sampling, Texture, fill_rect
from .passes import Passes
from .warp_numbers import kernel_numbers, level_numbers, view_numbers

# llvmpipe silently ends a shader's loops after 65,535 rounds in all.
_MOST_TAPS = 200
_Uniforms = dict[str, int | float | Point]
# llvmpipe fetches so slowly that `area` on a floor gains threefold from summed-area tables, and
# interpolates them exactly, which a GPU does not. They are for tiles up to this size.
_LARGEST_SUMMED = 1 << 20
# Each pass draws a band, and reads these crops.
_Passes = list[tuple[Band, list[Crop]]]


class Warps:
    def __init__(self, flat: Passes, longest_side: int, device: str) -> None:
        self._programs, self._crops, self._twins = flat.programs, flat.crops, flat.twins
        self._longest_side = longest_side
        self._curves = CurveTextures()
        self._driver_samples: int | None = None
        # A frame asks several times about each of its images.
        self._passes = lru_cache(maxsize=16)(partial(_passes, may_sum="llvmpipe" in device))

    def can_filter(self, image: Warped) -> bool:
        plan = image.plan
        if max(image.size) > self._longest_side or plan.stage[NODATA] != NODATA.default:
            return False
        if 2 * farthest_reach(plan.stage) > _MOST_TAPS and plan.row_costs.max() > _MOST_TAPS**2 / 4:
            return False
        return all(
            crop.fits(self._longest_side) for _, crops in self._passes(image) for crop in crops
        )

    def run(self, image: Warped, out: Texture) -> None:
        for _ in self._steps(image, out, np.inf):
            pass

    def _steps(self, image: Warped, out: Texture, step_cost: float) -> Iterator[None]:
        """Draws, and pauses each time that about so many values have been read."""
        plan = image.plan
        if not self.can_filter(image):
            name = plan.stage.kernel.title
            raise Failure(f"{name} cannot take so much of this picture on OpenGL; zoom in")
        spent = 0.0
        for band, crops in self._passes(image):
            ready = partial(self._ready, image, band, crops, out)
            ready()
            for rect, cost in _pieces(plan, band.rows, step_cost):
                if spent >= step_cost:
                    yield
                    spent = 0
                    ready()  # Frames may have been drawn meanwhile.
                fill_rect(Rect(rect.x - plan.rect.x, rect.y - plan.rect.y, rect.w, rect.h))
                spent += cost

    def read(self, image: Warped, step_cost: float) -> Generator[None, None, Rgba]:
        out = Texture(image.size, BYTES)
        try:
            for _ in self._steps(image, out, step_cost):
                GL.glFinish()
                yield
            return out.read(np.uint8)
        finally:
            out.free()

    def samples_by_shader(self, stage: Stage) -> bool:
        """Whether a shader has to stand in for the driver's anisotropy."""
        if (wanted := most_samples(stage)) > 1 and self._driver_samples is None:
            self._driver_samples = offered_samples()
            if self._driver_samples > 1 and not is_sound(lambda i: finished(self.read(i, np.inf))):
                self._driver_samples = 1
        return wanted > (self._driver_samples or 1)

    def forget(self) -> None:
        self._passes.cache_clear()

    def free(self) -> None:
        self._curves.free()

    def _ready(self, image: Warped, band: Band, crops: list[Crop], out: Texture) -> None:
        plan, kernel = image.plan, image.plan.stage.kernel
        by_shader = self.samples_by_shader(plan.stage)  # first, since it may draw a trial
        textures = [self._crops.get(c, or_larger=False, keep=n)[1] for n, c in enumerate(crops)]
        finish = finish_uniforms(plan.encoding, image.source)
        uniforms: _Uniforms = {**finish}
        switches = {"RIM": plan.warp.has_rim, "EFFECTS": has_effects(finish)}
        numbers = view_numbers(plan, band.level, len(levels_of(image.source)) - 1)
        for which in (0, -1):
            numbers += level_numbers(plan, crops[which], textures[which].texel)
        match kernel:
            case WholeShader(source=code):
                program = self._programs.warped_shader(code, plan.warp.has_rim)
                textures[0].bind(0, Sampling(linear=True, edge=plan.edge))
                uniforms = _whole_shader_uniforms(plan, crops[0])
            case Area() | Convolution():
                switches |= {"LEVELS": band.is_mixed, "OPAQUE": not plan.has_alpha}
                kind, sampling = "area.glsl", Sampling(edge=plan.edge)
                if crops[0].is_summed:
                    kind, sampling = "summed.glsl", Sampling(linear=True)
                elif isinstance(kernel, Convolution):
                    kind = "radial.glsl" if isinstance(kernel, Radial) else "separable.glsl"
                    switches["TUNED"] = bool(plan.antiring) or _may_sum_to_little(plan.stage)
                    numbers += kernel_numbers(plan, self._bind_curve(plan.stage, unit=2))
                program = self._programs.warp_pass(kind, "kernel.frag", **switches)
                for unit, texture in enumerate(textures):
                    texture.bind(unit, sampling)
                uniforms |= {"coarseSource": 1, "curve": 2}
            case _:
                bias, samples = plan.stage[BIAS], most_samples(plan.stage)
                mixes_levels = kernel.mixes_levels if isinstance(kernel, Mipmapped) else None
                linear, by_driver = not kernel.copies_pixels, 1 if by_shader else samples
                textures[0].bind(0, Sampling(linear, plan.edge, mixes_levels, by_driver))
                form = {"FORM": linear + by_shader, "BIASED": bool(bias)}
                program = self._programs.warp_pass("sample.frag", **form, **switches)
                uniforms |= {"bias": float(bias), "samples": float(samples)}
        out.draw_into()
        program.use(zoomlabCorner=plan.rect[:2], zoomlabExtent=out.size, **uniforms)
        program.set_array("zoomlabGiven", numbers)

    def _bind_curve(self, stage: Stage, unit: int) -> float:
        """Returns how much of its texture makes one unit of distance."""
        stage = self._twins.as_in_glsl(stage)
        table, per_unit = weight_table(stage, self._longest_side)
        self._curves.get(stage, lambda: table).bind(unit)
        return per_unit / len(table)


def _whole_shader_uniforms(plan: WarpPlan, crop: Crop) -> _Uniforms:
    x, y = plan.warp.center
    return {
        "zoomlabCenter": (x - crop.columns.start, y - crop.rows.start),
        "zoomlabSize": crop.size,
        "zoomlabZoom": plan.warp.zoom,
        "zoomlabHasAlpha": plan.has_alpha,
    }


def _may_sum_to_little(stage: Stage) -> bool:
    is_reshaped = any(stage[option] for option in RESHAPING)
    return stage[BLUR] < 0.9 or is_reshaped or bool(stage.curve.source)


def _passes(image: Warped, may_sum: bool) -> _Passes:
    plan, levels = image.plan, levels_of(image.source)
    if isinstance(plan.stage.kernel, Mipmapped):
        return [(band, [Crop.for_warp(levels, plan, band.rows)]) for band in plan.bands]
    is_summed = may_sum and _gains_from_sums(image)

    def crops(band: Band) -> list[Crop]:
        read = levels[band.level : band.level + 1 + band.is_mixed]
        if is_summed:
            return [Crop.of_sums(level) for level in read]
        return [Crop.for_warp([level], plan, band.rows) for level in read]

    return [(band, crops(band)) for band in plan.bands]


def _gains_from_sums(image: Warped) -> bool:
    plan, pixels = image.plan, image.source.pixels
    is_plain = pixels.dtype == np.uint8 and not plan.has_alpha and not plan.encoding.is_curved
    is_floor = plan.warp.turn.tile and plan.warp.turn.tilt and max(image.source.size) <= 4096
    is_small = prod(image.source.size) <= _LARGEST_SUMMED
    return bool(isinstance(plan.stage.kernel, Area) and is_plain and is_floor and is_small)


def _pieces(plan: WarpPlan, rows: range, most: float) -> Iterator[tuple[Rect, float]]:
    """Rectangles of the pane that cover these rows, each with its cost."""
    rect = plan.rect._replace(y=rows.start, h=len(rows))
    if most == np.inf:
        yield rect, 0
        return
    costs = plan.row_costs[rows.start - int(plan.rect.y) : rows.stop - int(plan.rect.y)]
    # Drivers work on blocks of pixels, and would waste most of each on a single row.
    for top in range(0, len(rows), 16):
        column = float(costs[top : top + 16].sum())
        width = max(64, int(most / column) // 64 * 64)
        for left in range(0, int(rect.w), width):
            piece = Rect(rect.x + left, rect.y + top, width, 16).overlap(rect)
            yield piece, column * piece.w
