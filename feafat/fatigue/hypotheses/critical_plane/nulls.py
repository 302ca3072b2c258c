"""The frames in which only a sine is counted, because one or two irregular loads beside it cancel there.

The sine's like cycles then nest in one another, span the irregular loads' peaks and all carry those. So the damage has
a ridge along these frames, too narrow for a grid, with no slope that leads to it.
"""

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue import tensors
from feafat.fatigue.compiled import kernel
from feafat.fatigue.hypotheses.critical_plane.frames import load
from feafat.fatigue.hypotheses.critical_plane.node import Node
from feafat.fatigue.hypotheses.critical_plane.scoring import Scoring, damage_in
from feafat.fatigue.search.ridges import holds_a_sine

_SHORTEST = 100  # samples; fewer hold too few cycles to nest
_STARTS, _NEWTON = 96, 8
_HOPEFUL = 0.6  # of the damage found elsewhere
_ALONG = ((4, 0.2), (3, 0.1), (2, 0.05), (1, 0.025), (1, 0.012))  # frames kept, and their steps in radians
_STEPS = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
_FRINGE = (
    np.random.default_rng(0).normal(size=(3, 100, 3)) * np.append(0, np.geomspace(1e-4, 0.03, 99))[:, None]
)
"""Rounds of steps off the ridge. Its top lies to one side, the closer the more alike the sine's cycles are."""


def loads_beside_a_sine(values: FloatArray) -> IntArray:
    """Their rows, or none unless there is one sine, and a frame has enough freedom to cancel the others."""
    varying = np.flatnonzero(np.ptp(values, axis=1))
    if values.shape[1] < _SHORTEST or not 1 < len(varying) <= 3:
        return varying[:0]
    others = varying[[not holds_a_sine(values[row : row + 1]) for row in varying]]
    return others if len(others) == len(varying) - 1 else varying[:0]


def on_the_ridge(
    scoring: Scoring, node: Node, others: FloatArray, grid: FloatArray, found: FloatArray
) -> FloatArray:
    """The frame `found`, or a worse one in which the unit stresses `others`, (loads, 6), count for nothing."""
    counted = tensors.matrices(others)
    if not scoring.shear:
        traces = np.trace(counted, axis1=1, axis2=2)[:, None, None]
        counted = (1 + scoring.poisson) * counted - scoring.poisson * traces * np.eye(3)
    counted /= np.linalg.norm(counted, axis=(1, 2), keepdims=True).clip(min=1e-300)
    known = _damages(scoring, node, found[None].copy())[0]
    frames = _cancelling(counted, grid[:: 1 + len(grid) // _STARTS], scoring.shear)
    damages = _damages(scoring, node, frames)
    if not damages.max() > _HOPEFUL * known:
        return found
    for kept, step in _ALONG:
        frames = _cancelling(counted, _about_the_best(frames, damages, kept, step * _STEPS), scoring.shear)
        damages = _damages(scoring, node, frames)
    for steps in _FRINGE:
        frames = _about_the_best(frames, damages, 1, steps)
        damages = _damages(scoring, node, frames)
    return frames[damages.argmax()] if damages.max() > (1 + 1e-4) * known else found


def _about_the_best(frames: FloatArray, damages: FloatArray, kept: int, steps: FloatArray) -> FloatArray:
    """Each of the best frames turned by each of the `steps`, which are in its own axes."""
    best = frames[np.argsort(-damages, kind="stable")[:kept]]
    axes = np.concatenate([best, np.cross(best[:, :1], best[:, 1:])], axis=1)
    return _turned(np.repeat(best, len(steps), axis=0), (steps @ axes).reshape(-1, 3))


def _cancelling(counted: FloatArray, frames: FloatArray, shear: bool) -> FloatArray:
    """The nearest frames in which each of the `counted` matrices has no component, by Gauss and Newton."""
    for _ in range(_NEWTON):
        n, d = frames[:, None, 0], frames[:, None, int(shear)]
        on_n, on_d = ((counted @ vector[..., None])[..., 0] for vector in (n, d))
        slopes = np.cross(d, on_n) + np.cross(n, on_d)
        normal = slopes @ slopes.mT + 1e-6 * np.eye(len(counted))
        turns = -(slopes.mT @ np.linalg.solve(normal, np.sum(d * on_n, axis=2)[..., None]))[..., 0]
        frames = _turned(frames, turns / (2 * np.linalg.norm(turns, axis=1, keepdims=True)).clip(min=1))
    return frames


def _turned(frames: FloatArray, turns: FloatArray) -> FloatArray:
    """Each frame by its small rotation vector, with Cayley's formula."""
    half = turns[:, None] / 2
    swept = np.cross(half, frames)
    return np.ascontiguousarray(
        frames + 2 * (swept + np.cross(half, swept)) / (1 + np.sum(half**2, axis=2))[..., None]
    )


@kernel
def _damages(scoring: Scoring, node: Node, frames: FloatArray) -> FloatArray:
    damages = np.empty(len(frames))
    for row in range(len(frames)):
        damages[row] = damage_in(scoring, node, load(frames, row))[0]
    return damages
