"""Keys that point at a signal: `history`, `psd` and `[point]`."""

from pathlib import PurePath
from typing import Any, Literal

import numpy as np
from pydantic import Field, model_validator

from feafat.deck.section import Count, File, Name, Number, Positive, Section


class SignalFile(Section):
    """A file of channels, and how to read it."""

    file: File | None = None
    scale: Number = 1.0
    sheet: Name | Count | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None
    first_row: Count | None = None  # of the numbers


class TimedFile(SignalFile):
    time: Name | Count | None = None  # the column of times, where its name does not say so
    rate: Positive | None = None  # samples per second; replaces the file's times


class History(TimedFile):
    """`scale × value + offset`, from a file's channel or from `values`. A bare number is a constant."""

    column: Name | Count | None = None
    values: tuple[Number, ...] | None = Field(None, min_length=1)
    offset: Number = 0.0

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, value: Any) -> Any:
        if isinstance(value, str | PurePath):
            return {"file": value}
        if isinstance(value, int | float):
            return {"values": [value]}
        if isinstance(value, list | tuple | np.ndarray):
            value = {"values": value}
        if isinstance(value, dict) and isinstance(value.get("values"), np.ndarray):
            return {**value, "values": value["values"].tolist()}
        return value

    @model_validator(mode="after")
    def _file_or_values(self) -> "History":
        if len(self.given("file", "values")) != 1:
            raise ValueError("give one of `file` and `values`")
        if self.file is None and (
            stray := self.given("column", "time", "sheet", "decimal", "encoding", "first_row")
        ):
            raise ValueError(f"`{stray[0]}` goes with `file`, not with `values`")
        return self


class Point(TimedFile):
    """The stress components of one material point."""

    file: File
