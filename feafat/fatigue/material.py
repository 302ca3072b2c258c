"""What fatigue methods need to know about a material."""

import math
from dataclasses import dataclass
from typing import Any

from feafat.errors import InputError
from feafat.fatigue.sn import SNCurve


@dataclass(frozen=True, kw_only=True)
class Material:
    """Fatigue data, named as in the deck's `[material]`. Give only what the chosen methods use."""

    sn: SNCurve | None = None  # reversed tension-compression
    sn_torsion: SNCurve | None = None  # reversed torsion, in shear stress
    ultimate_strength: float | None = None
    yield_strength: float | None = None
    tension_limit: float | None = None  # reversed fatigue limits, as amplitudes
    torsion_limit: float | None = None
    young: float | None = None
    poisson: float | None = None

    def __post_init__(self) -> None:
        for name in ("ultimate_strength", "yield_strength", "tension_limit", "torsion_limit", "young"):
            value = getattr(self, name)
            if value is not None and not 0 < value < math.inf:
                raise InputError(f"the material's {name} must be positive, not {value}")
        if self.poisson is not None and not -1 < self.poisson <= 0.5:
            raise InputError(f"the material's poisson must lie between -1 and 0.5, not {self.poisson}")

    def need(self, name: str, user: str) -> Any:
        """The property `name`, or an error that says who asked for it."""
        value = getattr(self, name)
        if value is None:
            key = "limits.{}".format(name.removesuffix("_limit")) if name.endswith("_limit") else name
            raise InputError(f"{user} needs the material's {key}")
        return value
