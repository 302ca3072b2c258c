"""The bracket as a user runs it: the whole process, with and without compilation."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import ROOT, Row, process


def run(quick: bool) -> list[Row]:
    """Each run has a new result folder, so that only the compiled kernels carry over."""
    with TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "feafat", "run", ROOT / "examples" / "bracket.toml", "--out"]
        kernels = {"NUMBA_CACHE_DIR": str(Path(scratch) / "kernels")}
        first, *later = (
            process([*command, Path(scratch) / str(i)], env=kernels) for i in range(2 if quick else 4)
        )
    second = sorted(later, key=lambda cost: cost.seconds)[len(later) // 2]
    return [
        Row("the bracket, first run, with compilation", str(first), target="40 s", met=first.seconds <= 40),
        Row("the bracket, later runs (median)", str(second), target="3 s", met=second.seconds <= 3),
    ]
