"""A criterion on Bannantine–Socie counting, as a hypothesis."""

import numpy as np

from feafat.arrays import Fields, FloatArray, IntArray
from feafat.fatigue import tensors
from feafat.fatigue.compiled import kernel
from feafat.fatigue.counting.bannantine_socie import COUNT, END, START
from feafat.fatigue.counting.cycles import Cycles
from feafat.fatigue.hypotheses.critical_plane.criterion import Criterion
from feafat.fatigue.hypotheses.critical_plane.damage import full_count, scoring_of
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, load, store, turned
from feafat.fatigue.hypotheses.critical_plane.limit import Guides, guides_of, worst_frame
from feafat.fatigue.hypotheses.critical_plane.node import AMPLITUDE, PASS, Node, node_of
from feafat.fatigue.hypotheses.critical_plane.nulls import loads_beside_a_sine, on_the_ridge
from feafat.fatigue.hypotheses.critical_plane.plan import (
    SHORTEST_SPARING,
    Plan,
    about_the_first_axis,
    eased,
    general_plan,
    in_planes,
    proportional_plan,
)
from feafat.fatigue.hypotheses.critical_plane.scoring import Scoring, damage_in, miner_sum
from feafat.fatigue.hypotheses.critical_plane.thinning import search_thinned
from feafat.fatigue.hypotheses.duty import Duty, duty_of
from feafat.fatigue.method import Trace
from feafat.fatigue.search.problem import moments, transform
from feafat.fatigue.search.ridges import holds_a_sine
from feafat.response import Histories, Residue

DIRECTIONS, HALVINGS = 24, 6  # `over_planes` tries so many in each plane, then halves the step about the best
DILUTION = 8  # a thinned history has about the damaging cycles of a whole one so many times as long
_ROUNDING = 1e-6  # of the largest stress


class CriticalPlane:
    """One plane and one direction serve the whole duty cycle."""

    def __init__(self, criterion: Criterion, histories: Histories, residue: Residue) -> None:
        self._criterion, self._scoring = criterion, scoring_of(criterion)
        self._guides, self._shear, limit = (
            guides_of(self._scoring),
            self._scoring.shear,
            self._scoring.limit > 0,
        )
        self._duty = self._searched = duty = duty_of(histories, residue)
        self._sine, self._beside = holds_a_sine(duty.values), loads_beside_a_sine(duty.values)
        if (load := _single_load(duty.values)) is None:
            self._plan = general_plan(self._shear, len(duty.shares), limit, self._sine)
            if len(duty.shares) >= SHORTEST_SPARING and not (limit or self._sine):
                self._plan = eased(self._plan)
        else:
            self._searched = _at_turns(duty, load)
            self._plan = proportional_plan(self._shear, len(self._searched.shares), limit)
        blend = np.cos(np.arange(1.0, len(duty.shares) + 1)[:, None] ** 2 * (0.7, 1.9))
        self._blends = np.einsum("rt,tk->rk", duty.values, blend)

    def assess(self, basis: FloatArray) -> Fields:
        frames, results = self._worst(basis)
        damage, mean, std = results.T.copy()
        direction = {"direction": frames[:, 1].copy()} if self._shear else {}
        return {"damage": damage, "normal": frames[:, 0].copy(), **direction, "mean": mean, "std": std}

    def trace(self, basis: FloatArray) -> Trace:
        """The counted history is τd, or E εn for Smith–Watson–Topper."""
        node = self._node(basis)
        normal, direction = self._worst(np.array(basis[None], np.float64, order="C"))[0][0]
        rows = node.cycles[: full_count(self._scoring, node, (tuple(normal), tuple(direction)))[1]]
        first = node.passes[rows[:, PASS].astype(np.int64), 0]
        starts, ends = (first + rows[:, column].astype(np.int64) for column in (START, END))
        a, b = node.counted[starts], node.counted[ends]
        cycles = Cycles(np.abs(b - a), (a + b) / 2, rows[:, COUNT].copy(), starts, ends)
        amplitudes, damages = rows[:, AMPLITUDE].copy(), node.damages[: len(rows)].copy()
        return Trace(node.counted, cycles, amplitudes, damages, self._criterion.pieces.copy())

    def over_planes(self, basis: FloatArray, normals: FloatArray) -> FloatArray:
        count = DIRECTIONS if self._shear else 1
        frames = np.ascontiguousarray(in_planes(np.asarray(normals, float), np.pi * np.arange(count) / count))
        return _over_planes(self._scoring, self._node(basis), frames)

    def _node(self, basis: FloatArray) -> Node:
        return _node_under(np.array(basis, np.float64, order="C"), self._duty)

    def _worst(self, basis: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each node's worst frame, (nodes, 2, 3), and its damage, mean and deviation, (nodes, 3)."""
        axes, plan = _own_axes(tensors.product(basis, self._blends)), self._plan
        frames, results = np.empty((len(basis), 2, 3)), np.empty((len(basis), 3))
        if len(plan.thinning):
            for i in range(len(basis)):
                frames[i], results[i] = self._worst_thinned(basis[i], axes[i])
        else:
            _search_nodes(self._guides, basis, self._searched, axes, plan, frames)
            _count_nodes(self._scoring, basis, self._duty, frames, results)
        if not (self._shear or self._scoring.limit):
            for i in np.flatnonzero(results[:, 0] == 0).tolist():
                self._search_in_tension(basis[i : i + 1], frames[i : i + 1], results[i : i + 1])
        if len(self._beside):
            for i, own in enumerate(basis):
                grid = _in_axes(plan.grid, axes[i])
                frames[i] = on_the_ridge(
                    self._scoring, self._node(own), own[:, self._beside].T, grid, frames[i]
                )
            _count_nodes(self._scoring, basis, self._duty, frames, results)
        return frames, results

    def _search_in_tension(self, basis: FloatArray, frames: FloatArray, results: FloatArray) -> None:
        """A node that is nearly always compressed is damaged only on planes near that of its largest tension."""
        stress = np.einsum("cr,rt->tc", basis[0], self._searched.values)
        tension = tensors.principal_values(stress)[:, 0]
        if tension.max() > _ROUNDING * np.abs(stress).max():
            axes = np.ascontiguousarray(tensors.principal_axes(stress[[tension.argmax()]])[1])
            _search_nodes(self._guides, basis, self._searched, axes, about_the_first_axis(self._plan), frames)
            _count_nodes(self._scoring, basis, self._duty, frames, results)

    def _worst_thinned(self, basis: FloatArray, axes: FloatArray) -> tuple[Frame, tuple[float, float, float]]:
        def search(thinned: Node) -> Frame:
            samples = min(DILUTION * len(thinned.counted), len(node.counted))
            plan = general_plan(self._shear, samples, self._scoring.limit > 0, self._sine)
            return worst_frame(
                self._guides, thinned, _in_axes(plan.grid, axes), plan.effort, plan.on_envelopes
            )

        node = self._node(basis)
        frame, found = search_thinned(search, self._guides.last, node, _in_axes(self._plan.thinning, axes))
        return frame, (miner_sum(self._criterion, node, found), *moments(node.counted, self._duty.shares))


def _own_axes(blends: FloatArray) -> FloatArray:
    """Right-handed axes, in rows, that turn with the node's stresses, so that the grid of frames does too.

    `blends`, (nodes, 6, 2), are two arbitrary sums over its history. The first gives the axes, and the
    second's two largest shear stresses settle their signs.
    """
    axes = tensors.principal_axes(blends[..., 0])[1]
    other = tensors.product(tensors.product(axes, tensors.matrices(blends[..., 1])), axes.swapaxes(1, 2))
    shears = other[:, [1, 0, 0], [2, 2, 1]]  # each about the axis of its own number
    signs = np.where(shears < 0, -1.0, 1.0)
    signs[np.arange(len(signs)), np.abs(shears).argmin(axis=1)] *= signs.prod(axis=1)
    axes = axes * signs[..., None]
    return np.ascontiguousarray(axes * np.sign(np.linalg.det(axes))[:, None, None])


def _single_load(values: FloatArray) -> FloatArray | None:
    """The history of which all the others are multiples, if there is one."""
    sizes = np.abs(values).max(axis=1)
    row = int(sizes.argmax())
    at = int(np.abs(values[row]).argmax())
    load = values[row] / (values[row, at] or 1.0)
    pairs = zip(values, sizes, strict=True)
    return load if all(np.abs(q - q[at] * load).max() <= 1e-13 * size for q, size in pairs) else None


def _at_turns(duty: Duty, load: FloatArray) -> Duty:
    """The duty cycle without the samples through which its one load runs straight."""
    senses = np.sign(np.diff(load))
    kept = np.ones(len(load), bool)
    kept[1:-1] = senses[:-1] != senses[1:]
    kept[duty.passes[:, 0]] = kept[duty.passes[:, 1] - 1] = True
    passes: IntArray = duty.passes.copy()
    passes[:, :2] = np.searchsorted(np.flatnonzero(kept), passes[:, :2])
    return Duty(np.ascontiguousarray(duty.values[:, kept]), passes, duty.repeats, duty.shares[kept])


@kernel
def _node_under(basis: FloatArray, duty: Duty) -> Node:
    matrix, history = np.zeros((6, len(duty.values) + 1)), np.empty((6, len(duty.shares)))
    for c in range(6):
        for load_number in range(len(duty.values)):
            matrix[c, load_number] = basis[c, load_number]
    transform(matrix, duty.values, history)
    return node_of(history, duty.passes, duty.repeats)


@kernel
def _search_nodes(
    guides: Guides, basis: FloatArray, duty: Duty, axes: FloatArray, plan: Plan, frames: FloatArray
) -> None:
    for i in range(len(basis)):
        node = _node_under(basis[i], duty)
        store(
            frames, i, worst_frame(guides, node, _in_axes(plan.grid, axes[i]), plan.effort, plan.on_envelopes)
        )


@kernel
def _count_nodes(
    scoring: Scoring, basis: FloatArray, duty: Duty, frames: FloatArray, results: FloatArray
) -> None:
    for i in range(len(basis)):
        node = _node_under(basis[i], duty)
        results[i, 0] = damage_in(scoring, node, load(frames, i))[0]
        results[i, 1], results[i, 2] = moments(node.counted, duty.shares)


@kernel
def _in_axes(frames: FloatArray, axes: FloatArray) -> FloatArray:
    placed = np.empty_like(frames)
    for row in range(len(frames)):
        for v in range(2):
            x, y, z = frames[row, v, 0], frames[row, v, 1], frames[row, v, 2]
            for c in range(3):
                placed[row, v, c] = x * axes[0, c] + y * axes[1, c] + z * axes[2, c]
    return placed


@kernel
def _over_planes(scoring: Scoring, node: Node, frames: FloatArray) -> FloatArray:
    damages = np.zeros(len(frames))
    for i in range(len(frames)):
        best = load(frames[i], 0)
        for k in range(frames.shape[1] + (2 * HALVINGS if frames.shape[1] > 1 else 0)):
            extra = k - frames.shape[1]
            if extra < 0:
                frame = load(frames[i], k)
            else:
                frame = turned(best, 0.0, 0.0, (-1.0) ** extra * np.pi / DIRECTIONS / (2 << extra // 2))
            damage = damage_in(scoring, node, frame)[0]
            if damage > damages[i]:
                best, damages[i] = frame, damage
    return damages
