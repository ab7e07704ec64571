"""The short messages that come and go."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ..core.errors import printable

_MOST, _OFFER_SECONDS = 3, 20


class Offer(NamedTuple):
    """A button on a toast."""

    label: str
    accept: Callable[[], object]


@dataclass
class Toast:
    text: str
    is_error: bool
    seconds_left: float
    # What it is about. A new toast takes the place of the one with its key.
    key: Hashable
    offer: Offer | None = None

    @property
    def is_brief(self) -> bool:
        return not self.offer and self.seconds_left < inf


class Toasts:
    def __init__(self) -> None:
        self.shown: list[Toast] = []

    @property
    def stay(self) -> bool:
        """Whether any of them stays until it is dismissed."""
        return any(toast.seconds_left == inf for toast in self.shown)

    def say(
        self, text: str, *, is_error: bool = False, stays: bool = False, key: Hashable = None
    ) -> None:
        """One that stays is there until `withdraw` or Esc takes it away."""
        text = printable(text)
        if text.partition(" ")[0].isalpha():  # and so is no file's name
            text = text[0].upper() + text[1:]
        self.withdraw(key or text)
        if len(self.shown) >= _MOST:
            self.shown.remove(min(self.shown, key=lambda toast: toast.seconds_left))
        reading_time = inf if stays else (6 if is_error else 2) + len(text) / 30
        self.shown.append(Toast(text, is_error, reading_time, key or text))

    def offer(self, text: str, offer: Offer, key: Hashable) -> None:
        self.say(text, key=key)
        self.shown[-1].offer, self.shown[-1].seconds_left = offer, _OFFER_SECONDS

    def withdraw(self, key: Hashable) -> None:
        self.keep(lambda toast: toast.key != key)

    def keep(self, is_kept: Callable[[Toast], bool]) -> bool:
        """Says whether any has gone."""
        count, self.shown = len(self.shown), list(filter(is_kept, self.shown))
        return len(self.shown) != count

    def advance(self, seconds: float) -> bool:
        for toast in self.shown:
            toast.seconds_left -= seconds
        return self.keep(lambda toast: toast.seconds_left > 0)
