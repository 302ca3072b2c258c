"""`feafat run` on imported stresses, at ten times the nodes and ten times the samples."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.signal import butter, lfilter

from benchmarks.measure import Cost, Row, process
from feafat.mesh.mesh import CellBlock, Mesh
from feafat.results.vtu import write_vtu

HYPOTHESIS = "dang_van"
DECK = f"""units = "mm-N-MPa"
material = {{ sn = {{ coefficient = 1132.0, exponent = -0.115 }} }}
fatigue = {{ hypotheses = ["{HYPOTHESIS}"] }}
"""
CASE = '[[stress]]\nfile = "{nodes}.vtu"\nfield = "S{case}"\nhistory = {{ file = "{samples}.npy", column = {case} }}\n'


def run(quick: bool) -> list[Row]:
    layers, samples = (10, 2000) if quick else (100, 100_000)
    side = 10 if quick else 100
    sizes = [(layers // 10 + quick, samples // 10), (layers, samples // 10), (layers // 10 + quick, samples)]
    with TemporaryDirectory() as scratch:
        _assess(Path(scratch), (3, 3, 3), 1000)  # compiles
        costs = [
            _assess(Path(scratch), (side, side, depth), length)
            for depth, length in [*sizes, (layers, samples)]
        ]
    rows = []
    for (depth, length), cost in zip(sizes, costs, strict=False):
        work = f"{HYPOTHESIS}, {side * side * depth:,} nodes × 3 channels × {length:,} samples, whole process"
        growth = cost.seconds / costs[0].seconds, cost.gigabytes / costs[0].gigabytes
        if cost is costs[0]:
            rows.append(Row(work, str(cost)))
        else:
            result = "time × {:.1f}, memory × {:.1f}".format(*growth)
            rows.append(Row(work, str(cost), result=result, target="at most × 10", met=max(growth) <= 10))
    work = f"{HYPOTHESIS}, {side * side * layers:,} nodes × 3 channels × {samples:,} samples, whole process"
    return [*rows, Row(work, str(costs[-1]), target="8 GB", met=costs[-1].gigabytes <= 8)]


def _assess(folder: Path, shape: tuple[int, int, int], samples: int) -> Cost:
    nodes = int(np.prod(shape))
    if not (folder / f"{nodes}.vtu").exists():
        stresses = np.random.default_rng(1).normal(0, 20, (3, nodes, 6))
        write_vtu(folder / f"{nodes}.vtu", _bricks(shape), {f"S{i + 1}": s for i, s in enumerate(stresses)})
    histories = lfilter(*butter(2, 0.2), np.random.default_rng(2).normal(size=(samples, 3)), axis=0)
    np.save(folder / f"{samples}.npy", histories / histories.std())
    deck = folder / f"{nodes}_{samples}.toml"
    deck.write_text(
        DECK + "".join(CASE.format(nodes=nodes, samples=samples, case=case) for case in (1, 2, 3))
    )
    return process([sys.executable, "-m", "feafat", "run", deck])


def _bricks(shape: tuple[int, int, int]) -> Mesh:
    """A grid of hexahedra with `shape` nodes."""
    points = np.indices(shape).reshape(3, -1).T.astype(float)
    x, y, z = strides = np.array([shape[1] * shape[2], shape[2], 1])
    origins = np.indices(np.subtract(shape, 1)).reshape(3, -1).T @ strides
    cells = origins[:, None] + [0, x, x + y, y, z, x + z, x + y + z, y + z]
    return Mesh(
        points, np.arange(1, len(points) + 1), (CellBlock("hexahedron", cells, np.arange(len(cells))),)
    )
