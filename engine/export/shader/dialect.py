"""Source code as lists of lines, and how each shading language differs from the GLSL in them."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ...core.frozen import frozen

Lines = list[str]


def block(head: str, body: Lines) -> Lines:
    return [f"{head} {{", *(f"    {line}" for line in body), "}"]


def loop(index: str, count: int | str, body: Lines) -> Lines:
    return block(f"for (int {index} = 0; {index} < {count}; {index}++)", body)


def function(signature: str, body: Lines) -> str:
    return "\n".join(block(signature, body))


GL_WRAPS = {"clamp": "CLAMP_TO_EDGE", "wrap": "REPEAT", "mirror": "MIRRORED_REPEAT"}


class SamplerState(NamedTuple):
    # "none", or how the levels are read: "nearest" or "linear".
    mipmaps: str = "none"
    anisotropy: int = 1
    # "clamp", "wrap" or "mirror".
    edge: str = "clamp"


@frozen
class Dialect:
    version: str
    # The sampler's settings, in the words of this language's users.
    sampler: Callable[[SamplerState], str]
    # What makes a sampler tile the texture.
    tiling: str
    # Patterns and what replaces them, applied in order to all but the comments.
    spellings: Mapping[str, str]
    # Whether a user's own GLSL can stand in it as it is.
    is_glsl: bool = False
    # Whether textures and results have straight alpha. The texture unit cannot blend that rightly.
    straight_alpha: bool = False

    def spell(self, code: str) -> str:
        parts = re.split(r"(//.*)", code)
        for pattern, replacement in self.spellings.items():
            parts[::2] = [re.sub(pattern, replacement, part) for part in parts[::2]]
        return "".join(parts)


def gl_minifier(state: SamplerState) -> str:
    return "LINEAR" if state.mipmaps == "none" else f"LINEAR_MIPMAP_{state.mipmaps.upper()}"


def _gl_sampler(state: SamplerState) -> str:
    words = ["GL_LINEAR", f"GL_{GL_WRAPS[state.edge]}"]
    if state.mipmaps != "none":
        words.append(f"minified by GL_{gl_minifier(state)}")
    if state.anisotropy > 1:
        words.append(f"GL_TEXTURE_MAX_ANISOTROPY {state.anisotropy}")
    return ", ".join(words)


GLSL = Dialect(
    "GLSL 3.30, or GLSL ES 3.00 with highp floats and samplers",
    _gl_sampler,
    "GL_REPEAT",
    # The version for both axes has its own name only for languages without overloading.
    {r"\bresampleWeights\b": "resampleWeight"},
    is_glsl=True,
)
