"""What steers a search where damage itself does not: below a fatigue limit, and across jumps."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.damage import DamageLaw


def has_limit(law: DamageLaw) -> bool:
    return bool(law.pieces[-1, 0] > 0)


def continued(law: DamageLaw, share: float = 1.0, steepness: float = 3.0) -> DamageLaw:
    """The law with a steep piece below its fatigue limit, if it has one.

    That piece starts at a `share` of the damage at the limit. Without it, most directions would tie at zero.
    """
    if not has_limit(law):
        return law
    limit, reference, m = law.pieces[-1]
    slope = steepness * max(m, 8.0)
    below = (0.0, limit * (reference / limit) ** (m / slope) / share ** (1 / slope), slope)
    return law._replace(pieces=np.vstack([law.pieces, below]))


@cache
def dice(count: int, dimensions: int) -> FloatArray:
    """Standard normal numbers, the same at every node and in every run."""
    return np.random.default_rng(dimensions).normal(size=(count, dimensions))


@cache
def moves(count: int, dimensions: int, longest: float, shortest: float) -> FloatArray:
    """Moves in scattered directions that shrink steadily, each followed by its opposite."""
    directions = dice(count // 2, dimensions)
    lengths = np.geomspace(longest, shortest, count // 2) / np.linalg.norm(directions, axis=1)
    return (directions[:, None] * lengths[:, None, None] * [[1.0], [-1.0]]).reshape(-1, dimensions)
