"""Natural modes: K φ = ω² M φ."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solvers import assembly, eigen
from solvers.errors import ModelError
from solvers.linear import Iterative, choose, factorise, require_memory, restrict
from solvers.machine import blas_threads
from solvers.model import FloatArray, Model
from solvers.threaded import Threaded

_PATIENCE = 120  # iterations of LOBPCG
_LARGE = 1e6  # entries of the mode shapes
_MATRICES = 200  # the memory of the mass matrix and its copy, in vectors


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
    free = model.free
    count = min(count, len(free))
    if count < 1:
        raise ModelError("there are no modes: every node is held, or none were asked for")
    if model.density is None or not np.all(np.asarray(model.density)[model.material] > 0):
        raise ModelError("natural modes need a positive density for every material")
    method = choose(model, method, 3 * eigen.lobpcg_width(count) // 2)
    small = len(free) <= max(300, 6 * count)
    vectors = 16 * eigen.lobpcg_width(count) if method == "iterative" else 2 * eigen.lanczos_columns(count)
    require_memory(model, method, columns=_MATRICES + (5 * len(free) if small else vectors))
    stiffness = assembly.stiffness(model) if stiffness is None else stiffness
    mass = assembly.mass(model) if mass is None else mass

    shapes = np.zeros((model.points.size, count))
    with blas_threads(len(free) * count > _LARGE):
        if small:
            k, m = restrict(stiffness, model), restrict(mass, model)
            values, shapes[free] = eigen.dense(k.toarray(), m.toarray(), count)
        else:
            values, shapes[free] = _iterate(model, stiffness, Threaded(restrict(mass, model)), count, method)
    large = np.abs(shapes) >= 0.9 * np.abs(shapes).max(axis=0)  # symmetry ties the very largest
    shapes *= np.sign(shapes[large.argmax(axis=0), np.arange(count)])
    inertia = mass @ np.tile(np.eye(3), (len(model.points), 1))
    participation = shapes.T @ inertia
    frequency = np.sqrt(values) / (2 * np.pi)
    total = float(inertia.sum()) / 3
    return Modes(frequency, shapes.reshape(-1, 3, count), participation, participation**2, total)


def _iterate(model: Model, stiffness: sparse.sparray, mass: Threaded, count: int, method: str) -> eigen.Pairs:
    solver = factorise(stiffness, model, method)
    if isinstance(solver, Iterative):
        pairs = eigen.lobpcg(solver.matrix, mass, solver.precondition, count, _PATIENCE)
        if pairs is not None:
            return pairs
        solver = solver.fall_back()
    return eigen.lanczos(solver.solve, mass, count)
