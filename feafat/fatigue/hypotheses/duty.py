"""A duty cycle in the form that kernels take, for the hypotheses that count a node's whole tensor history."""

import math
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.compiled import kernel
from feafat.response import Histories, Residue


class Duty(NamedTuple):
    values: FloatArray  # q, (r, samples)
    passes: IntArray  # rows of start, stop, closed
    repeats: FloatArray  # the weight of each pass
    lived: FloatArray  # how often each sample is lived through


def duty_of(histories: Histories, residue: Residue) -> Duty:
    passes, lived = histories.timeline.passes(residue), np.zeros(histories.timeline.samples)
    for one in passes:
        lived[one.start : one.stop] += one.weight
    bounds = np.array([(one.start, one.stop, one.closed) for one in passes], np.int64)
    values = np.require(histories.values, np.float64, ["C", "W"])
    return Duty(values, bounds, np.array([one.weight for one in passes], np.float64), lived)


@kernel
def stresses(basis: FloatArray, values: FloatArray) -> FloatArray:
    """`basis @ values` for one node, rounded alike at every sample."""
    history = np.zeros((len(basis), values.shape[1]))
    for c in range(len(basis)):
        for j in range(len(values)):
            factor = basis[c, j]
            if factor != 0.0:
                for t in range(values.shape[1]):
                    history[c, t] += factor * values[j, t]
    return history


@kernel
def moments(history: FloatArray, lived: FloatArray) -> tuple[float, float]:
    """The mean and the standard deviation over the duty cycle, repeats included."""
    weight = total = squares = 0.0
    for t in range(len(history)):
        weight, total = weight + lived[t], total + lived[t] * history[t]
    mean = total / weight
    for t in range(len(history)):
        squares += lived[t] * (history[t] - mean) ** 2
    return mean, math.sqrt(squares / weight)
