"""A second solution about each spot that the estimate suspects: it clears the spot, or measures its error."""

from dataclasses import replace

import numpy as np

from feafat.arrays import BoolArray, FloatArray, IntArray
from feafat.doubts.evidence import Evidence
from feafat.doubts.mesh.estimate import LINEAR
from feafat.doubts.mesh.levels import Levels
from feafat.doubts.mesh.patch import Finer, solve_finer
from feafat.doubts.mesh.patch.cut import Unsolvable, cut_out
from feafat.doubts.mesh.patterns import extremes
from feafat.doubts.mesh.spots import Judgement, Spot
from feafat.mesh.cells import KINDS

_PATCHES, _SAMPLES = 5, 2  # in one run; and along one notch, before they speak for the rest of it
_MARGIN, _LINEAR_MARGIN = 0.025, 0.015  # by which a patch's own stress may be too low
_FACETS, _BRICKS, _ARC = np.radians([12, 20, 55])  # of a radius to an element: beyond these, the margin grows
_LOCKED = 0.15  # and beyond this estimate, since stiff linear tetrahedra shift load far beyond a patch
_HOPELESS = 0.15  # a margin that leaves nothing to learn
_NEARLY = 0.75  # of the tolerance: from here on, an estimate that passes is not taken on trust
_ROUGH = 0.05
_ALIKE, _NO_COARSER = 0.02, 1.25
_POISSON = 0.3  # where none is given; a wrong one shows as a misfit


def tried(judgement: Judgement, evidence: Evidence) -> list[Spot]:
    """The spots that remain. Once one is certain, the mesh must be changed anyway, and no more are tried."""
    spots, solids = list(judgement.spots), judgement.survey.solids
    coarse = [spot for spot in spots if spot.cause is None]
    if not judgement.levels or any(spot.cause and spot.governs for spot in spots):
        return spots
    if not any(spot.governs for spot in coarse) and (found := _overlooked(judgement, evidence)):
        return found + spots
    if not coarse:
        return spots
    stretch, patches = solids.islands(solids.beside(judgement.coarse) | (judgement.reach > 1)), 0
    margins = _margins(judgement)
    for spot in coarse:
        left, highest, cleared = judgement.coarse & (stretch == stretch[spot.row]), 0.0, []
        if margins[left].max(initial=0) > _HOPELESS:
            return spots
        while left.any():
            if patches == _PATCHES or (finer := _finer(judgement, evidence, left)) is None:
                return spots
            highest = max(highest, *(_level(levels, finer) for levels in judgement.levels))
            margin = float(np.hypot(finer.misfit, margins[_highest(judgement, left)]))
            too_high = spot.governs and highest < 1 - _tolerance(judgement) + _MARGIN
            if too_high or _too_low(judgement, finer, margin):
                rise = _rise(judgement, finer) if spot.row in finer.rows and margin < _ROUGH else None
                return [replace(one, rise=rise) if one is spot else one for one in spots]
            cleared.append(finer.rows)
            patches, left = patches + 1, left & ~_alike(judgement, finer.rows, left)
            if len(cleared) >= _SAMPLES:
                left &= ~_no_worse(judgement, np.concatenate(cleared))
        spots.remove(spot)
    return spots


def _overlooked(judgement: Judgement, evidence: Evidence) -> list[Spot]:
    """The hot spot, if the estimate only just lets it pass, and a patch does not."""
    survey, row, tolerance = judgement.survey, int(np.argmax(judgement.level)), _tolerance(judgement)
    solids, alone = survey.solids, np.arange(len(judgement.level)) == row
    linear = solids.rows_of(*LINEAR)[row]  # such elements may put a peak one node away from its place
    error = (solids.around(judgement.error) if linear else judgement.error)[row]
    margin = _margins(judgement)[row]
    if judgement.level[row] < 1 or error < _NEARLY * tolerance or margin > _MARGIN:
        return []
    finer = _finer(judgement, evidence, alone)
    rise = None if finer is None else _rise(judgement, finer)
    return [Spot(row, 1.0, True, rise, rise=rise)] if rise and rise > tolerance - margin / 2 else []


def _margins(judgement: Judgement) -> FloatArray:
    """Per row: by how much a patch's stress may be too low. That grows as the mesh loses the shape of a radius.

    The facets of bricks follow a radius, and keep its shape for longer.
    """
    survey, rows_of = judgement.survey, judgement.survey.solids.rows_of
    coarseness = (
        survey.faceted / np.where(rows_of("hexahedron"), _BRICKS, _FACETS),
        (survey.hollow / _ARC) ** 2,
        rows_of("tetra", "wedge") * judgement.error / _LOCKED,
    )
    return np.maximum(
        np.where(rows_of(*LINEAR), _LINEAR_MARGIN, _MARGIN), _MARGIN * np.max(coarseness, axis=0)
    )


def _highest(judgement: Judgement, rows: BoolArray) -> int:
    return int(np.argmax(judgement.level * rows))


@np.errstate(divide="ignore", invalid="ignore")  # collapsed elements end as `Unsolvable`
def _finer(judgement: Judgement, evidence: Evidence, suspect: BoolArray) -> Finer | None:
    """About the highest of the suspects."""
    survey, source = judgement.survey, evidence.sweep.source
    row = _corner(judgement, _highest(judgement, suspect))
    poisson = evidence.deck.material[source.material[row]].poisson if evidence.deck else None
    try:
        patch = cut_out(survey, row, source.loaded)
        rows = patch.mesh.node_ids
        views = [view for view in (survey.stress[rows], *extremes(source.response, rows)) if view.any()]
        return solve_finer(patch, views, suspect[rows], _POISSON if poisson is None else poisson)
    except (Unsolvable, np.linalg.LinAlgError):
        return None


def _corner(judgement: Judgement, row: int) -> int:
    """The row itself, or the higher end of the edge whose middle it is."""
    solids = judgement.survey.solids
    for block, cells in zip(solids.mesh.blocks, solids.cells, strict=True):
        kind = KINDS[block.kind]
        for element, edge in np.argwhere(cells[:, kind.corners :] == row)[:1]:
            ends = cells[element, list(kind.edges[edge])]
            return int(ends[np.argmax(judgement.level[ends])])
    return row


def _alike(judgement: Judgement, rows: IntArray, among: BoolArray) -> BoolArray:
    """These rows, and those that repeat one of them with no more stress, as in a mesh that was swept."""
    survey, found, others = judgement.survey, np.zeros(len(among), bool), np.flatnonzero(among)
    change = survey.changes
    marks = np.array([change.slope, change.drop, change.curvature, survey.hollow, judgement.error])
    for row in rows:
        same = np.isclose(marks[:, others], marks[:, [row]], _ALIKE, 0).all(axis=0)
        found[others[same & (judgement.level[others] <= 1.001 * judgement.level[row])]] = True
    return found


def _no_worse(judgement: Judgement, rows: IntArray) -> BoolArray:
    """The rows that have no more stress than the highest of these, on elements that are hardly coarser."""
    level, error, hollow = (
        x / x[rows].max().clip(min=1e-9) for x in (judgement.level, judgement.error, judgement.survey.hollow)
    )
    return (level <= 1) & (error <= _NO_COARSER) & (hollow <= _NO_COARSER)


def _level(levels: Levels, finer: Finer) -> float:
    """The level that the finer mesh gives, by the least favourable measure of stress."""
    return float(np.max(levels.level[finer.rows] * finer.gain[:, : 1 if levels.normal else 2]))


def _rise(judgement: Judgement, finer: Finer) -> float | None:
    """Of the stress of the whole duty cycle. None where the finer stress is too rough to tell."""
    least, most = finer.rise[:, : 1 if all(levels.normal for levels in judgement.levels) else 2].mean(axis=1)
    return float(least + most) / 2 if most - least < _ROUGH else None


def _too_low(judgement: Judgement, finer: Finer, margin: float) -> bool:
    """Whether the mesh's stress is too low to a degree that matters. Below a fatigue limit, that is to cross it."""
    allowed = [1 + levels.tolerance * (levels.level.max() >= 1) - margin for levels in judgement.levels]
    return any(_level(levels, finer) > most for levels, most in zip(judgement.levels, allowed, strict=True))


def _tolerance(judgement: Judgement) -> float:
    return min(levels.tolerance for levels in judgement.levels)
