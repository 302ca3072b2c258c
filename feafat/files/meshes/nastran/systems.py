"""Grid points given in rectangular, cylindrical and spherical systems, which may rest on one another."""

from dataclasses import dataclass

import numpy as np

from feafat.arrays import FloatArray, IntArray
from feafat.errors import InputError
from feafat.files.meshes.numbers import groups
from feafat.mesh.numbering import Numbering

DEEPEST = 100


@dataclass(frozen=True, eq=False)
class System:
    """By three points: the origin, one on the z axis, and one in the xz plane."""

    form: str  # R, C or S
    points: FloatArray | None = None  # CORD2: in the system `reference`
    reference: int = 0
    grids: IntArray | None = None  # CORD1


def in_basic(
    nodes: Numbering, local: FloatArray, given_in: IntArray, systems: dict[int, System]
) -> FloatArray:
    """The coordinates in the basic system, of nodes that are `given_in` the systems of these numbers."""
    frames: dict[int, FloatArray] = {}

    def frame(number: int, depth: int) -> FloatArray:
        system = systems[number]
        if system.grids is not None:
            rows = nodes.rows(system.grids, f"coordinate system {number}")
            a, b, c = (convert(local[[row]], given_in[row], depth + 1)[0] for row in rows)
        else:
            assert system.points is not None
            a, b, c = convert(system.points, system.reference, depth + 1)
        y = np.cross(b - a, c - a)
        axes = np.array([np.cross(y, b - a), y, b - a])
        if not (lengths := np.linalg.norm(axes, axis=1, keepdims=True)).all():
            raise InputError(f"the three points of coordinate system {number} lie on one line")
        return np.vstack([axes / lengths, a])

    def convert(points: FloatArray, number: int, depth: int) -> FloatArray:
        if number == 0:
            return points
        if number not in systems:
            raise InputError(f"coordinate system {number} is used and not defined")
        if depth > DEEPEST:
            raise InputError(f"coordinate system {number} rests on itself, or on over {DEEPEST} others")
        if number not in frames:
            frames[number] = frame(number, depth)
        return _rectangular(points, systems[number].form) @ frames[number][:3] + frames[number][3]

    basic = np.empty_like(local)
    with np.errstate(all="ignore"):  # coordinates that are not finite are refused with the node's number
        for number, rows in groups(given_in):
            basic[rows] = convert(local[rows], number, 0)
    return basic


def _rectangular(points: FloatArray, form: str) -> FloatArray:
    """From (r, θ, z), or (r, θ from the z axis, φ), in degrees."""
    r, theta, phi = points[:, 0], np.radians(points[:, 1]), np.radians(points[:, 2])
    if form == "C":
        return np.column_stack([r * np.cos(theta), r * np.sin(theta), points[:, 2]])
    if form == "S":
        across = r * np.sin(theta)
        return np.column_stack([across * np.cos(phi), across * np.sin(phi), r * np.cos(theta)])
    return points
