"""Numbers that do not suit their units: the commonest cause of a plausible wrong life."""

import math
from collections.abc import Iterator

import numpy as np

from feafat.deck.deck import Deck
from feafat.display.plain import number
from feafat.doubt import Doubt
from feafat.doubts.evidence import Evidence
from feafat.files.signals.dimensions import GRAVITY
from feafat.mesh.mesh import Mesh
from feafat.response import Histories

FAINT = 0.05  # of the amplitude at a million cycles
HEAVY = 0.25  # of critical damping: more than a rubber mount has


def implausible_sizes(deck: Deck, mesh: Mesh | None) -> Iterator[Doubt]:
    for key, value, unit, name, (low, high) in _quantities(deck, mesh):
        if value is not None and not low <= value / unit <= high:
            yield Doubt(
                "units",
                f'{key} is {value:g}, which with units = "{deck.units}" means {value / unit:.3g} {name}. '
                "Check the units.",
            )


def gravity_in_other_units(deck: Deck, mesh: Mesh | None) -> Iterator[Doubt]:
    right = GRAVITY * 1e3 * deck.millimetre
    wrong = GRAVITY if deck.millimetre == 1 else 1e3 * GRAVITY
    for load in deck.load:
        size = math.hypot(*(load.gravity or load.base_acceleration or ()))
        if math.isclose(size, wrong, rel_tol=0.005):
            yield Doubt(
                "units",
                f"The {load.kind} of '{load.name}' is {size:g}, but with units = \"{deck.units}\" 1 g is {right:g}"
                f"{', and masses are in tonnes' * (deck.millimetre == 1)}.",
            )


def damping_in_per_cent(deck: Deck, mesh: Mesh | None) -> Iterator[Doubt]:
    if (ratio := deck.analysis.damping_ratio) and ratio >= HEAVY:
        yield Doubt(
            "units",
            f"damping_ratio = {ratio:g} is {ratio:.0%} of critical damping, where metal parts have 0.2 to 5%. "
            f"For {ratio:g}%, write {ratio / 100:g}.",
        )


def faint_load(evidence: Evidence) -> Iterator[Doubt]:
    """A life of aeons is more often a load in the wrong unit than a sound part."""
    row = next((verdict.row for verdict, _ in evidence.lives()), None)
    if row is None or (curve := evidence.material(row).sn) is None:
        return
    basis, loading = evidence.sweep.source.response.node(row)
    if isinstance(loading, Histories):
        amplitude = max(np.ptp(component @ loading.values) for component in basis) / 2
    else:
        variances = [np.sum(basis @ exposure.moment(0) * basis, axis=1) for exposure in loading.exposures]
        amplitude = 3 * np.sqrt(np.abs(variances).max())
    if (share := float(amplitude / curve.amplitude(1e6))) < FAINT:
        yield Doubt(
            "units",
            f"The stress amplitude at the hot spot is at most {number(amplitude)}, or {number(100 * share, 2)}% of "
            "the S-N curve's at a million cycles. If you expect more, check the size of the loads, their `scale` "
            "and the units.",
        )


def _quantities(
    deck: Deck, mesh: Mesh | None
) -> Iterator[tuple[str, float | None, float, str, tuple[float, float]]]:
    """Key, value, a familiar unit in the deck's units, its name, and the range of real parts in it."""
    for material in deck.material:
        yield "material.young", material.young, 1e3 * deck.megapascal, "GPa", (0.5, 1300)
        yield (
            "material.density",
            material.density,
            1.0 if deck.millimetre < 1 else 1e-12,
            "kg/m³",
            (10, 25_000),
        )
        if any(load.kind == "temperature" for load in deck.load):
            yield (
                "material.expansion",
                abs(material.expansion or 0) or None,
                1e-6,
                "µm/m per kelvin",
                (0.01, 400),
            )
        strengths = {
            "ultimate_strength": material.ultimate_strength,
            "yield_strength": material.yield_strength,
            "limits.tension": material.limits.tension,
            "limits.torsion": material.limits.torsion,
        }
        for name, curve in (("sn", material.sn), ("sn_torsion", material.sn_torsion)):
            if curve is not None:
                strengths[f"{name}.coefficient"] = curve.coefficient
                strengths[f"{name}.amplitudes"] = max(curve.amplitudes or (), default=None)
        for name in material.given("cyclic", "strain_life", "strain_life_torsion"):
            strengths[f"{name}.coefficient"] = getattr(material, name).coefficient
        for key, value in strengths.items():
            yield f"material.{key}", value, deck.megapascal, "MPa", (1, 1e5)
    if mesh is not None and deck.load:
        size = float(np.ptp(mesh.points, axis=0).max())
        yield "The mesh's size", size, deck.millimetre, "mm", (0.99, 50_000)
