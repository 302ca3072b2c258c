"""The samples of a history that a criterion of infinite life can depend on.

Every criterion here is a matter of extremes of convex functions of the stress. Neither the order of the
samples counts, nor any sample inside their convex hull.
"""

from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.hypotheses.duty import stresses
from feafat.response import Histories

HULL_DIMENSIONS = 3  # beyond this, a hull can have a number of faces that is quadratic in the samples
FEW_SAMPLES = 16


class Samples(NamedTuple):
    """q(t) as a constant and the departures from it, so that a large steady load costs no digits."""

    steady: FloatArray  # (r,)
    varying: FloatArray  # (r, samples)


def outer_samples(histories: Histories) -> Samples:
    """The histories, less the samples that are known to lie inside their convex hull."""
    first = histories.values[:, 0]
    varying = np.subtract(histories.values.T, first, order="C", dtype=np.float64)
    if histories.shared and len(varying) > 2:
        varying = varying[_corners(varying)]
    middle = varying.mean(axis=0)
    return Samples(first + middle, np.subtract(varying.T, middle[:, None], order="C"))


def _corners(points: FloatArray) -> IntArray | slice:
    """Rows that include every corner of the convex hull of `points`, of which the first is the origin."""
    size = np.ptp(points, axis=0)
    if not size.any():
        return slice(1)
    moving = size > 0
    if _whitened(points[:: 1 + len(points) // 1000, moving] / size[moving]).shape[1] > HULL_DIMENSIONS:
        return slice(None)
    coordinates = _whitened(points[:, moving] / size[moving])
    if coordinates.shape[1] == 1:
        return np.array([coordinates.argmin(), coordinates.argmax()])
    if coordinates.shape[1] > HULL_DIMENSIONS or len(points) <= FEW_SAMPLES:
        return slice(None)
    from scipy.spatial import ConvexHull

    # QJ parts coplanar points in their last digits, always alike; merging them takes quadratic time.
    return np.sort(ConvexHull(coordinates, qhull_options="QJ").vertices)


def _whitened(points: FloatArray) -> FloatArray:
    """Coordinates of equal spread in the subspace that the points span."""
    left, values, _ = np.linalg.svd(points, full_matrices=False)
    return left[:, values > 1e-12 * values[0]]


@kernel
def stress_path(basis: FloatArray, samples: Samples) -> tuple[FloatArray, FloatArray]:
    """One node's steady part, (k,), and the departures from it, (samples, k), for a basis of k rows."""
    steady, path = np.zeros(len(basis)), np.empty((samples.varying.shape[1], len(basis)))
    for k in range(len(basis)):
        for j in range(basis.shape[1]):
            steady[k] += basis[k, j] * samples.steady[j]
    history = stresses(basis, samples.varying)
    for t in range(len(path)):
        for k in range(len(basis)):
            path[t, k] = history[k, t]
    return steady, path
