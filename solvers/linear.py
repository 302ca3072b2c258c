"""Solving A x = b over a model's free unknowns."""

from typing import Protocol

from scipy import sparse
from scipy.sparse.linalg import splu

from solvers.model import FloatArray, Model


class Solver(Protocol):
    name: str

    def solve(self, rhs: FloatArray) -> FloatArray: ...


class _Direct:
    name = "direct"

    def __init__(self, matrix: sparse.sparray) -> None:
        options = {"SymmetricMode": True}
        self._lu = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)

    def solve(self, rhs: FloatArray) -> FloatArray:
        return self._lu.solve(rhs)


def estimate_bytes(model: Model, method: str = "auto", solves: int = 1) -> int:
    return 4000 * len(model.free)


def factorise(matrix: sparse.sparray, model: Model, method: str = "auto", solves: int = 1) -> Solver:
    free = model.free
    return _Direct(sparse.csr_array(matrix)[free][:, free])
