"""Writes zoomnet's weights as an mpv hook file. engine/upscalers/zoomnet.py reads them back."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

HEADING = """\
// zoomnet, from zoomlab: a small network that doubles luma. List it twice for 4 times the size.
// Written by assets/train_zoomnet.py, which trained it on generated pictures alone.
"""
WHEN = "//!WHEN OUTPUT.w LUMA.w / 1.2 > OUTPUT.h LUMA.h / 1.2 > *"
SHUFFLE = f"""\
//!DESC zoomnet: put the four pixels in place
//!HOOK LUMA
//!BIND ZOOMNET
//!WIDTH LUMA.w 2 *
//!HEIGHT LUMA.h 2 *
//!COMPONENTS 1
{WHEN}
vec4 hook() {{
    vec2 inside = fract(ZOOMNET_pos * ZOOMNET_size);
    ivec2 quarter = ivec2(inside * 2.0);
    return vec4(ZOOMNET_texOff(0.5 - inside)[2 * quarter.y + quarter.x], 0, 0, 1);
}}
"""


def hook_text(first: Array, layers: list[Array]) -> str:
    """The matrices are as in training: the last four rows of `first` skip the other layers."""
    passes, inputs = [HEADING], list[str]()
    for depth, matrix in enumerate([first[:-4], *layers[:-1]]):
        # A pass makes four channels, and two sets of textures take turns.
        parts = matrix.reshape(2, -1, 4, matrix.shape[1]).swapaxes(0, 1)
        outputs = [f"ZOOMNET_{'AB'[depth % 2]}{part + 1}" for part in range(len(parts))]
        for part, (base, excess) in enumerate(parts):
            sums = {"base": base, "excess": excess}
            terms = _from_features(sums, inputs) if depth else _from_luma(sums)
            body = [
                "vec4 base = vec4(0), excess = base;",
                *terms,
                "return base + max(excess, 0.0);",
            ]
            title = f"layer {depth + 1}, part {part + 1}"
            passes.append(_pass(title, inputs or ["LUMA"], outputs[part], body))
        inputs = outputs
    body = [*_from_luma({"sum": first[-4:]}), *_from_features({"sum": layers[-1]}, inputs)]
    body = ["vec4 sum = vec4(0);", *body, "return centre + sum;"]
    passes.append(_pass(f"layer {len(layers) + 1}", ["LUMA", *inputs], "ZOOMNET", body))
    return "\n".join([*passes, SHUFFLE])


def _pass(title: str, inputs: list[str], output: str, body: list[str]) -> str:
    lines = [f"//!DESC zoomnet: {title}", "//!HOOK LUMA", *(f"//!BIND {name}" for name in inputs)]
    lines += [f"//!SAVE {output}", "//!COMPONENTS 4", WHEN, "vec4 hook() {"]
    return "\n".join([*lines, *(f"    {line}" for line in body), "}\n"])


def _added(sums: dict[str, Array], columns: int | slice, kind: str, value: str) -> Iterator[str]:
    for name, matrix in sums.items():
        weights = ",".join(f"{weight:.5f}" for weight in matrix.T[columns].ravel())
        yield f"{name} += {kind}({weights}) * {value};"


def _from_luma(sums: dict[str, Array]) -> Iterator[str]:
    """Differences from the centre, so that flat stays exactly flat."""
    yield "float centre = LUMA_texOff(0).x, difference;"
    for column, (y, x) in enumerate(product(range(-2, 3), repeat=2)):
        if x or y:
            yield f"difference = LUMA_texOff(vec2({x}, {y})).x - centre;"
            yield from _added(sums, column, "vec4", "difference")


def _from_features(sums: dict[str, Array], inputs: list[str]) -> Iterator[str]:
    """Beyond the picture they are 0, as if it were flat there."""
    place, pixel = f"{inputs[0]}_pos", f"{inputs[0]}_pt"
    yield f"vec2 before = step({pixel}, {place}), after = step({place}, 1.0 - {pixel});"
    yield "vec4 tap;"
    for index, (y, x, name) in enumerate(product((-1, 0, 1), (-1, 0, 1), inputs)):
        sides = [f"{'after' if d > 0 else 'before'}.{a} * " for a, d in (("x", x), ("y", y)) if d]
        yield f"tap = {''.join(sides)}{name}_texOff(vec2({x}, {y}));"
        yield from _added(sums, slice(4 * index, 4 * index + 4), "mat4", "tap")
