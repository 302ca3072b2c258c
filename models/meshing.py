"""The steps of meshing with gmsh that the model scripts share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import gmsh


@contextmanager
def session() -> Iterator[None]:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        yield
    finally:
        gmsh.finalize()


def name_faces(name: str, box: tuple[float, ...]) -> None:
    """Make a set of the faces that lie within (x0, y0, z0, x1, y1, z1)."""
    found = gmsh.model.getEntitiesInBoundingBox(*(x - 0.01 for x in box[:3]), *(x + 0.01 for x in box[3:]), 2)
    gmsh.model.addPhysicalGroup(2, [tag for _, tag in found], name=name)


def write(path: Path, name: str, size: str, order: int) -> None:
    """Mesh the volumes with tetrahedra whose `size` is a formula in x, y and z."""
    gmsh.model.addPhysicalGroup(3, [tag for _, tag in gmsh.model.getEntities(3)], name=name)
    field = gmsh.model.mesh.field.add("MathEval")
    gmsh.model.mesh.field.setString(field, "F", size)
    gmsh.model.mesh.field.setAsBackgroundMesh(field)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.optimize("Netgen")
    if order == 2:
        gmsh.model.mesh.setOrder(2)
        gmsh.model.mesh.optimize("HighOrder")
    gmsh.write(str(path))
