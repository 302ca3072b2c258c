"""The factor on all loads that gives a target life."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from feafat.arrays import Fields, FloatArray
from feafat.engine.blocks import Maker
from feafat.engine.sweep import Sweep
from feafat.fatigue.method import Method
from feafat.questions.effort import Effort

REACH = 40.0  # e^±40: beyond that, no factor gives the life
STEP = 1e-9


@dataclass(frozen=True)
class Scaled:
    """A method on scaled stress. Means scale with it, and the method corrects for them once, afterwards."""

    method: Method
    factor: float

    def assess(self, basis: FloatArray) -> Fields:
        return {"damage": self.method.assess(basis * self.factor)["damage"]}


def load_factor(
    effort: Effort, name: str, makers: Callable[[int], Maker], smooth: bool, row: int, allowed: float
) -> float:
    """The largest factor at which no row has more than the `allowed` damage, starting from the worst `row`.

    With a knee or a mean correction the hot spot can move with the load, so the whole model is checked at
    the factor found, and the search goes on from any node that is worse.
    """
    factor = math.inf
    while (lower := _at_row(effort.sweep, makers, row, allowed)) < factor:
        factor = lower
        scaled = partial(_scaled_maker, makers, factor)
        damage = effort.damages(f"{name}, load factor", scaled, smooth)["damage"]
        row = int(np.argmax(damage))
        if damage[row] <= allowed * (1 + 1e-6):
            break
    return factor


def _at_row(sweep: Sweep, makers: Callable[[int], Maker], row: int, allowed: float) -> float:
    from scipy.optimize import brentq

    basis, loading = sweep.source.response.node(row)
    method = makers(sweep.source.material[row])(loading)

    def excess(log_factor: float) -> float:
        damage = Scaled(method, math.exp(log_factor)).assess(basis[None])["damage"][0]
        return math.log(np.clip(damage / allowed, 1e-100, 1e100))

    reach = 1.0
    while excess(-reach) > 0 or excess(reach) < 0:
        if (reach := 2 * reach) > REACH:
            return math.inf if excess(0.0) < 0 else 0.0
    root = brentq(excess, -reach, reach, xtol=STEP, maxiter=300)
    return math.exp(root - 2 * STEP)  # on the safe side of the jump at a fatigue limit


def _scaled_maker(makers: Callable[[int], Maker], factor: float, material: int) -> Maker:
    return partial(_scaled, makers(material), factor)


def _scaled(make: Maker, factor: float, loading: Any) -> Scaled:
    return Scaled(make(loading), factor)
