"""Makes the load file of the bracket_transient example."""

from pathlib import Path

import numpy as np


def burst(path: Path) -> None:
    """40 ms of a sine of 820 Hz that swells to 2,000 N and fades, then 30 ms for the part to come to rest."""
    time = np.arange(2801) / 40_000
    force = 2000 * np.sin(np.pi * time / 0.04) ** 2 * np.sin(2 * np.pi * 820 * time) * (time < 0.04)
    table = np.column_stack([time, force.round(1) + 0.0])
    np.savetxt(path, table, "%.6f,%g", header="time,F", comments="")


if __name__ == "__main__":
    burst(Path(__file__).resolve().parent.parent / "examples" / "bracket_burst.csv")
