"""The global search of one node for hmh, whose damage has many peaks and jumps between them."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.search.ascent import Effort, select
from feafat.fatigue.search.channels import Channels
from feafat.fatigue.search.forms import PlaneForm
from feafat.fatigue.search.guides import continued, dice, has_limit
from feafat.fatigue.search.jumps import trials
from feafat.fatigue.search.miner import START, STOP, TERM, Work
from feafat.fatigue.search.problem import Problem, evaluate, survey
from feafat.fatigue.search.reduction import squared_radii, widest

COARSE, FINE, FULL = range(3)

_GENERATIONS = (  # the history, and at unit effort the parents, the children of each and their scatter
    (COARSE, 14, 5, 0.10),
    (COARSE, 10, 6, 0.06),
    (FINE, 12, 0, 0.03),
    (FINE, 5, 5, 0.035),
    (FINE, 2, 6, 0.015),
    (FULL, 2, 0, 0.0),
)
_CLOSER = ((FINE, 6, 8, 0.03), (FINE, 3, 8, 0.01), (FINE, 1, 8, 0.002))  # added where the effort is high
_MISES = np.vstack([tensors.DEVIATOR, tensors.HYDROSTATIC])  # a length that is near a tensor's largest hmh
_FROM_MISES = np.linalg.inv(_MISES)

_grid = cache(tensors.hemisphere)
P = dict(st=1.7, grid=180, k0=450, fc=0.5, ff=0.28, most=8, short=4000, low=0.7, neff=50, share=0.4)


def worst_normal(problem: Problem, work: Work) -> FloatArray:
    """A grid, then generations of trials about the best planes so far, on ever longer histories."""
    guided, metric = problem._replace(law=continued(problem.law)), _MISES @ problem.matrix
    radii, rolls = squared_radii(metric, problem.rows), dice(8000, 4)
    axes = widest(metric, problem.rows, radii, min(3, len(problem.rows)), True)
    probes = np.ascontiguousarray(PlaneForm(shear=1.0, normal=0.3).best(axes @ _FROM_MISES.T)["normal"])
    # Under a steady stress σn changes sign only in a band of planes, however thin, and those do the damage.
    steady = len(problem.passes) > 1 or metric[:, -1] @ metric[:, -1] > 0.02 * radii.max()
    if steady:
        typical = _typical(problem)
        probes = np.concatenate([probes, trials(probes, 1 + len(problem.passes[:3]), 0.0, typical, rolls)])
    damages, effort = _probe(guided, probes, work)
    effort = min(P["most"], effort * (P["st"] if steady else 1))
    histories = _ladder(guided, radii, probes, damages, max(effort, 1.0), work)
    on, normals = histories[COARSE], _grid(20 * int(P["grid"] / 20 * effort))
    if steady:
        normals = np.concatenate([normals, trials(normals, 1, 0.0, typical, rolls)])
    strong, damages = _strong(on), survey(on, normals, work)
    if has_limit(problem.law):
        histories[FINE:] = [one._replace(law=continued(problem.law, 1e-4)) for one in histories[FINE:]]
    closer = _CLOSER * (steady + has_limit(problem.law) + 1) if effort > 2 else ()
    for level, keep, children, radius in (*_GENERATIONS[:-1], *closer, _GENERATIONS[-1]):
        chosen = Effort(0.0, max(2, round(keep * effort)), share=P["share"], apart=0.3 * radius)
        normals, damages = select(normals, damages, chosen, True)
        if histories[level] is not on:
            on = histories[level]
            damages = survey(on, normals, work)
        if children:
            young = trials(normals, children, radius, strong, rolls)
            rolls = rolls[len(young) :]
            normals, damages = np.concatenate([normals, young]), np.append(damages, survey(on, young, work))
    return select(normals, damages, Effort(0.0), True)[0][0]


def _probe(problem: Problem, probes: FloatArray, work: Work) -> tuple[FloatArray, float]:
    """The probes' damages, and the effort: the fewer cycles share the damage, the more each jump matters."""
    damages, concentration = np.empty(len(probes)), 1.0
    for i, probe in enumerate(probes):
        damages[i], cycles = evaluate(problem, probe, work)
        if damages[i] == damages[: i + 1].max() > 0:
            concentration = np.square(work.table[TERM, :cycles] / damages[i]).sum()
    return damages, min(
        P["most"], max(P["low"], (P["neff"] * concentration) ** 0.5, P["short"] / problem.rows.shape[1])
    )


def _ladder(
    problem: Problem, radii: FloatArray, probes: FloatArray, damages: FloatArray, effort: float, work: Work
) -> list[Problem]:
    """The COARSE, FINE and FULL histories: as few of the farthest samples as keep enough of the damage."""
    ranked, count, histories = np.sort(radii), P["k0"] // 2 if effort > 2 else P["k0"], []
    while 2 * count < len(radii) and len(histories) < FULL:
        short = problem.at(np.flatnonzero(radii >= ranked[-count] * (1 - 1e-9)))
        lost = (damages - survey(short, probes, work)).max() * effort
        histories += [short for most in (P["fc"], P["ff"])[len(histories) :] if lost <= most * damages.max()]
        count *= 2
    return histories + [problem] * (FULL + 1 - len(histories))


def _tensors(problem: Problem, samples: np.ndarray) -> FloatArray:
    return problem.matrix[:, :-1] @ problem.rows[:, samples] + problem.matrix[:, -1:]


def _typical(problem: Problem) -> FloatArray:
    """Tensors from every pass in turn, at scattered times."""
    start, stop = problem.passes[:, START], problem.passes[:, STOP]
    fractions = np.arange(1, 62)[:, None] * 0.618034 % 1
    return _tensors(problem, (start + fractions * (stop - start)).astype(int).ravel())


def _strong(problem: Problem) -> FloatArray:
    """The farthest tensors, and a few others."""
    radii = squared_radii(_MISES @ problem.matrix, problem.rows)
    marks = radii >= np.sort(radii)[-32:][0] * (1 - 1e-9)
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
