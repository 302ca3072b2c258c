"""The finite-life hypotheses on 52 lives of 7075-T651. No constant here is fitted to a multiaxial test."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from benchmarks.validation.published import BASIS, period, table
from feafat.fatigue.hypotheses import hypothesis
from feafat.fatigue.material import Material
from feafat.fatigue.settings import Settings
from feafat.fatigue.sn import SNCurve

TESTS = table("life_7075T651_wang2018.csv")
AXIAL, TORSION = TESTS["tau_a"] == 0, TESTS["sigma_a"] == 0
MULTIAXIAL = ~(AXIAL | TORSION)
REVERSED = (TESTS["sigma_m"] == 0) & (TESTS["tau_m"] == 0)
CALIBRATION = TESTS[~MULTIAXIAL]

TYPICAL_LIFE = float(np.exp(np.log(CALIBRATION["N"]).mean()))

CORRECTIONS = ("none", "goodman", "gerber", "morrow", "swt", "walker")
OWN_MEAN = ("findley_classical", "smith_watson_topper", "fatemi_socie")  # these take no correction
SENSITIVITIES = {
    "findley": np.arange(11) / 20,
    "findley_classical": np.arange(17) / 20,
    "fatemi_socie": np.arange(21) / 4,
}


@dataclass(frozen=True)
class Setup:
    material: Material
    settings: Settings


def curve(tests: np.ndarray, column: str) -> SNCurve:
    """Least squares of log N on the logarithm of the amplitude."""
    slope, intercept = np.polyfit(np.log(tests[column]), np.log(2 * tests["N"]), 1)
    return SNCurve.basquin(float(np.exp(-intercept / slope)), float(1 / slope))


AXIAL_CURVE = curve(TESTS[AXIAL & REVERSED], "sigma_a")
TORSION_CURVE = curve(TESTS[TORSION & REVERSED], "tau_a")

DEFAULTS = Setup(
    Material(sn=AXIAL_CURVE, ultimate_strength=561, yield_strength=501, poisson=0.33), Settings()
)
"""What a deck gets that has an axial curve and handbook values, and sets no option."""


def walker_gamma() -> float:
    """Least squares of `σ_reversed / σmax = (σa / σmax)^γ`, in logarithms, on the axial tests with a mean."""
    tests = TESTS[AXIAL & ~REVERSED]
    peak = tests["sigma_a"] + tests["sigma_m"]
    x, y = np.log(tests["sigma_a"] / peak), np.log(AXIAL_CURVE.amplitude(tests["N"]) / peak)
    return round(float(x @ y / (x @ x)), 2)


def with_torsion(correction: str = "none") -> Setup:
    """With the torsion curve and `calibrate`. The limits serve `dang_van`, which takes their ratio."""
    material = replace(
        DEFAULTS.material,
        sn_torsion=TORSION_CURVE,
        tension_limit=float(AXIAL_CURVE.amplitude(TYPICAL_LIFE)),
        torsion_limit=float(TORSION_CURVE.amplitude(TYPICAL_LIFE)),
    )
    return Setup(material, Settings(calibrate=True, mean_stress=correction, walker_gamma=walker_gamma()))


def ratios(name: str, setup: Setup, tests: np.ndarray) -> np.ndarray:
    """Predicted over measured life, for each test."""
    make = hypothesis(name)
    damages = [
        make(period(test), setup.material, setup.settings).assess(BASIS)["damage"][0] for test in tests
    ]
    with np.errstate(divide="ignore"):
        return 1 / (np.array(damages) * tests["N"])


def misfit(ratio: np.ndarray) -> float:
    """The root mean square error in the logarithm of life, as a factor."""
    return float(np.exp(np.sqrt(np.mean(np.log(ratio) ** 2))))


def within(ratio: np.ndarray, factor: float) -> float:
    return float(np.mean((ratio <= factor) & (ratio >= 1 / factor)))


@cache
def calibrated(name: str) -> Setup:
    """The correction, and then the k, with which a hypothesis fits the axial and torsion tests best."""

    def best(setups: list[Setup]) -> Setup:
        return min(setups, key=lambda setup: round(misfit(ratios(name, setup, CALIBRATION)), 6))

    setup = with_torsion() if name in OWN_MEAN else best([with_torsion(one) for one in CORRECTIONS])
    if name not in SENSITIVITIES:
        return setup
    trials = [replace(setup.settings, **{f"{name}_k": float(k)}) for k in SENSITIVITIES[name]]
    return best([Setup(setup.material, settings) for settings in trials])


@cache
def predicted(name: str, setup: Setup) -> np.ndarray:
    """`ratios` for all the tests."""
    return ratios(name, setup, TESTS)


def repeat_scatter() -> float:
    """The largest ratio between two lives under the same load."""
    _, load = np.unique(TESTS[["sigma_a", "sigma_m", "tau_a", "tau_m", "delta"]], return_inverse=True)
    return float(max(TESTS["N"][load == one].max() / TESTS["N"][load == one].min() for one in load))
