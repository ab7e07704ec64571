"""The libraries' resize modes, a row each: one of our kernels under a library's convention."""

from dataclasses import replace
from math import floor

from .catalogue import FAMILIES, cubic
from .conventions import Convention, Library, Picking
from .kernels import Kernel, Separable

# fmt: off
PILLOW = Convention(
    Library("Pillow", ("pillow", "pil"), "from PIL import Image", "a Pillow image",
            "picture.resize(size, Image.Resampling.{})"),
    picking=Picking.RUNNING_SUM,
    rounds_support=True,
    edge="drop",
    rounds_between_passes=True,
    weight_bits=22,
    vertical_first=lambda x, y: y.old - y.new > max(0, 2 * (x.old - x.new)),
)
# OpenCV and PyTorch forget a scale wherever the size that it gives has a quicker way.
_OPENCV = Convention(
    Library("OpenCV", ("opencv", "cv2"), "import cv2", "a NumPy array",
            "cv2.resize(picture, size, interpolation=cv2.INTER_{})"),
    picking=Picking.CORNER,
    widens=False,
    area_has_two_taps=True,
    premultiplies=False,
    rounds_size=round,
    steps_by_scale=lambda side, other: side.old != side.new or other.old != other.new,
)
_TORCH = Convention(
    Library("PyTorch", ("torch", "pytorch"), "from torch.nn.functional import interpolate",
            "an N x C x H x W tensor of floats", "interpolate(picture, size[::-1], mode={})",
            corners="align_corners=True"),
    widens=False,
    premultiplies=False,
    rounds_size=floor,
    steps_by_scale=lambda *_: True,
)
# fmt: on
_TORCH_LINEAR = replace(_TORCH, steps_by_scale=lambda side, _: side.old != side.new)
_TORCH_WIDENED = replace(_TORCH_LINEAR, widens=True, edge="drop")
_TORCH_NEAREST = replace(
    _TORCH,
    picking=Picking.CORNER_FLOAT32,
    steps_by_scale=lambda side, other: (
        side.new + other.new > 128 or side.new not in (side.old, 2 * side.old)
    ),
)

_LIKE = {kernel.name: kernel for kernels in FAMILIES.values() for kernel in kernels}
_LIKE["keys-0.75"] = Separable("", "", "", cubic(0, 0.75))


def _preset(convention: Convention, name: str, mode: str, like: str, summary: str) -> Kernel:
    library, kernel = convention.library, _LIKE[like]
    assert library
    defaults = {"edge": convention.edge, "antialias": "on" if convention.widens else "off"}
    first, *others = (f"{prefix}-{name}" for prefix in library.prefixes)
    return replace(
        kernel,
        name=first,
        title=f"{library.title} {name}",
        summary=summary,
        family=library.title,
        aliases=tuple(others),
        defaults={} if kernel.copies_pixels else defaults,
        convention=convention,
        mode=mode,
    )


# fmt: off
PRESETS = (
    _preset(PILLOW, "nearest", "NEAREST", "nearest", "Picks by pixel centres; for masks"),
    _preset(PILLOW, "box", "BOX", "box", "Averages whole pixels"),
    _preset(PILLOW, "bilinear", "BILINEAR", "bilinear", "Antialiased, unlike OpenCV's"),
    _preset(PILLOW, "hamming", "HAMMING", "hamming", "Crisper than bilinear, as quick"),
    _preset(PILLOW, "bicubic", "BICUBIC", "catmull-rom", "Pillow's default: Catmull-Rom"),
    _preset(PILLOW, "lanczos", "LANCZOS", "lanczos3", "Pillow's sharpest: Lanczos 3"),

    _preset(_OPENCV, "nearest", "NEAREST", "nearest", "Shifts the picture; aliases"),
    _preset(_OPENCV, "linear", "LINEAR", "bilinear", "OpenCV's default; aliases if shrunk"),
    _preset(_OPENCV, "cubic", "CUBIC", "keys-0.75", "C = 0.75; aliases when shrunk"),
    _preset(_OPENCV, "lanczos4", "LANCZOS4", "lanczos4", "8 taps; aliases when shrunk"),
    _preset(replace(_OPENCV, widens=True, edge="drop"), "area", "AREA", "area",
            "OpenCV's one mode for thumbnails"),

    _preset(_TORCH_NEAREST, "nearest", "'nearest'", "nearest",
            "PyTorch's default; shifts the picture"),
    _preset(replace(_TORCH, picking=Picking.CENTRE_FLOAT32), "nearest-exact", "'nearest-exact'",
            "nearest", "Picks by centres, as Pillow does"),
    _preset(_TORCH_LINEAR, "bilinear", "'bilinear'", "bilinear", "As OpenCV; aliases when shrunk"),
    _preset(_TORCH, "bicubic", "'bicubic'", "keys-0.75", "As OpenCV: C = 0.75, aliases"),
    _preset(_TORCH_WIDENED, "bilinear-aa", "'bilinear', antialias=True", "bilinear",
            "antialias=True: as Pillow"),
    _preset(_TORCH_WIDENED, "bicubic-aa", "'bicubic', antialias=True", "catmull-rom",
            "antialias=True: Pillow's C = 0.5"),
)
# fmt: on
