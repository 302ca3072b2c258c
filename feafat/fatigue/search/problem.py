"""One node's search as kernels see it: damage as a function of a short vector w."""

import math
from typing import NamedTuple

import numpy as np
from numpy import uintp

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel, vector_kernel
from feafat.fatigue.damage import DamageLaw
from feafat.fatigue.search.miner import BY_MEAN, BY_RANGE, TERM, VALUE, Work, count_passes, weigh

ROUNDING = 1e-24  # (σn / σeq)² below which σn has no sign of its own and counts as positive


class Problem(NamedTuple):
    """The node's coordinates are `x(t) = matrix @ (rows(t), 1)`, and its equivalent stress is `w · x(t)`.

    With `hmh`, x is the stress tensor and w a plane's normal.
    """

    matrix: FloatArray  # (coordinates, channels + 1)
    rows: FloatArray  # (channels, samples), each about its mean
    passes: FloatArray
    law: DamageLaw
    hmh: bool = False


@vector_kernel
def combine(rows: FloatArray, factors: FloatArray, out: FloatArray) -> None:
    """`out = factors @ (rows, 1)`, three rows at a time."""
    count, size = rows.shape
    for j in range(0, count, 3):
        a, b, c = rows[j], rows[min(j + 1, count - 1)], rows[min(j + 2, count - 1)]
        u, v = factors[j], factors[j + 1] if j + 1 < count else 0.0
        w, steady = factors[j + 2] if j + 2 < count else 0.0, factors[count]
        if j == 0:
            for t in range(size):
                out[t] = steady + u * a[t] + v * b[t] + w * c[t]
        else:
            for t in range(size):
                out[t] += u * a[t] + v * b[t] + w * c[t]


@kernel
def channel_factors(matrix: FloatArray, w: FloatArray) -> FloatArray:
    """`w @ matrix`."""
    factors = np.empty(matrix.shape[1])
    for j in range(len(factors)):
        total = 0.0
        for i in range(len(w)):
            total += w[i] * matrix[i, j]
        factors[j] = total
    return factors


@vector_kernel
def traction(matrix: FloatArray, rows: FloatArray, n: FloatArray, out: FloatArray) -> None:
    """The first three rows of `out` become the traction on the plane n."""
    factors = np.empty(matrix.shape[1])
    for axis, (x, y, z) in enumerate(((0, 3, 5), (3, 1, 4), (5, 4, 2))):
        for j in range(len(factors)):
            factors[j] = n[0] * matrix[x, j] + n[1] * matrix[y, j] + n[2] * matrix[z, j]
        combine(rows, factors, out[axis])


@vector_kernel
def signed_mises(matrix: FloatArray, rows: FloatArray, n: FloatArray, out: FloatArray) -> None:
    """`out[0] = sign(σn) √(σn² + 3τ²)`. The next two rows are overwritten."""
    traction(matrix, rows, n, out)
    x, y, z, nx, ny, nz = out[0], out[1], out[2], n[0], n[1], n[2]
    for t in range(rows.shape[1]):
        normal = nx * x[t] + ny * y[t] + nz * z[t]
        square = 3.0 * (x[t] * x[t] + y[t] * y[t] + z[t] * z[t]) - 2.0 * normal * normal
        size = math.sqrt(square)
        x[t] = -size if normal * abs(normal) < -ROUNDING * square else size


@kernel
def evaluate(problem: Problem, w: FloatArray, work: Work) -> tuple[float, int]:
    """The damage at w and the number of cycles, which stay in `work` with the equivalent stress."""
    if problem.hmh:
        signed_mises(problem.matrix, problem.rows, w, work.table)
    else:
        combine(problem.rows, channel_factors(problem.matrix, w), work.table[VALUE])
    size = count_passes(problem.passes, work)
    return weigh(problem.law, work.table, size), size


@kernel
def survey(problem: Problem, choices: FloatArray, work: Work) -> FloatArray:
    """The damage at each row of `choices`."""
    damages = np.empty(len(choices))
    for i in range(len(choices)):
        damages[i], _ = evaluate(problem, choices[i], work)
    return damages


@kernel
def gradient(problem: Problem, work: Work, size: int, damage: float, out: FloatArray) -> None:
    """The gradient of log damage by w, from the `size` cycles in `work`. They stay paired as they are."""
    rows, matrix, terms = problem.rows, problem.matrix, work.table[TERM]
    by_range, by_mean = work.table[BY_RANGE], work.table[BY_MEAN]
    count, cycles, kept = len(rows), np.empty(size + 1, np.uintp), 0
    for i in range(size):
        cycles[uintp(kept)] = i
        kept += terms[i] * size > 1e-3 * damage
    for k in range(len(out)):
        out[k] = 0.0
    for j in range(count + 1 if damage > 0.0 else 0):
        total, row = 0.0, rows[min(j, count - 1)]
        for i in cycles[:kept]:
            first, second = (
                (row[uintp(work.starts[i])], row[uintp(work.ends[i])]) if j < count else (1.0, 1.0)
            )
            total += by_range[i] * (second - first) + by_mean[i] * (second + first)
        for k in range(len(out)):
            out[k] += matrix[k, j] * (0.5 * total / damage)


@vector_kernel
def moments(values: FloatArray, shares: FloatArray) -> tuple[float, float]:
    """The mean and standard deviation, with each sample's share of the duty cycle."""
    mean = variance = 0.0
    for t in range(len(shares)):
        mean += shares[t] * values[t]
    for t in range(len(shares)):
        variance += shares[t] * (values[t] - mean) ** 2
    return mean, math.sqrt(variance)


@kernel
def own_rows(matrix: FloatArray, rows: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The same coordinates as a matrix and rows of their own: an identity, and x(t) about its mean."""
    dimensions, channels = len(matrix), len(rows)
    identity, own = np.empty((dimensions, dimensions + 1)), np.empty((dimensions, rows.shape[1]))
    for k in range(dimensions):
        factors = matrix[k].copy()
        for j in range(dimensions):
            identity[k, j] = j == k
        identity[k, dimensions], factors[channels] = factors[channels], 0.0
        combine(rows, factors, own[k])
    return identity, own
