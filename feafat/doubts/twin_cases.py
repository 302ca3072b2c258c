"""Two imported cases with the same stress, as after a section was copied and its `step` or `file` left as it was."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from feafat.deck.duty import events_of
from feafat.doubt import Doubt
from feafat.doubts.evidence import Evidence
from feafat.sources.loading.events import varying


def same_stress(evidence: Evidence) -> Iterator[Doubt]:
    """One stress may serve a preload and a history, or a sine on a record. Two records at once are seldom meant."""
    deck, fields = evidence.deck, evidence.sweep.source.fields
    if deck is None or not deck.stress:
        return
    pairs: dict[tuple[str, str], None] = {}
    for event in events_of(deck):
        records = {
            name: spec for name, spec in varying(deck, event).items() if spec.kind in ("file", "values")
        }
        pairs |= {(a, b): None for a, b in combinations(records, 2) if records[a] != records[b]}
    for a, b in pairs:
        first, second = fields.get(f"stress_{a}"), fields.get(f"stress_{b}")
        if first is not None and second is not None and first.any() and np.array_equal(first, second):
            yield Doubt(
                "model",
                f"'{a}' and '{b}' have the same stress at every node, so their histories simply add. If they are two "
                "loads, check `file` and `step` of each.",
            )
