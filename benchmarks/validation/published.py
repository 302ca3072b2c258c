"""The published tests, as loads that feafat takes."""

from pathlib import Path

import numpy as np

from feafat.response import Histories, Timeline

BASIS = np.ascontiguousarray(np.eye(6)[None, :, [0, 3]])  # the channels are σxx and τxy


def table(name: str) -> np.ndarray:
    """A CSV file of this folder as a structured array."""
    return np.genfromtxt(
        Path(__file__).parent / name, delimiter=",", names=True, dtype=None, encoding="utf-8"
    )


def period(test: np.void) -> Histories:
    """One period of a test's load, a sample to the degree."""
    phase = np.arange(360.0)
    sigma = test["sigma_m"] + test["sigma_a"] * np.sin(np.radians(phase))
    tau = test["tau_m"] + test["tau_a"] * np.sin(np.radians(phase - test["delta"]))
    return Histories(np.array([sigma, tau]), Timeline(len(phase)))
