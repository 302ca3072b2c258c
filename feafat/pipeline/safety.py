"""`[safety]`: usage and safety factor against the fatigue limit."""

from functools import partial

import numpy as np

from feafat.arrays import Fields
from feafat.pipeline.findings import Findings
from feafat.pipeline.hot_spots import STRESS_DIP, hot_spots
from feafat.pipeline.plan import Plan
from feafat.pipeline.sweep import Sweep


def assess_safety(sweep: Sweep, plan: Plan) -> Findings:
    fields: Fields = {}
    entries, worst, rows = {}, [], sweep.rows(plan.safety_nodes)
    for name in plan.criteria:
        found = sweep.fields(f"{name} (safety)", partial(plan.criterion, name), rows)
        nodal = sweep.at_nodes(found, "usage")
        with np.errstate(divide="ignore", over="ignore"):
            factor = 1 / nodal["usage"]
        fields |= {f"usage_{name}": nodal["usage"], f"safety_factor_{name}": factor}
        if "normal" in nodal:
            fields[f"safety_normal_{name}"] = nodal["normal"]
        row = int(np.argmax(found["usage"]))
        spots = [
            {"usage": nodal["usage"][node], "safety_factor": factor[node], **sweep.place(node)}
            for node in hot_spots(sweep.source.mesh, nodal["usage"], sweep.source.node[row], STRESS_DIP)
        ]
        entries[name] = spots[0] | {"hot_spots": spots}
        worst.append((-found["usage"][row], row))
    return Findings({"safety": entries}, fields, worst_rows=tuple(row for _, row in sorted(worst)))
