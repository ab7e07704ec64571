"""Which filters are in play: the shortlist, the active one and the one it is compared with."""

from collections.abc import Sequence
from dataclasses import replace

from ..filters.kernel import Filter, Kernel
from ..filters.registry import CLASSIC, DEFAULT

LEAST_LISTED = 2


class Filters:
    def __init__(self, named: Sequence[Filter] = ()) -> None:
        self.shortlist = list(dict.fromkeys(named) if len(named) > 1 else CLASSIC)
        # The last filter used that is not on the shortlist. It is listed, to be found again.
        self.guest: Filter | None = None
        self.active = named[0] if named else DEFAULT
        self.other = named[1] if len(named) > 1 else CLASSIC[0]
        if len(named) == 1 and self.active == self.other:
            self.other = DEFAULT
        # Until the other filter is chosen, it is the one that was used before.
        self.other_is_chosen = len(named) > 1
        self.active_is_right = False
        self._admit(self.active)

    @property
    def listed(self) -> list[Filter]:
        """What the panel lists, Tab cycles and the grid shows."""
        if self.guest and self.guest not in self.shortlist:
            return [*self.shortlist, self.guest]
        return self.shortlist

    @property
    def sides(self) -> tuple[Filter, Filter]:
        return (self.other, self.active) if self.active_is_right else (self.active, self.other)

    @property
    def kernels(self) -> set[Kernel]:
        return {filter.kernel for filter in (*self.listed, self.active, self.other)}

    def select(self, filter: Filter, *, comparing: bool = False) -> None:
        self.other_is_chosen |= comparing
        if filter != self.active and not self.other_is_chosen:
            self.other = self.active
        self.active = filter
        self._admit(filter)

    def tune(self, filter: Filter) -> None:
        """A run of changes counts as one choice, so the untuned filter stays the other one."""
        if self.active in self.shortlist:
            self.select(filter)
        self.active = filter
        self._admit(filter)

    def neighbour(self, step: int) -> Filter:
        listed = self.listed
        if self.active not in listed:
            return listed[0 if step > 0 else -1]
        return listed[(listed.index(self.active) + step) % len(listed)]

    def toggle_listed(self, filter: Filter) -> bool:
        """Add to the shortlist, or take off it. False if that would leave too few."""
        if filter not in self.shortlist:
            self.shortlist.append(filter)
        elif len(self.shortlist) <= LEAST_LISTED:
            return False
        else:
            self.shortlist.remove(filter)
        if self.guest == filter:
            self.guest = None
        return True

    def change_side(self) -> None:
        """Make the other side the one that keys change. Nothing moves."""
        self.active, self.other = self.other, self.active
        self.active_is_right = not self.active_is_right
        self.other_is_chosen = True
        self._admit(self.active)

    def swap_sides(self) -> None:
        self.active_is_right = not self.active_is_right

    def replace_kernel(self, old: Kernel, new: Kernel) -> None:
        """After a file was read again. Its options stay, unless it has changed its form."""

        def renewed(filter: Filter) -> Filter:
            if filter.kernel is not old:
                return filter
            return (
                replace(filter, kernel=new)
                if new.method is old.method
                else Filter(new, new.defaults)
            )

        self.shortlist = list(dict.fromkeys(map(renewed, self.shortlist)))
        self.active, self.other = renewed(self.active), renewed(self.other)
        self.guest = self.guest and renewed(self.guest)

    def _admit(self, filter: Filter) -> None:
        if filter not in self.shortlist:
            self.guest = filter
