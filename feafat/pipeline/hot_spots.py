"""Distinct hot spots, rather than ten neighbours of one."""

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.mesh.mesh import Mesh

MOST = 5
APART = 0.05  # of the mesh's diagonal
CANDIDATES, NEAREST = 20_000, 27


def hot_spots(mesh: Mesh | None, values: FloatArray, worst: int) -> list[int]:
    """The worst node, then the next local maxima that lie apart from those before them."""
    spots = [worst]
    if mesh is None:
        return spots
    peaks = _peaks(mesh, values) if mesh.blocks else _cloud_peaks(mesh.points, values)
    peaks = peaks[values[peaks] > 0]
    least = APART * np.linalg.norm(np.ptp(mesh.points, axis=0))
    while len(spots) < MOST:
        peaks = peaks[np.linalg.norm(mesh.points[peaks] - mesh.points[spots[-1]], axis=1) > least]
        if not len(peaks):
            break
        spots.append(int(peaks[np.argmax(values[peaks])]))
    return spots


def _peaks(mesh: Mesh, values: FloatArray) -> IntArray:
    """The nodes that no other node of their elements exceeds."""
    peak = np.ones(len(values), bool)
    for block in mesh.blocks:
        own = values[block.nodes]
        peak[block.nodes[own < own.max(axis=1, keepdims=True)]] = False
    return np.flatnonzero(peak)


def _cloud_peaks(points: FloatArray, values: FloatArray) -> IntArray:
    """Without elements: of the highest nodes, those that none of their nearest exceeds."""
    from scipy.spatial import KDTree

    highest = np.argsort(-values, kind="stable")[:CANDIDATES]
    _, nearest = KDTree(points).query(points[highest], list(range(1, min(NEAREST, len(points)) + 1)))
    return highest[values[highest] >= values[nearest].max(axis=1)]
