"""Excerpts of a node's history, which keep its damaging cycles and are quick to count.

The samples to keep are marked after a count, and an excerpt serves the frames near those that were counted.
"""

import math

import numpy as np
from numpy import uintp

from feafat.arrays import BoolArray, IntArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.counting.bannantine_socie import END, LAST, PEAK_AT, RISE, START
from feafat.fatigue.hypotheses.critical_plane.inner import inner_kernel, inner_leaf
from feafat.fatigue.hypotheses.critical_plane.node import (
    AMPLITUDE,
    TROUGH_AT,
    Node,
    most_damaging,
    node_of,
    sample_of,
)
from feafat.fatigue.search.problem import marked

NARROW, WIDE = 0.01, 0.06  # of a cycle's range: how far down the flanks of its turning points are kept
LONGEST_FLANK = 100  # samples
NEARLY, FEWEST = (
    0.7,
    6,
)  # a sketch has the cycles with this share of the worst one's amplitude, and so many at least


@kernel
def excerpt(node: Node, kept: BoolArray) -> Node:
    """The node with only the `kept` samples."""
    tensors, passes = marked(node.tensors, node.passes.astype(np.float64), kept)
    return node_of(tensors, passes.astype(np.int64), node.repeats)


@inner_kernel
def mark_ends(node: Node, found: int, count: int, troughs: bool, kept: BoolArray) -> None:
    """Mark the ends and peaks of so many of the most damaging cycles."""
    for cycle in most_damaging(node, found, count):
        for column in (START, END, PEAK_AT, TROUGH_AT if troughs else PEAK_AT):
            kept[sample_of(node, cycle, column, 0)] = True


@inner_kernel
def sketch(node: Node, found: int, most: int, troughs: bool) -> Node:
    """The most damaging cycle and those that are nearly as large, up to `most` of them.

    As many more, which may come to interrupt those or lend them their peaks, are there by their ends and peaks alone.
    """
    cycles, count = most_damaging(node, found, most), 0
    for cycle in cycles:
        count += node.cycles[cycle, AMPLITUDE] > NEARLY * node.cycles[cycles[0], AMPLITUDE]
    count = max(count, FEWEST)
    kept = mark_cycles(node, cycles[:count], NARROW, troughs)
    mark_ends(node, found, min(2 * count, most), troughs, kept)
    return excerpt(node, kept)


@kernel
def mark_cycles(node: Node, cycles: IntArray, flank: float, troughs: bool) -> BoolArray:
    """The samples of these cycles, and of the extremes between them, which they may come to pair with or carry."""
    kept = np.zeros(len(node.counted), np.bool_)
    for cycle in cycles:
        _mark_cycle(node, cycle, flank, kept)
        for later in range(-1, 2 if troughs else -1):
            kept[sample_of(node, cycle, TROUGH_AT, later)] = True
    _mark_extremes_between(node, troughs, kept)
    return kept


@inner_leaf
def _mark_cycle(node: Node, cycle: int, flank: float, kept: BoolArray) -> None:
    """Mark its turning points, its peak and its closing. On nearby frames, each moves to a nearby sample."""
    drop = flank * abs(node.cycles[cycle, RISE])
    for column in (START, END):
        turn = sample_of(node, cycle, column, 0)
        kept[turn] = True
        for sense in (-1, 1):
            t = turn
            for steps in range(1, LONGEST_FLANK):
                t = sample_of(node, cycle, column, sense * steps)
                kept[t] |= flank > NARROW
                if abs(node.counted[t] - node.counted[turn]) > drop:
                    break
            kept[t] = True
    for later in range(-1, 2):
        kept[sample_of(node, cycle, PEAK_AT, later)] = True
    for later in range(2):
        kept[sample_of(node, cycle, LAST, later)] = True


@inner_leaf
def _mark_extremes_between(node: Node, troughs: bool, kept: BoolArray) -> None:
    """Mark each pass's ends, and in each gap between marks the counted history's extremes and the highest σn."""
    for p in range(len(node.passes)):
        kept[node.passes[p, 0]] = kept[node.passes[p, 1] - 1] = True
    counted, normal, noise, t = node.counted, node.normal, node.noise, 0
    while t < len(kept):
        if kept[uintp(t)]:
            t += 1
            continue
        first = low = high = peak = t
        lowest, highest, top = math.inf, -math.inf, -math.inf  # to be passed by more than rounding
        while t < len(kept) and not kept[uintp(t)]:
            value, carried = counted[uintp(t)], normal[uintp(t)]
            if (value < lowest) | (value > highest) | (carried > top):
                low, lowest = (t, value - noise) if value < lowest else (low, lowest)
                high, highest = (t, value + noise) if value > highest else (high, highest)
                peak, top = (t, carried + noise) if carried > top else (peak, top)
            t += 1
        kept[low] = kept[high] = kept[peak] = True
        if troughs:
            trough = first
            for k in range(first, t):
                trough = k if normal[k] < normal[trough] else trough
            kept[trough] = True
