"""Channels named like sxx or exx, as a history of tensors."""

import re
from difflib import SequenceMatcher
from typing import Literal

import numpy as np

from feafat.arrays import COMPONENTS, FloatArray
from feafat.errors import InputError
from feafat.files.signals.channels import Channel, Signals
from feafat.files.signals.names import plain, unit_of

Quantity = Literal["stress", "strain"]

_AXES = r"(?P<axes>[xyz]{1,2}|[123]{2})"
_SPELLINGS: dict[Quantity, re.Pattern[str]] = {
    "stress": re.compile(rf"(?P<symbol>s|ss|si|sig|sigma|stress|σ|t|tau|τ|(?=..)(?![123])){_AXES}"),
    "strain": re.compile(rf"(?P<symbol>e|ee|le|eps|epsilon|strain|ε|epel|epto|g|gam|gamma|γ){_AXES}"),
}
_SHEAR_ONLY = ("t", "tau", "τ", "g", "gam", "gamma", "γ")
_ENGINEERING = ("g", "gam", "gamma", "γ", "epel", "epto")
_ALIKE = re.compile(
    r"(sigma|sig|stress|tau|σ|τ|epsilon|eps|strain|gamma|ε|γ|[se]?)[xyz]{2}.*"  # more follows the axes
    r"|(sigma|stress|tau|σ|τ|eps|strain|gamma|γ)([xyz].?)?|s\d\d"  # the axes are absent or wrong
    r"|[se].{1,5}(xx|yy|zz|xy|yz|xz|zx)"  # the symbol is wrong
)


def quantity_of(signals: Signals) -> Quantity | None:
    """What the file's columns are components of; stress, if it has both."""
    named = (kind for kind in _SPELLINGS if any(_component(channel, kind) for channel in signals.channels))
    return next(named, None)


def components(signals: Signals, quantity: Quantity = "stress") -> dict[int, Channel]:
    """The channels by their place in xx, yy, zz, xy, yz, xz. Six columns without names are in that order."""
    if len(signals.channels) == 6 and not any(channel.named for channel in signals.channels):
        return dict(enumerate(map(signals.checked, signals.channels)))
    wanted = [("s" if quantity == "stress" else "e") + axes for axes in COMPONENTS]
    found: dict[int, Channel] = {}
    for channel in signals.channels:
        if not (component := _component(channel, quantity)):
            continue
        symbol, place = component
        twin = found.setdefault(place, signals.checked(channel))
        if not np.array_equal(twin.values, channel.values):
            raise InputError(
                f"{signals.path}: '{twin.name}' and '{channel.name}' are both {wanted[place]}, and differ"
            )
        if quantity == "strain" and place > 2 and symbol not in _ENGINEERING and _key(channel)[-1].isdigit():
            raise InputError(
                f"{signals.path}: '{channel.name}' may be an engineering shear strain or a tensor component: "
                f"name it g{COMPONENTS[place]} for the first or e{COMPONENTS[place]} for the second"
            )
    for channel in signals.channels if len(found) < 6 else ():
        if not any(_component(channel, kind) for kind in _SPELLINGS) and _looks_like(_key(channel), wanted):
            raise InputError(
                f"{signals.path}: '{channel.name}' looks like a component, but is none of {', '.join(wanted)}; "
                "rename or remove it"
            )
    if not found:
        names = ", ".join(channel.name for channel in signals.channels[:20])
        raise InputError(f"{signals.path}: no column is named {', '.join(wanted)}; it has {names}")
    return found


def tensors(signals: Signals, quantity: Quantity = "stress") -> FloatArray:
    """(samples, 6), absent components zero. Engineering shear strains (gxy) are halved to tensor components."""
    found = components(signals, quantity)
    first = next(iter(found.values()))
    result = np.zeros((len(first.values), 6))
    for place, channel in found.items():
        if len(channel.values) != len(result) or not np.array_equal(channel.time, first.time):  # type: ignore[arg-type]
            raise InputError(f"{signals.path}: '{first.name}' and '{channel.name}' are not sampled together")
        symbol, _ = _component(channel, quantity) or ("", place)
        result[:, place] = channel.values / (2 if place > 2 and symbol in _ENGINEERING else 1)
    return result


def _key(channel: Channel) -> str:
    name = plain(channel.name)
    if not channel.unit and len(unit := unit_of(name, "")) > 1:
        name = name.removesuffix(unit)
    return re.sub(r"[\W_]", "", name.lower())


def _component(channel: Channel, quantity: Quantity) -> tuple[str, int] | None:
    """The symbol, and the component's place."""
    match = _SPELLINGS[quantity].fullmatch(_key(channel))
    if not match:
        return None
    axes = sorted(match["axes"].translate(str.maketrans("123", "xyz")))
    place = COMPONENTS.index(axes[0] + axes[-1])
    return None if match["symbol"] in _SHEAR_ONLY and place < 3 else (match["symbol"], place)


def _looks_like(key: str, wanted: list[str]) -> bool:
    """One letter wrong, added or out of place, or a component's name with more to it."""
    near = (SequenceMatcher(None, key, name).ratio() > 0.65 or sorted(key) == sorted(name) for name in wanted)
    return bool(_ALIKE.fullmatch(key)) or (len(key) in (3, 4) and any(near))
