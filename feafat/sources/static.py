"""STATIC: one unit solution per load, which the load's history or spectrum multiplies."""

from dataclasses import dataclass

import numpy as np

from feafat.arrays import Fields, FloatArray, IntArray
from feafat.deck.deck import Deck
from feafat.response import Histories, StressResponse
from feafat.sources.source import Source, worst_rows
from feafat.sources.structure import Structure
from solvers import static
from solvers.errors import SolveError
from solvers.recovery import Recovery

IMBALANCE = 1e-4  # of the load: beyond this the solution is not to be trusted


@dataclass(frozen=True, eq=False)
class UnitSolutions:
    """The last axis of each array is the load."""

    node: IntArray
    material: IntArray
    stress: FloatArray
    error: FloatArray
    displacement: FloatArray
    reaction: FloatArray  # the total force
    imbalance: FloatArray
    solver: str


def unit_solutions(structure: Structure, solver: str) -> UnitSolutions:
    solution = static.solve(structure.model, structure.cases, solver)
    if not solution.imbalance.max() <= IMBALANCE:
        raise SolveError(
            f"the reactions miss the loads by {solution.imbalance.max():.1e} of the load: the model is nearly "
            'a mechanism, or too ill-conditioned for this solver; check the supports, or try solver = "direct"'
        )
    recovery = Recovery(structure.model)
    return UnitSolutions(
        recovery.node,
        recovery.material,
        recovery.stress(solution.displacement),
        recovery.error(solution.displacement),
        solution.displacement,
        solution.reaction.sum(axis=0),
        solution.imbalance,
        solution.solver,
    )


def static_source(deck: Deck, structure: Structure, unit: UnitSolutions, histories: Histories) -> Source:
    fields: Fields = {}
    loads = {}
    for column, name in enumerate(deck.cases):
        stress = unit.stress[:, :, column]
        rows = worst_rows(unit.node, np.linalg.norm(stress, axis=1))
        fields[f"stress_{name}"] = np.zeros((len(structure.mesh.points), 6))
        fields[f"stress_{name}"][unit.node[rows]] = stress[rows]
        fields[f"displacement_{name}"] = unit.displacement[:, :, column]
        loads[name] = {
            "reaction": unit.reaction[:, column].tolist(),
            "imbalance": float(unit.imbalance[column]),
        }
    summary = {"solver": unit.solver, "loads": loads}
    return structure.source(
        StressResponse(unit.stress, histories), unit, error=unit.error, fields=fields, summary=summary
    )
