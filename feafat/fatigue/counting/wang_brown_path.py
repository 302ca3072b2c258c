"""Wang–Brown's count on a path: rows of the deviator's five coordinates and the trace.

Distance between rows is then the von Mises equivalent of their difference. Along a straight segment the
distance from a fixed point is convex. So it can stop growing only at a sample, where a stretch to count
again begins; and the stretch ends at a root of a quadratic, where the distance regains its maximum.
"""

import math

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.chord import longest_chord, squared_distance
from feafat.fatigue.compiled import kernel
from feafat.fatigue.counting.wang_brown_spheres import first_beyond, no_spheres
from feafat.fatigue.tensors import DEVIATOR

ROUNDING = 1e-12  # of the largest coordinate: distances that differ by less are level
TRACE = 5
COORDINATES = np.vstack([DEVIATOR, [1.0, 1.0, 1.0, 0.0, 0.0, 0.0]])

START, END, RANGE, MEAN = range(4)
"""The columns of a counted reversal."""


@kernel
def path_of(tensors: FloatArray) -> FloatArray:
    """(6, samples) to (samples, 6)."""
    path = np.empty((tensors.shape[1], 6))
    for t in range(len(path)):
        for k in range(6):
            total = 0.0
            for c in range(6):
                total += COORDINATES[k, c] * tensors[c, t]
            path[t, k] = total
    return path


@kernel
def noise_of(path: FloatArray) -> float:
    largest = 0.0
    for t in range(len(path)):
        for c in range(6):
            largest = max(largest, abs(path[t, c]))
    return ROUNDING * largest


@kernel
def largest_point(path: FloatArray) -> int:
    """The first sample of the largest von Mises equivalent."""
    best, most, noise = 0, 0.0, noise_of(path)
    for t in range(len(path)):
        squared = 0.0
        for c in range(5):
            squared += path[t, c] ** 2
        if squared > most:
            best, most = t, (math.sqrt(squared) + noise) ** 2
    return best


@kernel
def chord_end(path: FloatArray) -> int:
    """Meggiolaro and Castro's start: the first sample that is an end of a longest chord."""
    return longest_chord(path, 1e-9)[0]


@kernel
def reversals(path: FloatArray, first: int, closed: bool, unseen: float) -> FloatArray:
    """The reversals from sample `first` on: round a `closed` path, or else to its end and back to its start.

    A dip of the distance between two neighbouring samples is missed if it takes up less than the share
    `unseen` of their segment.
    """
    size, noise = len(path), noise_of(path)
    rows, found = np.empty((size, 4)), np.int64(0)
    for step, length in ((1, size + 1 if closed else size - first), (-1, 0 if closed else first + 1)):
        leg = np.empty((length, 6))
        for i in range(length):
            t = first + step * i
            for c in range(6):
                leg[i, c] = path[t if t < size else t - size, c]
        more = _count(leg, unseen, noise, rows[found:])
        for k in range(found, found + more):
            start, end = (
                (first + step * int(rows[k, START])) % size,
                (first + step * int(rows[k, END])) % size,
            )
            rows[k, START], rows[k, END] = (start, end) if step == 1 else (end, start)
        found += more
    return rows[:found]


@kernel
def _count(path: FloatArray, unseen: float, noise: float, rows: FloatArray) -> int:
    """A stretch is its first sample, its last, and the part of its last segment that belongs to it."""
    spheres, found = no_spheres(len(path)), 0
    stretches = [(0, len(path) - 1, 1.0)]
    while len(stretches):
        origin, last, part = stretches.pop()
        tip, reach = origin, 0.0  # the farthest point so far, and its distance
        while tip < last:
            j = tip + 1
            if j < last and squared_distance(path, j, origin) <= (reach + noise) ** 2:
                j = first_beyond(path, spheres, origin, j + 1, last, reach + noise)
            uu, ue, ee = _products(path, origin, j)
            distance = _distance(path, origin, j, part if j == last else 1.0)
            if j == last and distance <= reach + noise:
                if reach > 0.0:
                    stretches.append((tip, last, part))
                break
            if reach > 0.0:
                regained = _regained(uu, ue, ee, reach, noise)
                if regained > 0.0 and (j > tip + 1 or regained >= unseen):
                    stretches.append((tip, j, regained))
                elif j > tip + 1:
                    stretches.append((tip, j - 1, 1.0))
            tip, reach = j, distance
        if reach > 0.0:
            short = 1.0 - part if tip == last else 0.0
            end = (1.0 - short) * path[tip, TRACE] + short * path[tip - 1, TRACE]
            rows[found, START], rows[found, END] = origin, tip
            rows[found, RANGE], rows[found, MEAN] = reach, 0.5 * (path[origin, TRACE] + end)
            found += 1
    return found


@kernel
def _distance(path: FloatArray, origin: int, j: int, part: float) -> float:
    """From `origin` to the point `part` of the way along the segment that ends at j."""
    total = 0.0
    for c in range(5):
        total += (path[j, c] - (1.0 - part) * (path[j, c] - path[j - 1, c]) - path[origin, c]) ** 2
    return math.sqrt(total)


@kernel
def _products(path: FloatArray, origin: int, j: int) -> tuple[float, float, float]:
    """u·u, u·e and e·e, where u leads from `origin` to the segment that ends at j, and e along it."""
    uu = ue = ee = 0.0
    for c in range(5):
        u, e = path[j - 1, c] - path[origin, c], path[j, c] - path[j - 1, c]
        uu, ue, ee = uu + u * u, ue + u * e, ee + e * e
    return uu, ue, ee


@kernel
def _regained(uu: float, ue: float, ee: float, reach: float, noise: float) -> float:
    """The larger root t of `|u + t e| = reach`."""
    if uu >= max(reach - noise, 0.0) ** 2:  # the segment starts level with the maximum
        dips = ue < 0.0 and ue * ue > noise * noise * (uu + ee)
        return min(1.0, -2.0 * ue / ee) if dips else 0.0
    return min(1.0, (math.sqrt(ue * ue + ee * (reach * reach - uu)) - ue) / ee)
