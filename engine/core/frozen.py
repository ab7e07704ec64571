"""`@frozen`: like `@dataclass(frozen=True)`, but five times as quick to define.

That compiles six methods for each class, which took a tenth of the window's start. Here only
`__init__` is compiled, and it is mypy that refuses an assignment to a field.
"""

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: type[_Class]) -> type[_Class]:
    """Two are equal, and hash alike, if their classes and their fields are equal."""
    made: Any = frozen_by_identity(cls)
    key = attrgetter("__class__", *(each.name for each in fields(made) if each.compare))
    made.__eq__ = lambda one, other: one.__class__ is other.__class__ and key(one) == key(other)
    made.__hash__ = vars(cls).get("__hash__", lambda one: hash(key(one)))
    return cls


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def frozen_by_identity(cls: type[_Class]) -> type[_Class]:
    """Each is equal only to itself, as one that holds an array must be."""
    made: Any = cls
    made.__doc__ = cls.__doc__ or cls.__name__  # or `dataclass` would slowly write one
    made.__repr__ = _text_of
    return dataclass(eq=False, repr=False)(cls)


def _text_of(one: Any) -> str:
    values = (f"{each.name}={getattr(one, each.name)!r}" for each in fields(one) if each.repr)
    return f"{type(one).__name__}({', '.join(values)})"
