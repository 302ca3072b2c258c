"""Small decks with closed-form answers, and a way to run the command line."""

import json
import subprocess
import sys

import numpy as np

from tests.conftest import ROOT
from tests.solvers.meshes import block

COEFFICIENT, EXPONENT = 1132.0, -0.115
STEEL = {"young": 198000.0, "poisson": 0.3, "sn": {"coefficient": COEFFICIENT, "exponent": EXPONENT}}
SIZE = (40.0, 10.0, 10.0)


def basquin_damage(amplitude):
    """Of one cycle."""
    return 2 * (amplitude / COEFFICIENT) ** (-1 / EXPONENT)


def plane(axis, at):
    low, high = [-1e3] * 3, [1e3] * 3
    low[axis] = high[axis] = at
    return {"box": [low, high]}


def bar(order=1, **changes):
    """A bar on three planes of symmetry, whose stress along x is the history: one cycle of ±200 MPa."""
    points, cells = block((4, 2, 2), SIZE, order)
    load = {"name": "F", "on": plane(0, SIZE[0]), "force": [100.0, 0, 0], "history": {"values": [200, -200]}}
    return {
        "units": "mm-N-MPa",
        "mesh": {"points": points.tolist(), "cells": cells.tolist()},
        "material": STEEL,
        "support": [{"on": plane(axis, 0.0), "fix": "xyz"[axis]} for axis in range(3)],
        "load": [load],
        "fatigue": {"hypotheses": ["max_normal"]},
    } | changes


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | np.ndarray):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value.item() if isinstance(value, np.generic) else value)


def write_deck(path, deck):
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in deck.items()), encoding="utf-8")
    return path


def command(*words):
    return [sys.executable, "-m", "feafat", *map(str, words)]


def feafat_command(*words):
    return subprocess.run(command(*words), capture_output=True, text=True, cwd=ROOT, timeout=600)
