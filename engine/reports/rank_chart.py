"""Quality against time: a dot for each filter."""

from collections.abc import Iterator, Sequence
from math import log10

from ..analysis.rank import RoundTrip
from ..analysis.scores import Score
from ..core.geometry import Point, Rect, clamp
from ..filters.text import filter_label
from .drawing import DIM, INK, Axes, Dot, Drawing, Line, Text, padded, text_width

_BEST, _REST, _LEADER = "#0a6fd0", "#8d929d", "#c4c8d0"
_SIZE, _LINE = 11, 13


def rank_chart(scores: Sequence[RoundTrip], by: Score, title: str, caveat: str) -> Drawing:
    """`scores` has the best first."""
    drawing = Drawing(1000, 620 if len(scores) < 20 else 860)
    xs = [log10(max(score.ms, 1e-3)) for score in scores]
    ys = [score.scores[by.name] or 0 for score in scores]
    area = Rect(64, 96, drawing.width - 96, drawing.height - 176)
    axes = Axes(area, padded(min(xs), max(xs), 0.12), padded(min(ys), max(ys), 0.08), True)
    drawing.marks += [
        Text((area.x, 28), title, INK, 17),
        Text((area.x, 51), "Blue: no other filter is both better and quicker.", DIM),
        Text((area.x, drawing.height - 20), caveat, DIM, _SIZE),
    ]
    y_name = f"{by.title}, {by.unit}" if by.unit else by.title
    axes.draw(drawing, "milliseconds to enlarge, on this machine (logarithmic)", y_name)
    places = [axes.place(x, y) for x, y in zip(xs, ys, strict=True)]
    best = [i for i in range(len(scores)) if all(xs[i] < x for x in xs[:i])]
    taken = [Rect(x - 4, y - 4, 8, 8) for x, y in places]
    marks: list[Dot | Text] = []
    for i in sorted(range(len(scores)), key=lambda i: i not in best):
        name, (x, y) = filter_label(scores[i].filter), places[i]
        room = _room(places[i], 1.05 * text_width(name, _SIZE) + 4, area, taken)
        taken.append(room)
        near = clamp(x, room.x, room.right), room.middle[1]
        if abs(near[0] - x) + abs(near[1] - y) > 9:
            drawing.marks.append(Line([(x, y), near], _LEADER, 0.75))
        marks.append(Dot((x, y), _BEST if i in best else _REST, 3.5))
        marks.append(Text((room.x + 2, near[1]), name, _BEST if i in best else INK, _SIZE))
    drawing.marks += marks
    return drawing


def _room(dot: Point, width: float, area: Rect, taken: Sequence[Rect]) -> Rect:
    """The nearest place for a name that covers no dot and no other name."""

    def places() -> Iterator[Rect]:
        steps = [(across, down) for across in range(0, 360, 12) for down in range(-300, 300, 7)]
        for across, down in sorted(steps, key=lambda step: step[0] ** 2 + (step[1] - 1) ** 2):
            for x in (dot[0] + 5 + across, dot[0] - 5 - across - width):
                yield Rect(x, dot[1] + down - 1 - _LINE / 2, width, _LINE)

    def is_free(place: Rect) -> bool:
        is_inside = area.contains(place[:2]) and area.contains((place.right, place.bottom))
        return is_inside and all(place.overlap(other).is_empty for other in taken)

    return next(filter(is_free, places()), next(places()))
