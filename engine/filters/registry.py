"""Every built-in filter, in the order in which lists show them."""

from dataclasses import replace
from math import sqrt

from . import curves as k
from .kernel import Filter, Kernel, Library, Method
from .options import Options

# Robidoux chose these so that, used radially at 1:1, the cubic keeps straight lines unchanged.
_ROBIDOUX = (12 / (19 + 9 * sqrt(2)), 113 / (58 + 216 * sqrt(2)))
# Robidoux's blur for ImageMagick's LanczosSharp, which mpv uses too.
_LANCZOS_SHARP = Options(blur=0.9812505837223707)
_NEVER_WIDENED = Options(antialias="off")
_DROPS_EDGES = Options(edge="drop")

# fmt: off
_OWN = (
    Kernel("nearest", "Nearest", "Hard squares: the pixels as they are", "Classic", k.box,
           method=Method.NEAREST, aliases=("point", "nearest-neighbor", "nearest-neighbour")),
    Kernel("gl-linear", "GL linear", "Free on any GPU; aliases when shrunk", "Classic", k.tent,
           1, (1,), Method.TEXTURE_UNIT, _NEVER_WIDENED),
    Kernel("bilinear", "Bilinear", "Quick and safe, a little soft", "Classic", k.tent, 1, (1,),
           aliases=("linear", "triangle", "tent")),
    Kernel("triangular", "Triangular", "A wide tent: hides noise and detail", "Classic", k.tent,
           2, (2,)),
    Kernel("bell", "Bell", "Soft and round, with no halos", "Classic", k.bell, 2),
    Kernel("bspline", "B-spline", "Smoothest curves; never rings", "Classic", k.cubic, 2, (1, 0)),
    Kernel("catmull-rom", "Catmull-Rom", "Sharp; a good default for photos", "Classic", k.cubic,
           2, (0, 0.5), aliases=("catrom", "bicubic")),

    Kernel("mitchell", "Mitchell", "Balances blur against ringing", "Cubics", k.cubic,
           2, (1 / 3, 1 / 3), aliases=("mitchell-netravali",)),
    Kernel("hermite", "Hermite", "Crisp without halos; a bit blocky", "Cubics", k.cubic, 2, (0, 0)),
    Kernel("robidoux", "Robidoux", "Mitchell's twin, made for radial use", "Cubics", k.cubic,
           2, _ROBIDOUX),
    Kernel("cubic", "Cubic", "Any cubic: choose B and C yourself", "Cubics", k.cubic, 2,
           tunable=True),

    Kernel("lanczos2", "Lanczos 2", "Much like Catmull-Rom", "Windowed sinc", k.lanczos, 2, (2,)),
    Kernel("lanczos3", "Lanczos 3", "Very sharp photos, with faint halos", "Windowed sinc",
           k.lanczos, 3, (3,), aliases=("lanczos",)),
    Kernel("lanczos4", "Lanczos 4", "Keeps most detail; rings the most", "Windowed sinc",
           k.lanczos, 4, (4,)),
    Kernel("hamming", "Hamming", "Cheap, crisp thumbnails", "Windowed sinc", k.hamming, 1),

    Kernel("spline16", "Spline16", "A mild, cheap scaler for video", "Splines", k.spline16, 2),
    Kernel("spline36", "Spline36", "Lanczos 3 with calmer edges; video", "Splines", k.spline36, 3),
    Kernel("spline64", "Spline64", "A shade more detail than Spline36", "Splines", k.spline64, 4),
    Kernel("mks2013", "Magic Kernel 2013", "Punchy thumbnails for the web", "Splines",
           k.mks2013, 2.5, aliases=("magic-kernel-sharp-2013",)),
    Kernel("mks2021", "Magic Kernel 2021", "Faithful shrinking, little aliasing", "Splines",
           k.mks2021, 4.5, aliases=("magic-kernel-sharp", "magic-kernel-sharp-2021")),

    Kernel("area", "Area (pixel art)", "Crisp at any zoom; true averages", "Averages", k.box,
           method=Method.AREA, aliases=("pixel-art", "oversample")),
    Kernel("box", "Box", "Plain averages at whole factors", "Averages", k.box, method=Method.BOX),
    Kernel("gaussian", "Gaussian", "Soft, with no halos and no direction", "Averages",
           k.gaussian, 2),

    Kernel("ewa-lanczos", "EWA Lanczos", "Smooth diagonals; costly", "Radial (EWA)",
           k.ewa_lanczos, k.JINC_THIRD_ZERO, method=Method.RADIAL, aliases=("jinc",)),
    Kernel("ewa-lanczos-sharp", "EWA Lanczos sharp", "The same, a touch crisper; video",
           "Radial (EWA)", k.ewa_lanczos, k.JINC_THIRD_ZERO, (), Method.RADIAL, _LANCZOS_SHARP),
    Kernel("ewa-robidoux", "EWA Robidoux", "Gentle and round; little ringing", "Radial (EWA)",
           k.cubic, 2, _ROBIDOUX, Method.RADIAL),
)
# fmt: on

_own = {kernel.name: kernel for kernel in _OWN}
_own["keys-0.75"] = replace(_own["catmull-rom"], parameters=(0, 0.75))


def _preset(library: Library, mode: str, like: str, defaults: Options, summary: str) -> Kernel:
    """A library's resize mode: one of our kernels, with that library's habits."""
    prefix, other_prefix = {
        Library.PILLOW: ("pillow", "pil"),
        Library.OPENCV: ("opencv", "cv2"),
        Library.TORCH: ("torch", "pytorch"),
    }[library]
    return replace(
        _own[like],
        name=f"{prefix}-{mode}",
        title=f"{library.value} {mode}",
        summary=summary,
        family=library.value,
        defaults=defaults,
        library=library,
        aliases=(f"{other_prefix}-{mode}",),
    )


_PILLOW, _OPENCV, _TORCH = Library
_PRESETS = (
    _preset(_PILLOW, "nearest", "nearest", Options(), "Picks by pixel centres; for masks"),
    _preset(_PILLOW, "box", "box", _DROPS_EDGES, "Averages whole pixels"),
    _preset(_PILLOW, "bilinear", "bilinear", _DROPS_EDGES, "Antialiased, unlike OpenCV's"),
    _preset(_PILLOW, "hamming", "hamming", _DROPS_EDGES, "Crisper than bilinear, as quick"),
    _preset(_PILLOW, "bicubic", "catmull-rom", _DROPS_EDGES, "Pillow's default: Catmull-Rom"),
    _preset(_PILLOW, "lanczos", "lanczos3", _DROPS_EDGES, "Pillow's sharpest: Lanczos 3"),
    _preset(_OPENCV, "nearest", "nearest", Options(), "Shifts the picture; aliases"),
    _preset(_OPENCV, "linear", "bilinear", _NEVER_WIDENED, "OpenCV's default; aliases if shrunk"),
    _preset(_OPENCV, "cubic", "keys-0.75", _NEVER_WIDENED, "C = 0.75; aliases when shrunk"),
    _preset(_OPENCV, "lanczos4", "lanczos4", _NEVER_WIDENED, "8 taps; aliases when shrunk"),
    _preset(_OPENCV, "area", "area", _DROPS_EDGES, "OpenCV's one mode for thumbnails"),
    _preset(_TORCH, "nearest", "nearest", Options(), "PyTorch's default; shifts the picture"),
    _preset(_TORCH, "nearest-exact", "nearest", Options(), "Picks by centres, as Pillow does"),
    _preset(_TORCH, "bilinear", "bilinear", _NEVER_WIDENED, "As OpenCV; aliases when shrunk"),
    _preset(_TORCH, "bicubic", "keys-0.75", _NEVER_WIDENED, "As OpenCV: C = 0.75, aliases"),
    _preset(_TORCH, "bilinear-aa", "bilinear", _DROPS_EDGES, "antialias=True: as Pillow"),
    _preset(_TORCH, "bicubic-aa", "catmull-rom", _DROPS_EDGES, "antialias=True: Pillow's C = 0.5"),
)

KERNELS = {kernel.name: kernel for kernel in _OWN + _PRESETS}


def builtin(name: str) -> Filter:
    """The filter of exactly this name, with no options changed."""
    return Filter(KERNELS[name], KERNELS[name].defaults)


CLASSIC = tuple(builtin(kernel.name) for kernel in _OWN if kernel.family == "Classic")
DEFAULT = builtin("catmull-rom")
