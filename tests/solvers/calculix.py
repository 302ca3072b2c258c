"""CalculiX as a peer: its input for a model, and its results."""

import shutil
import subprocess

import numpy as np
import pytest

needs_ccx = pytest.mark.skipif(shutil.which("ccx") is None, reason="CalculiX (ccx) is not installed")


def _rows(table):
    return [", ".join(f"{value:.13g}" for value in row) for row in table]


def mesh_cards(model):
    """Nodes, and an element set for each material."""
    lines = ["*NODE, NSET=NALL", *_rows([i + 1, *point] for i, point in enumerate(model.points.tolist()))]
    numbered = np.column_stack([np.arange(len(model.cells)), model.cells]) + 1
    for i in range(len(model.young)):
        lines += [f"*ELEMENT, TYPE=C3D{model.cells.shape[1]}, ELSET=E{i}"]
        lines += _rows(numbered[model.material == i].tolist())
    return lines


def model_cards(model):
    lines = mesh_cards(model)
    for i, (young, poisson, density) in enumerate(
        zip(model.young, model.poisson, model.density, strict=True)
    ):
        lines += [f"*MATERIAL, NAME=M{i}", "*ELASTIC", f"{young}, {poisson}", "*DENSITY", f"{density:e}"]
        lines += [f"*SOLID SECTION, ELSET=E{i}, MATERIAL=M{i}"]
    return [*lines, "*BOUNDARY", *_rows(np.argwhere(model.held)[:, [0, 1, 1]] + 1)]


def static_step(force, extra=()):
    loads = _rows([node + 1, axis + 1, force[node, axis]] for node, axis in np.argwhere(force))
    output = ["*NODE PRINT, NSET=NALL", "U", "*EL FILE", "S"]
    return ["*STEP", "*STATIC", *(["*CLOAD", *loads] if loads else []), *extra, *output, "*END STEP"]


def frequency_step(count):
    return ["*STEP", "*FREQUENCY", str(count), "*END STEP"]


def run(folder, lines):
    (folder / "job.inp").write_text("\n".join(lines) + "\n")
    subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True, timeout=120)


def displacements(folder):
    return np.loadtxt((folder / "job.dat").read_text().split("time")[1].splitlines()[1:])[:, 1:]


def stresses(folder):
    block = (folder / "job.frd").read_text().split("STRESS")[1].split("\n -3")[0].splitlines()
    rows = [line for line in block if line.startswith(" -1")]
    return np.array([[float(row[i : i + 12]) for i in range(13, 85, 12)] for row in rows])


def frequencies(folder):
    table = (folder / "job.dat").read_text().split("P A R T I C I P A T I O N")[0]
    rows = [line.split() for line in table.splitlines()]
    return np.array([float(row[3]) for row in rows if len(row) == 5 and row[0].isdigit()])
