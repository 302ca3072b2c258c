"""`[strength]` within a run: its stress comes from a sweep, and its factor may lower the S-N curves."""

from functools import partial
from typing import Any

import numpy as np

from feafat.deck.deck import Deck
from feafat.errors import within
from feafat.fatigue.material import Material
from feafat.fatigue.method import Method
from feafat.fatigue.safety.amplitude import amplitude_method
from feafat.pipeline import strength
from feafat.pipeline.findings import Findings
from feafat.pipeline.plan import Plan
from feafat.pipeline.sweep import Sweep


def assess_strength(deck: Deck, sweep: Sweep | None, plan: Plan) -> tuple[Plan, Findings]:
    assert deck.strength is not None
    name, amplitude = deck.strength.criterion, None
    if sweep is not None:
        with within("strength.criterion"):
            found = sweep.fields(
                "strength", lambda m: partial(_amplitude, name, plan.materials[m]), sweep.rows("surface")
            )
        amplitude = found["amplitude"]
    part = strength.assess(deck, sweep.source if sweep else None, amplitude)
    worst = () if amplitude is None else (int(np.argmax(amplitude)),)
    findings = Findings({"strength": part.summary}, part.fields, tuple(part.warnings), worst)
    return plan if part.curve_factor is None else plan.with_curves_scaled(part.curve_factor), findings


def _amplitude(name: str, material: Material, loading: Any) -> Method:
    return amplitude_method(name, loading, material)
