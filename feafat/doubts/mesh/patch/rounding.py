"""The shape of a patch: as it was meshed, or the smooth one that its facets and parabolas stand for."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.doubts.mesh.patch.cut import Patch
from feafat.mesh.cells import KINDS
from feafat.mesh.edges import edge_keys
from feafat.mesh.interpolation import own_nodes, shape_functions
from feafat.mesh.smooth import area_vectors, as_quadrilaterals

LINEAR = {4: "tetra", 6: "wedge", 8: "hexahedron"}  # by the number of corners
_QUADRATIC = {4: "tetra10", 6: "wedge15", 8: "hexahedron20"}
_PARALLEL = 0.02  # surfaces that meet at under 16° count as one
_TURNS = 3  # of the normal of each edge, towards that of its quadric
_THIN, _HALVINGS = 0.1, 4  # an element that rounding leaves this thin at a node is rounded less
_STRAIGHT = 2e-3  # of an edge's length, between its middle and its mid-side node


def mapping(corners: int, own: FloatArray) -> FloatArray:
    """(places, 4, terms): the values and slopes of what multiplies an element's `shapes`.

    A quadratic element's functions come first. Then each edge has its own times t², with t from −1 to 1 along it.
    """
    edges = np.array(KINDS[_QUADRATIC[corners]].edges)
    steps = shortest_path(
        sparse.csr_array((np.ones(len(edges)), edges.T), (corners, corners)), directed=False
    )
    t = shape_functions(LINEAR[corners], own) @ (steps[:, edges[:, 0]] - steps[:, edges[:, 1]])
    quadratic = shape_functions(_QUADRATIC[corners], own)
    quartic = quadratic[:, :, corners:] * t[:, :1] ** 2
    quartic[:, 1:] += 2 * quadratic[:, :1, corners:] * t[:, :1] * t[:, 1:]
    return np.dstack([quadratic, quartic])


def shapes(patch: Patch, smooth: bool) -> list[FloatArray]:
    """Per block, (elements, terms, 3). If `smooth`, edges are arcs of circles, and flat facets are rounded."""
    points, parts, straight = patch.mesh.points, [], True
    for block in patch.mesh.blocks:
        corners = KINDS[block.kind].corners
        ends = block.nodes[:, np.array(KINDS[_QUADRATIC[corners]].edges)]
        centre, chord = points[ends].mean(axis=2), points[ends[..., 1]] - points[ends[..., 0]]
        bulge = points[block.nodes[:, corners:]] - centre if KINDS[block.kind].edges else 0 * centre
        straight &= bool(np.all(_dot(bulge, bulge) < _STRAIGHT**2 * _dot(chord, chord)))
        parts.append((points[block.nodes[:, :corners]], edge_keys(ends), centre, chord, bulge))
    if smooth and straight:
        keys = np.unique(np.concatenate([part[1].ravel() for part in parts]))
        found = _onto_surfaces(patch, keys)
        for _ in range(_HALVINGS):
            for at, own, centre, _, _ in parts:
                edges = np.searchsorted(keys, own)
                found[np.unique(edges[_folded(np.hstack([at, centre + found[edges]]), at.shape[1])])] /= 2
        for _, own, _, _, bulge in parts:
            bulge += found[np.searchsorted(keys, own)]
    return [
        np.hstack([at, centre + bulge, smooth * _arc(chord, bulge)]) for at, _, centre, chord, bulge in parts
    ]


def _folded(nodes: FloatArray, corners: int) -> BoolArray:
    """Which of these quadratic elements are all but turned inside out, as a thin one is by a hollow face."""
    kind = _QUADRATIC[corners]
    volume = np.linalg.det(shape_functions(kind, own_nodes(kind))[:, 1:] @ nodes[:, None])
    return volume.min(axis=1) < _THIN * volume.max(axis=1)


def _arc(chord: FloatArray, bulge: FloatArray) -> FloatArray:
    """A circle of sagitta s and chord c lies s (2 s / c)² t² (1 − t²) beyond the parabola."""
    sagitta = bulge - chord * _dot(bulge, chord) / _dot(chord, chord)
    return 4 * sagitta * _dot(sagitta, sagitta) / _dot(chord, chord)


def _dot(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.sum(one * other, axis=-1, keepdims=True)


def _onto_surfaces(patch: Patch, keys: IntArray) -> FloatArray:
    """The way from each edge's middle to all the surfaces that it lies in: a plane beside a radius stays flat."""
    normals, heights = np.zeros((len(keys), 3, 3)), np.zeros((len(keys), 3, 1))
    for label in range(patch.surface.max() + 1):
        sides, normal, height = _bulges(patch.mesh.points, patch.faces[patch.surface == label])
        at = np.searchsorted(keys, sides)
        normals[at] += normal[:, :, None] * normal[:, None]
        heights[at, :, 0] += height * normal
    return (np.linalg.pinv(normals, _PARALLEL, hermitian=True) @ heights)[..., 0]


def _bulges(points: FloatArray, corners: IntArray) -> tuple[IntArray, FloatArray, FloatArray]:
    """One surface's edges as keys, their normals, and the height of a quadric through the corners about each."""
    quads, count = as_quadrilaterals(corners), len(points)
    keys = edge_keys(np.stack([quads, np.roll(quads, -1, axis=1)], axis=2)).ravel()
    keys, side = np.unique(keys, return_inverse=True)
    normal = np.zeros((len(keys), 3))
    np.add.at(normal, side, np.repeat(area_vectors(points, corners), 4, axis=0))
    start, end = np.divmod(keys, 1 << 31)
    keys, normal, start, end = (x[start != end] for x in (keys, normal, start, end))
    length = np.linalg.norm(points[end] - points[start], axis=1, keepdims=True)
    along = (points[end] - points[start]) / length
    member = sparse.csr_array(
        (np.ones(quads.size), (quads.ravel(), np.repeat(np.arange(len(quads)), 4))), (count, len(quads))
    )
    edge, node = ((member[start] + member[end]) @ member.T).nonzero()
    arm = (points[node] - (points[start] + points[end])[edge] / 2) / length[edge]
    for _ in range(_TURNS):
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        axes = np.stack([along, np.cross(normal, along), normal], axis=1)
        bend, slope, _, sideways = _quadrics(np.einsum("nij,nj->in", axes[edge], arm), edge)
        normal = normal - slope.clip(-0.5, 0.5) * axes[:, 1]
    return keys, axes[:, 2], -bend / 2 / (1 + np.sqrt((1 + bend * (bend + sideways)).clip(min=0))) * length


def _quadrics(places: FloatArray, edge: IntArray) -> FloatArray:
    """(4, edges, 1): a to d of w = a (u² + w² − ¼) + b v + c u v + d (v² + w²), through the `places` of each edge.

    It passes through the edge's ends, at u = ±½. With w along the true normal, it is exact for any cylinder.
    """
    u, v, w = places
    beyond = u * u - 0.25
    told = np.bincount(edge, beyond**2) > 0.01 * np.bincount(edge, w**4)  # not in a single layer of bricks
    terms = np.column_stack([beyond + w * w * told[edge], v, u * v, v * v + w * w, w])
    moments = np.zeros((edge.max() + 1, 5, 5))
    np.add.at(
        moments, edge, terms[:, :, None] * terms[:, None, :] / (0.25 + u * u + v * v)[:, None, None] ** 2
    )
    factors = np.linalg.solve(moments[:, :4, :4] + 1e-4 * np.eye(4), moments[:, :4, 4:])
    return np.asarray(factors.swapaxes(0, 1), np.float64)
