"""Reading and checking a tet10 mesh of 100,000 and of a million nodes, as a whole process, beside meshio."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import Row, process

READ = {
    "mesh": "from feafat.files.meshes import read_mesh; print(len(read_mesh(sys.argv[1]).points))",
    "stress": "from feafat.files.stresses import read_stresses; print(len(*read_stresses(sys.argv[1]).values))",
    "meshio": "import meshio; print(len(meshio.read(sys.argv[1]).points))",
}
FILES = {  # name: what it is, what is read, and whether meshio is timed too
    "text.msh": ("Gmsh 4.1 text", "mesh", True),
    "binary.msh": ("Gmsh 4.1 binary", "mesh", False),
    "mesh.inp": ("Abaqus .inp", "mesh", True),
    "mesh.bdf": ("Nastran small field", "mesh", False),
    "mesh.med": ("MED", "mesh", False),
    "result.frd": ("CalculiX .frd with stress", "stress", False),
    "result.vtu": ("VTU with stress", "stress", False),
}
GROWTH = 1.5  # of the cost per node, from the small mesh to the large


def run(quick: bool) -> list[Row]:
    costs: dict[str, list[Any]] = {name: [] for name in FILES}
    for bricks in (4, 9) if quick else (23, 50):
        with tempfile.TemporaryDirectory() as folder:
            # A child's peak memory counts its parent's, so the files are made elsewhere.
            process([sys.executable, "-m", "benchmarks.meshes", folder, bricks])
            for name, (_, what, compared) in FILES.items():
                ours = _read(what, Path(folder) / name)
                costs[name].append((ours, _read("meshio", Path(folder) / name) if compared else ""))
    rows = []
    for name, ((small, small_peer), (large, large_peer)) in costs.items():
        few, many = int(small.output), int(large.output)
        time, memory = large.seconds / small.seconds, large.gigabytes / small.gigabytes
        rows += [
            Row(f"{FILES[name][0]}, {few:,} nodes", str(small), small_peer and f"meshio {small_peer}"),
            Row(
                f"{FILES[name][0]}, {many:,} nodes",
                str(large),
                large_peer and f"meshio {large_peer}",
                f"{time:.1f} × the time and {memory:.1f} × the memory for {many / few:.1f} × the nodes",
                "linear",
                max(time, memory) <= GROWTH * many / few,
            ),
        ]
    return rows


def _read(what: str, path: Path) -> Any:
    return process([sys.executable, "-c", f"import sys; {READ[what]}", path])


def _lines(form: str, *columns: Any) -> str:
    table = np.column_stack(columns)
    return "".join((form * len(part)) % tuple(part.ravel().tolist()) for part in np.array_split(table, 100))


def _write(folder: Path, bricks: int) -> None:
    import meshio

    from tests.solvers.meshes import block

    points, cells = block((bricks,) * 3, (100.0, 100.0, 100.0), order=2)
    rng = np.random.default_rng(0)
    points += rng.uniform(0, 0.01, points.shape)
    stress = rng.normal(0, 100, (len(points), 6))
    n, e = len(points), len(cells)
    nodes, elements, corners = np.arange(1, n + 1), np.arange(1, e + 1), cells + 1
    texts = {
        "text.msh": (
            f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 {n} 1 {n}\n3 1 0 {n}\n",
            _lines("%d\n", nodes) + _lines("%.16g %.16g %.16g\n", points),
            f"$EndNodes\n$Elements\n1 {e} 1 {e}\n3 1 11 {e}\n",
            _lines("%d " * 11 + "\n", elements, corners[:, [*range(8), 9, 8]]) + "$EndElements\n",
        ),
        "mesh.inp": (
            "*NODE\n" + _lines("%d, %.9g, %.9g, %.9g\n", nodes, points),
            "*ELEMENT, TYPE=C3D10, ELSET=ALL\n" + _lines("%d, " * 10 + "%d\n", elements, corners),
        ),
        "mesh.bdf": (
            "BEGIN BULK\n" + _lines("GRID    %8d        %8.4f%8.4f%8.4f\n", nodes, points),
            _lines("CTETRA  %8d       1" + "%8d" * 6 + "\n        " + "%8d" * 4 + "\n", elements, corners),
            "ENDDATA\n",
        ),
        "result.frd": (
            f"    1C\n    2C{n:30d}{1:38d}\n" + _lines(" -1%10d" + "%12.5E" * 3 + "\n", nodes, points),
            f" -3\n    3C{e:30d}{1:38d}\n",
            _lines(" -1%10d    6    0    1\n -2" + "%10d" * 10 + "\n", elements, corners),
            f" -3\n  100CL  101 1.000000000{n:12d}{0:22d}{1:5d}{1:12d}\n -4  STRESS      6    1\n",
            *(f" -5  S{axes}\n" for axes in ("XX", "YY", "ZZ", "XY", "YZ", "ZX")),
            _lines(" -1%10d" + "%12.5E" * 6 + "\n", nodes, stress) + " -3\n 9999\n",
        ),
    }
    for name, parts in texts.items():
        (folder / name).write_text("".join(parts))
    meshio.write(folder / "binary.msh", meshio.Mesh(points, [("tetra10", cells)]), "gmsh")
    meshio.write(folder / "mesh.med", meshio.Mesh(points, [("tetra10", cells)]))
    meshio.write(
        folder / "result.vtu", meshio.Mesh(points, [("tetra10", cells)], {"S": stress}), compression=None
    )


if __name__ == "__main__":
    _write(Path(sys.argv[1]), int(sys.argv[2]))
