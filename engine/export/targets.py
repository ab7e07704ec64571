"""A filter as text to paste into another program."""

import re
from importlib import import_module
from typing import NamedTuple

import numpy as np

from ..core.errors import UsageError
from ..core.output import MARK, with_checksum
from ..filters.filter import Filter
from ..filters.text import filter_label
from ..pictures.picture import Picture
from .target import Target


class Form(NamedTuple):
    title: str
    extension: str
    summary: str


# Each is a module here whose `TARGET` is a `Target`.
FORMS = {
    "glsl": Form("GLSL", ".glsl", "A function for OpenGL and WebGL 2"),
    "webgl": Form("WebGL page", ".html", "One page that spins the picture"),
    "shadertoy": Form("Shadertoy", ".frag", "A spinning floor, for the Image tab"),
    "godot": Form("Godot", ".gdshader", "A shader for a Godot 4 sprite"),
    "hlsl": Form("HLSL", ".hlsl", "A pixel shader for Direct3D"),
    "mpv": Form("mpv", ".conf", "Lines for mpv.conf, or a hook file"),
    "imagemagick": Form("ImageMagick", ".sh", "A command that resizes"),
    "python": Form("Python", ".py", "A function that resizes"),
}
# Shaders and pages say "exported by zoomlab", which becomes the mark of our own files.
_CREDIT = r"(?<=[Ee]xported by )zoomlab( \(checksum \w+\))?"
# For asking whether a page can be written, without encoding a real picture.
_DOT = Picture(np.zeros((1, 1, 3), np.uint8), "dot")


def export(filter: Filter, form: str, picture: Picture | None = None) -> str:
    """The text, ending in a newline. Raises UsageError where the target cannot express it."""
    target = target_of(form)
    try:
        return with_checksum(re.sub(_CREDIT, MARK, target.text(filter, picture), count=1))
    except UsageError as reason:
        others = [other for other in FORMS if other != form and not refusal(filter, other)]
        remedy = f"; export it as {' or '.join(others)}" if others else ""
        raise UsageError(
            f"cannot export {filter_label(filter)} as {form}: {reason}{remedy}"
        ) from None


def refusal(filter: Filter, form: str) -> str | None:
    """Why the target cannot express the filter, if it cannot."""
    try:
        target_of(form).text(filter, _DOT)
    except UsageError as reason:
        return str(reason)
    return None


def caveats(filter: Filter, form: str) -> list[str]:
    return target_of(form).caveats(filter)


def extension_of(filter: Filter, form: str) -> str:
    return target_of(form).extension(filter) or FORMS[form].extension


def export_file(filter: Filter, form: str, picture: Picture | None = None) -> bytes:
    """As `export`. Options and commands are printed bare, and gain a header line in a file."""
    text = export(filter, form, picture)
    if not re.search(_CREDIT, text):
        comment = "#" if extension_of(filter, form) in (".conf", ".sh", ".py") else "//"
        text = f"{comment} Exported by {MARK}.\n{text}"
    return text.encode()


def target_of(form: str) -> Target:
    if form not in FORMS:
        raise UsageError(f"unknown form {form!r}; choose from {', '.join(FORMS)}")
    target: Target = import_module(f".{form}", __package__).TARGET
    return target
