"""The names of the files that `zoomlab resize` writes."""

import os
import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path
from unicodedata import normalize

from ..core.errors import Failure, UsageError
from ..core.frozen import frozen
from ..core.geometry import Size
from ..core.values import BadValue
from ..pictures.folders import is_folder, looks_like_picture, looks_like_video
from ..pictures.formats.table import WRITTEN, format_of
from ..pictures.formats.video_writer import CONTAINERS, is_video
from ..pictures.picture import SAMPLE_PREFIX
from .console import describe

_WRITABLE = [extension for format in WRITTEN for extension in format.extensions]
_WRITABLE += CONTAINERS
_FIELD = re.compile(r"\{(stem|width|height)\}")


@frozen
class OutputNames:
    """What -o stands for. A folder is read as the pattern FOLDER/{stem}."""

    pattern: Path
    # From --format or from the pattern. Without one, each file keeps its own.
    extension: str | None
    # Whether one frame of a video is wanted, and not all of it.
    takes_stills: bool = False

    @classmethod
    def parse(cls, text: str, extension: str | None, pictures: int, sizes: int) -> "OutputNames":
        if not text:
            raise UsageError("-o is empty; name a file or a folder")
        path = Path(text)
        _refuse_unknown_fields(path)
        is_named = bool(_FIELD.search(path.name)) or looks_like_picture(path) or is_video(path)
        is_file = is_named or (bool(path.suffix) and pictures == sizes == 1)
        if not is_file or is_folder(path) or text.endswith(("/", os.sep)):
            needs_size = sizes > 1 and not re.search(r"\{(width|height)\}", text)
            return cls(path / ("{stem}-{width}x{height}" if needs_size else "{stem}"), extension)
        if not _FIELD.search(text) and (pictures > 1 or sizes > 1):
            raise UsageError(
                f"several {'pictures' if pictures > 1 else 'sizes'} cannot go into the one file "
                f"{path}; give -o a folder, or a pattern such as '{{stem}}-{{width}}{path.suffix}'"
            )
        if not path.suffix or _FIELD.search(path.suffix):
            return cls(path, extension)
        alike = (path.suffix.lower(),) if is_video(path) else format_of(path).extensions
        if extension not in (None, *alike):
            raise UsageError(f"--format contradicts the name {path}; drop --format")
        return cls(path.with_suffix(""), path.suffix)

    @property
    def needs_size(self) -> bool:
        return bool({"width", "height"} & set(_FIELD.findall(str(self.pattern))))

    @property
    def is_one_file(self) -> bool:
        return not _FIELD.search(str(self.pattern))

    def path_for(self, source: str, subfolder: Path, size: Size = (0, 0)) -> Path:
        """`subfolder`, the source's place in the folder that was named, goes before {stem}."""
        file = Path(source.removeprefix(SAMPLE_PREFIX))
        values = {"stem": file.stem, "width": str(size[0]), "height": str(size[1])}
        parts = list(self.pattern.parts)
        at = next((i for i, part in enumerate(parts) if "{stem}" in part), len(parts) - 1)
        parts = [_FIELD.sub(lambda field: values[field[1]], part) for part in parts]
        parts[-1] += self.extension or self._own_extension(file)
        return Path(*parts[:at], "" if self.is_one_file else subfolder, *parts[at:])

    def _own_extension(self, file: Path) -> str:
        if looks_like_video(file):
            return ".png" if self.takes_stills else file.suffix if is_video(file) else ".mp4"
        return file.suffix if file.suffix.lower() in _WRITABLE else ".png"


def fixed_part(output: str) -> Path:
    """The folders of -o before its first field. All outputs go below them."""
    return Path(*takewhile(lambda part: not _FIELD.search(part), Path(output).parts))


def parse_extension(text: str) -> str:
    extension = "." + text.lower().removeprefix(".")
    if extension not in _WRITABLE:
        known = ", ".join(name[1:] for name in (*(f.extensions[0] for f in WRITTEN), *CONTAINERS))
        raise BadValue(f"must be one of {known}, not {text!r}")
    return extension


def refuse_clashes(outputs: Iterable[tuple[str, Path]]) -> None:
    """`outputs` pairs each source with a file that it is to be saved as."""
    owners: dict[str, str] = {}
    for source, target in outputs:
        # Windows, macOS and memory cards take names that differ in case for one file.
        name = normalize("NFC", str(target)).casefold()
        if name not in owners:
            owners[name] = source
        elif owners[name] == source:
            raise UsageError(
                f"{source} would be saved twice as {target}; name it once, and put "
                "{width} and {height} in -o if there are several sizes"
            )
        else:
            raise UsageError(
                f"{owners[name]} and {source} would both be saved as {target}; "
                "rename one, or resize them into different folders"
            )


def make_folders(targets: Iterable[Path]) -> None:
    try:
        for folder in {target.parent for target in targets}:
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Failure(f"cannot make the folder {describe(error)}; choose another -o") from None


def _refuse_unknown_fields(path: Path) -> None:
    """Braces may stand in the name of a folder or a file that is already there."""
    for place in takewhile(lambda place: not os.path.lexists(place), (path, *path.parents)):
        if unknown := re.search(r"\{[a-zA-Z]+\}", _FIELD.sub("", place.name)):
            raise UsageError(f"-o has no field {unknown[0]}; use {{stem}}, {{width}} or {{height}}")
