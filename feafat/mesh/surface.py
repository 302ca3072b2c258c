"""The outer faces of a mesh."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from feafat.arrays import BoolArray, IntArray
from feafat.mesh.cells import KINDS, CellKind
from feafat.mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class FaceBlock:
    """Faces of 3, 4, 6 or 8 nodes: corners counter-clockwise seen from outside, then mid-side nodes."""

    nodes: IntArray  # (faces, nodes per face)
    elements: IntArray  # the element behind each face, counted through the mesh's blocks

    @property
    def corners(self) -> IntArray:
        """(faces, 4), as in `MeshSet.faces`."""
        width = self.nodes.shape[1]
        corners = self.nodes[:, : width if width <= 4 else width // 2]
        return np.pad(corners, ((0, 0), (0, 4 - corners.shape[1])), constant_values=-1)

    def take(self, rows: IntArray | BoolArray) -> "FaceBlock":
        return FaceBlock(self.nodes[rows], self.elements[rows])


_FOUND: WeakKeyDictionary[Mesh, tuple[FaceBlock, ...]] = WeakKeyDictionary()


def outer_faces(mesh: Mesh) -> tuple[FaceBlock, ...]:
    """The faces that belong to one solid only, and each shell or plane element once, in a block per face type.

    All callers share the arrays.
    """
    if mesh not in _FOUND:
        _FOUND[mesh] = _unshared_faces(mesh)
    return _FOUND[mesh]


def _unshared_faces(mesh: Mesh) -> tuple[FaceBlock, ...]:
    faces, first = [], 0
    for block in mesh.blocks:
        kind = KINDS[block.kind]
        elements = np.arange(first, first + len(block.nodes))
        faces += [FaceBlock(block.nodes[:, _face_nodes(kind, face)], elements) for face in kind.faces]
        first += len(block.nodes)
    if not faces:
        return ()
    labels = face_labels(np.concatenate([face.corners for face in faces]))
    solid = np.repeat(
        [KINDS[block.kind].solid for block in mesh.blocks],
        [len(block.nodes) * len(KINDS[block.kind].faces) for block in mesh.blocks],
    )
    sharing = np.bincount(labels, solid)
    alone = ~solid | (sharing[labels] == 1)
    if sharing.max() > 2 or not alone.any():  # an element that is given twice must not hide its own faces
        firsts = [first_copies(block.nodes) == np.arange(len(block.nodes)) for block in mesh.blocks]
        counted = solid & np.concatenate(
            [
                np.tile(first, len(KINDS[block.kind].faces))
                for block, first in zip(mesh.blocks, firsts, strict=True)
            ]
        )
        alone = ~solid | (counted & (np.bincount(labels, counted)[labels] == 1))
    ends = np.cumsum([len(face.nodes) for face in faces])[:-1]
    by_width: dict[int, list[FaceBlock]] = {}
    for face, keep in zip(faces, np.split(alone, ends), strict=True):
        if keep.any():
            by_width.setdefault(face.nodes.shape[1], []).append(face.take(keep))
    return tuple(
        FaceBlock(np.concatenate([f.nodes for f in same]), np.concatenate([f.elements for f in same]))
        for same in by_width.values()
    )


def first_copies(nodes: IntArray) -> IntArray:
    """For each element, the first one that has the same nodes in any order."""
    keys = np.random.default_rng(0).integers(2**64, size=nodes.max() + 1, dtype=np.uint64)
    _, first, which = np.unique(keys[nodes].sum(axis=1), return_index=True, return_inverse=True)
    return first[which]


def face_labels(corners: IntArray) -> IntArray:
    """A number per face, equal for faces that have the same corners in any order."""
    rows = np.sort(corners, axis=1) + 1
    repeated = rows[:, 1:] == rows[:, :-1]  # a collapsed quadrilateral is the triangle that it covers
    if repeated.any():
        rows[:, 1:][repeated] = 0
        rows.sort(axis=1)
    low, high = rows[:, 0] << 31 | rows[:, 1], rows[:, 2] << 31 | rows[:, 3]
    order = np.lexsort((high, low))
    fresh = (np.diff(low[order], prepend=-1) != 0) | (np.diff(high[order], prepend=-1) != 0)
    labels = np.empty(len(rows), np.int64)
    labels[order] = np.cumsum(fresh) - 1
    return labels


def _face_nodes(kind: CellKind, face: tuple[int, ...]) -> list[int]:
    middle = {frozenset(edge): kind.corners + i for i, edge in enumerate(kind.edges)}
    sides = (frozenset(pair) for pair in zip(face, face[1:] + face[:1], strict=True))
    return [*face, *(middle[side] for side in sides if middle)]
