"""A virtual display, and results with contours that are known by construction."""

import shutil

import matplotlib.image
import meshio
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import feafat
from tests.pipeline.decks import STEEL
from tests.solvers.meshes import block

XVFB = ["xvfb-run", "-a", "-s", "-noreset -screen 0 1400x900x24"]


def needs(*programs):
    absent = [name for name in programs if not shutil.which(name)]
    return pytest.mark.skipif(bool(absent), reason=f"not installed: {', '.join(absent)}")


def imported(folder, points, cells, stress, **changes):
    """The result folder for one cycle of plus and minus `stress`, which is sxx or the whole tensor."""
    stress = np.asarray(stress, float)
    tensors = stress if stress.ndim == 2 else np.outer(stress, np.eye(6)[0])
    folder.mkdir(parents=True, exist_ok=True)
    meshio.write(folder / "unit.vtu", meshio.Mesh(points, cells, point_data={"S": tensors}))
    deck = {
        "units": "mm-N-MPa",
        "material": STEEL | {"limits": {"tension": 300.0, "torsion": 190.0}},
        "stress": [{"name": "F", "file": str(folder / "unit.vtu"), "history": {"values": [1, -1]}}],
        "fatigue": {"hypotheses": ["max_normal"]},
    } | changes
    feafat.run({key: value for key, value in deck.items() if value is not None}, folder / "out")
    return folder / "out"


def cone(folder, peak=200.0, **changes):
    """A bar whose stress falls from `peak` at (10, 10, 5) to nothing 16 mm from there."""
    points, cells = block((8, 2, 2), (40.0, 10.0, 10.0))
    stress = peak * (1 - np.linalg.norm(points - (10, 10, 5), axis=1) / 16).clip(0)
    return imported(folder, points, [("tetra", cells)], stress, **changes)


def pixels(path):
    return matplotlib.image.imread(path)[..., :3]


def like(image, colour):
    """Which pixels have the hue and saturation of `colour`, however they are lit. The white ground has none."""
    wanted = np.array(to_rgb(colour))
    relative = image / np.maximum(image.max(axis=-1, keepdims=True), 0.01)
    return (np.abs(relative - wanted / wanted.max()).max(axis=-1) < 0.06) & (image.min(axis=-1) < 0.99)
