"""Gmsh's MSH 2.2 and 4.1, ASCII and binary. Physical groups become sets."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.errors import InputError, within
from feafat.files.meshes.draft import Draft
from feafat.files.meshes.elements import ElementType
from feafat.files.meshes.numbers import Cursor, groups, parse_numbers, run_of, whole
from feafat.mesh.cells import KINDS
from feafat.mesh.mesh import Mesh
from feafat.mesh.surface import first_copies
from feafat.text import decode, read_bytes

_FAMILIES = {  # family: its dimension, and the node count of each of its type numbers
    "point": (0, {15: 1}),
    "line": (1, {1: 2, 8: 3, 26: 4, 27: 5, 28: 6}),
    "triangle": (2, {2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21}),
    "quad": (2, {3: 4, 16: 8, 10: 9, 36: 16, 37: 25, 38: 36, 39: 12}),
    "tetra": (3, {4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 137: 16}),
    "hexahedron": (3, {5: 8, 17: 20, 12: 27, 92: 64, 93: 125, 99: 32}),
    "wedge": (3, {6: 6, 18: 15, 13: 18, 90: 40}),
    "pyramid": (3, {7: 5, 19: 13, 14: 14, 118: 30}),
}
_TYPES = {code: (name, dim, n) for name, (dim, codes) in _FAMILIES.items() for code, n in codes.items()}
_MID_SIDES = {
    "tetra10": "01 12 02 03 23 13",
    "hexahedron20": "01 03 04 12 15 23 26 37 45 47 56 67",
    "wedge15": "01 02 03 12 14 25 34 35 45",
    "pyramid13": "01 03 04 12 14 23 24 34",
}
_SECTION = re.compile(rb"^[ \t]*\$(\w+)[ \t]*\r?\n", re.M)
_NAME = re.compile(r'^\s*(\d)\s+(\d{1,18})\s+"(.*)"', re.M)


@dataclass
class _Contents:
    version: int = 0
    binary: bool = False
    tag: str = "<i4"
    size: str = "<u8"
    double: str = "<f8"
    names: dict = field(default_factory=dict)  # (dimension, physical tag): name
    physical: dict = field(default_factory=dict)  # (dimension, entity): physical tags
    nodes: list[tuple[IntArray, FloatArray]] = field(default_factory=list)
    elements: list = field(default_factory=list)  # (type, rows of number and nodes, physical tags)


def read(path: Path) -> Mesh:
    data = read_bytes(path)
    if b"$MeshFormat" not in data[:4096].replace(b"\0", b""):
        raise InputError(
            "is no Gmsh mesh: it does not begin with $MeshFormat (Fluent's .msh is another format)"
        )
    if not re.match(rb"\$MeshFormat\r?\n", data):  # an editor has saved it again
        data = decode(data).encode()
    file = _sections(data)
    if not file.nodes:
        raise InputError("has no $Nodes: the file is cut short, or was saved before meshing")
    draft = Draft(*map(np.concatenate, zip(*file.nodes, strict=True)))
    members = defaultdict(list)
    for code, rows, tags in file.elements:
        family, dimension, _ = _TYPES[code]
        if file.version == 4:
            places = _add(draft, code, rows)
            for tag in tags:
                members[dimension, abs(tag)].append(places)
        else:  # an element is written once for each of its groups
            first = first_copies(draft.nodes.rows(rows[:, 1:], f"a {family} element"))
            kept = first == np.arange(len(rows))
            places = _add(draft, code, rows[kept])[np.cumsum(kept)[first] - 1]
            for tag, chosen in groups(np.abs(tags)):
                members[dimension, tag].append(places[chosen])
    for key in sorted({*file.names, *members}):
        if key[1]:
            unnamed = f"{('point', 'curve', 'surface', 'volume')[min(key[0], 3)]}_{key[1]}"
            draft.element_sets[file.names.get(key) or unnamed] += members[key]
    if members and not any(_TYPES[code][1] == 3 for code, _, _ in file.elements):
        raise InputError(
            "holds no solid elements. Mesh in 3D, and put the volume in a physical group too: "
            "once there are groups, Gmsh saves only their elements"
        )
    return draft.finish()[0]


def _add(draft: Draft, code: int, rows: IntArray) -> IntArray:
    family, dimension, count = _TYPES[code]
    label = family if count == min(_FAMILIES[family][1].values()) else f"{family}{count}"
    shape = ("nodes", "nodes", family, label if label in KINDS else "unknown")[dimension]
    nodes = rows[:, 1:]
    if shape in _MID_SIDES:
        nodes = nodes[:, KINDS[shape].order_from(_MID_SIDES[shape])]
    return draft.add(ElementType(label, shape), nodes, rows[:, 0].copy())


def _sections(data: bytes) -> _Contents:
    file, position = _Contents(), 0
    while found := _SECTION.search(data, position):
        name, start = found[1].decode(), found.end()
        if (position := data.find(b"$End" + found[1], start)) < 0:
            raise InputError(f"${name} has no $End{name}: the file is cut short")
        with within(f"${name}"):
            if name == "MeshFormat":
                _format(file, data[start:position])
            elif name == "PhysicalNames":
                file.names = _names(data[start:position])
            elif parse := _PARSERS.get((file.version, name)):
                body = data[start:position]
                numbers = np.int64 if name == "Elements" else np.float64
                parse(file, Cursor(body if file.binary else parse_numbers(body, numbers)))
        position += len("$End")
    return file


def _format(file: _Contents, body: bytes) -> None:
    line, _, one = body.lstrip().partition(b"\n")
    words = line.decode("latin-1").split()
    if len(words) != 3 or words[0] not in ("2", "2.0", "2.1", "2.2", "4.1") or words[2] not in ("4", "8"):
        raise InputError(f"version {' '.join(words)[:20]!r} is not read. Save the mesh as MSH 4.1 or 2.2")
    file.version, file.binary = int(words[0][0]), words[1] == "1"
    end = ">" if one.startswith(b"\0\0\0\1") else "<"
    file.tag, file.size, file.double = f"{end}i4", f"{end}u{words[2]}", f"{end}f8"


def _names(body: bytes) -> dict[tuple[int, int], str]:
    return {(int(dimension), int(tag)): name for dimension, tag, name in _NAME.findall(decode(body))}


def _type(code: int) -> tuple[str, int, int]:
    if code not in _TYPES:
        raise InputError(f"element type {code} is not read. Mesh with elements of order 1 or 2")
    return _TYPES[code]


def _same_count(declared: int, found: int, noun: str) -> None:
    if declared != found:
        raise InputError(f"declares {declared} {noun} and holds {found}")


def _entities(file: _Contents, cursor: Cursor, partitioned: bool = False) -> None:
    for dimension, count in enumerate(cursor.integers(file.size, 4)):
        for _ in range(count):
            tag, *parent = cursor.integers(file.tag, 3 if partitioned else 1)
            if partitioned:
                cursor.take(file.tag, *cursor.integers(file.size, 1))
            cursor.take(file.double, 6 if dimension else 3)
            tags = cursor.integers(file.tag, *cursor.integers(file.size, 1))
            file.physical[dimension, tag] = None if parent and parent[0] != dimension else tags
            if dimension:
                cursor.take(file.tag, *cursor.integers(file.size, 1))


def _partitioned_entities(file: _Contents, cursor: Cursor) -> None:
    cursor.take(file.tag, 2 * cursor.integers(file.size, 2)[1])
    _entities(file, cursor, partitioned=True)


def _nodes_4(file: _Contents, cursor: Cursor) -> None:
    blocks, declared, _, _ = cursor.integers(file.size, 4)
    found = 0
    for _ in range(blocks):
        dimension, _, parametric = cursor.integers(file.tag, 3)
        (count,) = cursor.integers(file.size, 1)
        ids, width = whole(cursor.take(file.size, count)), 3 + (dimension % 4 if parametric else 0)
        file.nodes.append((ids, cursor.take(file.double, count * width).reshape(count, width)[:, :3]))
        found += count
    _same_count(declared, found, "nodes")


def _elements_4(file: _Contents, cursor: Cursor) -> None:
    blocks, declared, _, _ = cursor.integers(file.size, 4)
    found = 0
    for _ in range(blocks):
        dimension, entity, code = cursor.integers(file.tag, 3)
        (count,) = cursor.integers(file.size, 1)
        width = 1 + _type(code)[2]
        rows = whole(cursor.take(file.size, count * width)).reshape(count, width)
        if (tags := file.physical.get((dimension, entity), ())) is not None:  # None: a cut between partitions
            file.elements.append((code, rows, tags))
        found += count
    _same_count(declared, found, "elements")


def _count_2(cursor: Cursor) -> int:
    """MSH 2 gives a section's count as text, in binary files too."""
    if isinstance(cursor.data, bytes):
        cursor.position = cursor.data.find(b"\n") + 1
        cursor = Cursor(parse_numbers(cursor.data[: cursor.position], np.int64))
    return cursor.integers(np.int64, 1)[0]


def _nodes_2(file: _Contents, cursor: Cursor) -> None:
    count = _count_2(cursor)
    if file.binary:
        records = cursor.take([("id", file.tag), ("x", file.double, 3)], count)
        file.nodes.append((whole(records["id"]), records["x"]))
    else:
        rows = cursor.take(file.double, 4 * count).reshape(count, 4)
        _same_count(count, (len(cursor.data) + 2) // 4, "nodes")
        file.nodes.append((whole(rows[:, 0]), rows[:, 1:]))


def _elements_2(file: _Contents, cursor: Cursor) -> None:
    declared = _count_2(cursor)
    rest = whole(cursor.take(file.tag, (len(cursor.data) - cursor.position) // (4 if file.binary else 1)))
    by_type = defaultdict(list)
    while len(rest):
        head = Cursor(rest)
        first, second, tags = head.integers(file.tag, 3)
        code, count = (first, second) if file.binary else (second, 1)
        width = 1 + tags + _type(code)[2]
        if tags < 0 or width > len(rest):
            raise InputError("an element is incomplete: the file is cut short or damaged")
        if count != 1:
            rows = head.take(file.tag, count * width).reshape(count, width)
            ids, rows, used = rows[:, 0], rows[:, 1:], head.position
        else:
            run = (
                run_of(rest, width + 3, slice(0, 3)) if file.binary else run_of(rest, width + 2, slice(1, 3))
            )
            ids, rows, used = run[:, 3 if file.binary else 0], run[:, 1 - width :], run.size
        by_type[code].append((np.column_stack([ids, rows[:, tags:]]), rows[:, 0] * (tags > 0)))
        rest = rest[used:]
    for code, parts in by_type.items():
        rows, physical = map(np.concatenate, zip(*parts, strict=True))
        if len(rows):
            file.elements.append((code, rows, physical))
    _same_count(declared, sum(len(rows) for _, rows, _ in file.elements), "elements")


_PARSERS = {
    (2, "Nodes"): _nodes_2,
    (2, "Elements"): _elements_2,
    (4, "Entities"): _entities,
    (4, "PartitionedEntities"): _partitioned_entities,
    (4, "Nodes"): _nodes_4,
    (4, "Elements"): _elements_4,
}
