"""A filter as a GLSL function."""

from ..filters.filter import Filter
from .shader.dialect import GLSL
from .shader.function import shader_of, shader_target


def glsl_function(filter: Filter) -> str:
    return shader_of(filter, GLSL).text


TARGET = shader_target(glsl_function)
