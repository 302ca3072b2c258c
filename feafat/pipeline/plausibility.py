"""Warnings about decks whose numbers do not suit their units: the commonest cause of a plausible wrong life."""

from collections.abc import Iterator

import numpy as np

from feafat.deck.deck import Deck
from feafat.mesh.mesh import Mesh


def unit_warnings(deck: Deck, mesh: Mesh | None) -> tuple[str, ...]:
    return tuple(
        f'{key} is {value:g}, which with units = "{deck.units}" means {value / unit:.3g} {name}. Check the units.'
        for key, value, unit, name, (low, high) in _quantities(deck, mesh)
        if value is not None and not low <= value / unit <= high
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
        for key, value in strengths.items():
            yield f"material.{key}", value, deck.megapascal, "MPa", (1, 1e5)
    if mesh is not None and deck.load:
        size = float(np.ptp(mesh.points, axis=0).max())
        yield "The mesh's size", size, deck.millimetre, "mm", (0.99, 50_000)
