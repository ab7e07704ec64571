"""Turned and tilted views, written out plainly in float64, a pixel at a time."""

from math import cos, floor, radians, sin

import numpy as np

from tests import reference as flat

# Up to this singular value a pixel is exact.
EXACT = 8
SAMPLERS = ["gl-mipmap", "gl-trilinear", "gl-aniso"]


def looks_at(x, y, height, zoom, center, rotate, tilt):
    """None in the sky."""
    a, t = radians(rotate), radians(tilt)
    if (d := cos(t) + y / height * sin(t)) <= 0:
        return None
    p, q = x * cos(t) / d, y / d
    return center + np.array([p * cos(a) + q * sin(a), q * cos(a) - p * sin(a)]) / zoom


def geometry(size, zoom, center, rotate, tilt):
    """For each pixel on the ground: its row and column, its position, and J, by differences."""
    step, rest = 1e-5, (size[1], np.array(zoom), np.array(center), rotate, tilt)
    for row, column in np.ndindex(size[::-1]):
        x, y = column + 0.5 - size[0] / 2, row + 0.5 - size[1] / 2
        if looks_at(x, y - step, *rest) is not None:
            by_x = looks_at(x + step, y, *rest) - looks_at(x - step, y, *rest)
            by_y = looks_at(x, y + step, *rest) - looks_at(x, y - step, *rest)
            yield row, column, looks_at(x, y, *rest), np.array([by_x, by_y]).T / (2 * step)


def view(pixels, size, zoom, center, text, rotate=0, tilt=0, tile=False):
    """RGBA, and which of its pixels the definition settles: not the rim, the far ones, or ties."""
    zoom = np.array(zoom if isinstance(zoom, tuple) else (zoom, zoom), float)
    values, (*earlier, last) = pixels / np.iinfo(pixels.dtype).max, text.split("+")
    for stage in earlier:
        times = flat.options(stage)[1]["times"]
        times = np.maximum(1, np.floor(zoom)) if times == "auto" else np.full(2, times)
        axes = [
            (np.arange(n * k), 1 / k, n, n * k)
            for n, k in zip(values.shape[1::-1], times, strict=True)
        ]
        values, zoom, center = (
            flat.run_stage(values, stage, 255, *axes).clip(0, 1),
            zoom / times,
            center * times,
        )

    name, o = flat.options(last)
    o["edge"] = "wrap" if tile else o["edge"]
    enlarges = zoom.max() > 1 and zoom.min() * cos(radians(tilt)) >= 1
    light = "linear" if o["light"] == "sigmoid" and not enlarges else o["light"]
    values, sides = flat.decoded(values, light, o), np.array(values.shape[1::-1])
    result = np.zeros((*size[::-1], pixels.shape[2]))
    shown, settled = np.zeros(size[::-1], bool), np.ones(size[::-1], bool)
    for row, column, at, j in geometry(size, zoom, center, rotate, tilt):
        inside = np.minimum(at, sides - at) / np.hypot(*j.T)
        if not tile and inside.min() < 0.51:
            settled[row, column] = inside.min() < -0.51
        elif np.linalg.norm(j, 2) > EXACT:
            settled[row, column] = False
        else:
            axes = zip(at, zoom, sides, strict=True)
            at = [flat.positions((u * z - 0.5, 1 / z, n, n * z), o) for u, z, n in axes]
            is_radial = name.startswith(("ewa", "jinc", "mpv-jinc"))
            value = (_radial if is_radial else _separable)(values, name, o, np.array(at), j)
            shown[row, column], settled[row, column] = True, value is not None
            result[row, column] = 0 if value is None else value

    result = np.floor(flat.encoded(result, light, o).clip(0, 1) * 255 + 0.5).astype(np.uint8)
    frame = np.full((*size[::-1], 4), 255, np.uint8)
    frame[..., :3] = result[..., :3] if pixels.shape[2] > 2 else result[..., :1]
    frame[..., 3] = result[..., -1] if pixels.shape[2] in (2, 4) else 255
    return frame * shown[..., None], settled


def _separable(values, name, o, at, j):
    """None where a pixel lies so near a step of the kernel that rounding decides."""
    curve, results = flat.curve_of(name, o), []
    for nudge in (
        (-1 / 256, 1 / 256) if name == "nearest" else (-1e-4, 1e-4) if _has_step(name, o) else (0,)
    ):
        line = values.swapaxes(0, 1)
        for u, length in zip(at + nudge, np.hypot(*j.T), strict=True):
            line = flat.sampled(line, name, curve, o, u, length)
        results.append(line)
    return results[0] if abs(results[0] - results[-1]).max() < 1e-3 else None


def _has_step(name, o):
    return name in ("box", "imagemagick-hamming", "mpv-hamming", "mpv-kaiser") or o["blur"] < 0.6


def _radial(values, name, o, at, j):
    directions, lengths, _ = np.linalg.svd(j)
    stretch = o["blur"] * (np.maximum(lengths, 1) if o["antialias"] == "on" else np.ones(2))
    (height, width, _), edge = values.shape, o["edge"]
    columns, rows = (flat.around(u, 0.45 * stretch[0]) for u in at)
    away = np.dstack(np.meshgrid(columns + 0.5 - at[0], rows + 0.5 - at[1]))
    weights = flat.curve_of(name, o)(np.linalg.norm(away @ directions / stretch, axis=2))
    if edge == "drop":
        weights *= np.outer((rows >= 0) & (rows < height), (columns >= 0) & (columns < width))
    block = values[np.ix_(flat.real(rows, height, edge), flat.real(columns, width, edge))]
    if abs(weights.sum() - 0.05) < 0.05:  # So small a sum magnifies every rounding error.
        return None
    value = np.tensordot(weights / weights.sum(), block, 2)
    if weights.sum() < 0.05:
        value = values[floor(at[1]) % height, floor(at[0]) % width]
    if o["antiring"] and lengths[1] < 1 and lengths[0] <= 1:
        near = values[
            np.ix_(flat.near_pixels(at[1], height, edge), flat.near_pixels(at[0], width, edge))
        ]
        value = flat.antiring(value, near, o["antiring"], (0, 1))
    return value


def pyramid(pixels):
    """Averages of two by two, of a picture whose sides are a power of two."""
    levels = [pixels.astype(float)]
    while len(levels[-1]) > 1:
        half = len(levels[-1]) // 2
        levels.append(levels[-1].reshape(half, 2, half, 2, -1).mean((1, 3)))
    return levels


def mipmapped(pixels, size, zoom, center, name, rotate, tilt, bias=0, samples=1):
    """A tiled view by the formulas of the OpenGL specification. The sky is black."""
    levels, result = pyramid(pixels), np.zeros((*size[::-1], pixels.shape[2]))

    def linear(number, at):
        level, (u, v) = levels[number], at / 2**number - 0.5
        columns, rows = ((floor(t) + np.arange(2)) % len(level) for t in (u, v))
        weights = np.outer([1 - v % 1, v % 1], [1 - u % 1, u % 1])
        return np.tensordot(weights, level[np.ix_(rows, columns)], 2)

    for row, column, at, j in geometry(size, zoom, center, rotate, tilt):
        minor, major = sorted(j.T, key=np.linalg.norm)
        count = min(np.ceil(np.hypot(*major) / max(np.hypot(*minor), 1) - 1e-3), samples)
        lod = np.clip(np.log2(np.hypot(*major) / count) + bias, 0, len(levels) - 1)
        lod = np.ceil(lod + 0.5) - 1 if name == "gl-mipmap" else lod
        for sample in np.arange(1, count + 1):
            spot = at + (sample / (count + 1) - 0.5) * major
            finer, coarser = linear(floor(lod), spot), linear(int(np.ceil(lod)), spot)
            result[row, column] += (finer + lod % 1 * (coarser - finer)) / count
    return result
