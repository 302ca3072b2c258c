"""The search for the frame that does most damage.

Damage has several maxima over the frames, and it jumps where cycles pair up anew and so carry other peaks.
A grid is screened on a sketch of the history; the best frames that lie apart climb on the whole history;
and the best of those are polished by trial steps, which also cross the jumps.
"""

import math
from typing import NamedTuple

import numpy as np

from feafat.arrays import BoolArray, FloatArray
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
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, dot, load, store, turned

APART = math.cos(0.35)  # frames whose n and d are both closer than this are one candidate
SKETCH_CYCLES = 4  # of each probe's cycles, the most damaging make up the sketch
WORTH_CLIMBING, WORTH_POLISHING = 0.3, 0.8  # shares of the best damage so far


class Effort(NamedTuple):
    """How hard to search."""

    probes: int  # so many of the first frames are counted on the whole history, and give its sketch
    climbs: int
    polishes: int
    trials: FloatArray  # rows of `turned`'s arguments
    widest: float  # the range of sizes at which the trial steps are taken
    finest: float


@kernel
def worst_frame(criterion: Criterion, node: Node, frames: FloatArray, effort: Effort) -> Frame:
    """Search from `frames`, (frames, 2, 3), and overwrite them."""
    values = _screen(criterion, node, frames, effort.probes)
    tops, heights, best = np.empty((effort.climbs, 2, 3)), np.zeros(effort.climbs), 0.0
    for k in range(effort.climbs):
        row = _take_best(criterion, frames, values)
        if row >= 0:
            frame, heights[k] = _climb(criterion, node, load(frames, row), best, 1e-3)
            store(tops, k, frame)
            best = max(best, heights[k])
    winner, most = load(frames, 0), 0.0
    for _ in range(effort.polishes):
        row = _take_best(criterion, tops, heights)
        if row >= 0 and -heights[row] >= WORTH_POLISHING * best:
            frame, _damage = polish(criterion, node, load(tops, row), -heights[row], effort)
            frame, damage = _climb(criterion, node, frame, 0.0, 1e-9)
            if damage > most * (1.0 + 1e-9):
                winner, most = frame, damage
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
                if node.cycles[k, DAMAGE] > node.cycles[worst, DAMAGE] * (1.0 + 1e-9):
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
def _take_best(criterion: Criterion, frames: FloatArray, values: FloatArray) -> int:
    """The row of the highest positive value, or -1. It and its neighbours are struck out by negation."""
    best, most = -1, 0.0
    for row in range(len(values)):
        if values[row] > most * (1.0 + 1e-9):
            best, most = row, values[row]
    if best >= 0:
        n, d = load(frames, best)
        for row in range(len(values)):
            normal, direction = load(frames, row)
            aligned = criterion.kind == SMITH_WATSON_TOPPER or abs(dot(d, direction)) > APART
            if aligned and abs(dot(n, normal)) > APART:
                values[row] = -abs(values[row])
    return best


@kernel
def _climb(criterion: Criterion, node: Node, frame: Frame, rival: float, gain: float) -> tuple[Frame, float]:
    """Follow `better_frame` while a step gains more than the share `gain`, and the `rival` is in reach."""
    damage, found = damage_in(criterion, node, frame)
    for _ in range(12):
        trial = better_frame(criterion, node, frame, damage, found)
        value, found = damage_in(criterion, node, trial)
        before = damage
        if value > damage:
            frame, damage = trial, value
        if value <= before * (1.0 + gain) or value * (value / before) < WORTH_CLIMBING * rival:
            break
    return frame, damage


@kernel
def polish(
    criterion: Criterion, node: Node, frame: Frame, damage: float, effort: Effort
) -> tuple[Frame, float]:
    """Take every trial step that helps, and halve the steps when a round of them gains little."""
    size, trials = effort.widest, effort.trials
    while size >= effort.finest:
        before = damage
        for k in range(len(trials)):
            trial = turned(frame, size * trials[k, 0], size * trials[k, 1], size * trials[k, 2])
            value = damage_in(criterion, node, trial)[0]
            if value > damage * (1.0 + 1e-9):
                frame, damage = trial, value
        if damage <= before * 1.005:
            size /= 2
    return frame, damage
