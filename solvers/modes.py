"""Natural modes: K φ = ω² M φ."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigsh

from solvers import assembly
from solvers.linear import factorise
from solvers.model import FloatArray, Model


@dataclass(frozen=True, eq=False)
class Modes:
    frequency: FloatArray  # (modes,) in Hz, rising
    shapes: FloatArray  # (nodes, 3, modes), with φᵀ M φ = 1
    participation: FloatArray  # (modes, 3): φᵀ M r for a unit translation r of the whole model
    effective_mass: FloatArray  # (modes, 3)
    total_mass: float


def modes(
    model: Model,
    count: int,
    method: str = "auto",
    stiffness: sparse.sparray | None = None,
    mass: sparse.sparray | None = None,
) -> Modes:
    """The lowest `count` modes, or as many as there are."""
    stiffness = assembly.stiffness(model) if stiffness is None else stiffness
    mass = assembly.mass(model) if mass is None else mass
    free = model.free
    count = min(count, len(free))
    k, m = (sparse.csr_array(matrix)[free][:, free] for matrix in (stiffness, mass))
    if len(free) < max(300, 3 * count):
        values, vectors = eigh(k.toarray(), m.toarray(), subset_by_index=(0, count - 1))
    else:
        inverse = LinearOperator(k.shape, factorise(stiffness, model, method, 4 * count).solve, dtype=float)
        start = np.random.default_rng(0).normal(size=len(free))
        values, vectors = eigsh(k, count, m, sigma=0, OPinv=inverse, v0=start)
    shapes = np.zeros((model.points.size, count))
    shapes[free] = vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(count)])
    inertia = mass @ np.tile(np.eye(3), (len(model.points), 1))
    participation = shapes.T @ inertia
    frequency = np.sqrt(values) / (2 * np.pi)
    return Modes(frequency, shapes.reshape(-1, 3, count), participation, participation**2, inertia.sum() / 3)
