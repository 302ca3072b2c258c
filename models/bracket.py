"""Makes bracket.msh: a quarter of a hanger bracket, in millimetres.

The whole part is a T, 8 thick. A foot, held over its underside, carries a web through fillets of
radius 10. The web has a lightening hole of diameter 20 and is pulled and pushed along z at its far end.
The planes x = 0 and y = 0 are planes of symmetry. Needs gmsh: `pip install ".[models]"`.
"""

import sys
from pathlib import Path

import gmsh
from meshing import name_faces, session, write

FOOT_WIDTH, FOOT_HEIGHT = 45.0, 14.0  # widths are from the plane x = 0
WEB_WIDTH, HEIGHT, HALF_THICKNESS = 22.0, 100.0, 4.0
FILLET, HOLE, HOLE_HEIGHT = 10.0, 10.0, 58.0


def bracket(path: Path, size: float = 4.4, size_at_hole: float = 1.8, order: int = 1) -> None:
    with session():
        shapes = gmsh.model.occ
        foot = shapes.addBox(0, 0, 0, FOOT_WIDTH, HALF_THICKNESS, FOOT_HEIGHT)
        web = shapes.addBox(0, 0, 0, WEB_WIDTH, HALF_THICKNESS, HEIGHT)
        corner = shapes.addBox(WEB_WIDTH, 0, FOOT_HEIGHT, FILLET, HALF_THICKNESS, FILLET)
        body, _ = shapes.fuse([(3, foot)], [(3, web), (3, corner)])
        fillet = shapes.addCylinder(WEB_WIDTH + FILLET, 0, FOOT_HEIGHT + FILLET, 0, HALF_THICKNESS, 0, FILLET)
        hole = shapes.addCylinder(0, 0, HOLE_HEIGHT, 0, HALF_THICKNESS, 0, HOLE)
        shapes.cut(body, [(3, fillet), (3, hole)])
        shapes.synchronize()
        far = 1e3
        name_faces("symmetry_x", (0, -far, -far, 0, far, far))
        name_faces("symmetry_y", (-far, 0, -far, far, 0, far))
        name_faces("clamp", (-far, -far, 0, far, far, 0))
        name_faces("lug", (-far, -far, HEIGHT, far, far, HEIGHT))
        name_faces("hole", (0, 0, HOLE_HEIGHT - HOLE, HOLE, HALF_THICKNESS, HOLE_HEIGHT + HOLE))
        distance = f"sqrt((x - {HOLE})^2 + (z - {HOLE_HEIGHT})^2)"
        write(path, "bracket", f"min({size}, {size_at_hole} + {size / 22} * {distance})", order)


if __name__ == "__main__":
    bracket(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_suffix(".msh"))
