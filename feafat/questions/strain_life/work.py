"""The work of `[strain_life]`: damage and life by each parameter, and the loops at the hot spot."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from feafat.arrays import Fields
from feafat.engine.blocks import Maker
from feafat.engine.sweep import Sweep
from feafat.errors import InputError, within
from feafat.fatigue.material import Material
from feafat.mesh.mesh import Mesh
from feafat.questions.context import Context
from feafat.questions.effort import Effort
from feafat.questions.findings import Findings, Verdict
from feafat.questions.hot_spots import DAMAGE_DIP, hot_spots
from feafat.questions.region import region_rows
from feafat.questions.strain_life.hot_spot import closeup_of, damage_exponent, event_shares, local_detail
from feafat.questions.strain_life.keys import StrainLifeKeys
from feafat.questions.support.keys import SupportKeys
from feafat.questions.support.work import Support, checked_support
from feafat.response import StressResponse
from feafat.strain_life.curves import BREAKS
from feafat.strain_life.method import StrainLifeMethod
from feafat.strain_life.settings import Parameter, StrainSettings
from feafat.strain_life.trace import StrainTrace, trace

_LEAST_SLOPE = 4.5  # the power of the elastic stress with which damage grows where a notch yields


@dataclass(frozen=True, eq=False)
class StrainGrounds:
    """How a parameter came to its verdict."""

    settings: StrainSettings
    found: Fields  # by row, as `StrainLifeMethod.assess` gives them
    trace: StrainTrace  # at the worst row
    broken: bool


@dataclass(frozen=True)
class StrainInquiry:
    section: StrainLifeKeys
    with_duration: bool  # no other question gives the summary its `duration`
    support: Support | None = None

    @property
    def methods(self) -> int:
        return len(self.section.parameters)

    @property
    def settings(self) -> StrainSettings:
        keys = self.section
        return StrainSettings(
            rule=keys.rule,
            limit_load_factor=keys.limit_load_factor,
            residue=keys.residue,
            support=keys.support if isinstance(keys.support, float) else 1.0,
            survival=keys.survival or 0.5,
            fatemi_socie_k=keys.fatemi_socie.k if keys.fatemi_socie else None,
            brown_miller_s=keys.brown_miller.s if keys.brown_miller else None,
            ellipse_alpha=keys.ellipse.alpha if keys.ellipse else None,
        )

    def check_mesh(self, mesh: Mesh | None) -> None:
        if self.support:
            self.support.check_mesh(mesh)

    def answer(self, sweep: Sweep, materials: tuple[Material, ...]) -> Findings:
        rows, settings = region_rows(self.section, sweep), self.settings
        if supported := self.support and self.support.apply(sweep, materials, rows):
            sweep = supported.sweep
        if settings.rule == "none":
            sweep = _with_strains(sweep)
        effort = Effort(sweep, rows, self.section.nodes == "hot", _LEAST_SLOPE)
        span, unit = sweep.source.response.life_unit(settings.residue)
        parts = {
            name: _assess(effort, name, materials, settings, span)
            for name in dict.fromkeys(self.section.parameters)
        }
        verdicts = sorted(
            (verdict for verdict, _, _ in parts.values()),
            key=lambda verdict: (not verdict.grounds.broken, -verdict.severity[verdict.row]),
        )
        stated = {key: value for key, value in asdict(settings).items() if value is not None}
        if roughness := materials[sweep.source.material[verdicts[0].row]].roughness:
            stated["roughness"] = roughness
        summary = {
            "strain_life": {name: entry for name, (_, entry, _) in parts.items()},
            "strain_life_settings": stated,
            **(
                {"duration" if unit == "s" else unit: span}
                if unit != "repeats" and self.with_duration
                else {}
            ),
            "life_unit": unit,
        }
        fields = {key: values for _, _, own in parts.values() for key, values in own.items()}
        worst = verdicts[0]
        method, basis = _at_row(sweep, worst.name, materials, settings, worst.row)
        drawn = closeup_of(worst.name, method, worst.grounds.trace)
        detail = local_detail(sweep.node_id(worst.row), method, basis) if settings.rule == "none" else None
        findings = Findings(
            summary, fields, verdicts=tuple(verdicts), detail=detail, closeups={"strain_life": drawn}
        )
        return findings | supported.findings(verdict.row for verdict in verdicts) if supported else findings


def inquiry(section: StrainLifeKeys, context: Context) -> StrainInquiry:
    method = section.support if isinstance(section.support, SupportKeys) else None
    asked = StrainInquiry(
        section,
        "fatigue" not in context.asked,
        checked_support(method, context, "strain_life", plastic=False),
    )
    if section.rule == "none" and context.stress_from == "loads":
        raise InputError(
            'strain_life: rule = "none" needs elastic-plastic results from [[stress]] or [point], '
            "and the stresses of [[load]] are elastic"
        )
    for place, material in context.each_material("strain_life"):
        with within(place):
            for name in section.parameters:
                StrainLifeMethod(name, material, asked.settings, context.token_load())
    return asked


def _maker(name: Any, materials: tuple[Material, ...], settings: StrainSettings, material: int) -> Maker:
    return partial(StrainLifeMethod, name, materials[material], settings)


def _with_strains(sweep: Sweep) -> Sweep:
    source = sweep.source
    if source.elastic_plastic is None:
        raise InputError('strain_life: rule = "none" needs strains, from [point] or [[stress]] in a deck')
    response = StressResponse(source.elastic_plastic, source.response.loading)
    return replace(sweep, source=replace(source, response=response))


def _at_row(
    sweep: Sweep, name: Any, materials: tuple[Material, ...], settings: StrainSettings, row: int
) -> tuple[StrainLifeMethod, Any]:
    basis, loading = sweep.source.response.node(row)
    return StrainLifeMethod(name, materials[sweep.source.material[row]], settings, loading), basis


def _assess(
    effort: Effort,
    name: Parameter,
    materials: tuple[Material, ...],
    settings: StrainSettings,
    span: float,
) -> tuple[Verdict, dict[str, Any], Fields]:
    sweep, rows, source = effort.sweep, effort.rows, effort.sweep.source
    found = effort.damages(f"{name} (strain-life)", partial(_maker, name, materials, settings), smooth=False)
    fracture = np.array([one.strain_life.coefficient if one.strain_life else np.inf for one in materials])
    broken = (found["worst_cycle"] >= BREAKS) | (found["stress"] >= fracture[source.material])
    damage = np.where(broken, np.maximum(found["damage"], 1.0), found["damage"])
    row = int(rows[np.lexsort((-found["stress"][rows], -damage[rows], ~broken[rows]))[0]])
    nodal = sweep.at_nodes(found | {"damage": damage}, "damage")
    failed = sweep.at_nodes({"broken": broken.astype(float)}, "broken")["broken"] > 0
    with np.errstate(divide="ignore", over="ignore"):
        nodal["life"] = np.where(failed, 0.0, span / nodal["damage"])
    method, basis = _at_row(sweep, name, materials, settings, row)
    story = trace(method, basis)
    spots = [
        {"damage": nodal["damage"][node], "life": nodal["life"][node], **sweep.place(node, nodal)}
        for node in hot_spots(source.mesh, nodal["damage"], source.node[row], DAMAGE_DIP)
    ]
    entry = spots[0] | {"local_stress": found["stress"][row], "turning": found["turning"][row]}
    entry |= {} if settings.rule == "none" else {"elastic_stress": found["elastic"][row]}
    entry |= {"normal": found["normal"][row]} if "normal" in found else {}
    entry |= event_shares(source.response.timeline, story) | {"hot_spots": spots}
    fields = {
        f"{key}_strain_{name}": nodal[key] for key in ("damage", "life", "face", "normal") if key in nodal
    }
    fields |= {f"estimated_strain_{name}": nodal["estimated"]} if "estimated" in nodal else {}
    grounds = StrainGrounds(settings, found, story, bool(broken[row]))
    return Verdict("strain_life", name, damage, row, damage_exponent(method, story), grounds), entry, fields
