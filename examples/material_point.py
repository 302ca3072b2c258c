"""One material point: a tube in tension and torsion, in phase and 90° out of phase."""

import numpy as np

import feafat

steel = feafat.Material(sn=feafat.SNCurve.basquin(1132, -0.115), tension_limit=213, torsion_limit=123)
angle = np.radians(np.arange(0, 360, 5))

for lag in (0, 90):
    tensors = np.zeros((len(angle), 6))  # xx, yy, zz, xy, yz, xz
    tensors[:, 0] = 200 * np.sin(angle)
    tensors[:, 3] = 100 * np.sin(angle - np.radians(lag))
    result = feafat.assess(
        tensors, material=steel, hypotheses=["findley", "ia_mises"], criteria=["papadopoulos"]
    )
    print(f"Torsion lags by {lag}°\n{result}\n")
