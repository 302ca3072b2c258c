"""A value as a deck writes it."""

from pathlib import PurePath
from typing import Any

import numpy as np


def toml(value: Any, digits: int = 10) -> str:
    if value is ...:
        return "..."
    if isinstance(value, np.ndarray | np.generic):
        return toml(value.tolist(), digits)
    if isinstance(value, str | PurePath):
        return '"' + "".join(map(_escaped, str(value))) + '"'
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(item, digits)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(toml(item, digits) for item in value) + "]"
    if isinstance(value, float):
        return repr(float(f"{value:.{digits}g}") + 0.0)
    return str(value).lower()


def _escaped(letter: str) -> str:
    if letter in '"\\':
        return f"\\{letter}"
    if 0xD800 <= (code := ord(letter)) < 0xE000:  # a byte of a file's name that is not UTF-8
        return "\ufffd"
    return letter if letter.isprintable() else f"\\u{code:04X}" if code < 0x10000 else f"\\U{code:08X}"
