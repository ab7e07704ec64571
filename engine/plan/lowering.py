"""Lowers a flat plan to the passes that the GL executor runs.

There are three types of pass. A plain `Pass` is a shader with its inputs and uniforms; a
`SeparablePass` and a `RadialPass` also read tables of weights. Each reads numbered images:
`SOURCE`, or the result of the pass at that place in the list.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil, floor
from typing import NamedTuple

from ..core.errors import Failure
from ..core.frozen import frozen
from ..core.geometry import Part, Point, Size, in_blocks
from ..core.paths import shader_text
from ..filters.filter import Stage
from ..filters.kernels import Separable, WholeShader
from ..filters.options import ALIGN, EDGE, LIGHT, NODATA
from ..filters.registry import builtin
from ..filters.upscalers import setting_values
from ..upscalers.passes import (
    SOURCE,
    Input,
    Pass,
    Scaling,
    Shader,
    Storage,
    Uniform,
    Wrap,
    own_shader,
    with_user_code,
)
from ..upscalers.regions import BLEED, for_parts, image_sizes
from .axis import Axis, pixels_behind
from .encoding import TIE_NUDGE, Encoding
from .mipmaps import flat_terms
from .nearest import view_offset
from .plan import Plan, Upscaling
from .taps import pixels_read, reach, stretch, tap_count
from .upscaling import bypass_plan, scaling_axes
from .warp_plan import WarpPlan

# Along one axis. llvmpipe silently ends a shader's loops after 65,535 rounds in all.
MOST_TAPS = 256
# Every shader that filters starts with these files.
FINISH = "light.glsl", "finish.glsl"
# What `shaders/finish.glsl` adds, so that every exact half rounds up.
NUDGE = TIE_NUDGE / 255
# The edges that a sampler can do by itself. It clamps for the others.
WRAPS: dict[str, Wrap] = {"wrap": "wrap", "mirror": "mirror"}


class Samples(NamedTuple):
    """What an image's samples were before they became a texture."""

    # 255 for bytes, 65,535 for 16 bits, and 0 for floats.
    peak: float = 255
    is_grey: bool = False

    @property
    def stage_storage(self) -> Storage:
        """For a stage's result. Sixteen bits clip that of integers, and lose nothing visible."""
        return "rgba16" if self.peak else "rgba32f"


class Finish(NamedTuple):
    """The uniforms of `shaders/finish.glsl`, which turns filtered values into stored ones."""

    premultiplied: bool = False
    light: int = 0
    contrast: float = 1.0
    levels: float = 0.0

    @classmethod
    def of(cls, encoding: Encoding, samples: Samples) -> "Finish":
        is_idle = encoding.light == "normal" and samples.is_grey  # Grey holds no vectors.
        light = 0 if is_idle else LIGHT.values.index(encoding.light)
        return cls(encoding.premultiplies, light, encoding.contrast)

    @property
    def has_effects(self) -> bool:
        return self != Finish()


@frozen
class Crop:
    """How a texture holds an image for a stage to read: which part, and in what light."""

    # The whole image's size.
    source: Size
    # It may reach beyond the border, where `edge` says which pixels stand in.
    part: Part
    edge: str = "clamp"
    # How values are decoded; None if they are as stored.
    encoding: Encoding | None = None

    @classmethod
    def for_plan(cls, plan: Plan, block: int | None) -> "Crop":
        """What the plan reads, widened to multiples of `block`; with None, the whole image."""
        # The texture unit clamps by itself, and dropped pixels have no weight.
        edge = plan.stage[EDGE].replace("drop", "clamp")
        part = Part(*(_held(plan.stage, axis, edge, block) for axis in (plan.x, plan.y)))
        return cls((plan.x.source, plan.y.source), part, edge, decoding_of(plan.encoding))

    @property
    def behind(self) -> Part:
        """The pixels within the image's border that the crop is made of."""
        sides = zip(self.part, self.source, strict=True)
        return Part(*(pixels_behind(pixels, side, self.edge) for pixels, side in sides))


@frozen
class TablePass:
    """A kernel whose taps are listed in two tables, one for columns and one for rows."""

    image: int
    crop: Crop
    plan: Plan
    finish: Finish
    storage: Storage

    @property
    def size(self) -> Size:
        return self.plan.size


@frozen
class SeparablePass(TablePass):
    """Two draws, one for each axis, through a float texture."""

    # If above 0, the first draw rounds to so many levels, as some libraries do.
    levels: float


class RadialPass(TablePass):
    """One draw, which looks up each tap's weight by its distance."""


AnyPass = Pass | SeparablePass | RadialPass


def lower(plan: Plan, samples: Samples = Samples()) -> list[AnyPass]:  # noqa: B008
    """All the passes from a whole texture to the plan's result. Raises Failure.

    The window lowers a stage at a time, by `stage_pass`, so that it can keep earlier results.
    """
    lowering = _Lowering(samples)
    result = lowering.stage(plan, SOURCE)
    if plan.stage.kernel.needs_gl:  # A user's shader must see gl_FragCoord start at 0.
        lowering.convert("COPY", plan.size, "rgba8", result)
    return lowering.passes


def stage_pass(plan: Plan, image: int, crop: Crop, samples: Samples) -> AnyPass:
    """The plan's last stage, from a texture that holds this crop of what the stage reads."""
    finish, storage = Finish.of(plan.encoding, samples), samples.stage_storage
    if plan.stage.kernel.needs_gl:
        first, stride = _coordinates(plan, crop, 0)
        placing: dict[str, Uniform] = {"zoomlabFirst": first, "zoomlabStride": stride}
        zoom = plan.x.zoom, plan.y.zoom
        step = whole_shader_pass(plan, image, crop.part.size, zoom, placing)
        return replace(step, storage=storage)
    if by_texture_unit(plan):
        return _sampler_pass(plan, image, crop, finish, storage)
    if plan.is_radial:
        return RadialPass(image, crop, plan, finish, storage)
    levels = samples.peak if plan.rounds_between_passes and not plan.before else 0.0
    return SeparablePass(image, crop, plan, finish, storage, levels)


def whole_shader_pass(
    plan: Plan | WarpPlan, image: int, held: Size, zoom: Point, placing: Mapping[str, Uniform]
) -> Pass:
    """A user's `resample`, on a premultiplied texture of the size `held`.

    `placing` has the uniforms that say where each pixel looks.
    """
    kernel, given = plan.stage.kernel, Input("zoomlabSource", image)
    assert isinstance(kernel, WholeShader)
    vertex, ours = "viewport.vert", [shader_text("whole_shader.frag")]
    if isinstance(plan, WarpPlan):
        vertex, given = "warp.vert", replace(given, wrap=WRAPS.get(plan.edge, "clamp"))
        ours = [f"#define ZOOMLAB_RIM {plan.warp.has_rim:d}\n", shader_text("warp.glsl"), *ours]
    code = with_user_code(kernel.source, *ours)
    shader = Shader(kernel.name, code, (shader_text(vertex),), version=330)
    sizes = ("zoomlabSize", held), ("zoomlabZoom", zoom), ("zoomlabHasAlpha", plan.has_alpha)
    uniforms: dict[str, Uniform] = {**setting_values(plan.stage), **placing}
    return Pass(shader, plan.size, (given,), (*sizes, *uniforms.items()), "rgba32f")


def weights_pass(stage: Stage, axis: Axis, size: Size) -> Pass:
    """Fills the table of one axis by the kernel's own GLSL; see `backends/gl/tables.py`."""
    # The curve's arguments are uniforms, so that a drag over the cubics compiles nothing.
    curve = stage.curve
    uniforms = {f"argument{n}": value for n, value in enumerate(curve.arguments)}
    lines = [*curve.glsl_functions(), *(f"uniform float {name};" for name in uniforms)]
    lines.append(f"float weight(float x) {{ return {curve.glsl_call('x', [*uniforms])}; }}\n")
    code, vertex = ("\n".join(lines), shader_text("weights.frag")), (shader_text("viewport.vert"),)
    uniforms |= {"reach": reach(stage, axis), "stretch": stretch(stage, axis)}
    uniforms["taps"] = tap_count(stage, axis)
    positions = (Input("positions", SOURCE, linear=False),)
    return Pass(Shader("", code, vertex, version=330), size, positions, tuple(uniforms.items()))


def decode_pass(image: int, held: Part, crop: Crop) -> Pass:
    """Makes a crop from a texture that holds this part of the image, as stored."""
    encoding = crop.encoding
    uniforms: dict[str, Uniform] = {
        "first": (crop.part.columns.start, crop.part.rows.start),
        "size": crop.source,
        "origin": (held.columns.start, held.rows.start),
        "edge": EDGE.values.index(crop.edge),
        "light": LIGHT.values.index(encoding.light) if encoding else 0,
        "premultiplied": bool(encoding and encoding.premultiplies),
    }
    shader = own_shader("viewport.vert", *FINISH, "decode.frag", EFFECTS=1, NUDGE=0.0)
    inputs = (Input("source", image, linear=False),)
    return Pass(shader, crop.part.size, inputs, tuple(uniforms.items()), "rgba32f")


def pass_on_parts(
    step: Pass, sizes: Mapping[int, Size], held: Mapping[int, Part], *, marks_misses: bool = False
) -> Pass:
    """An upscaler's pass, for textures that hold only these parts of its images."""
    reads_parts = any(
        held[i.image].size != sizes[i.image] for i in step.inputs if isinstance(i.image, int)
    )
    block = step.shader.block or step.size
    groups = (ceil(step.size[i] / block[i]) for i in (0, 1))
    uniforms: dict[str, Uniform] = {
        "zoomlabGroups": (*groups, 1),
        "zoomlabMarksMisses": marks_misses,
    }
    for unit, input in enumerate(step.inputs if reads_parts else ()):
        size = sizes[input.image] if isinstance(input.image, int) else input.image.size
        part = held[input.image] if isinstance(input.image, int) else Part.whole(size)
        (left, top), (width, height) = (side.start for side in part), part.size
        # The members of a CroppedImage, in shaders/cropped.glsl.
        to_part = size[0] / width, size[1] / height, -left / width, -top / height
        uniforms[f"{input.uniform}.held"] = unit
        uniforms[f"{input.uniform}.map"] = to_part
        uniforms[f"{input.uniform}.place"] = left, top, *size
    shader = for_parts(step.shader, reads_parts=reads_parts)
    return replace(step, shader=shader, uniforms=(*step.uniforms, *uniforms.items()))


def scaling_plan(upscaling: Upscaling, step: Scaling, source: Size, held: Part, made: Part) -> Plan:
    """For a step at which a hook file asks for the finishing kernel."""
    stage = builtin(step.kernel).last if step.kernel else upscaling.finisher
    if step.channels != 3:  # `light` applies to RGB, and not to planes of chroma.
        stage = stage.tuned(light="encoded")
    return Plan(stage, *scaling_axes(source, held, step.size, made, step.offset))


def why_not_on_gl(plan: Plan) -> str | None:
    """The reason, if the last stage has no passes whatever the driver."""
    if plan.stage[NODATA] != NODATA.default:
        return "it leaves out `nodata`"
    if plan.by_cell:
        return "it takes one cell at a time"
    taps = max(tap_count(plan.stage, axis) for axis in (plan.x, plan.y))
    if taps > MOST_TAPS and not by_texture_unit(plan):
        return f"it reads {taps} pixels in a row, and the most is {MOST_TAPS}"
    return None


def by_texture_unit(plan: Plan) -> bool:
    """Whether it needs no table. The `nearest` of a preset or a resize has ties to settle."""
    kernel = plan.stage.kernel
    if kernel.copies_pixels:
        return not kernel.library and bool(plan.x.scale and plan.y.scale)
    return (kernel.is_sampler and not plan.x.cell) or kernel.needs_gl


def weighs_in_glsl(plan: Plan) -> bool:
    """Whether a shader can fill the tables: for a plain built-in curve that fades to 0.

    Options, presets and a curve that ends in a step need float64 to settle their ties.
    """
    stage, kernel = plan.stage, plan.stage.kernel
    if not isinstance(kernel, Separable) or kernel.library or not stage.is_plain or plan.x.cell:
        return False
    return stage.curve.fades_out and not stage.curve.source


def decoding_of(encoding: Encoding) -> Encoding | None:
    """What must be done to stored values before they are filtered; None for nothing."""
    as_stored = not encoding.is_curved and not encoding.premultiplies
    return None if as_stored else replace(encoding, contrast=1)


def _held(stage: Stage, axis: Axis, edge: str, block: int | None) -> range:
    needed = pixels_read(stage, axis)
    margin = 0
    if edge != "clamp":
        margin = 1 << max(4, max(0, -needed.start, needed.stop - axis.source).bit_length())
    if not block:
        return range(-margin, axis.source + margin)
    blocks = in_blocks(range(min(needed.start, axis.source - 1), needed.stop), block)
    return range(max(blocks.start, -margin), min(blocks.stop, axis.source + margin))


def _sampler_pass(plan: Plan, image: int, crop: Crop, finish: Finish, storage: Storage) -> Pass:
    is_nearest = plan.stage.kernel.copies_pixels
    # Counted from the crop and not from the view, so that a pan changes no pixel's rounding.
    across, down = (
        floor(axis.first) - floor(held.start * axis.zoom)
        for axis, held in zip((plan.x, plan.y), crop.part, strict=True)
    )
    anchored = plan.part(range(-across, 0), range(-down, 0))
    first, stride = _coordinates(anchored, crop, view_offset(plan.stage[ALIGN]) * is_nearest)
    switches = {"TAPS": 1 if is_nearest else 2, "EFFECTS": finish.has_effects, "NUDGE": NUDGE}
    shader = own_shader("sample.vert", *FINISH, "sample.frag", **switches)
    uniforms = finish._asdict() | {
        "viewport": plan.size,
        "givenFirst": first,
        "givenStride": stride,
        "givenSkipped": (across, down),
        "givenSize": crop.part.size,
    }
    inputs = (Input("source", image, linear=not is_nearest),)
    return Pass(shader, plan.size, inputs, tuple(uniforms.items()), storage)


def _coordinates(plan: Plan, crop: Crop, offset: float) -> tuple[Point, Point]:
    """In the crop's texture: where the first pixel looks, and how much further the next does."""
    align, (columns, rows), (width, height) = plan.stage[ALIGN], crop.part, crop.part.size
    (x, across), (y, down) = plan.x.line(align), plan.y.line(align)
    first = (x + offset - columns.start) / width, (y + offset - rows.start) / height
    return first, (across / width, down / height)


class _Lowering:
    """Collects the passes of a whole chain. Each method returns the number of its result."""

    def __init__(self, samples: Samples) -> None:
        self.passes: list[AnyPass] = []
        self._peaks, self._is_grey = {SOURCE: samples.peak}, samples.is_grey
        self._stages: dict[tuple[Plan, int], int] = {}

    def stage(self, plan: Plan, source: int) -> int:
        """A plan, after all that comes before it in its chain."""
        if reason := why_not_on_gl(plan):
            raise Failure(f"{plan.stage.kernel.title} cannot run on OpenGL: {reason}")
        if plan.upscaling:
            source = self._upscaler(plan.upscaling, source)
        elif plan.before:  # Mip levels are read by several plans, and made once.
            if (plan.before, source) not in self._stages:
                self._stages[plan.before, source] = self.stage(plan.before, source)
            source = self._stages[plan.before, source]
        if plan.stage.kernel.reads_mipmaps:
            return self._mipmapped(replace(plan, before=None, upscaling=None), source)
        crop, samples = Crop.for_plan(plan, None), Samples(self._peaks[source], self._is_grey)
        return self._add(stage_pass(plan, self._cropped(source, crop), crop, samples))

    def convert(
        self, step: str, size: Size, storage: Storage, *images: int, **uniforms: Uniform
    ) -> int:
        """One of the steps of `shaders/convert.frag`."""
        effects = "light" in uniforms
        files = "viewport.vert", *FINISH, "convert.frag"
        shader = own_shader(*files, **{step: 1}, EFFECTS=effects, NUDGE=NUDGE * effects)
        names = zip(("first", "second"), images, strict=False)
        inputs = tuple(Input(name, image, linear=False) for name, image in names)
        uniforms["zoomlabViewport"] = size
        return self._add(Pass(shader, size, inputs, tuple(uniforms.items()), storage))

    def _add(self, step: AnyPass) -> int:
        self._peaks[len(self.passes)] = {"rgba8": 255, "rgba16": 65535}.get(step.storage, 0)
        self.passes.append(step)
        return len(self.passes) - 1

    def _cropped(self, image: int, crop: Crop) -> int:
        if not crop.encoding and crop.part == Part.whole(crop.source):
            return image
        return self._add(decode_pass(image, Part.whole(crop.source), crop))

    def _centred(self, image: int, old: Size, new: Size, edge: str) -> int:
        """The middle of an image, or the image in the middle of its continuation."""
        part = Part(*(range((a - b) // 2, (a + b) // 2) for a, b in zip(old, new, strict=True)))
        step = decode_pass(image, Part.whole(old), Crop(old, part, edge))
        return self._add(replace(step, storage=self._storage_like(image)))

    def _storage_like(self, image: int) -> Storage:
        return "rgba8" if self._peaks[image] == 255 else Samples(self._peaks[image]).stage_storage

    def _mipmapped(self, plan: Plan, source: int) -> int:
        """A weighted sum of `gl-linear` on some mip levels. Enlarging, it has only one term."""
        terms, samples = list(flat_terms(plan)), Samples(self._peaks[source], self._is_grey)
        if len(terms) == 1 and plan.encoding.contrast == 1:
            return self.stage(terms[0][1], source)
        decoded = Crop(plan.size, Part.whole(plan.size), encoding=decoding_of(plan.encoding))
        total: int | None = None
        for share, term in terms:
            made = self._cropped(self.stage(term, source), decoded)
            images, kept = ((made, made), 0) if total is None else ((total, made), 1)
            total = self.convert("SUM", plan.size, "rgba32f", *images, shares=(kept, share))
        assert total is not None
        finish = Finish.of(plan.encoding, samples)._asdict()
        return self.convert("COPY", plan.size, samples.stage_storage, total, **finish)

    def _upscaler(self, upscaling: Upscaling, source: int) -> int:
        """On GL alone, what `backends/upscaling.py` does with the help of NumPy."""
        run = upscaling.run
        if run.refusal or not run.passes:
            raise Failure(f"{upscaling.title} {run.refusal or 'is no shader, so GL cannot run it'}")
        if upscaling.before:
            source = self.stage(upscaling.before, source)
        if tiling := run.tiling:
            tiled = self._centred(source, run.source, tiling.source, run.edge)
            made = self._upscaler(replace(upscaling, run=tiling, before=None), tiled)
            return self._centred(made, tiling.size, run.size, "clamp")
        sizes = image_sizes(run)
        whole = {number: Part.whole(size) for number, size in sizes.items()}
        places = {SOURCE: self._given(upscaling, source)}
        for number, step in enumerate(run.passes):
            if isinstance(step, Scaling):
                where = sizes[step.image], whole[step.image], whole[number]
                self._peaks[places[step.image]] = 0  # It is scaled in floats, and never clipped.
                places[number] = self.stage(
                    scaling_plan(upscaling, step, *where), places[step.image]
                )
            else:
                # Feedback may come from a pass that is yet to be added.
                ahead = {n: len(self.passes) + n - number for n in range(number, len(run.passes))}
                ready = pass_on_parts(step, sizes, whole)
                inputs = tuple(input.renumbered(ahead | places) for input in ready.inputs)
                places[number] = self._add(replace(ready, inputs=inputs))
        return self._joined(upscaling, source, places[len(run.passes) - 1])

    def _given(self, upscaling: Upscaling, source: int) -> int:
        """The run's input. A copy, since a preset may mipmap it, or keep it for later frames."""
        size, peak = upscaling.run.source, self._peaks[source]
        storage = self._storage_like(source)
        if upscaling.has_alpha and upscaling.run.bands == "rgba":
            return self.convert("COPY", size, storage, source)
        for _ in range(BLEED * upscaling.has_alpha):
            source = self.convert("BLEED", size, storage, source, peak=peak)
        return self.convert("OPAQUE", size, storage, source)

    def _joined(self, upscaling: Upscaling, source: int, made: int) -> int:
        """The run's result, with the bands that bypassed it, which the finishing kernel scales."""
        run, has_alpha = upscaling.run, upscaling.has_alpha
        storage: Storage = "rgba16" if self._peaks[source] and run.is_clipped else "rgba32f"
        if run.bands == "rgba" or (run.bands == "rgb" and not has_alpha):
            return self.convert("COPY" if has_alpha else "OPAQUE", run.size, storage, made)
        is_luma = run.bands == "luma"
        rest = self.convert("CHROMA" if is_luma else "ALPHA", run.source, "rgba32f", source)
        whole = Part.whole(run.source), Part.whole(run.size)
        rest = self.stage(bypass_plan(upscaling, *whole, has_alpha and is_luma), rest)
        return self.convert("ADD_CHROMA" if is_luma else "ADD_ALPHA", run.size, storage, made, rest)
