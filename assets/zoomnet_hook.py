"""Writes a network's weights as an mpv hook file. engine/upscalers/zoomnet.py reads them back."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from numpy.typing import NDArray

Array = NDArray[Any]


class Planes(NamedTuple):
    """What a network takes, in the words of a hook file."""

    purpose: str
    texture: str
    swizzle: str
    type: str
    # The type that turns one value of `type` into four sums.
    weights: str
    # The last lines, which return the new pixel, `value`.
    ending: str


GREY_STAYS_GREY = """\
// It may have at most twice the colour of the pixels around it, so that grey stays grey.
float most = 0.0, luma = dot(value, vec3(0.299, 0.587, 0.114));
for (int i = 0; i < 9; i++) {
    vec3 near = MAIN_texOff(0.5 - inside + vec2(i % 3 - 1, i / 3 - 1)).rgb;
    most = max(most, 2.0 * distance(near, near.gbr));
}
float share = min(most / max(distance(value, value.gbr), 1e-6), 1.0);
return vec4(mix(vec3(luma), value, share), MAIN_texOff(0.5 - inside).a);"""
# By their number.
PLANES = {
    1: Planes("doubles luma", "LUMA", "x", "float", "vec4", "return vec4(value, 0, 0, 1);"),
    3: Planes("doubles and cleans RGB", "MAIN", "rgb", "vec3", "mat3x4", GREY_STAYS_GREY),
}
HEADING = """\
// {}, from zoomlab: a small network that {}. List it twice for 4 times the size.
// Written by assets/train_zoomnet.py, which trained it on generated pictures alone.
"""


def hook_text(name: str, linear: Array, layers: list[Array], biases: Array) -> str:
    """Kernels are sums × rows × columns × inputs. `linear` skips the layers."""
    planes = PLANES[linear.shape[3]]
    source = planes.texture
    passes, inputs = [HEADING.format(name, planes.purpose)], list[str]()

    def add(title: str, inputs: list[str], output: list[str], body: list[str]) -> None:
        lines = [f"DESC {name}: {title}", f"HOOK {source}", *(f"BIND {i}" for i in inputs), *output]
        lines += [f"WHEN OUTPUT.w {source}.w / 1.2 > OUTPUT.h {source}.h / 1.2 > *"]
        code = ["vec4 hook() {", *(f"    {line}" for line in body), "}\n"]
        passes.append("\n".join([*(f"//!{line}" for line in lines), *code]))

    for depth, (kernel, bias) in enumerate(zip(layers[:-1], biases, strict=True)):
        # A pass makes four channels, and two sets of textures take turns.
        parts = kernel.reshape(2, -1, 4, *kernel.shape[1:]).swapaxes(0, 1)
        outputs = [f"ZOOMNET_{'AB'[depth % 2]}{part + 1}" for part in range(len(parts))]
        for part, (base, excess) in enumerate(parts):
            sums = {"base": base, "excess": excess}
            start = _numbers(bias[4 * part : 4 * part + 4]) if bias.any() else "0"
            body = [
                f"vec4 base = vec4(0), excess = vec4({start});",
                *(_from_features(sums, inputs) if depth else _from_picture(sums, planes)),
                "return base + max(excess, 0.0);",
            ]
            title = f"layer {depth + 1}, part {part + 1}"
            add(title, inputs or [source], [f"SAVE {outputs[part]}", "COMPONENTS 4"], body)
        inputs = outputs

    # The last layer makes each plane's four pixels.
    outputs = [f"ZOOMNET_{plane + 1}" for plane in range(len(planes.swizzle))]
    for plane, output in enumerate(outputs):
        rows = slice(4 * plane, 4 * plane + 4)
        body = [
            "vec4 sum = vec4(0);",
            *_from_picture({"sum": linear[rows]}, planes),
            *_from_features({"sum": layers[-1][rows]}, inputs),
            f"return {source}_texOff(0).{planes.swizzle[plane]} + sum;",
        ]
        title = f"layer {len(layers)}, part {plane + 1}"
        add(title, [source, *inputs], [f"SAVE {output}", "COMPONENTS 4"], body)
    values = [f"{output}_texOff(0.5 - inside)[2 * quarter.y + quarter.x]" for output in outputs]
    body = [
        "vec2 inside = fract(ZOOMNET_1_pos * ZOOMNET_1_size);",
        "ivec2 quarter = ivec2(inside * 2.0);",
        f"{planes.type} value = {planes.type}({', '.join(values)});",
        *planes.ending.splitlines(),
    ]
    doubled = [f"WIDTH {source}.w 2 *", f"HEIGHT {source}.h 2 *"]
    add("put the four pixels in place", [source, *outputs], doubled, body)
    return "\n".join(passes)


def _numbers(values: Array) -> str:
    return ",".join(f"{value:.5f}" for value in values.ravel())


def _from_picture(sums: dict[str, Array], planes: Planes) -> Iterator[str]:
    """Differences from the centre, so that flat stays exactly flat."""
    source, swizzle = planes.texture, planes.swizzle
    yield f"{planes.type} centre = {source}_texOff(0).{swizzle}, difference;"
    for y, x in product(range(-2, 3), repeat=2):
        if x or y:
            yield f"difference = {source}_texOff(vec2({x}, {y})).{swizzle} - centre;"
            for name, kernel in sums.items():
                weights = _numbers(kernel[:, y + 2, x + 2].T)
                yield f"{name} += {planes.weights}({weights}) * difference;"


def _from_features(sums: dict[str, Array], inputs: list[str]) -> Iterator[str]:
    """Beyond the picture they are 0, as if it were flat there."""
    place, pixel = f"{inputs[0]}_pos", f"{inputs[0]}_pt"
    yield f"vec2 before = step({pixel}, {place}), after = step({place}, 1.0 - {pixel});"
    yield "vec4 tap;"
    for y, x, (part, texture) in product((-1, 0, 1), (-1, 0, 1), enumerate(inputs)):
        sides = [f"{'after' if d > 0 else 'before'}.{a} * " for a, d in (("x", x), ("y", y)) if d]
        yield f"tap = {''.join(sides)}{texture}_texOff(vec2({x}, {y}));"
        for name, kernel in sums.items():
            weights = _numbers(kernel[:, y + 1, x + 1, 4 * part : 4 * part + 4].T)
            yield f"{name} += mat4({weights}) * tap;"
