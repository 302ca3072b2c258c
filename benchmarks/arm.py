"""A real durability job with `nodes = "hot"`: the arm under twelve road-like loads, beside release 1.0.0.

The release is taken from this clone's history. It needs the `cad` extra, for the mesh.
"""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import signal

import feafat
from benchmarks.cad import parts
from benchmarks.measure import ROOT, Cost, Row, process
from feafat.arrays import FloatArray
from feafat.mesh.mesh import Mesh
from feafat.results.vtu import write_vtu
from tests.pipeline.decks import write_deck

RELEASE, SAMPLE = "440f4c9", 40
_FULL_SEARCH = """
import json, sys, time, numpy as np, feafat
from feafat.fatigue.hypotheses import hypothesis
from feafat.response import Histories, Timeline
name, correction, folder = sys.argv[1:]
q, basis = np.ascontiguousarray(np.load(folder + "/loads.npy").T), np.load(folder + "/sample.npy")
steel = feafat.Material(sn=feafat.SNCurve.basquin(1132.0, -0.115), yield_strength=400.0, poisson=0.3)
method = hypothesis(name)(Histories(q, Timeline(q.shape[1])), steel, feafat.Settings(mean_stress=correction))
method.assess(basis[:1])
start = time.process_time()
damage = method.assess(basis)["damage"]
print(json.dumps([(time.process_time() - start) / len(basis), damage.tolist()]))
"""


def road_loads(samples: int) -> FloatArray:
    """(samples, 12): partly correlated, of unit deviation, and of a severity that drifts."""
    random = np.random.default_rng(5)
    bands = [*((4, top) for top in random.uniform(0.03, 0.2, 12)), (2, 0.001)]
    *noise, drift = (signal.lfilter(*signal.butter(*band), random.normal(size=samples)) for band in bands)
    mixed = (np.eye(12) + 0.3 * random.normal(size=(12, 12))) @ (noise / np.std(noise, axis=1, keepdims=True))
    loads = mixed * np.exp(0.4 * drift / drift.std())
    return loads.T / loads.std(axis=1)


def whole_run(folder: Path, deck: parts.Deck, name: str, correction: str = "none") -> Cost:
    """With the solution kept, and nothing else."""
    for entry in (folder / "out" / ".feafat-cache").glob("blocks-*"):
        shutil.rmtree(entry)
    fatigue = {"hypotheses": name, "mean_stress": correction, "nodes": "hot"}
    write_deck(folder / "deck.toml", deck | {"fatigue": fatigue})
    return process([sys.executable, "-m", "feafat", "run", folder / "deck.toml", "--out", folder / "out"])


def full_search(
    home: Path, folder: Path, basis: FloatArray, name: str, correction: str
) -> tuple[float, FloatArray]:
    """Seconds a node on one core, and the damages, by the feafat in `home`."""
    np.save(folder / "sample.npy", np.ascontiguousarray(basis))
    seconds, damage = json.loads(
        process([sys.executable, "-c", _FULL_SEARCH, name, correction, folder], home).output
    )
    return seconds, np.array(damage)


def solved_arm(folder: Path, size: float) -> tuple[parts.Deck, Mesh, FloatArray]:
    """A deck on the meshed arm, that mesh, and its unit stresses."""
    deck = parts.arm(folder, 10)
    deck["mesh"]["size"] = size
    mesh = feafat.run(deck).mesh
    assert mesh is not None
    write_vtu(folder / "arm.vtu", mesh, {})
    deck["mesh"] = {"file": str(folder / "arm.vtu")}
    for column, load in enumerate(deck["load"], 1):
        load["history"] = {"file": str(folder / "loads.npy"), "column": column}
    whole_run(folder, deck, "ellipse")
    fields = feafat.load(folder / "out").fields
    return deck, mesh, np.stack([fields[f"stress_{load['name']}"] for load in deck["load"]], axis=2)


def checked_out_release(folder: Path) -> Path:
    (folder / "release").mkdir()
    archive = subprocess.run(
        ["git", "archive", RELEASE, "feafat", "solvers"], cwd=ROOT, capture_output=True, check=True
    )
    subprocess.run(["tar", "-x", "-C", folder / "release"], input=archive.stdout, check=True)
    return folder / "release"


def beside_the_release(folder: Path, deck: parts.Deck, basis: FloatArray) -> list[Row]:
    release, rows, spread = checked_out_release(folder), [], basis[:: len(basis) // SAMPLE]
    for name in ("dang_van", "findley", "hmh", "ellipse"):
        for correction in ("none", "swt"):
            full_search(ROOT, folder, basis[:1], name, correction)  # compiles
            cost = whole_run(folder, deck, name, correction)
            found = feafat.load(folder / "out").fields[f"damage_{name}"]
            hot = np.flatnonzero(found > 0.01 * found.max())
            error = np.abs(found[hot] / full_search(ROOT, folder, basis[hot], name, correction)[1] - 1).max()
            each, _ = full_search(release, folder, spread, name.replace("ellipse", "dang_van"), correction)
            ratio = each * len(basis) / 2 / cost.seconds
            work = f"{name}{' with SWT' * (correction == 'swt')}, {len(basis):,} nodes"
            result = f"{ratio:.0f}×, within {error:.1%}"
            rows.append(
                Row(
                    work,
                    str(cost),
                    f"{1e3 * each:.3g} ms a node",
                    result,
                    "30×, 2%",
                    ratio >= 30 and error <= 0.02,
                )
            )
    return rows


def imported(folder: Path, mesh: Mesh, basis: FloatArray, copies: int) -> parts.Deck:
    """So many arms side by side, whose stresses differ by a little."""
    shifts, count = np.arange(copies), len(mesh.points)
    points = np.concatenate([mesh.points + [0, 0, 50 * shift] for shift in shifts])
    cells = np.concatenate([mesh.blocks[0].nodes + count * shift for shift in shifts])
    block = replace(mesh.blocks[0], nodes=cells, ids=np.arange(len(cells)))
    stress = np.concatenate([basis * (1 - 0.01 * shift) for shift in shifts])
    cases = []
    for column in range(12):
        file = folder / f"case_{column}.vtu"
        write_vtu(file, Mesh(points, np.arange(1, len(points) + 1), (block,)), {"S": stress[:, :, column]})
        cases.append(
            {"file": str(file), "history": {"file": str(folder / "loads.npy"), "column": column + 1}}
        )
    return {"units": "mm-N-MPa", "material": parts.STEEL, "stress": cases}


def run(quick: bool) -> list[Row]:
    size, samples = (20.0, 12_000) if quick else (3.3, 200_000)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        np.save(folder / "loads.npy", road_loads(samples))
        deck, mesh, basis = solved_arm(folder, size)
        rows = beside_the_release(folder, deck, basis)
        for what, copies, length in (("nodes", (1, 10), (1, 1)), ("samples", (1, 1), (1, 10))):
            costs = []
            for many, long in zip(copies, length, strict=True):
                np.save(folder / "loads.npy", road_loads(long * samples))
                costs.append(whole_run(folder, imported(folder, mesh, basis, many), "dang_van"))
            growth = costs[1].seconds / costs[0].seconds, costs[1].gigabytes / costs[0].gigabytes
            result, met = (
                "time × {:.1f}, memory × {:.1f}".format(*growth),
                max(growth) <= 10 and costs[1].gigabytes <= 8,
            )
            rows.append(
                Row(
                    f"dang_van imported, ten times the {what}",
                    str(costs[1]),
                    str(costs[0]),
                    result,
                    "× 10, 8 GB",
                    met,
                )
            )
    return rows
