"""The stress that a finer mesh would give at a hot spot, from a second solution of the elements about it.

`cut` takes them out of the mesh. The `tractions` on the cut are those under which these very elements give the known
stress again, so no displacements are needed, and what misfit remains tells whether the patch is understood. Under
the same tractions it is then solved in far richer `spaces`, on the smooth surface that `rounding` recovers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.doubts.mesh.patch.cut import FREE, Patch, Unsolvable
from feafat.doubts.mesh.patch.elasticity import Body
from feafat.doubts.mesh.patch.rounding import shapes
from feafat.doubts.mesh.patch.spaces import Faces, Space, faces_of
from feafat.doubts.mesh.patch.tractions import fitted
from feafat.fatigue.tensors import matrices, von_mises
from feafat.mesh.edges import mid_sides
from feafat.mesh.smooth import as_quadrilaterals

_CORE = 12  # the corners that get one degree more
_ALONG, _ACROSS = (
    0.7,
    0.04,
)  # in elements and radians: shorter waves come from the faces' shape, not the part's
_LEVEL = 0.1  # keeps a fit level where its places lie in a line


@dataclass(frozen=True, eq=False)
class Finer:
    rows: IntArray  # the suspects that it speaks of
    gain: FloatArray  # (views, 2, rows): the finer peak over each row's stress; principal, and von Mises
    rise: (
        FloatArray  # (2, 2): of the first view's peak, at the least and at the most; principal, and von Mises
    )
    misfit: float  # as a share of the stress


def solve_finer(patch: Patch, views: Sequence[FloatArray], suspect: BoolArray, poisson: float) -> Finer:
    """`views` are sets of patterns (nodes, 6, patterns), and `suspect` are nodes, of the patch."""
    views = [view / np.abs(view).max() for view in views]
    given, splits = np.concatenate(views, axis=2), np.cumsum([view.shape[2] for view in views])[:-1]
    nodes, faces = _spoken_of(patch, suspect)
    fit = fitted(patch, poisson, given, np.append(0, splits).astype(np.int64))
    degree = 1 + (len(given) > patch.corners) + (np.arange(patch.corners) < _CORE)
    body = Body(Space(patch, shapes(patch, True), degree), poisson)
    displacement = body.solve(body.forces(given) + body.unit_forces() @ fit.change, fit.mirrors)
    parts = list(faces_of(body.space, faces, 5))
    if not parts:
        raise Unsolvable
    stress = np.concatenate([body.stress(part.sample, displacement) for part in parts])
    values = np.array([_measures(own) for own in np.split(stress, splits, axis=-1)])
    peak, flattened = (_peaks(parts, patch.surface, values, across) for across in (_ACROSS, 2 * _ACROSS))
    if not np.isfinite(peak).all():
        raise Unsolvable
    own = np.array([_measures(view[nodes]) for view in views]).clip(min=1e-9)
    highest = np.array([_measures(view[_nodes_of(patch, faces)]).max(axis=1) for view in views]).clip(
        min=1e-9
    )
    own[1:] = highest[1:, :, None]  # what is worst at the hot spot may well be worse beside it, on any mesh
    rise = np.array([flattened[0], peak[0]]) / highest[0] - 1
    return Finer(patch.mesh.node_ids[nodes], peak[..., None] / own, rise, fit.misfit)


def _nodes_of(patch: Patch, faces: BoolArray) -> BoolArray:
    found, (ends, middles) = np.zeros(len(patch.mesh.points), bool), mid_sides(patch.mesh)
    found[as_quadrilaterals(patch.faces[faces])] = True
    found[middles] = found[ends].all(axis=1)
    return found


def _spoken_of(patch: Patch, suspect: BoolArray) -> tuple[IntArray, BoolArray]:
    """The suspects on free faces well within the patch, and the free faces on which their true peak may lie."""
    corners, (ends, middles) = as_quadrilaterals(patch.faces), mid_sides(patch.mesh)
    free = patch.role == FREE
    chosen = suspect & _nodes_of(patch, free) & (patch.depth > 1)
    near = chosen.copy()
    near[ends[chosen[middles]]] = True
    if not near[0]:
        raise Unsolvable
    near[corners[free & near[corners].any(axis=1)]] = True
    return np.flatnonzero(chosen), free & near[corners].any(axis=1) & patch.depth[corners].all(axis=1)


def _measures(stress: FloatArray) -> FloatArray:
    """Of (..., 6, patterns): the largest principal stress and von Mises's, as roots of the patterns' squares."""
    patterns = np.moveaxis(stress, -1, 0)
    tensors = matrices(patterns)
    principal = np.linalg.eigvalsh(np.sum(tensors @ tensors, axis=0))[..., -1]
    return np.sqrt([principal, np.sum(von_mises(patterns) ** 2, axis=0)])


def _peaks(parts: list[Faces], surface: IntArray, values: FloatArray, across: float) -> FloatArray:
    """The largest of `values` (..., faces, places), each smoothed by a linear fit with Gauss's weights.

    These reach far along a notch, and little across it, where the surface turns and the stress with it.
    """
    position, normal, area, face = map(
        np.concatenate, zip(*((x.sample.position, x.normal, x.area, x.face) for x in parts), strict=True)
    )
    place = np.dstack([position / _ALONG, normal / across]).reshape(-1, 6)
    surface, values = np.repeat(surface[face], area.shape[1]), values.reshape(*values.shape[:-2], -1)
    high = np.unique(np.argsort(values)[..., -200:])
    arm = place - place[high, None]
    weight = area.ravel() * np.exp(-np.sum(arm**2, axis=2) / 2) * (surface == surface[high, None])
    terms = np.dstack([np.ones(weight.shape), arm[:, :, :3]])
    weighted = terms.mT * (weight / weight.sum(axis=1, keepdims=True))[:, None]
    smoothing = np.linalg.solve(weighted @ terms + np.diag([0, 1, 1, 1]) * _LEVEL, weighted)[:, 0]
    return np.max(values @ smoothing.T, axis=-1)
