"""A mean stress that the assessment ignores or mistreats."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.display.plain import number
from feafat.doubt import Doubt
from feafat.doubts.evidence import Evidence
from feafat.fatigue.hypotheses import OWN_MEAN_STRESS
from feafat.fatigue.method import Hypothesis, SpectralTrace, Trace
from feafat.fatigue.tensors import DEVIATOR
from feafat.questions.fatigue.plan import name_of
from feafat.questions.findings import Verdict
from feafat.response import Histories, Spectra

IGNORED_MEAN = 3.0  # a factor in damage
PENALTY = 2.0  # a factor in damage
COMPRESSIVE = 0.2  # the most that σ1 may be of −σ3
_RIVALS, _RIVAL_BYTES = 2000, 50_000_000  # the most damaged rows, among which a mean may move the hot spot
_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@dataclass(frozen=True, eq=False)
class _Cycles:
    """Those that do damage at one row; for a random load, the exposures."""

    means: FloatArray  # (cycles, 6)
    amplitudes: FloatArray  # of the equivalent stress
    damages: FloatArray

    def gain(self, mean: FloatArray, exponent: float) -> float:
        """The factor in damage that SWT gives for a `mean` of each cycle."""
        return float(np.average(_swt(mean, self.amplitudes, exponent), weights=self.damages))


def ignored_mean(evidence: Evidence) -> Iterator[Doubt]:
    """For the first hypothesis that takes a correction, where none is chosen.

    The tensor's trace stands for a tensile mean. A steady shear has none, so there the hypothesis is run with SWT.
    """
    for verdict, grounds in evidence.lives():
        plan, damages = grounds.plan, grounds.found["damage"]
        first = next((one for one in map(name_of, plan.hypotheses) if one not in OWN_MEAN_STRESS), None)
        if verdict.name != first or plan.settings.mean_stress != "none":
            continue
        if (cycles := _cycles(evidence, verdict, verdict.row, grounds.trace)) is None:
            continue
        rows = _rivals(evidence, damages)
        shares = damages[rows] / damages[verdict.row]
        typical = np.average(cycles.amplitudes, weights=cycles.damages / cycles.damages.max())
        amplitudes = typical * shares ** (1 / verdict.exponent)
        likely = shares * _swt(_principal(_means(evidence, rows))[:, 2], amplitudes, verdict.exponent)
        for row in dict.fromkeys((verdict.row, int(rows[np.argmax(likely)]))):
            if doubt := _ignored_at(evidence, verdict, row):
                yield doubt
                break


def unseen_mean(evidence: Evidence) -> Iterator[Doubt]:
    """A correction is chosen, but the hypothesis has no eye for this kind of mean."""
    for verdict, grounds in evidence.lives():
        if grounds.plan.settings.mean_stress == "none" or verdict.name not in ("mises", "ia_mises"):
            continue
        if (cycles := _cycles(evidence, verdict, verdict.row, grounds.trace)) is None:
            continue
        trace, mises = cycles.means[:, :3].sum(axis=1), np.linalg.norm(cycles.means @ DEVIATOR.T, axis=1)
        largest = _principal(cycles.means)[:, 2]
        what, seen, felt = (
            ("shear", trace, largest / 2)
            if verdict.name == "mises"
            else ("hydrostatic stress", mises, largest)
        )
        if cycles.gain(felt, verdict.exponent) >= IGNORED_MEAN * cycles.gain(seen, verdict.exponent):
            node = evidence.sweep.node_id(verdict.row)
            yield Doubt(
                "mean_stress",
                f"{verdict.name} does not see the steady {what} at node {node}, whatever `mean_stress` says, so its "
                "life is too long. Rely on dang_van or findley there.",
                node,
                (verdict.name,),
            )


def penalised_compression(evidence: Evidence) -> Iterator[Doubt]:
    """The search is free to choose a sign, and so takes the shear of a compressive mean for tension."""
    found = []
    for verdict, grounds in evidence.lives():
        row, damages = verdict.row, grounds.found["damage"]
        if grounds.plan.settings.mean_stress == "none" or verdict.name in OWN_MEAN_STRESS:
            continue
        cycles = _cycles(evidence, verdict, row, grounds.trace)
        if cycles is None or np.average(_compressive(cycles.means), weights=cycles.damages) < 0.5:
            continue
        rows = _rivals(evidence, damages)
        rows = rows[(PENALTY * damages[rows] > damages[row]) & (rows != row)]
        if len(rows) and not _compressive(_means(evidence, rows)).all():
            continue  # a place in tension, such as a bent beam's other side, has much the same life
        if damages[row] > PENALTY * (fair := _damage(evidence, verdict, row, "none")):
            found.append((verdict, damages[row] / fair if fair else None))
    if found:
        node = evidence.sweep.node_id(found[0][0].row)
        factors = ", ".join(f"{one.name} ({number(factor, 2)} times)" for one, factor in found)
        yield Doubt(
            "mean_stress",
            f"The mean stress at node {node} is compressive, yet the correction raises the damage of {factors}, "
            "because its shear counts as tension. The life is too short; rely on max_normal, "
            'smith_watson_topper or findley_classical there, or on mean_stress = "none".',
            node,
            tuple(one.name for one, _ in found),
        )


def _ignored_at(evidence: Evidence, verdict: Verdict, row: int) -> Doubt | None:
    grounds, m = verdict.grounds, verdict.exponent
    damages, basis = grounds.found["damage"], evidence.sweep.source.response.node(row)[0]
    trace = grounds.trace if row == verdict.row else _method(evidence, verdict, row, "none").trace(basis)
    if (cycles := _cycles(evidence, verdict, row, trace)) is None:
        return None
    share = damages[row] / damages[verdict.row]
    what, gain = "tensile mean stress", share * cycles.gain(cycles.means[:, :3].sum(axis=1), m)
    if gain < IGNORED_MEAN <= (most := share * cycles.gain(_principal(cycles.means)[:, 2], m)):
        if verdict.name == "mises":
            what, gain = "steady shear", share * cycles.gain(_principal(cycles.means)[:, 2] / 2, m)
        else:
            what, gain = (
                "steady shear",
                min(most, _damage(evidence, verdict, row, "swt") / damages[verdict.row]),
            )
    if gain < IGNORED_MEAN:
        return None
    node, other = (
        evidence.sweep.node_id(row),
        " and dang_van" * (what == "steady shear" and verdict.name == "mises"),
    )
    return Doubt(
        "mean_stress",
        f'The {what} at node {node} is ignored. With mean_stress = "swt"{other} in [fatigue], the damage would be '
        f"about {number(gain, 2)} times as large.",
        node,
    )


def _method(evidence: Evidence, verdict: Verdict, row: int, correction: str) -> Hypothesis:
    plan, source = verdict.grounds.plan, evidence.sweep.source
    which, loading = (
        next(one for one in plan.hypotheses if name_of(one) == verdict.name),
        source.response.node(row)[1],
    )
    plan = replace(plan, settings=replace(plan.settings, mean_stress=correction))
    alone = replace(loading, shared=False) if isinstance(loading, Histories) else loading
    return plan.hypothesis(which, source.material[row])(alone)


def _damage(evidence: Evidence, verdict: Verdict, row: int, correction: str) -> float:
    basis = evidence.sweep.source.response.node(row)[0]
    return float(_method(evidence, verdict, row, correction).assess(basis[None])["damage"][0])


def _cycles(evidence: Evidence, verdict: Verdict, row: int, trace: Trace | SpectralTrace) -> _Cycles | None:
    basis, loading = evidence.sweep.source.response.node(row)
    if (
        isinstance(trace, SpectralTrace)
        and trace.counted
        and trace.counted.damages.sum() > trace.damages.sum()
    ):
        assert isinstance(loading, Spectra) and loading.counted
        loading, trace = loading.counted, trace.counted
    if not trace.damages.sum() > 0 or not verdict.grounds.found["damage"][row] > 0:
        return None
    kept = trace.damages > 1e-6 * trace.damages.max()
    if isinstance(loading, Histories) and isinstance(trace, Trace):
        loads = (
            loading.values[:, trace.cycles.starts[kept]] + loading.values[:, trace.cycles.ends[kept]]
        ) / 2
        return _Cycles((basis @ loads).T, trace.cycles.ranges[kept] / 2, trace.damages[kept])
    assert isinstance(loading, Spectra) and isinstance(trace, SpectralTrace)
    means = np.array([basis @ exposure.mean for exposure in loading.exposures])
    variances = np.array([one.weights @ psd for one, psd in zip(loading.exposures, trace.psds, strict=True)])
    amplitudes = np.sqrt(verdict.exponent * variances)  # Gaussian amplitudes do most damage at √m deviations
    amplitudes += [
        sum(np.linalg.norm(DEVIATOR @ basis @ t.amplitude) for t in one.tones) for one in loading.exposures
    ]
    return _Cycles(means[kept], amplitudes[kept], trace.damages[kept])


def _rivals(evidence: Evidence, damages: FloatArray) -> IntArray:
    count = min(_RIVALS, 1 + _RIVAL_BYTES // (48 * evidence.sweep.source.response.basis.shape[2]))
    rows = np.argsort(-damages, kind="stable")[:count]
    return np.sort(rows[damages[rows] > 0])


def _means(evidence: Evidence, rows: IntArray) -> FloatArray:
    """(rows, 6) over the whole duty cycle."""
    response = evidence.sweep.source.response
    basis, loading = response.basis[rows], response.loading
    if isinstance(loading, Spectra):
        exposures = loading.exposures
        return basis @ np.average([one.mean for one in exposures], 0, [one.duration for one in exposures])
    return basis @ loading.values.mean(axis=1) if isinstance(loading, Histories) else basis.mean(axis=2)


def _principal(tensors: FloatArray) -> FloatArray:
    """(n, 3), the least first."""
    return np.linalg.eigvalsh(tensors[:, _MATRIX]).astype(np.float64)


def _compressive(tensors: FloatArray) -> FloatArray:
    least, _, largest = _principal(tensors).T
    return (least < 0) & (largest < -COMPRESSIVE * least)


def _swt(mean: FloatArray, amplitude: FloatArray, exponent: float) -> FloatArray:
    with np.errstate(over="ignore"):
        return (1 + np.maximum(mean, 0) / np.maximum(amplitude, 1e-300)) ** (exponent / 2)
