"""Lives that rest on a fatigue limit, where `rule = "original"` lets a cycle do no damage at all."""

from collections.abc import Iterator

import numpy as np

from feafat.display.plain import number
from feafat.doubt import Doubt
from feafat.doubts.evidence import Evidence
from feafat.fatigue.method import Trace
from feafat.fatigue.sn import SNCurve, continued
from feafat.metals.estimates import WITHOUT_LIMIT

NEAR = 0.95  # of the limit
SHORTFALL = 3.0  # a factor in damage
_CURE = 'give rule = "haibach" in the S-N curve'


def trusted_too_far(evidence: Evidence) -> Iterator[Doubt]:
    """For the shortest life."""
    verdict, grounds = next(evidence.lives(), (None, None))
    if verdict is None or grounds is None or not len(amplitudes := grounds.trace.amplitudes):
        return
    curve, group = SNCurve(tuple(map(tuple, grounds.trace.curve))), evidence.material(verdict.row).group
    if not (limit := curve.pieces[-1][0]):
        return
    counts = grounds.trace.cycles.counts if isinstance(grounds.trace, Trace) else grounds.trace.counts
    with np.errstate(divide="ignore"):
        own, fair = (np.sum(counts / one.cycles(amplitudes)) for one in (curve, _haibach(curve)))
    node, share = evidence.sweep.node_id(verdict.row), float(amplitudes.max() / limit)
    if fair > SHORTFALL * own > 0:
        text = (
            f"Cycles over the fatigue limit wear it away, yet those under it count for nothing at node {node}. "
            f"By Haibach's rule the damage is {number(fair / own, 2)} times as large: {_CURE}."
        )
    elif not verdict.severity[verdict.row] and group in WITHOUT_LIMIT:
        text = f"The life is infinite only by a fatigue limit, and {group} has no true one: {_CURE}."
    elif not verdict.severity[verdict.row] and share > NEAR:
        text = (
            f"The life is infinite, but the largest cycle at node {node} reaches {share:.1%} of the fatigue limit, "
            f"which scatters by more than the rest. Ask [safety] for the margin, or {_CURE}."
        )
    else:
        return
    yield Doubt("material", text, node)


def _haibach(curve: SNCurve) -> SNCurve:
    return SNCurve(continued(list(curve.pieces), "haibach"))
