"""The windows, and every kernel that follows our own convention: a row each, by family.

The names and constants of mpv are from its `video/out/filter_kernels.c`, and ImageMagick's from
its `MagickCore/resize.c`.
"""

from dataclasses import replace
from math import pi, sqrt

from . import functions as f
from .curve import Curve
from .kernels import BOX, TENT, Area, Kernel, Mipmapped, Nearest, Radial, Separable, TextureUnit
from .parameters import KERNEL_ALIASES, KERNEL_NAMES, Choice, KernelName, Number

# Where jinc is 0 for the first time, the second, and so on.
JINC_ZEROS = (
    *(1.2196698912665045, 2.2331305943815286, 3.2383154841662362, 4.2410628637960699),
    *(5.2427643768701817, 6.2439216898644877, 7.2447598687199570, 8.2453949139520427),
)
# ImageMagick's default.
_KAISER_BETA = 6.5

WINDOWS = {
    "box": Curve(f.box, 1),
    "bartlett": Curve(f.tent, 1, (1,)),
    "welch": Curve(f.welch, 1),
    "cosine": Curve(f.cosine, pi / 2),
    "hann": Curve(f.hann, 1),
    "hamming": Curve(f.hamming, 1),
    "blackman": Curve(f.blackman, 1),
    "bohman": Curve(f.bohman, 1),
    "parzen": Curve(f.parzen, 1),
    "kaiser": Curve(f.kaiser, 1, (_KAISER_BETA,)),
    "sinc": Curve(f.sinc, 1),
    "jinc": Curve(f.jinc, JINC_ZEROS[0]),
}

_SPELLINGS = {"hanning": "hann", "triangle": "bartlett", "lanczos": "sinc", "none": "box"}
WINDOW = Choice("window", "sinc", "What fades the kernel out", (*WINDOWS,), spellings=_SPELLINGS)
BETA = Number("beta", _KAISER_BETA, "How narrow the window is", 0, 20, needs=("window", "kaiser"))
RADIUS = Number("radius", 3.0, "How many pixels the kernel reaches", 1, 8)
LOBES = Number("lobes", 3.0, "How many rings the kernel has", 1, len(JINC_ZEROS), whole=True)


def windowed_sinc(radius: float, window: str, beta: float = _KAISER_BETA) -> Curve:
    return Curve(f.sinc, radius, window=_window(window, beta))


def windowed_jinc(lobes: float, window: str, beta: float = _KAISER_BETA) -> Curve:
    return Curve(f.jinc, JINC_ZEROS[int(lobes) - 1], window=_window(window, beta))


def _window(name: str, beta: float) -> Curve:
    return replace(WINDOWS[name], arguments=(beta,)) if name == "kaiser" else WINDOWS[name]


B = Number("b", 0.0, "A cubic's blur", -4, 4, partner="c")
C = Number("c", 0.5, "A cubic's ringing", -4, 4, partner="b")


def cubic(b: float, c: float) -> Curve:
    return Curve(f.cubic, 2, (b, c))


# Robidoux chose these for radial use: at 1:1, the first keeps straight lines unchanged.
_ROBIDOUX = cubic(12 / (19 + 9 * sqrt(2)), 113 / (58 + 216 * sqrt(2)))
_ROBIDOUX_SHARP = cubic(6 / (13 + 7 * sqrt(2)), 7 / (2 + 12 * sqrt(2)))
_LANCZOS2, _LANCZOS3 = windowed_sinc(2, "sinc"), windowed_sinc(3, "sinc")
_EWA_LANCZOS, _EWA_HANN = windowed_jinc(3, "jinc"), windowed_jinc(3, "hann")
# Robidoux's blurs for two and for three lobes.
_SHARP2, _SHARP3 = {"blur": 0.9549963639785485}, {"blur": 0.9812505837223707}
_NEVER_WIDENED = {"antialias": "off"}

# fmt: off
FAMILIES: dict[str, tuple[Kernel, ...]] = {
    "Classic": (
        Nearest("nearest", "Nearest", "Hard squares: the pixels as they are",
                aliases=("point", "nearest-neighbor", "nearest-neighbour")),
        TextureUnit("gl-linear", "GL linear", "Free on any GPU; aliases when shrunk",
                defaults=_NEVER_WIDENED),
        Separable("bilinear", "Bilinear", "Quick and safe, a little soft", TENT,
                  aliases=("linear", "triangle", "tent")),
        Separable("triangular", "Triangular", "A wide tent: hides noise and detail",
                  Curve(f.tent, 2, (2,))),
        Separable("bell", "Bell", "Soft and round, with no halos", Curve(f.bell, 2)),
        Separable("bspline", "B-spline", "Smoothest curves; never rings", cubic(1, 0),
                  aliases=("spline",)),
        Separable("catmull-rom", "Catmull-Rom", "Sharp; a good default for photos", cubic(0, 0.5),
                  aliases=("catrom", "bicubic")),
    ),
    "Cubics": (
        Separable("mitchell", "Mitchell", "Balances blur against ringing", cubic(1 / 3, 1 / 3),
                  aliases=("mitchell-netravali",)),
        Separable("hermite", "Hermite", "Crisp without halos; a bit blocky", cubic(0, 0)),
        Separable("robidoux", "Robidoux", "Mitchell's twin, made for radial use", _ROBIDOUX),
        Separable("robidoux-sharp", "Robidoux sharp", "From Mitchell toward Catmull-Rom",
                  _ROBIDOUX_SHARP),
        Separable("lagrange", "Lagrange", "Through four pixels; shows kinks", Curve(f.lagrange, 2)),
        Separable("cubic", "Cubic", "Any cubic: choose B and C yourself", cubic, own=(B, C)),
    ),
    "Windowed sinc": (
        Separable("lanczos2", "Lanczos 2", "Much like Catmull-Rom", _LANCZOS2),
        Separable("lanczos3", "Lanczos 3", "Very sharp photos, with faint halos", _LANCZOS3,
                  aliases=("lanczos", "lanczos-radius")),
        Separable("lanczos4", "Lanczos 4", "Keeps most detail; rings the most",
                  windowed_sinc(4, "sinc")),
        Separable("hamming", "Hamming", "Cheap, crisp thumbnails", windowed_sinc(1, "hamming")),
        Separable("ginseng", "Ginseng", "Lanczos 3 with fainter halos", windowed_sinc(3, "jinc")),
        Separable("sinc", "Sinc", "Any radius under any window", windowed_sinc,
                  own=(RADIUS, WINDOW, BETA)),
    ),
    "Splines": (
        Separable("spline16", "Spline16", "A mild, cheap scaler for video", Curve(f.spline16, 2),
                  aliases=("cubic-spline",)),
        Separable("spline36", "Spline36", "Lanczos 3 with calmer edges; video",
                  Curve(f.spline36, 3)),
        Separable("spline64", "Spline64", "A shade more detail than Spline36",
                  Curve(f.spline64, 4)),
        Separable("mks2013", "Magic Kernel 2013", "Punchy thumbnails for the web",
                  Curve(f.mks2013, 2.5), aliases=("magic-kernel-sharp-2013",)),
        Separable("mks2021", "Magic Kernel 2021", "Faithful shrinking, little aliasing",
                  Curve(f.mks2021, 4.5), aliases=("magic-kernel-sharp", "magic-kernel-sharp-2021")),
        Separable("quadratic", "Quadratic", "Soft, but less so than B-spline",
                  Curve(f.quadratic, 1.5), aliases=("quadric",)),
    ),
    "Averages": (
        Area("area", "Area (pixel art)", "Crisp at any zoom; true averages",
             aliases=("pixel-art", "oversample")),
        Separable("box", "Box", "Plain averages at whole factors", BOX),
        Separable("gaussian", "Gaussian", "Soft, with no halos and no direction",
                  Curve(f.gaussian, 2)),
    ),
    "Radial (EWA)": (
        Radial("ewa-lanczos", "EWA Lanczos", "Smooth diagonals; costly", _EWA_LANCZOS,
               aliases=("jinc",)),
        Radial("ewa-lanczos-sharp", "EWA Lanczos sharp", "The same, a touch crisper; video",
               _EWA_LANCZOS, defaults=_SHARP3),
        Radial("ewa-lanczos-radius", "EWA Lanczos radius", "Squeezed to three pixels: crisper",
               _EWA_LANCZOS, defaults={"blur": 3 / JINC_ZEROS[2]}),
        Radial("ewa-lanczos-soft", "EWA Lanczos soft", "Smooths fine hatching away",
               _EWA_LANCZOS, defaults={"blur": 1.0164667662867047}),
        Radial("ewa-lanczos2-sharp", "EWA Lanczos 2 sharp", "Two lobes: fewer halos, less work",
               windowed_jinc(2, "jinc"), defaults=_SHARP2),
        Radial("ewa-lanczos4-sharpest", "EWA Lanczos 4 sharpest", "Very sharp; halos held back",
               windowed_jinc(4, "jinc"), defaults={"blur": 0.8845120932605005, "antiring": 0.8}),
        Radial("ewa-ginseng", "EWA Ginseng", "EWA Lanczos under a sinc window",
               windowed_jinc(3, "sinc")),
        Radial("ewa-hanning", "EWA Hanning", "Fainter halos than EWA Lanczos", _EWA_HANN,
               aliases=("ewa-hann",)),
        Radial("haasnsoft", "Haasnsoft", "Very soft; almost no aliasing", _EWA_HANN,
               defaults={"blur": 1.11}),
        Radial("ewa-robidoux", "EWA Robidoux", "Gentle and round; little ringing", _ROBIDOUX),
        Radial("ewa-robidoux-sharp", "EWA Robidoux sharp", "The same, a touch crisper",
               _ROBIDOUX_SHARP),
        Radial("jinc", "Jinc", "Any lobes under any window", windowed_jinc,
               own=(LOBES, WINDOW, BETA), defaults={"window": "jinc"}),
    ),
    "From ImageMagick": (
        Separable("bartlett", "Bartlett", "Four lobes under a tent", windowed_sinc(4, "bartlett")),
        Separable("blackman", "Blackman", "Four lobes, with faint halos",
                  windowed_sinc(4, "blackman")),
        Separable("bohman", "Bohman", "Much like Blackman", windowed_sinc(4, "bohman")),
        Separable("cosine", "Cosine", "Three lobes; sharper than Lanczos",
                  windowed_sinc(3, "cosine")),
        Separable("hann", "Hann", "Four lobes; much like Lanczos 3", windowed_sinc(4, "hann")),
        Separable("kaiser", "Kaiser", "Four lobes; a favourite for mipmaps",
                  windowed_sinc(4, "kaiser")),
        Separable("parzen", "Parzen", "Four lobes, with the faintest halos",
                  windowed_sinc(4, "parzen")),
        Separable("welch", "Welch", "Three lobes; sharp, and rings", windowed_sinc(3, "welch"),
                  aliases=("welsh",)),
        Separable("lanczos-sharp", "Lanczos sharp", "Lanczos 3, squeezed by 2%", _LANCZOS3,
                  defaults=_SHARP3, aliases=("lanczos3-sharp",)),
        Separable("lanczos2-sharp", "Lanczos 2 sharp", "Lanczos 2, squeezed by 5%", _LANCZOS2,
                  defaults=_SHARP2),
        Separable("imagemagick-hamming", "ImageMagick Hamming", "Four lobes, where ours has one",
                  windowed_sinc(4, "hamming")),
        Separable("imagemagick-sinc", "ImageMagick Sinc", "Four lobes, no window: rings hard",
                  windowed_sinc(4, "box"), aliases=("sinc-fast",)),
        Separable("imagemagick-jinc", "ImageMagick Jinc", "A bare jinc, across and then down",
                  windowed_jinc(3, "box"), aliases=("bessel",)),
    ),
    "From mpv": (
        Separable("bicubic-fast", "Bicubic fast", "B-spline; aliases when shrunk", cubic(1, 0),
                  defaults=_NEVER_WIDENED),
        Separable("bcspline", "BC-spline", "A soft cubic: B = C = 0.5", cubic(0.5, 0.5)),
        Separable("hanning", "Hanning", "The window alone: much like Hermite", WINDOWS["hann"]),
        Separable("tukey", "Tukey", "A box with soft shoulders", Curve(f.tukey, 1)),
        Separable("sphinx", "Sphinx", "One soft lobe, with no halos",
                  Curve(f.sphinx, 1.4302966531242027)),
        Separable("mpv-blackman", "mpv blackman", "The window alone: soft squares",
                  WINDOWS["blackman"]),
        Separable("mpv-cosine", "mpv cosine", "The window alone: blurs", WINDOWS["cosine"]),
        Separable("mpv-hamming", "mpv hamming", "The window alone: faint steps",
                  WINDOWS["hamming"]),
        Separable("mpv-kaiser", "mpv kaiser", "The window alone: soft squares",
                  Curve(f.kaiser, 1, (6.33,))),
        Separable("mpv-welch", "mpv welch", "The window alone: shows kinks", WINDOWS["welch"]),
        Separable("mpv-box", "mpv box", "Twice as wide as ours", BOX, defaults={"blur": 2}),
        Separable("mpv-sinc", "mpv sinc", "Two lobes, no window: ripples", windowed_sinc(2, "box")),
        Radial("mpv-jinc", "mpv jinc", "Three lobes, no window: rings", windowed_jinc(3, "box"),
               aliases=("ewa-jinc",)),
    ),
}

_OF_LEVELS = [kernel for kernels in FAMILIES.values() for kernel in kernels
              if not isinstance(kernel, TextureUnit)]
KERNEL_NAMES.extend(kernel.name for kernel in _OF_LEVELS)
KERNEL_ALIASES.update({name: kernel.name for kernel in _OF_LEVELS for name in kernel.aliases})
BIAS = Number("bias", 0.0, "Takes finer mip levels, or coarser ones", -4, 4)
MIPS = KernelName("mips", "box", "The kernel that makes each mip level")
SAMPLES = Number("samples", 16.0, "The most samples along the footprint", 2, 16, whole=True)
FAMILIES["Game samplers"] = (
    Mipmapped("gl-mipmap", "GL mipmap", "The nearest mip level: bands show", False,
              own=(BIAS, MIPS), defaults=_NEVER_WIDENED),
    Mipmapped("gl-trilinear", "GL trilinear", "Calm, but blurs a floor", True,
              own=(BIAS, MIPS), defaults=_NEVER_WIDENED, aliases=("trilinear",)),
    Mipmapped("gl-aniso", "GL anisotropic", "Keeps a floor sharp; what games use", True,
              own=(SAMPLES, BIAS, MIPS), defaults=_NEVER_WIDENED,
              aliases=("aniso", "anisotropic", "gl-anisotropic")),
)
# fmt: on
