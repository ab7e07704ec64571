"""Warps on GL: one pass for the texture unit, and one for each level that a kernel reads."""

from collections.abc import Generator, Iterator
from functools import partial
from math import floor

import numpy as np
from OpenGL import GL

from ...core.errors import Failure
from ...core.geometry import Point, Rect
from ...filters.catalogue import BIAS
from ...filters.filter import Stage
from ...filters.kernels import Area, Convolution, Mipmapped, Radial, WholeShader
from ...filters.options import BLUR, NODATA, RESHAPING
from ...plan.footprints import TIE, farthest_reach, weight_table, widens
from ...plan.mipmaps import most_samples
from ...plan.warp_plan import WarpPlan
from ..pyramid import levels_of
from ..renderer import Rgba, finished
from ..warped import Warped
from .anisotropy import is_sound, offered_samples
from .crops import Crop
from .finish import finish_uniforms, has_effects
from .objects import BYTES, Program, Sampling, Texture, fill_rect
from .passes import Passes

# llvmpipe silently ends a shader's loops after 65,535 rounds in all.
_MOST_TAPS = 200
_MOST_CURVES = 16
_Uniforms = dict[str, int | float | Point]


class Warps:
    def __init__(self, flat: Passes, longest_side: int) -> None:
        self._programs, self._crops, self._twins = flat.programs, flat.crops, flat.twins
        self._longest_side = longest_side
        self._curves: dict[Stage, Texture] = {}
        self._driver_samples: int | None = None

    def can_filter(self, image: Warped) -> bool:
        plan = image.plan
        if max(image.size) > self._longest_side or plan.stage[NODATA] != NODATA.default:
            return False
        if 2 * farthest_reach(plan.stage) > _MOST_TAPS and plan.row_costs.max() > _MOST_TAPS**2 / 4:
            return False
        return all(
            crop.fits(self._longest_side) for _, _, crops in _passes(image) for crop in crops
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
        for number, rows, crops in _passes(image):
            ready = partial(self._ready, image, number, crops, out)
            ready()
            for rect, cost in _pieces(plan, rows, step_cost):
                if spent >= step_cost:
                    yield
                    spent = 0
                    ready()  # Frames may have been drawn meanwhile.
                fill_rect(rect._replace(x=rect.x - plan.rect.x, y=rect.y - plan.rect.y))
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

    def free(self) -> None:
        while self._curves:
            self._curves.popitem()[1].free()

    def _ready(self, image: Warped, number: int, crops: list[Crop], out: Texture) -> None:
        plan, kernel = image.plan, image.plan.stage.kernel
        by_shader = self.samples_by_shader(plan.stage)  # first, since it may draw a trial
        textures = [self._crops.get(c, or_larger=False, keep=n)[1] for n, c in enumerate(crops)]
        finish = finish_uniforms(plan.encoding, image.source)
        defines = {"RIM": plan.warp.has_rim, "EFFECTS": has_effects(finish)}
        uniforms = _view(plan) | _level("level", plan, crops[0])
        match kernel:
            case WholeShader(source=code):
                program = self._programs.warped_shader(code, plan.warp.has_rim)
                textures[0].bind(0, Sampling(linear=True, edge=plan.edge))
                uniforms = _view(plan) | _for_whole_shader(plan, crops[0])
            case Area() | Convolution():
                program, own = self._kernel(image, defines)
                for unit, texture in enumerate(textures):
                    texture.bind(unit, Sampling(edge=plan.edge))
                last = len(levels_of(image.source)) - 1
                uniforms |= own | finish | _level("coarse", plan, crops[-1])
                uniforms |= {"coarseSource": 1, "number": float(number), "lastNumber": float(last)}
            case _:
                program, own = self._sampler(plan, textures[0], by_shader, defines)
                uniforms |= own | finish
        out.draw_into()
        program.use(**uniforms)

    def _sampler(
        self, plan: WarpPlan, texture: Texture, by_shader: bool, defines: dict[str, bool]
    ) -> tuple[Program, _Uniforms]:
        stage, kernel, samples = plan.stage, plan.stage.kernel, most_samples(plan.stage)
        mixes_levels = kernel.mixes_levels if isinstance(kernel, Mipmapped) else None
        linear, by_driver = not kernel.copies_pixels, 1 if by_shader else samples
        texture.bind(0, Sampling(linear, plan.edge, mixes_levels, by_driver))
        program = self._programs.warp_pass("sample.frag", FORM=linear + by_shader, **defines)
        return program, {"bias": float(stage[BIAS]), "samples": float(samples)}

    def _kernel(self, image: Warped, defines: dict[str, bool]) -> tuple[Program, _Uniforms]:
        plan = image.plan
        defines = defines | {"LEVELS": plan.reads_pyramid, "OPAQUE": not plan.has_alpha}
        if isinstance(plan.stage.kernel, Area):
            return self._programs.warp_pass("area.glsl", "kernel.frag", **defines), {}
        stage = self._twins.as_in_glsl(plan.stage)
        table, per_unit = weight_table(stage, self._longest_side)
        if stage not in self._curves:
            if len(self._curves) >= _MOST_CURVES:  # A slider makes a new one at each step.
                self._curves.pop(next(iter(self._curves))).free()
            self._curves[stage] = Texture.of(table.reshape(1, -1, 1))
        self._curves[stage].bind(2)
        is_radial, scale = isinstance(stage.kernel, Radial), per_unit / len(table)
        is_tuned = bool(plan.antiring) or (not is_radial and _may_sum_to_little(stage))
        kind = "radial.glsl" if is_radial else "separable.glsl"
        return self._programs.warp_pass(kind, "kernel.frag", TUNED=is_tuned, **defines), {
            "curve": 2,
            "curveScale": (scale, 0.5 - TIE * scale),
            "radius": stage.radius + 2 * TIE,
            "blur": float(stage[BLUR]),
            "widens": float(widens(stage)),
            "antiring": float(plan.antiring),
        }


def _may_sum_to_little(stage: Stage) -> bool:
    is_reshaped = any(stage[option] for option in RESHAPING)
    return stage[BLUR] < 0.9 or is_reshaped or bool(stage.curve.source)


def _passes(image: Warped) -> list[tuple[int, range, list[Crop]]]:
    """For each: the number of its level, its rows of the pane, and the crops that it reads."""
    plan, levels = image.plan, levels_of(image.source)
    if isinstance(plan.stage.kernel, Mipmapped):
        return [(0, plan.level_rows[0], [Crop.for_warp(levels, plan, plan.level_rows[0])])]
    return [
        (number, rows, [Crop.for_warp([each], plan, rows) for each in levels[number : number + 2]])
        for number, rows in plan.level_rows.items()
    ]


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


def _view(plan: WarpPlan) -> _Uniforms:
    warp = plan.warp
    (x, y), (width, height) = warp.center, warp.picture
    members = {
        "first": warp.from_middle(plan.rect.x + 0.5, plan.rect.y + 0.5),
        "slope": warp.slope,
        "toU": warp.rows_of_turn[0],
        "toV": warp.rows_of_turn[1],
        "start": (-x, -y),
        "stop": (width - x, height - y),
    }
    return {f"zoomlabView.{name}": value for name, value in members.items()}


def _level(name: str, plan: WarpPlan, crop: Crop) -> _Uniforms:
    """In float64 up to here, and split at a whole texel, so that deep zoom does not jitter."""
    axes = []
    for axis, held in enumerate((crop.columns, crop.rows)):
        side, (factor, addend) = crop.picture.size[axis], plan.alignment[axis]
        scale = side / plan.warp.picture[axis]
        center = (plan.warp.center[axis] * factor + addend) * scale
        whole = floor(center)
        first, last = (-whole, side - 1 - whole) if plan.edge == "drop" else (-1e9, 1e9)
        axes.append(
            (whole - held.start, center - whole, scale * factor, scale, 1 / len(held), first, last)
        )
    members = "whole", "part", "stride", "scale", "texel", "first", "last"
    return {f"{name}.{member}": (x, y) for member, x, y in zip(members, *axes, strict=True)}


def _for_whole_shader(plan: WarpPlan, crop: Crop) -> _Uniforms:
    x, y = plan.warp.center
    return {
        "zoomlabCenter": (x - crop.columns.start, y - crop.rows.start),
        "zoomlabSize": crop.size,
        "zoomlabZoom": plan.warp.zoom,
        "zoomlabHasAlpha": plan.has_alpha,
    }
