"""An input deck as keywords with their options and data lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from feafat.errors import InputError
from feafat.files.meshes.includes import pieces
from feafat.text import decode, read_bytes

_STARRED = re.compile(r"^[ \t]*\*(?:\*.*|(.*(?:(?<=,)[ \t]*\n[ \t]*[A-Za-z].*=.*)*))", re.M)
_INCLUDE = re.compile(  # *INCLUDE, or a keyword whose data lines are in another file
    r"^[ \t]*(?:\*[ \t]*include\b.*|(?P<kept>\*[ \t]*(?:node|element)[ \t]*,.*\binput[ \t]*=.*))", re.M | re.I
)
_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')


@dataclass
class Keyword:
    name: str  # upper case, without blanks
    options: dict[str, str]
    place: str
    parts: list[str] = field(default_factory=list)  # the data lines, in stretches between comments

    @property
    def data(self) -> str:
        return "\n".join(filter(None, (part.strip() for part in self.parts)))

    def rows(self) -> Iterator[list[str]]:
        """Each data line's fields, without blank ones at the end."""
        for line in self.data.split("\n"):
            if line := line.rstrip(", \t"):
                yield [word.strip().replace('"', "") for word in line.split(",")]

    def option(self, name: str) -> str:
        if not self.options.get(name):
            raise InputError(f"needs {name}=")
        return self.options[name]


def keywords(path: Path) -> list[Keyword]:
    found = [Keyword("", {}, "")]
    for piece in pieces(path, decode(read_bytes(path)), _INCLUDE, _included):
        start = lines = 0
        for starred in _STARRED.finditer(piece.text):
            found[-1].parts.append(piece.text[start : starred.start()])
            lines += found[-1].parts[-1].count("\n")
            if starred[1] is not None:
                name, _, options = starred[1].partition(",")
                place = f"{piece.place(lines)}, *{name.strip()[:40].upper()}"
                found.append(Keyword("".join(name.split()).upper(), _options(options), place))
            start, lines = starred.end(), lines + starred[0].count("\n")
        found[-1].parts.append(piece.text[start:])
    if len(found) == 1:
        raise InputError("is no Abaqus or CalculiX deck: it has no keyword such as *NODE")
    return found[1:]


def included_files(path: Path) -> list[Path]:
    return [piece.path for piece in pieces(path, decode(read_bytes(path)), _INCLUDE, _included) if piece.file]


def _options(text: str) -> dict[str, str]:
    pairs = (option.partition("=") for option in _FIELD.findall(text))
    return {"".join(key.split()).upper(): value.strip().replace('"', "") for key, _, value in pairs}


def _included(found: re.Match[str]) -> str:
    return Keyword("INCLUDE", _options(found[0]), "").option("INPUT")
