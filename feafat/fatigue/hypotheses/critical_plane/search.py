"""The search for the frame that does most damage.

Damage has several maxima over the frames, and it jumps (see `jumps`). So a grid is screened, on an excerpt of the
history if that is long. Then, in stages, the best frames that lie apart climb their own slopes and try steps around
them and across the nearest jumps. The best of those settle at the summits of their `cells`. From stage to stage
the frames get fewer and the steps shorter.

A frame just beyond a jump may be lower than the summit that it came from, and yet lead to a higher one. So the middle
stages favour "lucky" frames, which do more damage than the slope towards them foretold.
"""

import math
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.hypotheses.critical_plane.climbs import climb, settled
from feafat.fatigue.hypotheses.critical_plane.excerpts import excerpt, mark_ends
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, dot, load, store
from feafat.fatigue.hypotheses.critical_plane.inner import inlined_leaf, inner_kernel, inner_leaf
from feafat.fatigue.hypotheses.critical_plane.node import TIE, Node
from feafat.fatigue.hypotheses.critical_plane.scoring import Scoring, ceiling, damage_in
from feafat.fatigue.hypotheses.critical_plane.trials import (
    MOST_LUCK,
    Trial,
    best_trials,
    surroundings,
    unsketched,
)

OF_PROBES = 4  # so many of their most damaging cycles make up the excerpt on which the grid is screened
COARSE = 0.1  # radians: a stage whose frames are so far apart tries their conjugates too
RIVALLING = 0.95  # of the best damage: a trial whose estimate reaches it is counted on the whole history
MISLED = 0.02  # of the best damage: if that count differs by more, further trials do without the sketch
PROMISING = 0.6  # of the best damage: a trial that reaches it settles
RISE = 0.5  # a centre's trials are spared if its `ceiling`, raised by this share per radian, is below the best damage
LUCKY = 1.03  # a frame whose luck raises its rank by less is like any other

FRAMES, APART, WORTH, BATCHES, TRIALS, SIZE, GAIN, HOPE = range(8)
"""The columns of a stage. It takes so many frames, so many radians apart, with that share of the best damage at least.
Each climbs while a step gains the share GAIN, then tries batches of steps of that size and keeps the best of each.
In choosing its frames, a stage multiplies their damage by their luck to the power HOPE."""


class Effort(NamedTuple):
    """How hard to search."""

    probes: int  # so many of the first frames are counted on the whole history, and give the grid's excerpt
    sketched: int  # if not 0, trials are counted on a sketch of at most so many cycles
    stages: FloatArray
    steps: FloatArray  # rows as `trials` describes them, taken in turn


class Known(NamedTuple):
    """Frames and their damage, which is an estimate only where it is well below the best. Empty rows have none."""

    frames: FloatArray
    damages: FloatArray
    luck: FloatArray  # as a `Trial` has it, with that of the centres that led to it


@inner_kernel
def best_frames(
    scoring: Scoring, node: Node, grid: FloatArray, seeds: FloatArray, effort: Effort
) -> FloatArray:
    """As many as the last stage takes, the worst for the part first. All frames are (frames, 2, 3).

    The search starts from `grid`, and from `seeds`, which are always counted on the whole history.
    """
    room = 0
    for stage in effort.stages:
        room += int(stage[FRAMES] * (4 * stage[BATCHES] + 3))
    known = Known(np.empty((room, 2, 3)), np.zeros(room), np.ones(room))
    size = 0 * room  # for a literal 0, numba would compile `_explore` a second time
    frames = np.concatenate((grid, seeds))
    values = _screen(scoring, node, frames, effort.probes, len(grid))
    luck = np.ones(len(frames))
    for stage in effort.stages:
        for row in range(len(values) if stage[HOPE] else 0):
            values[row] *= luck[row] ** stage[HOPE]
        for row in _leaders(scoring, frames, values, stage):
            size = _explore(scoring, node, load(frames, row), luck[row], effort, stage, known, size)
        frames, values, luck = known.frames, known.damages[:size].copy(), known.luck
    rows = _leaders(scoring, frames, values, effort.stages[-1])
    best = np.empty((max(len(rows), 1), 2, 3))
    for k in range(len(best)):
        store(best, k, load(frames, rows[k]) if len(rows) else load(grid, 0))
    return best


@inner_kernel
def _explore(
    scoring: Scoring,
    node: Node,
    start: Frame,
    luck: float,
    effort: Effort,
    stage: FloatArray,
    known: Known,
    size: int,
) -> int:
    """Add the top of a climb, and the best frames about it, to the `size` that are `known`. Gives the new size.

    A lucky `start` does not climb, since it would fall back over the jump that it has crossed. For the same reason
    a trial is kept beside the frame at which it settles.
    """
    most, trials = known.damages[_best(known.damages[:size])], int(stage[TRIALS])
    luck = luck if luck ** stage[HOPE] > LUCKY else 1.0
    centre, damage, found = climb(
        scoring, node, start, stage[WORTH] * most, math.inf if luck > 1.0 else stage[GAIN]
    )
    size = _note(known, size, Trial(centre, damage, luck))
    if stage[BATCHES] and damage * luck ** stage[HOPE] >= stage[WORTH] * most:
        found = damage_in(scoring, node, centre)[1] if found < 0 else found
        around = surroundings(scoring, node, (centre, damage, found), stage[SIZE], effort.sketched)
        steps, most = effort.steps[size * 2 % (len(effort.steps) // 2) :], max(most, damage)
        hopeless = ceiling(scoring, node, found) * (1.0 + RISE * stage[SIZE]) < most
        both = Trial(centre, damage, 1.0), Trial(centre, damage, 1.0)
        for batch in range(-1, 0 if hopeless else int(stage[BATCHES])):  # the centre settles first
            estimating = len(around.sketch.counted) < len(node.counted)
            if batch >= 0:
                both = best_trials(scoring, around, steps, batch * trials, trials)
            for k in range(2 if stage[HOPE] and both[1].damage < both[0].damage else 1):
                tried = both[k]
                higher = (
                    settled(scoring, around, tried.frame, most) if tried.damage > PROMISING * most else tried
                )
                for version in range(1 if batch < 0 else 0, 2 if higher.damage > tried.damage * TIE else 1):
                    frame, value, gained = higher if version else tried
                    if estimating and value >= RIVALLING * most:
                        estimate, value = value, damage_in(scoring, node, frame)[0]
                        around = unsketched(around, node) if abs(estimate - value) > MISLED * most else around
                    gained = max(1.0, min(luck * gained, MOST_LUCK))
                    if value * gained ** stage[HOPE] >= _bar(stage, most):
                        size = _note(known, size, Trial(frame, value, gained))
    if scoring.shear and stage[APART] >= COARSE:
        conjugate = centre[1], centre[0]  # it has the same cycles, with other peaks
        size = _note(known, size, Trial(conjugate, damage_in(scoring, node, conjugate)[0], 1.0))
    return size


@inlined_leaf
def _bar(stage: FloatArray, most: float) -> float:
    """The damage that a trial needs to be of use to the next stage, which asks for more than this one."""
    return most * stage[WORTH] * (2.0 - stage[WORTH])


@inlined_leaf
def _note(known: Known, size: int, trial: Trial) -> int:
    store(known.frames, size, trial.frame)
    known.damages[size], known.luck[size] = trial.damage, trial.luck
    return size + 1


@inner_leaf
def _best(values: FloatArray) -> int:
    best, most = 0, 0.0
    for row in range(len(values)):
        if values[row] > most:
            best, most = row, values[row] * TIE
    return best


@inner_kernel
def _screen(scoring: Scoring, node: Node, frames: FloatArray, probes: int, seeds: int) -> FloatArray:
    """Each frame's damage. Those between the `probes` and the row `seeds` are counted on the probes' excerpt."""
    values, kept = np.zeros(len(frames)), np.zeros(len(node.counted) if probes else 0, np.bool_)
    for row in range(probes):
        values[row], found = damage_in(scoring, node, load(frames, row))
        mark_ends(node, found, OF_PROBES, scoring.troughs, kept)
    part = excerpt(node, kept) if probes else node
    scale = math.inf  # the excerpt's least shortfall, so that the probes where it falls shorter stand out
    for row in range(probes):
        ratio = values[row] / damage_in(scoring, part, load(frames, row))[0]
        scale = ratio if 0.0 < ratio < scale else scale
    for row in range(probes, len(frames)):
        values[row] = damage_in(scoring, part if row < seeds else node, load(frames, row))[0]
        values[row] *= scale if scale < math.inf and row < seeds else 1.0
    return values


@inner_kernel
def _leaders(scoring: Scoring, frames: FloatArray, values: FloatArray, stage: FloatArray) -> IntArray:
    """The rows of the frames that a stage takes, best first. Each wipes its neighbours' `values`."""
    rows, near, least = np.empty(int(stage[FRAMES]), np.int64), math.cos(stage[APART]), 0.0
    for k in range(len(rows)):
        rows[k] = _best(values)
        if not (len(values) and values[rows[k]] > least):
            return rows[:k]
        least = max(least, stage[WORTH] * values[rows[k]] / MOST_LUCK ** stage[HOPE])
        n, d = load(frames, rows[k])
        for row in range(len(values)):
            normal, direction = load(frames, row)
            aligned = not scoring.shear or abs(dot(d, direction)) > near
            if aligned and abs(dot(n, normal)) > near:
                values[row] = 0.0
    return rows
