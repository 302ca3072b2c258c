"""What is checked after every read: orientation, mid-side positions, and elements given twice."""

from dataclasses import replace

import numpy as np

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.errors import InputError
from feafat.mesh.cells import KINDS
from feafat.mesh.mesh import CellBlock, Mesh
from feafat.mesh.shells import area_vectors
from feafat.mesh.surface import face_labels, first_copies

_CHUNK = 8192  # elements whose coordinates fit the processor's cache


def checked(mesh: Mesh, either_hand: bool = False) -> Mesh:
    """The mesh with positive volumes, or an error that names the element at fault.

    Left-handed numbering is a convention, and mended, where all elements of a kind share it or where the
    format allows `either_hand`. Otherwise it is the mark of a tangled mesh.
    """
    blocks, mixed = [], []
    for block in mesh.blocks:
        _check_mid_sides(mesh, block)
        if block.role == "beam":
            _refuse(block, ~np.ptp(mesh.points[block.nodes], axis=1).any(axis=1), "has no length")
            continue
        if block.role != "solid":
            _refuse(block, ~np.any(area_vectors(mesh.points, block), axis=1), "has no area")
            continue
        volume = volumes(mesh.points, block.kind, block.nodes)
        _refuse(block, ~(np.abs(volume) > 0), "has no volume")
        left = volume < 0
        if left.any():
            if not left.all():
                fewer = left if 2 * left.sum() <= len(left) else ~left
                if not either_hand:
                    _refuse(block, fewer, "is inside out: its volume has the opposite sign to the others'")
                mixed.append((block, fewer))
            mirrored = block.nodes[:, KINDS[block.kind].mirror]
            block = replace(block, nodes=np.where(left[:, None], mirrored, block.nodes))
        blocks.append(block)
    solids = replace(mesh, blocks=tuple(blocks))
    if mixed:
        folded = dict(zip((block.kind for block in blocks), _folded(solids), strict=True))
        for block, fewer in mixed:
            _refuse(block, fewer & folded[block.kind], "is inside out: it overlaps its neighbour")
    warnings = (*mesh.warnings, *filter(None, map(doubles, blocks)))
    return replace(mesh, blocks=(*blocks, *mesh.blocks[len(blocks) :]), warnings=warnings)


def volumes(points: FloatArray, kind: str, nodes: IntArray) -> FloatArray:
    """Signed volumes of the straight-edged elements, `∮ x·n dA / 3` over bilinear faces."""
    volume = np.zeros(len(nodes))
    for start in range(0, len(nodes), _CHUNK):
        x = points[nodes[start : start + _CHUNK, : KINDS[kind].corners].T]
        x -= x[0].copy()
        for face in KINDS[kind].faces:
            if len(face) == 4 or 0 not in face:  # a flat face through the origin adds nothing
                twice_area = np.cross(x[face[2]] - x[face[0]], x[face[-1]] - x[face[1]])
                centre = x[list(face)].mean(axis=0)
                volume[start : start + _CHUNK] += np.einsum("ei,ei->e", centre, twice_area) / 6
    return volume


def doubles(block: CellBlock) -> str:
    """A warning of elements that are given twice, or nothing."""
    first = first_copies(block.nodes)
    again = np.flatnonzero(first != np.arange(len(first)))
    if not again.size:
        return ""
    return (
        f"{len(again)} {block.kind} elements lie on top of others and count twice: "
        f"element {block.ids[again[0]]} has the nodes of element {block.ids[first[again[0]]]}."
    )


def _refuse(block: CellBlock, faulty: BoolArray, fault: str) -> None:
    if faulty.any():
        ids = block.ids[faulty]
        listed = ", ".join(map(str, ids[1:6])) + (", …" if len(ids) > 6 else "")
        others = f"; the same holds for {len(ids) - 1} more ({listed})" if len(ids) > 1 else ""
        raise InputError(f"element {ids[0]} ({block.kind}) {fault}{others}")


def _check_mid_sides(mesh: Mesh, block: CellBlock) -> None:
    """Curved edges and quarter points pass; a node near a corner, far off, or on another edge does not."""
    kind = KINDS[block.kind]
    if not kind.edges:
        return
    a, b = np.array(kind.edges).T
    for start in range(0, len(block.nodes), _CHUNK):
        x = mesh.points[block.nodes[start : start + _CHUNK].T]
        chord, middle = x[b] - x[a], (x[a] + x[b]) / 2
        offset = x[kind.corners :] - middle
        length2, offset2 = _dot(chord, chord), _dot(offset, offset)
        edge, element = np.nonzero((offset2 > 0.2**2 * length2) & (length2 > 0))
        length2, offset2 = length2[edge, element], offset2[edge, element]
        along = np.abs(_dot(offset[edge, element], chord[edge, element])) / length2
        to_middles = middle[:, element] - x[kind.corners + edge, element]
        elsewhere = _dot(to_middles, to_middles).min(axis=0) < 0.02**2 * offset2
        if (wrong := np.flatnonzero((along > 0.4) | (offset2 > length2) | elsewhere)).size:
            fault = wrong[element[wrong].argmin()]
            row, side = start + element[fault], edge[fault]
            node, *ends = mesh.node_ids[block.nodes[row, [kind.corners + side, a[side], b[side]]]]
            raise InputError(
                f"element {block.ids[row]} ({block.kind}): mid-side node {node} is not near the middle of its "
                f"edge, from node {ends[0]} to node {ends[1]}. The element's nodes may be in the wrong order"
            )


def _dot(a: FloatArray, b: FloatArray) -> FloatArray:
    return np.einsum("...i,...i->...", a, b)


def _folded(mesh: Mesh) -> list[BoolArray]:
    """Per block, the elements that lie on the same side of a face as the neighbour that shares it."""
    corners, turns = [], []
    for block in mesh.blocks:
        for face in KINDS[block.kind].faces:
            ring, rows = block.nodes[:, face], np.arange(len(block.nodes))
            lowest = ring.argmin(axis=1)
            turns.append(np.sign(ring[rows, (lowest + 1) % len(face)] - ring[rows, lowest - 1]))
            corners.append(np.pad(ring, ((0, 0), (0, 4 - len(face))), constant_values=-1))
    labels = face_labels(np.concatenate(corners))
    same_side = np.abs(np.bincount(labels, np.concatenate(turns)))[labels] > 1
    ends = np.cumsum([len(block.nodes) * len(KINDS[block.kind].faces) for block in mesh.blocks])
    return [
        np.logical_or.reduce(faces.reshape(-1, len(block.nodes)))
        for block, faces in zip(mesh.blocks, np.split(same_side, ends[:-1]), strict=True)
    ]
