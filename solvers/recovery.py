"""Nodal stress from displacements, and an estimate of its error."""

import numpy as np
from scipy import sparse

from solvers import elements
from solvers.assembly import by_element, gradient_operator, lame
from solvers.model import FloatArray, IntArray, Model

_I, _J = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]  # xx, yy, zz, xy, yz, xz


class Recovery:
    """Stress in a row per node and material, sorted by node. Nodes that no element uses have no row.

    Each element's stress is extrapolated from its Gauss points to its nodes, and averaged there over the
    elements of one material.
    """

    node: IntArray
    material: IntArray

    def __init__(self, model: Model) -> None:
        self._model = model
        count, width = model.cells.shape
        kinds = len(model.young)
        keys, rows = np.unique(model.cells * kinds + model.material[:, None], return_inverse=True)
        self.node, self.material = np.divmod(keys, kinds)
        self._rows = rows.reshape(count, width)
        self._meeting = np.bincount(rows.ravel())
        self._extrapolation = (
            elements.NODES @ np.linalg.inv(elements.GAUSS[10]) if width == 10 else np.ones((4, 1))
        )
        weights = self._extrapolation / self._meeting[self._rows, None]
        mean = by_element(weights[..., None], self._rows, len(keys)).T @ gradient_operator(model)[0]
        blocks = mean.data.reshape(-1, 3, 1), mean.indices, mean.indptr
        self._gradient = sparse.bsr_array(blocks, shape=(3 * len(keys), len(model.points))).tocsr()

    def stress(self, displacement: FloatArray) -> FloatArray:
        """(rows, 6, cases) from the displacements (nodes, 3, cases)."""
        nodes, _, cases = displacement.shape
        gradient = self._gradient @ displacement.reshape(nodes, 3 * cases)
        return self._hooke(gradient.reshape(len(self.node), 3, 3, cases), self.material)

    def error(self, displacement: FloatArray) -> FloatArray:
        """(rows, cases): the root mean square difference between the elements' stresses and their mean."""
        model, mean = self._model, self.stress(displacement)
        squares = np.zeros((len(self.node), displacement.shape[2]))
        for batch in elements.batches(len(model.cells)):
            cells, rows = model.cells[batch], self._rows[batch]
            slopes = elements.gradients(model.points[cells])[0]
            gradient = np.einsum(
                "bq,eaqi,eajk->ebijk", self._extrapolation, slopes, displacement[cells], optimize=True
            )
            own = self._hooke(gradient.reshape(rows.size, 3, 3, -1), self.material[rows.ravel()])
            difference = own - mean[rows.ravel()]
            np.add.at(squares, rows.ravel(), np.einsum("c,rck->rk", [1, 1, 1, 2, 2, 2], difference**2))
        return np.sqrt(squares / self._meeting[:, None])

    def _hooke(self, gradient: FloatArray, material: IntArray) -> FloatArray:
        """σ = λ tr(∇u) I + μ (∇u + ∇uᵀ)."""
        first, shear = (constant[material, None, None] for constant in lame(self._model))
        stress = gradient[:, _I, _J]
        trace = stress[:, :3].sum(axis=1, keepdims=True)
        stress += gradient[:, _J, _I]
        stress *= shear
        stress[:, :3] += first * trace
        return np.ascontiguousarray(stress)
