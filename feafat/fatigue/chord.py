"""The longest chord of a path whose first five columns are the deviator's coordinates.

Each outer point looks for a longer chord in a tree of boxes, which rules out a whole cluster at once. A block
that repeats many times makes such clusters, and trying their pairs would cost the square of its length.
"""

import math

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel

LEAF = 16

SQUARE = 5  # a point's column after its coordinates: its squared distance from the path's middle
LOW, HIGH, FIRST, STOP, CHILD = 0, 6, 12, 13, 14  # a box's columns; its two children are neighbours


@kernel
def squared_distance(path: FloatArray, i: int, j: int) -> float:
    total = 0.0
    for c in range(5):
        total += (path[np.uintp(i), c] - path[np.uintp(j), c]) ** 2
    return total


@kernel
def longest_chord(path: FloatArray, tie: float) -> tuple[int, float]:
    """The first sample that is an end of a longest chord, and its length.

    Squared lengths that differ by less than the share `tie`, which must exceed rounding, count as equal.
    """
    points, box = np.zeros((len(path), SQUARE + 1)), np.zeros(CHILD + 1)
    for i in range(len(path)):
        for c in range(5):
            points[i, c] = path[i, c]
    box[STOP] = len(path)
    _fit(points, box)
    for i in range(len(points)):
        for c in range(5):
            points[i, c] -= 0.5 * (box[LOW + c] + box[HIGH + c])
            points[i, SQUARE] += points[i, c] ** 2
    _fit(points, box)
    longest, end = 0.0, 0
    for _ in range(3):  # from a point to its farthest: a long chord to begin with
        origin = end
        for i in range(len(points)):
            if squared_distance(points, i, origin) > longest:
                longest, end = squared_distance(points, i, origin), i
    if not 1e-200 < longest < math.inf:
        return 0, math.sqrt(longest)
    longest *= 1.0 - 2.0 * tie
    outer, count = np.empty_like(points), 0
    for i in range(len(points)):
        for c in range(6):
            outer[count, c] = points[i, c]
        count += math.sqrt(points[i, SQUARE]) + math.sqrt(box[HIGH + SQUARE]) > math.sqrt(longest)
    boxes = _tree(outer[:count], 0.1 * tie * math.sqrt(longest))
    waiting = np.empty(len(boxes) + 1, np.int64)
    for i in range(len(points)):
        waiting[0], depth = 0, 1
        while depth:
            depth -= 1
            k = waiting[depth]
            if _at_most(points, i, boxes, k) <= longest * (1.0 + tie):
                continue
            if boxes[k, CHILD]:
                waiting[depth], waiting[depth + 1] = boxes[k, CHILD], boxes[k, CHILD] + 1
                depth += 2
                continue
            for j in range(int(boxes[k, FIRST]), int(boxes[k, STOP])):
                squared = 0.0
                for c in range(5):
                    squared += (points[i, c] - outer[j, c]) ** 2
                if squared > longest * (1.0 + tie):
                    longest, end = squared, i
    return end, math.sqrt(longest)


@kernel
def _at_most(points: FloatArray, i: int, boxes: FloatArray, k: int) -> float:
    """A bound on `|x − y|²` for y in a box: by its far corner, or by `2|x|² + 2|y|² − |x + y|²`."""
    corner = gap = 0.0
    for c in range(5):
        x, low, high = points[i, c], boxes[k, LOW + c], boxes[k, HIGH + c]
        corner += max(x - low, high - x) ** 2
        gap += max(0.0, low + x, -x - high) ** 2
    return min(corner, 2.0 * (points[i, SQUARE] + boxes[k, HIGH + SQUARE]) - gap)


@kernel
def _fit(points: FloatArray, box: FloatArray) -> None:
    for c in range(6):
        box[LOW + c], box[HIGH + c] = math.inf, -math.inf
    for i in range(int(box[FIRST]), int(box[STOP])):
        for c in range(6):
            box[LOW + c], box[HIGH + c] = min(box[LOW + c], points[i, c]), max(box[HIGH + c], points[i, c])


@kernel
def _tree(points: FloatArray, finest: float) -> FloatArray:
    """Boxes, each halved across its longest side down to `finest`. The points are put in the boxes' order."""
    boxes, k, count = np.empty((2 * len(points), CHILD + 1)), 0, 1
    boxes[0, FIRST], boxes[0, STOP] = 0, len(points)
    while k < count:
        box, k = boxes[k], k + 1
        _fit(points, box)
        first, stop, side, box[CHILD] = int(box[FIRST]), int(box[STOP]), 0, 0
        for c in range(5):
            if box[HIGH + c] - box[LOW + c] > box[HIGH + side] - box[LOW + side]:
                side = c
        if stop - first > LEAF and box[HIGH + side] - box[LOW + side] > finest:
            middle, split = 0.5 * (box[LOW + side] + box[HIGH + side]), first
            for i in range(first, stop):
                if points[i, side] < middle:
                    for c in range(6):
                        points[i, c], points[split, c] = points[split, c], points[i, c]
                    split += 1
            boxes[count, FIRST], boxes[count, STOP] = first, split
            boxes[count + 1, FIRST], boxes[count + 1, STOP] = split, stop
            box[CHILD], count = count, count + 2
    return boxes[:count]
