"""Filtering on GL: one pass for the texture unit and radial kernels, two for separable ones."""

from collections.abc import Sequence
from dataclasses import replace
from math import floor

import numpy as np

from ...core.arrays import peak_of
from ...core.errors import Failure
from ...core.geometry import Point, Rect
from ...filters.kernels import Mipmapped, Nearest, Radial, Sampler, WholeShader
from ...filters.options import ALIGN, ANTIRING, EDGE, LIGHT, NODATA
from ...plan.nearest import view_offset
from ...plan.plan import Plan
from ...plan.taps import pixels_read, tap_count
from ..images import Filtered
from .crops import Crop, Crops
from .curves import CurveTextures, Twins
from .finish import NO_FINISH, Finish, finish_uniforms, has_effects
from .objects import FLOATS, SHORTS, Sampling, Scratch, Texture, fill_rect, fill_viewport
from .programs import Programs
from .tables import Table, Tables, weighs_in_glsl

# llvmpipe silently ends a shader's loops after 65,535 rounds in all.
_MOST_TAPS = 256
_MOST_UNROLLED = 8
_CURVE_SIZE = 16384


class Passes:
    def __init__(self, longest_side: int) -> None:
        self._longest_side = longest_side
        self.programs, self.crops, self.twins = Programs(), Crops(self._make_crop), Twins()
        self._columns, self._rows = (Tables(self.programs, longest_side) for _ in range(2))
        self._between = Scratch(longest_side)
        self._curves = CurveTextures()

    def crop_for(self, image: Filtered) -> Crop | None:
        """None if GL cannot filter this at all."""
        plan = image.plan
        if max(image.size) > self._longest_side or plan.stage[NODATA] != NODATA.default:
            return None
        if isinstance(plan.stage.kernel, Mipmapped):  # A view of one is a warp; a stage is not.
            return None
        if not by_texture_unit(plan):
            for axis in (plan.x, plan.y):
                too_wide = len(pixels_read(plan.stage, axis)) > self._longest_side
                if too_wide or tap_count(plan.stage, axis) > _MOST_TAPS:
                    return None
        crop = Crop.for_plan(image.source, plan, self._longest_side)
        return None if crop and crop.made_by and not self.crop_for(_image_behind(crop)) else crop

    def run(self, image: Filtered, out: Texture, parts: Sequence[Rect] = ()) -> None:
        """All of it, or at least these parts."""
        plan, parts = image.plan, parts or [Rect(0, 0, *image.size)]
        if not (crop := self.crop_for(image)):
            name = plan.stage.kernel.title
            raise Failure(f"{name} cannot take so much of this picture on OpenGL; zoom in")
        # The texture unit's rounding depends on the crop, and a view must always look the same.
        crop, source = self.crops.get(crop, or_larger=not by_texture_unit(plan))
        match plan.stage.kernel:
            case WholeShader(source=code):
                self._whole_shader(code, plan, crop, source, out)
            case Radial():
                self._radial(self._as_in_glsl(plan), crop, source, out, parts)
            case _ if by_texture_unit(plan):
                self._sample(plan, crop, source, out, parts)
            case _:
                self._separable(plan, crop, source, out, parts)

    def free(self) -> None:
        self.programs.free()
        self.crops.free()
        for scratch in (self._columns, self._rows, self._between):
            scratch.free()
        self._curves.free()

    def _as_in_glsl(self, plan: Plan) -> Plan:
        stage = self.twins.as_in_glsl(plan.stage)
        return plan if stage is plan.stage else replace(plan, stage=stage)

    def _make_crop(self, crop: Crop) -> Texture:
        if not crop.made_by:
            return crop.upload()
        image, (columns, rows) = _image_behind(crop), crop.behind
        # Sixteen bits clip the stage of an integer picture, and lose nothing that can be seen.
        made = Texture(image.size, FLOATS if crop.picture.pixels.dtype.kind == "f" else SHORTS)
        self.run(image, made)
        if not crop.encoding and (columns, rows) == (crop.columns, crop.rows):
            return made
        decoded = Texture(crop.size, FLOATS)
        decoded.draw_into()
        made.bind(0)
        self.programs.filter_pass("decode", EFFECTS=True).use(
            first=(crop.columns.start, crop.rows.start),
            size=crop.made_by.size,
            origin=(columns.start, rows.start),
            edge=EDGE.values.index(crop.edge),
            light=LIGHT.values.index(crop.encoding.light) if crop.encoding else 0,
            premultiplied=bool(crop.encoding and crop.encoding.premultiplies),
        )
        fill_viewport()
        made.free()
        return decoded

    def _whole_shader(
        self, code: str, plan: Plan, crop: Crop, source: Texture, out: Texture
    ) -> None:
        first, stride = _coordinates(plan, crop, 0)
        program = self.programs.whole_shader(code)
        out.draw_into()
        source.bind(0, Sampling(linear=True))
        program.use(
            zoomlabFirst=first,
            zoomlabStride=stride,
            zoomlabSize=source.size,
            zoomlabZoom=(plan.x.zoom, plan.y.zoom),
            zoomlabHasAlpha=plan.has_alpha,
        )
        fill_viewport()

    def _sample(
        self, plan: Plan, crop: Crop, source: Texture, out: Texture, parts: Sequence[Rect]
    ) -> None:
        is_nearest, finish = (
            plan.stage.kernel.copies_pixels,
            finish_uniforms(plan.encoding, crop.picture),
        )
        # Counted from the crop and not from the view, so that a pan changes no pixel's rounding.
        across, down = (
            floor(axis.first) - floor(held.start * axis.zoom)
            for axis, held in ((plan.x, crop.columns), (plan.y, crop.rows))
        )
        anchored = plan.part(range(-across, 0), range(-down, 0))
        first, stride = _coordinates(anchored, crop, view_offset(plan.stage[ALIGN]) * is_nearest)
        out.draw_into()
        source.bind(0, Sampling(linear=not is_nearest))
        program = self.programs.filter_pass(
            "sample", TAPS=1 if is_nearest else 2, EFFECTS=has_effects(finish)
        )
        program.use(
            viewport=out.size,
            givenFirst=first,
            givenStride=stride,
            givenSkipped=(across, down),
            givenSize=source.size,
            **finish,
        )
        for part in parts:
            fill_rect(part)

    def _separable(
        self, plan: Plan, crop: Crop, source: Texture, out: Texture, parts: Sequence[Rect]
    ) -> None:
        if weighs_in_glsl(plan.stage):
            columns = self._columns.computed(plan.stage, plan.x)
            rows = self._rows.computed(plan.stage, plan.y)
        else:
            plan = self._as_in_glsl(plan)
            columns = self._columns.planned(plan.columns, radial=False)
            rows = self._rows.planned(plan.rows, radial=False)

        first, second = (rows, columns) if plan.vertical_first else (columns, rows)
        size = (
            (len(columns.span), plan.y.count) if first is rows else (plan.x.count, len(rows.span))
        )

        def use(table: Table, source: Texture, origin: tuple[int, int], finish: Finish) -> None:
            antiring = float(plan.stage[ANTIRING] * table.antiring)
            effects = bool(antiring) or has_effects(finish)
            # Tuned filters share the programs with loops, so that a slider compiles nothing.
            unrolled = plan.stage.is_plain and table.taps <= _MOST_UNROLLED
            taps = table.taps + table.taps % 2 if unrolled else 0
            source.bind(0)
            table.texture.bind(1)
            self.programs.filter_pass(
                "separable",
                TAPS=taps,
                EFFECTS=effects,
                AXIS=table is rows,
                FIRST=table is first,
                OPAQUE=not plan.has_alpha,
            ).use(
                table=1,
                size=size if table is first else out.size,
                texel=source.texel,
                origin=origin,
                taps=table.taps,
                antiring=antiring,
                **finish,
            )

        between = self._between.at_least(size)
        between.draw_into(size)
        stored = crop.picture.pixels.dtype
        rounds = plan.rounds_between_passes and stored.kind == "u" and not plan.before
        levels = peak_of(stored) if rounds else 0.0
        use(first, source, _origin(crop, columns, rows), {**NO_FINISH, "levels": levels})
        for part in parts:
            if first is rows:
                read = columns.read_by(int(part.x), int(part.w))
                fill_rect(part._replace(x=read.start, w=len(read)))
            else:
                read = rows.read_by(int(part.y), int(part.h))
                fill_rect(part._replace(y=read.start, h=len(read)))
        out.draw_into()
        use(second, between, (0, 0), finish_uniforms(plan.encoding, crop.picture))
        for part in parts:
            fill_rect(part)

    def _radial(
        self, plan: Plan, crop: Crop, source: Texture, out: Texture, parts: Sequence[Rect]
    ) -> None:
        curve, finish = plan.stage.curve, finish_uniforms(plan.encoding, crop.picture)
        columns = self._columns.planned(plan.columns, radial=True)
        rows = self._rows.planned(plan.rows, radial=True)
        size = min(_CURVE_SIZE, self._longest_side)
        weights = self._curves.get(
            curve, lambda: curve(curve.radius * np.sqrt(np.linspace(0, 1, size))).astype(np.float32)
        )
        antiring = float(plan.stage[ANTIRING] * columns.antiring)
        unrolled = plan.stage.is_plain and columns.taps == rows.taps <= _MOST_UNROLLED
        out.draw_into()
        for unit, texture in enumerate((source, columns.texture, rows.texture)):
            texture.bind(unit)
        effects = bool(antiring) or has_effects(finish) or not plan.stage.is_plain
        # The nearest entry is close enough, unless a small sum or alpha divides the result.
        weights.bind(3, Sampling(linear=effects or size < _CURVE_SIZE))
        self.programs.filter_pass("radial", TAPS=columns.taps * unrolled, EFFECTS=effects).use(
            columns=1,
            rows=2,
            curve=3,
            curveScale=((1 - 1 / size) / curve.radius**2, 0.5 / size),
            texel=source.texel,
            origin=_origin(crop, columns, rows),
            tapsAcross=columns.taps,
            tapsDown=rows.taps,
            antiring=antiring,
            **finish,
        )
        for part in parts:
            fill_rect(part)


def by_texture_unit(plan: Plan) -> bool:
    """The nearest pixel of a preset or a resize follows set arithmetic, so it takes a table."""
    kernel = plan.stage.kernel
    if isinstance(kernel, Nearest):
        return not kernel.library and bool(plan.x.scale and plan.y.scale)
    return isinstance(kernel, Sampler | WholeShader)


def _image_behind(crop: Crop) -> Filtered:
    assert crop.made_by
    return Filtered(crop.picture, crop.made_by.part(*crop.behind))


def _coordinates(plan: Plan, crop: Crop, offset: float) -> tuple[Point, Point]:
    """In the crop's texture: where the first pixel looks, and how much further the next does."""
    align, (width, height) = plan.stage[ALIGN], crop.size
    (x, across), (y, down) = plan.x.line(align), plan.y.line(align)
    first = (x + offset - crop.columns.start) / width, (y + offset - crop.rows.start) / height
    return first, (across / width, down / height)


def _origin(crop: Crop, columns: Table, rows: Table) -> tuple[int, int]:
    return columns.span.start - crop.columns.start, rows.span.start - crop.rows.start
