"""Doubts where a column's unit does not fit the deck. Nothing is converted: `scale` does that."""

import math
import re

from feafat.deck.deck import Deck
from feafat.deck.load import Load
from feafat.deck.psd import Psd
from feafat.deck.signal import SignalFile
from feafat.deck.stress import Stress
from feafat.doubt import Doubt
from feafat.files.signals import Channel
from feafat.files.signals.dimensions import (
    ACCELERATION,
    FULL_SCALE,
    GRAVITY,
    HERTZ,
    METRE,
    NEWTON,
    PASCAL,
    SECOND,
    Unit,
    parse_unit,
)
from feafat.files.signals.names import plain, unit_of

_KINDS = {
    "force": NEWTON,
    "bearing": NEWTON,
    "moment": NEWTON * METRE,
    "pressure": PASCAL,
    "displacement": METRE,
    "gravity": ACCELERATION,
    "base_acceleration": ACCELERATION,
}
_LOADS = {unit.dimension for unit in _KINDS.values()}
_RPM = re.compile(r"(^|[\W_])(rpm|drehzahl)($|[\W_])", re.IGNORECASE)
_STRAIN = r"[μum]?(ε|e|eps|strain|m/m)|mm/mm|microstrain|%"
_RAW = re.compile(rf"[mμu]?V(/V)?|[Vv]olts?|mA|[Cc]ounts?|LSB|digits?|{_STRAIN}")  # as a sensor gives it
_TWO_SIDED = re.compile(r"\b(two|2|double)[ -]?sided|zweiseitig")
_LOGARITHM = re.compile(r"^(log(10)?|lg)\b(?!.log)|\bdb\b")
_AMPLITUDE = re.compile(r"(fft )?(amplitudes?|magnitudes?)( spectrum)?|fft")
_SAME = 0.02
_TONNES = ("t", "tonne", "tonnes")  # only in brackets: F_t is a tangential force
_COLD = 200.0  # kelvin


def load_unit_warnings(deck: Deck, case: Load | Stress, spec: SignalFile, channel: Channel) -> list[str]:
    """For the history of a load, or of an imported unit case."""
    written = unit_of(channel.name, channel.unit)
    unit, kind = parse_unit("tf" if channel.unit in _TONNES else written), _kind(case)
    heading = f"'{channel.name}' is in {written or 'rpm'}"
    if getattr(spec, "power", None) not in (None, 1):
        return []
    turning = unit.dimension == HERTZ.dimension if unit else bool(_RPM.search(channel.name))
    if turning and kind != "spin":
        text = (
            f"{heading}, and the stress is taken to grow in proportion to it. Centrifugal stress grows with the "
            "square of the speed: give power = 2 in the history, or use a `spin` load"
        )
        return [Doubt("units", text)] if _unset(spec, "power") else []
    if kind == "temperature" and written == "K" and _unset(spec, "offset") and channel.values.min() > _COLD:
        text = (
            f"{heading} and looks absolute, but is taken as the rise above the stress-free state; subtract that "
            "state's temperature, as in offset = -293.15"
        )
        return [Doubt("units", text)]
    if not _unset(spec, "scale"):
        return []
    if written == FULL_SCALE and _size(case) in (1, None):
        return [Doubt("units", f"'{channel.name}' runs from -1 to 1; give the load at full scale as `scale`")]
    if (
        _RAW.fullmatch(plain(channel.unit))
        and _size(case) in (1, None)
        and kind not in ("spin", "temperature")
    ):
        return [Doubt("units", f"{heading}, which is no unit of load; `scale` converts it to one")]
    if kind == "spin" and turning and unit and not math.isclose(60 * unit.size, 1):
        return [Doubt("units", f"{heading}, but a spin takes rpm; give scale = {60 * unit.size:.6g}")]
    if kind == "temperature" and written.removeprefix("°").removeprefix("deg").strip() == "F":
        return [
            Doubt(
                "units", f"{heading}; if `expansion` is per kelvin, give scale = 0.5556, and else scale = 1"
            )
        ]
    if unit is None or (misfit := _misfit(deck, case, unit, 1)) is None:
        return []
    return [Doubt("units", f"{heading}, {misfit}")]


def psd_unit_warnings(deck: Deck, case: Load | Stress, spec: Psd, heading: str) -> list[str]:
    """`heading` is the unit that the PSD's file states."""
    cause = _psd_misfit(deck, case, spec, heading)
    return [Doubt("units", f"is headed {heading}, {cause}")] if cause else []


def psd_name_warnings(spec: Psd, name: str) -> list[str]:
    """`name` is the whole heading of the PSD's column."""
    words = name.lower().replace("_", " ")
    if _LOGARITHM.search(words):
        cause = "a density on a linear scale; convert it in the file"
    elif _TWO_SIDED.search(words) and _unset(spec, "scale"):
        cause = "one-sided; give scale = 2"
    elif _AMPLITUDE.fullmatch(words) and _unset(spec, "scale") and spec.unit is None:
        cause = "a power density; give RMS² over the lines' spacing in Hz, or scale = 1 if it is one"
    else:
        return []
    return [Doubt("units", f"is headed '{name}', but is taken as {cause}")]


def stress_unit_warnings(deck: Deck, spec: SignalFile, channel: Channel) -> list[str]:
    written = unit_of(channel.name, channel.unit)
    unit = parse_unit(written)
    if not _unset(spec, "scale"):
        return []
    if re.fullmatch(_STRAIN, written):
        return [
            Doubt(
                "units", f"the stresses are headed {written}, which is a strain; `scale` can hold the modulus"
            )
        ]
    if unit is None or unit.dimension != PASCAL.dimension or math.isclose(needed := _in_deck(deck, unit), 1):
        return []
    return [
        Doubt(
            "units",
            f"the stresses are in {written}, but the deck is in {deck.units}; "
            f"give scale = {needed:.6g} to convert them",
        )
    ]


def _psd_misfit(deck: Deck, case: Load | Stress, spec: Psd, heading: str) -> str | None:
    if re.match(r"dB\b", heading):
        return "but is taken as a density on a linear scale; convert the decibels in the file"
    if (unit := parse_unit(heading)) is None:
        return None
    load = (unit * HERTZ) ** 0.5
    if load.dimension not in _LOADS:
        if (unit * SECOND**-0.5).dimension in _LOADS:
            return "an amplitude density, but is taken as a power density; square the values in the file"
        if unit.dimension in _LOADS:
            return "an amplitude spectrum, but is taken as a density; give RMS² over the lines' spacing in Hz"
        if (unit**0.5).dimension in _LOADS and _unset(spec, "scale"):
            return "a power spectrum, but is taken as a density; give `scale` as 1 over the lines' bandwidth in Hz"
    if not _unset(spec, "scale"):
        return None
    in_g = (load.size / GRAVITY) ** 2 if load.dimension == ACCELERATION.dimension else None
    if spec.unit is not None:
        if in_g is None:
            return f'which is no acceleration, but the deck says unit = "{spec.unit}"'
        if math.isclose(in_g, 1, rel_tol=_SAME):
            return None
        return f'but the deck says unit = "{spec.unit}"; give scale = {in_g:.6g} to convert it'
    misfit = _misfit(deck, case, load, 2)
    as_direction = _kind(case) in (None, "gravity", "base_acceleration") and (_size(case) or 1) < 2
    if misfit and as_direction and math.isclose(in_g or 0, 1):
        return 'but is taken in the deck\'s units; give unit = "g2/Hz"' + (
            "" if _kind(case) else ", or scale = 1 if the case is for 1 g"
        )
    return misfit


def _misfit(deck: Deck, case: Load | Stress, unit: Unit, power: int) -> str | None:
    """Why `unit` does not suit the case. `power` is 2 for a PSD, whose `scale` multiplies the square.

    A load of half or a quarter of the unit is taken for a symmetric model's share, and passes.
    """
    needed, kind, size = _in_deck(deck, unit), _kind(case), _size(case)
    if unit.dimension not in _LOADS:
        return None
    if kind is None:
        if math.isclose(needed, 1, rel_tol=_SAME) or not _unset(case, "scale"):
            return None
        return (
            f"but the deck is in {deck.units}. If the case was solved for a load of 1 in those, give "
            f"scale = {needed**power:.6g}; if for 1 in the file's unit, scale = 1 confirms that"
        )
    if kind not in _KINDS or not size:
        return None
    if unit.dimension != _KINDS[kind].dimension:
        return (
            f"which is no {kind}; is `column` right? If it is, scale = 1 confirms that" if size == 1 else None
        )
    if math.isclose(size, needed, rel_tol=_SAME) or (size != 1 and 0.12 < size / needed < 2):
        return None
    return (
        f"which is {needed**power:.6g} in {deck.units}, but it multiplies a {kind} of {size:.6g}; "
        f"give scale = {(needed / size) ** power:.6g}, or scale = 1 if this is meant"
    )


def _kind(case: Load | Stress) -> str | None:
    return case.kind if isinstance(case, Load) else None


def _size(case: Load | Stress) -> float | None:
    if (kind := _kind(case)) not in _KINDS:
        return None
    value = getattr(case, kind)
    return math.hypot(*value) if isinstance(value, tuple) else abs(value)


def _unset(spec: SignalFile | Load, key: str) -> bool:
    return key not in spec.model_fields_set


def _in_deck(deck: Deck, unit: Unit) -> float:
    return float(unit.size * (1e3 * deck.millimetre) ** unit.length)
