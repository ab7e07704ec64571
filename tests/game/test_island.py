"""The small game. test_window.py plays it."""

import ast
import runpy
import subprocess

import numpy as np
from scipy import ndimage

from tests.cli.running import ZOOMLAB
from zoomlab.core.paths import ASSETS

GAME = ASSETS / "island.py"


def test_it_uses_only_public_names():
    nodes = list(ast.walk(ast.parse(GAME.read_text(encoding="utf-8"))))
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert [line for line in imports if "zoomlab" in line] == ["from zoomlab.game import Display"]
    assert not [n.attr for n in nodes if isinstance(n, ast.Attribute) and n.attr.startswith("_")]


def test_every_gem_can_be_reached_and_the_sea_cannot(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")  # or importing Display would choose for all
    game = runpy.run_path(str(GAME))
    letters = np.array([list(row) for row in game["ROWS"]])
    parts, _ = ndimage.label(~np.isin(letters, list("~ToH")))
    assert set(parts[letters == "*"]) == set(parts[letters == "@"])
    island = game["Island"](game["SIZE"])
    for _ in range(400):
        island.step(1, 0)
    assert len(island.gems) == (letters == "*").sum() - 1
    assert "".join(letters[island.feet.y // 16, island.feet.x // 16 :][:2]) == ":~"


def test_bad_filter_text_is_named_before_a_window_opens():
    done = subprocess.run([*ZOOMLAB, "play", "-k", "lancos3"], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("zoomlab: unknown filter 'lancos3'; did you mean lanczos3")
