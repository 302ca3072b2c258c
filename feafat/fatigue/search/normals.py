"""The global search of one node for hmh, whose damage has many peaks and jumps between them."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.search.admitted import SPHERE, admit
from feafat.fatigue.compiled import kernel
import math
from feafat.fatigue.search.ascent import Effort, select
from feafat.fatigue.search.channels import Channels
from feafat.fatigue.search.miner import TERM, Work
from feafat.fatigue.search.multistart import continued, has_limit
from feafat.fatigue.search.problem import Problem, evaluate, survey
from feafat.fatigue.search.reduction import farthest, squared_radii, widest
from feafat.fatigue.search.forms import PlaneForm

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


P = dict(grid=120, k0=300, fc=0.5, ff=0.25, strong=32, snap=2, neff=50, share=0.4, most=8, short=4000, low=0.6,
   gens=((0, 16, 6, 0.12), (0, 12, 6, 0.07), (1, 16, 0, 0), (1, 6, 5, 0.04), (1, 2, 6, 0.02), (2, 3, 0, 0)))


def worst_normal(problem: Problem, work: Work) -> FloatArray:
    """A grid on a much reduced history, trials about its best points on a longer one, then the full one."""
    samples, metric = problem.rows.shape[1], _METRIC @ problem.matrix
    guided = problem._replace(law=continued(problem.law, 1.0)) if has_limit(problem.law) else problem
    radii = squared_radii(metric, problem.rows)
    axes = widest(metric, problem.rows, radii, min(3, len(problem.rows)), True)
    probes = np.ascontiguousarray(_SHEAR.best(axes @ _INVERSE.T)["normal"])
    steady = (metric[:, -1] ** 2).sum() > 0.003 * radii.max()
    mean = problem.matrix[:, -1:].copy()
    if steady:
        probes = np.concatenate([probes, breed(np.concatenate([probes, grid(3)]), 1, 0.0, 9.0, mean, _NOISE, 1)])
    full, spread = np.empty(len(probes)), 1.0
    for i, probe in enumerate(probes):
        full[i], size = evaluate(guided, probe, work)
        if full[i] == full[: i + 1].max() > 0:
            spread = np.square(work.table[TERM, :size] / full[i]).sum()
    effort = min(P["most"], max(P["low"], (P["neff"] * spread) ** 0.5, P["short"] / samples))
    levels, count = [], P["k0"]
    while len(levels) < 2:
        short = guided.at(np.flatnonzero(farthest(radii, count))) if 2 * count < samples else guided
        lost = (full - survey(short, probes, work)).max() / full.max() if short is not guided else 0.0
        levels += [short for most in (P["fc"] / max(1, effort), P["ff"] / max(1, effort))[len(levels):] if not lost > most]
        count *= 3
    levels.append(guided)
    coarse = levels[0]
    strong = strongest(coarse.matrix, coarse.rows, P["strong"])
    normals = grid(int(P["grid"] * effort))
    if steady:
        normals = np.concatenate([normals, breed(normals, 1, 0.0, 9.0, mean, _NOISE, 1)])
    damages, on, used = survey(coarse, normals, work), coarse, 0
    for to, keep, children, radius in P["gens"]:
        parents, damages = select(normals, damages, Effort(0.0, int(keep * effort), P["share"], 0.3 * radius), True)
        if levels[to] is not on:
            on = levels[to]
            damages = survey(on, parents, work)
        trials = breed(parents, children, float(radius), float(radius), strong, _NOISE[used:], P["snap"])
        used += len(trials)
        normals, damages = np.concatenate([parents, trials]), np.concatenate([damages, survey(on, trials, work)])
    return normals[damages.argmax()]


_NOISE = np.random.default_rng(0).normal(size=(20000, 4))
_MARGIN = 2e-4
_METRIC = np.vstack([tensors.DEVIATOR, tensors.HYDROSTATIC])
_INVERSE = np.linalg.inv(_METRIC)
_SHEAR = PlaneForm(1.0, 0.3)


def strongest(matrix, rows, count):
    size = squared_radii(_METRIC @ matrix, rows)
    marks = np.zeros(len(size), bool)
    marks[np.argsort(-size)[:count]] = marks[:: 1 + len(size) // (count // 2)] = True
    return matrix[:, :-1] @ rows[:, marks] + matrix[:, -1:]


@kernel
def _resolve(s, t, x, y, z):
    tx, ty, tz = s[0, t] * x + s[3, t] * y + s[5, t] * z, s[3, t] * x + s[1, t] * y + s[4, t] * z, s[5, t] * x + s[4, t] * y + s[2, t] * z
    normal = tx * x + ty * y + tz * z
    tx, ty, tz = tx - normal * x, ty - normal * y, tz - normal * z
    return normal, tx, ty, tz, tx * tx + ty * ty + tz * tz


@kernel
def breed(parents, children, radius, reach, strong, noise, every):
    trials = np.empty((len(parents) * children, 3))
    for i in range(len(trials)):
        n, parent, dice = trials[i], parents[i // children], noise[i]
        for k in range(3):
            n[k] = parent[k] + radius * 0.7 * dice[k]
        admit(SPHERE, n)
        if every > 1 and i % every == 0 or every == 0:
            continue
        best, most = -1, 0.0
        for t in range(strong.shape[1]):
            normal, _, _, _, shear = _resolve(strong, t, n[0], n[1], n[2])
            score = shear * (1.0 + 0.15 * noise[i + t + 1, 3])
            if normal * normal < 4 * reach * reach * shear and score > most:
                best, most = t, score
        for _ in range(4 if best >= 0 else 0):
            normal, x, y, z, shear = _resolve(strong, best, n[0], n[1], n[2])
            step = (math.copysign(_MARGIN * math.sqrt(shear), dice[3]) - normal) / (2 * shear + 1e-300)
            n[0], n[1], n[2] = n[0] + step * x, n[1] + step * y, n[2] + step * z
            admit(SPHERE, n)
    return trials


