"""The scene of `feafat view`, from a deck that need not be complete, or from a mesh, STEP or result file."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from feafat.arrays import BoolArray, IntArray
from feafat.deck.deck import Deck
from feafat.deck.load import Load, PointMass, Support, Tie
from feafat.deck.mesh import MeshFile
from feafat.deck.reading import read_table, validated
from feafat.deck.section import Section, as_list
from feafat.deck.written import toml
from feafat.errors import InputError, within
from feafat.files.describe import holds_channels
from feafat.files.meshes import read_mesh
from feafat.mesh.mesh import Mesh
from feafat.questions.weld.keys import Weld
from feafat.questions.weld.notch import notch_nodes
from feafat.questions.weld.placing import placed
from feafat.report.setup.hull import Hull
from feafat.report.setup.scene import Item, Scene, scene
from feafat.sources.nearby import faces_at
from feafat.sources.selection import box_slack, read_deck_mesh
from feafat.sources.solved.joints import joints
from feafat.sources.solved.tetrahedra import tetrahedra

Warn = Callable[[str], None]
Shape = TypeVar("Shape", bound=Section)
_WELD_COLOURS = ("#111111", "#6d9a00", "#7a1f5c", "#007a6b")


def preview(path: Path, warn: Warn) -> Scene:
    """A section that is wrong is told of and left out, since the view is there to put it right."""

    def placed_warn(text: str) -> None:
        warn(f"{path}: {text}")

    is_deck = path.suffix.lower() == ".toml"
    if not is_deck and path.is_file() and holds_channels(path):
        raise InputError(f"{path}: is no deck, mesh, STEP or result file; `feafat count` draws a load file")
    table = read_table(path) if is_deck else {"units": "mm-N-MPa", "mesh": {"file": path.name}}
    with within(path) if is_deck else nullcontext():
        deck = _lenient(table, path.parent, placed_warn)
        mesh = _mesh(deck)
    if mesh.is_frame:
        raise InputError(
            f"{path}: has only beams, and so no faces to draw; the results of a run can be viewed"
        )
    tied = None
    if deck.tie:
        mesh, tied = _tied(deck, mesh, warn)
    title = table.get("title")
    shown = scene(title if isinstance(title, str) else path.name, Hull(mesh), deck, tied, placed_warn)
    toes = _toes(table, deck, mesh, placed_warn)
    return replace(shown, items=[*shown.items, *toes])


def _toes(table: dict[str, Any], deck: Deck, mesh: Mesh, warn: Warn) -> Iterator[Item]:
    """The stations that will be assessed, or a notch's nodes. The curve need not be chosen yet."""
    for number, one in enumerate(as_list(table.get("weld", ())), 1):
        try:
            weld = validated(Weld, _without(one, "shear_class") | {"curve": "IIW 100"}, Path())
            if weld.method == "notch":
                dots = mesh.points[notch_nodes(weld, mesh, deck.millimetre)]
            else:
                dots = np.concatenate([run.toe.points for run in placed(weld, mesh, deck.millimetre).runs])
        except InputError as error:
            warn(f"weld[{number}]: {error}")
            continue
        colour = _WELD_COLOURS[(number - 1) % len(_WELD_COLOURS)]
        yield Item("weld", f"weld {weld.name or number}", colour, dots=dots)


def _lenient(table: dict[str, Any], folder: Path, warn: Warn) -> Deck:
    def each(key: str, shape: type[Shape]) -> Iterator[Shape]:
        for number, one in enumerate(as_list(table.get(key, ())), 1):
            try:
                yield validated(shape, _without(one, "history", "psd"), folder)
            except InputError as error:
                warn(f"{key}[{number}]: {error}")

    results = [_without(one) for one in as_list(table.get("stress", ()))]
    if "mesh" not in table and not (results and "file" in results[0]):
        raise InputError("has no [mesh] and no [[stress]], so there is no model to show")
    with within("mesh" if "mesh" in table else "stress[1]"):
        mesh = validated(
            MeshFile, _without(table["mesh"]) if "mesh" in table else {"file": results[0]["file"]}, folder
        )
    units = validated(Deck, {key: table[key] for key in ("units",) if key in table}, folder).units
    return Deck.model_construct(
        units=units,
        mesh=mesh,
        support=tuple(each("support", Support)),
        tie=tuple(each("tie", Tie)),
        mass=tuple(each("mass", PointMass)),
        load=tuple(each("load", Load)),
    )


def _without(section: Any, *keys: str) -> dict[str, Any]:
    if not isinstance(section, dict):
        raise InputError("must be a table")
    return {key: value for key, value in section.items() if key not in keys}


def _mesh(deck: Deck) -> Mesh:
    """Shells too, unless the deck solves the model."""
    section = deck.mesh
    assert section is not None
    if section.file is None or section.is_cad or deck.support or deck.load:
        return read_deck_mesh(deck)
    mesh = read_mesh(section.file, section.name, surfaces=True)
    return replace(mesh, points=mesh.points * section.scale)


def _tied(deck: Deck, mesh: Mesh, warn: Warn) -> tuple[Mesh, BoolArray | None]:
    try:
        mesh = tetrahedra(mesh, None)
        return mesh, joints(deck.tie, mesh, warn).covered
    except InputError as error:
        warn(str(error))
        return mesh, None


def selections(hull: Hull, triangle: int) -> tuple[IntArray, list[str]]:
    """The smooth face that a triangle is part of, and the lines of a deck that select it, or a set that holds it."""
    face, faces, lines = hull.face[triangle], hull.face[[triangle]], []
    inward = -hull.normals[triangle] / (2 * hull.areas[triangle] or 1.0) * 1e-4 * hull.size
    coarsest = 2 - int(np.floor(np.log10(hull.size)))
    for point in (
        np.round(hull.centres[triangle] + shift, coarsest + more)
        for shift in (0, inward)
        for more in range(5)
    ):
        if len(found := faces_at(hull.mesh, point.tolist(), box_slack(hull.mesh))) == 1 and face in (
            own := hull.listed(found)[0]
        ):
            faces, lines = own, [f"on = {toml({'face': point})}"]
            break
    holding = sorted(
        (name for name, own in hull.sets.items() if face in own), key=lambda name: len(hull.sets[name])
    )
    for name in holding:
        if len(own := hull.sets[name]) < len(hull.corners):
            same = len(own) == len(faces) and np.isin(own, faces).all()
            lines.append(f"on = {toml(name)}" + "  # not the same faces" * (not same))
    return faces, lines
