"""The one cache type: it drops the least recently used values once they pass a budget in bytes."""

from collections.abc import Callable, Hashable, Iterator
from threading import RLock
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

MB = 1 << 20


class Cache(Generic[Key, Value]):
    """Safe to share between threads. The newest value always stays, however large it is."""

    def __init__(
        self,
        budget: int,
        size: Callable[[Value], int] | int,
        *,
        most: int = 256,
        free: Callable[[Value], object] = lambda _: None,
        in_use: Callable[[Key], bool] = lambda _: False,
    ) -> None:
        """
        size:   the bytes of a value, or one estimate for all of them
        most:   a limit on the count, since a key may hold more memory than its value
        free:   called with each value that leaves, such as a texture to delete
        in_use: such keys are never dropped, and do not count against the limits
        """
        self._budget, self._size, self._most = budget, size, most
        self._free, self._in_use = free, in_use
        self._entries: dict[Key, tuple[Value, int]] = {}  # each with its size, the newest last
        self._lock = RLock()

    def __contains__(self, key: Key) -> bool:
        return key in self._entries

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Key]:
        with self._lock:
            return iter(list(self._entries))

    def items(self) -> list[tuple[Key, Value]]:
        """The oldest first. This does not count as using them."""
        with self._lock:
            return [(key, value) for key, (value, _) in self._entries.items()]

    def get(self, key: Key) -> Value | None:
        """The value, which now counts as the newest; or None."""
        with self._lock:
            if (entry := self._entries.pop(key, None)) is None:
                return None
            self._entries[key] = entry
            return entry[0]

    def get_or_make(self, key: Key, make: Callable[[], Value]) -> Value:
        """`make` runs without the lock, so two threads may both make a missing value."""
        value = self.get(key)
        return self.put(key, make()) if value is None else value

    def put(self, key: Key, value: Value) -> Value:
        size = self._size if isinstance(self._size, int) else self._size(value)
        with self._lock:
            if (old := self._entries.pop(key, None)) and old[0] is not value:
                self._free(old[0])
            self._entries[key] = value, size
            self.trim()
        return value

    def drop(self, key: Key) -> None:
        with self._lock:
            if entry := self._entries.pop(key, None):
                self._free(entry[0])

    def clear(self) -> None:
        for key in self:
            self.drop(key)

    def trim(self) -> None:
        """Drop what is over the limits. `put` does so too; call this when `in_use` has changed."""
        with self._lock:
            if self._fits(len(self._entries), sum(size for _, size in self._entries.values())):
                return
            newest = next(reversed(self._entries))
            spare = [(k, size) for k, (_, size) in self._entries.items() if not self._in_use(k)]
            count, total = len(spare), sum(size for _, size in spare)
            for key, size in spare:
                if key is newest or self._fits(count, total):
                    break
                self.drop(key)
                count, total = count - 1, total - size

    def _fits(self, count: int, total: int) -> bool:
        return count <= self._most and total <= self._budget
