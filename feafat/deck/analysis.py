"""`[analysis]`: which solver runs, and how."""

from typing import Literal

from feafat.deck.section import Count, NotNegative, Positive, Section


class Analysis(Section):
    type: Literal["static", "dyna", "stochast"] = "static"
    solver: Literal["auto", "direct", "iterative", "pardiso"] = "auto"
    method: Literal["modal", "direct"] = "modal"
    modes: Count = 10
    rayleigh: tuple[NotNegative, NotNegative] | None = None
    damping_ratio: NotNegative | None = None
    duration: Positive | None = None
