"""A patch as an elastic body of unit Young's modulus, under tractions on the faces that are not free."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from feafat.arrays import FloatArray, IntArray
from feafat.doubts.mesh.patch.cut import FREE, Unsolvable
from feafat.doubts.mesh.patch.planes import coplanar, planes_of
from feafat.doubts.mesh.patch.rounding import LINEAR
from feafat.doubts.mesh.patch.spaces import Sample, Space, faces_of, volume_rule
from feafat.fatigue.tensors import matrices
from feafat.mesh.cells import KINDS
from feafat.mesh.interpolation import shape_functions

_SOFT, _STIFF = 1e-6, 1e3  # springs: those that take up an imbalance, and those that keep a plane flat
_AT_ONCE = 400_000  # keeps the arrays of a run of elements at a few megabytes
_DEPENDENT = 1e-11  # on the diagonal, since some sums of the richer functions vanish


class Body:
    """Unknown 3 f + i is the weight of function f along axis i. Each plane stays flat, but may shift and tilt.

    Planes that are `mirrors` do not tilt, and those that continue each other beyond a hole shift together.
    """

    def __init__(self, space: Space, poisson: float) -> None:
        self.space, patch = space, space.patch
        self._shear = 1 / (2 + 2 * poisson)
        self._lame = 2 * self._shear * poisson / (1 - 2 * poisson)
        self._number()
        self._band = np.zeros((self.size, self._width))
        for number, block in enumerate(patch.mesh.blocks):
            corners = KINDS[block.kind].corners
            for degree, elements in space.alike(number, np.arange(len(block.nodes))):
                own, weights = volume_rule(corners, degree + (2 if corners > 4 else 1))
                step = 1 + _AT_ONCE // (corners**2 * (degree + 1) ** 5)
                for some in np.split(elements, range(step, len(elements), step)):
                    self._add_elements(space.at(number, some, own), weights)
        self._faces = list(faces_of(space, patch.role != FREE))
        if not self._faces:
            raise Unsolvable
        border, own = self._add_springs()
        self._band[:, 0] *= 1 + _DEPENDENT
        try:
            self._factor = linalg.cholesky_banded(self._band.T, True, True, False), True
        except linalg.LinAlgError:
            raise Unsolvable from None
        self._moved = linalg.cho_solve_banded(self._factor, border, check_finite=False)
        self._planes = own - border.T @ self._moved

    def _number(self) -> None:
        """Orders the nodes for a narrow band."""
        counts = self.space.counts
        cells = [
            block.nodes[:, : KINDS[block.kind].corners if self.space.degree is not None else None]
            for block in self.space.patch.mesh.blocks
        ]
        one, other = np.hstack(
            [np.reshape(np.broadcast_arrays(own[:, :, None], own[:, None]), (2, -1)) for own in cells]
        )
        links = sparse.csr_array((np.ones(len(one), bool), (one, other)), (len(counts),) * 2)
        order = reverse_cuthill_mckee(links, True)
        self._first = np.empty(len(counts), np.int64)
        self._first[order] = 3 * (np.cumsum(counts[order]) - counts[order])
        self.size, self._width = (
            3 * counts.sum(),
            (self._first[one] + 3 * counts[one] - self._first[other]).max(),
        )

    def _unknowns(self, nodes: IntArray, functions: int) -> IntArray:
        """(..., 3 functions), and -1 for those that a node does not have."""
        steps = np.arange(3 * functions)
        return np.where(steps < 3 * self.space.counts[nodes, None], self._first[nodes, None] + steps, -1)

    def _products(self, nodes: IntArray, factors: FloatArray) -> tuple[IntArray, FloatArray]:
        """Σ factors ⊗ factors over places and elements, as a block for each pair of nodes in the upper triangle."""
        count, places, width = factors.shape[:3]
        flat = factors.reshape(count, places, -1)
        whole = (flat.mT @ flat).reshape(count, width, -1, width, flat.shape[2] // width)
        element, a, b = np.nonzero(self._first[nodes][:, :, None] <= self._first[nodes][:, None])
        keys, pair = np.unique(nodes[element, a] << 31 | nodes[element, b], return_inverse=True)
        gather = sparse.csr_array((np.ones(len(pair)), (pair, np.arange(len(pair)))))
        blocks = gather @ whole[element, a, :, b].reshape(len(pair), -1)
        return np.array(np.divmod(keys, 1 << 31)), blocks.reshape(len(keys), *factors.shape[3:] * 2)

    def _add(self, pairs: IntArray, blocks: FloatArray) -> None:
        row, column = self._unknowns(pairs, blocks.shape[1])
        offset = column[:, None] - row[:, :, None]
        kept = (offset >= 0) & (row >= 0)[:, :, None]
        self._band.ravel()[(offset + self._width * row[:, :, None])[kept]] += blocks.reshape(kept.shape)[kept]

    def _add_elements(self, sample: Sample, weights: FloatArray) -> None:
        """K = λ G + μ Gᵀ + μ tr(G) I, with G = ∫ ∇a ∇bᵀ dV for the functions a and b."""
        volume = np.linalg.det(sample.tangents) * weights
        if not volume.min() > 0:
            raise Unsolvable
        pairs, g = self._products(sample.nodes, sample.slopes * np.sqrt(volume)[:, :, None, None, None])
        blocks, trace = self._lame * g + self._shear * g.swapaxes(2, 4), np.einsum("naibi->nab", g)
        for axis in range(3):
            blocks[:, :, axis, :, axis] += self._shear * trace
        self._add(pairs, blocks)

    def _add_springs(self) -> tuple[FloatArray, FloatArray]:
        """Returns what ties the unknowns to the planes' motions, and these to themselves."""
        role = self.space.patch.role
        border = np.zeros((self.size + 1, max(role.max(), 0) + 1, 4))
        own = np.zeros((border.shape[1], 4, 4))
        for faces in self._faces:
            sample, plane = faces.sample, role[faces.face]
            root = np.sqrt(faces.area)[:, :, None]
            weighted = sample.values * root[..., None]
            pairs, mass = self._products(sample.nodes, weighted)
            self._add(pairs, _SOFT * mass[:, :, None, :, None] * np.eye(3)[:, None])
            if (flat := plane >= 0).any():
                nodes, plane = sample.nodes[flat], plane[flat]
                across = weighted[flat, ..., None] * faces.normal[flat, :, None, None] * _STIFF**0.5
                self._add(*self._products(nodes, across))
                motions = np.dstack([root, root * sample.position])[flat] * _STIFF**0.5
                unknowns = self._unknowns(nodes, across.shape[3]).reshape(len(nodes), -1)
                np.add.at(
                    border, (unknowns, plane[:, None]), across.reshape(*motions.shape[:2], -1).mT @ motions
                )
                np.add.at(own, plane, motions.mT @ motions)
        return border[:-1].reshape(self.size, -1), linalg.block_diag(*own)

    def forces(self, stress: FloatArray) -> FloatArray:
        """Of the tractions of a nodal stress (nodes, 6, cases). A plane of symmetry takes no shear."""
        force = np.zeros((self.size + 1, stress.shape[2]))
        for faces in self._faces:
            tensor = np.einsum("pa,eacr->eprc", faces.shapes, stress[faces.nodes])
            vector = np.einsum("eprij,epj->epir", matrices(tensor), faces.normal)
            flat = self.space.patch.role[faces.face] >= 0
            vector[flat] = faces.normal[flat, :, :, None] * (faces.normal[flat, :, None] @ vector[flat])
            shares = np.einsum("epaf,ep,epir->eafir", faces.sample.values, faces.area, vector, optimize=True)
            np.add.at(
                force,
                self._unknowns(faces.sample.nodes, shares.shape[2]).ravel(),
                shares.reshape(-1, force.shape[1]),
            )
        return force[:-1]

    def unit_forces(self) -> sparse.csr_array:
        """(unknowns, 3 corners): of a unit traction at each corner along each axis, and linear between them."""
        entries = []
        for faces in self._faces:
            values, count = faces.sample.values, faces.hats.shape[1]
            shares = np.einsum("epaf,ep,pc->eafc", values, faces.area, faces.hats, optimize=True)
            normal = faces.normal[:, 0]
            flat = self.space.patch.role[faces.face, None, None] >= 0
            onto = np.where(flat, normal[:, :, None] * normal[:, None], np.eye(3))
            shares = shares[:, :, :, None, :, None] * onto[:, None, None, :, None]
            rows = self._unknowns(faces.sample.nodes, values.shape[3]).reshape(*shares.shape[:4], 1, 1)
            columns = (3 * faces.nodes[:, :count, None] + np.arange(3))[:, None, None, None]
            kept = (np.abs(shares) > 1e-12) & (rows >= 0)
            entries.append([np.broadcast_to(x, kept.shape)[kept] for x in (shares, rows, columns)])
        shares, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_array((shares, (rows, columns)), (self.size, 3 * self.space.patch.corners))

    def solve(self, force: FloatArray, mirrors: bool) -> FloatArray:
        held = linalg.cho_solve_banded(self._factor, force, check_finite=False)
        patch = self.space.patch
        ways = (
            np.kron(coplanar(planes_of(patch.mesh.points, patch.faces), patch.role), np.eye(4, 1))
            if mirrors
            else np.eye(len(self._planes))
        )
        moved, give = self._moved @ ways, np.linalg.pinv(ways.T @ self._planes @ ways, 1e-13, hermitian=True)
        return held + moved @ (give @ (moved.T @ force))

    def stress(self, sample: Sample, displacement: FloatArray) -> FloatArray:
        """(elements, places, 6, cases)."""
        count, places, width, functions = sample.values.shape
        unknowns = self._unknowns(sample.nodes, functions)
        weights = (displacement[unknowns] * (unknowns >= 0)[..., None]).reshape(count, width * functions, -1)
        slopes = np.moveaxis(sample.slopes, 4, 2).reshape(count, 3 * places, -1)
        return self._hooke((slopes @ weights).reshape(count, places, 3, 3, -1))

    def at_corners(self, displacement: FloatArray, linear: bool) -> FloatArray:
        """(corners, 6, cases): the mean of the elements' stresses, each carried to its corners as solvers do it.

        That is by a `linear` fit to two Gauss points each way, or else by the element's own functions and three.
        """
        patch, entries = self.space.patch, []
        for number, block in enumerate(patch.mesh.blocks):
            corners = KINDS[block.kind].corners
            own = volume_rule(corners, 2 if linear else 3)[0]
            sample = self.space.at(number, np.arange(len(block.nodes)), own)
            onto = np.linalg.pinv(shape_functions(LINEAR[corners] if linear else block.kind, own)[:, 0])
            slopes = np.einsum("cp,epai->ecia", onto[:corners], sample.slopes[:, :, :, 0], optimize=True)
            rows = 3 * block.nodes[:, :corners, None, None] + np.arange(3)[:, None]
            entries.append(np.broadcast_arrays(slopes, rows, self._first[block.nodes][:, None, None] // 3))
        slopes, rows, columns = (
            np.concatenate([x.ravel() for x in own]) for own in zip(*entries, strict=True)
        )
        counts = np.bincount(np.concatenate([block.nodes.ravel() for block in patch.mesh.blocks]))
        mean = sparse.csr_array(
            (slopes / counts[rows // 3], (rows, columns)), (3 * patch.corners, self.size // 3)
        )
        return self._hooke((mean @ displacement.reshape(self.size // 3, -1)).reshape(patch.corners, 3, 3, -1))

    def _hooke(self, gradient: FloatArray) -> FloatArray:
        i, j = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
        stress = self._shear * (gradient[..., i, j, :] + gradient[..., j, i, :])
        stress[..., :3, :] += self._lame * np.einsum("...iir->...r", gradient)[..., None, :]
        return stress
