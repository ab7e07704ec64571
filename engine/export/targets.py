"""A filter as text to paste into another program."""

from ..core.errors import UsageError
from ..filters.kernel import Filter, Method
from ..filters.text import filter_label
from .glsl import glsl_function
from .imagemagick import imagemagick_caveats, imagemagick_command
from .mpv import mpv_caveats, mpv_options
from .python import python_function

# Each writer raises UsageError with the bare reason where its target has no such filter.
_WRITERS = {
    "glsl": glsl_function,
    "mpv": mpv_options,
    "imagemagick": imagemagick_command,
    "python": python_function,
}
_CAVEATS = {"mpv": mpv_caveats, "imagemagick": imagemagick_caveats}
FORMS = tuple(_WRITERS)


def export(filter: Filter, form: str) -> str:
    """The text, ending in a newline. Raises UsageError where the target cannot express it."""
    if form not in FORMS:
        raise UsageError(f"unknown form {form!r}; choose from {', '.join(FORMS)}")
    refusal = f"cannot export {filter_label(filter)} as {form}"
    if filter.kernel.method is Method.SHADER and form != "glsl":
        raise UsageError(f"{refusal}: a whole shader only runs on OpenGL; export it as glsl")
    try:
        return _WRITERS[form](filter).rstrip() + "\n"
    except UsageError as reason:
        raise UsageError(f"{refusal}: {reason}; export it as glsl or python") from None


def caveats(filter: Filter, form: str) -> list[str]:
    """Where the target's pixels will differ from ours. Source code says so in its own comments."""
    return _CAVEATS[form](filter) if form in _CAVEATS else []
