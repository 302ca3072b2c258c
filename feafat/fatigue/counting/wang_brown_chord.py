"""Meggiolaro and Castro's start for a Wang–Brown count: an end of the path's longest chord."""

import math

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel
from feafat.fatigue.counting.wang_brown_path import noise_of
from feafat.fatigue.counting.wang_brown_spheres import first_beyond, no_spheres
from feafat.fatigue.safety.enclosing import longest_chord, smallest_ball

TIE = 1e-9  # chords that differ by a smaller share are equally long


@kernel
def chord_end(path: FloatArray) -> int:
    """The first sample that is an end of a longest chord."""
    size = len(path)
    points = path[:, :5].copy()
    reach = longest_chord(points) * (1.0 - TIE) - noise_of(path)
    centre, radius = smallest_ball(points)
    spheres = no_spheres(size)
    for i in range(size if reach > 0.0 else 0):
        squared = 0.0
        for c in range(5):
            squared += (points[i, c] - centre[0, c]) ** 2
        if math.sqrt(squared) + radius > reach and first_beyond(path, spheres, i, i + 1, size, reach) < size:
            return i
    return 0
