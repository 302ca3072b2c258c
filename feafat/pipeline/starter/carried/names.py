"""From the names and numbers of an input deck to parts of the mesh, and from those to a deck's selections."""

import tomllib
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from feafat.arrays import BoolArray, IntArray
from feafat.deck.section import Selection
from feafat.deck.written import toml
from feafat.errors import InputError
from feafat.files.meshes.abaqus.sets import Sets
from feafat.mesh.mesh import Mesh, MeshSet
from feafat.mesh.smooth import normals
from feafat.mesh.surface import FaceBlock, face_labels, outer_faces
from feafat.sources.selection import box_slack, select_faces, select_nodes, used_nodes


class Names:
    """Of a mesh of tetrahedra. Faces are rows of `outer`."""

    def __init__(self, sets: Sets, mesh: Mesh, element_of: IntArray) -> None:
        self.sets, self.mesh, self._element_of = sets, mesh, element_of
        self.used = used_nodes(mesh)
        self.outer: FaceBlock = outer_faces(mesh)[0]

    def nodes(self, words: list[str]) -> IntArray:
        return self._defined("NSET", words)

    def elements(self, words: list[str]) -> IntArray:
        found = self._element_of[self._defined("ELSET", words)]
        return np.sort(found[found >= 0])

    def sides(self, words: list[str], side: str) -> IntArray:
        corners = self.sets.sides(self._defined("ELSET", words), side)
        padded = [np.pad(one, ((0, 0), (0, 4 - one.shape[1])), constant_values=-1) for one in corners]
        return self._outer_rows(np.concatenate([np.empty((0, 4), np.int64), *padded]))

    def surface(self, name: str) -> IntArray:
        """The faces of a *SURFACE; of one of nodes, those that it covers."""
        group = self._set(name)
        if len(group.faces):
            return self._outer_rows(group.faces)
        return np.flatnonzero(np.isin(self.outer.nodes, group.nodes).all(axis=1))

    def surface_nodes(self, name: str) -> IntArray:
        group = self._set(name)
        return np.unique(self.outer.nodes[self.surface(name)]) if len(group.faces) else group.nodes

    def of_nodes(self, rows: IntArray, hint: str, boxes: bool = False) -> Any:
        """The plainest `on` that selects exactly these nodes."""
        wanted = np.isin(np.arange(len(self.used)), rows)
        covered = np.flatnonzero(wanted[self.outer.nodes].all(axis=1))
        points = self.mesh.points[rows]
        box = [{"box": [points.min(axis=0), points.max(axis=0)]}] * (boxes and len(rows) > 3)
        for on in (*self._sets_like(wanted, hint), *self._face_at(covered), *box):
            if (found := self._selected(select_nodes, on)) is not None and np.array_equal(found, wanted):
                return on
        return {"nodes": self.mesh.node_ids[rows].tolist()}

    def of_faces(self, faces: IntArray, hint: str) -> list[Any]:
        """The same for faces. Where their nodes cover other faces too, it takes several."""
        wanted = np.isin(np.arange(len(self.outer.nodes)), faces)
        rows = np.unique(self.outer.nodes[faces])
        nodes = np.isin(np.arange(len(self.used)), rows)
        for on in (
            *self._sets_like(nodes, hint or self._surface_of(nodes)),
            *self._face_at(faces),
            {"nodes": self.mesh.node_ids[rows].tolist()},
        ):
            found = self._selected(select_faces, on, (self.outer,))
            if len(faces) == 1 and isinstance(on, dict) and "nodes" in on:
                return [on]
            if found is not None and np.array_equal(found[0], wanted):
                return [on]
        centres = self.mesh.points[self.outer.nodes[faces]].mean(axis=1)
        order = faces[np.argsort(centres[:, np.ptp(centres, axis=0).argmax()], kind="stable")]
        return [on for half in np.array_split(order, 2) for on in self.of_faces(half, "")]

    def _defined(self, kind: str, words: list[str]) -> IntArray:
        self.sets.undefined.clear()
        found = self.sets.named(kind, "", words)
        if self.sets.undefined:
            raise InputError(f"{self.sets.undefined[0]} is not defined")
        return found

    def _set(self, name: str) -> MeshSet:
        if (group := self.mesh.sets.get(self.sets.spelling.get(name.upper(), ""))) is None:
            raise InputError(f"the surface '{name}' is not defined on elements or nodes")
        return group

    def _outer_rows(self, corners: IntArray) -> IntArray:
        labels = face_labels(np.concatenate([corners, self.outer.corners]))
        if not np.isin(labels[: len(corners)], labels[len(corners) :]).all():
            raise InputError("it acts on faces inside the part, or of elements that are not solids")
        return np.flatnonzero(np.isin(labels[len(corners) :], labels[: len(corners)]))

    def _surface_of(self, nodes: BoolArray) -> str:
        """A set that lists faces says it better than one of their nodes."""
        return next((name for name in self._sets_like(nodes, "") if len(self.mesh.sets[name].faces)), "")

    def _sets_like(self, nodes: BoolArray, hint: str) -> list[str]:
        """Those that lie within the nodes: the file's own choice first, and then the shortest name."""
        count = nodes.sum()
        fitting = [
            name
            for name, own in self._members.items()
            if len(own) <= count <= 20 * len(own) and nodes[own].all()
        ]
        return sorted(
            fitting, key=lambda name: (name.upper() != hint.upper(), -len(self._members[name]), len(name))
        )[:8]

    @cached_property
    def _members(self) -> dict[str, IntArray]:
        own = {
            name: np.union1d(group.nodes, group.faces[group.faces >= 0])
            for name, group in self.mesh.sets.items()
        }
        return {name: rows[self.used[rows]] for name, rows in own.items()}

    def _face_at(self, faces: IntArray) -> Iterator[dict[str, Any]]:
        if len(faces):
            corners = self.outer.nodes[faces]
            largest = np.linalg.norm(normals(self.mesh.points, corners), axis=1).argmax()
            digits = -int(np.floor(np.log10(box_slack(self.mesh)))) - 2
            yield {"face": self.mesh.points[corners[largest, -3:]].mean(axis=0).round(digits)}

    def _selected(self, select: Any, on: Any, *more: Any) -> Any:
        """As the deck will find it, once it is written."""
        try:
            return select(self.mesh, selection_of(on), *more)
        except ValueError:
            return None


def selection_of(on: Any) -> Selection:
    return Selection.model_validate(tomllib.loads(f"on = {toml(on)}")["on"])
