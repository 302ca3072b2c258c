"""The per-node search beside SciPy's Nelder–Mead over pyLife's counter, and against brute force."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy.optimize import minimize
from scipy.signal import butter, lfilter

from benchmarks.measure import Row
from feafat.arrays import Fields, FloatArray
from feafat.fatigue.blocks import assess_blocks
from feafat.fatigue.hypotheses import hypothesis
from feafat.fatigue.material import Material
from feafat.fatigue.settings import Settings
from feafat.fatigue.sn import SNCurve
from feafat.response import Histories, StressResponse, Timeline
from tests.fatigue.brute_force import Law, equivalent, most_damage, point_of


@dataclass(frozen=True)
class Case:
    label: str
    channels: int
    law: Law
    targets: dict[str, tuple[int, int]]  # the ratio, and the nodes that are run


HARDER = {
    "ia6": (50, 4000),
    "findley": (50, 4000),
    "dang_van": (50, 4000),
    "hmh": (15, 2000),
    "ia3": (15, 4000),
}
CASES = (
    Case(
        "3 channels",
        3,
        Law(),
        {
            "ia6": (500, 60_000),
            "findley": (150, 60_000),
            "dang_van": (150, 60_000),
            "hmh": (30, 4000),
            "ia3": (30, 8000),
        },
    ),
    Case("12 channels", 12, Law(), HARDER),
    Case("3 channels, Goodman and a knee", 3, Law(knee=1e6, ultimate=900.0), HARDER),
)


def run(quick: bool) -> list[Row]:
    return [_row(case, name, quick) for case in CASES for name in case.targets]


def _row(case: Case, name: str, quick: bool) -> Row:
    target, nodes = case.targets[name]
    samples, nodes, timed, checked = (1000, 20, 1, 1) if quick else (20_000, nodes, 20, 8)
    rng, law = np.random.default_rng(case.channels), case.law
    q = lfilter(*butter(2, 0.2), rng.normal(size=(case.channels, samples)))
    q /= q.std()
    basis = rng.normal(size=(nodes, 6, case.channels)) * 40 / np.sqrt(case.channels)
    corrected = np.isfinite(law.ultimate)
    curve = SNCurve.basquin(law.coefficient, law.exponent, law.knee if corrected else None)
    make = partial(
        hypothesis(name),
        material=Material(sn=curve, ultimate_strength=law.ultimate if corrected else None),
        settings=Settings(mean_stress="goodman" if corrected else "none"),
    )
    assess_blocks(StressResponse(basis[:4], Histories(q, Timeline(samples))), make)  # compiles
    start = time.perf_counter()
    fields = assess_blocks(StressResponse(basis, Histories(q, Timeline(samples))), make)
    ours = (time.perf_counter() - start) / nodes
    start = time.perf_counter()
    peers = [nelder_mead(name, one, q, law) for one in basis[:timed]]
    peer = (time.perf_counter() - start) / timed
    accuracy = min(_accuracy(name, basis[node] @ q, law, fields, node) for node in range(checked))
    floor = 0.95 if name == "hmh" else 0.99
    return Row(
        f"{name}, {nodes:,} nodes, {case.label}, {samples:,} samples",
        f"{ours * 1e3:.3g} ms a node",
        f"{peer * 1e3:.3g} ms a node; at worst {min(peers / fields['damage'][:timed]):.0%} of our damage",
        f"{peer / ours:.0f}×; at worst {accuracy:.1%} of brute force on {checked} nodes",
        f"{target}×; {floor:.0%}",
        None if quick else bool(peer / ours >= target and accuracy >= floor),
    )


def _accuracy(name: str, stress: FloatArray, law: Law, fields: Fields, node: int) -> float:
    """Our damage over brute force's. What findley maximises is the damage of τd, without a correction."""
    if name == "findley":
        name, law = "shear", Law(knee=law.knee)
    ours = law.damages(equivalent(name, stress)(point_of(fields, node)[None]))[0]
    return ours / most_damage(name, stress, law, points=1000, starts=5)


def nelder_mead(name: str, basis: FloatArray, q: FloatArray, law: Law) -> float:
    """One start with SciPy's default tolerances, on the logarithm of damage, as a careful script does it."""

    def maximum(
        history: Callable[[FloatArray], FloatArray], start: FloatArray, law: Law
    ) -> tuple[FloatArray, float]:
        result = minimize(lambda x: -np.log(_damage(history(x), law)), start, method="Nelder-Mead")
        return result.x, np.exp(-result.fun)

    tensors = basis[[[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    if name == "ia6":
        return maximum(lambda c: (c / np.linalg.norm(c)) @ basis @ q, np.ones(6), law)[1]
    if name == "ia3":
        principal = np.linalg.eigvalsh((tensors @ q).T).T.copy()
        return maximum(lambda angles: _axes(*angles)[0] @ principal, np.ones(2), law)[1]

    def hmh(angles: FloatArray) -> FloatArray:
        axes = np.array(_axes(*angles))
        normal, first, second = axes @ (axes[0] @ tensors) @ q
        return np.sign(normal) * np.sqrt(normal**2 + 3 * (first**2 + second**2))

    if name == "hmh":
        return maximum(hmh, np.ones(2), law)[1]

    def linear(n: FloatArray, d: FloatArray, steady: FloatArray | float = 0.0) -> FloatArray:
        return np.sqrt(3) * (d @ (n @ tensors) + steady) @ q

    if name == "dang_van":
        hydrostatic = (np.sqrt(3) - 1.5) * basis[:3].mean(axis=0)
        return maximum(lambda angles: linear(*_axes(*angles)[:2], hydrostatic), np.ones(3), law)[1]
    angles, _ = maximum(lambda angles: linear(*_axes(*angles)[:2]), np.ones(3), Law(knee=law.knee))
    n, d, _ = _axes(*angles)
    return max(_damage(linear(a, b + 0.3 * a), law) for a, b in ((n, d), (n, -d), (d, n), (d, -n)))


def _axes(polar: float, azimuth: float, turn: float = 0.0) -> tuple[FloatArray, ...]:
    s, c, sine, cosine = np.sin(polar), np.cos(polar), np.sin(azimuth), np.cos(azimuth)
    first, second = np.array([c * cosine, c * sine, -s]), np.array([-sine, cosine, 0.0])
    normal = np.array([s * cosine, s * sine, c])
    return normal, np.cos(turn) * first + np.sin(turn) * second, np.cos(turn) * second - np.sin(turn) * first


def _damage(history: FloatArray, law: Law) -> float:
    """pyLife's closed loops, and its residue counted twice in a row to close the rest."""
    loops = LoopValueRecorder()
    residue = FourPointDetector(recorder=loops).process(history).residuals
    FourPointDetector(recorder=loops).process(np.tile(residue, 2))
    starts, ends, m = np.asarray(loops.values_from), np.asarray(loops.values_to), -1 / law.exponent
    amplitudes = np.abs(ends - starts) / 2
    if np.isinf(law.knee):
        return 2 * np.sum((amplitudes / law.coefficient) ** m)
    amplitudes /= 1 - np.maximum(starts + ends, 0.0) / (2 * law.ultimate)
    ratios = amplitudes / (law.coefficient * (2 * law.knee) ** law.exponent)
    return np.sum(ratios ** np.where(ratios >= 1, m, 2 * m - 1)) / law.knee
