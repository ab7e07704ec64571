"""The files that a saved view needs: their names, their hashes, and how they are found again.

A frame may come from anyone, so it must not make us draw a private file. A file is used only if
it has the stored hash, lies in the frame's own folder, or lies in a folder that the user named.
"""

import os
import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, groupby, islice, takewhile
from pathlib import Path, PurePath
from typing import NamedTuple

from ...backends.kernel_files import files_of, read_kernel
from ...core.errors import Failure
from ...core.frozen import frozen
from ...filters.filter import Filter
from ...filters.kernels import Kernel
from ...filters.text import stage_texts
from ...filters.user import FAMILY, is_filter_file
from ...pictures.folders import distinct_end
from ...pictures.picture import SAMPLE_PREFIX
from ..view import View

# A larger file is hashed by this many pieces, evenly spread, so that a film takes no longer.
_PIECES, _PIECE_BYTES = 64, 1 << 20
# A search below the folders gives up after looking at this many names.
_MOST_SEARCHED = 20_000


class Fingerprint(NamedTuple):
    bytes: int
    sha256: str


@frozen
class StoredFile:
    fingerprint: Fingerprint
    # The hashes of the files that it reads in turn, such as a preset's shaders and textures.
    uses: tuple[str, ...] = ()


def fingerprint_of(path: str) -> Fingerprint | None:
    """None for what is no plain file, such as a pipe."""
    from hashlib import sha256  # only now, so that the window starts sooner

    if not os.path.isfile(path):  # noqa: PTH113  (Path raises on a name that is too long)
        return None
    with suppress(OSError), Path(path).open("rb") as file:
        size, digest = os.fstat(file.fileno()).st_size, sha256()
        last = max(size, _PIECES * _PIECE_BYTES) - _PIECE_BYTES
        for piece in range(_PIECES):
            file.seek(piece * last // (_PIECES - 1))
            digest.update(file.read(_PIECE_BYTES))
        return Fingerprint(size, digest.hexdigest())
    return None


def filters_of(view: View) -> list[Filter]:
    """All that the view holds, shown or not."""
    comparison = view.comparison
    named = [entry for entry, _ in comparison.names if isinstance(entry, Filter)]
    return [*view.listed, comparison.active, comparison.other, comparison.reduce, *named]


def paths_of(view: View) -> dict[str, list[str]]:
    """Each file that the view names, the picture first, with the files that it reads in turn."""
    locations = (source.location for source in (view.source, *view.comparison.added))
    kernels = (stage.kernel for filter in filters_of(view) for stage in filter.stages)
    pictures = {path: list[str]() for path in locations if not path.startswith(SAMPLE_PREFIX)}
    return pictures | {k.name: files_of(k)[1:] for k in kernels if k.family == FAMILY}


def stored_files(view: View) -> dict[str, StoredFile]:
    """By path. This reads the files, so the window does it in the background."""
    changed = {s.location for s in (view.source, *view.comparison.added) if s.has_changed}
    found = {}
    for path, others in paths_of(view).items():
        if fingerprint := fingerprint_of(path):
            # What is on the disk now is not what the frame shows, and must not pass for it.
            fingerprint = Fingerprint(0, "") if path in changed else fingerprint
            uses = (each.sha256 for each in map(fingerprint_of, others) if each)
            found[path] = StoredFile(fingerprint, tuple(dict.fromkeys(uses)))
    return found


def public_names(view: View) -> dict[str, str]:
    """A name for each path. It has no folders, but for the fewest that tell namesakes apart."""
    parts = {path: PurePath(os.path.abspath(path)).parts for path in paths_of(view)}  # noqa: PTH100
    names = {}
    for _, group in groupby(sorted(parts, key=lambda p: parts[p][-1]), lambda p: parts[p][-1]):
        paths = list(group)
        folders = zip(*(parts[path][:-1] for path in paths), strict=False)
        shared = len(list(takewhile(lambda level: len(set(level)) == 1, folders)))
        below = {path: parts[path][max(shared, 1) :] for path in paths}
        for path, mine in below.items():
            names[path] = _unmistakable("/".join(distinct_end(mine, below.values())))
    return names


def _unmistakable(name: str) -> str:
    """A file's name must not pass for an option, a sample, a filter or the Original."""
    return f"./{name}" if re.match(r"[-\s]|.*:|[^./]*$", name) else name


def with_file(stage: str, change: Callable[[str], str]) -> str:
    """The text of one stage, with the name of its file changed if it has one."""
    ends = [len(stage), *(colon.start() for colon in re.finditer(":", stage))]
    end = next((end for end in ends if is_filter_file(stage[:end].strip())), None)
    return stage if end is None else change(stage[:end].strip()) + stage[end:]


def with_files(text: str, change: Callable[[str], str]) -> str:
    """Filter text, with the name of each file in it changed."""
    return "+".join(with_file(stage, change) for stage in stage_texts(text))


class KnownFiles:
    """Finds the files of the user's own last view, whose whole paths the set-up holds."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._paths = paths

    def find(self, name: str) -> str:
        """The path of the file with this stored name. Raises Failure."""
        if name.startswith(SAMPLE_PREFIX):
            return name
        parts = PurePath(name).parts
        paths = (path for path in self._paths if PurePath(path).parts[-len(parts) :] == parts)
        if found := next(filter(os.path.isfile, paths), None):
            return found
        raise Failure(f"the view needs {name}, which is no longer in its place")

    def load_kernel(self, path: str) -> Kernel:
        return read_kernel(path)


class FrameFiles:
    """Finds the files of a saved frame."""

    def __init__(
        self,
        stored: Mapping[str, StoredFile] | None,
        own_folder: Path,
        named_folders: Sequence[Path],
        recent: Sequence[str],
    ) -> None:
        self._stored, self._recent = stored, recent
        self._own, self._named = own_folder, named_folders
        # By path: the stored name that it was found for.
        self._names: dict[str, str] = {}
        self._picture = ""
        # Files that were taken for their names, though they are not those that were stored.
        self.changed: list[str] = []

    def find(self, name: str) -> str:
        """The path of the file with this stored name. The picture comes first. Raises Failure."""
        self._picture = self._picture or name
        if name.startswith(SAMPLE_PREFIX):
            return name
        if known := [path for path, its_name in self._names.items() if its_name == name]:
            return known[0]
        # A root, a drive and `..` count for nothing, so a name cannot reach out of a folder.
        parts = [part for part in PurePath(name).parts if part not in (PurePath(name).anchor, "..")]
        stored = (self._stored or {}).get(name)
        found = stored and self._by_hash(parts, stored.fingerprint)
        path = os.path.abspath(found or self._by_name(name, parts))  # noqa: PTH100
        if stored and not found:
            self.changed.append(path)
        self._names[path] = name
        return path

    def load_kernel(self, path: str) -> Kernel:
        """Only of a file that `find` gave, and only if all that it reads may be used too."""
        if path not in self._names:
            raise Failure(f"the stored view is damaged: {path} is none of its files")
        kernel, stored = read_kernel(path), (self._stored or {}).get(self._names[path])
        for other in files_of(kernel)[1:]:
            if stored and (now := fingerprint_of(other)) and now.sha256 in stored.uses:
                continue
            if not (self.is_in_named_folder(other) or _is_within(other, self._own)):
                raise Failure(
                    f"{self._names[path]} reads {other}, outside the frame's folder; "
                    "if you trust it, name that file's folder with --from"
                )
            self.changed += [other] if stored else []
        return kernel

    def is_in_named_folder(self, path: str) -> bool:
        whole = Path(os.path.abspath(path))  # noqa: PTH100
        return any(whole.is_relative_to(os.path.abspath(f)) for f in self._named)  # noqa: PTH100

    def _by_hash(self, parts: Sequence[str], wanted: Fingerprint) -> str | None:
        folders = [*self._named, self._own, Path(), self._own / ".."]
        usual = (str(folder.joinpath(*parts)) for folder in folders)
        suffix = PurePath(*parts).suffix
        below = (p for p in islice(_walk(folders), _MOST_SEARCHED) if p.endswith(suffix))
        for path in chain(usual, self._recent, below):
            with suppress(OSError, ValueError):
                is_free = os.path.abspath(path) not in self._names  # noqa: PTH100
                is_likely = is_free and Path(path).stat().st_size == wanted.bytes
                if is_likely and fingerprint_of(path) == wanted:
                    return path
        return None

    def _by_name(self, name: str, parts: Sequence[str]) -> str:
        paths = [str(folder.joinpath(*parts)) for folder in self._named]
        beside = str(self._own.joinpath(*parts))
        # In format 1, which has no hashes, only an added file's name could have folders.
        may_have_folders = self._stored is None and name != self._picture
        if _is_within(beside, self._own) and (len(parts) == 1 or may_have_folders):
            paths.append(beside)
        if found := next(filter(os.path.isfile, paths), None):
            return found
        where = " or ".join(dict.fromkeys(map(os.path.abspath, [*self._named, self._own])))
        raise Failure(
            f"the view needs {name}, which is not in {where}; name its folder with --from"
        )


Files = KnownFiles | FrameFiles


def _is_within(path: str, folder: Path) -> bool:
    """Links are followed, since one could have come with the frame."""
    with suppress(OSError, ValueError):
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))
    return False


def _walk(folders: Sequence[Path]) -> Iterator[str]:
    """All that lies below these folders, the nearest first. Hidden folders are passed over."""
    waiting, seen = deque(map(os.path.abspath, folders)), set[str]()
    while waiting:
        if (folder := waiting.popleft()) in seen:
            continue
        seen.add(folder)
        with suppress(OSError), os.scandir(folder) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False) and not entry.name.startswith("."):
                    waiting.append(entry.path)
                yield entry.path
