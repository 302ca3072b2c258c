"""Wang–Brown counting: the reversals of a history of tensors, by their relative von Mises equivalent."""

import math
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from feafat.arrays import FloatArray
from feafat.errors import InputError, suggestion
from feafat.fatigue.counting.cycles import Cycles
from feafat.fatigue.counting.wang_brown_path import RANGE, chord_end, largest_point, path_of, reversals
from feafat.response import Residue

Mode = Literal["exact", "midpoints", "samples"]
Start = Literal["largest", "chord"]

UNSEEN = {"exact": 0.0, "midpoints": 0.5 - 1e-9, "samples": math.inf}
"""A dip that begins at a sample shows at the segment's midpoint only if it lasts for half of the segment."""


def wang_brown(
    tensors: ArrayLike,
    *,
    mode: Mode = "exact",
    start: Start = "largest",
    residue: Residue = "repeat",
    poisson: float | None = None,
) -> Cycles:
    """The reversals of `tensors`, (samples, 6) as xx, yy, zz, xy, yz, xz, each with a count of ½.

    A range is the von Mises equivalent of the change from a reversal's start to its end, and a mean is the
    average of the trace at the two. A reversal that ends between samples is given the sample beyond.

    With `poisson`, the effective Poisson ratio ν', the tensors are strains whose shears are engineering
    strains (γ = 2ε), as gauges give them. Ranges are then equivalent strains: von Mises over `1 + ν'`.

    `mode` says where the path is looked at: all along its straight segments (`exact`), at the samples and
    the `midpoints` between them, or only at the `samples`. The count starts at the `largest` equivalent or
    at an end of the longest `chord`. With `residue="repeat"` the history repeats; with `"half"` it is counted
    from that start forwards to its end and backwards to its beginning.
    """
    for name, value, kind in (("mode", mode, Mode), ("start", start, Start), ("residue", residue, Residue)):
        if value not in get_args(kind):
            raise InputError(f"unknown {name} '{value}'. {suggestion(str(value), get_args(kind))}")
    components = _checked(tensors)
    if poisson is not None:
        if not -1 < poisson <= 0.5:
            raise InputError(f"Poisson's ratio must lie between -1 and 0.5, not {poisson}")
        components[3:] /= 2
    rows = np.empty((0, 4))
    if components.size:
        rows = count_path(path_of(components), mode, start, residue == "repeat")
    if poisson is not None:
        rows[:, RANGE] /= 1 + poisson
    return as_cycles(rows)


def count_path(path: FloatArray, mode: Mode, start: Start, closed: bool) -> FloatArray:
    first = chord_end(path) if start == "chord" else largest_point(path)
    return reversals(path, first, closed, UNSEEN[mode])


def as_cycles(rows: FloatArray) -> Cycles:
    starts, ends, ranges, means = rows.T.copy()
    return Cycles(ranges, means, np.full(len(rows), 0.5), starts.astype(np.int64), ends.astype(np.int64))


def _checked(tensors: ArrayLike) -> FloatArray:
    """A copy, (6, samples)."""
    if np.ma.is_masked(tensors):
        raise InputError("tensors to count must have no masked samples")
    try:
        if np.iscomplexobj(tensors):
            raise TypeError("they are complex")
        values = np.asarray(tensors, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"tensors to count must be real numbers: {error}") from error
    if values.ndim != 2 or values.shape[1] != 6:
        raise InputError(
            f"tensors to count must have the shape (samples, 6), as xx, yy, zz, xy, yz, xz, not {values.shape}"
        )
    if not (finite := np.isfinite(values).all(axis=1)).all():
        raise InputError(f"tensors to count must be finite, but the one at index {finite.argmin()} is not")
    return np.array(values.T, order="C")
