"""Ansys .rst through ansys-mapdl-reader. Components and material numbers become sets."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from feafat.arrays import COMPONENTS, FloatArray
from feafat.errors import InputError
from feafat.files.isolation import optional
from feafat.files.meshes.draft import ABSENT, Draft, ElementType
from feafat.files.meshes.numbers import groups
from feafat.files.stresses.results import Array, Results, Step, at_corners
from feafat.mesh.cells import KINDS
from feafat.mesh.mesh import Mesh
from feafat.mesh.numbering import Numbering
from feafat.text import read_bytes

_SOLIDS = {
    **dict.fromkeys((5, 45, 64, 65, 185), "hexahedron"),
    **dict.fromkeys((95, 186, 226), "hexahedron20"),
    **dict.fromkeys((92, 98, 187, 227), "tetra10"),
    **dict.fromkeys((72, 285), "tetra"),
}
_OTHER_SOLIDS = (46, 62, 73, 147, 148, 164, 168, 190, 191, 194, 195, 204, 205, 215, 216, 217, 225, 272, 273)
_MARKERS = (
    151,
    152,
    153,
    154,
    156,
    169,
    170,
    171,
    172,
    173,
    174,
    175,
    176,
    177,
    200,
)  # loads, contact, meshing
_UNITS = {"SI": ("Pa", "m"), "MKS": ("Pa", "m"), "MPA": ("MPa", "mm"), "uMKS": ("MPa", "μm")}
_UNITS |= {"U.S. Customary units (inches)": ("psi", "in")}
_HEAD = 10  # values before an element's nodes: material, type, …, number at 8


def read(path: Path) -> Results:
    if read_bytes(path, 12)[8:] != b"\x0c\0\0\0":
        raise InputError("is no Ansys result file: its header does not say so")
    file = optional("ansys.mapdl.reader.rst", "ansys").Result(str(path))
    header = file._resultheader  # the library has no public way to the analysis type and the units
    if path.stat().st_size < 4 * int(header["ptrend"]):
        raise InputError(
            f"declares {4 * int(header['ptrend'])} bytes and holds {path.stat().st_size}: it is cut short"
        )
    if header["nSector"] > 1 or header["Glbnnod"] > header["nnod"]:
        raise InputError(
            "holds a cyclic sector, or one process's share of a distributed run; write the whole model"
        )
    mesh = _mesh(file.mesh)
    unit, length = _UNITS.get(header["units"], ("", ""))
    steps = [_step(header, index, bool(file.available_results["ENS"])) for index in range(file.nsets)]
    return Results(
        mesh,
        steps,
        lambda index: [Array("S", "corners", 6, partial(_stress, file, mesh, index), COMPONENTS, unit=unit)],
        length,
    )


def _step(header: dict[str, Any], index: int, has_stress: bool) -> Step:
    value, (step, substep, _) = float(header["time_values"][index]), header["ls_table"][index]
    label = f"load step {step}, substep {substep}"
    match int(header["kan"]):
        case 0:
            return Step(f"{label}, static at {value:g}", None, int(step), has_stress=has_stress)
        case 4:
            return Step(f"{label}, time {value:g}", value, int(step), has_stress=has_stress)
        case 1 | 2:
            return Step(f"mode {substep} at {value:g}", kind="mode", has_stress=has_stress)
        case _:
            return Step(f"{label}, {value:g} Hz", kind="harmonic", has_stress=has_stress)


def _mesh(source: Any) -> Mesh:
    draft = Draft(source.nnum, source.nodes)
    by_type = defaultdict(list)
    for routine, record in zip(source.etype.tolist(), source.elem, strict=True):
        by_type[routine, len(record)].append(record)
    ids = [np.empty(0, np.int64)]
    for (routine, _), records in by_type.items():
        table = np.array(records, np.int64)
        nodes = np.where(table[:, _HEAD:] > 0, table[:, _HEAD:], ABSENT)
        if shape := _SOLIDS.get(routine):
            nodes = np.pad(nodes, ((0, 0), (0, 20)), constant_values=ABSENT)[:, : KINDS[shape].nodes]
        shape = shape or ("unknown" if routine in _OTHER_SOLIDS else "nodes")
        element = ElementType(f"type {routine}", shape, stiff=routine not in _MARKERS)
        places = draft.add(element, nodes, table[:, 8])
        for material, rows in groups(table[:, 0]) if shape in KINDS else ():
            draft.element_sets[f"material_{material}"].append(places[rows])
        ids.append(table[:, 8])
    elements = Numbering(np.concatenate(ids), "element")
    for sets, numbering, components in (
        (draft.node_sets, draft.nodes, source.node_components),
        (draft.element_sets, elements, source.element_components),
    ):
        for name, members in components.items():
            rows = numbering.find(np.asarray(members, np.int64))
            sets[name].append(rows[rows >= 0])
    return draft.finish()[0]


def _stress(file: Any, mesh: Mesh, index: int) -> FloatArray:
    """Each element's own corner values in global axes. The library's nodal means mix materials and shells."""
    ids, stresses, nodes = file.element_stress(index)
    elements = Numbering(np.concatenate([block.ids for block in mesh.blocks])).find(np.asarray(ids, np.int64))
    solid = np.flatnonzero(elements >= 0)
    return at_corners(
        mesh,
        np.repeat(elements[solid], [len(nodes[row]) for row in solid]),
        Numbering(mesh.node_ids).rows(
            np.concatenate([nodes[row] for row in solid]).astype(np.int64), "a result"
        ),
        np.concatenate([stresses[row] for row in solid]),
    )
