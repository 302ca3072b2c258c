"""The planes of symmetry that bound a patch, which holes may cut into pieces. `role` numbers the pieces."""

import numpy as np

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.mesh.smooth import area_vectors

_SAME = 1e-2  # in radians and in elements


def planes_of(points: FloatArray, faces: IntArray) -> FloatArray:
    """(faces, 4): the outward normal of each, and its height along that."""
    normal = area_vectors(points, faces)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True).clip(min=1e-300)
    return np.column_stack([normal, np.sum(normal * points[faces[:, 0]], axis=1)])


def continued(planes: FloatArray, role: IntArray, outer: BoolArray) -> IntArray:
    """Each plane goes on beyond a hole, where it may carry too little stress to show."""
    role = role.copy()
    for piece in range(role.max() + 1):
        same = np.abs(planes - planes[np.argmax(role == piece)]).max(axis=1) < _SAME
        role[same & outer & (role < 0)] = role.max() + 1
    return role


def coplanar(planes: FloatArray, role: IntArray) -> BoolArray:
    """(pieces, planes): which pieces make up each plane."""
    own = planes[[np.argmax(role == piece) for piece in range(role.max() + 1)]]
    return np.unique(np.abs(own[:, None] - own).max(axis=2) < _SAME, axis=1)
