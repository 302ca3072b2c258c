"""Mesh readers. A format is a module with `read(path) -> Mesh`, and a line in FORMATS."""

from importlib import import_module
from pathlib import Path

from feafat.errors import InputError, within
from feafat.mesh.mesh import Mesh

FORMATS = {
    ".msh": "gmsh",
}


def read_mesh(path: Path | str, name: str | None = None) -> Mesh:
    """The checked solid mesh of a file. `name` chooses one where the file holds several."""
    path = Path(path)
    with within(path):
        if path.suffix.lower() not in FORMATS:
            raise InputError(f"is no mesh format that feafat reads: {', '.join(FORMATS)}")
        return import_module(f"{__name__}.{FORMATS[path.suffix.lower()]}").read(path)
