"""The deck's mesh, and what its `on` keys select there.

A set is its faces and nodes. Its elements stand in only where it has neither: Abaqus gives a face's nodes
and the elements behind them the same name, and a support on that name must not hold those elements whole.
"""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.deck.deck import Deck
from feafat.deck.reading import parts_of
from feafat.deck.section import Place, Selection, Vector
from feafat.errors import InputError, suggestion, within
from feafat.files.meshes import read_mesh
from feafat.files.meshes.abaqus import TIES_LEFT_OUT
from feafat.mesh.added import with_added_nodes
from feafat.mesh.checks import doubles
from feafat.mesh.edges import edge_keys, face_edge_keys, mid_sides
from feafat.mesh.mesh import CellBlock, Mesh, MeshSet
from feafat.mesh.numbering import Numbering
from feafat.mesh.surface import FaceBlock, face_labels, outer_faces
from feafat.sources.nearby import faces_at, within_distance

BOX_TOLERANCE = 1e-6  # of the mesh's size, so that a flat box finds a plane of rounded coordinates
_FACES: WeakKeyDictionary[Mesh, dict[tuple[Vector, float | None], list[IntArray]]] = WeakKeyDictionary()


def read_deck_mesh(deck: Deck) -> Mesh:
    """`[mesh]`, scaled."""
    section = deck.mesh
    if section is None:
        raise InputError("the deck has no [mesh]")
    if section.is_cad:
        from feafat.sources.cad import cad_mesh

        if deck.stress:
            raise InputError(
                "mesh: [[stress]] needs the mesh that it was solved on, and a STEP file has none"
            )
        if any(place.nodes for place in parts_of(deck, Place)):
            raise InputError("a STEP file has no node numbers for `nodes`; select a `face` or a `box`")
        return cad_mesh(deck)
    if section.file is not None:
        mesh = read_mesh(section.file, section.name)
        if deck.tie or deck.stress:
            mesh = replace(
                mesh, warnings=tuple(one for one in mesh.warnings if not one.endswith(TIES_LEFT_OUT))
            )
    else:
        points, cells = np.asarray(section.points, np.float64), np.asarray(section.cells, np.int64)
        block = CellBlock("tetra" if cells.shape[1] == 4 else "tetra10", cells, np.arange(1, len(cells) + 1))
        mesh = Mesh(
            points, np.arange(1, len(points) + 1), (block,), warnings=tuple(filter(None, [doubles(block)]))
        )
    return replace(mesh, points=mesh.points * section.scale)


def select_nodes(mesh: Mesh, selection: Place) -> BoolArray:
    """A mask of nodes, never empty, without those that no element uses."""
    if (group := _group(mesh, selection)) is None:
        chosen = _within(mesh, selection, mesh.points)
    else:
        chosen = np.zeros(len(mesh.points), bool)
        chosen[group.nodes] = True
        if len(group.faces):
            chosen[group.faces[group.faces >= 0]] = True
            ends, middles = mid_sides(mesh)
            near = np.flatnonzero(chosen[ends[:, 0]] & chosen[ends[:, 1]])
            chosen[middles[near[np.isin(edge_keys(ends[near]), face_edge_keys(group.faces))]]] = True
        if not chosen.any():
            for block, mask in zip(mesh.blocks, _by_block(mesh, group.elements), strict=True):
                chosen[block.nodes[mask]] = True
    chosen &= used_nodes(mesh)
    if not chosen.any():
        raise InputError(f"{selection} holds no node of a solid element{_extent(mesh, selection)}")
    return chosen


def select_faces(mesh: Mesh, selection: Place, outer: tuple[FaceBlock, ...]) -> tuple[BoolArray, ...]:
    """A mask for each block of outer faces: the set's own faces, or else those with every node selected."""
    listed = (_group(mesh, selection) or MeshSet()).faces
    if not len(listed):
        chosen = select_nodes(mesh, selection)
        return tuple(np.all(chosen[block.nodes], axis=1) for block in outer)
    labels = face_labels(np.concatenate([listed, *(block.corners for block in outer)]))
    found = np.isin(labels[len(listed) :], labels[: len(listed)])
    return tuple(np.split(found, np.cumsum([len(block.nodes) for block in outer])[:-1]))


def element_materials(deck: Deck, mesh: Mesh) -> IntArray:
    """Each element's material. The one material without `on` takes what the others leave."""
    owner = np.full(mesh.element_count, -1)
    rest = [number for number, material in enumerate(deck.material) if material.on is None]
    if len(rest) > 1:
        raise InputError(f"material[{rest[1] + 1}]: with several materials, all but one need `on`")
    for number, material in enumerate(deck.material):
        if material.on is not None:
            with within(f"material[{number + 1}].on"):
                chosen = select_elements(mesh, material.on)
                if (taken := owner[chosen]).max() >= 0:
                    raise InputError(
                        f"{np.sum(taken >= 0)} of its elements belong to material[{taken.max() + 1}] too"
                    )
            owner[chosen] = number
    if (owner < 0).any() and deck.material and not rest:
        first = np.concatenate([block.ids for block in mesh.blocks])[owner < 0][0]
        raise InputError(
            f"material: {np.sum(owner < 0)} elements have no material, element {first} among them"
        )
    owner[owner < 0] = rest[0] if rest else 0
    return owner


def used_nodes(mesh: Mesh) -> BoolArray:
    """The nodes of elements; all nodes, for a cloud of points."""
    used = np.full(len(mesh.points), not mesh.blocks)
    for block in mesh.blocks:
        used[block.nodes] = True
    return used


def box_slack(mesh: Mesh) -> float:
    return BOX_TOLERANCE * float(np.linalg.norm(np.ptp(mesh.points[used_nodes(mesh)], axis=0)))


def select_elements(mesh: Mesh, selection: Place) -> IntArray:
    """A set's own elements, or those whose centres are selected."""
    if (group := _group(mesh, selection)) is not None:
        chosen = group.elements
    else:
        centres = [mesh.points[block.nodes].mean(axis=1) for block in mesh.blocks]
        chosen = np.flatnonzero(_within(mesh, selection, np.concatenate([np.empty((0, 3)), *centres])))
    if not len(chosen):
        raise InputError(f"{selection} holds no solid element{_extent(mesh, selection)}")
    return chosen


def body_elements(mesh: Mesh, selection: Place) -> IntArray | None:
    """The elements of a set that has nothing else; None for any other selection."""
    group = None if selection.set is None else _named(mesh, selection.set)
    return None if group is None or len(group.nodes) or len(group.faces) else group.elements


def numbered_nodes(mesh: Mesh, selection: Place) -> IntArray:
    """The rows of `nodes`, in their order."""
    numbers = np.array(selection.nodes, np.int64)
    rows = Numbering(mesh.node_ids).find(numbers)
    for number in numbers[rows < 0][:1]:
        raise InputError(f"the mesh has no node {number}")
    return rows


def _group(mesh: Mesh, selection: Place) -> MeshSet | None:
    """What a name, a face or numbers stand for. A box and a distance go by coordinates instead."""
    if selection.nodes is not None:
        return MeshSet(with_added_nodes(mesh, numbered_nodes(mesh, selection)))
    if selection.face is None:
        return None if selection.set is None else _named(mesh, selection.set)
    if len(found := nearest_faces(mesh, selection.face, selection.angle)) > 1:
        raise InputError(
            f"the point {list(selection.face)} is as near to {len(found)} faces; move it towards the middle of "
            "the one that is meant or, where bodies touch, a little into that body"
        )
    return MeshSet(faces=found[0])


def nearest_faces(mesh: Mesh, point: Vector, angle: float | None) -> list[IntArray]:
    """`faces_at`, remembered: a face serves many loads, and their checks and picture."""
    known = _FACES.setdefault(mesh, {})
    if (point, angle) not in known:
        known[point, angle] = faces_at(mesh, point, box_slack(mesh), angle)
    return known[point, angle]


def _named(mesh: Mesh, name: str) -> MeshSet:
    if name in mesh.sets:
        return mesh.sets[name]
    alike = [known for known in mesh.sets if known.casefold() == name.casefold()]
    if len(alike) != 1:
        raise InputError(f"the mesh has no set '{name}'. {suggestion(name, mesh.sets)}")
    return mesh.sets[alike[0]]


def _by_block(mesh: Mesh, elements: IntArray) -> list[BoolArray]:
    mask = np.zeros(mesh.element_count, bool)
    mask[elements] = True
    return np.split(mask, np.cumsum([len(block.nodes) for block in mesh.blocks])[:-1])


def _within(mesh: Mesh, selection: Place, points: FloatArray) -> BoolArray:
    slack = box_slack(mesh)
    if isinstance(selection, Selection) and selection.near is not None:
        outer, nodes = outer_faces(mesh), select_nodes(mesh, selection.near)
        masks = select_faces(mesh, selection.near, outer) if outer else ()
        faces = [block.nodes[mask] for block, mask in zip(outer, masks, strict=True)]
        return within_distance(mesh.points, (selection.distance or 0) + slack, points, nodes, faces)
    low, high = np.sort(np.array(selection.box), axis=0)
    return np.all((points >= low - slack) & (points <= high + slack), axis=1)


def _extent(mesh: Mesh, selection: Place) -> str:
    if selection.box is None:
        return ""
    low, high = (
        ", ".join(f"{x:.9g}" for x in end) for end in (mesh.points.min(axis=0), mesh.points.max(axis=0))
    )
    return f"; the mesh reaches from [{low}] to [{high}]"
