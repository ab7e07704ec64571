"""An original and its copy, and the small busy patches on which guesses are measured."""

from collections.abc import Callable
from functools import cache
from itertools import product, zip_longest
from math import sqrt

import numpy as np
from PIL import Image

from ...backends.cpu.apply import apply_plan
from ...core.arrays import Pixels
from ...pictures.convert import colour_of, has_alpha, image_of, to_depth, white_of
from ...plan.plan import Plan
from .distance import Distance, distance, errors, luma_and_alpha, squared_misfit
from .guess import Guess
from .jpeg import BLOCK, Jpeg

# About how many source pixels lie behind one side of a patch.
_PATCH_REACH = 192
# In 8-bit levels: how uneven JPEG leaves a band of padding.
_JPEG_RIPPLE = 2.5
# Rows and columns.
Region = tuple[slice, slice]
MOST_PATCHES = 16
_MOST_A_SIDE = 24


class Pair:
    def __init__(
        self,
        original: Pixels,
        copy: Pixels,
        original_jpeg: Jpeg | None,
        jpeg: Jpeg | None,
        check_cancelled: Callable[[], object],
    ) -> None:
        """`check_cancelled` is called often, and may raise to end the search."""
        self.is_transparent = has_alpha(copy) and bool(copy[..., -1].min() < white_of(copy.dtype))
        self.original, self.copy = _alike(original, copy, self.is_transparent)
        self.original_jpeg, self.jpeg, self._check_cancelled = original_jpeg, jpeg, check_cancelled
        self.are_bytes = self.original.dtype == self.copy.dtype == np.uint8
        self.source = original.shape[1], original.shape[0]
        self.size = copy.shape[1], copy.shape[0]
        self.content, self.background = without_padding(self.copy, _JPEG_RIPPLE if jpeg else 0)
        reach = _PATCH_REACH / sqrt(original[..., 0].size / copy[..., 0].size)
        sides = (32, 16, BLOCK) if jpeg else (32, 16, 8, 4, 2)
        side = next((side for side in sides if side <= reach and (side < 32 or reach > 96)), None)
        self.patches = busiest_patches(self.copy, self.content, side or sides[-1])
        self.plan, self._by_pillow = cache(self._plan), cache(self._thumbnail)
        self._image, self._patch_misfit = cache(self._pillow_image), cache(self._misfit_of_patch)

    def misfit(self, guess: Guess, patches: int) -> float:
        """On so many of the patches."""
        count = min(patches, len(self.patches))
        return sqrt(sum(self._patch_misfit(guess, index) for index in range(count)) / count)

    def contrast(self, patches: int) -> float:
        """The misfit of a guess that knew only each patch's mean."""
        parts = (self.copy[patch] for patch in self.patches[:patches])
        lumas = (luma_and_alpha(errors(part, part * 0)) for part in parts)
        return float(np.mean([luma.std(axis=(0, 1)).max() for luma in lumas]))

    def residuals(self, guess: Guess, patches: int) -> Pixels:
        """In luma. They are neither rounded nor coded, so they change smoothly with the guess."""
        each = (errors(self._made(guess, at, True), self.copy[at]) for at in self.patches[:patches])
        return np.concatenate([luma_and_alpha(values).ravel() for values in each])

    def rounds_once(self, guess: Guess) -> bool:
        """Whether it works in floats to the end, so that its caller may have rounded them down."""
        if guess.reducing_gap or guess.filter.last.kernel.copies_pixels:
            return False
        deep, plain = (self._made(guess, self.patches[0], deep) for deep in (True, False))
        return bool(np.abs(errors(deep, plain)).max() <= 0.51)

    def seems_to_fit(self, guess: Guess) -> bool:
        """On the patches."""

        def column(patches: list[Pixels]) -> Pixels:
            return np.concatenate([patch.reshape(-1, 1, patch.shape[2]) for patch in patches])

        made = [self._made(guess, patch) for patch in self.patches]
        stored = column([self._stored(patch) for patch in made])
        actual = column([self.copy[patch] for patch in self.patches])
        return self._fits(guess, distance(stored, actual), column(made), stored)

    def verify(self, guess: Guess) -> tuple[Distance, bool, Pixels]:
        """On the whole copy: the distance, whether that is a fit, and the guess's pixels."""
        made = self._made(guess, all_of(self.copy))
        stored = self._stored(made)
        found = distance(stored, self.copy)
        return found, self._fits(guess, found, made, stored), stored

    def _fits(self, guess: Guess, found: Distance, made: Pixels, stored: Pixels) -> bool:
        if found.is_rounding(self.is_transparent):
            return True
        if self.jpeg:
            return found.is_well_within(distance(stored, made))
        # Only a library has a reason to be further off in colour than in luma.
        return bool(guess.filter.last.kernel.library) and found.is_rounding_in_luma

    def _misfit_of_patch(self, guess: Guess, index: int) -> float:
        patch = self.patches[index]
        return squared_misfit(self._stored(self._made(guess, patch)), self.copy[patch])

    def _stored(self, made: Pixels) -> Pixels:
        return self.jpeg.recoded(made) if self.jpeg else made

    def _plan(self, guess: Guess) -> Plan:
        return guess.placement.plan(guess.filter, self.source, has_alpha(self.original))

    def _made(self, guess: Guess, region: Region, deep: bool = False) -> Pixels:
        """This part of the copy, as the guess would have made it. `deep` keeps more bits."""
        self._check_cancelled()
        if guess.reducing_gap:
            return self._by_pillow(guess)[region]
        spans = guess.placement.y, guess.placement.x
        rows, columns = (
            range(max(0, part.start - span.offset), min(span.length, part.stop - span.offset))
            for part, span in zip(region, spans, strict=True)
        )
        height, width = (part.stop - part.start for part in region)
        if not (rows and columns):
            return np.tile(self.background, (height, width, 1))
        pixels = self._filtered(guess, rows, columns, deep)
        if pixels.shape[:2] == (height, width):
            return pixels
        canvas = to_depth(np.tile(self.background, (height, width, 1)), pixels.dtype)
        y, x = (max(0, span.offset - part.start) for part, span in zip(region, spans, strict=True))
        canvas[y : y + len(rows), x : x + len(columns)] = pixels
        return canvas

    def _filtered(self, guess: Guess, rows: range, columns: range, deep: bool) -> Pixels:
        source, plan = self.original, self.plan(guess).part(columns, rows)
        if not guess.placement.is_box:
            left, top, right, bottom = map(int, guess.placement.corners)
            source = source[top:bottom, left:right]
        deepens = source.dtype == np.uint8 and (deep or guess.rounding)
        pixels = apply_plan(_SixteenBits(source) if deepens else source, plan, is_final=True)
        if deep:
            return pixels
        if guess.rounding == "down":
            return (pixels // 257).astype(np.uint8)
        return to_depth(pixels, self.copy.dtype)

    def _thumbnail(self, guess: Guess) -> Pixels:
        """Its first steps are no filter of ours, so Pillow itself makes it."""
        box = 0, 0, self.source[0] / (guess.draft or 1), self.source[1] / (guess.draft or 1)
        mode = Image.Resampling[guess.filter.last.kernel.mode]
        made = self._image(guess.draft).resize(self.size, mode, box, guess.reducing_gap)
        return np.atleast_3d(np.asarray(made))

    def _pillow_image(self, draft: int | None) -> Image.Image:
        if not (draft and self.original_jpeg):
            return image_of(self.original)
        with self.original_jpeg.opened() as image:
            image.draft(None, (self.source[0] // draft, self.source[1] // draft))
            return image.copy()


class _SixteenBits:
    """Bytes, read as ImageMagick holds them. A preset then follows its library for that depth."""

    def __init__(self, source: Pixels) -> None:
        self._source, self.shape, self.dtype = source, source.shape, np.dtype(np.uint16)

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        return self._source[part] * np.uint16(257)


def _alike(original: Pixels, copy: Pixels, is_transparent: bool) -> tuple[Pixels, Pixels]:
    """With the channels and the depth in which the resize must have been made."""
    if is_transparent and not has_alpha(original):
        opaque = np.full_like(original[..., :1], white_of(original.dtype))
        original = np.concatenate([original, opaque], axis=2)
    elif has_alpha(original) != has_alpha(copy):  # It was added or dropped, and weighed nothing.
        original, copy = colour_of(original), colour_of(copy)
    if original.shape[2] < copy.shape[2]:
        original = original[..., [0, 0, 0, 1][: copy.shape[2]]]
    if original.itemsize < copy.itemsize:
        original = to_depth(original, copy.dtype)
    if original.shape[2] > copy.shape[2]:
        copy = copy[..., [0, 0, 0, 1][: original.shape[2]]]
    return original, copy


def all_of(pixels: Pixels) -> Region:
    return slice(0, pixels.shape[0]), slice(0, pixels.shape[1])


def without_padding(pixels: Pixels, noise: float) -> tuple[Region, Pixels]:
    """What lies within bands of one colour, and that colour. `noise` is in 8-bit levels."""
    noise *= white_of(pixels.dtype) / 255

    def is_all(line: Pixels, colour: Pixels) -> bool:
        return bool(np.abs(line - colour.astype(np.float32)).mean() <= noise)

    def band(lines: Pixels, colour: Pixels) -> int:
        return next((i for i, line in enumerate(lines) if not is_all(line, colour)), 0)

    turned = pixels.swapaxes(0, 1)
    sides = pixels, pixels[::-1], turned, turned[::-1]
    colours = [np.median(side[0], axis=0).astype(pixels.dtype) for side in sides]
    colour = colours[int(np.argmax([band(*each) for each in zip(sides, colours, strict=True)]))]
    top, bottom, left, right = (band(side, colour) for side in sides)
    return (slice(top, len(pixels) - bottom), slice(left, len(turned) - right)), colour


def busiest_patches(pixels: Pixels, within: Region, side: int) -> list[Region]:
    """On a grid of this side, the busiest first. The quarters and the border take turns.

    Kernels differ most where the picture is busy, and conventions at its border.
    """
    rows, columns = (
        _cells(part, length, side) for part, length in zip(within, pixels.shape[:2], strict=True)
    )

    def busyness(patch: Region) -> float:
        inner = (
            slice(max(cell.start, part.start), min(cell.stop, part.stop))
            for cell, part in zip(patch, within, strict=True)
        )
        values = pixels[tuple(inner)].astype(np.float32)
        # The less busy direction, since an edge says nothing of the filter along it.
        changes = np.abs(values[1:] - values[:-1]), np.abs(values[:, 1:] - values[:, :-1])
        down, across = (float(change.sum()) for change in changes)
        return min(down, across) + (down + across) / 8

    queues: dict[object, list[Region]] = {}
    for patch in sorted(product(rows, columns), key=busyness, reverse=True):
        row, column = rows.index(patch[0]), columns.index(patch[1])
        at_border = row in (0, len(rows) - 1) or column in (0, len(columns) - 1)
        quarter = 2 * row >= len(rows), 2 * column >= len(columns)
        queues.setdefault("border" if at_border else quarter, []).append(patch)
    in_turn = [patch for turn in zip_longest(*queues.values()) for patch in turn if patch]
    return in_turn[:MOST_PATCHES]


def _cells(part: slice, length: int, side: int) -> list[slice]:
    first, last = part.start // side, (part.stop - 1) // side
    numbers = np.linspace(first, last, min(_MOST_A_SIDE, last - first + 1)).round().astype(int)
    return [slice(n * side, min((n + 1) * side, length)) for n in numbers.tolist()]
