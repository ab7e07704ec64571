"""A filter as text to paste into another program."""

from contextlib import suppress
from importlib import import_module

from ..core.errors import UsageError
from ..filters.filter import Filter
from ..filters.text import filter_label
from .target import Target

# Each is a module here whose `TARGET` is a `Target`.
FORMS = ("glsl", "mpv", "imagemagick", "python")


def export(filter: Filter, form: str) -> str:
    """The text, ending in a newline. Raises UsageError where the target cannot express it."""
    target = _target(form)
    try:
        return target.text(filter)
    except UsageError as reason:
        others = [other for other in FORMS if other != form and _takes(other, filter)]
        remedy = f"; export it as {' or '.join(others)}" if others else ""
        raise UsageError(
            f"cannot export {filter_label(filter)} as {form}: {reason}{remedy}"
        ) from None


def caveats(filter: Filter, form: str) -> list[str]:
    return _target(form).caveats(filter)


def _target(form: str) -> Target:
    if form not in FORMS:
        raise UsageError(f"unknown form {form!r}; choose from {', '.join(FORMS)}")
    target: Target = import_module(f".{form}", __package__).TARGET
    return target


def _takes(form: str, filter: Filter) -> bool:
    with suppress(UsageError):
        return bool(_target(form).text(filter))
    return False
