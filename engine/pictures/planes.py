"""Video as it is stored: a plane of luma, and two of chroma that are often smaller.

Bringing chroma to full size is resampling, so our own kernels do it, from its true place.
"""

from dataclasses import field, replace
from math import ceil

import numpy as np

from ..backends.cpu.apply import apply_plan
from ..core.arrays import Floats, Pixels
from ..core.frozen import frozen, frozen_by_identity
from ..core.geometry import Point, Size
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..filters.options import CHROMA
from ..filters.registry import builtin
from ..filters.upscalers import given_planes, reads_planes
from ..plan.axis import Axis
from ..plan.plan import Plan
from ..plan.resize import filter_plan
from ..upscalers.passes import LookupTable
from ..upscalers.recipe import VideoPlanes
from .convert import TURNS, white_of

# Matrices go by their numbers in ITU-T H.273.
IDENTITY, BT709, BT601, YCGCO = 0, 1, 6, 8
# The shares of red and of blue in luma.
_SHARES = {
    BT709: (0.2126, 0.0722),
    4: (0.30, 0.11),
    5: (0.299, 0.114),
    BT601: (0.299, 0.114),
    7: (0.212, 0.087),
    9: (0.2627, 0.0593),
}
MATRICES = (IDENTITY, YCGCO, *_SHARES)
# Where a chroma sample lies among its luma samples: 0 is on the first, and 1 on the last.
# In FFmpeg's order.
SITINGS = {
    "left": (0, 0.5),
    "center": (0.5, 0.5),
    "topleft": (0, 0),
    "top": (0.5, 0),
    "bottomleft": (0, 1),
    "bottom": (0.5, 1),
}
USUAL_CHROMA = builtin(CHROMA.default)
_STRIP_PIXELS = 1 << 15  # So that a strip's floats stay in the processor's cache.


def chroma_filter(filter: Filter) -> Filter | None:
    """The kernel that a filter's `chroma` names, unless that is the usual one."""
    names = (stage[CHROMA] for stage in filter.stages if not stage.upscales)
    return next((builtin(name) for name in names if name != CHROMA.default), None)


def usual_matrix(size: Size) -> int:
    """What players take for video that names no matrix."""
    return BT709 if size[0] >= 1280 or size[1] > 576 else BT601


@frozen
class Coding:
    """How the samples of planes stand for R'G'B'."""

    matrix: int
    bits: int = 8
    is_full_range: bool = False
    # Luma pixels to a chroma sample, across and down: (2, 2) for 4:2:0.
    subsampling: Size = (1, 1)
    # The centre of the first chroma sample, in luma pixels from the top left corner.
    origin: Point = (0.5, 0.5)

    def sited(self, siting: str) -> "Coding":
        x, y = (0.5 + SITINGS[siting][i] * (self.subsampling[i] - 1) for i in (0, 1))
        return replace(self, origin=(x, y))

    @property
    def siting(self) -> str | None:
        """None if a crop or a turn has put chroma in a place that has no name."""
        return next((name for name in SITINGS if self.sited(name) == self), None)

    @property
    def dtype(self) -> type[np.uint8 | np.uint16]:
        return np.uint16 if self.bits > 8 else np.uint8

    @property
    def peak(self) -> int:
        return (1 << self.bits) - 1

    def chroma_size(self, size: Size) -> Size:
        return ceil(size[0] / self.subsampling[0]), ceil(size[1] / self.subsampling[1])

    @property
    def to_rgb(self) -> Floats:
        """The affine matrix from the three samples and 1, to R'G'B' from 0 to 1, and 1."""
        unit, middle = 1 << (self.bits - 8), 1 << (self.bits - 1)
        luma = (0, self.peak) if self.is_full_range else (16 * unit, 219 * unit)
        chroma = middle, self.peak if self.is_full_range else 224 * unit
        zeros, spans = np.transpose([luma, *[luma if self.matrix == IDENTITY else chroma] * 2])
        affine = np.eye(4)
        affine[:3, :3] = _mixing(self.matrix) / spans
        affine[:3, 3] = -affine[:3, :3] @ zeros
        return affine


def _mixing(matrix: int) -> Floats:
    """From luma of 0 to 1 and chroma of ±0.5, to R'G'B'."""
    if matrix == IDENTITY:  # The planes are green, blue and red.
        return np.array([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]])
    if matrix == YCGCO:
        return np.array([[1.0, -1, 1], [1, 1, 0], [1, -1, -1]])
    red, blue = _SHARES[matrix]
    cr, cb, green = 2 * (1 - red), 2 * (1 - blue), 1 - red - blue
    return np.array([[1, 0, cr], [1, -blue * cb / green, -red * cr / green], [1, cb, 0]])


@frozen_by_identity
class Planes:
    """Each plane is height × width. Grey video has no chroma."""

    luma: Pixels
    chroma: tuple[Pixels, ...]
    coding: Coding
    alpha: Pixels | None = None
    # What `given_to` has made. Results are cached by their kernel, so it must stay the same.
    _hooks: dict[tuple[Kernel, str], Kernel] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, pixels: Pixels, coding: Coding) -> "Planes":
        """From RGB or RGBA, in any of a picture's types."""
        white, size = white_of(pixels.dtype), (pixels.shape[1], pixels.shape[0])
        matrix = np.linalg.inv(coding.to_rgb)[:3].astype(np.float32)
        samples = np.tensordot(matrix[:, :3] / white, pixels[..., :3].astype(np.float32), (1, 2))
        samples += matrix[:, 3, None, None]
        chroma = tuple(samples[1:])
        if coding.subsampling != (1, 1):
            whole = cls(samples[0], chroma, Coding(coding.matrix))
            chroma = whole.chroma_by(whole.chroma_plan(size, coding, USUAL_CHROMA))
        alpha = pixels[..., 3] * np.float32(coding.peak / white) if pixels.shape[2] == 4 else None

        def stored(plane: Pixels) -> Pixels:
            return np.asarray((plane + 0.5).clip(0, coding.peak), coding.dtype)

        alpha = None if alpha is None else stored(alpha)
        return cls(stored(samples[0]), tuple(map(stored, chroma)), coding, alpha)

    @property
    def size(self) -> Size:
        return self.luma.shape[1], self.luma.shape[0]

    def chroma_plan(
        self,
        size: Size,
        coding: Coding,
        filter: Filter,
        start: Point = (0, 0),
        step: Point = (1, 1),
    ) -> Plan:
        """To the chroma of a frame of that size and coding, whose corner lies at `start` in this
        one, and whose pixels are `step` of these pixels apart.
        """
        axes = []
        for i, count in enumerate(coding.chroma_size(size)):
            factor = self.coding.subsampling[i]
            stride = coding.subsampling[i] * step[i] / factor
            centre = (start[i] + coding.origin[i] * step[i] - self.coding.origin[i]) / factor + 0.5
            # Midway between two samples, `nearest` must take the one that the pixel belongs to.
            edge = centre - stride / 2 - 1e-4 * filter.last.kernel.copies_pixels
            source = self.chroma[0].shape[1 - i]
            axes.append(Axis(source, count, 0, count, box=(edge, count * stride)))
        return filter_plan(filter, axes[0], axes[1])

    def chroma_by(self, plan: Plan) -> tuple[Pixels, ...]:
        return tuple(apply_plan(p[..., None], plan, is_final=True)[..., 0] for p in self.chroma)

    def rgb(self, chroma: Filter = USUAL_CHROMA, dtype: type[np.generic] | None = None) -> Pixels:
        """R'G'B' and any alpha, in 8 or 16 bits as the planes need. Floats are not clipped."""
        coding, (width, height), planes = self.coding, self.size, self.chroma
        if coding.subsampling != (1, 1):
            floats = replace(self, chroma=tuple(plane.astype(np.float32) for plane in planes))
            planes = floats.chroma_by(self.chroma_plan(self.size, Coding(coding.matrix), chroma))
        out = np.empty((height, width, 3 + (self.alpha is not None)), dtype or coding.dtype)
        white, is_whole = white_of(out.dtype), out.dtype.kind == "u"
        # A product with rows of Y, Cb, Cr, alpha and 1 also interleaves the channels, and rounds.
        matrix = np.zeros((5, 4), np.float32)
        matrix[[0, 1, 2, 4], :3], matrix[3, 3] = white * coding.to_rgb[:3].T, white / coding.peak
        matrix[4] += 0.5 * is_whole
        tall = max(1, _STRIP_PIXELS // width)
        strip = np.full((5, tall, width), 1 << (coding.bits - 1), np.float32)
        strip[4] = 1
        for top in range(0, height, tall):
            rows = slice(top, top + tall)
            part = strip[:, : len(out[rows])]
            for index, plane in (*enumerate((self.luma, *planes)), (3, self.alpha)):
                if plane is not None:
                    part[index] = plane[rows]
            values = part.reshape(5, -1).T @ matrix[:, : out.shape[2]]
            if is_whole:
                values.clip(0, white, out=values)
            out[rows] = values.reshape(out[rows].shape)
        return out

    def given_to(self, filter: Filter) -> Filter:
        """The filter for this frame's RGB, with its first hook files reading these planes."""
        if not (reads_planes(filter) and self.chroma) or self.coding.matrix == IDENTITY:
            return filter
        first, *rest = filter.stages
        name = (chroma_filter(filter) or USUAL_CHROMA).last.kernel.name
        if (key := (first.kernel, name)) not in self._hooks:
            self._hooks[key] = given_planes(first.kernel, self._textures(name))
        return Filter((replace(first, kernel=self._hooks[key]), *rest))

    def _textures(self, chroma_kernel: str) -> VideoPlanes:
        coding, chroma = self.coding, self.chroma
        size = coding.chroma_size(self.size)
        step = self.size[0] / size[0], self.size[1] / size[1]
        if step != coding.subsampling:  # Shaders take all planes to have the same extent.
            squeeze = step[0] / coding.subsampling[0], step[1] / coding.subsampling[1]
            chroma = self.chroma_by(self.chroma_plan(self.size, coding, USUAL_CHROMA, step=squeeze))
        shift = -coding.bits % 8  # Ten bits fill the top of sixteen.
        tables = (LookupTable(np.dstack(planes) << shift) for planes in ([self.luma], chroma))
        x, y = (0.5 - coding.origin[i] / coding.subsampling[i] for i in (0, 1))
        white = white_of(self.luma.dtype) / (1 << shift)
        to_rgb = coding.to_rgb * (white, white, white, 1)
        return VideoPlanes(next(tables), next(tables), (x, y), tuple(to_rgb.T.flat), chroma_kernel)

    def values_at(self, x: int, y: int) -> list[tuple[str, float]]:
        """The stored samples of a pixel. Its chroma is the sample that it shares."""
        coding, samples = self.coding, [self.luma[y, x]]
        for plane in self.chroma:
            samples.append(plane[y // coding.subsampling[1], x // coding.subsampling[0]])
        names = {IDENTITY: "G B R", YCGCO: "Y Cg Co"}.get(coding.matrix, "Y Cb Cr").split()
        values = list(zip(names, map(int, samples), strict=False))
        values = [values[i] for i in (2, 0, 1)] if coding.matrix == IDENTITY else values
        return [*values, *([] if self.alpha is None else [("A", int(self.alpha[y, x]))])]

    def cropped(self, left: int, top: int, right: int, bottom: int) -> "Planes":
        """Without so many pixels at each side."""
        (width, height), (across, down) = self.size, self.coding.subsampling
        part = np.s_[top : height - bottom, left : width - right]
        chroma = tuple(plane[top // down :, left // across :] for plane in self.chroma)
        columns, rows = self.coding.chroma_size((width - left - right, height - top - bottom))
        x, y = self.coding.origin
        return Planes(
            self.luma[part],
            tuple(plane[:rows, :columns] for plane in chroma),
            replace(self.coding, origin=(x - left % across, y - top % down)),
            None if self.alpha is None else self.alpha[part],
        )

    def upright(self, orientation: int | None) -> "Planes":
        """Turned as the Exif tag says. The chroma's place turns with it."""
        if orientation not in TURNS:
            return self
        swaps, row_step, column_step = TURNS[orientation]
        order = -1 if swaps else 1
        size, factors = self.size[::order], self.coding.subsampling[::order]
        origin, counts = self.coding.origin[::order], self.coding.chroma_size(self.size)[::order]
        x, y = (
            origin[i] if step > 0 else size[i] - origin[i] - (counts[i] - 1) * factors[i]
            for i, step in enumerate((column_step, row_step))
        )

        def turned(plane: Pixels) -> Pixels:
            return np.ascontiguousarray((plane.T if swaps else plane)[::row_step, ::column_step])

        return Planes(
            turned(self.luma),
            tuple(map(turned, self.chroma)),
            replace(self.coding, subsampling=(factors[0], factors[1]), origin=(x, y)),
            None if self.alpha is None else turned(self.alpha),
        )
