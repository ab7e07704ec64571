"""ONNX's Resize operator: a kernel whose parameters are the operator's attributes."""

from typing import Any

from .catalogue import cubic
from .curve import Curve
from .kernels import BOX, TENT, Separable
from .options import ANTIALIAS, CHROMA, CONTRAST, LIGHT, NODATA
from .parameters import Choice, Number, Parameter, Value

_CROPS = ("coordinates", "tf_crop_and_resize")

# fmt: off
ATTRIBUTES: tuple[Parameter[Any], ...] = (
    MODE := Choice("mode", "nearest", "The kernel", ("nearest", "linear", "cubic")),
    COORDINATES := Choice(
        "coordinates", "half_pixel", "coordinate_transformation_mode",
        ("half_pixel", "half_pixel_symmetric", "pytorch_half_pixel", "align_corners", "asymmetric",
         "tf_crop_and_resize")),
    NEAREST := Choice("nearest", "round_prefer_floor", "nearest_mode",
                      ("round_prefer_floor", "round_prefer_ceil", "floor", "ceil"),
                      needs=("mode", "nearest")),
    A := Number("a", -0.75, "cubic_coeff_a", -2, 0, needs=("mode", "cubic")),
    EXCLUDE_OUTSIDE := Choice("exclude_outside", "off", "Drops what lies beyond the border",
                              ("off", "on"), spellings=ANTIALIAS.spellings),
    ROI_LEFT := Number("roi_left", 0.0, "Where the region starts across", -4, 4, needs=_CROPS),
    ROI_TOP := Number("roi_top", 0.0, "Where the region starts down", -4, 4, needs=_CROPS),
    ROI_WIDTH := Number("roi_width", 1.0, "The region's share of the width", 0, 8, needs=_CROPS),
    ROI_HEIGHT := Number("roi_height", 1.0, "The region's share of the height", 0, 8, needs=_CROPS),
    EXTRAPOLATION := Number("extrapolation", 0.0, "The value beyond the picture", -65535, 65535,
                            needs=_CROPS),
)
# fmt: on


class Operator(Separable):
    """Its attributes say all about its weights, so it takes no other option that would."""

    options = (ANTIALIAS, LIGHT, CONTRAST, NODATA, CHROMA)


def curve_of(*values: Value) -> Curve:
    given = dict(zip(ATTRIBUTES, values, strict=True))
    return {"nearest": BOX, "linear": TENT}.get(str(given[MODE])) or cubic(0, -float(given[A]))
