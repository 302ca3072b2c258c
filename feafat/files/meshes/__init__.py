"""Mesh readers. `feafat.files.formats` lists them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from feafat.errors import InputError, within
from feafat.files.formats import Format, format_of
from feafat.mesh.mesh import Mesh


def read_mesh(path: Path | str, name: str | None = None) -> Mesh:
    """The checked solid mesh of a mesh or result file. `name` chooses one where the file holds several."""
    with within(path):
        format = format_of(Path(path))
        (mesh,) = format.run(_mesh, Path(path), name)
        if not mesh.blocks:
            raise InputError("holds no solid elements, only points")
        return mesh


def open_file(format: Format, path: Path, name: str | None) -> Any:
    """What the format's reader returns."""
    if name is not None and not format.named:
        raise InputError(f"holds one mesh only, so there is none to choose by the name '{name}'")
    return format.open(path, name) if format.named else format.open(path)


def _mesh(format: Format, path: Path, name: str | None) -> Iterator[Mesh]:
    found = open_file(format, path, name)
    yield found if isinstance(found, Mesh) else found.mesh
