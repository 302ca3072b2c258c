"""Text decks that include other files."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from feafat.errors import InputError, within
from feafat.text import decode, read_bytes

DEEPEST = 32
MOST_INCLUDES = 10_000
MOST_REPEATED = 100_000_000  # characters that are read again because a file is included more than once


@dataclass(frozen=True)
class Piece:
    """A stretch of one file between its includes."""

    text: str
    file: str  # empty for the main file
    line: int  # of the text's start
    path: Path

    def place(self, lines: int = 0) -> str:
        return f"{self.file}{', ' if self.file else ''}line {self.line + lines}"


def pieces(
    path: Path, text: str, statement: re.Pattern[str], target: Callable[[re.Match[str]], str]
) -> Iterator[Piece]:
    """`text`, the contents of `path`, with each `statement` replaced by the file that `target` names.

    A statement that matches as the group `kept` stays, in front of the file.
    """
    seen: set[Path] = set()
    includes = repeated = 0

    def expand(text: str, chain: tuple[Path, ...], file: str) -> Iterator[Piece]:
        nonlocal includes, repeated
        start, line = 0, 1
        for found in statement.finditer(text):
            before = Piece(
                text[start : found.end() if found.lastgroup == "kept" else found.start()],
                file,
                line,
                chain[-1],
            )
            yield before
            with within(before.place(before.text.count("\n"))):
                name = target(found)
                other = _locate(name, (chain[-1].parent, path.parent))
                if other in chain:
                    raise InputError(f"'{name}' includes itself, directly or through other files")
                if len(chain) > DEEPEST:
                    raise InputError(f"includes are nested more than {DEEPEST} deep")
                with within(name):
                    inner = decode(read_bytes(other))
                includes, repeated = includes + 1, repeated + len(inner) * (other in seen)
                if includes > MOST_INCLUDES or repeated > MOST_REPEATED:
                    raise InputError(
                        f"past the limit of {MOST_INCLUDES} includes, or of {MOST_REPEATED} characters read again"
                    )
            seen.add(other)
            yield from expand(inner, (*chain, other), name)
            start, line = found.end(), line + text.count("\n", start, found.end())
        yield Piece(text[start:], file, line, chain[-1])

    return expand(text, (path.resolve(),), "")


def _locate(name: str, folders: tuple[Path, ...]) -> Path:
    """Decks from Windows have backslashes, any letter case, and the drive of the machine that wrote them."""
    relative = Path(name.replace("\\", "/"))
    try:
        for folder in folders:
            wanted = folder / (relative.name if re.match(r"[A-Za-z]:", name) else relative)
            for candidate in (folder / relative, wanted):
                if candidate.is_file():
                    return candidate.resolve()
            for candidate in wanted.parent.glob("*"):
                if candidate.name.lower() == wanted.name.lower() and candidate.is_file():
                    return candidate.resolve()
    except OSError as error:
        raise InputError(f"the included file '{name[:200]}' cannot be read: {error.strerror}") from None
    raise InputError(f"the included file '{name}' is missing")
