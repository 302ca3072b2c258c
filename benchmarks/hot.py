"""`nodes = "hot"` against `"all"`, on random jobs that are made to mislead it, and on a part that is hot everywhere."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy import signal

import feafat
from benchmarks.measure import Row
from feafat.arrays import FloatArray

Deck = dict[str, Any]
NODES, SEED = 900, 80_000
METHODS = (
    *("dang_van", "max_normal", "ellipse") * 2,
    *("findley", "wang_brown", "ia_mises", "ia3", "hmh", "crossland"),
)


def stress_file(file: Path, places: FloatArray, stress: FloatArray) -> Path:
    table = np.column_stack([np.arange(1, len(places) + 1), places, np.zeros(len(places)), stress])
    np.savetxt(file, table, delimiter=",", header="node,x,y,z,sxx,syy,szz,sxy,syz,sxz", comments="")
    return file


def road(random: np.random.Generator, count: int, samples: int) -> FloatArray:
    bands = (signal.butter(4, top) for top in random.uniform(0.03, 0.2, count))
    loads = np.array([signal.lfilter(*band, random.normal(size=samples + 200))[200:] for band in bands])
    drift = np.sin(np.linspace(0, 20, samples) + random.random((count, 1)) * random.choice([0, 6]))
    return loads / loads.std(axis=1, keepdims=True) * np.exp(random.choice([0.5, 1]) * drift)


def random_job(folder: Path, random: np.random.Generator, samples: int) -> Deck:
    """Road loads, and perhaps a rare strike, a hum and a mean in places of their own, a knee and two events."""
    places, components = random.random((NODES, 2)), [1, 1, 0, 1, 0, 0] if random.random() < 0.6 else 1

    def field(width: float) -> FloatArray:
        height = np.exp(-np.sum((places - random.random(2)) ** 2, axis=1) / width) + 0.01
        return (
            np.sin(places @ random.normal(0, 1.5, (2, 6)) + 6 * random.random(6))
            * height[:, None]
            * components
        )

    loads = road(random, int(random.integers(2, 6)), samples)
    fields = np.array([field(random.choice([0.1, 0.4, 1.0])) for _ in loads])
    fields *= random.choice([300, 400]) / np.abs(np.tensordot(fields[:, ::6], loads, (0, 0))).max()
    cases: list[tuple[FloatArray, FloatArray | None]] = list(zip(fields, loads, strict=True))
    if random.random() < 0.6:
        strikes = np.isin(np.arange(samples), random.integers(0, samples, random.choice([1, 3])))
        cases.append((field(0.01) * random.choice([120, 300, 500]), strikes.astype(np.float64)))
    if random.random() < 0.3:
        cases.append(
            (field(0.01) * random.choice([80, 150]), np.sin(np.arange(samples) * random.uniform(0.3, 1.5)))
        )
    if random.random() < 0.5:
        cases.append((field(random.choice([0.01, 0.2])) * random.choice([200, 500]), None))
    stresses: list[Deck] = [
        {"name": f"L{i}", "file": stress_file(folder / f"{i}.csv", places, stress)}
        for i, (stress, _) in enumerate(cases)
    ]
    histories = {f"L{i}": history for i, (_, history) in enumerate(cases) if history is not None}
    events: list[Deck] = [{"name": "all", "history": histories}]
    if random.random() < 0.3:
        common = {name: 0.35 * history[: samples // 2] for name, history in histories.items()}
        rare = {name: history[samples // 2 :] for name, history in histories.items()}
        events = [{"name": "common", "repeats": 1e4, "history": common}, {"name": "rare", "history": rare}]
    curve: Deck = {"coefficient": 1132.0, "exponent": random.choice([-0.115, -0.115, -0.2])}
    if random.random() < 0.5:
        curve |= {"knee": 1e6, "rule": str(random.choice(["original", "haibach"]))}
    material = {"sn": curve, "ultimate_strength": 1200.0, "group": "steel", "young": 2e5, "poisson": 0.3}
    material["limits"] = {"tension": 300.0, "torsion": 190.0}
    return {"units": "mm-N-MPa", "stress": stresses, "event": events, "material": material}


def compared(folder: Path, seed: int, samples: int) -> tuple[str, bool, float]:
    """The method, whether a node that matters or the worst one was missed, and the largest error of the others."""
    random = np.random.default_rng([seed, samples])
    deck, name = random_job(folder, random, samples), str(random.choice(METHODS))
    keys = {"hypotheses": name, "mean_stress": str(random.choice(["none", "goodman", "swt", "fkm"]))}
    question, array, marks, share = "fatigue", f"damage_{name}", f"estimated_{name}", 0.01
    if name == "crossland":
        question, array, marks, share = "safety", f"usage_{name}", f"estimated_safety_{name}", 0.5
        keys = {"criteria": name}
    full, hot = (feafat.run(deck | {question: keys | {"nodes": nodes}}).fields for nodes in ("all", "hot"))
    matters = full[array] > share * full[array].max()
    missed = hot[marks][matters].any() or hot[array].argmax() != full[array].argmax()
    return name, bool(missed), float(np.abs(hot[array][matters] / full[array][matters] - 1).max(initial=0.0))


def evenly_hot(folder: Path, nodes: int) -> Row:
    random = np.random.default_rng(SEED)
    places, stresses = random.random((nodes, 2)), []
    for i, history in enumerate(road(random, 3, 20_000)):
        stress = random.normal(0, 15, 6) * random.uniform(0.995, 1.005, (nodes, 1))
        stresses.append({"file": stress_file(folder / f"{i}.csv", places, stress), "history": history})
    deck = {
        "units": "mm-N-MPa",
        "stress": stresses,
        "material": {"sn": {"coefficient": 1132.0, "exponent": -0.115}},
    }
    seconds = {"all": np.inf, "hot": np.inf}
    for effort in [*seconds] * 3:
        start = time.perf_counter()
        feafat.run(deck | {"fatigue": {"hypotheses": "dang_van", "nodes": effort}})
        seconds[effort] = min(seconds[effort], time.perf_counter() - start)
    ratio = seconds["hot"] / seconds["all"]
    times = (f"{seconds[effort]:.2f} s" for effort in ("hot", "all"))
    return Row(
        f"{nodes:,} evenly hot nodes", next(times), next(times), f"× {ratio:.2f}", "× 1.2", ratio <= 1.2
    )


def run(quick: bool) -> list[Row]:
    with TemporaryDirectory() as scratch:
        rows = [evenly_hot(Path(scratch), 1000 if quick else 20_000)]
        for samples, count in ((48, 150), (15_000, 100)):
            found = [compared(Path(scratch), SEED + i, samples) for i in range(1 if quick else count)]
            missed = sum(miss for _, miss, _ in found)
            off = [f"{name} {error:.1%}" for name, _, error in found if error > 0.02]
            result = f"{missed} miss a node; over 2%: {', '.join(off) or 'none'}"
            others = max((error for *_, error in found if error <= 0.02), default=0.0)
            work = f"{len(found)} jobs of {samples:,} samples"
            rows.append(
                Row(work, f"the others within {others:.1%}", '"all"', result, "none", not missed and not off)
            )
    return rows
