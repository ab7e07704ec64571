"""The exported Python is run."""

import numpy as np
import pytest
from PIL import Image

from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.export.targets import export
from zoomlab.filters.registry import KERNELS
from zoomlab.filters.text import parse_filter

PIXELS, SIZE = noise(24, 32), (51, 17)
PRESETS = [name for name, kernel in KERNELS.items() if kernel.library]


def defined_by(code):
    names = {}
    exec(code, names)
    return names["resample"]


@pytest.mark.parametrize("text", [*PRESETS, "torch-bicubic:align=corners"])
def test_a_preset_becomes_the_librarys_own_call(text):
    code = export(parse_filter(text), "python")
    assert "zoomlab" not in code
    if text.startswith("torch"):
        torch = pytest.importorskip("torch", reason="PyTorch is an optional test dependency")
        result = defined_by(code)(torch.tensor(PIXELS).permute(2, 0, 1)[None].float(), SIZE)
        result = result[0].permute(1, 2, 0).clamp(0, 255).round()
    else:
        result = defined_by(code)(Image.fromarray(PIXELS) if "PIL" in code else PIXELS, SIZE)
    assert worst(np.asarray(result), resize(PIXELS, SIZE, text)) <= 1


@pytest.mark.parametrize(
    "text",
    [
        "ewa-lanczos-sharp",
        "cubic:b=1/3,c=0.4,light=linear",
        "opencv-cubic:blur=2",
        "torch-bicubic-aa:align=corners",
    ],
)
def test_the_rest_becomes_ours(text):
    filter = parse_filter(text)
    code = export(filter, "python")
    assert np.array_equal(defined_by(code)(PIXELS, SIZE), resize(PIXELS, SIZE, text))
    assert ("has no call with these options" in code) == bool(filter.last.kernel.library)
