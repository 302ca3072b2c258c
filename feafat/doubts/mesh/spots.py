"""The places that could govern a verdict once the mesh's error is counted."""

from dataclasses import dataclass

import numpy as np

from feafat.arrays import BoolArray, FloatArray
from feafat.doubts.evidence import Evidence
from feafat.doubts.mesh.estimate import LINEAR, stress_error
from feafat.doubts.mesh.levels import Levels, levels_of
from feafat.doubts.mesh.singular import Cause, Singular, singular_places
from feafat.doubts.mesh.survey import Survey, survey_of

_SHORTFALL = {
    False: 4.5,
    True: 5.0,
}  # the true error over the estimate, at most, of coarse quadratic and linear elements
_NOISE = 0.94  # linear elements may put a peak one node away from its place


@dataclass(frozen=True)
class Spot:
    row: int
    level: float  # of the stress that governs
    governs: bool
    error: float
    cause: Cause | None = None  # of a singularity; none for a mesh that is merely coarse
    origin: int | None = None  # the singularity's nearest row, if that is not `row`
    rise: float | None = None  # of the stress, where a second solution has measured it


@dataclass(frozen=True, eq=False)
class Judgement:
    survey: Survey
    error: FloatArray  # per row, as a share of its stress
    level: FloatArray  # per row, the highest of all verdicts
    reach: FloatArray  # per row: what the level could be, once the error is counted
    peaks: BoolArray  # the hot spots of any verdict
    singular: BoolArray  # the rows of the elements at singularities that could govern
    spots: tuple[Spot, ...]  # the most telling first
    levels: tuple[Levels, ...]  # of each verdict
    coarse: BoolArray  # the hot spots whose error could matter


def judge(evidence: Evidence) -> Judgement | None:
    source = evidence.sweep.source
    verdicts = [one for one in evidence.findings.verdicts if one.question != "weld"]
    if not evidence.findings.verdicts or (survey := survey_of(source)) is None:
        return None
    solids, error = survey.solids, stress_error(survey)
    linear = solids.rows_of(*LINEAR)
    rise = 1 + error * np.where(linear, _SHORTFALL[True], _SHORTFALL[False])
    level, (peaks, coarse, worst) = np.zeros(len(error)), np.zeros((3, len(error)), bool)
    levels = tuple(levels_of(verdict, evidence, survey) for verdict in verdicts)
    for verdict, own in zip(verdicts, levels, strict=True):
        highest = solids.around(own.level)
        tops = (own.level > 0) & (own.level == highest)
        worst[verdict.row] |= verdict.severity[verdict.row] > 0
        coarse |= (tops | (linear & (own.level >= _NOISE * highest))) & _under_resolved(own, error, rise)
        level, peaks = np.maximum(level, own.level), peaks | tops
    spots, singular = [], np.zeros(len(error), bool)
    for place in singular_places(survey, source, _stiffness(evidence)):
        found, zone = _singular_spots(place, survey, level, peaks, worst, singular)
        spots += [
            Spot(row, level[row], bool(worst[row]), error[row], place.cause, _origin(place, survey, row))
            for row in found
        ]
        singular |= zone
    coarse &= ~singular | (worst & solids.rows_of("tetra") & (survey.scatter is not None))
    reach = level * rise
    beside, rank = solids.beside(coarse), reach + 1e6 * worst
    told = np.where(coarse, error, solids.around(error * coarse))
    if (
        verdicts
        and beside[lead := max(verdicts, key=lambda one: one.severity[one.row]).row]
        and not singular[lead]
    ):
        coarse[lead], rank[lead] = True, np.inf  # its stretch is named by the node that the answer names
    found = _one_each(survey, beside | (reach > 1), coarse, rank)
    spots += [Spot(row, level[row], bool(worst[row]), told[row]) for row in found]
    spots.sort(key=lambda spot: (not spot.governs, -spot.level))
    return Judgement(survey, error, level, reach, peaks, singular, tuple(spots), levels, coarse)


def _under_resolved(levels: Levels, error: FloatArray, rise: FloatArray) -> BoolArray:
    """Below a fatigue limit, any error matters that crosses it."""
    if levels.level.max() < 1:
        return (levels.level * (1 + error) > 1) | ((error > levels.tolerance) & (levels.level * rise > 1))
    return (error > levels.tolerance) & (levels.level * rise > 1 + levels.tolerance)


def _singular_spots(
    place: Singular, survey: Survey, level: FloatArray, peaks: BoolArray, worst: BoolArray, taken: BoolArray
) -> tuple[list[int], BoolArray]:
    """A row for each stretch of `place` that could govern, and the rows of the elements there."""
    gain = place.gain * (level > 0)
    if not gain.any():
        return [], np.zeros(len(gain), bool)
    solids = survey.solids
    near = np.where(peaks, solids.around(gain), gain)  # a coarse mesh may put the peak one node away
    matters = level * near > 1
    zone = solids.beside((gain > 0) & solids.beside(matters))
    return _one_each(survey, (near > 0), matters & ~taken, level + worst), zone


def _origin(place: Singular, survey: Survey, row: int) -> int | None:
    if place.gain[row] > 0:
        return None
    rows, points = np.flatnonzero(place.gain), survey.solids.mesh.points[survey.solids.node]
    return int(rows[np.argmin(np.linalg.norm(points[rows] - points[row], axis=1))])


def _one_each(survey: Survey, joined: BoolArray, wanted: BoolArray, rank: FloatArray) -> list[int]:
    """The highest of the `wanted` rows in each stretch of `joined` ones."""
    if not wanted.any():
        return []
    rows = np.flatnonzero(wanted)
    rows = rows[np.argsort(-rank[rows], kind="stable")]
    firsts = np.unique(survey.solids.islands(joined)[rows], return_index=True)[1]
    rows = rows[np.sort(firsts)]
    return rows[np.sort(np.unique(survey.solids.node[rows], return_index=True)[1])].tolist()


def _stiffness(evidence: Evidence) -> FloatArray | None:
    materials = evidence.deck.material if evidence.deck else ()
    constants = np.array([(one.young, one.poisson) for one in materials], np.float64)
    return constants if len(materials) > 1 else None
