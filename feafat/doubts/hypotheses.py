"""The known ways in which a hypothesis misleads, told only where they bite."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from feafat.doubt import Doubt
from feafat.doubts.evidence import Evidence
from feafat.fatigue.search.projection import MANDEL
from feafat.fatigue.tensors import principal_values
from feafat.response import Histories

SHORTFALL = 2.0  # a factor in damage
_UNDER_PREDICTS: dict[
    str, tuple[str, str, dict[str, Any]]
] = {  # why, and the hypothesis and settings that do not
    "ia6": ("it depends on the axes and gives shear too little weight", "ia_mises", {}),
    "ia3": ("sorted principal stresses fold a reversed load", "ia_mises", {}),
    "wang_brown": ("its start misses the largest range", "wang_brown", {"wang_brown_start": "chord"}),
    "max_normal": ("a ductile metal cracks by shear, which it gives too little weight", "ia_mises", {}),
}
_DUCTILE = ("steel", "stainless", "aluminium", "titanium")


def false_cycles(evidence: Evidence) -> Iterator[Doubt]:
    for verdict, grounds in evidence.lives():
        if "sign_jump" in grounds.found and grounds.found["sign_jump"][verdict.row]:
            node = evidence.sweep.node_id(verdict.row)
            yield Doubt(
                "hypothesis",
                f"{verdict.name} at node {node} is governed by false cycles: its equivalent stress jumps when the "
                "normal stress changes sign under shear. Its life there is too short; rely on ellipse instead.",
                node,
                (verdict.name,),
            )


def under_prediction(evidence: Evidence) -> Iterator[Doubt]:
    source = evidence.sweep.source
    for place, (verdict, grounds) in enumerate(evidence.lives()):
        if verdict.name not in _UNDER_PREDICTS:
            continue
        if verdict.name == "max_normal" and (place or not _is_sheared_and_ductile(evidence, verdict.row)):
            continue
        (reason, other, changes), row, plan = _UNDER_PREDICTS[verdict.name], verdict.row, grounds.plan
        basis, loading = source.response.node(row)
        alone = replace(loading, shared=False) if isinstance(loading, Histories) else loading
        make = replace(plan, settings=replace(plan.settings, **changes)).hypothesis(
            other, source.material[row]
        )
        damage, fair = grounds.found["damage"][row], make(alone).assess(basis[None])["damage"][0]
        if fair > SHORTFALL * damage:
            node = evidence.sweep.node_id(row)
            keys = "".join(
                f' = {{ {key.removeprefix(other + "_")} = "{value}" }}' for key, value in changes.items()
            )
            yield Doubt(
                "hypothesis",
                f"{verdict.name} probably under-predicts at node {node}, because {reason}: "
                f"it gives {damage / fair:.2g} times the damage of {other}{keys}, which is free of that. "
                "Rely on that one.",
                node,
                (verdict.name,),
            )


def _is_sheared_and_ductile(evidence: Evidence, row: int) -> bool:
    """Whether the widest swing of the stress has principal values of both signs, the lesser over a third."""
    if evidence.material(row).group not in _DUCTILE:
        return False
    basis, loading = evidence.sweep.source.response.node(row)
    if isinstance(loading, Histories):
        covariance = np.atleast_2d(np.cov(loading.values))
    else:
        covariance = np.sum([exposure.moment(0) for exposure in loading.exposures], axis=0)
    mandel = basis[:6] * MANDEL[:, None]
    values = principal_values(np.linalg.eigh(mandel @ covariance @ mandel.T)[1][:, -1] / MANDEL)
    return bool(-values[0] * values[2] > np.max(values**2) / 3)
