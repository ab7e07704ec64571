"""From a measured box to the crops, sizes and scales that could have given it."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from ...core.arrays import Floats
from ...core.geometry import Size
from ...filters.conventions import OWN
from ...filters.filter import Filter
from ...filters.options import ALIGN
from .guess import Placement, Scale, Span
from .pair import Pair

# How far a measured box may be off: in the copy's pixels, and at least in the original's.
_DOUBT, _LEAST_DOUBT = 0.12, 0.2


def boxes_at(ends: Floats, pair: Pair) -> list[Placement]:
    """From where the copy's content lies in the original.

    Flat bands around the content may be parts of the picture, or padding: there is a box for each.
    """
    choices = []
    for axis, content in enumerate(pair.content[::-1]):
        (start, stop), length = ends[axis].tolist(), pair.size[axis]
        step = (stop - start) / (content.stop - content.start)
        # Where the original's ends lie in the copy. Alignment alone moves them by half a pixel.
        near = content.start - start / step
        far, doubt = near + pair.source[axis] / step, 0.6 * max(1, 1 / step)
        first = 0 if near <= doubt and not content.start else max(0, round(near))
        last = length if far + doubt >= length == content.stop else min(length, round(far))
        parts = (first, last), (content.start, content.stop)
        choices.append(
            [Span((a - near) * step, (b - near) * step, b - a, a) for a, b in parts if a < b]
        )
    return list(dict.fromkeys(Placement(x, y, True) for x, y in zip(*choices, strict=False)))


def placements_for(filter: Filter, box: Placement, source: Size) -> list[Placement]:
    """The crops, sizes and scales that make this filter sample the box. The first is a crop."""
    x, y = (_as_aligned(filter, span) for span in box.spans)
    crop = Placement(_cropped(x, source[0]), _cropped(y, source[1]))
    found = with_either_scale(filter, crop, source)
    corners = filter.last[ALIGN] == "corners"
    spans = [_cut(span, side, corners) for span, side in zip((x, y), source, strict=True)]
    if spans[0] and spans[1]:
        found.append(Placement(spans[0], spans[1]))
    if filter.last.kernel.convention.steps_by_scale is not OWN.steps_by_scale and not corners:
        found += _by_scale(filter, x, y, source)
    return list(dict.fromkeys(found))


def with_either_scale(filter: Filter, placement: Placement, source: Size) -> list[Placement]:
    """The placement. For a filter that keeps the shape, also with the scale of either side."""
    if not filter.last.kernel.convention.keeps_shape:
        return [placement]
    scaled = (replace(placement, scale=(1 / s.step, 1 / s.step)) for s in placement.spans)
    return [placement, *(p for p in scaled if p.plan(filter, source, False).size == p.size)]


def round_boxes(box: Placement, source: Size) -> Iterator[Placement]:
    """Boxes near this one that somebody may have asked for, the simplest first."""
    sides = list(zip(box.spans, source, strict=True))
    # The largest box of the copy's shape, in the middle: Pillow's `ImageOps.fit`.
    step = min(side / span.length for span, side in sides)
    x, y = (
        s._replace(start=(side - step * s.length) / 2, stop=(side + step * s.length) / 2)
        for s, side in sides
    )
    yield replace(box, x=x, y=y)
    for parts in 1, 4, 10, 100, 1000:
        shifts = [round((s.start + s.stop - side) / 2 * parts) / parts for s, side in sides]
        x, y = (
            span._replace(start=shift, stop=side + shift)
            for (span, side), shift in zip(sides, shifts, strict=True)
        )
        yield replace(box, x=x, y=y)
        x, y = (
            s._replace(start=round(s.start * parts) / parts, stop=round(s.stop * parts) / parts)
            for s in box.spans
        )
        if x.step > 0 and y.step > 0:
            yield replace(box, x=x, y=y)


def neighbours(placement: Placement, source: Size, size: Size) -> Iterator[Placement]:
    """With one number a little changed."""
    if placement.is_box:
        return
    for axis, nudge in product((0, 1), (-1, 1)):
        span, side = placement.spans[axis], source[axis]
        if placement.scale:
            yield from _nudged_scales(placement, axis, nudge / side)
        elif not placement.takes_all(source) or placement.fills(size):
            for start, stop in (nudge, 0), (0, nudge), (nudge, nudge):
                moved = span._replace(start=span.start + start, stop=span.stop + stop)
                if 0 <= moved.start < moved.stop <= side:
                    yield placement.with_span(axis, moved)


def _as_aligned(filter: Filter, span: Span) -> Span:
    """The span, moved so that this filter samples where one with align=center would."""
    stage, step = filter.last, span.step
    first = span.start + step / 2
    if stage.kernel.copies_pixels and stage.kernel.convention.picking.by_corners:
        start = first
    elif stage[ALIGN] == "origin":
        start = first if stage.kernel.copies_pixels else first - 0.5
    elif stage[ALIGN] == "corners":
        return span._replace(start=first - 0.5, stop=span.stop - step / 2 + 0.5)
    else:
        return span
    return span._replace(start=start, stop=start + step * span.length)


def _is_near(one: float, other: float, step: float) -> bool:
    return abs(one - other) <= max(_LEAST_DOUBT, _DOUBT * step)


def _cropped(span: Span, side: int) -> Span:
    start = min(max(round(span.start), 0), side - 1)
    return span._replace(start=start, stop=min(max(round(span.stop), start + 1), side))


def _cut(span: Span, side: int, corners: bool) -> Span | None:
    """The same pixels as "resize the whole side, then crop", if a whole size gives them."""
    ends = int(corners and span.length > 1)  # Then the steps lie between pixels, one fewer.
    step = (span.stop - span.start - ends) / (span.length - ends)
    if step <= 0:
        return None
    length = max(1 + ends, round((side - ends) / step) + ends)
    step = (side - ends) / (length - ends) or 1.0
    first = round(span.start / step)
    stop = (first + span.length - ends) * step + ends
    if _is_near(first * step, span.start, step) and _is_near(stop, span.stop, step):
        return Span(0, side, length, span.offset - first)
    return None


def _by_scale(filter: Filter, x: Span, y: Span, source: Size) -> Iterator[Placement]:
    """Some libraries step by the scale that they are given, which the size only hints at."""
    # A scale that makes one side come out exactly. The nudge keeps a floor from slipping below it.
    ratios = [round(side / s.step) / side + 1e-12 for s, side in zip((x, y), source, strict=True)]
    across, down = ([s for s in _typed(1 / span.step) if _gives(s, span)] for span in (x, y))
    uniform = [s for s in (*ratios, *across, *down) if _gives(s, x) and _gives(s, y)]
    scales: list[Scale] = [(scale, scale) for scale in sorted(set(uniform), key=_length)[:2]]
    scales += [(scale, scale) for scale in ratios if scale in uniform]
    if across and down and not uniform:
        scales.append((across[0], down[0]))
    for scale in scales:
        across_all, down_all = (
            Span(0, side, 1, span.offset - round(span.start * factor))
            for span, side, factor in zip((x, y), source, scale, strict=True)
        )
        whole = Placement(across_all, down_all, scale=scale)
        width, height = whole.plan(filter, source, False).size
        yield replace(whole, x=whole.x._replace(length=width), y=whole.y._replace(length=height))


def _gives(scale: float, span: Span) -> bool:
    return scale > 0 and _is_near(span.length / scale, span.stop - span.start, span.step)


def _typed(scale: float) -> list[float]:
    """Numbers near this one that people type, the simplest first."""
    fraction = float(Fraction(scale).limit_denominator(8))
    return [fraction, 1 / max(1, round(1 / scale)), *(round(scale, n) for n in range(1, 7))]


def _length(scale: float) -> int:
    return min(len(str(Fraction(scale).limit_denominator(10**7).denominator)), 8)


def _nudged_scales(placement: Placement, axis: int, unit: float) -> Iterator[Placement]:
    assert placement.scale
    x, y = placement.scale
    for share in 0.06, 0.015, 0.004:
        scale = round(placement.scale[axis] + unit * share, 7)
        if x == y and axis:
            return
        yield replace(
            placement, scale=(scale, scale) if x == y else (x, scale) if axis else (scale, y)
        )
