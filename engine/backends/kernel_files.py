"""Reads users' filter files. OpenGL tries each text once, in a child process."""

import os
from collections.abc import Sequence
from contextlib import suppress

from ..core.arrays import Floats
from ..core.cache import MB, Cache
from ..core.errors import Failure
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..filters.user import FAMILY, curve_kernel, file_upscaler, shader_kernel
from ..upscalers.formats import read_recipe
from ..upscalers.parameters import user_code
from ..upscalers.regions import for_parts
from ..upscalers.texts import LARGEST_TEXT, read_bytes, read_text
from .gl_child import fresh_child, kept_child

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
        if shaders := dict.fromkeys(recipe.shaders()):
            with kept_child() as child:
                for shader in shaders:
                    child.call("compile", for_parts(shader, reads_parts=False), blame=path)
        return file_upscaler(path, recipe)
    code = user_code(path, read_text(path))
    if code.is_whole_shader:
        with fresh_child(_GIGABYTES) as child:
            child.call("try_shader", path, code, blame=path, seconds=_SECONDS)
        return shader_kernel(path, code)

    def sample(source: str) -> tuple[float, Floats]:
        # A slider asks again and again, so a kernel with parameters keeps its child.
        with kept_child() if code.settings else fresh_child(_GIGABYTES) as child:
            radius, weights = child.call("sample", path, source, blame=path, seconds=_SECONDS)
        return radius, weights

    return curve_kernel(path, code, sample)


def _contents(paths: Sequence[str]) -> list[object]:
    return [_content(path) for path in paths]


def _content(path: str) -> object:
    """A large file, such as a model, goes by its time. One that cannot be read equals nothing."""
    with suppress(Failure, OSError, ValueError):
        if (status := os.stat(path)).st_size > LARGEST_TEXT:  # noqa: PTH116
            return status.st_mtime_ns, status.st_size
        return hash(read_bytes(path))
    return object()
