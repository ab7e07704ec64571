"""What `identify` has found, in words."""

from ..core.numbers import number_text
from ..filters.text import filter_text
from .identify import Match, winners


def verdict(matches: list[Match]) -> str:
    names = [match_name(match) for match in winners(matches)]
    if len(names) == 1:
        return f"Made by {names[0]}."
    if names:
        return f"{len(names)} filters tie on these pictures: {', '.join(names)}."
    return (
        f"None fits. The closest is {match_name(matches[0])}, up to {matches[0].max_error:.1f} "
        "levels off; the copy may also have been compressed, cropped or sharpened, or decoded "
        "at a reduced size, as Pillow's thumbnail does with a JPEG file."
    )


def match_name(match: Match) -> str:
    if match.reducing_gap:
        return f"{filter_text(match.filter)} with reducing_gap={match.reducing_gap:g} (thumbnail)"
    if not match.scale:
        return filter_text(match.filter)
    factors = "x".join(number_text(factor) for factor in dict.fromkeys(match.scale))
    return f"{filter_text(match.filter)} --scale {factors}"
