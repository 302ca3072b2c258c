"""Units as files write them, such as `kN·m`, `(m/s^2)^2/Hz` or `g/√Hz`, reduced to a size and a dimension."""

import math
import re
from dataclasses import astuple, dataclass

from feafat.files.signals.names import plain

POUND, GRAVITY, INCH = 4.4482216152605, 9.80665, 0.0254
FULL_SCALE = "full scale"  # the unit of samples that run from -1 to 1


@dataclass(frozen=True)
class Unit:
    size: float  # in newtons, metres and seconds. A radian is 1/2π, so that rad/s and rpm are frequencies
    force: float = 0
    length: float = 0
    time: float = 0

    @property
    def dimension(self) -> tuple[float, float, float]:
        return self.force, self.length, self.time

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(
            self.size * other.size,
            self.force + other.force,
            self.length + other.length,
            self.time + other.time,
        )

    def __pow__(self, power: float) -> "Unit":
        return Unit(self.size**power, self.force * power, self.length * power, self.time * power)


NEWTON, METRE, SECOND = Unit(1, force=1), Unit(1, length=1), Unit(1, time=1)
PASCAL, HERTZ, ACCELERATION = NEWTON * METRE**-2, SECOND**-1, METRE * SECOND**-2

_PREFIXES = {"": 1, "G": 1e9, "M": 1e6, "k": 1e3, "K": 1e3, "h": 1e2, "da": 10, "c": 1e-2, "m": 1e-3}
_PREFIXES |= {"μ": 1e-6, "u": 1e-6, "n": 1e-9}


def _family(unit: Unit, prefixed: dict[str, float], others: dict[str, float]) -> dict[str, Unit]:
    sizes = {
        mark + name: times * size for name, size in prefixed.items() for mark, times in _PREFIXES.items()
    }
    return {name: Unit(size) * unit for name, size in (sizes | others).items()}


_FORCES = _family(
    NEWTON,
    {"N": 1, "newton": 1, "newtons": 1},
    dict.fromkeys(("lb", "lbs", "lbf"), POUND)
    | dict.fromkeys(("kip", "kips", "klb", "klbf"), 1e3 * POUND)
    | dict.fromkeys(("kg", "kgf", "kp"), GRAVITY)
    | {"tf": 1e3 * GRAVITY, "ozf": POUND / 16, "pdl": 0.138254954376, "kn": 1e3},
)
_LENGTHS = _family(METRE, {"m": 1}, {"in": INCH, "inch": INCH, "mil": INCH / 1e3, "ft": 12 * INCH})
_PSI = POUND / INCH**2
_WORDS = (
    {a + b: force * length for a, force in _FORCES.items() for b, length in _LENGTHS.items()}
    | {b + a: force * length for a, force in _FORCES.items() for b, length in _LENGTHS.items()}
    | _FORCES
    | _LENGTHS
    | _family(PASCAL, {"Pa": 1, "bar": 1e5}, {"psi": _PSI, "ksi": 1e3 * _PSI, "atm": 101_325, "mpa": 1e6})
    | _family(ACCELERATION, {}, {"g": GRAVITY, "gn": GRAVITY, "mg": GRAVITY / 1e3, "μg": GRAVITY / 1e6})
    | _family(ACCELERATION, {}, {"ug": GRAVITY / 1e6, "Gal": 1e-2})
    | _family(SECOND, {"s": 1}, {"sec": 1, "min": 60, "h": 3600})
    | _family(HERTZ, {"Hz": 1}, {"hz": 1, "khz": 1e3, "rpm": 1 / 60, "krpm": 1e3 / 60, "rps": 1})
    | {"rad": Unit(1 / (2 * math.pi)), "rev": Unit(1), "U": Unit(1), "r": Unit(1)}
)
_SPELLINGS = (
    (r"[−–]", "-"),
    (r"^[x×*] ?(?=\d)", ""),
    (r"(?<![a-zA-Z])ms\^?-2", "m/s2"),
    (r"(?i)[ _]per[ _]", "/"),
    (r"(?i)_?(rms|peak|pk)\b", ""),
    (r"(?i)(sqrt|root|rt)(?=[ (]*k?hz)|sqrt", "√"),
    (r"\^?\(1[/⁄]2\)|\^?1⁄2|\^1/2", "^0.5"),
    (r"\*\*", "^"),
)
_TOKEN = re.compile(r"[^\W\d_]+|\^? ?-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|\S")
_LONGEST = 60  # characters


def parse_unit(text: str) -> Unit | None:
    """None for what is no unit of force, length and time. `/` divides by the one factor that follows it."""
    text = plain(text).translate(str.maketrans("[]{}", "()()"))
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    if len(text) > _LONGEST:
        return None
    tokens = _TOKEN.findall(text)[::-1]
    try:
        unit = _product(tokens)
    except (KeyError, IndexError, ValueError, ArithmeticError):
        return None
    return unit if not tokens and unit.size > 0 and all(map(math.isfinite, astuple(unit))) else None


def _product(tokens: list[str]) -> Unit:
    unit = _factor(tokens)
    while tokens and tokens[-1] != ")":
        mark = tokens.pop() if tokens[-1] in "/*·⋅.-_" else "*"
        unit *= _factor(tokens) ** (-1 if mark == "/" else 1)
    return unit


def _factor(tokens: list[str]) -> Unit:
    token = tokens.pop()
    if token == "√":
        return _factor(tokens) ** 0.5
    if token == "(":
        unit = _product(tokens)
        tokens.pop()
    elif token[-1].isdigit():
        unit = Unit(abs(float(token)))
    else:
        unit = _WORDS.get(token) or _WORDS[token.lower()]
    if tokens and tokens[-1][-1].isdigit():
        unit **= float(tokens.pop().lstrip("^"))
    return unit


def spectral_unit(name: str, unit: str) -> str:
    """The unit in a PSD's heading, with or without brackets, as in `PSD g^2/Hz` or `PSD_g2_per_Hz`."""
    ends = (name[found.end() :] for found in re.finditer(r"^|[ _,:]+", name))
    return plain(unit) or next((end for end in ends if "hz" in end.lower()[2:] and parse_unit(end)), "")
