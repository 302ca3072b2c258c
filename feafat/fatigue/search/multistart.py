"""The global search of one node for a linear equivalent stress, under any damage law.

Every start comes from the node's own stress, so the search turns with the model.
"""

from collections.abc import Iterator

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.damage import NONE
from feafat.fatigue.search.ascent import Maxima, ascend
from feafat.fatigue.search.below_limit import continued, has_limit, rarest
from feafat.fatigue.search.excerpts import excerpts, has_constant_amplitude, windows
from feafat.fatigue.search.miner import Work
from feafat.fatigue.search.problem import Problem, evaluate_each
from feafat.fatigue.search.projection import projected
from feafat.fatigue.search.reduction import reduced, squared_radii, widest
from feafat.fatigue.search.ridges import highest_ripple, stretches
from feafat.fatigue.search.selection import Effort
from feafat.fatigue.search.starts import chords, events, oblique, towards
from feafat.fatigue.search.steps import highest_step

TOLERANCE = 3e-4  # of damage, on a long history

_SLIGHT = 1e-4  # of the widest swing: a larger mean stress gets starts of its own,
_MARKED = 0.03  # and oblique ones too
_FEW_CYCLES = 5000  # samples
_CONCAVE = Effort(1e-4, keep=6, share=0.82, apart=0.05, proximal=0.3)
_FAIR = Effort(2e-4, keep=8, share=0.96, apart=0.05)


def polish(samples: int, tolerance: float) -> Effort:
    """The last ascent, on the full history. A short one is followed much closer than `tolerance`."""
    return Effort(min(tolerance, (samples / 1e5) ** 4 + 1e-13), keep=3, share=0.98, apart=0.05)


def search(
    problem: Problem, radii: FloatArray, shape: FloatArray, tolerance: float, work: Work, sine: bool = False
) -> Maxima:
    """Ascend from many starts on a reduced history, and from the best of their ends on the full one.

    `radii` are the problem's `squared_radii`. A measured `sine` is also searched as `ridges` says.
    """
    law, matrix, samples = problem.law, problem.matrix, problem.rows.shape[1]
    extended = problem._replace(law=continued(law)) if has_limit(law) else problem
    corrected = law.correction != NONE
    axes = widest(matrix, problem.rows, radii, min(len(matrix), len(problem.rows)), True)
    means, repeated, between = events(problem) if corrected or len(problem.passes) > 1 else [axes[:0]] * 3
    signed = [axes, repeated, -axes, -repeated] if corrected else [axes, repeated, -repeated]
    probes = projected(shape, np.concatenate(signed))
    short = reduced(extended, probes, radii, work)
    # Few cycles make many maxima, and so does a sphere in many dimensions.
    effort = min(4.0, max(1.0, (20_000 / samples) ** 0.5)) * (2 if not len(shape) and len(axes) > 3 else 1)
    far = widest(matrix, short.rows, squared_radii(matrix, short.rows), int(10 * effort), False)
    if len(axes) > 1 and (samples <= _FEW_CYCLES or len(repeated)):
        far = np.concatenate([chords(short, far[:12], 12), far, between])
    mirrored = not corrected and abs(shape.sum()) < 1e-9
    starts = np.concatenate([probes, far] if mirrored else [probes, far, -far])
    steady = (means[0] @ means[0] / (radii.max() or np.inf)) ** 0.5 if corrected and len(means) else 0.0
    if steady > _SLIGHT:
        swings = np.concatenate([axes[:2], repeated[:4], far[: int(2 * (effort - 1))]])
        starts = np.concatenate([starts, towards(means, swings, bool(steady > _MARKED))])
    candidates, _, _ = ascend(short, shape, starts, Effort(2e-3 / effort**2, keep=6, share=0.82), work)
    if steady > _MARKED and len(shape):
        candidates = _off_the_axes(short, shape, candidates, np.concatenate([axes, means]), work)
    if corrected:
        axes = _with_direction(axes, matrix[:, -1])
        candidates = _beside_the_best(short, shape, candidates, axes, work)
    if not problem.is_sketch and has_constant_amplitude(radii):
        candidates = np.concatenate([*_in_parts(problem, radii, shape, tolerance, work), candidates])
    if sine:
        fair = ascend(stretches(extended), shape, np.concatenate([candidates, starts]), _FAIR, work)[0]
        candidates = np.concatenate([fair, candidates])
    last = polish(samples, tolerance)
    found, damages, slope = ascend(extended, shape, candidates, last, work)
    if sine and (tolerance < TOLERANCE or len(found) > 1):  # the plane itself matters, or lies on a ridge
        found, damages, slope = highest_ripple(extended, shape, (found, damages, slope), axes, last, work)
    if not has_limit(law):
        return found, damages, slope
    limit, reference, m = law.pieces[-1]
    if (
        damages[0] >= rarest(problem.passes) * (limit / reference) ** m
    ):  # otherwise no cycle reaches the limit
        found = np.concatenate([found, candidates])
        # Like cycles on both sides of the limit make many steps, of which a reduced history shows a chance few.
        straddled = sine and bool(evaluate_each(problem, found[:1], work)[0] < 0.99 * damages[0])
        whole = straddled and stretches(problem) is problem
        short = extended if whole else reduced(extended, np.concatenate([found, probes]), radii, work)
        found = highest_step(problem, short, shape, found, starts, axes, 1 + 2 * straddled, work)
    return found[:1], evaluate_each(problem, found[:1], work), slope


def _in_parts(
    problem: Problem, radii: FloatArray, shape: FloatArray, tolerance: float, work: Work
) -> Iterator[FloatArray]:
    """The maxima of short parts of a constant amplitude."""
    for part in (excerpts(problem, radii), *windows(problem)):
        yield search(part, squared_radii(part.matrix, part.rows), shape, tolerance, work)[0]


def _off_the_axes(
    problem: Problem, shape: FloatArray, candidates: FloatArray, directions: FloatArray, work: Work
) -> FloatArray:
    """Ascend again, also from oblique planes and from the best candidates turned off any saddle."""
    planes = oblique(shape, directions, 4)
    turned = (candidates[:2, None] + 0.3 * planes[:8]).reshape(-1, 6)
    return ascend(problem, shape, np.concatenate([candidates, turned, planes]), _CONCAVE, work)[0]


def _beside_the_best(
    problem: Problem, shape: FloatArray, candidates: FloatArray, axes: FloatArray, work: Work
) -> FloatArray:
    """Under a mean correction a few cycles govern, and each sample near their ends makes a maximum."""
    perturbed = np.concatenate([candidates[:1], candidates[0] + 0.1 * axes, candidates[0] - 0.1 * axes])
    near, _, _ = ascend(problem, shape, perturbed, Effort(1e-3, keep=2, share=0.99, apart=0.02), work)
    return np.concatenate([near, candidates[1:]])


def _with_direction(axes: FloatArray, vector: FloatArray) -> FloatArray:
    """Orthonormal `axes`, and one more if they do not span `vector`."""
    rest = vector - (axes @ vector) @ axes
    length = np.linalg.norm(rest)
    return np.vstack([axes, rest / length]) if length > 1e-6 * np.linalg.norm(vector) else axes
