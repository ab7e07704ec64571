"""Runs the real libraries, each by the call that `export --as python` gives for its preset."""

import shutil
from functools import cache
from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image

from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter


def _as_tensor(pixels):
    import torch

    return torch.tensor(np.atleast_3d(pixels)).permute(2, 0, 1)[None].contiguous()


def _as_vips(pixels):
    import pyvips

    return pyvips.Image.new_from_array(pixels, interpretation="auto")


def _as_surface(pixels):
    import pygame

    rgba = np.dstack([pixels] * 4)[..., :4] if np.atleast_3d(pixels).shape[2] < 4 else pixels
    return pygame.image.frombytes(rgba.tobytes(), pixels.shape[1::-1], "RGBA")


def _from_surface(surface):
    import pygame

    rgba = np.frombuffer(pygame.image.tobytes(surface, "RGBA"), np.uint8)
    return rgba.reshape(*surface.get_size()[::-1], 4)


def _channels_last(planes):
    return np.asarray(planes)[0].transpose(1, 2, 0)


# By a library's title: from an array to what its call takes, and back.
_ADAPTERS = {
    "Pillow": (Image.fromarray, np.asarray),
    "PyTorch": (lambda pixels: _as_tensor(pixels).float(), _channels_last),
    "PyTorch uint8": (_as_tensor, _channels_last),
    "ONNX": (lambda pixels: np.atleast_3d(pixels).transpose(2, 0, 1)[None] * 1.0, _channels_last),
    "libvips": (_as_vips, lambda image: image.numpy()),
    "pygame": (_as_surface, _from_surface),
}


# These take too long to install for CI, so its tests read what `table.py` recorded of them.
RECORDED = ("TensorFlow", "TensorFlow 1", "MATLAB", "MATLAB uint8", "ImageMagick 7")
_MODULES = {"PyTorch": "torch", "PyTorch uint8": "torch", "ONNX": "onnx", "libvips": "pyvips"}
_PROGRAMS = {"ffmpeg": ("ffmpeg", "ffmpeg"), "ImageMagick 6": ("convert-im6", "ImageMagick")}


def library_of(text):
    return parse_filter(text).last.kernel.family


def need_judge(text):
    library = library_of(text)
    if library in _MODULES and not find_spec(_MODULES[library]):
        pytest.skip(f"{library} is an optional test dependency")
    if library in _PROGRAMS and not shutil.which(_PROGRAMS[library][0]):
        pytest.skip(f"{_PROGRAMS[library][1]} is not installed")
    if text.startswith("pillow-mks") and not hasattr(Image.Resampling, "MKS2021"):
        pytest.skip("Pillow has the Magic Kernels from version 13 on")


def defined_by(code):
    names = {}
    exec(code, names)
    return names["resample"]


@cache
def code_of(text):
    return export(parse_filter(text), "python")


def by_library(text, pixels, size):
    """In the type of `pixels`."""
    assert "zoomlab" not in code_of(text)
    into, back = _ADAPTERS.get(library_of(text), (np.asarray, np.asarray))
    made = back(defined_by(code_of(text))(into(pixels), size))
    if library_of(text) == "pygame":  # A Surface has four channels, whatever the picture has.
        made = made[..., : np.atleast_3d(pixels).shape[2]]
    return like(pixels, made, size)


def like(pixels, made, size):
    made = made.reshape(*size[::-1], *pixels.shape[2:])
    if made.dtype.kind == "f" and pixels.dtype.kind != "f":
        made = np.floor(made.astype(float) + 0.5).clip(0, np.iinfo(pixels.dtype).max)
    return made.astype(pixels.dtype)
