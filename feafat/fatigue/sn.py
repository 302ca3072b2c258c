"""S-N curves: stress amplitude against cycles to failure, straight in pieces on log-log axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from feafat.arrays import FloatArray
from feafat.errors import InputError, suggestion

Rule = Literal["original", "elementary", "haibach"]


@dataclass(frozen=True)
class SNCurve:
    """An S-N curve. Make one with `SNCurve.basquin` or `SNCurve.table`.

    Each piece is (lowest amplitude, reference, m), highest piece first: from its lowest amplitude up, a
    cycle does the damage `(amplitude / reference)^m`. Below the last piece it does none.
    """

    pieces: tuple[tuple[float, float, float], ...]

    @classmethod
    def basquin(
        cls, coefficient: float, exponent: float, knee: float | None = None, rule: Rule = "haibach"
    ) -> "SNCurve":
        """`amplitude = coefficient (2N)^exponent`. Beyond `knee` cycles, Miner's `rule` holds."""
        if not (0 < coefficient < math.inf and -1 < exponent < 0):
            raise InputError("an S-N curve needs a positive coefficient and an exponent between -1 and 0")
        if knee is not None and not 1 <= knee < math.inf:
            raise InputError("the knee of an S-N curve is a number of cycles, at least 1")
        lowest = 0.0 if knee is None else coefficient * (2 * knee) ** exponent
        return cls(continued([(lowest, coefficient * 2**exponent, -1 / exponent)], rule))

    @classmethod
    def table(cls, amplitudes: Sequence[float], cycles: Sequence[float], rule: Rule = "haibach") -> "SNCurve":
        """Log-log interpolation. The first slope goes on upwards; below the last point `rule` holds."""
        if len(amplitudes) != len(cycles) or len(cycles) < 2:
            raise InputError("an S-N table needs as many amplitudes as cycles, and at least two of each")
        if not all(0 < value < math.inf for value in (*amplitudes, *cycles)):
            raise InputError("the amplitudes and cycles of an S-N table must be positive")
        points = sorted(zip(cycles, amplitudes, strict=True))
        pieces = []
        for (n0, s0), (n1, s1) in zip(points, points[1:], strict=False):
            if not (n1 > n0 and s1 < s0):
                raise InputError(
                    f"an S-N table must fall as cycles rise, but has {s0:g} at {n0:g} and {s1:g} at {n1:g}; "
                    'for a fatigue limit, end the table at it and give rule = "original"'
                )
            m = math.log(n1 / n0) / math.log(s0 / s1)
            pieces.append((float(s1), s0 * n0 ** (1 / m), m))
        return cls(continued(pieces, rule))

    @property
    def is_power_law(self) -> bool:
        """One slope at every amplitude."""
        return len(self.pieces) == 1 and self.pieces[0][0] == 0.0

    def cycles(self, amplitude: ArrayLike) -> FloatArray:
        """Cycles to failure; infinite where there is no damage."""
        amplitude = np.asarray(amplitude, dtype=np.float64)
        cycles = np.full(amplitude.shape, np.inf)
        with np.errstate(divide="ignore", over="ignore"):
            for lowest, reference, m in reversed(self.pieces):
                cycles = np.where(amplitude >= lowest, (reference / amplitude) ** m, cycles)
        return cycles

    def amplitude(self, cycles: ArrayLike) -> FloatArray:
        """The amplitude that lasts so many cycles."""
        cycles = np.asarray(cycles, dtype=np.float64)
        amplitude = np.full(cycles.shape, self.pieces[-1][0])
        for lowest, reference, m in reversed(self.pieces):
            on_piece = reference * cycles ** (-1 / m)
            amplitude = np.where(on_piece >= lowest, on_piece, amplitude)
        return amplitude

    def scaled(self, factor: float) -> "SNCurve":
        """The curve with every amplitude multiplied by `factor`."""
        return SNCurve(
            tuple((lowest * factor, reference * factor, m) for lowest, reference, m in self.pieces)
        )


def continued(pieces: list[tuple[float, float, float]], rule: Rule) -> tuple[tuple[float, float, float], ...]:
    """The pieces with what Miner's rule adds below the last."""
    lowest, reference, m = pieces[-1]
    if rule not in ("original", "elementary", "haibach"):
        raise InputError(
            f"unknown Miner rule '{rule}'. {suggestion(rule, ('original', 'elementary', 'haibach'))}"
        )
    if rule == "original" or lowest == 0.0:
        return tuple(pieces)
    if rule == "elementary":
        return (*pieces[:-1], (0.0, reference, m))
    flatter = 2 * m - 1
    return (*pieces, (0.0, lowest * (reference / lowest) ** (m / flatter), flatter))
