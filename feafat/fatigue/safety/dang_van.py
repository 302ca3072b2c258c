"""Dang Van's criterion of infinite life."""

import math

import numpy as np

from feafat.arrays import Fields, FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.compiled import kernel
from feafat.fatigue.material import Material
from feafat.fatigue.safety.enclosing import smallest_ball
from feafat.fatigue.safety.history import Samples, outer_samples, stress_path
from feafat.fatigue.safety.limits import limits
from feafat.response import Histories

_TENSOR = np.ascontiguousarray(np.linalg.pinv(tensors.DEVIATOR))  # the deviator with five given coordinates


class DangVan:
    """`τ + 3 (t/f - ½) σh ≤ t` at every instant.

    τ is the largest shear stress of the deviator, measured from the centre of the smallest ball about its
    path: the residual stress to which the grains shake down. A mean shear stress therefore has no effect.
    """

    def __init__(self, histories: Histories, material: Material) -> None:
        f, self._limit = limits(material, "the criterion dang_van", 0.5)
        self._alpha = 3 * (self._limit / f - 0.5)
        self._samples = outer_samples(histories)

    def assess(self, basis: FloatArray) -> Fields:
        deviatoric = tensors.product(tensors.DEVIATOR, basis)
        hydrostatic = tensors.product(self._alpha * tensors.HYDROSTATIC[None], basis)
        stress, deviator = _worst_instants(deviatoric, hydrostatic, self._samples)
        _, axes = tensors.principal_axes(deviator)
        normal = (axes[:, 0] + axes[:, 2]) / math.sqrt(2)
        return {"usage": np.maximum(stress, 0.0) / self._limit, "normal": normal}


@kernel
def _tresca_shear(s: FloatArray, j2: float) -> float:
    """`(s1 - s3) / 2` of a deviator, from Lode's angle."""
    j3 = s[0] * s[1] * s[2] + 2 * s[3] * s[4] * s[5] - s[0] * s[4] ** 2 - s[1] * s[5] ** 2 - s[2] * s[3] ** 2
    sine = abs(j3) * math.sqrt(6.75) / (j2 * math.sqrt(j2))
    return math.sqrt(j2) * math.cos(math.asin(sine if sine < 1.0 else 1.0) / 3)


@kernel
def _worst_instants(
    deviatoric: FloatArray, hydrostatic: FloatArray, samples: Samples
) -> tuple[FloatArray, FloatArray]:
    """Per node, the largest `τ + α σh`, and the deviator that gives it."""
    stress, worst, s = np.empty(len(deviatoric)), np.zeros((len(deviatoric), 6)), np.empty(6)
    for row in range(len(deviatoric)):
        path = stress_path(deviatoric[row], samples)[1]
        steady, varying = stress_path(hydrostatic[row], samples)
        centre, stress[row] = smallest_ball(path)[0], -math.inf
        for t in range(len(path)):
            tension, j2 = steady[0] + varying[t, 0], 0.0
            for k in range(5):
                j2 += (path[t, k] - centre[0, k]) ** 2 / 3
            if math.sqrt(j2) + tension <= stress[row]:  # τ ≤ √J2
                continue
            for i in range(6):
                s[i] = 0.0
                for k in range(5):
                    s[i] += _TENSOR[i, k] * (path[t, k] - centre[0, k])
            value = _tresca_shear(s, j2) + tension
            if value > stress[row]:
                stress[row] = value
                for i in range(6):
                    worst[row, i] = s[i]
    return stress, worst
