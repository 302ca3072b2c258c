"""The global search of one node for hmh, whose damage has many peaks and jumps between them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue import tensors
from feafat.fatigue.compiled import kernel
from feafat.fatigue.search.admitted import dot
from feafat.fatigue.search.ascent import Effort, select
from feafat.fatigue.search.channels import Channels
from feafat.fatigue.search.forms import PlaneForm
from feafat.fatigue.search.guides import continued, dice, has_limit
from feafat.fatigue.search.jumps import trials
from feafat.fatigue.search.ladder import COARSE, FINE, FULL, Ladder
from feafat.fatigue.search.miner import START, STOP, Work
from feafat.fatigue.search.problem import Problem, evaluate, survey
from feafat.fatigue.search.reduction import farthest, squared_radii, widest

_GENERATIONS = (  # the history, and at unit effort the parents, the children of each and their scatter
    (COARSE, 14, 5, 0.10),
    (COARSE, 10, 6, 0.06),
    (FINE, 12, 0, 0.06),
    (FINE, 5, 5, 0.035),
    (FINE, 2, 6, 0.015),
    (FULL, 3, 0, 0.01),
)
_CLOSER = ((FINE, 8, 8, 0.06), (FINE, 4, 8, 0.02), (FINE, 1, 8, 0.003))  # added where the effort is high
_MISES = np.vstack([tensors.DEVIATOR, tensors.HYDROSTATIC])  # a length that is near a tensor's largest hmh
_FROM_MISES = np.linalg.inv(_MISES)

_grid = cache(tensors.hemisphere)


def worst_normal(problem: Problem, work: Work) -> FloatArray:
    """A grid, then generations of trials about the best planes so far, on ever longer histories."""
    metric, rolls = _MISES @ problem.matrix, dice(8000, 4)
    radii = squared_radii(metric, problem.rows)
    axes = widest(metric, problem.rows, radii, min(3, len(problem.rows)), True)
    # Under a steady stress σn changes sign only in a band of planes, however thin, and those do the damage.
    steady = len(problem.passes) > 1 or bool(metric[:, -1] @ metric[:, -1] > 0.02 * radii.max())
    typical = _typical(problem) if steady else np.empty((6, 0))

    def with_band(normals: FloatArray, copies: int) -> FloatArray:
        return np.concatenate([normals, trials(normals, copies, 0.0, typical, rolls)]) if steady else normals

    boost = 2.3 if steady else 1.25 if len(problem.rows) > 3 else 1.0  # more planes then come near the worst
    ladder = Ladder(problem._replace(law=continued(problem.law)), radii, boost, work)
    probes = PlaneForm(shear=1.0, normal=0.3).best(axes @ _FROM_MISES.T)["normal"]
    ladder.probe(with_band(np.ascontiguousarray(probes), len(problem.passes[:3])))
    on, normals = ladder.histories[COARSE], with_band(_grid(20 * int(9 * ladder.effort)), 1)
    damages = survey(on, normals, work)
    leaders, _ = select(normals, damages, Effort(0.0, round(3 * ladder.effort), apart=0.3), True)
    ladder.probe(leaders)
    histories = ladder.histories
    if histories[COARSE] is not on:
        normals, _ = select(normals, damages, Effort(0.0, len(normals) // 4, apart=0.0), True)
        on = histories[COARSE]
        damages = survey(on, normals, work)
    if has_limit(problem.law):
        histories[FINE:] = [one._replace(law=continued(problem.law, 1e-4)) for one in histories[FINE:]]
    jumping = np.hstack([_strong(on), typical[:, :48]])
    closer = _CLOSER * (steady + (1 + has_limit(problem.law) if ladder.effort > 2.5 else 0))
    schedule = np.array([*_GENERATIONS[:-1], *closer, _GENERATIONS[-1]])
    schedule[:, 1] = np.round(schedule[:, 1] * ladder.effort)
    brood = Brood(normals, damages, leaders, jumping, rolls, *ladder.gains())
    return _breed((histories[COARSE], histories[FINE], histories[FULL]), schedule, brood, work)


class Brood(NamedTuple):
    normals: FloatArray  # the first generation,
    damages: FloatArray  # on the COARSE history
    leaders: FloatArray  # planes that go on to the FINE history in any case
    jumping: FloatArray  # tensors beside whose jumps trials are put
    rolls: FloatArray
    probes: FloatArray
    gains: FloatArray  # the full damage at each probe over that of the FINE history


@kernel
def _breed(
    histories: tuple[Problem, Problem, Problem], schedule: FloatArray, brood: Brood, work: Work
) -> FloatArray:
    """The best plane after the generations of `schedule`, whose rows are as in _GENERATIONS."""
    normals, damages, rolled, reached = brood.normals, brood.damages, 0, COARSE
    for g in range(len(schedule)):
        level, keep, children, radius = (
            int(schedule[g, 0]),
            int(schedule[g, 1]),
            int(schedule[g, 2]),
            schedule[g, 3],
        )
        parents, known = select(normals, damages, Effort(0.0, keep, 0.4, 0.3 * radius), True)
        young = trials(parents, children, radius, brood.jumping, brood.rolls[rolled:])
        rolled += len(young)
        normals = _stacked(parents, young)
        if level == FINE != reached:
            normals = _stacked(normals, brood.leaders)
        old = len(parents) if level == reached else 0
        damages, reached = np.empty(len(normals)), level
        for i in range(len(normals)):
            if i < old:
                damages[i] = known[i]
                continue
            damages[i], _ = evaluate(histories[level], normals[i], work)
            if level == FINE:
                damages[i] *= brood.gains[_nearest(brood.probes, normals[i])]
    return select(normals, damages, Effort(0.0, 1, 0.0, 0.1), True)[0][0]


@kernel
def _stacked(first: FloatArray, second: FloatArray) -> FloatArray:
    both = np.empty((len(first) + len(second), 3))
    for i in range(len(both)):
        for k in range(3):
            both[i, k] = first[i, k] if i < len(first) else second[i - len(first), k]
    return both


@kernel
def _nearest(normals: FloatArray, normal: FloatArray) -> int:
    nearest = 0
    for i in range(len(normals)):
        if abs(dot(normals[i], normal)) > abs(dot(normals[nearest], normal)):
            nearest = i
    return nearest


def _tensors(problem: Problem, samples: IntArray) -> FloatArray:
    return problem.matrix[:, :-1] @ problem.rows[:, samples] + problem.matrix[:, -1:]


def _typical(problem: Problem) -> FloatArray:
    """Tensors from every pass in turn, at scattered times."""
    start, stop = problem.passes[:, START], problem.passes[:, STOP]
    fractions = np.arange(1, 62)[:, None] * 0.618034 % 1
    return _tensors(problem, (start + fractions * (stop - start)).astype(int).ravel())


def _strong(problem: Problem) -> FloatArray:
    """The farthest tensors, and a few others."""
    marks = farthest(squared_radii(_MISES @ problem.matrix, problem.rows), 32)
    marks[:: 1 + len(marks) // 16] = True
    return _tensors(problem, np.flatnonzero(marks)[:64])


class Frames:
    """Axes that turn with a node's stress, so that one grid of normals gives one answer however it lies."""

    def __init__(self, channels: Channels) -> None:
        blends = np.random.default_rng(0).normal(size=(2, channels.rows.shape[1]))
        self._blends = np.vstack([np.einsum("jt,bt->jb", channels.rows, blends), blends.sum(axis=1)])

    def of(self, stresses: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The axes as rows, (nodes, 3, 3), and `stresses` in them.

        They are the principal axes of one fixed blend of the samples. A second blend settles their signs.
        """
        blends = tensors.product(stresses, self._blends)
        _, axes = tensors.principal_axes(blends[..., 0])
        shears = tensors.product(_turning(axes)[:, 3:], blends[..., 1:])[..., 0]  # xy, yz, xz
        signs, least = np.where(shears < 0, -1.0, 1.0), np.abs(shears).argmin(axis=1)
        signs[np.arange(len(signs)), least] *= signs.prod(axis=1)
        axes = axes * signs[:, [1, 2, 0], None]
        return axes, np.ascontiguousarray(tensors.product(_turning(axes), stresses))


def _turning(axes: FloatArray) -> FloatArray:
    return tensors.shear_weights(axes[:, [0, 1, 2, 0, 1, 0]], axes[:, [0, 1, 2, 1, 2, 2]])
