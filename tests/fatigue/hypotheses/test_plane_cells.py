"""The point between flat walls that is nearest to another, against every way of lying in up to three of them."""

from itertools import combinations

import numpy as np
import pytest
from numba import njit

from feafat.fatigue.hypotheses.critical_plane.cells import EMPTY, OFFSET, WALL_COLUMNS, _nearest_within


@njit
def nearest(walls, wanted):
    return _nearest_within(walls, wanted)


def by_enumeration(normals, offsets, wanted):
    """The distance, the point, and a bit for each wall that it lies in; or None."""
    found = []
    for rows in (list(rows) for count in range(4) for rows in combinations(range(len(normals)), count)):
        point = wanted + np.linalg.pinv(normals[rows]) @ (offsets[rows] - normals[rows] @ wanted)
        if (normals @ point >= offsets - 1e-9).all():
            found.append((np.linalg.norm(point - wanted), tuple(point), sum(1 << row for row in rows)))
    return min(found, default=None)


def test_it_lies_in_a_wall_an_edge_or_a_corner_or_there_is_none():
    random, seen = np.random.default_rng(0), set()
    for _ in range(100):
        walls, wanted = np.empty((6, WALL_COLUMNS)), random.normal(size=3)
        normals = random.normal(size=(6, 3))
        walls[:, :3] = normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        walls[:, OFFSET] = random.normal(-0.4, 0.6, 6)
        (point, touched), expected = (
            nearest(walls, tuple(wanted)),
            by_enumeration(normals, walls[:, OFFSET], wanted),
        )
        if expected is None:
            assert touched == EMPTY
        else:
            assert (point, touched) == (pytest.approx(expected[1], abs=1e-7), expected[2])
        seen.add(expected and expected[2].bit_count())
    assert seen == {None, 0, 1, 2, 3}
