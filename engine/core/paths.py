"""Where the data files lie: inside the package once installed, beside it in a checkout."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent

# The folder from which this package was imported, under whichever name: for child processes.
IMPORT_ROOT = str(Path(__file__).absolute().parents[2])
SHADERS = _ROOT / "shaders"
ASSETS = _ROOT / "assets"


def shader_text(*names: str) -> str:
    """These files of `shaders/`, joined. Each is read once, since every frame asks."""
    return read_shaders(SHADERS, names)


@cache
def read_shaders(folder: Path, names: tuple[str, ...]) -> str:
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
