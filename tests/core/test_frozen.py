"""`@frozen` against the standard library's frozen dataclass."""

from dataclasses import dataclass, field, replace
from itertools import product

import pytest

from zoomlab.core.frozen import frozen, frozen_by_identity


def examples(decorate):
    @decorate
    class Pair:
        a: int
        b: float = 0
        note: str = field(default="", compare=False, repr=False)

    class Kind(Pair):
        pass

    made = [kind(*values) for kind in (Pair, Kind) for values in product((1, 2), (0, 0.5), "xy")]
    return [*made, replace(made[0], b=0.5), (1, 0), None]


@pytest.mark.parametrize(("ours", "eq"), [(frozen, True), (frozen_by_identity, False)])
def test_it_compares_hashes_and_prints_as_a_frozen_dataclass(ours, eq):
    def behaviour(values):
        equal = [(one == other, one != other) for one, other in product(values, values)]
        return equal, len(set(values)), [repr(each).rpartition(">.")[2] for each in values]

    assert behaviour(examples(ours)) == behaviour(examples(dataclass(frozen=True, eq=eq)))


def test_a_hash_of_its_own_stays():
    @frozen
    class Own:
        a: int

        def __hash__(self):
            return 7

    assert hash(Own(1)) == 7
