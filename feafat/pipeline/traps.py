"""Warnings for the known ways in which a hypothesis misleads, given only where they bite."""

from dataclasses import replace

import numpy as np

from feafat.arrays import Fields
from feafat.fatigue.method import SpectralTrace, Trace
from feafat.fatigue.sn import SNCurve
from feafat.pipeline.plan import Plan
from feafat.pipeline.sweep import Sweep
from feafat.response import Histories

LOW_CYCLES = 1e3
SHORTFALL = 2.0  # in damage
_UNDER_PREDICTS = {
    "ia6": "it depends on the axes and gives shear too little weight",
    "ia3": "sorted principal stresses fold a reversed load",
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
        basis, loading = sweep.source.response.node(row)
        alone = replace(loading, shared=False) if isinstance(loading, Histories) else loading
        fair = plan.hypothesis("ia_mises", sweep.source.material[row])(alone).assess(basis[None])["damage"][0]
        if fair > SHORTFALL * found["damage"][row]:
            warnings.append(
                f"{name} probably under-predicts at node {node}, because {_UNDER_PREDICTS[name]}: "
                f"it gives {found['damage'][row] / fair:.2g} times the damage of ia_mises, which is free of that."
            )
    if isinstance(trace, Trace) and len(trace.amplitudes):
        curve = SNCurve(tuple(map(tuple, trace.curve)))
        if curve.cycles(np.max(trace.amplitudes)) < LOW_CYCLES:
            warnings.append(
                f"The largest cycle at node {node} breaks the part in under {LOW_CYCLES:.0f} repeats. That is "
                "low-cycle fatigue, where elastic stresses and an S-N curve do not hold; check the loads and units."
            )
    return warnings
