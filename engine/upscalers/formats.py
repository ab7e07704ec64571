"""The kinds of file that are upscalers, a row each."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from .recipe import Recipe
from .texts import read_text

# The suffix of a user's kernel. Other formats use it too, and are recognised by their text.
GLSL = ".glsl"
# The files of RetroArch's other drivers, each with the suffix of its GLSL version.
SLANG = {".slangp": ".glslp", ".slang": ".glsl"}


class FileKind(NamedTuple):
    suffixes: tuple[str, ...]
    # A module here and its function, by name, so that starting does not import them.
    module: str
    reader: str
    # Whether a .glsl file with this text is one.
    claims: Callable[[str], bool] = lambda _: False

    def read(self, path: str) -> Recipe:
        recipe: Recipe = getattr(import_module(f".{self.module}", __package__), self.reader)(path)
        return recipe


def has_hooks(text: str) -> bool:
    return bool(re.search(r"(?m)^[^\S\n]*//! *HOOK", text))


def is_retroarch_shader(text: str) -> bool:
    """Whether the text has a vertex stage, and chooses between its stages by #if."""
    chooses = re.search(r"(?m)^[ \t]*#[ \t]*(?:el)?if.*\b(?:VERTEX|FRAGMENT)\b", text)
    return bool(chooses) and "VertexCoord" in text


def has_main_image(text: str) -> bool:
    return bool(re.search(r"(?m)^[ \t]*(void|#define)\s+mainImage\s*\(", text))


FILE_KINDS = (
    FileKind((".hook",), "hooks", "read_hook_file", has_hooks),
    FileKind((".glslp", *SLANG), "retroarch", "read_preset", is_retroarch_shader),
    FileKind((".frag",), "shadertoy", "Shadertoy", has_main_image),
    FileKind((".onnx",), "onnx_model", "read_model"),
)
SUFFIXES = (GLSL, *(suffix for kind in FILE_KINDS for suffix in kind.suffixes))


def read_recipe(path: str) -> Recipe | None:
    """None for a .glsl file of no such format. Raises Failure."""
    text = read_text(path) if path.lower().endswith(GLSL) else None
    for kind in FILE_KINDS:
        if path.lower().endswith(kind.suffixes) if text is None else kind.claims(text):
            return kind.read(path)
    return None
