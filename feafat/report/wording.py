"""Numbers and places as the report prints them."""

import re
from typing import Any

from feafat.results import overview

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def typeset(figures: str) -> str:
    """`-2.5e-6` becomes `−2.5×10⁻⁶`. Not for users' names, which stay as they are."""
    raised = re.sub(r"(?<=\d)e(-?\d+)", lambda found: "×10" + found[1].translate(_RAISED), figures)
    return re.sub(r"-(?=\d)", "−", raised)


def scientific(value: float, digits: int = 3) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return typeset(f"{mantissa}e{int(exponent)}")


def number(value: float | None, digits: int = 3) -> str:
    if value and abs(value) < 1e-3:
        return re.sub(r"\.?0*×", "×", scientific(value, digits))
    return typeset(overview.number(value, digits))


def decade(exponent: int) -> str:
    return f"{10.0**exponent:g}" if -2 <= exponent <= 3 else "10" + str(exponent).translate(_RAISED)


def percent(share: float) -> str:
    return f"{number(100 * share)}%"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def life(summary: dict[str, Any], value: float | None) -> str:
    return typeset(overview.life_text(value, summary["life_unit"]))


def vector(values: list[float]) -> str:
    return typeset(overview.position_text(values))


def units(summary: dict[str, Any]) -> tuple[str, str]:
    """Of length and of stress."""
    return overview.UNITS[summary["units"]]


def place(summary: dict[str, Any], entry: dict[str, Any]) -> str:
    if "position" not in entry:
        return "the material point"
    return f"node {entry['node_id']}, ({vector(entry['position'])}) {units(summary)[0]}"
