"""Starts that a node's widest swings do not give. Each comes from its own stress, and so turns with the model."""

import math
from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.compiled import kernel
from feafat.fatigue.search.ascent import assign
from feafat.fatigue.search.miner import START, STOP, WEIGHT
from feafat.fatigue.search.problem import Problem
from feafat.fatigue.search.projection import MANDEL
from feafat.fatigue.search.reduction import about_its_mean, largest, squared_radii, widest
from feafat.fatigue.search.selection import Effort, select

_TILTS = (0.4, 1.5)  # tangents of the angles by which a start is tilted from a swing towards a mean
_MEANS = 4  # the passes, by the size of their mean, that get such starts
_EVENTS = 6  # the repeated events, by their damage, whose own swings are starts
_NO_MEAN = 1e-9  # of the node's stress
_MIRRORS = np.array([[1, 1, 1], [-1, 1, 1], [1, -1, 1], [1, 1, -1]])


def events(problem: Problem) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The mean stress of the whole history and of each repeated event, and the directions of their swings.

    An event that is small and often repeated may govern, yet has none of the node's farthest samples. Each has
    two directions. The third array holds those between the two of the worst event, whose path may be round.
    """
    matrix, least = problem.matrix, _NO_MEAN * np.abs(problem.matrix).max()
    means, swings = matrix[None, :, -1], list[FloatArray]()
    if len(problem.passes) > 1:
        passes = problem.passes[1:]
        levels, radii = _levels_and_radii(matrix, problem.rows, passes)
        means = np.concatenate([means, means + levels @ matrix[:, :-1].T])
        severities = radii * passes[:, WEIGHT] ** (1 / problem.law.pieces[0, 2])
        for p in np.argsort(-severities, kind="stable")[: min(_EVENTS, np.sum(severities > least))]:
            rows = problem.rows[:, int(passes[p, START]) : int(passes[p, STOP])] - levels[p, :, None]
            rows = np.ascontiguousarray(rows)
            swings.append(widest(matrix, rows, squared_radii(matrix, rows), 2 if swings else 8, False))
    sizes = np.linalg.norm(means, axis=1)
    order = np.argsort(-sizes, kind="stable")[:_MEANS]
    swings.append(np.empty((0, len(matrix))))
    return means[order[sizes[order] > least]], np.concatenate([one[:2] for one in swings]), swings[0][2:]


@kernel
def _levels_and_radii(
    matrix: FloatArray, rows: FloatArray, passes: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each pass's mean of the rows, and the distance from there to its farthest sample."""
    levels, radii = np.empty((len(passes), len(rows))), np.empty(len(passes))
    for p in range(len(passes)):
        level, squares = about_its_mean(matrix, rows, int(passes[p, START]), int(passes[p, STOP]))
        assign(levels[p], level)
        radii[p] = math.sqrt(squares[largest(squares, len(squares))]) if len(squares) else 0.0
    return levels, radii


def chords(problem: Problem, directions: FloatArray, count: int) -> FloatArray:
    """The directions of the longest chords between the samples that lie farthest along and against `directions`.

    Where one cycle governs, each pair of samples makes a maximum, and its chord need not pass through the mean.
    """
    swings = problem.matrix[:, :-1]
    along = directions @ swings @ problem.rows
    ends = (swings @ problem.rows[:, np.union1d(along.argmax(axis=1), along.argmin(axis=1))]).T
    vectors = (ends[:, None] - ends)[np.tri(len(ends), k=-1, dtype=bool)]
    lengths = np.linalg.norm(vectors, axis=1)
    units = vectors[lengths > 0] / lengths[lengths > 0, None]
    return select(units, lengths[lengths > 0], Effort(0.0, count, 0.6, 0.05), True)[0]


def towards(means: FloatArray, swings: FloatArray, marked: bool) -> FloatArray:
    """Starts between each of the `swings`, of either sign, and each of the `means`.

    A mean that is not tensile counts as zero, so damage has no slope towards a steady stress which the widest
    swing does not see, such as a shaft's torque. The maximum where that stress acts needs starts of its own.
    It lies near the swing unless the mean is `marked`.
    """
    both, units = np.concatenate([swings, -swings]), means / np.linalg.norm(means, axis=1, keepdims=True)
    return np.concatenate([both + tilt * unit for unit in units for tilt in _TILTS[: 1 + marked]])


def oblique(shape: FloatArray, directions: FloatArray, count: int) -> FloatArray:
    """`4 count` planes that are oblique to the principal axes of a blend of the `directions`.

    Where all of a node's tensors share their axes, so does every gradient, and an ascent that starts along them
    never leaves them. Under a mean correction the maximum can lie between them.
    """
    blend = 0.618 ** np.arange(len(directions)) / np.linalg.norm(directions, axis=1) @ directions
    frames = _frames(count) @ tensors.principal_axes(blend / MANDEL)[1]
    return np.ascontiguousarray(shape @ tensors.normal_weights(frames) / MANDEL)


@cache
def _frames(count: int) -> FloatArray:
    """Scattered axes with their mirror images, so that the signs of principal axes do not matter."""
    frames, _ = np.linalg.qr(np.random.default_rng(0).normal(size=(count, 3, 3)))
    return (frames[:, None] * _MIRRORS[:, None]).reshape(-1, 3, 3)
