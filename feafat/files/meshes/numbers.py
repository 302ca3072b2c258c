"""Numbers in bulk, from text or bytes, with errors that say what is wrong."""

import warnings
from collections.abc import Iterator
from mmap import mmap
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from feafat.arrays import IntArray
from feafat.errors import InputError


def parse_numbers(text: str | bytes, dtype: type[np.int64] | type[np.float64]) -> NDArray[Any]:
    """All the numbers of a text in which white space parts them."""
    if not text or text.isspace():
        return np.empty(0, dtype)
    try:
        with warnings.catch_warnings(action="error"):  # older numpy only warns of text that it cannot read
            return np.fromstring(text, dtype, sep=" ")
    except (ValueError, DeprecationWarning):
        words = (text if isinstance(text, str) else text.decode("latin-1")).split()
        convert = integer if dtype is np.int64 else real
        return np.array([convert(word) for word in words], dtype)


def integer(word: str) -> int:
    try:
        if abs(value := int(word)) < 2**62:
            return value
    except ValueError:
        pass
    raise InputError(f"{word.strip()[:40]!r} stands where a whole number belongs")


def real(word: str) -> float:
    """Also Fortran's forms, 1.5D-3 and 1.5-3."""
    try:
        return float(word)
    except ValueError:
        plain = word.strip().lower().replace("d", "e")
    if "e" not in plain and (sign := max(plain.rfind("-"), plain.rfind("+"))) > 0:
        plain = f"{plain[:sign]}e{plain[sign:]}"
    try:
        return float(plain)
    except ValueError:
        raise InputError(f"{word.strip()[:40]!r} stands where a number belongs") from None


def whole(values: NDArray[Any]) -> IntArray:
    """Counts and node numbers that arrive as any type of number."""
    if values.dtype.kind == "f" and (bad := ~(np.abs(values) < 2**53) | (values != np.floor(values))).any():
        raise InputError(f"{values[bad][0]} stands where a whole number belongs")
    return values.astype(np.int64, copy=False)


class Cursor:
    """Takes numbers in turn from binary data, or from an array of numbers that were text."""

    def __init__(self, data: bytes | mmap | NDArray[Any], position: int = 0) -> None:
        self.data, self.position = data, position

    def take(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        size = 1 if isinstance(self.data, np.ndarray) else np.dtype(dtype).itemsize
        start, room = self.position, (len(self.data) - self.position) // size
        if not 0 <= count <= room:
            raise InputError(
                f"{count} values are declared where {room} remain: the file is cut short or damaged"
            )
        self.position += count * size
        if isinstance(self.data, np.ndarray):
            return self.data[start : self.position]
        return np.frombuffer(self.data, dtype, count, start)

    def integers(self, dtype: DTypeLike, count: int) -> list[int]:
        return whole(self.take(dtype, count)).tolist()


def run_of(values: NDArray[Any], width: int, key: slice) -> NDArray[Any]:
    """The leading records of `width` values that agree with the first in the columns `key`."""
    records = values[: len(values) // width * width].reshape(-1, width)
    if not len(records):
        raise InputError("the last element is incomplete: the file is cut short or damaged")
    done = 1
    while done < len(records):
        differs = (records[done : 4 * done, key] != records[0, key]).any(axis=1)
        if differs.any():
            return records[: done + differs.argmax()]
        done *= 4
    return records


def groups(keys: NDArray[Any]) -> Iterator[tuple[Any, IntArray]]:
    """Each distinct key, and the rows that have it."""
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    for rows in np.split(order, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1) if len(keys) else ():
        yield keys[rows[0]].item(), rows
