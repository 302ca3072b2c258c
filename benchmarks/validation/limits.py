"""The criteria of infinite life on 43 fatigue limits."""

import numpy as np

from benchmarks.validation.published import BASIS, period, table
from feafat.fatigue.material import Material
from feafat.fatigue.safety import criterion

TESTS = table("limits_papadopoulos1997.csv")
ULTIMATE = np.where(TESTS["material"] == "30NCD16", 1160.0, TESTS["sigma_f"])  # 1880 is printed for it
IN_PHASE = TESTS["delta"] % 180 == 0
WITH_MEAN = (TESTS["sigma_m"] != 0) | (TESTS["tau_m"] != 0)


def indices(name: str, ultimate: np.ndarray = ULTIMATE) -> np.ndarray:
    """`100 (usage - 1)` for each test."""
    usages = []
    for test, strength in zip(TESTS, ultimate, strict=True):
        steel = Material(tension_limit=test["f_m1"], torsion_limit=test["t_m1"], ultimate_strength=strength)
        usages.append(criterion(name)(period(test), steel).assess(BASIS)["usage"][0])
    return 100 * (np.array(usages) - 1)
