"""The search for the frame that does most damage.

Damage has several maxima over the frames, and it jumps where cycles pair up anew and so carry other peaks.
So a grid is screened, on a sketch of the history if that is long. Then, in stages on the whole history, the
best frames that lie apart climb their own slopes and try steps around them, which cross the jumps. From
stage to stage the frames get fewer and the steps shorter. A sliver between two jumps is found only by chance.
"""

import math
from typing import NamedTuple

import numpy as np

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.hypotheses.critical_plane.criterion import SMITH_WATSON_TOPPER, Criterion
from feafat.fatigue.hypotheses.critical_plane.damage import (
    DAMAGE,
    Node,
    better_frame,
    damage_in,
    node_of,
    samples_of,
)
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, dot, halfway, load, store, turned

OF_PROBES, OF_LEADERS = 4, 24  # so many of their most damaging cycles make up the sketch
FINE = 5e-3  # a climb that goes on for smaller gains is a fine one
TIE = 1.0 + 1e-9  # rounding must not choose between frames

FRAMES, APART, WORTH, STEPS, SIZE, GAIN = range(6)
"""The columns of a stage. It takes so many frames, so many radians apart, with that share of the best
damage at least. Each climbs while a step gains the share GAIN, then tries so many steps of that size."""


class Effort(NamedTuple):
    """How hard to search."""

    probes: int  # so many of the first frames are counted on the whole history, and give its sketch
    scouts: int  # if not 0, each step is the best of so many on the sketch
    stages: FloatArray
    steps: FloatArray  # rows of `turned`'s arguments, taken in turn


@kernel
def worst_frame(criterion: Criterion, node: Node, grid: FloatArray, effort: Effort) -> Frame:
    """Search from the frames of `grid`, (frames, 2, 3)."""
    room = 0
    for stage in effort.stages:
        room += int(stage[FRAMES] * (stage[STEPS] + 2))
    frames, damages, size, step = np.empty((room, 2, 3)), np.zeros(room), 0, 0
    kept = np.zeros(node.tensors.shape[1], np.bool_)
    known, values = grid, _screen(criterion, node, grid, effort.probes, kept)
    winner, most, sketch = load(grid, 0), 0.0, node
    for stage in effort.stages:
        for row in _leaders(criterion, known, values, stage):
            centre, damage, found = _climb(
                criterion, node, load(known, row), stage[WORTH] * most, stage[GAIN]
            )
            if effort.scouts and stage[STEPS]:
                _keep(node, found, OF_LEADERS, kept)
                sketch = _sketch(node, kept)
            for k in range(int(stage[STEPS]) + 1 + (criterion.kind != SMITH_WATSON_TOPPER)):
                frame = centre
                if k > stage[STEPS]:  # the conjugate plane has the same cycles, with other peaks
                    frame = centre[1], centre[0]
                    damage = damage_in(criterion, node, frame)[0]
                elif k:
                    frame = _scouted(criterion, sketch, centre, stage[SIZE], effort, step)
                    damage, step = damage_in(criterion, node, frame)[0], step + max(1, effort.scouts)
                store(frames, size, frame)
                damages[size], size = damage, size + 1
                if damage > most * TIE:
                    winner, most = frame, damage
        known, values = frames, damages[:size].copy()
    return winner


@kernel
def _scouted(
    criterion: Criterion, sketch: Node, centre: Frame, size: float, effort: Effort, first: int
) -> Frame:
    """The best of the scouts' steps from `centre`, or without scouts simply the step `first`."""
    best, most = centre, -1.0
    for step in range(first, first + max(1, effort.scouts)):
        k = step % len(effort.steps)
        frame = turned(
            centre, size * effort.steps[k, 0], size * effort.steps[k, 1], size * effort.steps[k, 2]
        )
        damage = damage_in(criterion, sketch, frame)[0] if effort.scouts else 0.0
        if damage > most * TIE:
            best, most = frame, damage
    return best


@kernel
def _keep(node: Node, found: int, count: int, kept: BoolArray) -> None:
    """Mark the samples of the `count` most damaging of the cycles just found."""
    terms = node.cycles[:found, DAMAGE].copy()
    for _ in range(min(count, found)):
        worst, most = 0, -1.0
        for k in range(found):
            if terms[k] > most:
                worst, most = k, terms[k] * TIE
        terms[worst] = -1.0
        for sample in samples_of(node, worst):
            kept[sample] = True


@kernel
def _screen(criterion: Criterion, node: Node, frames: FloatArray, probes: int, kept: BoolArray) -> FloatArray:
    """Each frame's damage: the probes' on the whole history, the others' on the sketch that those give."""
    values = np.zeros(len(frames))
    for row in range(probes):
        values[row], found = damage_in(criterion, node, load(frames, row))
        _keep(node, found, OF_PROBES, kept)
    sketch = _sketch(node, kept) if probes else node
    scale = math.inf  # the sketch's least shortfall, so that the probes where it falls shorter stand out
    for row in range(probes):
        ratio = values[row] / damage_in(criterion, sketch, load(frames, row))[0]
        scale = ratio if 0.0 < ratio < scale else scale
    for row in range(probes, len(frames)):
        values[row] = damage_in(criterion, sketch, load(frames, row))[0]
        values[row] *= scale if scale < math.inf else 1.0
    return values


@kernel
def _sketch(node: Node, kept: BoolArray) -> Node:
    """The node with only the `kept` samples."""
    before = np.zeros(len(kept) + 1, np.int64)
    for t in range(len(kept)):
        before[t + 1] = before[t] + kept[t]
    tensors, passes = np.empty((6, before[-1])), np.empty_like(node.passes)
    for t in range(len(kept)):
        if kept[t]:
            for c in range(6):
                tensors[c, before[t]] = node.tensors[c, t]
    for p in range(len(passes)):
        passes[p, 0], passes[p, 1] = before[node.passes[p, 0]], before[node.passes[p, 1]]
        passes[p, 2] = node.passes[p, 2]
    return node_of(tensors, passes, node.repeats)


@kernel
def _leaders(criterion: Criterion, frames: FloatArray, values: FloatArray, stage: FloatArray) -> IntArray:
    """The rows of the frames that a stage takes, best first. Each wipes its neighbours' `values`."""
    rows, near, least = np.empty(int(stage[FRAMES]), np.int64), math.cos(stage[APART]), 0.0
    for k in range(len(rows)):
        rows[k], most = -1, least
        for row in range(len(values)):
            if values[row] > most * TIE:
                rows[k], most = row, values[row]
        if rows[k] < 0:
            return rows[:k]
        least = max(least, stage[WORTH] * most)
        n, d = load(frames, rows[k])
        for row in range(len(values)):
            normal, direction = load(frames, row)
            aligned = criterion.kind == SMITH_WATSON_TOPPER or abs(dot(d, direction)) > near
            if aligned and abs(dot(n, normal)) > near:
                values[row] = 0.0
    return rows


@kernel
def _climb(
    criterion: Criterion, node: Node, frame: Frame, rival: float, gain: float
) -> tuple[Frame, float, int]:
    """Follow `better_frame` while a step changes more than the share `gain`, and `rival` is within reach.

    A fine climb halves a step that overshoots a kink or a jump; a coarse one stops there. Gives the frame, its
    damage, and the number of cycles in the last count.
    """
    damage, found = damage_in(criterion, node, frame)
    trial = better_frame(criterion, node, frame, damage, found)
    for _ in range(24):
        value, found = damage_in(criterion, node, trial)
        change = value / damage - 1.0
        if value > damage * TIE:
            frame, damage = trial, value
        if not abs(change) > gain + TIE - 1.0 or damage * (1.0 + abs(change)) < rival:
            break
        if change > 0.0:
            trial = better_frame(criterion, node, frame, damage, found)
        elif gain < FINE:
            trial = halfway(frame, trial)
        else:
            break
    return frame, damage, found
