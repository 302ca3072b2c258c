"""Crossland's criterion of infinite life."""

import math

import numpy as np

from feafat.arrays import Fields, FloatArray
from feafat.fatigue.material import Material
from feafat.fatigue.safety.history import outer_samples
from feafat.fatigue.safety.invariants import hydrostatic_range, mises_amplitude
from feafat.fatigue.safety.limits import invariant_constants
from feafat.response import Histories


class Crossland:
    """`√J2a + (3t/f - √3) σh,max ≤ t`, where √J2a is half the longest chord of the deviator's path.

    A chord ignores the width of the path, so the usage is too low for loads out of phase.
    """

    def __init__(self, histories: Histories, material: Material) -> None:
        self._alpha, self._limit = invariant_constants(material, "the criterion crossland")
        self._samples = outer_samples(histories)

    def assess(self, basis: FloatArray) -> Fields:
        _, peak = hydrostatic_range(basis, self._samples)
        stress = mises_amplitude(basis, self._samples) / math.sqrt(3) + self._alpha * peak
        return {"usage": np.maximum(stress, 0.0) / self._limit}
