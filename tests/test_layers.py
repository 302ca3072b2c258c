"""Imports run one way, as docs/architecture.md says."""

import ast
import subprocess
import sys

import pytest

import feafat
from tests.conftest import ROOT

LAYERS = ["errors", "arrays", "text", "response", "deck", "mesh", "files", "solvers", "sources"]
LAYERS += ["fatigue", "strength", "results", "report", "pipeline", "cli"]
SHARED = {"errors", "arrays", "response"}
ONLY = {"solvers": set(), "fatigue": SHARED, "strength": SHARED}


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        for name in names:
            parts = (
                f"{node.module}.{name}".split(".") if isinstance(node, ast.ImportFrom) else name.split(".")
            )
            if parts[0] == "solvers":
                yield "solvers"
            elif parts[0] == "feafat" and len(parts) > 1 and parts[1] in LAYERS:
                yield parts[1]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_earlier_ones(layer):
    home = ROOT / layer if layer == "solvers" else ROOT / "feafat" / layer
    paths = list(home.rglob("*.py")) if home.is_dir() else [home.with_suffix(".py")]
    allowed = ONLY.get(layer, set(LAYERS[: LAYERS.index(layer)])) | {layer}
    assert [
        (path.name, found) for path in paths for found in imported_layers(path) if found not in allowed
    ] == []


def test_every_public_name_is_there_and_documented():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in feafat.__all__:
        assert getattr(feafat, name).__doc__ and f"`{name}" in manual


def test_the_command_line_starts_without_heavy_imports():
    code = "import sys, feafat.cli.main; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT
    )
    assert not {"numba", "scipy", "pyvista", "matplotlib", "meshio", "h5py"} & set(loaded.stdout.split())
