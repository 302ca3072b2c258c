"""Timing, peak memory, and the rows that a benchmark reports."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A child's peak memory starts at its parent's, so a small process stands between us and what is measured.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print("", time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(status)
"""


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    peer: str = ""
    result: str = ""  # the ratio, or whatever the target is about
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float  # peak resident memory
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.gigabytes:.2f} GB"


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The shortest wall time of `repeats` calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(command: Sequence[object], folder: Path = ROOT, env: Mapping[str, str] | None = None) -> Cost:
    """Wall time and peak memory of a whole process, which must succeed."""
    words = [str(word) for word in command]
    launched = [sys.executable, "-S", "-c", _LAUNCHER, *words]
    done = subprocess.run(
        launched, cwd=folder, env={**os.environ, **(env or {})}, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(f"{' '.join(words)} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    elapsed, peak = map(float, done.stderr.split()[-2:])
    return Cost(elapsed, peak * (1 if sys.platform == "darwin" else 1024) / 1e9, done.stdout)
