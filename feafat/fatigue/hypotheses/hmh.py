"""The modified Huber–Mises–Hencky stress `sign(σn) √(σn² + 3τ²)` on a fixed plane (FEA_FAT, eq. 6).

It jumps when σn changes sign under shear. Nodes where such false cycles govern the damage are flagged
as `sign_jump`.
"""

import math

import numpy as np
from numpy import uintp

from feafat.arrays import Fields, FloatArray
from feafat.fatigue import tensors
from feafat.fatigue.compiled import kernel
from feafat.fatigue.damage import DamageLaw, damage_law
from feafat.fatigue.material import Material
from feafat.fatigue.method import Hypothesis, Trace
from feafat.fatigue.search.combinations import Combinations, traced
from feafat.fatigue.search.load_channels import Channels
from feafat.fatigue.search.miner import HALF_RANGE, SLOPE, TERM, VALUE, Work, raise_to, workspace
from feafat.fatigue.search.normals import Frames, worst_normal
from feafat.fatigue.search.problem import Problem, evaluate_each, moments, signed_mises, traction
from feafat.fatigue.settings import Settings
from feafat.fatigue.vectors import aligned
from feafat.response import Histories

UNIAXIAL = math.sqrt(9 / 8)  # what a unit uniaxial stress gives

_REAL = 0.2  # with less of its damage from real changes of stress, a node is flagged
_TILT = 1e-7  # the least |σn| / τ that gives the stress a sign


def hmh(histories: Histories, material: Material, settings: Settings) -> Hypothesis:
    channels, law = Channels.of(histories, settings.residue), damage_law(material, settings, "hmh")
    factor, offset = 1 / UNIAXIAL if settings.calibrate else 1.0, channels.offset()
    return Hmh(channels, law, factor) if offset is None else Proportional(channels, law, factor, offset)


class Hmh:
    """Searched node by node. `factor` multiplies the stress."""

    def __init__(self, channels: Channels, law: DamageLaw, factor: float) -> None:
        self._channels, self._law, self._factor = channels, law, factor
        self._frames = Frames(channels)

    def assess(self, basis: FloatArray) -> Fields:
        stresses, work = self._stresses(basis), workspace(self._channels.passes)
        nodes, store = [], aligned(6, len(self._channels.shares))
        for frame, turned in zip(*self._frames.of(stresses), strict=True):
            whole = Problem(turned, self._channels.rows, self._channels.passes, self._law, True)
            problem, normal, damage, cycles = worst_normal(whole, self._channels, store, work)
            mean, std = moments(work.table[VALUE], self._channels.shares)
            jumps = all(  # the larger cycles alone seldom leave a doubt
                _real_damage(problem, normal, work, cycles, least) < _REAL * damage
                for least in (damage / max(cycles, 1), 0.0)
            )
            nodes.append((damage, normal @ frame, mean, std, jumps))
        names = ("damage", "normal", "mean", "std", "sign_jump")
        return dict(zip(names, map(np.array, zip(*nodes, strict=True)), strict=True))

    def trace(self, basis: FloatArray) -> Trace:
        problem, values = self._problem(self._stresses(basis)), np.empty(len(self._channels.shares))
        signed_mises(problem.matrix, problem.rows, self.assess(basis[None])["normal"][0].copy(), values)
        return traced(values, problem.passes, self._law)

    def over_planes(self, basis: FloatArray, normals: FloatArray) -> FloatArray:
        problem = self._problem(self._stresses(basis))
        return evaluate_each(problem, np.array(normals, np.float64, order="C"), workspace(problem.passes))

    def _stresses(self, basis: FloatArray) -> FloatArray:
        return self._factor * self._channels.matrices(basis)

    def _problem(self, matrix: FloatArray) -> Problem:
        rows = self._channels.rows
        return Problem(matrix, rows, self._channels.passes, self._law, True).condensed(
            np.empty((6, rows.shape[1]))
        )


class Proportional(Hmh):
    """Every node's stress is `S p(t)`, so one count serves all nodes."""

    def __init__(self, channels: Channels, law: DamageLaw, factor: float, offset: float) -> None:
        super().__init__(channels, law, factor)
        self._combinations, self._offset = Combinations(channels, law), offset

    def assess(self, basis: FloatArray) -> Fields:
        """The equivalent stress is a multiple of p, and is largest on S's largest Mohr circle.

        There `σn = centre + radius cos 2θ`, and `σn² + 3τ²` peaks at `cos 2θ = centre / (2 radius)`. The best
        plane with each sign of σn is tried, since a mean correction tells them apart.
        """
        values, axes = tensors.principal_axes(self._stresses(basis)[..., 0])
        centre, radius = (values[:, 0] + values[:, 2]) / 2, (values[:, 0] - values[:, 2]) / 2
        offset = np.divide(centre, radius, out=2 * np.sign(centre), where=radius > 0)
        sides = [np.maximum(offset / 2, _TILT - offset), np.minimum(offset / 2, -_TILT - offset)]
        cosine = np.clip(np.where(np.abs(sides) <= 1 + _TILT, sides, offset / 2), -1.0, 1.0)
        normal_stress = centre + radius * cosine
        scale = np.copysign(np.sqrt(normal_stress**2 + 3 * radius**2 * (1 - cosine**2)), normal_stress)
        multiples = scale[..., None] * [1.0, self._offset]
        damages = self._combinations.damage(multiples)
        pick = np.where(damages.any(axis=0), damages, np.abs(scale)).argmax(axis=0), np.arange(len(basis))
        cosine = cosine[pick][:, None]
        return {
            "damage": damages[pick],
            "normal": np.sqrt((1 + cosine) / 2) * axes[:, 0] + np.sqrt((1 - cosine) / 2) * axes[:, 2],
            **self._combinations.moments(multiples[pick]),
            "sign_jump": np.zeros(len(basis), bool),
        }


@kernel
def _real_damage(problem: Problem, n: FloatArray, work: Work, cycles: int, least: float) -> float:
    """The damage of the counted cycles that do more than `least`, if no range exceeded the real change of stress.

    That is the change of `√(σn² + 3τ²)` as a vector. The two are equal under a proportional load. Across a jump, the
    traction hardly changes at all.
    """
    factors, rows, table, real = traction(problem.matrix, n), problem.rows, work.table, 0.0
    ratios = np.empty(cycles)
    for i in range(cycles):
        ratios[i] = 0.0
        if table[TERM, i] <= least:
            continue
        start, end, square, normal = uintp(work.starts[i]), uintp(work.ends[i]), 0.0, 0.0
        for k in range(3):
            change = 0.0
            for j in range(len(rows)):
                change += factors[k, j] * (rows[j, end] - rows[j, start])
            square, normal = square + change**2, normal + n[k] * change
        ratios[i] = min(math.sqrt(max(3 * square - 2 * normal**2, 0.0)) / abs(2 * table[HALF_RANGE, i]), 1.0)
    raise_to(ratios, table[SLOPE], cycles)
    for i in range(cycles):
        real += table[TERM, i] * ratios[i]
    return real
