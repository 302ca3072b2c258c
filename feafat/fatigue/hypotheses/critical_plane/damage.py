"""One node's damage in one frame, and the frame to which its cycles point."""

import math
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.counting.bannantine_socie import COUNT, END, PEAK, PEAK_AT, RISE, START, count_with_peaks
from feafat.fatigue.damage import curve_damage
from feafat.fatigue.hypotheses.critical_plane.criterion import (
    SMITH_WATSON_TOPPER,
    Criterion,
    uniaxial_amplitude,
)
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, uphill, weights

ROUNDING = 1e-12  # of the largest stress: a smaller change is no reversal

AMPLITUDE, DAMAGE, BY_AMPLITUDE, BY_PEAK, PASS = range(6, 11)
"""Further columns of a counted cycle: what `uniaxial_amplitude` gives, the damage, and the pass's number."""


class Node(NamedTuple):
    """A node's history, and room in which each count leaves its histories and cycles."""

    tensors: FloatArray  # (6, samples)
    passes: IntArray  # rows of start, stop, closed
    repeats: FloatArray  # the weight of each pass
    noise: float
    counted: FloatArray
    normal: FloatArray
    cycles: FloatArray


@kernel
def node_of(tensors: FloatArray, passes: IntArray, repeats: FloatArray) -> Node:
    samples, rows, largest = tensors.shape[1], 0, 0.0
    for p in range(len(passes)):
        rows += passes[p, 1] - passes[p, 0] + 1
    for t in range(samples):
        size = 0.0
        for c in range(6):
            size += abs(tensors[c, t])
        largest = size if size > largest else largest
    cycles = np.empty((rows, PASS + 1))
    return Node(tensors, passes, repeats, ROUNDING * largest, np.empty(samples), np.empty(samples), cycles)


@kernel
def damage_in(criterion: Criterion, node: Node, frame: Frame) -> tuple[float, int]:
    """Miner's sum, and the number of cycles that it leaves in `node.cycles`."""
    _resolve(criterion, node, frame)
    total, found, cycles = 0.0, 0, node.cycles
    kind, levels, pieces = criterion.kind, criterion.levels, criterion.pieces
    for p in range(len(node.passes)):
        start, stop, closed = node.passes[p, 0], node.passes[p, 1], node.passes[p, 2] == 1
        if stop - start < 2:
            continue
        counted, normal = node.counted[start:stop], node.normal[start:stop]
        more = count_with_peaks(counted, normal, closed, node.noise, cycles[found:])
        for k in range(found, found + more):
            peak = cycles[k, PEAK] if abs(cycles[k, PEAK]) > node.noise else 0.0
            amplitude, by_amplitude, by_peak = uniaxial_amplitude(
                kind, levels, abs(cycles[k, RISE]) / 2, peak
            )
            cycles[k, COUNT] *= node.repeats[p]
            cycles[k, AMPLITUDE], cycles[k, PASS] = amplitude, p
            cycles[k, BY_AMPLITUDE], cycles[k, BY_PEAK] = by_amplitude, by_peak
            cycles[k, DAMAGE] = cycles[k, COUNT] * curve_damage(pieces, amplitude)
            total += cycles[k, DAMAGE]
        found += more
    return total, found


@kernel
def _resolve(criterion: Criterion, node: Node, frame: Frame) -> None:
    """σn, and the history to count: τd, or E εn for Smith–Watson–Topper."""
    n, d = frame
    v, w = weights(n, n), weights(n, d)
    if criterion.kind == SMITH_WATSON_TOPPER:
        nu = criterion.poisson
        w = weights(n, ((1.0 + nu) * n[0], (1.0 + nu) * n[1], (1.0 + nu) * n[2]))
        w = w[0] - nu, w[1] - nu, w[2] - nu, w[3], w[4], w[5]
    s = node.tensors
    for into, u in ((node.counted, w), (node.normal, v)):
        for t in range(s.shape[1]):
            direct = u[0] * s[0, t] + u[1] * s[1, t] + u[2] * s[2, t]
            into[t] = direct + (u[3] * s[3, t] + u[4] * s[4, t] + u[5] * s[5, t])


@kernel
def samples_of(node: Node, cycle: int) -> tuple[int, int, int, int]:
    """The samples at a cycle's two ends, and those before and after its peak normal stress."""
    p = int(node.cycles[cycle, PASS])
    first, size, at = node.passes[p, 0], node.passes[p, 1] - node.passes[p, 0], node.cycles[cycle, PEAK_AT]
    start, end = first + int(node.cycles[cycle, START]), first + int(node.cycles[cycle, END])
    return start, end, first + int(at) % size, first + math.ceil(at) % size


@kernel
def better_frame(criterion: Criterion, node: Node, frame: Frame, damage: float, found: int) -> Frame:
    """The frame that maximises the first-order expansion of the damage just counted, its cycles held fixed."""
    ranges, peaks, s, cycles = np.zeros(6), np.zeros(6), node.tensors, node.cycles
    for k in range(found):
        share = cycles[k, DAMAGE] / damage
        if share * found > 1e-4:
            start, end, before, after = samples_of(node, k)
            by_range = math.copysign(share * cycles[k, BY_AMPLITUDE] / 2, cycles[k, RISE])
            by_peak, part = share * cycles[k, BY_PEAK], cycles[k, PEAK_AT] - int(cycles[k, PEAK_AT])
            for c in range(6):
                ranges[c] += by_range * (s[c, end] - s[c, start])
                peaks[c] += by_peak * ((1.0 - part) * s[c, before] + part * s[c, after])
    if criterion.kind == SMITH_WATSON_TOPPER:
        for c in range(6):
            peaks[c], ranges[c] = peaks[c] + (1.0 + criterion.poisson) * ranges[c], 0.0
    return uphill(frame, ranges, peaks)
