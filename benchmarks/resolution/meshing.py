"""A part's mesh by Gmsh, with any kind of element."""

from pathlib import Path

import gmsh
import numpy as np

from benchmarks.resolution.parts import Part
from feafat.files.meshes import read_mesh
from feafat.mesh.mesh import Mesh

BORE = 4.0  # the inner radius of a tube
LINEAR = ("tet4", "hex8", "wedge6")
ELEMENTS = (
    "tet4",
    "tet10",
    "tet10 with flat faces",
    "hex8",
    "hex8 with one point",
    "hex20",
    "wedge6",
    "wedge15",
)


def meshed(part: Part, element: str, per_radius: float, folder: Path, thin: bool = False) -> Mesh:
    """Elements are `radius / per_radius` long at the root. A `thin` mesh is one layer, for a reference."""
    size, shapes = part.radius / per_radius, gmsh.model.occ
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        profile, layered = part.profile(), thin or not element.startswith("tet")
        layers = {"numElements": [1], "recombine": not element.startswith("tet")} if layered else {}
        if part.turned:
            profile = shapes.cut(profile, [(2, shapes.addRectangle(0, 0, 0, 99, BORE))])[0]
            shapes.revolve(profile, 0, 0, 0, 1, 0, 0, np.pi / 2, **(layers and layers | {"numElements": [6]}))
        else:
            shapes.extrude(profile, 0, 0, size if layered else 2 * size, **layers)
        if part.drilled:
            shapes.cut(shapes.getEntities(3), [(3, shapes.addCylinder(0, 0, 0, 0, 99, 0, part.radius))])
        shapes.synchronize()
        if element.startswith("hex"):
            gmsh.model.mesh.setRecombine(*profile[0])
        across = "sqrt(y^2 + z^2)" if part.turned else "y"
        peaks = part.root, part.twin or (thin and part.rival) or part.root
        one, other = (f"sqrt((x - {x})^2 + ({across} - {y})^2)" for x, y in peaks)
        distance = f"sqrt(x^2 + (z - {part.radius})^2)" if part.drilled else f"min({one}, {other})"
        growth = 0 if part.exact else 0.5 / part.radius
        field = gmsh.model.mesh.field.add("MathEval")
        gmsh.model.mesh.field.setString(
            field, "F", f"min({4 if part.turned else 8}, {size} * (1 + {growth} * {distance}))"
        )
        gmsh.model.mesh.field.setAsBackgroundMesh(field)
        for key, value in {
            "MeshSizeExtendFromBoundary": 0,
            "MeshSizeFromPoints": 0,
            "MinimumCirclePoints": 3,
            "ElementOrder": 1 if element.startswith(LINEAR) else 2,
            "SecondOrderIncomplete": 1,
            "SecondOrderLinear": element.endswith("flat faces"),
        }.items():
            gmsh.option.setNumber(f"Mesh.{key}", value)
        gmsh.model.mesh.generate(3)
        gmsh.write(str(folder / "part.msh"))
    finally:
        gmsh.finalize()
    return read_mesh(folder / "part.msh")
