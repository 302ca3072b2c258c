"""Long random loads on a smooth field of stress: rough and calm stretches, strikes, hums, means and duty cycles."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.signal import butter, lfilter

from feafat.response import Event
from tests.fatigue.brute_force import Law
from tests.fatigue.search.textbook import Load


@dataclass(frozen=True)
class Job:
    basis: np.ndarray  # (nodes, 6, channels)
    q: np.ndarray
    law: Law
    events: tuple

    def load(self, node):
        return Load(f"node {node}", self.basis[node], self.q, self.events)


def road(seed, nodes=900):
    """Two to five random channels. A duty cycle has a calm first half that is lived 10,000 times."""
    rng = np.random.default_rng(seed)
    places, samples, channels = rng.random((nodes, 2)), rng.choice([12_000, 20_000]), rng.integers(2, 6)
    components = [1, 1, 0, 1, 0, 0] if rng.random() < 0.6 else 1

    def field(width):
        waves = components * np.sin(places @ (1.5 * rng.normal(size=(2, 6))) + 6 * rng.random(6))
        return waves * (np.exp(-((places - rng.random(2)) ** 2).sum(axis=1) / width) + 0.01)[:, None]

    q = np.array(
        [lfilter(*butter(4, rng.uniform(0.03, 0.2)), rng.normal(size=samples)) for _ in range(channels)]
    )
    depth, phases = rng.choice([0.5, 1]), rng.random((channels, 1)) * rng.choice([0, 6])
    q *= np.exp(depth * np.sin(np.linspace(0, 20, samples) + phases)) / q.std(axis=1, keepdims=True)
    fields = [field(rng.choice([0.1, 0.4, 1.0])) for _ in range(channels)]
    peak = np.abs(np.stack(fields, axis=2)[::6] @ q[:, ::3]).max()
    cases = [(one * rng.choice([300, 400]) / peak, history) for one, history in zip(fields, q, strict=True)]
    if rng.random() < 0.6:
        strikes = np.isin(np.arange(samples), rng.integers(0, samples, rng.choice([1, 3])))
        cases.append((field(0.01) * rng.choice([120, 300, 500]), strikes))
    if rng.random() < 0.3:
        cases.append(
            (field(0.01) * rng.choice([80, 150]), np.sin(np.arange(samples) * rng.uniform(0.3, 1.5)))
        )
    if rng.random() < 0.5:
        cases.append((field(rng.choice([0.01, 0.2])) * rng.choice([200, 500]), np.ones(samples)))
    law, events = Law(exponent=rng.choice([-0.115, -0.115, -0.2])), ()
    if rng.random() < 0.5:
        law = replace(law, knee=1e6, limit=bool(rng.choice([True, False])))
    q = np.array([history for _, history in cases])
    if rng.random() < 0.3:
        events = Event("calm", 0, samples // 2, 1e4), Event("rough", samples // 2, samples)
        q[np.ptp(q, axis=1) > 0, : samples // 2] *= 0.35
    correction = rng.choice([None, "goodman", "swt", "fkm"], size=2)[1]
    law = replace(law, ultimate=1200.0, correction=correction) if correction else law
    return Job(np.stack([one for one, _ in cases], axis=2), q, law, events)


def hard_road(seed, nodes=6):
    """More often with a fatigue limit, or with up to five events of very unlike repeats. Peaks are 200 to 480."""
    job, rng = road(seed, 120), np.random.default_rng([seed, 7])
    law, events, q = job.law, job.events, job.q
    law = replace(law, knee=1e6, limit=True) if rng.random() < 0.5 else law
    if not events and rng.random() < 0.4:
        count, varying = rng.integers(2, 6), np.ptp(q, axis=1) > 0
        cuts = (
            np.array([0, *np.sort(rng.choice(np.arange(1, 40), count - 1, replace=False)), 40])
            * q.shape[1]
            // 40
        )
        spans = zip(pairwise(cuts.tolist()), 10.0 ** rng.integers(0, 6, count), strict=True)
        events = tuple(Event(str(start), start, stop, repeats) for (start, stop), repeats in spans)
        for event in events:
            size = event.repeats ** -rng.uniform(0.04, 0.13)
            q[varying, event.start : event.stop] *= size * rng.uniform(0.5, 1.3, (varying.sum(), 1))
    hottest = np.argsort(-np.abs(job.basis @ q[:, ::2]).max(axis=(1, 2)))
    basis = job.basis[hottest[rng.choice(60, nodes, replace=False)]]
    scales = rng.uniform(200, 480, nodes) / np.abs(basis @ q).max(axis=(1, 2))
    return Job(basis * scales[:, None, None], q, law, events)
