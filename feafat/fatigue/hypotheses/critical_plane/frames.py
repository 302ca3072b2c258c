"""Frames for kernels: a plane's unit normal n and a unit direction d in it, as tuples, which cost no memory."""

import math

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import leaf_kernel

Vector = tuple[float, float, float]
Frame = tuple[Vector, Vector]


@leaf_kernel
def load(frames: FloatArray, row: int) -> Frame:
    """A row of (frames, 2, 3)."""
    n = frames[row, 0, 0], frames[row, 0, 1], frames[row, 0, 2]
    return n, (frames[row, 1, 0], frames[row, 1, 1], frames[row, 1, 2])


@leaf_kernel
def store(frames: FloatArray, row: int, frame: Frame) -> None:
    frames[row, 0, 0], frames[row, 0, 1], frames[row, 0, 2] = frame[0]
    frames[row, 1, 0], frames[row, 1, 1], frames[row, 1, 2] = frame[1]


@leaf_kernel
def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@leaf_kernel
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@leaf_kernel
def plus(u: Vector, times: float, v: Vector) -> Vector:
    return u[0] + times * v[0], u[1] + times * v[1], u[2] + times * v[2]


@leaf_kernel
def _unit(u: Vector) -> Vector:
    scale = 1.0 / math.sqrt(dot(u, u))
    return scale * u[0], scale * u[1], scale * u[2]


@leaf_kernel
def turned(frame: Frame, along: float, across: float, spin: float) -> Frame:
    """n tilted along d and across it, and d spun about n. The arguments are the tangents of the angles."""
    n, d = frame
    e = cross(n, d)
    return _squared_up(plus(plus(n, along, d), across, e), plus(d, spin, e))


@leaf_kernel
def halfway(one: Frame, other: Frame) -> Frame:
    return _squared_up(plus(one[0], 1.0, other[0]), plus(one[1], 1.0, other[1]))


@leaf_kernel
def _squared_up(normal: Vector, direction: Vector) -> Frame:
    normal = _unit(normal)
    return normal, _unit(plus(direction, -dot(direction, normal), normal))


@leaf_kernel
def weights(u: Vector, v: Vector) -> tuple[float, float, float, float, float, float]:
    """The weights of a tensor's six components in `u·T v`."""
    xy, yz, xz = u[0] * v[1] + u[1] * v[0], u[1] * v[2] + u[2] * v[1], u[0] * v[2] + u[2] * v[0]
    return u[0] * v[0], u[1] * v[1], u[2] * v[2], xy, yz, xz
