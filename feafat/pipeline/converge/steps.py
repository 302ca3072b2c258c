"""What one mesh gave, and the rules by which a series of meshes ends."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from feafat.doubts.mesh.spots import Judgement
from feafat.pipeline.converge.sizes import contenders, doubted_rows
from feafat.questions import shortest_life
from feafat.questions.findings import Findings

_TRUST = 2.0  # the estimate over the true error, at the least, on a mesh that is nearly fine enough
_SLOWING = 0.6  # a converging life changes by less than this share of its last change
_RESOLVED = 0.15  # radians of a radius to an element


@dataclass(frozen=True)
class Step:
    nodes: int
    life: float | None  # the shortest; none if it is infinite, or not asked for
    usage: float | None  # the largest, where [safety] is asked
    severities: tuple[float, ...]  # the worst of each question
    error: float  # estimated, in the severity of the hot spot that leads among those that can converge
    coarse: bool  # whether a `mesh` doubt remains
    hollow: float  # radians of a concave radius to an element there
    weld: float = 0.0  # the worst weld's damage

    @classmethod
    def of(cls, findings: Findings, judgement: Judgement) -> "Step":
        verdicts, worst = findings.verdicts, {}
        for verdict in reversed(verdicts):
            worst[verdict.question] = float(verdict.severity[verdict.row])
        rows = np.flatnonzero(contenders(judgement))
        lead = rows[np.argsort(-judgement.level[rows])[:1]]
        return cls(
            len(judgement.survey.solids.mesh.points),
            _shortest_life(findings.summary),
            max((float(one["usage"]) for one in findings.summary.get("safety", {}).values()), default=None),
            tuple(worst.values()),
            float(judgement.error[lead].sum()) * max(verdict.exponent for verdict in verdicts),
            bool(doubted_rows(findings, judgement).any()),
            float(judgement.survey.hollow[lead].sum()),
            worst.get("weld", 0.0),
        )

    def entry(self) -> dict[str, Any]:
        return {"nodes": self.nodes, "life": self.life} | (
            {} if self.usage is None else {"usage": self.usage}
        )


def change(before: Step, after: Step) -> float:
    """The largest ratio of a life or a usage to its value on the other mesh, less one."""
    pairs = zip(before.severities, after.severities, strict=True)
    return max(0.0 if a == b else max(a, b) / min(a, b) - 1 if min(a, b) > 0 else np.inf for a, b in pairs)


def settled(steps: Sequence[Step], share: float) -> bool:
    """Two coarse meshes may agree by chance, so the last must look fine enough too."""
    last = steps[-1]
    return (
        len(steps) > 1 and change(steps[-2], last) < share and not last.coarse and last.error < _TRUST * share
    )


def welds_settled(steps: Sequence[Step], share: float) -> bool:
    damages = [step.weld for step in steps[-2:]]
    return len(steps) > 1 and max(damages) <= (1 + share) * min(damages)


def diverging(steps: Sequence[Step], share: float) -> bool:
    """The mark of a singularity that the shape and the supports did not show."""
    if len(steps) < 4 or steps[-1].hollow > _RESOLVED:
        return False
    severities = np.array([step.severities for step in steps[-4:]])
    rises = np.diff(np.log(severities[:, (severities > 0).all(axis=0)]), axis=0)
    steady = (rises > np.log1p(share)).all(axis=0) & (rises[-1] > _SLOWING * rises[0])
    return bool(steady.any()) and steps[-1].error > steps[-4].error / 4


def _shortest_life(summary: dict[str, Any]) -> float | None:
    life = min(shortest_life(summary.get(key, {})) for key in ("hypotheses", "strain_life", "welds"))
    return float(life) if np.isfinite(life) else None
