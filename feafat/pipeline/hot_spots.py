"""Distinct hot spots, rather than ten neighbours of one."""

import numpy as np

from feafat.arrays import FloatArray
from feafat.mesh.mesh import Mesh

MOST = 5
APART = 0.05  # of the mesh's diagonal


def hot_spots(mesh: Mesh | None, values: FloatArray, worst: int) -> list[int]:
    """The worst node, then the next local maxima that lie apart from those before them."""
    spots = [worst]
    if mesh is None:
        return spots
    around = values.copy()
    for block in mesh.blocks:
        np.maximum.at(
            around, block.nodes.ravel(), np.repeat(values[block.nodes].max(axis=1), block.nodes.shape[1])
        )
    peaks = np.flatnonzero((values >= around) & (values > 0))
    least = APART * np.linalg.norm(np.ptp(mesh.points, axis=0))
    while len(spots) < MOST:
        peaks = peaks[np.linalg.norm(mesh.points[peaks] - mesh.points[spots[-1]], axis=1) > least]
        if not len(peaks):
            break
        spots.append(int(peaks[np.argmax(values[peaks])]))
    return spots
