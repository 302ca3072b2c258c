"""The measures of a stress path that need no plane."""

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.chord import longest_chord
from feafat.fatigue.compiled import kernel
from feafat.fatigue.safety.history import Samples, stress_path


def mises_amplitude(basis: FloatArray, samples: Samples) -> FloatArray:
    """`√3 √J2a`: half the largest von Mises stress of the difference between two samples, per node."""
    return _half_chords(tensors.product(tensors.DEVIATOR, basis), samples)


def hydrostatic_range(basis: FloatArray, samples: Samples) -> tuple[FloatArray, FloatArray]:
    """The least and the greatest σh, per node."""
    return _ranges(tensors.product(tensors.HYDROSTATIC[None], basis), samples)


@kernel
def _half_chords(basis: FloatArray, samples: Samples) -> FloatArray:
    halves = np.empty(len(basis))
    for row in range(len(basis)):
        halves[row] = 0.5 * longest_chord(stress_path(basis[row], samples)[1], 1e-13)[1]
    return halves


@kernel
def _ranges(basis: FloatArray, samples: Samples) -> tuple[FloatArray, FloatArray]:
    low, high = np.full(len(basis), np.inf), np.full(len(basis), -np.inf)
    for row in range(len(basis)):
        steady, path = stress_path(basis[row], samples)
        for t in range(len(path)):
            low[row], high[row] = (
                min(low[row], steady[0] + path[t, 0]),
                max(high[row], steady[0] + path[t, 0]),
            )
    return low, high
