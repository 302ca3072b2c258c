"""The close look at the worst node that the report shows."""

from dataclasses import replace

import numpy as np

from feafat.fatigue.method import PlaneHypothesis
from feafat.pipeline.findings import Findings
from feafat.pipeline.plan import Plan, name_of
from feafat.pipeline.sweep import Sweep
from feafat.results.result import Detail

ELEVATIONS, AZIMUTHS = np.radians(np.arange(0, 91, 10)), np.radians(np.arange(0, 360, 10))


def worst_detail(sweep: Sweep, plan: Plan, findings: Findings) -> Detail:
    row = findings.worst_rows[0]
    basis, loading = sweep.source.response.node(row)
    detail = Detail(int(sweep.node_ids[sweep.source.node[row]]), basis, loading)
    if not plan.hypotheses:
        return detail
    entries, material = findings.summary["hypotheses"], sweep.source.material[row]
    worst = max(plan.hypotheses, key=lambda which: entries[name_of(which)]["damage"])
    method = plan.hypothesis(worst, material)(loading)
    detail = replace(detail, hypothesis=name_of(worst), trace=method.trace(basis))
    has_plane = "normal" in entries[name_of(worst)] and isinstance(method, PlaneHypothesis)
    planes = method if has_plane else plan.hypothesis("max_normal", material)(loading)
    assert isinstance(planes, PlaneHypothesis)
    up, around = np.meshgrid(ELEVATIONS, AZIMUTHS, indexing="ij")
    normals = np.stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], axis=-1)
    return replace(
        detail,
        plane_hypothesis=name_of(worst) if has_plane else "max_normal",
        plane_normals=normals,
        plane_damage=planes.over_planes(basis, normals.reshape(-1, 3)).reshape(up.shape),
    )
