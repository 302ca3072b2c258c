"""Smallest enclosing circles and balls of sets of points.

Circle and ball grow the same way. A few points carry the present one; the point farthest outside joins
them, and the smallest ball about these few is the next. The radius rises at each step, so this ends, and
it ends at the exact answer. Nothing is random, and points may repeat or lie on a line or a sphere.
"""

import math

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue.compiled import kernel, leaf_kernel

ROUNDING = 1e-13


@leaf_kernel
def _circle_of_three(a: complex, b: complex, c: complex) -> tuple[complex, float]:
    """Centre and squared radius: on the longest side of a blunt triangle, else through the corners."""
    u, v, w = b - a, c - a, c - b
    uu, vv, ww = u.real**2 + u.imag**2, v.real**2 + v.imag**2, w.real**2 + w.imag**2
    if uu >= vv + ww:
        return 0.5 * (a + b), 0.25 * uu
    if vv >= uu + ww:
        return 0.5 * (a + c), 0.25 * vv
    if ww >= uu + vv:
        return 0.5 * (b + c), 0.25 * ww
    area = u.real * v.imag - u.imag * v.real
    if area * area <= ROUNDING * uu * vv:  # a needle that rounding has made look acute
        return (0.5 * (a + b), 0.25 * uu) if uu >= vv else (0.5 * (a + c), 0.25 * vv)
    arm = complex(uu * v.imag - vv * u.imag, vv * u.real - uu * v.real) * (0.5 / area)
    return a + arm, arm.real**2 + arm.imag**2


@leaf_kernel
def smallest_circle(points: FloatArray, count: int) -> tuple[complex, float]:
    """Centre, as x + iy, and radius of the smallest circle about the first `count` rows (x, y)."""
    a = b = c = centre = complex(points[0, 0], points[0, 1])
    squared = 0.0
    while True:
        farthest, distance = 0, 0.0
        for i in range(count):
            d = (points[i, 0] - centre.real) ** 2 + (points[i, 1] - centre.imag) ** 2
            if d > distance:
                farthest, distance = i, d
        if distance <= squared * (1.0 + ROUNDING):
            break
        new, before = complex(points[farthest, 0], points[farthest, 1]), squared
        for first, second in ((a, b), (b, c), (c, a)):
            middle, size = _circle_of_three(new, first, second)
            if size > squared:
                centre, squared, a, b, c = middle, size, first, second, new
        if squared == before:
            break
    return centre, math.sqrt(squared)


@kernel
def _farthest(points: FloatArray, centre: FloatArray) -> tuple[int, float]:
    """The row of `points` farthest from `centre[0]`, and its squared distance."""
    farthest, distance = 0, 0.0
    for i in range(len(points)):
        d = 0.0
        for k in range(points.shape[1]):
            d += (points[i, k] - centre[0, k]) ** 2
        if d > distance:
            farthest, distance = i, d
    return farthest, distance


@kernel
def _circumsphere(gram: FloatArray, members: IntArray, count: int, system: FloatArray) -> float:
    """Squared radius of the smallest sphere through the origin and `count` points with these dot products.

    The centre's weights on the points go to the last column of `system`. The result is 0 unless the points
    are independent and the centre lies among them, for only then is this their smallest enclosing ball.
    """
    for i in range(count):
        for j in range(count):
            system[i, j] = gram[members[i], members[j]]
        system[i, -1] = 0.5 * system[i, i]
    for i in range(count):
        if not system[i, i] > ROUNDING * gram[members[i], members[i]]:
            return 0.0
        for j in range(count):
            if j != i:
                factor = system[j, i] / system[i, i]
                system[j, -1] -= factor * system[i, -1]
                for k in range(i, count):
                    system[j, k] -= factor * system[i, k]
    total = squared = 0.0
    for i in range(count):
        system[i, -1] /= system[i, i]
        if system[i, -1] < 0.0:
            return 0.0
        total += system[i, -1]
        squared += system[i, -1] * gram[members[i], members[i]]
    for i in range(count):  # as the weighted variance, which a badly conditioned system cannot inflate
        for j in range(count):
            squared -= system[i, -1] * system[j, -1] * gram[members[i], members[j]]
    return squared if total <= 1.0 else 0.0


@kernel
def _members(subset: int, members: IntArray) -> int:
    """List the set bits of `subset`, and count them."""
    count = 0
    for i in range(len(members)):
        if subset >> i & 1:
            members[count] = i
            count += 1
    return count


@kernel
def smallest_ball(points: FloatArray) -> tuple[FloatArray, float]:
    """Centre, (1, dimensions), and radius of the smallest ball about the rows of `points`."""
    dimensions = points.shape[1]
    most = dimensions + 1
    centre, squared = points[:1].copy(), 0.0
    support, size = np.zeros(most, np.int64), 1
    members, gram, system = np.empty(most, np.int64), np.empty((most, most)), np.empty((most, most + 1))
    while True:
        new, distance = _farthest(points, centre)
        if distance <= squared * (1.0 + ROUNDING):
            break
        for i in range(size):
            for j in range(size):
                gram[i, j] = 0.0
                for k in range(dimensions):
                    origin = points[new, k]
                    gram[i, j] += (points[support[i], k] - origin) * (points[support[j], k] - origin)
        best = 0
        for subset in range(1, 1 << size):
            count = _members(subset, members)
            candidate = _circumsphere(gram, members, count, system) if count < most else 0.0
            if candidate > squared:
                best, squared = subset, candidate
        if best == 0:
            break
        count = _members(best, members)
        _circumsphere(gram, members, count, system)
        for i in range(count):
            support[i] = support[members[i]]
        for k in range(dimensions):
            centre[0, k] = points[new, k]
            for i in range(count):
                centre[0, k] += system[i, -1] * (points[support[i], k] - points[new, k])
        support[count], size = new, count + 1
    return centre, math.sqrt(squared)
