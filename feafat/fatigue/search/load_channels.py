"""The histories that all nodes share, in the form that the search wants."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from feafat.arrays import FloatArray
from feafat.errors import InputError
from feafat.fatigue.search.ridges import BRIEF, holds_a_sine
from feafat.fatigue.search.sketches import in_single_precision
from feafat.fatigue.tensors import product
from feafat.fatigue.vectors import SingleArray
from feafat.response import Histories, Residue

FEW = 3  # up to so many independent channels are recognised as such
_ROUNDING = 1e-12  # of a channel's own size


@dataclass(frozen=True, eq=False)
class Channels:
    """`q(t) = mix @ (rows(t), 1)`. Constant channels have no row, nor have dependent ones among few."""

    rows: FloatArray  # (at least 1, samples), each about its mean
    mix: FloatArray  # (r, rows + 1)
    passes: FloatArray
    shares: FloatArray  # of each sample in the duty cycle

    @classmethod
    def of(cls, histories: Histories, residue: Residue) -> "Channels":
        q = np.asarray(histories.values, dtype=np.float64)
        if not np.isfinite(q).all():
            raise InputError("a load or stress history holds a value that is not finite")
        passes = np.array(
            [(p.start, p.stop, p.weight, p.closed) for p in histories.timeline.passes(residue)], float
        )
        shares = histories.timeline.lived()
        shares *= 1.0 if histories.dwell is None else histories.dwell
        mean, low, high = q.mean(axis=1), q.min(axis=1), q.max(axis=1)
        varying = np.flatnonzero(high > low)
        mean = np.where(high > low, mean, low)
        rows = (q[varying] - mean[varying, None]) / (high - low)[varying, None]
        rows, factors = _independent(np.ascontiguousarray(rows))
        mix = np.zeros((len(q), len(rows) + 1))
        mix[varying, :-1], mix[:, -1] = factors * (high - low)[varying, None], mean
        return cls(rows, mix, passes, shares / shares.sum())

    @cached_property
    def single(self) -> SingleArray | None:
        return in_single_precision(self.rows)

    @cached_property
    def sinusoidal(self) -> bool:
        return self.rows.shape[1] > BRIEF and holds_a_sine(self.rows)

    def matrices(self, basis: FloatArray) -> FloatArray:
        """What multiplies `(rows, 1)` at each node."""
        if not np.isfinite(basis).all():
            raise InputError("a node's stress is not finite")
        return np.ascontiguousarray(product(basis, self.mix))

    def offset(self) -> float | None:
        """If `q(t) = mix[:, 0] (rows[0] + offset)`, which makes every node's stress proportional."""
        slope, mean = self.mix[:, 0], self.mix[:, -1]
        if len(self.rows) > 1 or not slope.any():
            return None
        lead = np.flatnonzero(slope)[0]
        offset = mean[lead] / slope[lead]
        if (np.abs(mean - offset * slope) > _ROUNDING * (np.abs(mean) + np.abs(slope))).any():
            return None
        return float(offset)


def _independent(rows: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Orthogonal rows that span these, and the factors that give these back. More than FEW stay as they are."""
    rest, axes, factors = rows.copy(), list[FloatArray](), list[FloatArray]()
    for _ in range(FEW + 1):
        squares = np.einsum("jt,jt->j", rest, rest)
        if not len(rows) or squares.max() <= _ROUNDING**2 * rows.shape[1]:
            if not axes:
                return np.zeros((1, rows.shape[1])), np.zeros((len(rows), 1))
            return np.array(axes), np.array(factors).T
        lead = squares.argmax()
        axes.append(rest[lead] * np.sqrt(rows.shape[1] / squares[lead]))
        factors.append(np.einsum("jt,t->j", rest, axes[-1]) / rows.shape[1])
        rest -= factors[-1][:, None] * axes[-1]
    return rows, np.eye(len(rows))
