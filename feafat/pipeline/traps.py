"""Warnings for the known ways in which a hypothesis misleads, given only where they bite."""

from dataclasses import replace
from typing import Any

import numpy as np

from feafat.arrays import Fields
from feafat.fatigue.hypotheses import OWN_MEAN_STRESS
from feafat.fatigue.method import SpectralTrace, Trace
from feafat.fatigue.sn import SNCurve
from feafat.pipeline.plan import Plan, name_of
from feafat.pipeline.sweep import Sweep
from feafat.response import Histories, Spectra
from feafat.results.overview import number

LOW_CYCLES = 1e3
FAINT = 0.05  # of the amplitude at a million cycles
SHORTFALL, IGNORED_MEAN = 2.0, 3.0  # factors in damage
_UNDER_PREDICTS: dict[
    str, tuple[str, str, dict[str, Any]]
] = {  # why, and the hypothesis and settings that do not
    "ia6": ("it depends on the axes and gives shear too little weight", "ia_mises", {}),
    "ia3": ("sorted principal stresses fold a reversed load", "ia_mises", {}),
    "wang_brown": ("its start misses the largest range", "wang_brown", {"wang_brown_start": "chord"}),
}


def trap_warnings(
    sweep: Sweep, plan: Plan, name: str, row: int, found: Fields, trace: Trace | SpectralTrace
) -> list[str]:
    node, warnings = sweep.node_ids[sweep.source.node[row]], []
    if "sign_jump" in found and found["sign_jump"][row]:
        warnings.append(
            f"{name} at node {node} is governed by false cycles: its equivalent stress jumps when the normal "
            "stress changes sign under shear. Its life there is too short; rely on another hypothesis."
        )
    if name in _UNDER_PREDICTS:
        warnings += _shortfall(sweep, plan, name, row, found["damage"][row])
    if isinstance(trace, Trace) and len(trace.amplitudes):
        curve = SNCurve(tuple(map(tuple, trace.curve)))
        if curve.cycles(np.max(trace.amplitudes)) < LOW_CYCLES:
            warnings.append(
                f"The largest cycle at node {node} breaks the part in under {LOW_CYCLES:.0f} repeats. That is "
                "low-cycle fatigue, where elastic stresses and an S-N curve do not hold; check the loads and units."
            )
    if plan.settings.mean_stress == "none" and name not in OWN_MEAN_STRESS:
        warnings += _ignored_mean(sweep, plan, name, row, found, trace)
    return warnings


def _shortfall(sweep: Sweep, plan: Plan, name: str, row: int, damage: float) -> list[str]:
    reason, other, changes = _UNDER_PREDICTS[name]
    basis, loading = sweep.source.response.node(row)
    alone = replace(loading, shared=False) if isinstance(loading, Histories) else loading
    make = replace(plan, settings=replace(plan.settings, **changes)).hypothesis(
        other, sweep.source.material[row]
    )
    fair = make(alone).assess(basis[None])["damage"][0]
    if not fair > SHORTFALL * damage:
        return []
    keys = "".join(f' = {{ {key.removeprefix(other + "_")} = "{value}" }}' for key, value in changes.items())
    return [
        f"{name} probably under-predicts at node {sweep.node_ids[sweep.source.node[row]]}, because {reason}: "
        f"it gives {damage / fair:.2g} times the damage of {other}{keys}, which is free of that."
    ]


def faint_load(sweep: Sweep, plan: Plan, row: int) -> list[str]:
    """A life of aeons is more often a load in the wrong unit than a sound part. `row` is the worst."""
    curve, (basis, loading) = plan.materials[sweep.source.material[row]].sn, sweep.source.response.node(row)
    if curve is None:
        return []
    if isinstance(loading, Histories):
        amplitude = max(np.ptp(component @ loading.values) for component in basis) / 2
    else:
        variances = [np.sum(basis @ exposure.moment(0) * basis, axis=1) for exposure in loading.exposures]
        amplitude = 3 * np.sqrt(np.abs(variances).max())
    if (share := float(amplitude / curve.amplitude(1e6))) >= FAINT:
        return []
    return [
        f"The stress amplitude at the hot spot is at most {number(amplitude)}, or {number(100 * share, 2)}% of the "
        "S-N curve's at a million cycles. If you expect more, check the size of the loads, their `scale` and the units."
    ]


def _ignored_mean(
    sweep: Sweep, plan: Plan, name: str, row: int, found: Fields, trace: Trace | SpectralTrace
) -> list[str]:
    """For the first hypothesis only. The trace of the tensor stands for the mean, since it has a sign."""
    curve = plan.materials[sweep.source.material[row]].sn
    first = next(one for one in map(name_of, plan.hypotheses) if one not in OWN_MEAN_STRESS)
    if name != first or curve is None or not trace.damages.sum() > 0:
        return []
    (basis, loading), m = sweep.source.response.node(row), curve.pieces[0][2]
    normal, weights = basis[:3].sum(axis=0), trace.damages
    if isinstance(loading, Histories) and isinstance(trace, Trace):
        means = normal @ (loading.values[:, trace.cycles.starts] + loading.values[:, trace.cycles.ends]) / 2
        amplitudes = trace.cycles.ranges / 2
    else:  # Gaussian amplitudes do most damage at √m deviations
        assert isinstance(loading, Spectra)
        means = np.array([normal @ exposure.mean for exposure in loading.exposures])
        amplitudes = np.full(len(means), np.sqrt(m) * found["std"][row])
    counts = weights > 1e-6 * weights.max()
    gain = np.average(
        (1 + np.maximum(means[counts], 0) / amplitudes[counts]) ** (m / 2), weights=weights[counts]
    )
    if gain < IGNORED_MEAN:
        return []
    return [
        f"The tensile mean stress at node {sweep.node_ids[sweep.source.node[row]]} is ignored. With "
        f'mean_stress = "swt" in [fatigue], the damage would be about {number(gain, 2)} times as large.'
    ]
