"""Any filter in a game, live: `Display` for pygame, and `Scaler` for a game with its own OpenGL."""

import warnings
from typing import TYPE_CHECKING

from ..backends import desktop

__all__ = ["Display", "Scaler"]

if TYPE_CHECKING:
    from .display import Display
    from .scaler import Scaler
else:
    # Each loads on first use, so that a game that only takes `Scaler` keeps its own settings.
    def __getattr__(name: str) -> type:
        if name == "Scaler":
            from .scaler import Scaler

            return Scaler
        if name != "Display":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if mixed := desktop.mixed_pygame():
            warnings.warn(mixed, stacklevel=2)
        desktop.ask_for_exact_pixels()  # now, since the game's `pygame.init()` comes next
        from .display import Display

        globals()["Display"] = Display
        return Display
