"""Makes the load files of the bracket and shaft examples."""

from pathlib import Path

import numpy as np
from scipy import signal

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def bracket_force() -> None:
    """Gaussian noise below 0.5 Hz for 5,000 s, in N: 2,000 on average, with a deviation of 9,000."""
    time = np.arange(20_001) / 4
    noise = np.random.default_rng(207).standard_normal(len(time))
    smooth = signal.sosfiltfilt(signal.butter(6, 0.5, fs=4, output="sos"), noise, padtype="even")
    force = 2000 + 9000 * (smooth - smooth.mean()) / smooth.std()
    _save("bracket_force.csv", "time,F", time, force, "%.2f,%.0f")


def shaft_moments() -> None:
    """One cycle, in N·m, with the torque a quarter period behind."""
    angle = np.radians(np.arange(0, 360, 5))
    _save("shaft_moments.csv", "bending,torsion", 170 * np.sin(angle), -240 * np.cos(angle), "%.4f,%.4f")


def _save(name: str, header: str, first: np.ndarray, second: np.ndarray, form: str) -> None:
    np.savetxt(EXAMPLES / name, np.column_stack([first, second]), form, header=header, comments="")


if __name__ == "__main__":
    bracket_force()
    shaft_moments()
