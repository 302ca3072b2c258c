"""`feafat run`, as a whole process, on unit stresses from a file."""

import sys
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
from scipy.signal import butter, lfilter

from benchmarks.measure import Cost, process
from feafat.arrays import FloatArray
from feafat.mesh.mesh import CellBlock, Mesh
from feafat.results.vtu import write_vtu

Shape = tuple[int, int, int]
_CASE = '[[stress]]\nfile = "unit.vtu"\nfield = "S{0}"\nhistory = {{ file = "loads.npy", column = {0} }}\n'


def random_job(shape: Shape, channels: int, samples: int) -> tuple[FloatArray, FloatArray]:
    """B, unrelated from node to node, and independent low-passed Gaussian histories q."""
    random = np.random.default_rng(channels)
    q = lfilter(*butter(2, 0.2), random.normal(size=(channels, samples)))
    return random.normal(size=(np.prod(shape), 6, channels)) * 40 / np.sqrt(channels), q / q.std()


def whole_run(scratch: Path, shape: Shape, basis: FloatArray, q: FloatArray, keys: str) -> tuple[Cost, Path]:
    """The cost and the result folder. `keys` are the deck's material and fatigue, as inline tables."""
    folder, cases = Path(mkdtemp(dir=scratch)), range(1, len(q) + 1)
    write_vtu(folder / "unit.vtu", _bricks(shape), {f"S{case}": basis[:, :, case - 1] for case in cases})
    np.save(folder / "loads.npy", q.T)
    (folder / "job.toml").write_text(f'units = "mm-N-MPa"\n{keys}\n' + "".join(map(_CASE.format, cases)))
    return process([sys.executable, "-m", "feafat", "run", folder / "job.toml"]), folder / "job.results"


def _bricks(shape: Shape) -> Mesh:
    """A grid of hexahedra with `shape` nodes."""
    points = np.indices(shape).reshape(3, -1).T.astype(float)
    x, y, z = strides = np.array([shape[1] * shape[2], shape[2], 1])
    origins = np.indices(np.subtract(shape, 1)).reshape(3, -1).T @ strides
    cells = origins[:, None] + [0, x, x + y, y, z, x + z, x + y + z, y + z]
    return Mesh(
        points, np.arange(1, len(points) + 1), (CellBlock("hexahedron", cells, np.arange(len(cells))),)
    )
