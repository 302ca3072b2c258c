"""A deck's text, line by line. Whatever comes from the user's files stays a string or a comment."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from feafat.deck.written import toml

WIDTH = 110
MOST_LISTED = 200


class Sheet:
    """`...` in a value stands for what the user must fill in. It is no TOML, so it cannot pass for a number."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.missing: list[str] = []  # what the user has to fill in
        self._live = True

    @property
    def text(self) -> str:
        return "\n".join(self.lines) + "\n"

    def gap(self) -> None:
        self.lines += [""] * bool(self.lines and self.lines[-1])

    def comment(self, text: str) -> None:
        self.lines += [f"# {line}" for line in textwrap.wrap(shown(text), WIDTH - 2, break_on_hyphens=False)]

    def ask(self, what: str, how: str = "") -> None:
        self.missing.append(what)
        self.comment(f"FILL IN {what}. {how}")

    def listing(self, title: str, rows: Iterable[Sequence[object]]) -> None:
        cells = [[shown(cell) for cell in row] for row in rows]
        if not cells:
            return
        self.comment(title)
        width = min(max(len(row[0]) for row in cells[:MOST_LISTED]), 40)
        self.lines += [
            f"#   {first:<{width}}  {', '.join(filter(None, rest))}".rstrip()
            for first, *rest in cells[:MOST_LISTED]
        ]
        if len(cells) > MOST_LISTED:
            self.lines.append(f"#   and {len(cells) - MOST_LISTED} more")

    def section(self, header: str, note: str = "", live: bool = True) -> None:
        """One that is not `live` is commented out, with all its keys."""
        self._live = live
        self._line(header, note, live)

    def key(self, key: str, value: Any, note: str = "", live: bool = True) -> None:
        text = toml(value)
        live &= self._live
        if len(text) > WIDTH - len(key) and isinstance(value, list | np.ndarray):
            self._long(f"{key} = [", value, "]", note, live)
        elif len(text) > WIDTH - len(key) and isinstance(value, dict) and list(value) == ["nodes"]:
            self._long(f"{key} = {{ nodes = [", value["nodes"], "] }", note, live)
        else:
            self._line(f"{key} = {text}", note, live)

    def offer(self, key: str, value: Any, note: str = "") -> None:
        self.key(key, value, note, live=False)

    def _long(self, start: str, items: Iterable[Any], end: str, note: str, live: bool) -> None:
        self._line(start, note, live)
        line = "   "
        for item in map(toml, items):
            if len(line) + len(item) > WIDTH - 4 and line.strip():
                self._line(line, "", live)
                line = "   "
            line += f" {item},"
        self._line(line, "", live)
        self._line(end, "", live)

    def _line(self, text: str, note: str, live: bool) -> None:
        text = text if live else f"# {text}"
        self.lines.append(f"{text:<34}  # {shown(note)}" if note else text)


def shown(value: object) -> str:
    """On one line, and without what TOML forbids in a comment."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in str(value))


def as_name(text: str) -> str:
    """A label that a deck takes."""
    return "".join(letter if letter >= " " else " " for letter in text).strip() or "unnamed"
