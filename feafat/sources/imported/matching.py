"""Finds one file's nodes and elements in another's mesh."""

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.errors import InputError
from feafat.mesh.cells import KINDS
from feafat.mesh.mesh import Mesh
from feafat.mesh.numbering import Numbering
from feafat.mesh.surface import first_copies
from feafat.sources.selection import used_nodes

SAME_PLACE = 1e-4  # of the mesh's size, and
SAME_DIGITS = 1e-5  # of a coordinate, which text formats round to six digits


def same_nodes(mesh: Mesh, own: Mesh, scale: float) -> IntArray:
    """The model's node for each of the file's own; -1 only for one that is unused, or was added."""
    nodes = Numbering(mesh.node_ids).find(own.node_ids)
    used = used_nodes(own)
    added = slice(len(nodes) - own.added_nodes, None)
    nodes[added], used[added] = -1, False
    if (foreign := own.node_ids[used & (nodes < 0)]).size:
        raise InputError(
            f"its mesh is another: node {foreign[0]} is not in the model ({len(foreign)} are not)"
        )
    here, there = mesh.points[nodes[used]], own.points[used]
    slack = SAME_PLACE * np.linalg.norm(np.ptp(here, axis=0)) + SAME_DIGITS * np.abs(here)
    apart = min(((np.abs(there * one - here) > slack).any(axis=1) for one in (1.0, scale)), key=np.sum)
    for row in np.flatnonzero(apart)[:1]:
        raise InputError(
            f"its mesh is another, or is numbered otherwise: node {own.node_ids[used][row]} lies at "
            f"{_point(there[row])}, and in the model at {_point(here[row])} ({apart.sum()} nodes differ)"
        )
    return nodes


def _point(coordinates: FloatArray) -> str:
    return f"[{', '.join(f'{x:.6g}' for x in coordinates)}]"


def same_elements(mesh: Mesh, own: Mesh, nodes: IntArray) -> IntArray:
    """The model's element for each of the file's own, by their corners."""
    if own.element_count == mesh.element_count and all(
        np.array_equal(nodes[one.nodes], other.nodes)
        for one, other in zip(own.blocks, mesh.blocks, strict=False)
    ):
        return np.arange(mesh.element_count)
    elements = by_corners(mesh, own, nodes)
    if own.element_count != mesh.element_count or elements.min() < 0:
        raise InputError("its mesh is another: it has the model's nodes, but other elements")
    return elements


def by_corners(mesh: Mesh, own: Mesh, nodes: IntArray) -> IntArray:
    """As `same_elements`, with -1 where the model has no such element."""
    corners = [block.nodes[:, : KINDS[block.kind].corners] for block in mesh.blocks]
    corners += [nodes[block.nodes[:, : KINDS[block.kind].corners]] for block in own.blocks]
    padded = [np.pad(one + 2, ((0, 0), (0, 8 - one.shape[1]))) for one in corners]
    elements = first_copies(np.concatenate(padded))[mesh.element_count :]
    return np.where(elements < mesh.element_count, elements, -1)
