"""`feafat run` on imported stresses, at ten times the nodes and ten times the samples."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.imported import random_job, whole_run
from benchmarks.measure import Cost, Row

KEYS = 'material.sn = { coefficient = 1132.0, exponent = -0.115 }\nfatigue.hypotheses = ["dang_van"]'


def run(quick: bool) -> list[Row]:
    side, layers, samples = (5, 2, 300) if quick else (100, 10, 10_000)

    def measured(layers: int, samples: int) -> tuple[str, Cost]:
        shape = side, side, layers
        with TemporaryDirectory() as scratch:
            cost, _ = whole_run(Path(scratch), shape, *random_job(shape, 3, samples), KEYS)
        return f"dang_van, {side * side * layers:,} nodes × 3 channels × {samples:,} samples", cost

    measured(2, 1000)  # compiles
    work, base = measured(layers, samples)
    rows = [Row(work, str(base))]
    for work, cost in (measured(10 * layers, samples), measured(layers, 10 * samples)):
        growth = cost.seconds / base.seconds, cost.gigabytes / base.gigabytes
        result = "time × {:.1f}, memory × {:.1f}".format(*growth)
        rows.append(Row(work, str(cost), result=result, target="at most × 10", met=max(growth) <= 10))
    work, cost = measured(10 * layers, 10 * samples)
    return [*rows, Row(work, str(cost), target="8 GB", met=cost.gigabytes <= 8)]
