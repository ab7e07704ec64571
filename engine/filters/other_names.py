"""What mpv and ImageMagick call our kernels.

With the program's name before it, each of theirs means what it means there: `mpv-bicubic`,
`imagemagick-cubic`. The exporters read these tables backward, and take the first name they find.
"""

# fmt: off
MPV_SCALERS = {
    "bilinear": "gl-linear", "bicubic_fast": "bicubic-fast", "oversample": "area",
    "nearest": "nearest", "box": "mpv-box", "triangle": "bilinear", "gaussian": "gaussian",
    "spline16": "spline16", "spline36": "spline36", "spline64": "spline64",
    "sinc": "mpv-sinc", "lanczos": "lanczos3", "ginseng": "ginseng",
    "bicubic": "bspline", "bcspline": "bcspline", "hermite": "hermite",
    "catmull_rom": "catmull-rom", "mitchell": "mitchell",
    "robidoux": "robidoux", "robidouxsharp": "robidoux-sharp",
    "jinc": "mpv-jinc", "ewa_lanczos": "ewa-lanczos", "ewa_hanning": "ewa-hanning",
    "ewa_ginseng": "ewa-ginseng", "ewa_lanczossharp": "ewa-lanczos-sharp",
    "ewa_lanczos4sharpest": "ewa-lanczos4-sharpest", "ewa_lanczossoft": "ewa-lanczos-soft",
    "haasnsoft": "haasnsoft",
    "ewa_robidoux": "ewa-robidoux", "ewa_robidouxsharp": "ewa-robidoux-sharp",
    # mpv takes a window as a scaler too, with no sinc under it.
    "bartlett": "bilinear", "cosine": "mpv-cosine", "hanning": "hanning", "tukey": "tukey",
    "hamming": "mpv-hamming", "quadric": "quadratic", "welch": "mpv-welch",
    "kaiser": "mpv-kaiser", "blackman": "mpv-blackman", "sphinx": "sphinx",
}
# As `-resize` uses them.
IMAGEMAGICK_FILTERS = {
    "Point": "nearest", "Box": "box", "Triangle": "bilinear", "Gaussian": "gaussian",
    "Quadratic": "quadratic", "Spline": "bspline", "Cubic": "bspline", "Hermite": "hermite",
    "Catrom": "catmull-rom", "Mitchell": "mitchell", "Lagrange": "lagrange",
    "Robidoux": "robidoux", "RobidouxSharp": "robidoux-sharp",
    "Lanczos": "lanczos3", "LanczosRadius": "lanczos3", "LanczosSharp": "lanczos-sharp",
    "Lanczos2": "lanczos2", "Lanczos2Sharp": "lanczos2-sharp",
    "Sinc": "imagemagick-sinc", "SincFast": "imagemagick-sinc", "Jinc": "imagemagick-jinc",
    "Bartlett": "bartlett", "Blackman": "blackman", "Bohman": "bohman", "Cosine": "cosine",
    "Hann": "hann", "Hanning": "hann", "Hamming": "imagemagick-hamming", "Kaiser": "kaiser",
    "Parzen": "parzen", "Welch": "welch",
    "CubicSpline": "spline16", "MagicKernelSharp2013": "mks2013", "MagicKernelSharp2021": "mks2021",
}
# fmt: on

PREFIXED = {
    f"{prefix}-{theirs}": ours
    for prefix, names in (
        ("mpv", MPV_SCALERS),
        ("imagemagick", IMAGEMAGICK_FILTERS),
        ("im", IMAGEMAGICK_FILTERS),
    )
    for theirs, ours in names.items()
}
