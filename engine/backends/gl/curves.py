"""Samples a kernel's GLSL: that of a user's file, or of an edited one in `shaders/kernels/`."""

import numpy as np

from ...core.arrays import Floats
from ...core.cache import MB, Cache
from ...core.numbers import glsl_float
from ...core.paths import shader_text
from ...filters.curve import Curve
from ...filters.filter import Stage
from ...filters.user import DISTANCES, SAMPLES_PER_UNIT, built_in_curve, with_sampled_curve
from ...upscalers.passes import Pass, Shader, with_user_code
from .executor import Executor
from .objects import FLOATS, Texture

# A GPU's sine is about this coarse. A file that is further from its NumPy function was edited.
_SAME = 2e-3


def sampled(executor: Executor, source: str) -> tuple[float, Floats]:
    """RADIUS, and weight(x) at DISTANCES, from GLSL that defines both."""
    code = with_user_code(source, shader_text("sample_curve.frag"))
    shader = Shader("", code, (shader_text("viewport.vert"),), version=330)
    executor.compile(shader)
    samples = Texture((SAMPLES_PER_UNIT, len(DISTANCES) // SAMPLES_PER_UNIT), FLOATS)
    step = Pass(shader, samples.size, (), (("zoomlabSamples", SAMPLES_PER_UNIT),))
    executor.draw(step, {}, samples.target())
    weights, radii = samples.read(np.float32).reshape(-1, 4).T[:2]
    samples.free()
    return float(radii[0]), weights.astype(np.float64)


def weight_function(curve: Curve) -> str:
    """The curve as a user would write it in a kernel file."""
    radius = f"const float RADIUS = {glsl_float(curve.radius)};"
    weight = f"float weight(float x) {{ return {curve.glsl_call('x')}; }}"
    return "\n".join([*curve.glsl_functions(), radius, weight, ""])


class KernelEdits:
    """Lets an edit to a file in `shaders/kernels/` show, even where NumPy makes the weights."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        # By the files of a curve, so that a slider over its arguments compiles nothing.
        self._is_edited: dict[tuple[str, ...], bool] = {}
        self._stages = Cache[Stage, Stage](8 * MB, MB)

    def applied(self, stage: Stage) -> Stage:
        """The stage itself, unless its GLSL differs from its NumPy function."""
        if not (curve := built_in_curve(stage)):
            return stage
        if curve.glsl_files not in self._is_edited:
            x = DISTANCES[curve.radius > DISTANCES][::64]
            samples = sampled(self._executor, weight_function(curve))[1][::64][: len(x)]
            self._is_edited[curve.glsl_files] = not abs(samples - curve(x)).max() < _SAME
        if not self._is_edited[curve.glsl_files]:
            return stage
        source = weight_function(curve)
        return self._stages.get_or_make(
            stage, lambda: with_sampled_curve(stage, source, sampled(self._executor, source)[1])
        )
