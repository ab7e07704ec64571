"""The libraries' resize modes, a row each: one of our kernels under a library's convention."""

from dataclasses import replace

from . import functions, libraries, onnx
from . import library_conventions as c
from .catalogue import FAMILIES, cubic
from .conventions import Convention, Library, Picking, Weighing
from .curve import Curve
from .kernels import Kernel, Separable

PILLOW = c.PILLOW

_LIKE = {kernel.name: kernel for kernels in FAMILIES.values() for kernel in kernels} | {
    "keys-0.75": Separable("", "", "", cubic(0, 0.75)),
    "keys-0.6": Separable("", "", "", cubic(0, 0.6)),
    "cardinal": Separable("", "", "", Curve(functions.cardinal, 8)),
    "onnx": onnx.Operator("", "", "", onnx.curve_of, own=onnx.ATTRIBUTES),
}


def _preset(convention: Convention, name: str, mode: str, like: str, summary: str) -> Kernel:
    library, kernel = convention.library, _LIKE[like]
    assert library
    antialias = "on" if convention.widens else "off"
    defaults = {"edge": convention.edge, "antialias": antialias, "align": convention.align}
    defaults["alpha"] = "weighted" if convention.premultiplies else "straight"
    first, *others = (f"{prefix}-{name}".strip("-") for prefix in library.prefixes)
    return replace(
        kernel,
        name=first,
        title=f"{library.title} {name or mode}",
        summary=summary,
        family=library.title,
        aliases=tuple(others),
        defaults={} if kernel.copies_pixels else {**kernel.defaults, **defaults},
        convention=convention,
        mode=mode,
    )


_AA = ", antialias=True"

# fmt: off
PRESETS = (
    _preset(c.PILLOW, "nearest", "NEAREST", "nearest", "Picks by pixel centres; for masks"),
    _preset(c.PILLOW, "box", "BOX", "box", "Averages whole pixels"),
    _preset(c.PILLOW, "bilinear", "BILINEAR", "bilinear", "Antialiased, unlike OpenCV's"),
    _preset(c.PILLOW, "hamming", "HAMMING", "hamming", "Crisper than bilinear, as quick"),
    _preset(c.PILLOW, "bicubic", "BICUBIC", "catmull-rom", "Pillow's default: Catmull-Rom"),
    _preset(c.PILLOW, "lanczos", "LANCZOS", "lanczos3", "Pillow's sharpest: Lanczos 3"),
    _preset(c.PILLOW, "mks2013", "MKS2013", "mks2013", "Sharpens; from Pillow 13 on"),
    _preset(c.PILLOW, "mks2021", "MKS2021", "mks2021", "Faithful; from Pillow 13 on"),

    _preset(c.OPENCV, "nearest", "NEAREST", "nearest", "Shifts the picture; aliases"),
    _preset(c.OPENCV_NEAREST_EXACT, "nearest-exact", "NEAREST_EXACT", "nearest",
            "Picks by centres, as Pillow does"),
    _preset(c.OPENCV_LINEAR, "linear", "LINEAR", "bilinear", "OpenCV's default; aliases if shrunk"),
    _preset(c.OPENCV_LINEAR_EXACT, "linear-exact", "LINEAR_EXACT", "bilinear",
            "The same bits on every processor"),
    _preset(c.OPENCV_CUBIC, "cubic", "CUBIC", "keys-0.75", "C = 0.75; aliases when shrunk"),
    _preset(c.OPENCV, "lanczos4", "LANCZOS4", "lanczos4", "8 taps; aliases when shrunk"),
    _preset(c.OPENCV_AREA, "area", "AREA", "area", "OpenCV's one mode for thumbnails"),

    _preset(c.TORCH_NEAREST, "nearest", "'nearest'", "nearest",
            "PyTorch's default; shifts the picture"),
    _preset(replace(c.TORCH, picking=Picking.CENTRE_FLOAT32), "nearest-exact", "'nearest-exact'",
            "nearest", "Picks by centres, as Pillow does"),
    _preset(c.TORCH_LINEAR, "bilinear", "'bilinear'", "bilinear", "As OpenCV; aliases when shrunk"),
    _preset(c.TORCH, "bicubic", "'bicubic'", "keys-0.75", "As OpenCV: C = 0.75, aliases"),
    _preset(c.TORCH_WIDENED, "bilinear-aa", "'bilinear'" + _AA, "bilinear",
            "antialias=True: as Pillow"),
    _preset(c.TORCH_WIDENED, "bicubic-aa", "'bicubic'" + _AA, "catmull-rom",
            "antialias=True: Pillow's C = 0.5"),

    _preset(c.TORCH_UINT8, "bilinear", "'bilinear'", "bilinear", "Rounds between passes; aliases"),
    _preset(c.TORCH_UINT8, "bicubic", "'bicubic'", "keys-0.75", "Clips its halos between passes"),
    _preset(c.TORCH_UINT8_WIDENED, "bilinear-aa", "'bilinear'" + _AA, "bilinear",
            "torchvision's default on bytes"),
    _preset(c.TORCH_UINT8_WIDENED, "bicubic-aa", "'bicubic'" + _AA, "catmull-rom",
            "Pillow's, with coarser weights"),

    _preset(c.TENSORFLOW, "nearest", "'nearest'", "nearest", "Picks by pixel centres"),
    _preset(c.TENSORFLOW, "bilinear", "'bilinear'", "bilinear", "TensorFlow's default; aliases"),
    _preset(replace(c.TENSORFLOW_DROPPING, weighing=Weighing.TABLE), "bicubic", "'bicubic'",
            "catmull-rom", "Catmull-Rom; aliases when shrunk"),
    _preset(c.TENSORFLOW_DROPPING, "lanczos3", "'lanczos3'", "lanczos3",
            "Sharp; aliases when shrunk"),
    _preset(c.TENSORFLOW_WIDENED, "area", "'area'", "area", "True averages, at any size"),
    _preset(c.TENSORFLOW_WIDENED, "bilinear-aa", "'bilinear'" + _AA, "bilinear",
            "antialias=True: as Pillow"),
    _preset(c.TENSORFLOW_WIDENED, "bicubic-aa", "'bicubic'" + _AA, "catmull-rom",
            "antialias=True: Catmull-Rom"),
    _preset(c.TENSORFLOW_WIDENED, "lanczos3-aa", "'lanczos3'" + _AA, "lanczos3",
            "antialias=True: Lanczos 3"),

    _preset(c.TENSORFLOW_1, "nearest", "'nearest'", "nearest", "Picks by pixel corners"),
    _preset(c.TENSORFLOW_1, "bilinear", "'bilinear'", "bilinear", "The old default; shifts"),
    _preset(replace(c.TENSORFLOW_1, weighing=Weighing.TABLE), "bicubic", "'bicubic'", "keys-0.75",
            "C = 0.75; shifts and aliases"),

    _preset(c.ONNX, "", "Resize", "onnx", "The operator, by its attributes"),

    _preset(c.SKIMAGE, "resize", "", "bilinear", "A Gaussian, then bilinear: soft"),

    _preset(c.MATLAB, "nearest", "nearest", "nearest", "Picks by pixel centres"),
    _preset(c.MATLAB, "bilinear", "bilinear", "bilinear", "Antialiased; mirrors the border"),
    _preset(c.MATLAB, "bicubic", "bicubic", "catmull-rom", "The standard of super-resolution"),
    _preset(c.MATLAB, "lanczos3", "lanczos3", "lanczos3", "Antialiased Lanczos 3"),

    _preset(c.MATLAB_UINT8, "bicubic", "bicubic", "catmull-rom", "Rounds between its passes"),

    # Without the second flag, it averages the colours of pairs of pixels to shrink by 2 or more.
    _preset(c.FFMPEG, "neighbor", "neighbor+full_chroma_inp", "nearest", "Picks by pixel centres"),
    _preset(c.FFMPEG, "bilinear", "bilinear", "bilinear", "Antialiased, and soft"),
    _preset(c.FFMPEG, "bicubic", "bicubic", "keys-0.6", "ffmpeg's default: C = 0.6"),
    _preset(replace(c.FFMPEG, weighing=Weighing.TRIMMED_OR_TENT), "area", "area", "area",
            "Averages; bilinear to enlarge"),
    _preset(c.FFMPEG, "lanczos", "lanczos", "lanczos3", "Lanczos 3"),
    _preset(c.FFMPEG, "spline", "spline", "cardinal", "The cubic spline through all pixels"),

    _preset(c.IMAGEMAGICK, "resize", "-resize", "lanczos3", "Lanczos; Mitchell to enlarge"),
    _preset(c.IMAGEMAGICK_THUMBNAIL, "thumbnail", "-thumbnail", "lanczos3",
            "Skips pixels first, for speed"),
    _preset(c.IMAGEMAGICK_SCALE, "scale", "-scale", "area", "True averages, at any size"),
    _preset(c.IMAGEMAGICK_SCALE, "sample", "-sample", "nearest", "Picks pixels; also version 7's"),

    _preset(c.IMAGEMAGICK_7, "resize", "-resize", "lanczos3", "Not clipped between passes"),
    _preset(c.IMAGEMAGICK_7_THUMBNAIL, "thumbnail", "-thumbnail", "lanczos-sharp",
            "Skips, averages, then Lanczos"),

    _preset(c.VIPS, "resize", libraries.VIPS_RESIZE, "lanczos3", "Lanczos; Catmull-Rom to enlarge"),
    _preset(c.VIPS_THUMBNAIL, "thumbnail", libraries.VIPS_THUMBNAIL, "lanczos3",
            "The same, with one scale for both axes"),

    _preset(c.PYGAME, "scale", "scale", "nearest", "Picks by pixel corners"),
    _preset(c.PYGAME, "smoothscale", "smoothscale", "area", "Averages; bilinear to enlarge"),
)
# fmt: on

LIBRARIES: dict[Library, tuple[Kernel, ...]] = {
    library: tuple(kernel for kernel in PRESETS if kernel.library is library)
    for library in dict.fromkeys(kernel.library for kernel in PRESETS)
    if library
}
