"""The per-node search beside SciPy's Nelder–Mead over pyLife's counter, and against brute force."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy.optimize import minimize

import feafat
from benchmarks.imported import random_job, whole_run
from benchmarks.measure import Row
from feafat.arrays import Fields, FloatArray
from tests.fatigue.brute_force import Law, equivalent, most_damage, point_of


@dataclass(frozen=True)
class Case:
    label: str
    channels: int
    law: Law
    targets: dict[str, int]


HARDER = {"ia6": 50, "findley": 50, "dang_van": 50, "hmh": 15, "ia3": 15}
CASES = (
    Case("3 channels", 3, Law(), {"ia6": 500, "findley": 150, "dang_van": 150, "hmh": 30, "ia3": 30}),
    Case("12 channels", 12, Law(), HARDER),
    Case("3 channels, Goodman and a knee", 3, Law(knee=1e6, ultimate=900.0), HARDER),
)


def run(quick: bool) -> list[Row]:
    return [_row(case, name, quick) for case in CASES for name in case.targets]


def _row(case: Case, name: str, quick: bool) -> Row:
    """Ours is the whole process, with its reading and writing. The peer's is the search alone."""
    shape, samples, timed, checked = ((2, 3, 4), 1000, 1, 1) if quick else ((30, 40, 50), 20_000, 40, 8)
    law, target, keys = case.law, case.targets[name], _keys(name, case.law)
    basis, q = random_job(shape, case.channels, samples)
    with TemporaryDirectory() as scratch:
        whole_run(Path(scratch), (2, 2, 2), basis[:8], q, keys)  # compiles
        cost, folder = whole_run(Path(scratch), shape, basis, q, keys)
        fields = {key.removesuffix(f"_{name}"): values for key, values in feafat.load(folder).fields.items()}
    sound = np.flatnonzero(fields["life"] > 0)  # a static failure's damage is not that of a count
    start = time.perf_counter()
    peers = [nelder_mead(name, basis[node], q, law) for node in sound[:timed]]
    peer, ours = (time.perf_counter() - start) / timed, cost.seconds / len(basis)
    accuracy = min(_accuracy(name, basis[node] @ q, law, fields, node) for node in sound[:checked])
    floor = 0.95 if name == "hmh" else 0.99
    return Row(
        f"{name}, {len(basis):,} nodes, {case.label}, {samples:,} samples",
        f"{cost}; {ours * 1e3:.3g} ms a node",
        f"{peer * 1e3:.3g} ms a node; at worst {min(peers / fields['damage'][sound[:timed]]):.0%} of our damage",
        f"{peer / ours:.0f}×; at worst {accuracy:.1%} of brute force on {checked} nodes",
        f"{target}×; {floor:.0%}",
        None if quick else bool(peer / ours >= target and accuracy >= floor),
    )


def _keys(name: str, law: Law) -> str:
    keys = [f'fatigue.hypotheses = ["{name}"]']
    keys += [f"material.sn.coefficient = {law.coefficient}", f"material.sn.exponent = {law.exponent}"]
    if np.isfinite(law.ultimate):
        keys += [f"material.sn.knee = {law.knee}", f"material.ultimate_strength = {law.ultimate}"]
        keys += ['fatigue.mean_stress = "goodman"']
    return "\n".join(keys)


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
