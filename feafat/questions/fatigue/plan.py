"""What `[fatigue]` asks, in the terms of the methods."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from feafat.errors import InputError, within
from feafat.fatigue.custom import Equivalent, custom_hypothesis
from feafat.fatigue.hypotheses import hypothesis, is_smooth
from feafat.fatigue.material import Material
from feafat.fatigue.method import Hypothesis
from feafat.fatigue.settings import Settings
from feafat.fatigue.spectral import spectral_hypothesis
from feafat.questions.context import Context
from feafat.questions.fatigue.keys import Fatigue
from feafat.questions.region_keys import Region
from feafat.questions.support.work import Support, checked_support
from feafat.response import Histories, Spectra

DEFAULT_HYPOTHESES = ("findley", "dang_van", "hmh", "ia6", "ia3")


@dataclass(frozen=True)
class Plan:
    materials: tuple[Material, ...]
    settings: Settings
    hypotheses: tuple[str | Equivalent, ...]
    region: Region = field(default_factory=Region)
    target_life: float | None = None
    support: Support | None = None

    def hypothesis(self, which: str | Equivalent, material: int) -> Callable[[Any], Hypothesis]:
        return partial(_hypothesis, which, self.materials[material], self.settings)

    def is_smooth(self, which: str | Equivalent) -> bool:
        return all(is_smooth(which, material, self.settings) for material in self.materials)


def checked_plan(section: Fatigue, context: Context) -> Plan:
    if "mises" in (section.hypotheses or ()) and not context.spectral:
        raise InputError(
            'fatigue.hypotheses: `mises` is for PSDs, which need type = "stochast" in [analysis]; '
            "for stress histories, `ia_mises` and `wang_brown` build on the von Mises stress"
        )
    names = tuple(
        dict.fromkeys(section.hypotheses or (("mises",) if context.spectral else DEFAULT_HYPOTHESES))
    )
    settings = Settings(**_options(section))
    for place, material in context.each_material("fatigue.hypotheses"):
        with within(place):
            for name in names:
                _hypothesis(name, material, settings, context.token_load())
    support = checked_support(section.support, context, "fatigue")
    return Plan(context.materials, settings, names, section, section.target_life, support)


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


def _options(fatigue: Fatigue) -> dict[str, Any]:
    """The keys given in `[fatigue]`, under the names of Settings."""
    given = fatigue.model_dump(
        exclude_none=True, exclude={"hypotheses", "target_life", "support", "survival", *Region.model_fields}
    )
    options = {key: value for key, value in given.items() if not isinstance(value, dict)}
    tables = {key: value for key, value in given.items() if isinstance(value, dict)}
    return options | {
        f"{name}_{key}": value for name, table in tables.items() for key, value in table.items()
    }
