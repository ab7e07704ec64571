"""Imports run one way, and each library stays where it belongs."""

import ast
import re
import sys
import tomllib
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
ENGINE = ROOT / "engine"
# Each imports only those before it.
FOLDERS = [
    *("core", "upscalers", "filters", "plan", "pictures", "backends", "analysis", "api"),
    *("export", "view", "ui", "reports", "panels", "scenes", "app", "game", "cli"),
]
# What these must not know, though it comes before them.
UNKNOWN_TO = {"ui": {"filters", "plan", "analysis", "export", "view"}}
# Reading video means resampling its chroma. The CPU executor itself knows nothing of pictures.
BACKWARDS = {("pictures.planes", "backends.cpu.apply")}
# The only places that import these.
HOMES = {"OpenGL": ("backends.gl.", "game.gl_screen"), "pygame": ("backends.", "app.", "game.")}
# The only files that start threads. The window's background work all goes through `core.jobs`.
THREAD_STARTERS = {
    "core.jobs",
    "backends.cpu.threads",  # shares one resize among the cores
    "backends.gl_child",  # listens to the child process
    "backends.gl.child",  # in that process
    "cli.batch",  # resizes several files at once
    "cli.signals",  # ends a program that is stuck in C
    "pictures.formats.animation",  # compresses several frames at once
    "upscalers.onnx_network",  # a time limit
}
# The tests compare us with these, which proves nothing if we call them.
JUDGES = {"cv2", "torch", "scipy", "skimage"}


def module_name(path):
    return ".".join(path.relative_to(ENGINE).with_suffix("").parts)


MODULES = {module_name(path): path for path in sorted(ENGINE.rglob("*.py"))}


def imports(module):
    """Our modules and the libraries that it imports, also inside functions."""
    ours, libraries = set(), set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            libraries |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            libraries.add(node.module.split(".")[0])
        elif isinstance(node, ast.ImportFrom):
            base = module.split(".")[: -node.level] + ([node.module] if node.module else [])
            for alias in node.names:
                names = (".".join([*base, *end]) for end in ([alias.name], [], ["__init__"]))
                ours.add(next(name for name in names if name in MODULES))
    return ours, libraries - sys.stdlib_module_names


OURS = {module: imports(module)[0] for module in MODULES}
LIBRARIES = {module: imports(module)[1] for module in MODULES}


def folder_of(module):
    return module.split(".")[0]


def test_every_folder_has_its_place_in_the_order():
    assert set(map(folder_of, MODULES)) == {*FOLDERS, "__init__"}


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_those_before_it(folder):
    allowed = set(FOLDERS[: FOLDERS.index(folder) + 1]) - UNKNOWN_TO.get(folder, set())
    allowed |= {"__init__"} if folder == "cli" else set()  # for the version
    arrows = [(m, used) for m in MODULES if folder_of(m) == folder for used in OURS[m]]
    assert {(m, used) for m, used in arrows if folder_of(used) not in allowed} <= BACKWARDS


def test_the_python_calls_stand_on_nothing_of_the_window_and_only_games_stand_on_them():
    assert set(map(folder_of, OURS["__init__"])) == {"api"}
    assert FOLDERS.index("api") < FOLDERS.index("view")
    users = {folder_of(m) for m in MODULES if "api" in map(folder_of, OURS[m])}
    assert users == {"__init__", "api", "game"}


def test_there_is_no_import_circle():
    assert set(TopologicalSorter(OURS).static_order()) == set(MODULES)


@pytest.mark.parametrize("library", HOMES)
def test_a_library_stays_at_home(library):
    users = [module for module in MODULES if library in LIBRARIES[module]]
    assert users
    assert [module for module in users if not module.startswith(HOMES[library])] == []


def test_a_class_name_has_one_meaning():
    texts = (path.read_text(encoding="utf-8") for path in MODULES.values())
    names = Counter(name for text in texts for name in re.findall(r"(?m)^class (\w+)", text))
    assert [name for name, count in names.items() if count > 1] == []


def test_only_a_few_files_start_threads():
    starts = re.compile(r"\b(Thread|Timer|ThreadPool\w*|start_new_thread)\(")
    texts = {module: path.read_text(encoding="utf-8") for module, path in MODULES.items()}
    assert {module for module, text in texts.items() if starts.search(text)} <= THREAD_STARTERS


def test_only_filters_plans_and_exporters_know_the_kinds_of_kernel():
    """All else asks a kernel for a plain property, or sees a type of pass."""
    texts = {module: path.read_text(encoding="utf-8") for module, path in MODULES.items()}
    kinds = set(re.findall(r"(?m)^class (\w+)\(", texts["filters.kernels"]))
    assert {"Separable", "WholeShader"} <= kinds
    knowing = set()
    for module, text in texts.items():
        for node in ast.walk(ast.parse(text)):
            named = node.name if isinstance(node, ast.alias) else getattr(node, "attr", None)
            if named in kinds and "filters.kernels" in OURS[module]:
                knowing.add(module)
    assert {m for m in knowing if folder_of(m) not in ("filters", "plan", "export")} == set()


def test_the_executor_knows_nothing_of_pictures_panes_or_pygame():
    reached, waiting = set(), ["backends.gl.executor"]
    while waiting:
        reached.add(module := waiting.pop())
        waiting += OURS[module] - reached
    below = {"core", "upscalers", "filters", "plan"}
    assert [m for m in reached if folder_of(m) not in below and "backends.gl." not in m] == []
    assert "pygame" not in set().union(*(LIBRARIES[module] for module in reached))


def test_filters_and_plans_take_numpy_alone():
    used = (LIBRARIES[module] for module in MODULES if folder_of(module) in ("filters", "plan"))
    assert set().union(*used) == {"numpy"}


def test_nothing_imports_a_judge_or_the_package_by_its_name():
    """The package is `engine` in a checkout and `zoomlab` once installed."""
    assert [m for m in MODULES if LIBRARIES[m] & {*JUDGES, "engine", "zoomlab"}] == []


def test_what_the_benchmarks_import_exists():
    """They are too slow to run here, and so a rename would break them unseen."""
    lines = [
        ast.unparse(node)
        for path in (ROOT / "tests" / "benchmarks").glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("zoomlab")
    ]
    assert lines
    exec("\n".join(lines), {})


def test_every_package_and_every_kind_of_data_file_goes_into_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    patterns, packages = settings["package-data"]["*"], set()
    for package, folder in settings["package-dir"].items():
        for path in (ROOT / folder).rglob("*.*"):
            if path.is_file() and "__pycache__" not in path.parts:
                packages.add(".".join([package, *path.relative_to(ROOT / folder).parts[:-1]]))
                assert path.suffix == ".py" or any(map(path.match, patterns)), path
    assert packages == set(settings["packages"])
