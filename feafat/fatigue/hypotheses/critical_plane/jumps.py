"""Where the damage jumps, near a frame that was just counted.

It jumps where two turning points change rank, so that cycles pair up anew and carry other peaks; where a turning point
moves to the next sample, and takes the cycle's start with it; where one range grows to interrupt another; and where a
cycle passes the fatigue limit. Each is a surface on which a form has a certain level.
The worst frame often lies in a sliver between two. A trial just beside one finds a sliver of any width.
"""

import math

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.counting.bannantine_socie import END, INTERRUPTING, RISE, START
from feafat.fatigue.hypotheses.critical_plane.forms import (
    ZERO,
    Form,
    Side,
    added,
    gradient,
    tensor_at,
    value_of,
)
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, dot
from feafat.fatigue.hypotheses.critical_plane.inner import inlined_leaf, inner_kernel, inner_leaf
from feafat.fatigue.hypotheses.critical_plane.node import (
    AMPLITUDE,
    PASS,
    TIE,
    Node,
    most_damaging,
    sample_of,
    swing_of,
)
from feafat.fatigue.hypotheses.critical_plane.scoring import Scoring, form_of, with_cycle

LEADING, RIVALS = (
    10,
    14,
)  # the jumps of so many cycles are sought, and so many may interrupt them or pass a limit
MOST = 32  # jumps, the nearest
SLIGHT = 0.01  # of the worst cycle's damage: a cycle that does less causes no jump of its own
OVERTAKING, BLOCKING = 2.0, 0.3
"""Times the reach and a cycle's range: a sample so far from a turning point's level may come to tie with it, and
one so far outside the range shields the cycle from all that lies beyond."""

LEVEL, SIDE, ANGLE = range(12, 15)
"""The columns of a jump, after S and N: the form's level there, the frame's side of it (±1), and its distance."""

Near = tuple[Frame, float, float]  # the frame, the reach, and a negligible stress


@inner_kernel
def jumps_near(scoring: Scoring, node: Node, frame: Frame, found: int, reach: float) -> FloatArray:
    """The jumps within `reach` radians of the `frame` just counted, the nearest first."""
    jumps, size, cycles = np.empty((MOST + 1, ANGLE + 1)), 0, most_damaging(node, found, RIVALS)
    near = frame, reach, 1e3 * node.noise
    for i, one in enumerate(cycles):
        if scoring.limit > 0.0 and node.cycles[one, AMPLITUDE] > 0.0:
            form, level = _at_the_limit(scoring, node, one, frame)
            size = _insert(jumps, size, form, level, near)
        if i >= LEADING or not (scoring.limit > 0.0 or node.damages[one] > SLIGHT * node.damages[cycles[0]]):
            continue
        stretch = _stretch(node, one, BLOCKING * reach)
        for column in (START, END):
            size = _insert_ties(scoring, node, one, column, stretch, jumps, size, near)
        for other in cycles if not scoring.loops else cycles[:0]:
            if _may_interrupt(node, one, other, stretch):
                swings = added(swing_of(node, other), -INTERRUPTING, swing_of(node, one))
                size = _insert(jumps, size, form_of(scoring, swings, ZERO), 0.0, near)
    return jumps[:size]


@inlined_leaf
def side_of(jumps: FloatArray, row: int, beyond: bool) -> Side:
    """Just `beyond` a jump, or just short of it."""
    j = jumps[row]
    form = (j[0], j[1], j[2], j[3], j[4], j[5]), (j[6], j[7], j[8], j[9], j[10], j[11])
    return form, j[LEVEL], -j[SIDE] if beyond else j[SIDE]


@inner_leaf
def _stretch(node: Node, cycle: int, slack: float) -> tuple[int, int]:
    """From when to when the counted history stays within a cycle's range, give or take the share `slack` of it.

    Whatever the cycle may come to pair with or carry lies there. Times are in samples after its START.
    """
    p, start, rise = int(node.cycles[cycle, PASS]), int(node.cycles[cycle, START]), node.cycles[cycle, RISE]
    samples, closed = node.passes[p, 1] - node.passes[p, 0], node.passes[p, 2] == 1
    middle, width = node.counted[sample_of(node, cycle, START, 0)] + rise / 2, abs(rise) * (0.5 + slack)
    first = last = 0
    while last < samples - 1 - (0 if closed else start):
        last += 1
        if abs(node.counted[sample_of(node, cycle, START, last)] - middle) > width:
            break
    while first > (last + 1 - samples if closed else -start):
        first -= 1
        if abs(node.counted[sample_of(node, cycle, START, first)] - middle) > width:
            break
    return first, last


@inner_leaf
def _insert_ties(
    scoring: Scoring,
    node: Node,
    cycle: int,
    column: int,
    stretch: tuple[int, int],
    jumps: FloatArray,
    size: int,
    near: Near,
) -> int:
    """Add the jumps at which a turning point ties with the sample next to it, or with a like turn in the `stretch`."""
    turn, rise, counted = sample_of(node, cycle, column, 0), node.cycles[cycle, RISE], node.counted
    sense, slack = (
        math.copysign(1.0, rise if column == END else -rise),
        min(OVERTAKING * near[1], 0.5) * abs(rise),
    )
    for later in range(stretch[0], stretch[1] + 1):
        t = sample_of(node, cycle, START, later)
        if t == turn or abs(counted[t] - counted[turn]) > slack:
            continue
        before = sample_of(node, cycle, START, max(later - 1, stretch[0]))
        after = sample_of(node, cycle, START, min(later + 1, stretch[1]))
        if turn in (before, after) or sense * counted[t] >= max(
            sense * counted[before], sense * counted[after]
        ):
            gap = added(tensor_at(node.tensors, t), -1.0, tensor_at(node.tensors, turn))
            size = _insert(jumps, size, form_of(scoring, gap, ZERO), 0.0, near)
    return size


@inlined_leaf
def _may_interrupt(node: Node, one: int, other: int, stretch: tuple[int, int]) -> bool:
    """Whether `other` is the smaller, and starts in the `stretch` of `one`."""
    cycles, p = node.cycles, int(node.cycles[one, PASS])
    if cycles[other, PASS] != p or not abs(cycles[other, RISE]) * TIE < abs(cycles[one, RISE]):
        return False
    later = int(cycles[other, START] - cycles[one, START])
    return (later - stretch[0]) % (node.passes[p, 1] - node.passes[p, 0]) <= stretch[1] - stretch[0]


@inner_leaf
def _at_the_limit(scoring: Scoring, node: Node, cycle: int, frame: Frame) -> tuple[Form, float]:
    """The first-order expansion of a cycle's amplitude, and the level at which that reaches the fatigue limit.

    An amplitude that is a product falls short of its expansion, so the level lies a little farther.
    """
    swing, peak = with_cycle(scoring, node, cycle, 1.0 / node.slopes[cycle], (ZERO, ZERO))
    form = form_of(scoring, swing, peak)
    gap = scoring.limit / node.cycles[cycle, AMPLITUDE] - 1.0
    return form, value_of(form, frame) + gap + 0.5 * gap**2


@inner_leaf
def _insert(jumps: FloatArray, size: int, form: Form, level: float, near: Near) -> int:
    """Add a jump in its place, and give the new `size`."""
    frame, reach, negligible = near[0], near[1], near[2] if level == 0.0 else 0.0
    slope, height = gradient(form, frame), value_of(form, frame) - level
    steepness = math.sqrt(dot(slope, slope))
    if not (steepness > negligible and abs(height) < reach * steepness):
        return size
    angle, at = abs(height) / steepness, 0
    while at < size and jumps[at, ANGLE] < angle - 1e-9:
        at += 1
    if (
        at < size and jumps[at, ANGLE] < angle + 1e-9 and angle > 1e-9
    ):  # the same again, in a repeating history
        return size
    for row in range(size, at, -1):
        for column in range(ANGLE + 1):
            jumps[row, column] = jumps[row - 1, column]
    for c in range(6):
        jumps[at, c], jumps[at, 6 + c] = form[0][c], form[1][c]
    jumps[at, LEVEL], jumps[at, SIDE], jumps[at, ANGLE] = level, -1.0 if height < -negligible else 1.0, angle
    return min(size + 1, MOST)
