"""What the steps of an assessment add up to."""

from dataclasses import dataclass, field
from typing import Any

from feafat.arrays import Fields


@dataclass(frozen=True, eq=False)
class Findings:
    summary: dict[str, Any] = field(default_factory=dict)
    fields: Fields = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    worst_rows: tuple[int, ...] = ()  # of the response: one for each method, the most severe first

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(
            self.summary | other.summary,
            self.fields | other.fields,
            tuple(dict.fromkeys(self.warnings + other.warnings)),
            self.worst_rows + other.worst_rows,
        )
