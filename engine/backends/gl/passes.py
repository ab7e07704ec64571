"""Filtering on GL: one pass for the texture unit and radial kernels, two for separable ones."""

import numpy as np

from ...core.arrays import peak_of
from ...core.errors import Failure
from ...filters.kernel import Kernel, Method
from ...plan.encoding import TIE_NUDGE
from ...plan.nearest import view_offset
from ...plan.plan import Plan
from ...plan.taps import tap_count
from ...view.pane import Filtered
from .crops import Crop, Crops, pixels_read
from .objects import Scratch, Texture, cover
from .programs import Programs
from .tables import Table, computed_table, planned_table, weighs_in_glsl

# llvmpipe silently ends a shader's loops after 65,535 rounds in all.
_MOST_TAPS = 256
_MOST_UNROLLED = 8
_CURVE_SIZE = 16384
_LIGHTS = ("encoded", "linear", "sigmoid")
_Uniforms = dict[str, int | float]
_NO_FINISH = {"premultiplied": False, "light": 0, "contrast": 1.0, "levels": 0.0, "nudge": 0.0}


class Passes:
    def __init__(self, longest_side: int) -> None:
        self._longest_side = longest_side
        self.programs, self.crops = Programs(), Crops()
        self._columns, self._rows, self._between = (Scratch(longest_side) for _ in range(3))
        self._curves: dict[Kernel, Texture] = {}

    def crop_for(self, image: Filtered) -> Crop | None:
        """None if GL cannot filter this at all."""
        plan = image.plan
        if not by_texture_unit(plan):
            for axis in (plan.x, plan.y):
                too_wide = len(pixels_read(plan.filter, axis)) > self._longest_side
                if too_wide or tap_count(plan.filter, axis) > _MOST_TAPS:
                    return None
        if max(image.size) > self._longest_side:
            return None
        return Crop.for_plan(image.source, plan, self._longest_side)

    def run(self, image: Filtered, out: Texture) -> None:
        plan = image.plan
        if not (crop := self.crop_for(image)):
            name = plan.filter.kernel.title
            raise Failure(f"{name} cannot take so much of this picture on OpenGL; zoom in")
        # The texture unit's rounding depends on the crop, and a view must always look the same.
        crop, source = self.crops.get(crop, or_larger=not by_texture_unit(plan))
        if by_texture_unit(plan):
            self._sample(plan, crop, source, out)
        elif plan.is_radial:
            self._radial(plan, crop, source, out)
        else:
            self._separable(plan, crop, source, out)

    def free(self) -> None:
        self.programs.free()
        self.crops.free()
        for scratch in (self._columns, self._rows, self._between):
            scratch.free()
        for curve in self._curves.values():
            curve.free()

    def _sample(self, plan: Plan, crop: Crop, source: Texture, out: Texture) -> None:
        kernel, align = plan.filter.kernel, plan.filter.options.align
        is_nearest = kernel.method is Method.NEAREST
        offset = view_offset(align) if is_nearest else 0
        (x, across), (y, down) = plan.x.line(align), plan.y.line(align)
        width, height = source.size
        first = (x + offset - crop.columns.start) / width, (y + offset - crop.rows.start) / height
        stride = across / width, down / height
        out.draw_into()
        source.bind(0, linear=not is_nearest)
        if kernel.source:
            self.programs.whole_shader(kernel.source).use(
                zoomlabFirst=first,
                zoomlabStride=stride,
                zoomlabSize=(width, height),
                zoomlabZoom=(plan.x.zoom, plan.y.zoom),
                zoomlabHasAlpha=plan.has_alpha,
            )
        else:
            program = self.programs.filter_pass(
                "sample", taps=1, effects=_has_effects(_finish(plan))
            )
            program.use(first=first, stride=stride, **_finish(plan))
        cover()

    def _separable(self, plan: Plan, crop: Crop, source: Texture, out: Texture) -> None:
        if weighs_in_glsl(plan.filter):
            columns = computed_table(self._columns, self.programs, plan.filter, plan.x)
            rows = computed_table(self._rows, self.programs, plan.filter, plan.y)
        else:
            columns = planned_table(self._columns, plan.columns, radial=False)
            rows = planned_table(self._rows, plan.rows, radial=False)

        def run(table: Table, source: Texture, origin: tuple[int, int], finish: _Uniforms) -> None:
            antiring = float(plan.filter.options.antiring * table.antiring)
            effects = bool(antiring) or _has_effects(finish)
            # Tuned filters share the programs with loops, so that a slider compiles nothing.
            unrolled = plan.filter.is_plain and table.taps <= _MOST_UNROLLED
            taps = table.taps + table.taps % 2 if unrolled else 0
            source.bind(0)
            table.texture.bind(1)
            axis = 0 if table is columns else 1
            self.programs.filter_pass("separable", taps=taps, effects=effects, axis=axis).use(
                table=1,
                tableTexel=table.texture.texel,
                texel=source.texel,
                origin=origin,
                taps=table.taps,
                antiring=antiring,
                **finish,
            )
            cover()

        first, second = (rows, columns) if plan.vertical_first else (columns, rows)
        size = (
            (len(columns.span), plan.y.count) if first is rows else (plan.x.count, len(rows.span))
        )
        between = self._between.at_least(size)
        between.draw_into(size)
        stored = crop.picture.pixels.dtype
        levels = peak_of(stored) if plan.rounds_between_passes and stored.kind == "u" else 0.0
        run(first, source, _origin(crop, columns, rows), {**_NO_FINISH, "levels": levels})
        out.draw_into()
        run(second, between, (0, 0), _finish(plan))

    def _radial(self, plan: Plan, crop: Crop, source: Texture, out: Texture) -> None:
        kernel = plan.filter.kernel
        columns = planned_table(self._columns, plan.columns, radial=True)
        rows = planned_table(self._rows, plan.rows, radial=True)
        size = min(_CURVE_SIZE, self._longest_side)
        if kernel not in self._curves:
            distances = kernel.radius * np.sqrt(np.linspace(0, 1, size))
            curve = np.float32(plan.filter.weigh(distances))
            self._curves[kernel] = Texture.of(np.reshape(curve, (1, -1, 1)))
        antiring = float(plan.filter.options.antiring * columns.antiring)
        unrolled = plan.filter.is_plain and columns.taps == rows.taps <= _MOST_UNROLLED
        out.draw_into()
        for unit, texture in enumerate((source, columns.texture, rows.texture)):
            texture.bind(unit)
        effects = bool(antiring) or _has_effects(_finish(plan)) or not plan.filter.is_plain
        # The nearest entry is close enough, unless a small sum or alpha divides the result.
        self._curves[kernel].bind(3, linear=effects or size < _CURVE_SIZE)
        self.programs.filter_pass("radial", taps=columns.taps * unrolled, effects=effects).use(
            columns=1,
            rows=2,
            curve=3,
            curveScale=((1 - 1 / size) / kernel.radius**2, 0.5 / size),
            texel=source.texel,
            origin=_origin(crop, columns, rows),
            tapsAcross=columns.taps,
            tapsDown=rows.taps,
            antiring=antiring,
            **_finish(plan),
        )
        cover()


def by_texture_unit(plan: Plan) -> bool:
    """A preset's nearest pixel follows its library's arithmetic, so it takes a plan."""
    kernel = plan.filter.kernel
    direct = kernel.method in (Method.NEAREST, Method.TEXTURE_UNIT, Method.SHADER)
    return direct and not kernel.library


def _origin(crop: Crop, columns: Table, rows: Table) -> tuple[int, int]:
    return columns.span.start - crop.columns.start, rows.span.start - crop.rows.start


def _finish(plan: Plan) -> _Uniforms:
    """The uniforms of `finish.glsl`."""
    colour = plan.encoding
    return {
        "premultiplied": colour.premultiplies,
        "light": _LIGHTS.index(colour.light),
        "contrast": float(colour.contrast),
        "levels": 0.0,
        "nudge": TIE_NUDGE / 255,
    }


def _has_effects(finish: _Uniforms) -> bool:
    return {**finish, "nudge": 0.0} != _NO_FINISH
