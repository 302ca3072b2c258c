"""A solid mesh with the user's own node numbers and set names."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from feafat.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class CellBlock:
    """Solid elements of one kind (a key of `cells.KINDS`), in VTK's node order, with positive volume."""

    kind: str
    nodes: IntArray  # (elements, nodes per element): rows of Mesh.points
    ids: IntArray  # the file's element numbers, or from 1


@dataclass(frozen=True, eq=False)
class MeshSet:
    """A named part of a mesh. Where a file gives one name to nodes, faces and elements, all are kept."""

    nodes: IntArray = field(default_factory=lambda: np.empty(0, np.int64))  # listed as nodes, points or lines
    faces: IntArray = field(
        default_factory=lambda: np.empty((0, 4), np.int64)
    )  # corners; a triangle ends in -1
    elements: IntArray = field(default_factory=lambda: np.empty(0, np.int64))  # counted through the blocks


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes in the file's order (unused ones too), solid elements, and named sets."""

    points: FloatArray  # (nodes, 3)
    node_ids: IntArray  # unique
    blocks: tuple[CellBlock, ...]
    sets: Mapping[str, MeshSet] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # what the user should know about how the file was read
    added_nodes: int = 0  # the last nodes are not the file's: mid-side nodes that its elements left out

    @property
    def element_count(self) -> int:
        return sum(len(block.nodes) for block in self.blocks)
