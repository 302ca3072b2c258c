"""One cell of text as a number, in the notations that people and programs write."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from feafat.files.signals.clocks import CLOCK, STOPWATCH

_TYPOGRAPHY = str.maketrans(
    {**dict.fromkeys("−–‐‑", "-"), **dict.fromkeys("\xa0\u202f\u2009'’", " "), "\u200b": ""}
    | {chr(0xFEE0 + ord(c)): c for c in "0123456789+-.,"}
)
_EXPONENT = r"(?:[eEdDqQ]([+-]?\d+)|(?<=\d)([+-]\d{3}))?"  # Fortran drops the letter from three digits


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[ {group}]\d{{3}})+|\d+|(?=[{mark}]\d)"
    return re.compile(rf"([+-]?) *({whole})(?:[{mark}](\d*))?{_EXPONENT}", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_OTHER = {".": ",", ",": "."}
_MISSING = re.compile(r"[+-]?(|nan|inf|infinity|na|n/a|null|none|-+|\?|\*+|#.*|1\.#.*)", re.IGNORECASE)


def tidy(cell: str) -> str:
    return cell.translate(_TYPOGRAPHY).strip()


@lru_cache(maxsize=4096)  # finding the layout asks of each cell several times
def marks(cell: str) -> str:
    """The decimal marks under which the cell is a number: none, one or both."""
    cell = tidy(cell)
    return "".join(mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Empty, or one of the words that programs write for no value."""
    return bool(_MISSING.fullmatch(tidy(cell)))


def is_clock(cell: str) -> bool:
    return bool(CLOCK.fullmatch(cell.strip()) or STOPWATCH.fullmatch(cell.strip()))


def is_value(cell: str) -> bool:
    return bool(marks(cell)) or is_clock(cell)


def is_words(cells: list[str]) -> bool:
    """Not a number, not a damaged one, and not a mark for a missing one."""
    texts = [cell.strip() for cell in cells if cell.strip()]
    return bool(texts) and not any(
        is_value(text) or is_missing(text) or text.lstrip("+-(.")[:1].isdigit() for text in texts
    )


@dataclass(frozen=True)
class Notation:
    """How a column writes its numbers. `1,234` has two readings, and is refused unless one is certain."""

    mark: str | None = "."  # the decimal mark; None if the file does not show it
    grouped: bool = False  # the other mark is known to group thousands

    def read(self, cell: str) -> float:
        """Raises ValueError with the cause, worded to follow the column's name."""
        text, mark = tidy(cell), self.mark or "."
        shown = cell.strip()[:40]
        match = _NUMBER[mark].fullmatch(text)
        doubtful = (self.mark is None and "." in text) or (_OTHER[mark] in text and not self.grouped)
        if doubtful and len(marks(text)) == 2:
            choice = 'give decimal = "." or decimal = ","'
            raise ValueError(f"is '{shown}', which may hold decimals or thousands: {choice}")
        if match:
            sign, whole, fraction, exponent, bare_exponent = match.groups("")
            if fraction or not bare_exponent:
                return float(
                    f"{sign}0{re.sub('[ .,]', '', whole)}.{fraction}e{exponent or bare_exponent or 0}"
                )
        if not text:
            raise ValueError("has a gap")
        hint = f" where the decimal mark is '{mark}' (see `decimal`)" if marks(text) else ""
        raise ValueError(f"is '{shown}', which is not a number{hint}")


def evidence(cells: Iterable[str]) -> str | None:
    """The decimal mark of most of the cells that have only one reading."""
    votes = [found for cell in cells if len(found := marks(cell)) == 1]
    return max(".,", key=votes.count) if votes else None


def notation(cells: list[str], elsewhere: str | None, usual: str) -> Notation:
    """From a sample of a column, the mark that other columns show, and the mark usual with the delimiter."""
    mark = evidence(cells) or elsewhere
    if mark is None:
        # 950 beside 1.200 suggests thousands: a program that pads decimals with zeros pads all numbers.
        bare = any(re.fullmatch(r"[+-]?[1-9]\d\d", tidy(cell)) for cell in cells)
        padded = any(usual in cell and tidy(cell).endswith("0") for cell in cells)
        return Notation(None if bare and padded else usual)
    return Notation(mark, any(_OTHER[mark] in cell and marks(cell) == mark for cell in cells))
