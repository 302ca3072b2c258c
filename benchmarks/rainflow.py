"""Rainflow of a long record on one core, beside pyLife and typhoon-rainflow."""

import os

import numpy as np
import typhoon
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder
from scipy.signal import butter, lfilter

from benchmarks.measure import Row, seconds
from feafat.arrays import FloatArray
from feafat.fatigue.counting.rainflow import rainflow

TARGET = 2.5


def run(quick: bool) -> list[Row]:
    os.environ["RAYON_NUM_THREADS"] = "1"  # typhoon would otherwise take every core
    noise = np.random.default_rng(0).normal(size=100_000 if quick else 10_000_000)
    return [
        _row("white noise", noise, quick),
        _row("low-passed noise", lfilter(*butter(2, 0.2), noise), quick),
    ]


def _row(kind: str, history: FloatArray, quick: bool) -> Row:
    """typhoon gets its fastest case: single precision, and cycles gathered in 64 classes."""
    single, width = history.astype(np.float32), float(np.ptp(history)) / 64
    rainflow(history[:100])  # compiles
    ours = seconds(lambda: rainflow(history, "half"), 5)
    pylife = seconds(lambda: FourPointDetector(recorder=LoopValueRecorder()).process(history), 5)
    binned = seconds(lambda: typhoon.rainflow(single, bin_size=width), 5)
    ratio = min(pylife, binned) / ours
    return Row(
        f"rainflow, {len(history):,} samples of {kind}",
        f"{ours:.3g} s",
        f"pyLife {pylife:.3g} s; typhoon-rainflow, binned, {binned:.3g} s",
        f"{ratio:.1f}×",
        f"{TARGET}×",
        None if quick else ratio >= TARGET,
    )
