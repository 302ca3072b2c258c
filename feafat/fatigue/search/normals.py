"""The global search of one node for hmh, whose damage has many peaks and jumps between them."""

from functools import cache

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.compiled import kernel
from feafat.fatigue.damage import curve_damage
from feafat.fatigue.search.below_limit import continued, faint_share, has_limit
from feafat.fatigue.search.evolution import UNREDUCED, Population, evolve, schedule
from feafat.fatigue.search.excerpts import excerpts, has_constant_amplitude
from feafat.fatigue.search.jumps import in_the_band
from feafat.fatigue.search.load_channels import Channels
from feafat.fatigue.search.miner import START, STOP, Work
from feafat.fatigue.search.problem import Problem, evaluate, evaluate_each
from feafat.fatigue.search.projection import MANDEL, project
from feafat.fatigue.search.reduction import farthest, largest, squared_radii, widest
from feafat.fatigue.search.ridges import has_like_cycles, stretches
from feafat.fatigue.search.sampling import normal_deviates
from feafat.fatigue.search.selection import Effort, select
from feafat.fatigue.search.sketches import sketched
from feafat.fatigue.search.subsets import COARSE, Subsets
from feafat.fatigue.vectors import SingleArray

_UNEVEN = (
    0.02  # FINE misleads on a sine if the share of damage that it keeps differs by so much between planes
)
_GROWTH = 0.6  # the power of a raised effort by which generations grow
_CONFIRMED = 0.995  # of a sketch's damage: with less in double precision, rounding gave a sample its sign
_AT_A_LIMIT = 3.0  # times the effort: each cycle that passes a fatigue limit is one more jump
_STEEP = 8.0  # times the curve's slope: the ramp that leads trials to a cycle just below a fatigue limit
_MISES = np.vstack([tensors.DEVIATOR, tensors.HYDROSTATIC])  # a length that is near a tensor's largest hmh
_FROM_MISES = np.linalg.inv(_MISES).T * MANDEL
_TILT = 0.5 * np.arctan2(1.0, 0.3)  # of Findley's plane, from σ1 towards σ3

_grid = cache(tensors.hemisphere)


def worst_normal(
    problem: Problem, channels: Channels, store: SingleArray, work: Work
) -> tuple[Problem, FloatArray, float, int]:
    """For a problem on the rows of `channels`: its condensed form, and the plane of most damage.

    Then that damage and the number of its cycles, which stay in `work`. A sketch is kept in `store`.
    """
    sketch = sketched(problem, channels.single, _MISES @ problem.matrix, store)
    found = sketch and _worst(*sketch, channels.sinusoidal, work)
    problem = problem.condensed(np.empty((6, problem.rows.shape[1])))
    if found:
        damage, cycles = evaluate(problem, found[0], work)
        if damage >= _CONFIRMED * found[1]:
            return problem, found[0], damage, cycles
    normal, _ = _worst(problem, _radii(problem), channels.sinusoidal, work)
    return problem, normal, *evaluate(problem, normal, work)


def _radii(problem: Problem) -> FloatArray:
    return squared_radii(_MISES @ problem.matrix, problem.rows)


def _worst(problem: Problem, radii: FloatArray, sinusoidal: bool, work: Work) -> tuple[FloatArray, float]:
    """The plane and its damage. A sine, whose farthest samples are chance ones, is also searched without them."""
    constant = not problem.is_sketch and has_constant_amplitude(radii)
    sine = sinusoidal and has_like_cycles(radii)
    normal, damage = _evolved(problem, radii, constant or sine, work)
    if not (constant or sine):
        return normal, damage
    found = [normal]
    if constant:
        short = excerpts(problem, radii)
        found.append(_worst(short, _radii(short), False, work)[0])
    if sine:
        found.append(_beside(stretches(problem), np.array(found), work))
    normals = np.array(found)
    normals, damages = select(normals, evaluate_each(problem, normals, work), Effort(0.0), True)
    return normals[0], damages[0]


def _beside(problem: Problem, known: FloatArray, work: Work) -> FloatArray:
    """The best plane that the `known` ones and a grid lead to, with every trial on this one history."""
    typical, deviates = _scattered_tensors(problem), normal_deviates(8000, 4)
    normals = np.concatenate([known, _grid(60), in_the_band(_grid(60), 1, typical, deviates)])
    jumping = np.hstack([_jumping_tensors(problem), typical[:, :48]])
    population = Population(
        normals, evaluate_each(problem, normals, work), known, jumping, deviates, known, np.ones(len(known))
    )
    return evolve((problem, problem, problem, problem), UNREDUCED, 1.0, population, work)[0]


def _evolved(problem: Problem, radii: FloatArray, constant: bool, work: Work) -> tuple[FloatArray, float]:
    """A grid, then generations of trials about the best planes so far, on ever longer histories."""
    metric, deviates, limited = _MISES @ problem.matrix, normal_deviates(8000, 4), has_limit(problem.law)
    axes = widest(metric, problem.rows, radii, min(3, len(problem.rows)), True)
    # Under a steady stress σn changes sign only in a band of planes, however thin, and those do the damage.
    steady = len(problem.passes) > 1 or bool(metric[:, -1] @ metric[:, -1] > 0.02 * radii.max())
    typical = _scattered_tensors(problem) if steady else np.empty((6, 0))

    def with_band(normals: FloatArray, copies: int) -> FloatArray:
        return (
            np.concatenate([normals, in_the_band(normals, copies, typical, deviates)]) if steady else normals
        )

    factor = 2.3 if steady else 1.0  # more planes then come near the worst
    factor *= _AT_A_LIMIT if limited else 1.0
    extended = problem._replace(law=continued(problem.law)) if limited else problem
    subsets = Subsets(extended, _weighted(problem, radii)[0], factor, work)
    probes = _findley_planes(axes @ _FROM_MISES)
    subsets.probe(with_band(probes, len(problem.passes[:3])))
    on, grid = subsets.histories[COARSE], with_band(_grid(20 * int(8 * subsets.effort)), 1)
    normals, damages = grid, evaluate_each(on, grid, work)
    elite, _ = select(normals, damages, Effort(0.0, round(3 * subsets.effort), apart=0.3), True)
    subsets.probe(elite)
    histories = subsets.histories
    if histories[COARSE] is not on:
        normals, _ = select(normals, damages, Effort(0.0, len(normals) // 4, apart=0.0), True)
        on = histories[COARSE]
        damages = evaluate_each(on, normals, work)
    coarse, fine, full = histories
    ramp = fine
    if limited:
        ramp = fine._replace(law=continued(problem.law, steepness=_STEEP))
        stepped = continued(problem.law, faint_share(problem.passes))
        fine, full = fine._replace(law=stepped), full._replace(law=stepped)
        # An event that is often repeated and stays just below the limit leads the continued curve astray.
        over = evaluate_each(coarse._replace(law=stepped), grid, work)
        elite = np.concatenate([elite, select(grid, over, Effort(0.0, len(elite), apart=0.15), True)[0]])
    jumping = _jumping_tensors(on)
    jumping = np.hstack([jumping, typical[:, :48]]) if steady else jumping
    population = Population(normals, damages, elite, jumping, deviates, *subsets.gains())
    # Of a constant amplitude with some noise, the farthest samples are a chance selection.
    misleading = constant and np.ptp(population.gains) > _UNEVEN
    generations = schedule(steady + (constant or subsets.effort > 2.5), limited, bool(misleading))
    breadth = min(subsets.effort, subsets.effort**_GROWTH)
    return evolve((coarse, fine, full, ramp), generations, breadth, population, work)


@kernel
def _findley_planes(swings: FloatArray) -> FloatArray:
    """For tensors in Mandel's coordinates. Each axis is a column of its own dyad, which `project` gives."""
    normals, dyad, shape = np.zeros((len(swings), 3)), np.empty(6), np.empty(3)
    for i in range(len(swings)):
        for axis, share in ((0, np.cos(_TILT)), (2, np.sin(_TILT))):
            for k in range(3):
                shape[k], dyad[k], dyad[3 + k] = k == axis, swings[i, k], swings[i, 3 + k]
            project(shape, dyad)
            lead = largest(dyad, 3)
            for k, place in enumerate(((0, 3, 5), (3, 1, 4), (5, 4, 2))[lead]):
                normals[i, k] += share * dyad[place] / (MANDEL[place] * np.sqrt(dyad[lead]))
    return normals


def _scattered_tensors(problem: Problem) -> FloatArray:
    """Tensors from every pass in turn, at scattered times."""
    start, stop = problem.passes[:, START], problem.passes[:, STOP]
    fractions = np.arange(1, 62)[:, None] * 0.618034 % 1
    samples = (start + fractions * (stop - start)).astype(int).ravel()
    return problem.matrix[:, :-1] @ problem.rows[:, samples] + problem.matrix[:, -1:]


def _weighted(problem: Problem, radii: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The `radii` scaled for the repeats of their events, and each sample's factor on stress, which is at most 1.

    An event that is small and often repeated may govern. Below a knee its repeats count for less. At a fatigue
    limit they may count for nothing, so there it never outranks the largest event.
    """
    scales = np.ones(len(radii))
    if len(problem.passes) == 1:
        return radii, scales
    pieces, steady = continued(problem.law).pieces, np.sum((_MISES @ problem.matrix[:, -1]) ** 2)
    _, reference, m = pieces[0]
    most = np.sqrt(radii.max() + steady) if has_limit(problem.law) else np.inf
    for start, stop, weight, _ in problem.passes[1:]:
        part = slice(int(start), int(stop))
        top = np.sqrt(radii[part].max(initial=0.0) + steady)
        if top > 0.0:
            scale = (weight * curve_damage(pieces, top)) ** (1 / m) * reference / top
            scales[part] = np.maximum(scales[part], min(scale, most / top))
    scales /= scales.max()
    return radii * scales**2, scales


def _jumping_tensors(problem: Problem) -> FloatArray:
    """Those whose jumps matter most, each scaled for its repeats."""
    return _farthest_tensors(problem, *_weighted(problem, _radii(problem)))


@kernel
def _farthest_tensors(problem: Problem, radii: FloatArray, scales: FloatArray) -> FloatArray:
    """The farthest tensors and a few others, up to 80, times their `scales`."""
    (channels, size), count = problem.rows.shape, 0
    marks, samples = farthest(radii, min(48, size)), np.empty(80, np.int64)
    for t in range(size):
        if count < len(samples) and (marks[t] or t % (1 + size // 16) == 0):
            samples[count], count = t, count + 1
    found = np.empty((6, count))
    for i in range(count):
        for k in range(6):
            total = problem.matrix[k, channels]
            for j in range(channels):
                total += problem.matrix[k, j] * problem.rows[j, samples[i]]
            found[k, i] = scales[samples[i]] * total
    return found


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
