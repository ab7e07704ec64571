"""The built-in upscalers that follow edges by rules, in NumPy: DCCI, Scale2x, Scale3x and xBR.

Each is also a hook file in `shaders/upscalers/`. A reach is how many pixels away one reads.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from ..core.arrays import Indices, Pixels


def neighbours(pixels: Pixels, reach: int) -> Callable[[int, int], Pixels]:
    """Gives a view of each pixel's neighbour at (x, y), with the borders repeated."""
    height, width = pixels.shape[:2]
    padded = np.pad(pixels, [(reach, reach)] * 2 + [(0, 0)] * (pixels.ndim - 2), "edge")
    return lambda x, y: padded[reach + y :, reach + x :][:height, :width]


def levels(pixels: Pixels) -> Pixels:
    """Rules decide on these, so that they fall the same way in a hook file's float16."""
    return np.asarray(np.rint(pixels * 255))


DCCI_REACH = 3
_LUMA = np.array([77, 150, 29], np.float32) / 256


def dcci(pixels: Pixels, factor: int = 2) -> Pixels:
    """Directional cubic convolution (Zhou, Shen and Dong, 2012), of RGB.

    A source pixel becomes the top left one of its four, half a pixel off its place.
    """
    source = neighbours(np.dstack([pixels, np.floor(levels(pixels) @ _LUMA + 0.5)]), 2)
    middles = _gap([[source(x - 1, y - 1) for x in range(4)] for y in range(4)])
    # A cubic often gives exact halves, and the extra 0.001 makes them all round up.
    middles[..., 3] = np.floor(middles[..., 3] + 0.501)
    diagonals = neighbours(middles, 2)

    def known(x: int, y: int) -> Pixels:
        return (diagonals if x % 2 else source)(x // 2, y // 2)

    result = np.empty((factor * pixels.shape[0], factor * pixels.shape[1], 3), np.float32)
    result[::2, ::2], result[1::2, 1::2] = pixels, middles[..., :3]
    for left, top in ((1, 0), (0, 1)):
        # The pixels that are known by now form the same grid, turned by 45 degrees.
        grid = [[known(left + x - y, top + x + y - 3) for x in range(4)] for y in range(4)]
        result[top::2, left::2] = _gap(grid)[..., :3]
    return result


def _gap(grid: list[list[Pixels]]) -> Pixels:
    """The middle of a 4×4 grid, by a cubic along the diagonal on which luma changes less."""
    falling, rising = np.zeros((2, *grid[0][0].shape[:2]), np.float32)
    for y, x in product(range(3), repeat=2):
        falling += np.abs(grid[y][x][..., 3] - grid[y + 1][x + 1][..., 3])
        rising += np.abs(grid[y][x + 1][..., 3] - grid[y + 1][x][..., 3])
    f, r = 1 + falling**5, 1 + rising**5
    share = f / (f + r)
    share[100 * (1 + falling) > 115 * (1 + rising)] = 1
    share[100 * (1 + rising) > 115 * (1 + falling)] = 0
    down = 9 * (grid[1][1] + grid[2][2]) - grid[0][0] - grid[3][3]
    up = 9 * (grid[1][2] + grid[2][1]) - grid[0][3] - grid[3][0]
    return np.asarray((down + share[..., None] * (up - down)) / 16)


SCALE_NX_REACH = 1
Step = tuple[int, int]


def scale_nx(pixels: Pixels, factor: int) -> Pixels:
    """Andrea Mazzoleni's Scale2x and Scale3x, which only ever copy pixels."""
    near, level = neighbours(pixels, SCALE_NX_REACH), neighbours(levels(pixels), SCALE_NX_REACH)

    def same(one: Step, other: Step) -> Pixels:
        return np.asarray((level(*one) == level(*other)).all(axis=2, keepdims=True))

    is_open = ~same((-1, 0), (1, 0)) & ~same((0, -1), (0, 1))
    result = pixels.repeat(factor, axis=0).repeat(factor, axis=1)
    ways = enumerate((-1, 1) if factor == 2 else (-1, 0, 1))
    for (row, y), (column, x) in product(ways, repeat=2):
        part = result[row::factor, column::factor]
        if x and y:
            np.copyto(part, near(x, 0), where=is_open & same((x, 0), (0, y)))
        elif x or y:
            # The middle of a side follows a corner next to it, unless the centre goes on past
            # the other.
            one = same((x, y), (y, x)) & ~same((0, 0), (x - y, y - x))
            other = same((x, y), (-y, -x)) & ~same((0, 0), (x + y, y + x))
            np.copyto(part, near(x, y), where=is_open & (one | other))
    return result


XBR_REACH = 2
# In thousandths, since whole numbers make every tie a true one.
_YUV = np.array([[299, 587, 114], [-169, -331, 500], [500, -419, -81]], np.float32)
_ALIKE = 155_000


def xbr(pixels: Pixels, factor: int) -> Pixels:
    """Hyllian's xBR at level 2, of straight RGBA. Its hook file maps the neighbours' letters."""
    height, width = pixels.shape[:2]
    rgb, alpha = np.split(levels(pixels), [3], axis=2)
    yuva = np.dstack([np.rint(rgb * alpha / 255) @ _YUV.T, alpha * 1000])
    result = pixels.repeat(factor, axis=0).repeat(factor, axis=1)
    blocks = result.reshape(height, factor, width, factor, 4).swapaxes(1, 2)
    covers = _covers(factor)
    # Each corner in turn is brought to the lower right.
    for turns in (0, -1, -2, -3):
        ys, xs, cuts, from_below = _cuts(np.rot90(yuva, turns))
        near = neighbours(np.rot90(pixels, turns), 1)
        other = np.where(from_below[:, None], near(0, 1)[ys, xs], near(1, 0)[ys, xs])
        turned = np.rot90(np.rot90(blocks, turns), turns, axes=(2, 3))
        turned[ys, xs] = _blend(turned[ys, xs], other[:, None, None], covers[cuts])
    return result


def _apart(a: Pixels, b: Pixels) -> Pixels:
    return np.asarray(np.abs(a - b) @ np.ones(4, np.float32))


def _alike(a: Pixels, b: Pixels) -> Pixels:
    return _apart(a, b) < _ALIKE


def _cuts(yuva: Pixels) -> tuple[Indices, Indices, Indices, Pixels]:
    """The pixels whose lower right corner is cut, by which of the covers, and from which side."""
    near = neighbours(yuva, XBR_REACH)
    ys, xs = np.nonzero((_apart(yuva, near(1, 0)) > 0) & (_apart(yuva, near(0, 1)) > 0))
    b, c = (near(x, -1)[ys, xs] for x in (0, 1))
    d, e, f, f4 = (near(x, 0)[ys, xs] for x in (-1, 0, 1, 2))
    g, h, i, i4 = (near(x, 1)[ys, xs] for x in (-1, 0, 1, 2))
    h5, i5 = (near(x, 2)[ys, xs] for x in (0, 1))
    along = _apart(e, c) + _apart(e, g) + _apart(i, f4) + _apart(i, h5) + 4 * _apart(h, f)
    across = _apart(h, d) + _apart(h, i5) + _apart(f, i4) + _apart(f, b) + 4 * _apart(e, i)
    # The square corners of a shape are kept.
    is_slope = ~_alike(f, b) & ~_alike(h, d) | _alike(e, i) & ~_alike(f, i4) & ~_alike(h, i5)
    is_slope |= _alike(e, g) | _alike(e, c)
    shallow = (2 * _apart(f, g) <= _apart(h, c)) & (_apart(e, g) > 0) & (_apart(d, g) > 0)
    steep = (2 * _apart(h, c) <= _apart(f, g)) & (_apart(e, c) > 0) & (_apart(b, c) > 0)
    cuts = np.where(is_slope & (along < across), 1 + shallow + 2 * steep, 0)
    is_cut = along <= across
    return ys[is_cut], xs[is_cut], cuts[is_cut], (_apart(e, f) > _apart(e, h))[is_cut]


def _covers(factor: int) -> Pixels:
    """How much each cut covers of each output pixel: tip, diagonal, shallow, steep, and both."""
    x = np.arange(factor) - (factor - 1) / 2
    y = x[:, None]
    past = np.clip(x + y - factor / 2, -1, 1)
    shallow = np.clip(0.5 + x / 2 + y - factor / 4, 0, 1)
    steep = shallow.T
    both = np.where((shallow == 0.75) & (steep == 0.75), 0.875, np.maximum(shallow, steep))
    tip, diagonal = (x + y == factor - 1) / 2, 0.5 + past - past * abs(past) / 2
    return np.array([tip, diagonal, shallow, steep, both], np.float32)[..., None]


def _blend(under: Pixels, over: Pixels, share: Pixels) -> Pixels:
    """By alpha, so that the colour of a clear pixel does not show."""
    mixed: Pixels = under + share * (over - under)
    if (under[..., 3] == over[..., 3]).all():
        return mixed
    alpha = mixed[..., 3:]
    share = np.divide(share * over[..., 3:], alpha, out=np.zeros_like(alpha), where=alpha > 0)
    mixed[..., :3] = (under + share * (over - under))[..., :3]
    return mixed
