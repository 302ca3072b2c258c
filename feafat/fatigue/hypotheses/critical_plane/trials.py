"""Trial steps about a frame, which cross the jumps of the damage. On a long history they are counted on a sketch."""

from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.hypotheses.critical_plane.cells import WALL_COLUMNS
from feafat.fatigue.hypotheses.critical_plane.excerpts import sketch
from feafat.fatigue.hypotheses.critical_plane.forms import Form, beside, beside_both, uphill_beside, value_of
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, turned
from feafat.fatigue.hypotheses.critical_plane.inner import inlined_leaf, inner_kernel, inner_leaf
from feafat.fatigue.hypotheses.critical_plane.jumps import ANGLE, jumps_near, side_of
from feafat.fatigue.hypotheses.critical_plane.node import TIE, Node
from feafat.fatigue.hypotheses.critical_plane.scoring import Scoring, damage_in, expansion

REACH = 1.5  # of the steps' size: so far away, a jump is tried
LAPS = 9  # so often at most
MOST_LUCK = 2.5
SAVING = 8.0  # a sketch must be shorter than the history by this factor times the share of the damage that it lacks
TOUCHING = 1e-3  # radians: a centre so near a jump has climbed against it

ONE, OTHER = 3, 4
"""The columns of a step, after `turned`'s arguments: two jumps, by their place in the list from 0 to 1. The trial goes
beyond one that is positive, and stays short of one that is negative."""


class Trial(NamedTuple):
    """Its luck is its damage over what the centre's expansion foretold: the gain of the jumps on the way."""

    frame: Frame
    damage: float
    luck: float


class Surroundings(NamedTuple):
    """What trials about a `centre` need. `whole` and `part` are the damage there of the history and of its sketch."""

    centre: Frame
    size: float  # of the steps, in radians
    sketch: Node
    jumps: FloatArray
    walls: FloatArray  # room for them as `cells` takes them
    whole: tuple[float, Form]  # with its expansion
    part: tuple[float, Form]


@inner_kernel
def surroundings(
    scoring: Scoring, node: Node, counted: tuple[Frame, float, int], size: float, cycles: int
) -> Surroundings:
    """`counted` is the last count's frame, damage and number of cycles. With no `cycles` to sketch, all are counted."""
    centre, damage, found = counted
    whole = part = damage, expansion(scoring, node, damage, found)
    counted_on = node
    if cycles:
        counted_on = sketch(node, found, cycles, scoring.troughs)
        damage, found = damage_in(scoring, counted_on, centre)
        part = damage, expansion(scoring, counted_on, damage, found)
    jumps = jumps_near(scoring, counted_on, centre, found, REACH * size)
    if SAVING * (1.0 - part[0] / whole[0]) * len(counted_on.counted) > len(node.counted):
        counted_on, part = node, whole
    return Surroundings(centre, size, counted_on, jumps, np.empty((len(jumps), WALL_COLUMNS)), whole, part)


@inner_kernel
def unsketched(around: Surroundings, node: Node) -> Surroundings:
    """The same, with trials counted on the whole history."""
    return Surroundings(
        around.centre, around.size, node, around.jumps, around.walls, around.whole, around.whole
    )


@inner_leaf
def best_trials(
    scoring: Scoring, around: Surroundings, steps: FloatArray, first: int, count: int
) -> tuple[Trial, Trial]:
    """Of so many trials from the `first` on, that of most estimated damage, and that of most damage times luck."""
    best = luckiest = Trial(around.centre, -1.0, 1.0)
    for number in range(first, first + count):
        if number // 2 >= LAPS * (len(around.jumps) + number % 2):
            continue
        frame = _trial(around, steps, number)
        trial = estimated(scoring, around, frame, damage_in(scoring, around.sketch, frame)[0])
        if trial.damage > best.damage * TIE:
            best = trial
        if trial.damage * trial.luck > luckiest.damage * luckiest.luck * TIE:
            luckiest = trial
    return best, luckiest


@inlined_leaf
def estimated(scoring: Scoring, around: Surroundings, frame: Frame, damage: float) -> Trial:
    """From the sketch's `damage`. What the sketch leaves out is taken to change smoothly."""
    smooth = expected(scoring, around.whole, around.centre, frame)
    if around.whole[0] != around.part[0]:
        damage += smooth - expected(scoring, around.part, around.centre, frame)
    return Trial(frame, damage, damage / smooth if damage < MOST_LUCK * smooth else MOST_LUCK)


@inlined_leaf
def _trial(around: Surroundings, steps: FloatArray, number: int) -> Frame:
    """Every other trial goes to the highest frame beside a jump, or later steps along one of its sides.

    The rest are plain steps, or go on to an edge in which two jumps meet, if the step's row names those.
    """
    jumps, size, k = around.jumps, around.size, number % len(steps)
    frame = turned(around.centre, size * steps[k, 0], size * steps[k, 1], size * steps[k, 2])
    if number % 2:
        one, other = int(abs(steps[k, ONE]) * len(jumps)), int(abs(steps[k, OTHER]) * len(jumps))
        if one == other:
            return frame
        return beside_both(
            side_of(jumps, one, steps[k, ONE] > 0), side_of(jumps, other, steps[k, OTHER] > 0), frame
        )
    lap, jump = divmod(number // 2, len(jumps))
    if lap == 0:
        return uphill_beside(
            around.whole[1], side_of(jumps, jump, jumps[jump, ANGLE] > TOUCHING), around.centre
        )
    return beside(side_of(jumps, jump, lap % 3 != 2), frame)


@inlined_leaf
def expected(scoring: Scoring, known: tuple[float, Form], centre: Frame, frame: Frame) -> float:
    """The damage in `frame` of one cycle that has the `known` damage and expansion at the `centre`."""
    damage, form = known
    return damage * max(0.0, 1.0 + value_of(form, frame) - value_of(form, centre)) ** scoring.slope
