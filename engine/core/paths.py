"""Where the data files lie: inside the package once installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent

SHADERS = _ROOT / "shaders"
ASSETS = _ROOT / "assets"


def shader_text(*names: str) -> str:
    return "\n".join((SHADERS / name).read_text(encoding="utf-8") for name in names)
