"""Making only a part of an upscaler's result: which part of each image that takes, the limits on
it, and the rewriting that lets a shader read such a part as if it were whole.
"""

import re
from dataclasses import replace
from functools import lru_cache
from math import ceil, floor, prod

from ..core.geometry import Part, Size, in_blocks
from ..core.paths import shader_text
from .passes import OUR_FIRST_LINE, SOURCE, Input, Pass, Scaling, Shader, images_read
from .recipe import Run

# An image up to this size is made whole, so that a shader may read it anywhere.
LARGEST_WHOLE = 9_000_000
# Of a larger one, only the wanted part is made, with a margin of MARGIN source pixels. Counted in
# the image's own pixels, that margin is clamped to the least and the most.
MARGIN, _LEAST_MARGIN, MOST_MARGIN = 48, 48, 1024
# How many pixels colour is spread under transparency, for an upscaler that knows no alpha.
BLEED = 8
LONGEST_SIDE = 1 << 22
MOST_BYTES = 2_000_000_000
# The side of a texture that any driver of today allows.
SURE_SIDE = 8192
_BYTES = {"rgba8": 4, "srgb8": 4, "r16f": 2, "rg16f": 4, "rgba16f": 8, "r32f": 4, "rgba32f": 16}


def image_sizes(run: Run) -> dict[int, Size]:
    return {SOURCE: run.source} | {number: step.size for number, step in enumerate(run.passes)}


def parts_held(run: Run, wanted: Part) -> dict[int, Part]:
    """The part of each image that is made, by the image's number."""
    sizes = image_sizes(run)
    by_size = {size: _part_of(size, run, wanted) for size in set(sizes.values())}
    held = {number: by_size[size] for number, size in sizes.items()}
    if run.passes:
        held[len(run.passes) - 1] = wanted
    for number, step in enumerate(run.passes):
        if isinstance(step, Pass) and (block := step.shader.block):
            groups = Part(*map(in_blocks, held[number], block))
            held[number] = groups.overlap(Part.whole(step.size))
    return held


def cropped_inputs(run: Run, wanted: Part) -> list[Input]:
    """The inputs of passes that are not held whole, if the run might read beyond what is held."""
    held, sizes = parts_held(run, wanted), image_sizes(run)
    inputs = (input for step in run.passes if isinstance(step, Pass) for input in step.inputs)
    return [
        input
        for input in inputs
        if isinstance(input.image, int) and run.reach is None
        if held[input.image].size != sizes[input.image]
    ]


def last_readers(run: Run) -> dict[int, int]:
    """For each image, the pass after which it can be freed."""
    return {image: n for n, step in enumerate(run.passes) for image in images_read(step)}


def bytes_held(run: Run, wanted: Part) -> int:
    """The most texture memory that the run holds at one time."""
    held, readers = parts_held(run, wanted), last_readers(run)
    alive, most = {SOURCE: 16 * prod(held[SOURCE].size)}, 0
    for number, step in enumerate(run.passes):
        depth = 16 if isinstance(step, Scaling) else _BYTES[step.storage]
        alive[number] = depth * prod(held[number].size)
        most = max(most, sum(alive.values()))
        alive = {image: size for image, size in alive.items() if readers.get(image, 0) > number}
    return most


def fits(run: Run, wanted: Part) -> bool:
    sides = (side for part in parts_held(run, wanted).values() for side in part.size)
    return max(sides) <= SURE_SIDE and bytes_held(run, wanted) <= MOST_BYTES


def _part_of(size: Size, run: Run, wanted: Part) -> Part:
    is_small = prod(size) <= LARGEST_WHOLE and max(size) <= SURE_SIDE
    if run.reads_far or (run.reach is None and is_small):
        return Part.whole(size)
    sides = []
    for pixels, side, source, result in zip(wanted, size, run.source, run.size, strict=True):
        margin = ceil(side / source * (MARGIN if run.reach is None else run.reach))
        if run.reach is None:
            margin = min(max(margin, _LEAST_MARGIN), MOST_MARGIN)
        start, stop = floor(pixels.start * side / result), ceil(pixels.stop * side / result)
        start = max(0, start - margin)
        sides.append(range(start - start % run.period, min(stop + margin, side)))
    return Part(*sides)


_SAMPLING = re.compile(
    r"\b(texture(Lod|Gather)?(Offset)?|textureGrad|textureSize|texelFetch(Offset)?)\b"
)
_EXTENSIONS = re.compile(r"(#extension .*\n)*")
# What tells a shader where it is, as it would be in the whole image.
_PLACES = {
    "gl_FragCoord": "(gl_FragCoord + vec4(zoomlabCorner, 0.0, 0.0))",
    "gl_WorkGroupID": "(gl_WorkGroupID + zoomlabGroup)",
    "gl_GlobalInvocationID": "(gl_GlobalInvocationID + zoomlabGroup * gl_WorkGroupSize)",
    "gl_NumWorkGroups": "zoomlabGroups",
    "imageStore": "zoomlabStore",
}
_PLACE = re.compile(rf"\b({'|'.join(_PLACES)})\b")
_DECLARATIONS = """\
uniform vec2 zoomlabCorner;
uniform uvec3 zoomlabGroup, zoomlabGroups;
#define zoomlabStore(image, at, value) imageStore(image, (at) - ivec2(zoomlabCorner), value)
"""


@lru_cache(maxsize=512)
def for_parts(shader: Shader, *, reads_parts: bool) -> Shader:
    """The shader rewritten to draw a part of its image, and perhaps to read parts of others."""
    if not reads_parts and not any(_PLACE.search(text) for text in shader.code):
        return shader
    code = _rewritten(_PLACE.sub(lambda word: _PLACES[word[0]], "".join(shader.code)), reads_parts)
    if not (reads_parts and shader.vertex):
        return replace(shader, code=code)
    return replace(shader, code=code, vertex=_rewritten("".join(shader.vertex), True))


def _rewritten(text: str, reads_parts: bool) -> tuple[str, ...]:
    ours = f"#line {OUR_FIRST_LINE}\n{_DECLARATIONS}"
    if reads_parts:
        ours += shader_text("cropped.glsl")
        text = re.sub(r"\b((low|medium|high)p +)?sampler2D\b", "CroppedImage", text)
        text = _SAMPLING.sub(r"cropped_\1", text)
    extensions = _EXTENSIONS.match(text)
    assert extensions
    return extensions[0], ours, "#line 1\n", text[extensions.end() :]
