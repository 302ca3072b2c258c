"""The sections that describe the part: mesh, materials, supports, masses and loads."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, field_validator, model_validator

from feafat.deck.psd import Psd
from feafat.deck.section import File, Name, Number, Positive, Section, Selection, Vector
from feafat.deck.signal import History


class MeshFile(Section):
    """A file or, from Python, arrays."""

    file: File | None = None
    points: Any = None  # (nodes, 3)
    cells: Any = None  # (elements, 4 or 10): rows of `points`, from 0, in VTK's order
    order: Literal[1, 2] | None = None
    name: str | None = None  # which mesh, where the file holds several
    scale: Positive = 1.0  # multiplies the coordinates

    @model_validator(mode="after")
    def _file_or_arrays(self) -> "MeshFile":
        if self.given("file", "points", "cells") not in (["file"], ["points", "cells"]):
            raise ValueError("give `file` (or, from Python, `points` and `cells`)")
        if self.file is None:
            points, cells = np.asarray(self.points, np.float64), np.asarray(self.cells)
            if points.shape[1:] != (3,) or not np.isfinite(points).all():
                raise ValueError("`points` must be finite, with the shape (nodes, 3)")
            if cells.shape[1:] not in ((4,), (10,)) or cells.dtype.kind not in "iu" or not cells.size:
                raise ValueError("`cells` must be integers, with the shape (elements, 4) or (elements, 10)")
            if cells.min() < 0 or cells.max() >= len(points):
                raise ValueError(f"`cells` must number the points from 0 to {len(points) - 1}")
        return self


class Curve(Section):
    """Basquin's constants, or a table."""

    coefficient: Positive | None = None
    exponent: Annotated[Number, Field(gt=-1, lt=0)] | None = None
    knee: Annotated[Number, Field(ge=1)] | None = None
    amplitudes: tuple[Positive, ...] | None = None
    cycles: tuple[Positive, ...] | None = None
    rule: Literal["original", "elementary", "haibach"] = "haibach"

    @model_validator(mode="after")
    def _one_form(self) -> "Curve":
        form = self.given("coefficient", "exponent", "amplitudes", "cycles")
        if form not in (["coefficient", "exponent"], ["amplitudes", "cycles"]):
            raise ValueError("give coefficient and exponent, or amplitudes and cycles")
        if self.cycles is not None and self.knee is not None:
            raise ValueError("a table has no knee: `rule` holds below its last point")
        if self.cycles is None and self.knee is None and "rule" in self.model_fields_set:
            raise ValueError("`rule` says what happens beyond the knee, so give `knee` (in cycles) too")
        return self


class Limits(Section):
    tension: Positive | None = None
    torsion: Positive | None = None


class Material(Section):
    name: Name | None = None
    on: Selection | None = None
    young: Positive | None = None
    poisson: Annotated[Number, Field(gt=-1, lt=0.5)] | None = None
    density: Positive | None = None
    sn: Curve | None = None
    sn_torsion: Curve | None = None
    ultimate_strength: Positive | None = None
    yield_strength: Positive | None = None
    limits: Limits = Limits()


class Support(Section):
    on: Selection
    fix: str = "xyz"

    @field_validator("fix")
    @classmethod
    def _axes(cls, fix: str) -> str:
        if not fix or not set(fix.lower()) <= set("xyz"):
            raise ValueError(f'must be letters of "xyz", not "{fix}"')
        return fix.lower()


class PointMass(Section):
    on: Selection
    mass: Positive  # the total


LOAD_KINDS = ("force", "moment", "pressure", "displacement", "gravity", "base_acceleration")


class Load(Section):
    name: Name
    on: Selection | None = None
    force: Vector | None = None
    moment: Vector | None = None
    pressure: Number | None = None  # positive pushes into the part
    displacement: Vector | None = None
    axes: str | None = None  # the components that `displacement` prescribes; all three if absent
    gravity: Vector | None = None
    base_acceleration: Vector | None = None  # of all supports together
    history: History | None = None
    psd: Psd | None = None

    @property
    def kind(self) -> str:
        return self.given(*LOAD_KINDS)[0]

    @model_validator(mode="after")
    def _one_kind(self) -> "Load":
        if len(self.given(*LOAD_KINDS)) != 1:
            raise ValueError(f"give exactly one of {', '.join(LOAD_KINDS)}")
        whole_body = self.kind in ("gravity", "base_acceleration")
        if whole_body and self.on is not None:
            raise ValueError(f"{self.kind} acts on the whole part and takes no `on`")
        if not whole_body and self.on is None:
            raise ValueError(f"a {self.kind} needs `on`")
        if self.axes is not None:
            if self.displacement is None or not self.axes or not set(self.axes) <= set("xyz"):
                raise ValueError('`axes` goes with a displacement, as letters of "xyz"')
            if any(
                value and axis not in self.axes for axis, value in zip("xyz", self.displacement, strict=True)
            ):
                raise ValueError("the displacement has a component that `axes` leaves free")
        return self
