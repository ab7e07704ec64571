"""A filter as a Python function: the library's own call for a preset, and ours for the rest."""

from dataclasses import replace

from ..filters.kernel import Filter, Library
from ..filters.text import filter_text

_FUNCTION = '''\
{imports}


def resample(picture, size):
    """`picture` is {picture}; `size` is (width, height)."""
    {body}
'''


def python_function(filter: Filter) -> str:
    library, mode = filter.kernel.library, filter.kernel.name.partition("-")[2]
    if library is Library.PILLOW and filter.is_plain:
        body = f"return picture.resize(size, Image.Resampling.{mode.upper()})"
        return _FUNCTION.format(
            imports="from PIL import Image", picture="a Pillow image", body=body
        )
    if library is Library.OPENCV and filter.is_plain:
        body = f"return cv2.resize(picture, size, interpolation=cv2.INTER_{mode.upper()})"
        return _FUNCTION.format(imports="import cv2", picture="a NumPy array", body=body)
    if library is Library.TORCH and (arguments := _torch_arguments(filter, mode)):
        return _FUNCTION.format(
            imports="from torch.nn.functional import interpolate",
            picture="an N x C x H x W tensor of floats",
            body=f"return interpolate(picture, size[::-1], {arguments})",
        )

    body = f"return zoomlab.resize(picture, size, filter={filter_text(filter)!r})"
    if library:
        body = f"# {library.value} itself has no call with these options.\n    {body}"
    picture = "a NumPy array or a Pillow image"
    return _FUNCTION.format(imports="import zoomlab", picture=picture, body=body)


def _torch_arguments(filter: Filter, mode: str) -> str | None:
    if filter.is_plain and mode.endswith("-aa"):
        return f"mode={mode.removesuffix('-aa')!r}, antialias=True"
    if filter.is_plain:
        return f"mode={mode!r}"
    only_corners = filter.options == replace(filter.kernel.defaults, align="corners")
    if only_corners and not mode.endswith("-aa"):
        return f"mode={mode!r}, align_corners=True"
    return None
