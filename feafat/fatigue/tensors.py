"""Algebra of stress tensors, which are arrays whose last axis is xx, yy, zz, xy, yz, xz.

Weights are six numbers whose plain dot product with a tensor gives a stress such as σn or τd.
"""

import numpy as np

from feafat.arrays import FloatArray

_ROOT3 = np.sqrt(3.0)
_ROWS, _COLUMNS = np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2])

HYDROSTATIC = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0]) / 3
"""The weights of σh."""

DEVIATOR = np.array(
    [
        [1.0, -0.5, -0.5, 0.0, 0.0, 0.0],
        [0.0, _ROOT3 / 2, -_ROOT3 / 2, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, _ROOT3, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, _ROOT3, 0.0],
        [0.0, 0.0, 0.0, 0.0, 0.0, _ROOT3],
    ]
)
"""The weights of the deviator's five coordinates, whose length is the von Mises stress."""


def product(left: FloatArray, right: FloatArray) -> FloatArray:
    """`left @ right` for a short inner axis. Unlike BLAS, it rounds a node alike in a stack of any size."""
    total = left[..., :, 0, None] * right[..., 0, None, :]
    for i in range(1, left.shape[-1]):
        total += left[..., :, i, None] * right[..., i, None, :]
    return total


def deviator(tensors: FloatArray) -> FloatArray:
    """The deviator's five coordinates, (..., 5)."""
    return product(tensors[..., None, :], DEVIATOR.T)[..., 0, :]


def von_mises(tensors: FloatArray) -> FloatArray:
    return np.linalg.norm(deviator(tensors), axis=-1)


def matrices(tensors: FloatArray) -> FloatArray:
    """The symmetric matrices, (..., 3, 3)."""
    return tensors[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def principal_values(tensors: FloatArray) -> FloatArray:
    """σ1 ≥ σ2 ≥ σ3, (..., 3)."""
    return np.linalg.eigvalsh(matrices(tensors)).astype(np.float64, copy=False)[..., ::-1]


def principal_axes(tensors: FloatArray) -> tuple[FloatArray, FloatArray]:
    """σ1 ≥ σ2 ≥ σ3, and their unit directions as the rows of (..., 3, 3)."""
    values, vectors = np.linalg.eigh(matrices(tensors))
    return values[..., ::-1], np.swapaxes(vectors, -1, -2)[..., ::-1, :]


def shear_weights(normal: FloatArray, direction: FloatArray) -> FloatArray:
    """The weights of `τd = d·σn`, (..., 6)."""
    both = normal[..., _ROWS] * direction[..., _COLUMNS] + normal[..., _COLUMNS] * direction[..., _ROWS]
    return np.where(_ROWS == _COLUMNS, 0.5 * both, both)


def normal_weights(normal: FloatArray) -> FloatArray:
    """The weights of `σn = n·σn`, (..., 6)."""
    return shear_weights(normal, normal)


def tangents(normal: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Two unit vectors that span each plane."""
    first = np.cross(normal, np.eye(3)[np.abs(normal).argmin(axis=-1)])
    first /= np.linalg.norm(first, axis=-1, keepdims=True)
    return first, np.cross(normal, first)


def hemisphere(count: int) -> FloatArray:
    """Unit vectors spread evenly over z > 0, on a Fibonacci spiral, (count, 3)."""
    z = (np.arange(count) + 0.5) / count
    angle = np.arange(count) * np.pi * (3 - np.sqrt(5))
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z])
