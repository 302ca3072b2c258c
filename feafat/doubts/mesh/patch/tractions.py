"""The tractions under which a patch, solved as it was meshed, gives back the stress that is known at its nodes."""

from dataclasses import dataclass

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.doubts.mesh.nodal import MULTIPLICITY
from feafat.doubts.mesh.patch.cut import Patch, Unsolvable
from feafat.doubts.mesh.patch.elasticity import Body
from feafat.doubts.mesh.patch.rounding import shapes
from feafat.doubts.mesh.patch.spaces import Space

_RIDGE = 0.1  # what a change of the tractions costs, beside a misfit of the same size at one node
_AS_WELL, _EXACT = 1.2, 1e-3  # a fit within this factor and this share of another is as good
_REACH = 3.0  # in elements: a misfit this far from the hot spot counts half
_MISFIT = 0.03  # beyond this, something else acts on the patch, or the solver's elements are of another kind


@dataclass(frozen=True, eq=False)
class Fit:
    change: FloatArray  # what to add to the tractions of the given stress, as weights of `Body.unit_forces`
    misfit: float  # as a share of the stress
    at_hot_spot: float  # the same, there alone
    mirrors: bool  # whether the planes are true planes of symmetry, and not ends that a load may tilt


def fitted(patch: Patch, poisson: float, given: FloatArray, starts: IntArray) -> Fit:
    """The misfit is that of the worst of the groups of patterns that begin at `starts`."""
    twin = Body(Space(patch, shapes(patch, False)), poisson)
    count, unit = given.shape[2], twin.unit_forces()
    used, inner = np.unique(unit.indices), np.flatnonzero(patch.depth[: patch.corners])
    forces = np.hstack([twin.forces(given), unit[:, used].toarray()])
    weights = np.sqrt(MULTIPLICITY)[:, None]
    wanted = (given[inner] * weights).reshape(-1, count)

    nearness = np.repeat(1 / (1 + np.sum(patch.mesh.points[inner] ** 2, axis=1) / _REACH**2) ** 2, 6)

    def share(left: FloatArray, rows: slice) -> float:
        part, whole = (np.add.reduceat(nearness[rows] @ x[rows] ** 2, starts) for x in (left, wanted))
        return float(np.sqrt(np.max(part / whole.clip(min=1e-300))))

    def fit(displacement: FloatArray, linear: bool, mirrors: bool) -> Fit:
        stress = (twin.at_corners(displacement, linear)[inner] * weights).reshape(len(wanted), -1)
        effect, lack = stress[:, count:], wanted - stress[:, :count]
        change = np.zeros((unit.shape[1], count))
        change[used] = np.linalg.solve(effect.T @ effect + _RIDGE**2 * np.eye(len(used)), effect.T @ lack)
        left = lack - effect @ change[used]
        return Fit(change, share(left, slice(None)), share(left, slice(6)), mirrors)

    loose = twin.solve(forces, False)
    best, linear = min(
        ((fit(loose, own, False), own) for own in (True, False)), key=lambda pair: pair[0].misfit
    )
    if patch.role.max() > 0:  # a single plane tilts with the whole patch
        held = fit(twin.solve(forces, True), linear, True)
        best = held if held.misfit < _AS_WELL * best.misfit + _EXACT else best
    if not (best.misfit < _MISFIT and best.at_hot_spot < _MISFIT):
        raise Unsolvable
    return best
