"""What an export target is. It says what it can do, so all else is refused until it is taught."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..core.errors import UsageError
from ..filters.filter import Filter
from ..filters.parameters import Parameter


@dataclass(frozen=True)
class Target:
    # Raises UsageError with the bare reason where the target has no such kernel.
    write: Callable[[Filter], str]
    # The options that it can express, besides a kernel's own parameters; None for any.
    options: tuple[Parameter[Any], ...] | None = ()
    takes_chains: bool = False
    takes_shaders: bool = False
    # Where the target's pixels will differ from ours. Source code says so in its own comments.
    caveats: Callable[[Filter], list[str]] = lambda _: []

    def text(self, filter: Filter) -> str:
        if filter.needs_gl and not self.takes_shaders:
            raise UsageError("a whole shader only runs on OpenGL")
        if filter.is_chain and not self.takes_chains:
            raise UsageError("it has one stage only, and so no chains")
        for stage in filter.stages if self.options is not None else ():
            for option in stage.kernel.options:
                if option.name in dict(stage.changes) and option not in (self.options or ()):
                    raise UsageError(f"it has nothing like the option {option.name}")
        return self.write(filter).rstrip() + "\n"
