"""Keys that point at a signal: `history`, `psd` and `[point]`."""

from typing import Any

from pydantic import model_validator

from feafat.deck.section import File, Number, Positive, Section


class SignalFile(Section):
    """A file of channels, and how to read it."""

    file: File | None = None
    scale: Number = 1.0


class History(SignalFile):
    """`scale × value + offset`, from a file's channel or from `values`. A bare number is a constant."""

    column: str | int | None = None
    values: tuple[Number, ...] | None = None
    offset: Number = 0.0
    rate: Positive | None = None  # samples per second

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, value: Any) -> Any:
        return {"values": [value]} if isinstance(value, int | float) else value


class Point(SignalFile):
    rate: Positive | None = None
