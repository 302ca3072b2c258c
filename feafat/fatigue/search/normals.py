"""The global search of one node for hmh, whose damage has many peaks and jumps between them."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.fatigue import tensors
from feafat.fatigue.search.ascent import Effort, select
from feafat.fatigue.search.channels import Channels
from feafat.fatigue.search.forms import PlaneForm
from feafat.fatigue.search.guides import continued, dice, has_limit
from feafat.fatigue.search.jumps import trials
from feafat.fatigue.search.ladder import COARSE, FINE, FULL, Ladder
from feafat.fatigue.search.miner import START, STOP, Work
from feafat.fatigue.search.problem import Problem, survey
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
    reached = COARSE
    for level, keep, children, radius in (*_GENERATIONS[:-1], *closer, _GENERATIONS[-1]):
        parents = Effort(0.0, round(keep * ladder.effort), share=0.4, apart=0.3 * radius)
        normals, damages = select(normals, damages, parents, True)
        young = trials(normals, children, radius, jumping, rolls)
        normals, rolls = np.concatenate([normals, young]), rolls[len(young) :]
        if level != reached:
            normals = np.concatenate([normals, leaders]) if level == FINE else normals
            on, reached, young, damages = histories[level], level, normals, damages[:0]
        damages = np.append(
            damages, survey(on, young, work) * (ladder.gains(young) if level == FINE else 1.0)
        )
    return select(normals, damages, Effort(0.0), True)[0][0]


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
