"""From a stress response to a result."""

from typing import Any

from feafat.errors import InputError
from feafat.fatigue.blocks import Threads
from feafat.pipeline.detail import worst_detail
from feafat.pipeline.findings import Findings
from feafat.pipeline.life import assess_life
from feafat.pipeline.memory import require_room
from feafat.pipeline.overload import overload
from feafat.pipeline.plan import Plan
from feafat.pipeline.safety import assess_safety
from feafat.pipeline.sweep import Sweep
from feafat.pipeline.trust import mesh_findings
from feafat.response import Spectra
from feafat.results.folder import strict
from feafat.results.result import FORMAT, Result


def assess_response(sweep: Sweep, plan: Plan, earlier: Findings) -> Findings:
    """`earlier` findings follow those of `[fatigue]` and `[safety]`."""
    require_room(sweep.source.response, plan, Threads().count)
    findings = assess_life(sweep, plan) if plan.hypotheses else Findings()
    if plan.criteria:
        findings |= assess_safety(sweep, plan)
        if not plan.hypotheses:  # a criterion may not see a steady stress at all
            findings |= overload(sweep, plan, sweep.rows(plan.safety_nodes))[1]
    if isinstance(sweep.source.response.loading, Spectra):
        from feafat.pipeline.vibration import statistics

        findings |= statistics(sweep)
    findings |= earlier
    for name in findings.fields.keys() & sweep.source.fields.keys():
        raise InputError(f"the results have an array '{name}' of their own; give that load another name")
    source = Findings(sweep.source.summary, sweep.source.fields, sweep.source.warnings)
    return findings | mesh_findings(sweep, plan, findings.worst_rows) | source


def result(sweep: Sweep | None, plan: Plan, findings: Findings, **provenance: Any) -> Result:
    mesh = sweep.source.mesh if sweep else None
    counts = {"nodes": len(sweep.node_ids)} if sweep else {}
    if mesh is not None:
        counts["elements"] = mesh.element_count
    summary = strict(
        {"format": FORMAT, **counts, **findings.summary, "warnings": findings.warnings, **provenance}
    )
    if sweep is None:
        return Result(summary, {})
    return Result(
        summary, {"node_id": sweep.node_ids} | findings.fields, mesh, worst_detail(sweep, plan, findings)
    )
