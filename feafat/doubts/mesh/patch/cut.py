"""The elements about a hot spot, and what acts on each of their outer faces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.doubts.mesh.nodal import traction
from feafat.doubts.mesh.patch.planes import continued, planes_of
from feafat.doubts.mesh.solids import Solids
from feafat.doubts.mesh.survey import Survey
from feafat.mesh.cells import KINDS
from feafat.mesh.edges import mid_sides
from feafat.mesh.links import pieces
from feafat.mesh.mesh import CellBlock, Mesh
from feafat.mesh.smooth import as_quadrilaterals, smooth_surfaces
from feafat.mesh.surface import face_labels, outer_faces

FREE, DRIVEN = -2, -1  # what acts on a face; from zero, the number of the plane of symmetry that it lies in
_CORNERS = {True: 110, False: 300}  # at most, with and without quadratic elements: some 4,000 unknowns
_SEARCHED = 20_000  # the nearest rows
_BESIDE = 6  # the corners that count as the hot spot's own
_FLAT = 1 - 1e-6
_CARRIES, _UNSHEARED = 0.1, 3.0  # a face's traction over its stress; a plane's normal stress over its shear


class Unsolvable(Exception):
    """No patch tells anything about this place."""


@dataclass(frozen=True, eq=False)
class Patch:
    """The hot spot is node 0, at the origin, and edges there are about 1 long. The corners follow, by distance."""

    mesh: Mesh  # its `node_ids` are the rows
    corners: int
    faces: IntArray  # (faces, 4), as in `MeshSet.faces`
    surface: IntArray  # per face: which smooth surface of the part it lies in; -1 in the cut
    role: IntArray  # per face

    @cached_property
    def depth(self) -> IntArray:
        """Per node: 0 in the cut, 1 in the elements there, and 2 further in."""
        depth = np.full(len(self.mesh.points), 2)
        rim = as_quadrilaterals(self.faces[self.surface < 0])
        for block in self.mesh.blocks:
            depth[block.nodes[np.isin(block.nodes, rim).any(axis=1)]] = 1
        depth[rim] = 0
        ends, middles = mid_sides(self.mesh)
        depth[middles] = depth[ends].max(axis=1)
        return depth


def cut_out(survey: Survey, row: int, loaded: BoolArray | None) -> Patch:
    """About a corner's row. `loaded` are the nodes on which a load is known to act."""
    solids = survey.solids
    points = solids.mesh.points[solids.node] - solids.mesh.points[solids.node[row]]
    rows, corners, blocks = _nearest(solids, points, row)
    mesh = Mesh(points[rows] / np.linalg.norm(points[rows[1:5]], axis=1).mean(), rows, blocks)
    outer = outer_faces(mesh)
    faces = np.concatenate([block.corners for block in outer])
    place = _among_outer_faces(solids, np.where(faces < 0, -1, solids.node[rows][faces]))
    if place.max() < 0:
        raise Unsolvable
    kept = np.split(place >= 0, np.cumsum([len(block.nodes) for block in outer])[:-1])
    surface = np.full(len(faces), -1)
    surface[place >= 0] = smooth_surfaces(mesh.points, [a.nodes[b] for a, b in zip(outer, kept, strict=True)])
    surface[place >= 0] = _with_facets_joined(survey, place[place >= 0], surface[place >= 0])
    acting = np.column_stack(
        [nodes for nodes in (loaded, survey.held) if nodes is not None]
        or [np.zeros(len(solids.mesh.points), bool)]
    )
    role = np.where((place < 0) | survey.whole_faces(acting)[place].any(axis=1), DRIVEN, FREE)
    for label in range(surface.max() + 1):
        own = surface == label
        role[own] = _role(
            survey, mesh, faces[own], role[own], survey.mirrors[place[own]], max(role.max() + 1, 0)
        )
    if survey.held is None:
        role = continued(planes_of(mesh.points, faces), role, surface >= 0)
    return Patch(mesh, corners, faces, surface, role)


def _nearest(solids: Solids, points: FloatArray, row: int) -> tuple[IntArray, int, tuple[CellBlock, ...]]:
    """The elements of the corners that are nearest along edges: their rows, how many are corners, and themselves.

    Pyramids and other materials are left beyond the cut.
    """
    apart = np.linalg.norm(points, axis=1)
    near = apart <= np.partition(apart, last := min(_SEARCHED, len(apart) - 1))[last]
    start, end = solids.edges[near[solids.edges].all(axis=1)].T.astype(np.int32)  # as older SciPy needs
    lengths = np.linalg.norm(points[start] - points[end], axis=1) ** 0.5  # long elements must get rings too
    distance = dijkstra(sparse.csr_array((lengths, (start, end)), (len(near), len(near))), False, row)
    distance[solids.beside(distance == 0)] /= 100  # its own elements come first, however long
    entry, found = np.full(len(points), np.inf), []  # the distance from which on each corner is in the patch
    for block, cells in zip(solids.mesh.blocks, solids.cells, strict=True):
        if not block.kind.startswith("pyramid"):
            corners = cells[near[cells[:, 0]], : KINDS[block.kind].corners]
            found.append((block.kind, cells[near[cells[:, 0]]], distance[corners].min(axis=1)))
            np.minimum.at(entry, corners, found[-1][2][:, None])
    most = _CORNERS[any(KINDS[kind].edges for kind, cells, _ in found if len(cells))]
    limit = np.partition(entry, most)[most] if len(entry) > most else np.inf
    if not entry[row] < limit:
        raise Unsolvable
    kinds = [(kind, cells[own < limit]) for kind, cells, own in found if (own < limit).any()]
    corners = np.flatnonzero(entry < limit)
    others = np.setdiff1d(np.concatenate([cells.ravel() for _, cells in kinds]), corners)
    rows = np.append(corners[np.argsort(distance[corners], kind="stable")], others)
    number = np.zeros(len(points), np.int64)
    number[rows] = np.arange(len(rows))
    return rows, len(corners), tuple(CellBlock(kind, number[own], np.arange(len(own))) for kind, own in kinds)


def _with_facets_joined(survey: Survey, faces: IntArray, surface: IntArray) -> IntArray:
    """The labels of these outer `faces`, shared by the flat facets of a concave radius, however steeply they meet."""
    label = np.full(len(survey.surface.corners), -1)
    label[faces] = surface
    pairs = label[survey.surface.faces[(survey.surface.turn > 0) & (survey.sharp == 0)]]
    pairs = pairs[(pairs >= 0).all(axis=1)]
    return pieces(pairs[:, 0], pairs[:, 1], surface.max() + 1)[surface]


def _among_outer_faces(solids: Solids, faces: IntArray) -> IntArray:
    """Which of the whole mesh's outer faces each is, or -1."""
    outer = np.concatenate([block.corners for block in outer_faces(solids.mesh)])
    near = np.flatnonzero(np.isin(outer[:, 0], faces))
    return np.append(near, -1)[places_among(faces, outer[near])]


def places_among(faces: IntArray, others: IntArray) -> IntArray:
    """Which of the `others` has each face's corners, or -1."""
    labels = face_labels(np.concatenate([others, faces]))
    place = np.full(len(labels), -1)
    place[labels[: len(others)]] = np.arange(len(others))
    return place[labels[len(others) :]]


def _role(
    survey: Survey, mesh: Mesh, faces: IntArray, known: IntArray, mirrors: BoolArray, plane: int
) -> IntArray | int:
    """Of one smooth surface. Where no support or load is named, the traction that the stress leaves tells.

    A slight traction cannot be told from error. An imported flat face may carry one, and is driven too.
    """
    normal = planes_of(mesh.points, faces)[:, :3]
    flat = np.all(normal @ normal[0] > _FLAT)
    if flat and mirrors.all():
        return plane
    face, corner = np.nonzero(faces >= 0)
    rows = mesh.node_ids[faces[face, corner]]
    weights = survey.size[rows] ** 2
    squares = np.square(traction(survey.stress[rows], normal[face])) @ weights
    across, along = np.sqrt(squares / max(weights.sum(), 1e-300))
    imported = survey.held is None
    if imported and flat and across > max(_CARRIES, _UNSHEARED * along):
        return plane
    away = faces[face, corner].min() >= _BESIDE
    return DRIVEN if away and ((imported and flat) or np.hypot(across, along) > _CARRIES) else known
