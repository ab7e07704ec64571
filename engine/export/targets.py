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
from ..plan.runs import file_notices
from .exporter import Exporter


class ExportTarget(NamedTuple):
    title: str
    extension: str
    summary: str
    # The module here that has NAME_EXPORTER. It is imported when it is first needed.
    module: str = "shader_files"


TARGETS = {
    "glsl": ExportTarget("GLSL", ".glsl", "A function for OpenGL and WebGL 2"),
    "webgl": ExportTarget("WebGL page", ".html", "One page that spins the picture", "page"),
    "shadertoy": ExportTarget("Shadertoy", ".frag", "A spinning floor, for the Image tab"),
    "godot": ExportTarget("Godot", ".gdshader", "A shader for a Godot 4 sprite"),
    "hlsl": ExportTarget("HLSL", ".hlsl", "A pixel shader for Direct3D"),
    "mpv": ExportTarget("mpv", ".conf", "Lines for mpv.conf, or a hook file", "mpv"),
    "imagemagick": ExportTarget("ImageMagick", ".sh", "A command that resizes", "imagemagick"),
    "python": ExportTarget("Python", ".py", "A function that resizes", "python"),
    "pygame": ExportTarget("pygame", ".py", "Lines that show a game through it", "python"),
}
# Shaders and pages say "exported by zoomlab", which becomes the mark of our own files.
_CREDIT = r"(?<=[Ee]xported by )zoomlab( \(checksum \w+\))?"
# For asking whether a page can be written, without encoding a real picture.
_DOT = Picture(np.zeros((1, 1, 3), np.uint8), "dot")


def export(filter: Filter, target: str, picture: Picture | None = None) -> str:
    """The text, ending in a newline. Raises UsageError where the target cannot express it."""
    exporter = exporter_of(target)
    try:
        return with_checksum(re.sub(_CREDIT, MARK, exporter.text(filter, picture), count=1))
    except UsageError as reason:
        others = [other for other in TARGETS if other != target and not refusal(filter, other)]
        remedy = f"; export it as {' or '.join(others)}" if others else ""
        raise UsageError(
            f"cannot export {filter_label(filter)} as {target}: {reason}{remedy}"
        ) from None


def refusal(filter: Filter, target: str) -> str | None:
    """Why the target cannot express the filter, if it cannot."""
    try:
        exporter_of(target).text(filter, _DOT)
    except UsageError as reason:
        return str(reason)
    return None


def caveats(filter: Filter, target: str) -> list[str]:
    return exporter_of(target).caveats(filter) + file_notices(filter)


def extension_of(filter: Filter, target: str) -> str:
    return exporter_of(target).extension(filter) or TARGETS[target].extension


def export_file(filter: Filter, target: str, picture: Picture | None = None) -> bytes:
    """As `export`. Options and commands are printed bare, and gain a header line in a file."""
    text = export(filter, target, picture)
    if not re.search(_CREDIT, text):
        comment = "#" if extension_of(filter, target) in (".conf", ".sh", ".py") else "//"
        text = f"{comment} Exported by {MARK}.\n{text}"
    return text.encode()


def exporter_of(target: str) -> Exporter:
    if target not in TARGETS:
        raise UsageError(f"unknown target {target!r}; choose from {', '.join(TARGETS)}")
    module = import_module(f".{TARGETS[target].module}", __package__)
    exporter: Exporter = getattr(module, f"{target.upper()}_EXPORTER")
    return exporter
