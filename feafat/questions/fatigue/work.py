"""`[fatigue]`: damage and life by each hypothesis, and their mean and envelope."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from feafat.arrays import BoolArray, Fields, FloatArray
from feafat.engine.sweep import Sweep
from feafat.errors import InputError
from feafat.fatigue.material import Material
from feafat.fatigue.method import SpectralTrace, Trace
from feafat.mesh.mesh import Mesh
from feafat.questions.context import Context
from feafat.questions.effort import Effort
from feafat.questions.fatigue.detail import worst_detail
from feafat.questions.fatigue.keys import Fatigue
from feafat.questions.fatigue.load_factor import load_factor
from feafat.questions.fatigue.plan import Plan, checked_plan, name_of
from feafat.questions.fatigue.shares import event_shares
from feafat.questions.findings import Findings, Verdict
from feafat.questions.hot_spots import DAMAGE_DIP, hot_spots
from feafat.questions.peak_stress import peak_stress
from feafat.questions.region import region_rows


@dataclass(frozen=True, eq=False)
class Grounds:
    """How a hypothesis came to its verdict."""

    plan: Plan
    found: Fields  # by row, before static failures are counted
    trace: Trace | SpectralTrace  # at the worst row
    sweep: Sweep  # over the stress that was assessed, which is after notch support


@dataclass(frozen=True)
class FatigueInquiry:
    plan: Plan

    @property
    def methods(self) -> int:
        return len(self.plan.hypotheses)

    def check_mesh(self, mesh: Mesh | None) -> None:
        if self.plan.support:
            self.plan.support.check_mesh(mesh)

    def answer(self, sweep: Sweep, materials: tuple[Material, ...]) -> Findings:
        return assess_life(sweep, replace(self.plan, materials=materials))


def inquiry(section: Fatigue, context: Context) -> FatigueInquiry:
    return FatigueInquiry(checked_plan(section, context))


def assess_life(sweep: Sweep, plan: Plan) -> Findings:
    rows = region_rows(plan.region, sweep)
    least_slope = min((one.sn.pieces[0][2] for one in plan.materials if one.sn), default=5.0)
    effort = Effort(sweep, rows, plan.region.nodes == "hot", least_slope)
    used, findings = peak_stress(effort, plan.materials)  # a static failure has no support
    if supported := plan.support and plan.support.apply(sweep, plan.materials, rows):
        sweep = supported.sweep
    response, effort = sweep.source.response, effort.on(sweep)
    span, unit = response.life_unit(plan.settings.residue)
    broken = used >= 1
    broken_nodes = findings.fields.get("static_failure", np.zeros(len(sweep.node_ids), bool))
    fields: Fields = {}
    entries, verdicts = {}, []
    for which in plan.hypotheses:
        name, makers = name_of(which), partial(plan.hypothesis, which)
        found = effort.damages(name, makers, plan.is_smooth(which), np.flatnonzero(broken))
        _refuse_nonsense(sweep, name, found["damage"])
        damage = np.where(broken, np.maximum(found["damage"], used), found["damage"])
        row = int(np.lexsort((-found.get("std", used), -damage, ~broken))[0])
        nodal = sweep.at_nodes(found | {"damage": damage}, "damage")
        nodal = {"damage": nodal["damage"], "life": _life(nodal["damage"], span, broken_nodes)} | nodal
        fields |= {f"{key}_{name}": values for key, values in nodal.items()}
        basis, loading = response.node(row)
        trace = makers(sweep.source.material[row])(loading).trace(basis)
        entries[name] = _entry(sweep, nodal, sweep.source.node[row]) | event_shares(
            loading, trace, found["damage"][row]
        )
        if plan.target_life is not None:
            factor = load_factor(effort, name, makers, plan.is_smooth(which), row, span / plan.target_life)
            entries[name]["load_factor"] = min(factor, 1 / used.max()) if used.any() else factor
        curve = plan.materials[sweep.source.material[row]].sn
        slope = curve.pieces[0][2] if curve else 1.0
        verdicts.append(Verdict("fatigue", name, damage, row, slope, Grounds(plan, found, trace, sweep)))
    combined = {}
    for name, combine in (("mean", np.mean), ("envelope", np.max)):
        nodal = sweep.at_nodes({"damage": combine([one.severity for one in verdicts], axis=0)}, "damage")
        nodal["life"] = _life(nodal["damage"], span, broken_nodes)
        fields |= {f"{key}_{name}": values for key, values in nodal.items()}
        combined[name] = _entry(sweep, nodal, int(np.lexsort((-nodal["damage"], ~broken_nodes))[0]))
    if len(rows) < len(sweep.source.node):
        fields["assessed"] = np.isin(np.arange(len(sweep.node_ids)), sweep.source.node[rows])
    summary = {
        "hypotheses": entries,
        "combined": combined,
        "life_unit": unit,
        "duration": span if unit == "s" else None,
        "shocks": span if unit == "shocks" else None,
        "target_life": plan.target_life,
        "settings": {key: value for key, value in asdict(plan.settings).items() if value is not None},
        "sn_curves": [_curve_points(material.sn) for material in plan.materials],
    }
    summary = {key: value for key, value in summary.items() if value is not None}
    verdicts.sort(key=lambda verdict: -entries[verdict.name]["damage"])
    worst = verdicts[0]
    if supported:
        findings |= supported.findings(verdict.row for verdict in verdicts)
    detail = worst_detail(
        sweep, plan, worst.name, worst.row, worst.grounds.trace, "normal" in entries[worst.name]
    )
    return Findings(summary, fields, verdicts=tuple(verdicts), detail=detail) | findings


def _refuse_nonsense(sweep: Sweep, name: str, damage: FloatArray) -> None:
    if not (sound := np.isfinite(damage) & (damage >= 0)).all():
        node = sweep.node_ids[sweep.source.node[np.argmin(sound)]]
        raise InputError(
            f"{name}: the damage at node {node} is {damage[np.argmin(sound)]}; "
            "check that the stresses and the S-N curve are in the same units"
        )


def _life(damage: FloatArray, span: float, broken: BoolArray) -> FloatArray:
    with np.errstate(divide="ignore", over="ignore"):
        return np.where(broken, 0.0, span / damage)


def _entry(sweep: Sweep, nodal: Fields, worst: int) -> dict[str, Any]:
    def spot(node: int) -> dict[str, Any]:
        return {"damage": nodal["damage"][node], "life": nodal["life"][node], **sweep.place(node, nodal)}

    others = [spot(node) for node in hot_spots(sweep.source.mesh, nodal["damage"], worst, DAMAGE_DIP)]
    return (
        spot(worst)
        | {
            key: values[worst]
            for key, values in nodal.items()
            if key not in ("estimated", "face", "face_normal")
        }
        | {"hot_spots": others}
    )


def _curve_points(curve: Any) -> dict[str, Any] | None:
    """The curve as a table that interpolates log-log to the curve itself."""
    if curve is None:
        return None
    bends = [float(curve.cycles(lowest)) for lowest, _, _ in curve.pieces if lowest > 0]
    cycles = sorted({1e3, 1e6, 1e9, *(float(f"{bend:.12g}") for bend in bends)})
    return {"cycles": cycles, "amplitudes": curve.amplitude(cycles)}
