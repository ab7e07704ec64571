"""Reads users' filter files. OpenGL tries each text once, in a child process."""

import os
from collections.abc import Sequence
from contextlib import suppress

from ..core.cache import MB, Cache
from ..core.errors import Failure
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..filters.user import FAMILY, curve_kernel, file_upscaler, shader_kernel
from ..upscalers.formats import read_recipe
from ..upscalers.texts import LARGEST_TEXT, code_of, read_bytes, read_text
from .child_passes import check_shaders
from .gl_child import fresh_child

# Starting Python and OpenGL takes about one of these.
_SECONDS = 20
_GIGABYTES = 2
# By path: the kernel, and what its files held when it was read.
_kept = Cache[tuple[str, bool], tuple[Kernel, list[object]]](256 * MB, MB)


def read_kernel(path: str, *, for_game: bool = False) -> Kernel:
    """The same kernel for as long as its files stay the same. Raises Failure.

    Only a game, whose picture moves, may have a preset that feeds earlier results back.
    """
    if (kept := _kept.get((path, for_game))) and _contents(files_of(kept[0])) == kept[1]:
        return kept[0]
    before = _contents([path])
    kernel = _read(path, for_game)
    _kept.put((path, for_game), (kernel, before + _contents(files_of(kernel)[1:])))
    return kernel


def files_of(kernel: Kernel) -> list[str]:
    return [kernel.name, *kernel.other_files]


def files_read_by(*filters: Filter) -> list[str]:
    """The user's files behind these filters, with a preset's passes and textures."""
    kernels = [stage.kernel for filter in filters for stage in filter.stages]
    return [file for kernel in kernels if kernel.family == FAMILY for file in files_of(kernel)]


def _read(path: str, for_game: bool) -> Kernel:
    if recipe := read_recipe(path):
        if recipe.fault_if_still and not for_game:
            raise Failure(recipe.fault_if_still)
        check_shaders(recipe, path)
        return file_upscaler(path, recipe)
    source = code_of(path, read_text(path))
    with fresh_child(_GIGABYTES) as child:
        curve = child.call("try_filter", path, source, blame=path, seconds=_SECONDS)
    return curve_kernel(path, source, *curve) if curve else shader_kernel(path, source)


def _contents(paths: Sequence[str]) -> list[object]:
    return [_content(path) for path in paths]


def _content(path: str) -> object:
    """A large file, such as a model, goes by its time. One that cannot be read equals nothing."""
    with suppress(Failure, OSError, ValueError):
        if (status := os.stat(path)).st_size > LARGEST_TEXT:  # noqa: PTH116
            return status.st_mtime_ns, status.st_size
        return hash(read_bytes(path))
    return object()
