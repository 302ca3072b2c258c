"""Nastran .op2 through meshioplusplus: real stresses of solids in the basic system. Properties become sets."""

import re
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from feafat.arrays import COMPONENTS, FloatArray, IntArray
from feafat.errors import InputError
from feafat.files.isolation import optional
from feafat.files.meshes.draft import Draft, ElementType
from feafat.files.meshes.numbers import groups
from feafat.files.stresses.results import Array, Results, Step, at_corners
from feafat.mesh.cells import KINDS
from feafat.mesh.mesh import Mesh
from feafat.text import read_bytes

_MEMBERS = tuple(f"STRESS:{member}" for member in ("X", "Y", "Z", "TXY", "TYZ", "TZX"))
_CORNERS = tuple(f"{member}@corner" for member in _MEMBERS)
_NUMBERS = ("nastran:nid", "nastran:eid", "nastran:pid")
_CONVERT = "export the nodal stresses in the basic system as CSV or .vtu from your postprocessor"


def read(path: Path) -> Results:
    library = optional("meshioplusplus.nastran_op2", "nastran")
    systems = _stress_systems(read_bytes(path))
    if systems - {0}:
        raise InputError(
            f"holds stresses in material or element axes (system {min(systems - {0})}). "
            f"Solve with CORDM = 0 on every PSOLID, or {_CONVERT}"
        )

    def load(index: int, arrays: tuple[str, ...]) -> Any:
        return library.read(str(path), arrays=list(arrays), time_step=index)

    mesh, kept = _mesh(load(0, _NUMBERS))
    steps = [
        _step(load(index, _MEMBERS[:1]), bool(systems)) for index, _ in enumerate(library.time_values(path))
    ]

    def arrays(index: int) -> list[Array]:
        source = load(index, _MEMBERS + _CORNERS)
        if _CORNERS[0] in source.cell_data:
            return [Array("STRESS", "corners", 6, partial(_corner_stress, source, mesh, kept), COMPONENTS)]
        if _MEMBERS[0] in source.cell_data:
            centres = np.column_stack([np.concatenate(source.cell_data[name]) for name in _MEMBERS])
            return [Array("STRESS", "cells", 6, lambda: centres[kept], COMPONENTS)]
        return []

    return Results(mesh, steps, arrays)


def _stress_systems(data: bytes) -> set[int]:
    """The coordinate systems of the solids' stresses, which the library does not look at.

    Inside the Fortran records, a solid's entry is: element, system, 'GRID', its number of nodes, 0.
    """
    order: Literal["little", "big"] = "little" if data[0] else "big"
    word, records, position = int.from_bytes(data[:4], order), [], 0
    while position < len(data):
        size = int.from_bytes(data[position : position + 4], order)
        if (
            word not in (4, 8)
            or data[position + size + 4 : position + size + 8] != data[position : position + 4]
        ):
            raise InputError("is no Nastran OP2 file, or is cut short: its records are not framed")
        records.append(data[position + 4 : position + size + 4] if size > word else b"")
        position += size + 8
    counts = b"|".join(re.escape(count.to_bytes(word, order)) for count in range(4, 21))
    entry = re.compile(rb"GRID.{%d}(?:%s)\0{%d}" % (word - 4, counts, word), re.S)
    body = b"".join(records)
    return {
        int.from_bytes(body[found.start() - word : found.start()], order, signed=True)
        for found in entry.finditer(body)
    }


def _step(source: Any, has_solids: bool) -> Step:
    subcase, analysis, mode = (
        int(source.field_data[f"nastran:{key}"][0]) for key in ("subcase", "analysis", "mode")
    )
    value = float(source.field_data["meshio:time"][0])
    has_stress = has_solids and _MEMBERS[0] in source.cell_data
    if analysis in (2, 8):
        return Step(f"subcase {subcase}, mode {mode}", kind="mode", has_stress=has_stress)
    if analysis in (5, 9):
        return Step(f"subcase {subcase}, frequency {value:g}", kind="harmonic", has_stress=has_solids)
    if analysis == 6:
        return Step(f"subcase {subcase}, time {value:g}", value, has_stress=has_stress)
    return Step(
        f"subcase {subcase}" + f" at {value:g}" * (analysis > 1), None, subcase, has_stress=has_stress
    )


def _mesh(source: Any) -> tuple[Mesh, IntArray]:
    """The mesh, and each element's place among the library's cells."""
    draft = Draft(source.point_data.get("nastran:nid", np.arange(1, len(source.points) + 1)), source.points)
    for block, ids, properties in zip(
        source.cells, *(source.cell_data[key] for key in _NUMBERS[1:]), strict=True
    ):
        shape = block.type if block.type in KINDS else "unknown" if block.dim == 3 else "nodes"
        places = draft.add_rows(ElementType(block.type, shape, stiff=True), block.data.astype(np.int64), ids)
        for number, rows in groups(properties) if shape in KINDS else ():
            draft.element_sets[f"property_{number}"].append(places[rows])
    return draft.finish(either_hand=True)


def _corner_stress(source: Any, mesh: Mesh, kept: IntArray) -> FloatArray:
    element_of = np.full(sum(len(block.data) for block in source.cells), -1)
    element_of[kept] = np.arange(len(kept))
    parts, first = [], 0
    for number, block in enumerate(source.cells):
        if block.type in KINDS:
            values = np.stack([source.cell_data[name][number] for name in _CORNERS], axis=-1)
            corners = min(KINDS[block.type].corners, values.shape[1])
            elements = np.repeat(element_of[first : first + len(values)], corners)
            parts.append((elements, block.data[:, :corners].ravel(), values[:, :corners].reshape(-1, 6)))
        first += len(block.data)
    return at_corners(mesh, *map(np.concatenate, zip(*parts, strict=True)))
