"""What a reader of results returns: a mesh, steps, and arrays that are read when asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.mesh.cells import KINDS
from feafat.mesh.mesh import Mesh
from feafat.mesh.numbering import Numbering

Place = Literal["nodes", "cells", "corners"]
"""Rows of an array: the mesh's nodes, its elements, or the pairs of `element_corners`."""


@dataclass(frozen=True)
class Step:
    label: str = ""
    time: float | None = None  # seconds, only where the solver's step value is time
    number: int | None = None  # the solver's own, where it has one
    kind: Literal["state", "mode", "harmonic"] = "state"  # harmonic: complex, or a statistic of a spectrum
    has_stress: bool = True


@dataclass(frozen=True, eq=False)
class Array:
    name: str
    on: Place
    width: int
    read: Callable[[], FloatArray]  # (rows, width), NaN where the file has no value
    components: tuple[str, ...] = ()  # the file's names for the columns
    order: tuple[str, ...] = ()  # of six columns without names, where the format fixes it
    unit: str = ""
    caution: str = ""  # a warning for whoever relies on `order`
    fault: str = ""  # where and why the first NaN is one


@dataclass(frozen=True, eq=False)
class Results:
    mesh: Mesh  # from a table it has no blocks, and NaN for coordinates that are not given
    steps: Sequence[Step]
    arrays: Callable[[int], Sequence[Array]]  # of a step, by its index
    length_unit: str = ""


def element_corners(mesh: Mesh, mid_sides: bool = False) -> tuple[IntArray, IntArray]:
    """Element and node of each corner, element by element; with `mid_sides`, of each node."""
    nodes = [block.nodes[:, : None if mid_sides else KINDS[block.kind].corners] for block in mesh.blocks]
    counts = np.concatenate([np.full(len(rows), rows.shape[1]) for rows in nodes])
    return np.repeat(np.arange(len(counts)), counts), np.concatenate([rows.ravel() for rows in nodes])


def at_corners(mesh: Mesh, elements: IntArray, nodes: IntArray, values: FloatArray) -> FloatArray:
    """Values of (element, node) pairs in the order of `element_corners`. Other pairs are left out."""
    own_elements, own_nodes = element_corners(mesh)
    if not len(values):
        return np.full((len(own_nodes), values.shape[1]), np.nan)
    given, first = np.unique(elements * len(mesh.points) + nodes, return_index=True)
    rows = Numbering(given).find(own_elements * len(mesh.points) + own_nodes)
    return np.where(rows[:, None] < 0, np.nan, values[first[rows]])


def timed(values: Sequence[float]) -> list[Step]:
    """Steps of a format that calls any step value time. A count of frames, 0, 1, 2, …, is not."""
    counted = len(values) < 2 or (values[0] in (0, 1) and bool(np.all(np.diff(values) == 1)))
    return [Step(f"value {value:g}") if counted else Step(f"time {value:g}", value) for value in values]
