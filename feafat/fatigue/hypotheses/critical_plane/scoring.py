"""One node's damage in one frame, and its first-order expansion in the frame.

The search serves any law that gives a cycle's damage. Such a law is a named tuple, for whose class kernels are
registered with `miner_sum` and `sensitivities`.
"""

import math
from collections.abc import Callable
from functools import singledispatch
from typing import Any, NamedTuple

from numba.extending import overload

from feafat.fatigue.counting.bannantine_socie import COUNT, PEAK, PEAK_AT, count_with_peaks
from feafat.fatigue.hypotheses.critical_plane.forms import ZERO, Form, Tensor, added, tensor_at
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, weights
from feafat.fatigue.hypotheses.critical_plane.inner import inlined_leaf, inner_leaf
from feafat.fatigue.hypotheses.critical_plane.node import PASS, TROUGH, TROUGH_AT, Node, carried_at, swing_of


class Scoring(NamedTuple):
    """What is counted on a plane, and the law that weighs it."""

    law: Any
    shear: bool  # the shear along the frame's direction is counted, or else the normal component
    slope: float  # a typical m of the damage's power law
    poisson: float = 0.0  # turns a normal stress into a strain, for counting
    limit: float = 0.0  # an AMPLITUDE at which the damage jumps
    loops: bool = False  # as `count_with_peaks` takes it
    troughs: bool = False  # the law reads TROUGH


@singledispatch
def miner_sum(law: Any, node: Node, found: int) -> float:
    """Of the cycles just counted. It fills in their AMPLITUDE and `node.damages`."""
    raise NotImplementedError


@singledispatch
def sensitivities(law: Any, node: Node, cycle: int) -> tuple[float, float, float]:
    """The derivatives of the logarithm of a cycle's damage by its half range, its PEAK and its TROUGH."""
    raise NotImplementedError


def _dispatch_in_kernels(generic: Any) -> None:
    @overload(generic, inline="always")
    def _(law, node, number) -> Callable[..., Any]:  # type: ignore[no-untyped-def]
        registered = generic.dispatch(law.instance_class)
        return lambda law, node, number: registered(law, node, number)


_dispatch_in_kernels(miner_sum)
_dispatch_in_kernels(sensitivities)


@inner_leaf
def damage_in(scoring: Scoring, node: Node, frame: Frame) -> tuple[float, int]:
    """Miner's sum, and the number of cycles that it leaves in `node.cycles`."""
    resolve(scoring, node, frame)
    found, cycles = 0, node.cycles
    for _ in range(1 + scoring.troughs):  # troughs are the peaks of the opposite history
        for k in range(found):
            cycles[k, TROUGH], cycles[k, TROUGH_AT] = -cycles[k, PEAK], cycles[k, PEAK_AT]
        for t in range(len(node.normal) * scoring.troughs):
            node.normal[t] = -node.normal[t]
        found = _count(node, scoring.loops)
    return miner_sum(scoring.law, node, found), found


@inner_leaf
def ceiling(scoring: Scoring, node: Node, found: int) -> float:
    """Miner's sum if all the cycles just counted carried the history's highest peak, which it leaves in them.

    Ranges do not jump, so this is continuous, and no jump leads above it. That does not hold under a fatigue limit,
    nor for a law that reads troughs, and then there is no ceiling.
    """
    if scoring.limit > 0.0 or scoring.troughs:
        return math.inf
    peak = -math.inf
    for value in node.normal:
        peak = max(peak, value)
    for k in range(found):
        node.cycles[k, PEAK] = peak
    return miner_sum(scoring.law, node, found)


@inlined_leaf
def _count(node: Node, loops: bool) -> int:
    found = 0
    for p in range(len(node.passes)):
        start, stop, closed = node.passes[p, 0], node.passes[p, 1], node.passes[p, 2] == 1
        if stop - start >= 2:
            counted, normal, rows = node.counted[start:stop], node.normal[start:stop], node.cycles[found:]
            more = count_with_peaks(counted, normal, closed, node.noise, node.stack, rows, loops)
            for k in range(more):
                rows[k, COUNT], rows[k, PASS] = rows[k, COUNT] * node.repeats[p], p
            found += more
    return found


@inlined_leaf
def resolve(scoring: Scoring, node: Node, frame: Frame) -> None:
    """The history to count, and the normal component that its cycles carry."""
    n, d = frame
    v, w = weights(n, n), weights(n, d)
    if not scoring.shear:
        nu = scoring.poisson
        w = added((-nu, -nu, -nu, 0.0, 0.0, 0.0), 1.0 + nu, v)
    s, counted, normal = node.tensors, node.counted, node.normal
    for t in range(s.shape[1]):
        tensor = tensor_at(s, t)
        counted[t], normal[t] = _weighted(w, tensor), _weighted(v, tensor)
    if len(s) > 6:
        s = s[6:]
        for t in range(s.shape[1]):
            normal[t] = _weighted(v, tensor_at(s, t))


@inlined_leaf
def _weighted(w: Tensor, s: Tensor) -> float:
    return (w[0] * s[0] + w[1] * s[1] + w[2] * s[2]) + (w[3] * s[3] + w[4] * s[4] + w[5] * s[5])


@inlined_leaf
def form_of(scoring: Scoring, counted: Tensor, normal: Tensor) -> Form:
    """The counted history's value at one tensor, plus the normal component of another."""
    if scoring.shear:
        return counted, normal
    trace = counted[0] + counted[1] + counted[2]
    normal = added(normal, -scoring.poisson, (trace, trace, trace, 0.0, 0.0, 0.0))
    return ZERO, added(normal, 1.0 + scoring.poisson, counted)


@inlined_leaf
def with_cycle(scoring: Scoring, node: Node, cycle: int, weight: float, sums: Form) -> Form:
    """Add so many times the expansion of the logarithm of a cycle's damage to the two arguments of `form_of`."""
    by_range, by_peak, by_trough = sensitivities(scoring.law, node, cycle)
    carried = added(sums[1], weight * by_peak, carried_at(node, cycle, PEAK_AT))
    if scoring.troughs:
        carried = added(carried, weight * by_trough, carried_at(node, cycle, TROUGH_AT))
    return added(sums[0], weight * by_range / 2, swing_of(node, cycle)), carried


@inner_leaf
def expansion(scoring: Scoring, node: Node, damage: float, found: int) -> Form:
    """The form that changes as `log(damage) / slope` does, to first order, with the cycles just counted held fixed."""
    sums = ZERO, ZERO
    for k in range(found if 0.0 < damage < math.inf else 0):
        if node.damages[k] * found > 1e-4 * damage:
            sums = with_cycle(scoring, node, k, node.damages[k] / damage / scoring.slope, sums)
    return form_of(scoring, sums[0], sums[1])
