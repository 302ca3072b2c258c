"""Reads result.vtu back."""

from pathlib import Path

import numpy as np
import pyvista

from feafat.arrays import Fields
from feafat.errors import InputError
from feafat.mesh.cells import KINDS
from feafat.mesh.mesh import CellBlock, Mesh


def read_grid(path: Path) -> tuple[Mesh, Fields]:
    if not path.is_file():
        raise InputError(f"{path}: the file is missing")
    with pyvista.vtk_verbosity("off"):
        try:
            grid = pyvista.UnstructuredGrid(path)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{path}: the file is damaged ({error})") from None
    fields: Fields = {name: np.array(grid.point_data[name]) for name in grid.point_data}
    if "node_id" not in fields:
        raise InputError(f"{path}: the file is damaged, or is not a result of feafat")
    cells, blocks = grid.cells_dict, []
    for name, kind in KINDS.items():
        if kind.vtk in cells:
            numbers = np.flatnonzero(grid.celltypes == kind.vtk) + 1
            blocks.append(CellBlock(name, np.array(cells[np.uint8(kind.vtk)], np.int64), numbers))
    return Mesh(np.array(grid.points), fields["node_id"], tuple(blocks)), fields
