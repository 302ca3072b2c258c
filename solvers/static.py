"""STATIC: K u = f + r, with one factorisation for all load cases."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.assembly import stiffness
from solvers.cholesky import SINGULAR
from solvers.errors import ModelError, SolveError
from solvers.linear import factorise, require_memory
from solvers.model import FloatArray, LoadCase, Model

_WORST_IMBALANCE = 1e-3


@dataclass(frozen=True, eq=False)
class StaticSolution:
    displacement: FloatArray  # (nodes, 3, cases)
    reaction: FloatArray  # (nodes, 3, cases): what the supports exert on the body
    imbalance: FloatArray  # (cases,): net force or moment of loads and reactions, relative to their size
    solver: str


def solve(model: Model, cases: Sequence[LoadCase], method: str = "auto") -> StaticSolution:
    """The response of a model that has passed `checks.check` to each of the cases."""
    held, free = model.held.reshape(-1, 1), model.free
    force = np.stack([case.force.ravel() for case in cases], axis=1, dtype=float)
    moved = [
        np.zeros(held.size) if case.displacement is None else case.displacement.ravel() for case in cases
    ]
    displacement = np.where(held, np.stack(moved, axis=1), 0.0)
    if not (np.isfinite(force).all() and np.isfinite(displacement).all()):
        raise ModelError("a load is not finite")
    if np.delete(np.where(held, 0.0, force), free, axis=0).any():
        raise ModelError("a load acts on a node that belongs to no element")

    require_memory(model, method, len(cases), columns=8 * len(cases))
    matrix = stiffness(model)
    solver = factorise(matrix, model, method, len(cases))
    locked = matrix @ displacement
    displacement[free] = solver.solve((force - locked)[free])
    reaction = np.where(held, matrix @ displacement - force, 0.0)

    shape = -1, 3, len(cases)
    rounding = 1e-6 * np.abs(locked).sum(axis=0)  # a prescribed rigid motion has no reactions to compare with
    imbalance = _imbalance(model.points, force.reshape(shape), reaction.reshape(shape), rounding)
    if not np.all(imbalance < _WORST_IMBALANCE):
        raise SolveError(f"the reactions miss the loads by {imbalance.max():.2%}, so {SINGULAR}")
    return StaticSolution(displacement.reshape(shape), reaction.reshape(shape), imbalance, solver.name)


def _imbalance(points: FloatArray, force: FloatArray, reaction: FloatArray, floor: FloatArray) -> FloatArray:
    """max(|Σ f|, |Σ r × f| / R) / Σ |f| over loads and reactions, which lie within a radius R."""
    size = np.linalg.norm(force, axis=1) + np.linalg.norm(reaction, axis=1)
    loaded = size.any(axis=1)
    if not loaded.any():
        return np.zeros(force.shape[2])
    arm, net = points[loaded] - points[loaded].mean(axis=0), (force + reaction)[loaded]
    arm /= np.linalg.norm(arm, axis=1).max() or 1.0
    resultants = np.stack([net.sum(axis=0), np.cross(arm[:, :, None], net, axis=1).sum(axis=0)])
    scale = np.maximum(size.sum(axis=0) / 2, np.maximum(floor, np.finfo(float).tiny))
    return np.linalg.norm(resultants, axis=1).max(axis=0) / scale
