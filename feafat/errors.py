"""The error that means "the input is at fault", and wording that such errors share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file, the place in it and the cause, where there is a file."""


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put `place` (a file, a key) before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def suggestion(word: str, known: Iterable[str], most: int = 20) -> str:
    """A sentence that offers the known name nearest to `word`, or else lists the known names."""
    names = {name.lower(): name for name in known}
    if not names:
        return "There are none."
    if close := get_close_matches(word.lower(), names, n=1):
        return f"Did you mean '{names[close[0]]}'?"
    listed = ", ".join(list(names.values())[:most])
    return f"Known: {listed}{', …' if len(names) > most else '.'}"
