"""A dialog lies over the scene, and takes the keys and typed text until it is closed."""

from ..panels.frame import Frame
from ..view.keys import WHILE_TYPING


class Dialog:
    is_closed = False
    # Those of the key table that still work.
    other_chords: tuple[str, ...] = WHILE_TYPING

    def draw(self, frame: Frame) -> None:
        raise NotImplementedError

    def press(self, chord: str) -> bool:
        """Says whether it has used the key."""
        raise NotImplementedError

    def type(self, text: str) -> None:
        raise NotImplementedError

    def close(self) -> None:
        self.is_closed = True
