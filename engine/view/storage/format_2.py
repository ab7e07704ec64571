"""A view as JSON, which is how frames store it from format 2 on.

It has the picture's name and an object for each record, with every field. A field that is missing
has its default, so a later release may add fields.
"""

from collections.abc import Callable, Mapping
from typing import Any

from ...core.values import BadValue
from ...filters.filter import Filter
from ...filters.text import options_text, parse_filter
from ...pictures.overrides import Overrides
from ..options import ORIGINAL_WORD, OVERRIDES, check_profile
from ..settings import ViewSetting
from ..slot import ORIGINAL, Entry, Fixed
from ..source import Source
from ..view import FORMER_DEFAULTS, SETTINGS, Comparison, View
from .files import Files, Fingerprint, StoredFile, with_file

Json = dict[str, Any]
_ENTRY_FIELDS = "recent", "active", "other", "reduce", "active_fixed", "other_fixed"
_LIST_FIELDS = "shortlist", "added", "names"


def view_to_json(view: View, names: Mapping[str, str]) -> Json:
    """`names` has what to call each file, by its path."""

    def entry(entry: Entry | None) -> object:
        """A filter is the list of its stages, and a fixed picture is a name."""
        if isinstance(entry, Filter):
            return stage_arguments(entry, names)
        return entry and fixed_argument(entry, names)

    data: Json = {"picture": names.get(view.source.location, view.source.location)}
    data["overrides"] = view.source.overrides.given
    for record, rows in SETTINGS.items():
        values = ((row, getattr(getattr(view, record), row.name)) for row in rows)
        data[record] = {row.name: None if v is None else row.type.json(v) for row, v in values}
    comparison = view.comparison
    data["comparison"] |= {name: entry(getattr(comparison, name)) for name in _ENTRY_FIELDS} | {
        "shortlist": list(map(entry, comparison.shortlist)),
        "added": [entry(Fixed(source.location)) for source in comparison.added],
        "names": [[entry(named), name] for named, name in comparison.names],
    }
    return data


def stage_arguments(filter: Filter, names: Mapping[str, str]) -> list[str]:
    return [names.get(s.kernel.name, s.kernel.name) + options_text(s) for s in filter.written]


def fixed_argument(fixed: Fixed, names: Mapping[str, str]) -> str:
    return ORIGINAL_WORD if fixed.location is None else names.get(fixed.location, fixed.location)


def view_from_json(data: Json, files: Files, max_pixels: int) -> tuple[View, list[str]]:
    """The view, and the keys that this release does not know. Raises UsageError or Failure."""
    values, unknown = dict[str, Any](), list[str]()
    for record, rows in SETTINGS.items():
        stored = _of_type(dict, data.get(record, {}), record)
        given = FORMER_DEFAULTS | stored
        values |= {r.name: _value(r, given[r.name], record) for r in rows if r.name in given}
        known = {*values, *_ENTRY_FIELDS, *_LIST_FIELDS}
        unknown += [f"{record}.{key}" for key in stored if key not in known]
    picture = files.find(_of_type(str, data.get("picture"), "picture"))
    given = _of_type(dict, data.get("overrides", {}), "overrides")
    unknown += [f"overrides.{key}" for key in given if key not in Overrides._fields]
    overrides = Overrides.of(
        {r.name: _value(r, given[r.name], "overrides") for r in OVERRIDES if r.name in given}
    )
    source = Source.open(picture, max_pixels, values.get("frame", 0), overrides)
    stored = data.get("comparison", {})
    names = _texts(stored.get("added", []), "comparison.added")
    paths = {name: files.find(name) for name in names}
    distinct = dict.fromkeys(paths.values())
    added = (Source.open(path, max_pixels, 0, overrides) for path in distinct)
    values |= {"added": tuple(added)} | _entries(stored, files, paths)
    view = View(source).with_settings(values).at(source.frame)
    check_profile(view)
    return view, unknown


def files_to_json(stored: Mapping[str, StoredFile], names: Mapping[str, str]) -> Json:
    return {
        names[path]: file.fingerprint._asdict() | ({"uses": file.uses} if file.uses else {})
        for path, file in stored.items()
    }


def files_from_json(data: Json) -> dict[str, StoredFile]:
    def stored(name: str, file: Json) -> StoredFile:
        size = _of_type(int, file.get("bytes"), f"the size of {name}")
        sha256 = _of_type(str, file.get("sha256"), f"the hash of {name}")
        uses = _texts(file.get("uses", []), f"what {name} uses")
        return StoredFile(Fingerprint(size, sha256), tuple(uses))

    files = _of_type(dict, data.get("files", {}), "files")
    return {name: stored(name, _of_type(dict, file, name)) for name, file in files.items()}


def _entries(stored: Json, files: Files, added: Mapping[str, str]) -> dict[str, Any]:
    """The fields of `Comparison` that hold filters and fixed pictures."""

    def filter(stages: object) -> Filter:
        texts = (with_file(stage, files.find) for stage in _texts(stages, "a filter"))
        return parse_filter("+".join(texts), files.load_kernel)

    def fixed(name: object) -> Fixed:
        if name != ORIGINAL_WORD and name not in list(added):
            raise BadValue(f"{name!r:.80} is none of its added files")
        return ORIGINAL if name == ORIGINAL_WORD else Fixed(added[str(name)])

    def label(pair: object) -> tuple[Entry, str]:
        if not (isinstance(pair, list) and len(pair) == 2):
            raise BadValue("a name must be a list of an entry and its text")
        entry = fixed(pair[0]) if isinstance(pair[0], str) else filter(pair[0])
        return entry, _of_type(str, pair[1], "a name")

    def each(read: Callable[[object], object]) -> Callable[[object], object]:
        return lambda items: tuple(dict.fromkeys(map(read, _of_type(list, items, "a list"))))

    readers: dict[str, Callable[[object], object]] = {
        **{name: fixed if name.endswith("_fixed") else filter for name in _ENTRY_FIELDS},
        "shortlist": each(filter),
        "names": each(label),
    }
    # One that is null or empty has its default.
    return {
        name: read(stored[name]) if stored.get(name) else getattr(Comparison, name)
        for name, read in readers.items()
    }


def _value(row: ViewSetting, value: object, record: str) -> Any:
    try:
        return None if value is None and row.default is None else row.type.read(value)
    except BadValue as error:
        raise BadValue(f"{record}.{row.name} {error}") from None


def _of_type(kind: type, value: object, what: str) -> Any:
    if not isinstance(value, kind):
        raise BadValue(f"{what} cannot be {value!r:.80}")
    return value


def _texts(value: object, what: str) -> list[str]:
    return [_of_type(str, text, f"an item of {what}") for text in _of_type(list, value, what)]
