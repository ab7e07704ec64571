"""The filters' definitions, written out plainly in float64. Shares no code with the product."""

from math import ceil, floor, sqrt

import numpy as np
from scipy.special import i0, j1, jn_zeros

JINC_ZEROS = jn_zeros(1, 8) / np.pi
JINC_RADIUS = 3.2383154841662362
ROBIDOUX = 12 / (19 + 9 * sqrt(2)), 113 / (58 + 216 * sqrt(2))


def pieces(*parts):
    """A function from (below this x, formula) pairs; 0 beyond the last. 0.999…9 is not below 1."""
    return lambda x: np.select([x.round(10) < end for end, _ in parts], [f(x) for _, f in parts], 0)


def cubic(b, c):
    inner = [12 - 9 * b - 6 * c, -18 + 12 * b + 6 * c, 0, 6 - 2 * b]
    outer = [-b - 6 * c, 6 * b + 30 * c, -12 * b - 48 * c, 8 * b + 24 * c]
    return pieces((1, np.poly1d(inner) / 6), (2, np.poly1d(outer) / 6))


def lanczos(n):
    return pieces((n, lambda x: np.sinc(x) * np.sinc(x / n)))


def spline(divisor, *rows):
    def piece(n, row):
        return n + 1, lambda x: np.polyval([*row, 0], x - n) / divisor + (n == 0)

    return pieces(*(piece(n, row) for n, row in enumerate(rows)))


def jinc(x):
    x = np.maximum(x, 1e-12)
    return 2 * j1(np.pi * x) / (np.pi * x)


def kaiser(beta):
    return lambda t: i0(beta * np.sqrt(np.abs(1 - t**2))) / i0(beta)


WINDOWS = {
    "box": np.ones_like,
    "bartlett": lambda t: 1 - t,
    "welch": lambda t: 1 - t**2,
    "cosine": lambda t: np.cos(np.pi * t / 2),
    "hann": lambda t: 0.5 + 0.5 * np.cos(np.pi * t),
    "hamming": lambda t: 0.54 + 0.46 * np.cos(np.pi * t),
    "blackman": lambda t: 0.42 + 0.5 * np.cos(np.pi * t) + 0.08 * np.cos(2 * np.pi * t),
    "bohman": lambda t: (1 - t) * np.cos(np.pi * t) + np.sin(np.pi * t) / np.pi,
    "parzen": lambda t: 1.5 * cubic(1, 0)(2 * t),
    "kaiser": kaiser(6.5),
    "sinc": np.sinc,
    "jinc": lambda t: jinc(1.2196698912665045 * t),
}


def windowed(function, radius, window, beta=6.5):
    fade = kaiser(beta) if window == "kaiser" else WINDOWS[window]
    return pieces((radius, lambda x: function(x) * fade(np.minimum(x / radius, 1))))


def lagrange(x):
    """The polynomial that is 1 at 0, and 0 at the three other pixels nearest to x."""
    others = np.where(x[..., None] < 1, [-1, 1, 2], [1, 2, 3])
    return np.prod(1 - x[..., None] / others, axis=-1)


def sphinx(x):
    angle = np.pi * np.maximum(x, 1e-4)
    return 3 * (np.sin(angle) - angle * np.cos(angle)) / angle**3


CURVES = {
    "gl-linear": pieces((1, lambda x: 1 - x)),
    "bilinear": pieces((1, lambda x: 1 - x)),
    "triangular": pieces((2, lambda x: 1 - x / 2)),
    "bell": pieces(
        (2 / 3, lambda x: 3 / 4 - (0.75 * x) ** 2), (2, lambda x: (0.75 * x - 1.5) ** 2 / 2)
    ),
    "bspline": cubic(1, 0),
    "catmull-rom": cubic(0, 0.5),
    "cubic": cubic(0, 0.5),
    "mitchell": cubic(1 / 3, 1 / 3),
    "hermite": cubic(0, 0),
    "robidoux": cubic(*ROBIDOUX),
    "lanczos2": lanczos(2),
    "lanczos3": lanczos(3),
    "lanczos4": lanczos(4),
    "hamming": pieces((1, lambda x: np.sinc(x) * (0.54 + 0.46 * np.cos(np.pi * x)))),
    "spline16": spline(15, (15, -27, -3), (-5, 12, -7)),
    "spline36": spline(209, (247, -453, -3), (-114, 270, -156), (19, -45, 26)),
    "spline64": spline(
        2911, (3479, -6387, -3), (-1704, 4032, -2328), (426, -1008, 582), (-71, 168, -97)
    ),
    "mks2013": pieces(
        (0.5, lambda x: 17 / 16 - 7 * x**2 / 4),
        (1.5, lambda x: (1 - x) * (7 / 4 - x)),
        (2.5, lambda x: -((x - 2.5) ** 2) / 8),
    ),
    "mks2021": pieces(
        (0.5, lambda x: 577 / 576 - 239 * x**2 / 144),
        (1.5, lambda x: 35 / 36 * (x - 1) * (x - 239 / 140)),
        (2.5, lambda x: (x - 2) * (65 / 24 - x) / 6),
        (3.5, lambda x: (x - 3) * (x - 15 / 4) / 36),
        (4.5, lambda x: -((x - 4.5) ** 2) / 288),
    ),
    "gaussian": pieces((2, lambda x: np.exp(-2 * x**2))),
    "ewa-lanczos": pieces(
        (JINC_RADIUS, lambda r: jinc(r) * jinc(1.2196698912665045 * r / JINC_RADIUS))
    ),
    "ewa-robidoux": cubic(*ROBIDOUX),
}
CURVES |= {
    "robidoux-sharp": cubic(0.2620145123990142, 0.3689927438004929),
    "bcspline": cubic(0.5, 0.5),
    "lagrange": pieces((2, lagrange)),
    "quadratic": pieces((0.5, lambda x: 0.75 - x**2), (1.5, lambda x: (x - 1.5) ** 2 / 2)),
    "ginseng": windowed(np.sinc, 3, "jinc"),
    **{w: windowed(np.sinc, 4, w) for w in ("bartlett", "blackman", "bohman", "hann")},
    **{w: windowed(np.sinc, 4, w) for w in ("kaiser", "parzen")},
    **{w: windowed(np.sinc, 3, w) for w in ("cosine", "welch")},
    "imagemagick-hamming": windowed(np.sinc, 4, "hamming"),
    "imagemagick-sinc": windowed(np.sinc, 4, "box"),
    "imagemagick-jinc": windowed(jinc, JINC_RADIUS, "box"),
    "hanning": pieces((1, WINDOWS["hann"])),
    "tukey": pieces((0.5, np.ones_like), (1, lambda x: np.sin(np.pi * x) ** 2)),
    "sphinx": pieces((1.4302966531242027, sphinx)),
    **{f"mpv-{w}": pieces((1, WINDOWS[w])) for w in ("blackman", "hamming", "welch")},
    "mpv-cosine": pieces((np.pi / 2, np.cos)),
    "mpv-kaiser": pieces((1, kaiser(6.33))),
    "mpv-sinc": windowed(np.sinc, 2, "box"),
    "mpv-jinc": windowed(jinc, JINC_RADIUS, "box"),
    "ewa-ginseng": windowed(jinc, JINC_RADIUS, "sinc"),
    "ewa-hanning": windowed(jinc, JINC_RADIUS, "hann"),
    "ewa-robidoux-sharp": cubic(0.2620145123990142, 0.3689927438004929),
}
# Names that stand for other filter text.
SHORTHANDS = {
    "sinc": "sinc",
    "jinc": "jinc",
    "bicubic-fast": "bspline:antialias=off",
    "mpv-box": "box:blur=2",
    "lanczos-sharp": "lanczos3:blur=0.9812505644269356",
    "lanczos2-sharp": "lanczos2:blur=0.9549963639785485",
    "ewa-lanczos-sharp": "ewa-lanczos:blur=0.9812505837223707",
    "ewa-lanczos-radius": "ewa-lanczos:blur=0.9264075766146068",
    "ewa-lanczos-soft": "ewa-lanczos:blur=1.0164667662867047",
    "ewa-lanczos2-sharp": "jinc:lobes=2,blur=0.9549963639785485",
    "ewa-lanczos4-sharpest": "jinc:lobes=4,blur=0.8845120932605005,antiring=0.8",
    "haasnsoft": "ewa-hanning:blur=1.11",
}
NAMES = ["nearest", "area", "box", *CURVES, *SHORTHANDS]
CLASSIC = ["nearest", "gl-linear", "bilinear", "triangular", "bell", "bspline", "catmull-rom"]


def noise(height, width, channels=3, seed=0):
    return np.random.default_rng(seed).integers(0, 256, (height, width, channels), dtype=np.uint8)


def worst(actual, expected):
    """The greatest difference in levels. Colour does not count where there is no alpha."""
    assert actual.shape == expected.shape
    error = np.abs(actual.astype(float) - expected.astype(float))
    if actual.ndim == 3 and actual.shape[2] in (2, 4):
        error[np.minimum(actual[..., -1], expected[..., -1]) == 0, :-1] = 0
    return error.max()


def resize(pixels, size, text):
    height, width = pixels.shape[:2]
    axes = [(np.arange(out), n / out, n, out) for n, out in zip((width, height), size, strict=True)]
    return _filter(pixels, text, *axes)


def view(pixels, size, zoom, center, text):
    """RGBA, transparent outside the picture."""
    zoom = zoom if isinstance(zoom, tuple) else (zoom, zoom)
    axes, on_picture = [], []
    for n, pane, z, middle in zip(pixels.shape[1::-1], size, zoom, center, strict=True):
        i = np.arange(pane) + middle * z - pane / 2
        axes.append((i, 1 / z, n, n * z))
        on_picture.append(((i + 0.5) / z >= 0) & ((i + 0.5) / z < n))
    result = _filter(pixels, text, *axes)
    channels = pixels.shape[2]
    frame = np.full((size[1], size[0], 4), np.iinfo(pixels.dtype).max, pixels.dtype)
    frame[..., :3] = result[..., :3] if channels > 2 else result[..., :1]
    if channels in (2, 4):
        frame[..., 3] = result[..., -1]
    return frame * np.outer(on_picture[1], on_picture[0])[..., None]


def _filter(pixels, text, x_axis, y_axis):
    is_integer = pixels.dtype.kind == "u"
    peak = np.iinfo(pixels.dtype).max if is_integer else 1
    values, (*earlier, last) = pixels.astype(float) / peak, text.split("+")
    for stage in earlier:
        times, whole, left = options(stage)[1]["times"], [], []
        for i, step, n, out in (x_axis, y_axis):
            factor = max(1, floor(out / n + 1e-9)) if times == "auto" else int(times)
            whole.append((np.arange(n * factor), 1 / factor, n, n * factor))
            left.append((i, step * factor, n * factor, out))
        values, (x_axis, y_axis) = run_stage(values, stage, peak, *whole), left
        values = values.clip(0, 1) if is_integer else values
    values = run_stage(values, last, peak, x_axis, y_axis)
    return np.floor(values.clip(0, 1) * peak + 0.5).astype(pixels.dtype) if is_integer else values


def options(text):
    name, _, given = text.partition(":")
    name, _, implied = SHORTHANDS.get(name, name).partition(":")
    o = {"light": "encoded", "edge": "clamp", "antialias": "on", "align": "center", "blur": 1}
    o |= {"sharpen": 0, "antiring": 0, "contrast": 1, "b": 0, "c": 0.5, "times": 2}
    o |= {"radius": 3, "lobes": 3, "window": name, "beta": 6.5, "alpha": "weighted"}
    for key, value in (
        setting.split("=") for setting in f"{implied},{given}".split(",") if setting
    ):
        o[key] = value if value.isalpha() else float(value)
    return name, o


def curve_of(name, o):
    if name == "sinc":
        return windowed(np.sinc, o["radius"], o["window"], o["beta"])
    if name == "jinc":
        return windowed(jinc, JINC_ZEROS[int(o["lobes"]) - 1], o["window"], o["beta"])
    return cubic(o["b"], o["c"]) if name == "cubic" else CURVES.get(name)


def run_stage(values, text, peak, x_axis, y_axis):
    name, o = options(text)
    curve, stored = curve_of(name, o), values
    steps = x_axis[1], y_axis[1]
    enlarges = min(steps) < 1 and max(steps) <= 1
    light = "linear" if o["light"] == "sigmoid" and not enlarges else o["light"]

    values = decoded(values, light, o)

    def filtered(values, name=name):
        if name.startswith(("ewa", "jinc", "mpv-jinc")):
            return _radial(values, curve, o, x_axis, y_axis, enlarges)
        across = _pass(values.swapaxes(0, 1), name, curve, o, x_axis).swapaxes(0, 1)
        return _pass(across, name, curve, o, y_axis)

    if "nodata" in o:
        counts = ~np.isclose(stored * peak, float(o["nodata"]), equal_nan=True)
        share = filtered(counts * 1.0)
        values = filtered(np.where(counts, values, 0)) / np.maximum(share, 0.05)
    else:
        values = filtered(values)

    values = encoded(values, light, o)
    return np.where(share < 0.05, filtered(stored, "nearest"), values) if "nodata" in o else values


def decoded(values, light, o):
    values = values.copy()
    has_alpha = values.shape[2] in (2, 4)
    colour = slice(0, -1 if has_alpha else None)
    values[..., colour] = _to_light(values[..., colour], light)
    if has_alpha and o["alpha"] == "weighted":
        values[..., colour] *= values[..., -1:]
    return values


def encoded(values, light, o):
    values = values.copy()
    has_alpha = values.shape[2] in (2, 4)
    colour = slice(0, -1 if has_alpha else None)
    if has_alpha and o["alpha"] == "weighted":
        alpha = values[..., -1:]
        values[..., colour] = np.where(alpha > 0, values[..., colour], 0) / np.maximum(alpha, 1e-30)
    values[..., colour] = (_from_light(values[..., colour], light) - 0.5) * o["contrast"] + 0.5
    return values


def positions(axis, o):
    i, step, n, out = axis
    if o["align"] == "origin":
        return i * step + 0.5
    if o["align"] == "corners":
        return i * (n - 1) / (out - 1) + 0.5 if out > 1 else i * 0 + 0.5
    return (i + 0.5) * step


def _stretch(name, o, step):
    return o["blur"] * (max(1, step) if o["antialias"] == "on" and name != "gl-linear" else 1)


def real(j, n, edge):
    if edge == "wrap":
        return j % n
    if edge == "mirror":
        return np.where(j // n % 2, n - 1 - j % n, j % n)
    return np.clip(j, 0, n - 1)


def around(u, s):
    return np.arange(floor(u - 10 * s - 2), ceil(u + 10 * s + 2))


def near_pixels(u, n, edge):
    j = around(u, 0)
    return real(j[np.abs(j + 0.5 - u) <= 1 + 1 / 4096], n, edge)


def antiring(value, near, amount, axis):
    return value + amount * (np.clip(value, near.min(axis), near.max(axis)) - value)


def _pass(values, name, curve, o, axis):
    return np.array([sampled(values, name, curve, o, u, axis[1]) for u in positions(axis, o)])


def sampled(values, name, curve, o, u, step):
    """Along the first axis, at one position."""
    n, s = len(values), _stretch(name, o, step)

    def k(x):
        return ((x > -0.5) & (x <= 0.5)) * 1.0 if name == "box" else curve(np.abs(x))

    j = around(u, max(s, step))
    if name == "nearest":
        weights = (j == floor(u + 1e-9 - (o["align"] == "origin") / 2)) * 1.0
    elif name == "area":
        weights = np.minimum(j + 1, u + step / 2) - np.maximum(j, u - step / 2)
        weights = np.maximum(weights, 0) / step
    else:
        x = (j + 0.5 - u) / s
        weights = (1 + o["sharpen"] / 2) * k(x) - o["sharpen"] / 4 * (k(x - 1) + k(x + 1))
    if o["edge"] == "drop":
        weights[(j < 0) | (j >= n)] = 0
    if weights.sum() < 0.05:
        line = values[real(floor(u), n, o["edge"].replace("mirror", "clamp"))]
    else:
        line = np.tensordot(weights / weights.sum(), values[real(j, n, o["edge"])], 1)
    if step < 1 and o["antiring"]:
        line = antiring(line, values[near_pixels(u, n, o["edge"])], o["antiring"], 0)
    return line


def _radial(values, curve, o, x_axis, y_axis, enlarges):
    height, width, channels = values.shape
    sx, sy = _stretch("ewa", o, x_axis[1]), _stretch("ewa", o, y_axis[1])
    result = np.empty((len(y_axis[0]), len(x_axis[0]), channels))
    for y, v in enumerate(positions(y_axis, o)):
        rows = around(v, 0.85 * sy)
        for x, u in enumerate(positions(x_axis, o)):
            columns = around(u, 0.85 * sx)
            weights = curve(np.hypot((rows[:, None] + 0.5 - v) / sy, (columns + 0.5 - u) / sx))
            if o["edge"] == "drop":
                weights *= np.outer(
                    (rows >= 0) & (rows < height), (columns >= 0) & (columns < width)
                )
            block = values[np.ix_(real(rows, height, o["edge"]), real(columns, width, o["edge"]))]
            if weights.sum() < 0.05:
                value = values[np.clip(floor(v), 0, height - 1), np.clip(floor(u), 0, width - 1)]
            else:
                value = np.tensordot(weights / weights.sum(), block, 2)
            if enlarges and o["antiring"]:
                near = values[
                    np.ix_(near_pixels(v, height, o["edge"]), near_pixels(u, width, o["edge"]))
                ]
                value = antiring(value, near, o["antiring"], (0, 1))
            result[y, x] = value
    return result


def _s(v):
    return 1 / (1 + np.exp(np.minimum(6.5 * (0.75 - v), 700)))


def _to_light(v, light):
    if light in ("linear", "sigmoid"):
        v = np.where(v <= 0.04045, v / 12.92, ((np.abs(v) + 0.055) / 1.055) ** 2.4)
    if light == "sigmoid":
        v = 0.75 - np.log(1 / (np.clip(v, 0, 1) * (_s(1) - _s(0)) + _s(0)) - 1) / 6.5
    return v


def _from_light(v, light):
    if light == "sigmoid":
        v = (_s(v) - _s(0)) / (_s(1) - _s(0))
    if light == "normal" and v.shape[2] == 3:
        v = (v - 0.5) / np.linalg.norm(v - 0.5, axis=2, keepdims=True) / 2 + 0.5
    if light in ("linear", "sigmoid"):
        v = np.where(v <= 0.0031308, v * 12.92, 1.055 * np.abs(v) ** (1 / 2.4) - 0.055)
    return v


# One filter text for each option's every value, on separable and on radial kernels.
WITH_OPTIONS = [
    "cubic:b=0.2,c=0.9",
    "bspline:sharpen=1,contrast=1.1",
    "box:sharpen=2",
    "box:blur=0.5",
    "nearest:contrast=2",
    "nearest:align=origin",
    "nearest:align=corners",
    "gl-linear:light=linear,edge=wrap",
    "gl-linear:align=corners,edge=mirror",
    "gl-linear:edge=drop,contrast=0.5",
    "area:light=linear,edge=drop",
    "area:align=origin",
    "lanczos3:light=sigmoid,antiring=0.6,edge=mirror,blur=1.1",
    *(
        f"{name}:{setting}"
        for name in ("lanczos3", "ewa-lanczos")
        for setting in (
            *("light=linear", "light=sigmoid", "antiring=1", "blur=0.5", "blur=2.5"),
            *("edge=mirror", "edge=wrap", "edge=drop", "antialias=off", "contrast=1.5"),
            *("align=origin", "align=corners", "light=normal", "nodata=130"),
            "alpha=straight",
        )
    ),
]

WINDOWED = [
    *(f"{kernel}:window={window}" for kernel in ("sinc", "jinc") for window in WINDOWS),
    *(f"sinc:radius={radius},window=hann" for radius in (1, 2.5, 8)),
    *(f"jinc:lobes={lobes}" for lobes in (1, 2, 8)),
    "sinc:window=kaiser,beta=20",
    "jinc:window=kaiser,beta=0.5",
]
CHAINS = [
    "nearest:times=auto+bilinear",
    "lanczos3:times=2+mitchell",
    "ewa-lanczos:times=3+area",
    "catmull-rom:light=linear+lanczos2:times=auto+ewa-robidoux:antiring=1,light=sigmoid",
    "bell:times=1,contrast=1.5+spline36:edge=wrap,light=linear",
    "mitchell:edge=mirror+bspline:edge=mirror,align=corners",
    "lanczos4:times=5+box:edge=drop",
]
