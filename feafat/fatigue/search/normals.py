"""The global search of one node for hmh, whose damage has many peaks and jumps between them."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.search.admitted import SPHERE
from feafat.fatigue.search.ascent import select, wander
from feafat.fatigue.search.channels import Channels
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.multistart import continued, has_limit, moves, thinned
from feafat.fatigue.search.problem import Problem, survey
from feafat.fatigue.search.reduction import SHORT, mark_cycles, widest

grid = cache(tensors.hemisphere)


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


P = dict(
    probes=8,
    grid=300,
    c_loss=0.3,
    c_peaks=200,
    f_loss=0.03,
    f_peaks=400,
    keep=16,
    rounds=((12, 6, 0.12, 0.04), (16, 3, 0.08, 0.02)),
    last=(6, 0.03, 0.005),
)


def worst_normal(problem: Problem, work: Work) -> FloatArray:
    """A grid on a much reduced history, trials about its best points on a longer one, then the full one."""
    samples = problem.rows.shape[1]
    guided = problem._replace(law=continued(problem.law, 1.0)) if has_limit(problem.law) else problem
    coarse = fine = guided
    if samples > SHORT:
        marks = np.empty(samples)
        widest(problem.matrix * _MISES, problem.rows, 0, True, marks, work)
        probes = grid(P["probes"])
        mark_cycles(guided, probes, P["f_loss"], marks, work)
        fine = thinned(guided, marks, P["f_peaks"])
        marks = np.empty(fine.rows.shape[1])
        widest(problem.matrix * _MISES, fine.rows, 0, True, marks, work)
        mark_cycles(fine, probes, P["c_loss"], marks, work)
        coarse = thinned(fine, marks, P["c_peaks"])
    normals = grid(P["grid"])
    candidates = select(normals, survey(coarse, normals, work), np.array([0, 0, P["keep"], 0.3, 0.0]), True)
    for count, keep, longest, shortest in P["rounds"]:
        candidates, damages = wander(fine, SPHERE, candidates, moves(count, 3, longest, shortest), work)
        candidates = select(candidates, damages, np.array([0, 0, keep, 0.7, 0.02]), True)
    candidates = select(candidates, survey(guided, candidates, work), np.array([0, 0, 1, 0.7, 0.02]), True)
    count, longest, shortest = P["last"]
    return wander(guided, SPHERE, candidates, moves(count, 3, longest, shortest), work)[0][0]


_MISES = np.sqrt([[1.0], [1.0], [1.0], [2.0], [2.0], [2.0]])
