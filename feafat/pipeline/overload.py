"""The peak stress against the static strengths."""

from functools import partial
from typing import Any

import numpy as np

from feafat.arrays import Fields, FloatArray, IntArray
from feafat.fatigue.peak import Peak
from feafat.pipeline.findings import Findings
from feafat.pipeline.plan import Plan
from feafat.pipeline.sweep import Sweep


def overload(sweep: Sweep, plan: Plan, rows: IntArray) -> tuple[FloatArray, Findings]:
    """Each row's peak stress over the ultimate strength (zero where none is given), and what follows from it."""
    strengths = np.array(
        [(m.ultimate_strength or np.inf, m.yield_strength or np.inf) for m in plan.materials]
    )
    if np.isinf(strengths).all():
        return np.zeros(len(sweep.source.node)), Findings()
    peak = sweep.fields("peak stress", lambda material: partial(Peak), rows)["peak"]
    used, yielded = (peak[:, None] / strengths[sweep.source.material]).T
    nodal: Fields = {}
    for key, values in (("used", used), ("yielded", yielded), ("peak", peak)):
        nodal |= sweep.at_nodes({key: values}, key)  # between materials, each has its own worse side
    broken, node = nodal["used"] >= 1, int(np.argmax(nodal["peak"]))
    summary: dict[str, Any] = {"peak_mises": {"stress": nodal["peak"][node], **sweep.place(node)}}
    fields: Fields = {"peak_mises": nodal["peak"]}
    warnings: list[str] = []
    if np.isfinite(strengths[:, 0]).any():
        summary["static_failures"], fields["static_failure"] = broken.sum(), broken
    for key, what, upshot in (
        ("used", "ultimate", "That is a static failure: the life there is 0."),
        ("yielded", "yield", "Elastic stresses and an S-N curve do not describe that well."),
    ):
        if (count := int(np.sum(nodal[key] >= 1))) and not warnings:
            worst = np.argmax(nodal[key])
            warnings.append(
                f"The von Mises stress reaches the {what} strength at {count} node{'s' * (count > 1)}, "
                f"by up to {nodal[key][worst]:.3g} times at node {sweep.node_ids[worst]}. {upshot}"
            )
    return used, Findings(summary, fields, tuple(warnings))
