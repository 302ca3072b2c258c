"""How far the stress at the hot spot can be trusted."""

import numpy as np

from feafat.arrays import BoolArray, FloatArray
from feafat.fatigue.tensors import DEVIATOR
from feafat.mesh.mesh import Mesh
from feafat.pipeline.findings import Findings
from feafat.pipeline.plan import Plan
from feafat.pipeline.sweep import Sweep
from feafat.response import Histories, Loading, Spectra

UNDER_RESOLVED = 0.05  # estimated error over stress


def mesh_findings(sweep: Sweep, plan: Plan, worst_rows: tuple[int, ...]) -> Findings:
    """The discretisation error, and warnings about the hot spots of all methods."""
    source, findings = sweep.source, Findings()
    if source.mesh is None:
        return findings
    if source.error is not None and (variances := _variances(source.response.loading)) is not None:
        findings = _resolution(sweep, plan, source.error, variances, worst_rows)
    warnings = [
        f"The hot spot, node {sweep.node_ids[node]}, is at or beside {what}. The stress there depends on how that "
        "is modelled and may grow without bound as the mesh is refined; see the other hot spots."
        for node in dict.fromkeys(source.node[list(worst_rows)])
        for what, mask in (("a support", source.clamped), ("a load", source.loaded))
        if mask is not None and _touches(source.mesh, node, mask)
    ]
    return findings | Findings(warnings=tuple(warnings[:2]))


def _resolution(
    sweep: Sweep, plan: Plan, errors: FloatArray, variances: FloatArray, worst_rows: tuple[int, ...]
) -> Findings:
    """Errors of B's columns, weighted by how much each varies, over the von Mises stress weighted alike."""
    source = sweep.source
    error = np.sqrt(errors**2 @ variances)
    stress = np.sqrt(np.sum((DEVIATOR @ source.response.basis[:]) ** 2, axis=1) @ variances)
    if not stress.any():
        return Findings()
    fields = sweep.at_nodes({"discretisation_error": error / stress.max()}, "discretisation_error")
    row = worst_rows[0]
    relative = error[row] / stress[row] if stress[row] else 0.0
    warning: tuple[str, ...] = ()
    if relative > UNDER_RESOLVED:
        curve = plan.materials[source.material[row]].sn if plan.hypotheses else None
        effect = f", a factor of {(1 + relative) ** curve.pieces[0][2]:.2g} in damage" if curve else ""
        linear = source.mesh is not None and source.mesh.blocks[0].kind == "tetra"
        warning = (
            f"The hot spot, node {sweep.node_ids[source.node[row]]}, is under-resolved: its stress may be off by "
            f"{relative:.0%}{effect}. Refine the mesh there{', or set order = 2 in [mesh]' if linear else ''}.",
        )
    return Findings({"discretisation_error": relative}, fields, warning)


def _variances(loading: Loading) -> FloatArray | None:
    if isinstance(loading, Histories):
        return loading.values.var(axis=1)
    if isinstance(loading, Spectra):
        return np.sum(
            [np.diag(exposure.moment(0)) * exposure.duration for exposure in loading.exposures], axis=0
        )
    return None


def _touches(mesh: Mesh, node: int, mask: BoolArray) -> bool:
    """Whether an element of `node` has a node in `mask`."""
    return any(mask[block.nodes[(block.nodes == node).any(axis=1)]].any() for block in mesh.blocks)
