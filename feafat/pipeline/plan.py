"""What to assess, in the terms of the fatigue code."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from feafat.deck import model
from feafat.deck.deck import Deck
from feafat.deck.section import Section
from feafat.errors import InputError, within
from feafat.fatigue.custom import Equivalent, custom_hypothesis
from feafat.fatigue.hypotheses import hypothesis
from feafat.fatigue.material import Material
from feafat.fatigue.method import Hypothesis, Method
from feafat.fatigue.safety import criterion
from feafat.fatigue.settings import Settings
from feafat.fatigue.sn import SNCurve
from feafat.fatigue.spectral import spectral_hypothesis
from feafat.response import Exposure, Histories, Spectra, Timeline

DEFAULT_HYPOTHESES = ("findley", "dang_van", "hmh", "ia6", "ia3")


@dataclass(frozen=True)
class Plan:
    materials: tuple[Material, ...]
    settings: Settings
    hypotheses: tuple[str | Equivalent, ...] = ()
    criteria: tuple[str, ...] = ()
    fatigue_nodes: str = "all"
    safety_nodes: str = "all"
    target_life: float | None = None

    def hypothesis(self, which: str | Equivalent, material: int) -> Callable[[Any], Hypothesis]:
        return partial(_hypothesis, which, self.materials[material], self.settings)

    def criterion(self, name: str, material: int) -> Callable[[Any], Method]:
        return partial(_criterion, name, self.materials[material])

    def with_curves_scaled(self, factor: float) -> "Plan":
        def scaled(material: Material) -> Material:
            curves = {name: getattr(material, name) for name in ("sn", "sn_torsion")}
            return replace(
                material, **{name: curve.scaled(factor) for name, curve in curves.items() if curve}
            )

        return replace(self, materials=tuple(map(scaled, self.materials)))

    def check(self, spectral: bool) -> None:
        """Make every method once, for a token load, so that a wrong name or a missing constant shows at once."""
        one = np.ones(1)
        token = (
            Spectra((Exposure("", one, one, np.ones((1, 1, 1), complex), 0 * one, 1.0),))
            if spectral
            else Histories(np.array([[1.0, -1.0]]), Timeline(2), shared=False)
        )
        for number in range(len(self.materials)):
            suffix = f", material[{number + 1}]" if len(self.materials) > 1 else ""
            for which in self.hypotheses:
                with within(f"fatigue.hypotheses{suffix}"):
                    self.hypothesis(which, number)(token)
            for name in self.criteria:
                with within(f"safety.criteria{suffix}"):
                    self.criterion(name, number)(token)


def deck_plan(deck: Deck, spectral: bool) -> Plan:
    materials = []
    for number, material in enumerate(deck.material, 1):
        with within(f"material[{number}]" if len(deck.material) > 1 else "material"):
            materials.append(_material(material))
    plan = Plan(tuple(materials) or (Material(),), Settings())
    if fatigue := deck.fatigue:
        if "mises" in (fatigue.hypotheses or ()) and not spectral:
            raise InputError(
                'fatigue.hypotheses: `mises` is for PSDs, which need type = "stochast" in [analysis]; '
                "for stress histories, `ia_mises` and `wang_brown` build on the von Mises stress"
            )
        plan = replace(
            plan,
            settings=Settings(**_options(fatigue)),
            hypotheses=tuple(
                dict.fromkeys(fatigue.hypotheses or (("mises",) if spectral else DEFAULT_HYPOTHESES))
            ),
            fatigue_nodes=fatigue.nodes,
            target_life=fatigue.target_life,
        )
    if safety := deck.safety:
        plan = replace(plan, criteria=tuple(dict.fromkeys(safety.criteria)), safety_nodes=safety.nodes)
    plan.check(spectral)
    return plan


def name_of(which: str | Equivalent) -> str:
    return which if isinstance(which, str) else getattr(which, "__name__", "custom").strip("<>")


def _hypothesis(
    which: str | Equivalent, material: Material, settings: Settings, loading: Histories | Spectra
) -> Hypothesis:
    if isinstance(loading, Spectra):
        if not isinstance(which, str):
            raise InputError("a hypothesis of your own needs stress histories, not spectra")
        return spectral_hypothesis(which)(loading, material, settings)
    if isinstance(which, str):
        return hypothesis(which)(loading, material, settings)
    return custom_hypothesis(which, loading, material, settings)


def _criterion(name: str, material: Material, loading: Histories | Spectra) -> Method:
    if isinstance(loading, Spectra):
        raise InputError("infinite life needs stress histories: a Gaussian load has no largest amplitude")
    return criterion(name)(loading, material)


def _options(fatigue: Section) -> dict[str, Any]:
    """The keys given in `[fatigue]`, under the names of Settings."""
    given = fatigue.model_dump(exclude_none=True, exclude={"hypotheses", "nodes", "target_life"})
    options = {key: value for key, value in given.items() if not isinstance(value, dict)}
    tables = {key: value for key, value in given.items() if isinstance(value, dict)}
    return options | {
        f"{name}_{key}": value for name, table in tables.items() for key, value in table.items()
    }


def _material(section: model.Material) -> Material:
    return Material(
        sn=_curve(section.sn),
        sn_torsion=_curve(section.sn_torsion),
        ultimate_strength=section.ultimate_strength,
        yield_strength=section.yield_strength,
        tension_limit=section.limits.tension,
        torsion_limit=section.limits.torsion,
        young=section.young,
        poisson=section.poisson,
    )


def _curve(section: model.Curve | None) -> SNCurve | None:
    if section is None:
        return None
    if section.coefficient is not None and section.exponent is not None:
        return SNCurve.basquin(section.coefficient, section.exponent, section.knee, section.rule)
    return SNCurve.table(section.amplitudes or (), section.cycles or (), section.rule)
