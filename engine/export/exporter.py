"""An exporter writes a filter for one target. It refuses whatever it does not list."""

from collections.abc import Callable, Sequence
from typing import Any

from ..core.errors import UsageError
from ..core.frozen import frozen
from ..filters.conventions import Library
from ..filters.filter import Filter, Stage
from ..filters.kernels import Kernel
from ..filters.options import ALIGN
from ..filters.parameters import Parameter
from ..pictures.picture import Picture
from ..plan.libraries.weighings import weighing_of


@frozen
class Exporter:
    # Raises UsageError with the bare reason where the target has no such kernel.
    write: Callable[[Filter], str]
    # The kinds of kernel that it knows, and not their subclasses; None for all that need no GL.
    kinds: tuple[type[Kernel], ...] | None
    # The options that it can express, besides a kernel's own parameters; None for any.
    options: tuple[Parameter[Any], ...] | None
    takes_chains: bool = False
    takes_cells: bool = False
    # Whether the target runs zoomlab's own OpenGL, and so whole shaders too.
    has_gl: bool = False
    # The names of the built-in upscalers that `write` takes.
    upscalers: tuple[str, ...] = ()
    # Where the target's pixels will differ from ours.
    caveats: Callable[[Filter], list[str]] = lambda _: []
    # For a target that holds a picture: `write`, with this one in place of its own.
    write_showing: Callable[[Filter, Picture], str] | None = None
    # For a target that runs upscalers: from them and the last kernel's text, the whole text.
    write_upscaled: Callable[[Sequence[Stage], str], str] | None = None
    # The file's extension, for a filter that needs another than the target's own.
    extension: Callable[[Filter], str | None] = lambda _: None

    # The libraries whose presets it runs itself. Of any other, it has only the kernel.
    libraries: tuple[Library, ...] = ()

    def check(self, filter: Filter) -> None:
        """Raises UsageError for a kind of kernel, an option or a chain that it does not list."""
        if filter.upscales and self.write_upscaled:
            raise UsageError("it has one kernel only, after all the upscalers")
        for stage in filter.stages:
            kernel = stage.kernel
            if kernel.name in self.upscalers:
                continue
            if stage.upscales and self.kinds is not None:
                raise UsageError(f"it cannot run an upscaler such as {kernel.title}")
            if kernel.needs_gl and not self.has_gl and type(kernel) not in (self.kinds or ()):
                raise UsageError("a whole shader only runs on OpenGL")
            if self.kinds is not None and type(kernel) not in self.kinds:
                raise UsageError(f"it has nothing like {kernel.name}")
            for option in kernel.options if self.options is not None else ():
                if option.name in dict(stage.changes) and option not in (self.options or ()):
                    raise UsageError(f"it has nothing like the option {option.name}")
            self._check_preset(stage)
        if filter.is_chain and not self.takes_chains:
            raise UsageError("it has one stage only, and so no chains")

    def _check_preset(self, stage: Stage) -> None:
        library, weighing = stage.kernel.library, weighing_of(stage)
        if self.options is None or not library or library in self.libraries:
            return
        if weighing and weighing.changes_kernel:
            raise UsageError(f"it has a kernel, and {library.title} does more than apply one")
        if stage[ALIGN] != ALIGN.default and ALIGN not in self.options:
            raise UsageError(f"it does not shift the picture, as {library.title} does")

    def text(self, filter: Filter, picture: Picture | None = None) -> str:
        if filter.cells and not self.takes_cells:
            raise UsageError("it cannot keep to the cells of an atlas")
        upscalers = filter.stages[:-1]
        if self.write_upscaled and upscalers and all(stage.upscales for stage in upscalers):
            return self.write_upscaled(upscalers, self.text(Filter((filter.last,))))
        self.check(filter)
        if picture and self.write_showing:
            return self.write_showing(filter, picture).rstrip() + "\n"
        return self.write(filter).rstrip() + "\n"
