"""Makes shaft.msh: a round shaft along z with a semicircular groove, in curved tet10 and millimetres.

Needs gmsh: `pip install ".[models]"`.
"""

from pathlib import Path

import gmsh
from meshing import name_faces, session, write

RADIUS, LENGTH, GROOVE = 15.0, 80.0, 3.0


def shaft(path: Path) -> None:
    with session():
        shapes = gmsh.model.occ
        bar = shapes.addCylinder(0, 0, 0, 0, 0, LENGTH, RADIUS)
        shapes.cut([(3, bar)], [(3, shapes.addTorus(0, 0, LENGTH / 2, RADIUS, GROOVE))])
        shapes.synchronize()
        name_faces("clamp", (-LENGTH, -LENGTH, 0, LENGTH, LENGTH, 0))
        name_faces("end", (-LENGTH, -LENGTH, LENGTH, LENGTH, LENGTH, LENGTH))
        distance = f"sqrt((sqrt(x^2 + y^2) - {RADIUS - GROOVE})^2 + (z - {LENGTH / 2})^2)"
        write(path, "shaft", f"min(9, 0.6 + 0.8 * {distance})", order=2)


if __name__ == "__main__":
    shaft(Path(__file__).with_suffix(".msh"))
