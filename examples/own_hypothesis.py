"""A hypothesis of your own: a function from stress tensors to a signed equivalent stress."""

import numpy as np

import feafat


def signed_mises(tensors):
    """The von Mises stress, with the sign of the trace. `tensors` is (samples, 6)."""
    xx, yy, zz, xy, yz, xz = tensors.T
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sign(xx + yy + zz) * np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + xz**2))


unit_stress = [[100, 0, 0, 0, 0, 0], [200, 0, 0, 100, 0, 0]]  # two nodes under one load
steel = feafat.Material(sn=feafat.SNCurve.basquin(1132, -0.115))
print(feafat.assess(unit_stress, [1, -1], material=steel, hypotheses=[signed_mises, "max_normal"]))
