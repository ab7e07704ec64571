"""The blind test: two entries in random order, round after round."""

from dataclasses import dataclass, field
from math import comb
from random import Random, SystemRandom

from ..slot import Entry

ROUNDS = (10, 20, 30)
SIGNIFICANT = 0.05


@dataclass
class BlindTest:
    pair: tuple[Entry, Entry]
    rounds: int
    # A toss for each round: an even share of sides would let the last rounds be counted out.
    coin: Random = field(default_factory=SystemRandom)
    # For each round that is over, the place in `pair` of the one that was preferred.
    votes: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._firsts = [self.coin.randrange(2) for _ in range(self.rounds)]

    @property
    def is_over(self) -> bool:
        return len(self.votes) == self.rounds

    @property
    def sides(self) -> tuple[Entry, Entry]:
        """In this round."""
        first = self._firsts[len(self.votes)]
        return self.pair[first], self.pair[1 - first]

    def prefer(self, side: int) -> None:
        self.votes.append(self._firsts[len(self.votes)] ^ side)

    def verdict(self, titles: tuple[str, str]) -> tuple[str, str]:
        """Which was preferred, and whether that could be chance."""
        counts = [self.votes.count(place) for place in (0, 1)]
        wins = max(counts)
        if counts[0] == counts[1]:
            return (
                f"Each was preferred {wins} times",
                "That is just what chance would give (p = 1).",
            )
        found = f"{titles[counts.index(wins)]} was preferred in {wins} of {self.rounds} rounds"
        p = p_value(wins, self.rounds)
        judged = "is unlikely to be" if p < SIGNIFICANT else "could well be"
        how_often = f"{p:.0%} of tests" if p >= 0.01 else f"1 test of {round(1 / p):,}"
        reason = f"guessing is at least this one-sided in {how_often} (p = {p:.2g})"
        return found, f"That {judged} chance: {reason}."


def p_value(wins: int, rounds: int) -> float:
    """The exact, two-sided binomial test: how often a fair coin gives a split this uneven."""
    tail = sum(comb(rounds, count) for count in range(max(wins, rounds - wins), rounds + 1))
    return min(1.0, 2 * tail / (1 << rounds))
