"""The search for the frame that does most damage.

Damage has several maxima over the frames, and it jumps where cycles pair up anew and so carry other peaks.
So a grid is screened, on a sketch of the history if that is long. Then, in stages on the whole history, the
best frames that lie apart climb their own slopes and try steps around them, which cross the jumps. From
stage to stage the frames get fewer and the steps shorter.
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

SKETCH_CYCLES = 4  # of each probe's cycles, the most damaging make up the sketch
FINE = 5e-3  # a climb that goes on for smaller gains is a fine one
TIE = 1.0 + 1e-9  # rounding must not choose between frames

FRAMES, APART, WORTH, STEPS, SIZE, GAIN = range(6)
"""The columns of a stage. It takes so many frames, so many radians apart, with that share of the best
damage at least. Each climbs while a step gains the share GAIN, then tries so many steps of that size."""


class Effort(NamedTuple):
    """How hard to search."""

    probes: int  # so many of the first frames are counted on the whole history, and give its sketch
    stages: FloatArray
    steps: FloatArray  # rows of `turned`'s arguments, taken in turn


@kernel
def worst_frame(criterion: Criterion, node: Node, grid: FloatArray, effort: Effort) -> Frame:
    """Search from the frames of `grid`, (frames, 2, 3)."""
    room = 0
    for stage in effort.stages:
        room += int(stage[FRAMES] * (stage[STEPS] + 1))
    frames, damages, size, step = np.empty((room, 2, 3)), np.zeros(room), 0, 0
    known, values = grid, _screen(criterion, node, grid, effort.probes)
    winner, most = load(grid, 0), 0.0
    for stage in effort.stages:
        for row in _leaders(criterion, known, values, stage):
            centre, damage = _climb(criterion, node, load(known, row), stage[WORTH] * most, stage[GAIN])
            for k in range(int(stage[STEPS]) + 1):
                frame = centre
                if k:
                    along, across, spin = effort.steps[step % len(effort.steps)]
                    frame = turned(centre, stage[SIZE] * along, stage[SIZE] * across, stage[SIZE] * spin)
                    damage, step = damage_in(criterion, node, frame)[0], step + 1
                store(frames, size, frame)
                damages[size], size = damage, size + 1
                if damage > most * TIE:
                    winner, most = frame, damage
        known, values = frames, damages[:size].copy()
    return winner


@kernel
def _screen(criterion: Criterion, node: Node, frames: FloatArray, probes: int) -> FloatArray:
    """Each frame's damage: the probes' on the whole history, the others' on its sketch."""
    values, kept = np.zeros(len(frames)), np.zeros(node.tensors.shape[1], np.bool_)
    for row in range(probes):
        values[row], found = damage_in(criterion, node, load(frames, row))
        for _ in range(min(SKETCH_CYCLES, found)):
            worst = 0
            for k in range(found):
                if node.cycles[k, DAMAGE] > node.cycles[worst, DAMAGE] * TIE:
                    worst = k
            node.cycles[worst, DAMAGE] = -1.0
            for sample in samples_of(node, worst):
                kept[sample] = True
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
def _climb(criterion: Criterion, node: Node, frame: Frame, rival: float, gain: float) -> tuple[Frame, float]:
    """Follow `better_frame` while a step changes more than the share `gain`, and `rival` is within reach.

    A fine climb halves a step that overshoots a kink or a jump; a coarse one stops there.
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
    return frame, damage
