"""XDMF 2 and 3: one unstructured mesh, with its data in the text, in HDF5 or in raw files."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from math import prod
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import h5py
import numpy as np
from numpy.typing import NDArray

from feafat.arrays import FloatArray, IntArray
from feafat.errors import InputError, within
from feafat.files.meshes.draft import ElementType
from feafat.files.meshes.numbers import Cursor, integer, parse_numbers, real, run_of, whole
from feafat.files.stresses.grids import Cells, check_length, grid_mesh
from feafat.files.stresses.results import Array, Place, Results, Step, timed
from feafat.text import read_bytes

_TOPOLOGIES = {  # the number in a mixed topology: names, shape, nodes (0: the cell says)
    1: ("polyvertex", "nodes", 0),
    2: ("polyline", "nodes", 0),
    4: ("triangle", "triangle", 3),
    5: ("quadrilateral", "quad", 4),
    6: ("tetrahedron", "tetra", 4),
    7: ("pyramid", "pyramid", 5),
    8: ("wedge", "wedge", 6),
    9: ("hexahedron", "hexahedron", 8),
    34: ("edge_3", "nodes", 3),
    35: ("quadrilateral_9 quad_9", "quad", 9),
    36: ("triangle_6 tri_6", "triangle", 6),
    37: ("quadrilateral_8 quad_8", "quad", 8),
    38: ("tetrahedron_10 tet_10", "tetra10", 10),
    39: ("pyramid_13", "pyramid13", 13),
    40: ("wedge_15", "wedge15", 15),
    41: ("wedge_18", "unknown", 18),
    48: ("hexahedron_20 hex_20", "hexahedron20", 20),
    49: ("hexahedron_24 hex_24", "unknown", 24),
    50: ("hexahedron_27 hex_27", "unknown", 27),
}
_CENTRES: dict[str, Place] = {"node": "nodes", "cell": "cells"}
_TENSOR6 = ("xx", "xy", "xz", "yy", "yz", "zz")
_CAUTION = (
    f"the six components are taken in XDMF's order, {', '.join(_TENSOR6)}. "
    "Some programs write another; `components` states the order and ends this warning"
)


def read(path: Path) -> Results:
    try:
        root = ElementTree.fromstring(read_bytes(path))
    except ElementTree.ParseError as error:
        raise InputError(f"is no XDMF file, or is cut short: {error}") from None
    meshes = [grid for grid in root.iter("Grid") if grid.find("Topology") is not None]
    if not meshes or meshes[0].find("Geometry") is None:
        raise InputError("holds no grid with a Topology and a Geometry")
    file = _File(path.parent, root)
    points, topology = file.points(meshes[0]), file.data(meshes[0].find("Topology"))
    frames = _frames(root)

    def attributes(index: int) -> Iterator[tuple[Place, Element]]:
        for grid in frames[sorted(frames)[index]]:
            if (own := grid.find("Topology")) is not None and not np.array_equal(file.data(own), topology):
                raise InputError("holds several different meshes; write one mesh for all steps")
            for attribute in grid.findall("Attribute"):
                if on := _CENTRES.get(attribute.get("Center", "Node").lower()):
                    yield on, attribute

    scalars: dict[Place, dict[str, NDArray[Any]]] = {"nodes": {}, "cells": {}}
    for on, attribute in attributes(0):
        if file.width(attribute) == 1:
            scalars[on][attribute.get("Name", "")] = file.data(attribute).ravel()
    cells = list(_cells(meshes[0].findall("Topology")[0], whole(topology)))
    mesh, cell_rows = grid_mesh(points, cells, scalars["nodes"], scalars["cells"])
    sizes = {"nodes": len(points), "cells": sum(len(block.rows) for block in cells)}
    # meshio declares any six columns a Tensor6 and leaves them as they came
    by_meshio = meshes[0].get("Name") == "Grid" or any(
        "meshio" in grid.get("Name", "") for grid in root.iter("Grid")
    )

    def values(on: Place, attribute: Element) -> FloatArray:
        table = file.data(attribute).reshape(-1, file.width(attribute)).astype(np.float64)
        check_length(attribute.get("Name", ""), table, sizes[on])
        return table[cell_rows] if on == "cells" else table

    def array(on: Place, attribute: Element) -> Array:
        ordered = _kind(attribute, "AttributeType") == "tensor6" and not by_meshio
        name, width, reader = attribute.get("Name", ""), file.width(attribute), partial(values, on, attribute)
        return Array(name, on, width, reader, order=_TENSOR6 * ordered, caution=_CAUTION * ordered)

    steps = timed(sorted(frames)) if len(frames) > 1 else [Step()]
    return Results(mesh, steps, lambda index: [array(*found) for found in attributes(index)])


def _kind(element: Element, key: str, default: str = "") -> str:
    return (element.get(key) or element.get("Type") or default).lower()


def _frames(root: Element) -> dict[float, list[Element]]:
    """The grids of each step value. Grids without a value belong to every step."""
    frames, timeless = defaultdict(list), []
    listed: dict[Element, float] = {}
    for grid in root.iter("Grid"):
        time = grid.find("Time")
        if children := grid.findall("Grid"):
            if _kind(grid, "CollectionType") == "temporal":
                words = "".join(time.itertext()).split() if time is not None else []
                known = time is not None and _kind(time, "TimeType") == "list" and len(words) == len(children)
                listed.update({child: real(words[n]) if known else n for n, child in enumerate(children)})
            elif grid in listed or (time is not None and time.get("Value")):
                value = real(time.get("Value", "")) if time is not None else listed[grid]
                listed.update(dict.fromkeys(children, value))
        elif time is not None and time.get("Value"):
            frames[real(time.get("Value", ""))].append(grid)
        elif grid in listed:
            frames[listed[grid]].append(grid)
        else:
            timeless.append(grid)
    return {value: grids + timeless for value, grids in frames.items()} or {0.0: timeless}


def _cells(topology: Element, nodes: IntArray) -> Iterator[Cells]:
    name = _kind(topology, "TopologyType")
    nodes = nodes.ravel()
    if name != "mixed":
        for names, shape, width in _TOPOLOGIES.values():
            if name in names.split():
                rows = nodes.reshape(-1, width or integer(topology.get("NodesPerElement", "1")))
                rows = rows - integer(topology.get("BaseOffset", "0"))
                yield Cells(ElementType(name, shape), rows, np.arange(len(rows)))
                return
        raise InputError(f"the topology '{name}' is not read")
    done = 0
    while len(nodes):
        if nodes[0] not in _TOPOLOGIES:
            raise InputError(f"the mixed topology holds cells of type {nodes[0]}, which is not read")
        names, shape, width = _TOPOLOGIES[nodes[0]]
        head = 1 if width else 2
        run = run_of(nodes, head + (width or max(nodes[1], 1)), slice(0, head))
        yield Cells(ElementType(names.split()[0], shape), run[:, head:], done + np.arange(len(run)))
        nodes, done = nodes[run.size :], done + len(run)


class _File:
    """Resolves the DataItem of a Topology, Geometry or Attribute."""

    def __init__(self, folder: Path, root: Element) -> None:
        self.folder, self.root = folder, root

    def points(self, grid: Element) -> FloatArray:
        geometry = grid.findall("Geometry")[0]
        match _kind(geometry, "GeometryType", "xyz"):
            case "xyz":
                return self.data(geometry).reshape(-1, 3)
            case "x_y_z":
                return np.column_stack([self._read(item).ravel() for item in geometry.findall("DataItem")])
            case other:
                raise InputError(f"holds no solid elements: its geometry is of type {other.upper()}")

    def width(self, attribute: Element) -> int:
        by_type = {"vector": 3, "tensor6": 6, "tensor": 9}.get(_kind(attribute, "AttributeType"), 1)
        dimensions = _dimensions(self._target(attribute.find("DataItem")))
        return prod(dimensions[1:]) if len(dimensions) > 1 else by_type

    def data(self, owner: Element | None) -> NDArray[Any]:
        return self._read(None if owner is None else owner.find("DataItem"))

    def _target(self, item: Element | None) -> Element:
        if item is not None and (reference := item.get("Reference")):
            address = (item.text or "") if reference == "XML" else reference
            item = self.root.find("." + address.strip().removeprefix("/Xdmf"))
        if item is None or _kind(item, "ItemType", "uniform") not in ("uniform", "float", "int"):
            raise InputError("a DataItem is missing, or is a function or a hyperslab, which are not read")
        return item

    def _read(self, item: Element | None) -> NDArray[Any]:
        item = self._target(item)
        text, count = (item.text or "").strip(), prod(_dimensions(item))
        number = (item.get("NumberType") or item.get("DataType") or "Float").lower()
        match item.get("Format", "XML").upper():
            case "XML":
                values = parse_numbers(text, np.float64 if number == "float" else np.int64)
            case "HDF":
                name, _, dataset = text.rpartition(":")
                with within(name):
                    read_bytes(self.folder / name, 1)
                    with h5py.File(self.folder / name, "r") as file:
                        if dataset not in file:
                            raise InputError(f"holds no data set '{dataset}'")
                        values = file[dataset][()]
            case _:
                end = ">" if item.get("Endian") == "Big" else "<"
                size = item.get("Precision", "1" if "char" in number else "4")
                with within(text):
                    cursor = Cursor(read_bytes(self.folder / text), integer(item.get("Seek", "0")))
                    values = cursor.take(f"{end}{number[0].replace('c', 'i')}{size}", count)
        if values.size != count:
            raise InputError(f"a DataItem declares {count} values and holds {values.size}")
        return values


def _dimensions(item: Element) -> list[int]:
    return [integer(word) for word in item.get("Dimensions", "").split()]
