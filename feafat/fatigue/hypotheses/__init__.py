"""The finite-life hypotheses for stress histories, by name."""

from collections.abc import Callable
from pkgutil import resolve_name

from feafat.errors import InputError, suggestion
from feafat.fatigue.material import Material
from feafat.fatigue.method import Hypothesis
from feafat.fatigue.settings import Settings
from feafat.response import Histories

HYPOTHESES = {
    "findley": "findley:findley",
    "dang_van": "dang_van:dang_van",
    "hmh": "hmh:hmh",
    "ia6": "ia6:ia6",
    "ia3": "ia3:ia3",
    "ia_mises": "ia_mises:ia_mises",
    "max_normal": "max_normal:max_normal",
    "wang_brown": "wang_brown:wang_brown",
    "findley_classical": "findley_classical:findley_classical",
    "smith_watson_topper": "smith_watson_topper:smith_watson_topper",
    "fatemi_socie": "fatemi_socie:fatemi_socie",
    "ellipse": "ellipse.hypothesis:Ellipse",
}
OWN_MEAN_STRESS = {"findley_classical", "smith_watson_topper", "fatemi_socie"}  # these take no correction
_SMOOTH = {"dang_van", "ia6", "ia_mises", "max_normal", "ellipse"}


def is_smooth(name: object, material: Material, settings: Settings) -> bool:
    """Whether the damage changes little when the history does: it is a maximum, of a damage without jumps.

    A plane of most shear wanders along a flat ridge, a sign, an order or a reversal flips, a cycle crosses a limit.
    """
    limited = material.sn is not None and material.sn.pieces[-1][0] > 0
    return not limited and (name in _SMOOTH or (name == "findley" and settings.findley_plane != "max-shear"))


def hypothesis(name: str) -> Callable[[Histories, Material, Settings], Hypothesis]:
    """What makes the hypothesis `name`. Its module is imported only now."""
    if name not in HYPOTHESES:
        raise InputError(f"unknown hypothesis '{name}' for stress histories. {suggestion(name, HYPOTHESES)}")
    return resolve_name(f"{__name__}.{HYPOTHESES[name]}")
