"""Upscalers for mpv: our own as one hook file, and a user's hook files as lines that name them."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..core.errors import UsageError
from ..filters.filter import Filter, Stage
from ..filters.kernels import Upscaler
from ..plan.runs import file_notices
from ..upscalers.built_in import BuiltIn
from ..upscalers.hooks import HookFile
from ..upscalers.recipe import Recipe

# Without it, mpv rounds an OFFSET away when the hooks give just the size of the window.
_KEEP_OFFSET = "--scaler-resizes-only=no"
_EXTENSION = ".glsl"
# What both mpv.conf and a shell's $(…) take as it is.
_PLAIN_PATH = re.compile(r"[\w/\\:.,+@~-]+")


def with_hooks(upscalers: Sequence[Stage], kernel_options: str) -> str:
    recipes, options = _recipes(upscalers), [*kernel_options.split(), _KEEP_OFFSET]
    for stage, recipe in zip(upscalers, recipes, strict=True):
        if not isinstance(recipe, BuiltIn | HookFile):
            raise UsageError(f"mpv runs hook files only, and {stage.kernel.title} is none")
        if stage.changes:
            raise UsageError(f"mpv's `gpu` output has no way to set {stage.changes[0][0]}")
    own = _own(upscalers)
    if not own:
        return "\n".join([*map(_shader_line, upscalers), *options, ""])
    if len(own) < len(upscalers):
        raise UsageError("a built-in upscaler becomes a file of its own, so export it alone")
    if own != sorted(own, key=lambda row: row.bands != "luma"):
        raise UsageError("mpv runs an upscaler of luma before those of colour")
    lines = [f"--glsl-shaders-append=~~/{_file_name(own)}", *options]
    heading = f"// Save this as {_file_name(own)} beside mpv.conf, and add these lines to that:\n"
    heading += "".join(f"//   {line}\n" for line in lines)
    texts = [row.path.read_text(encoding="utf-8") for row in own for _ in range(row.repeats)]
    return "\n".join([heading, *texts])


def hook_caveats(filter: Filter) -> list[str]:
    own, notes = _own(filter.stages), []
    if own:
        notes.append("this is a hook file, and its first lines say what goes into mpv.conf")
    if any(row.bands == "luma" for row in own):
        notes.append("mpv runs it on video and grey pictures, but not on RGB ones")
    files = [stage for stage in filter.stages if stage.upscales and not _own([stage])]
    if not all(_PLAIN_PATH.fullmatch(_path_of(stage)) for stage in files):
        notes.append(
            "a path is quoted for mpv.conf: add the lines to that, or use mpv --include=FILE"
        )
    return notes + file_notices(filter)


def _shader_line(stage: Stage) -> str:
    path = _path_of(stage)
    if _PLAIN_PATH.fullmatch(path):
        return f"--glsl-shaders-append={path}"
    if not path.isprintable():
        raise UsageError("mpv.conf cannot hold a path with a line break or the like; rename it")
    # mpv.conf quotes any text by its length in bytes. A shell cannot pass that on, so the spaces
    # round the = make `mpv $(zoomlab export …)` stop with an error, and not read another path.
    return f"--glsl-shaders-append = %{len(path.encode())}%{path}"


def _path_of(stage: Stage) -> str:
    return str(Path(stage.kernel.name).absolute())


def hook_extension(filter: Filter) -> str | None:
    return _EXTENSION if _own(filter.stages) else None


def _recipes(stages: Sequence[Stage]) -> list[Recipe]:
    return [stage.kernel.recipe for stage in stages if isinstance(stage.kernel, Upscaler)]


def _own(stages: Sequence[Stage]) -> list[BuiltIn]:
    return [recipe for recipe in _recipes(stages) if isinstance(recipe, BuiltIn)]


def _file_name(own: Sequence[BuiltIn]) -> str:
    return "+".join(row.name for row in own) + _EXTENSION
