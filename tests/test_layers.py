"""Imports run one way, and each library stays where it belongs."""

import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
LAYERS = ["resample", "pictures", "lab", "view", "ui", "render", "scenes", "app", "cli"]
MODULES = sorted(path.relative_to(ROOT / "engine") for path in (ROOT / "engine").glob("*/**/*.py"))


def imports(module):
    """The first part of each imported name, with ours counted from the package."""
    for node in ast.walk(ast.parse((ROOT / "engine" / module).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = module.parts[: -node.level] if node.level else ()
            yield (*base, *(node.module or node.names[0].name).split("."))[0]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_what_it_may(layer):
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :], "engine", "zoomlab", "cv2", "torch", "scipy"}
    forbidden |= {"OpenGL"} if layer != "render" else set()
    forbidden |= {"pygame"} if layer not in ("render", "app") else set()
    forbidden |= {"PIL"} if layer == "resample" else set()
    modules = [module for module in MODULES if module.parts[0] == layer]
    assert modules
    assert [(str(m), name) for m in modules for name in imports(m) if name in forbidden] == []


def test_every_package_goes_into_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    packages = {".".join(("zoomlab", *module.parts[:-1])) for module in MODULES}
    assert packages <= set(settings["tool"]["setuptools"]["packages"])
