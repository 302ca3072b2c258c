"""The spectral damage of `weights · σ` at a block of nodes, and its gradient."""

from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.spectral.duty import Duty, exposure_damage, step_damage

NUDGE = 1e-7  # of weights, whose length is about 1


class Block(NamedTuple):
    duty: Duty
    moments: FloatArray  # (nodes, exposures, orders, 6, 6)
    means: FloatArray  # (nodes, exposures, 6)


class Equivalent(NamedTuple):
    """`weights · σ` at one node, exposure by exposure."""

    moments: FloatArray  # (exposures, orders)
    means: FloatArray
    damages: FloatArray


@kernel
def _room(block: Block) -> Equivalent:
    exposures, orders = block.moments.shape[1:3]
    return Equivalent(np.empty((exposures, orders)), np.empty(exposures), np.empty(exposures))


@kernel
def _damage(block: Block, node: int, w: FloatArray, into: Equivalent) -> float:
    total = 0.0
    for e in range(len(into.means)):
        for order in range(into.moments.shape[1]):
            moment = 0.0
            for i in range(6):
                half = 0.5 * block.moments[node, e, order, i, i] * w[i]
                for j in range(i):
                    half += block.moments[node, e, order, i, j] * w[j]
                moment += 2.0 * half * w[i]
            into.moments[e, order] = moment
        into.means[e] = 0.0
        for i in range(6):
            into.means[e] += block.means[node, e, i] * w[i]
        into.damages[e] = exposure_damage(block.duty, e, into.moments[e], into.means[e])
        total += into.damages[e]
    return total + step_damage(block.duty, into.means, into.means) if block.duty.steps else total


@kernel
def damages(block: Block, nodes: IntArray, weights: FloatArray) -> FloatArray:
    """The damage, (len(nodes), trials), for `weights`, (len(nodes), trials, 6) or, for all alike, (1, trials, 6)."""
    found, room = np.empty((len(nodes), weights.shape[1])), _room(block)
    for i in range(len(nodes)):
        for trial in range(weights.shape[1]):
            found[i, trial] = _damage(block, nodes[i], weights[i % len(weights), trial], room)
    return found


@kernel
def uphill(block: Block, nodes: IntArray, weights: FloatArray, damage: FloatArray) -> FloatArray:
    """The gradient of the `damage` at `weights`, (len(nodes), 6), scaled to length 1; zero where it is level."""
    slopes, room, w = np.zeros((len(nodes), 6)), _room(block), np.empty(6)
    for i in range(len(nodes)):
        if not 0.0 < damage[i] < np.inf:
            continue
        squared = 0.0
        for k in range(6):
            for j in range(6):
                w[j] = weights[i, j] + (NUDGE if j == k else 0.0)
            slopes[i, k] = min(_damage(block, nodes[i], w, room) / damage[i] - 1.0, 1.0)
            squared += slopes[i, k] ** 2
        for k in range(6):
            slopes[i, k] /= np.sqrt(squared) if squared > 0.0 else 1.0
    return slopes


@kernel
def equivalents(block: Block, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For one set of weights a node: its damage, and each exposure's mean, variance and damage, (3, nodes, ·)."""
    damage, room = np.empty(len(weights)), _room(block)
    parts = np.empty((3, len(weights), len(room.means)))
    for node in range(len(weights)):
        damage[node] = _damage(block, node, weights[node], room)
        for e in range(len(room.means)):
            parts[0, node, e], parts[1, node, e] = room.means[e], room.moments[e, 0]
            parts[2, node, e] = room.damages[e]
    return damage, parts
