"""The highest frame of a cell: of the frames that lie on given sides of all the jumps nearby.

Within a cell the damage is smooth, and its summit mostly lies against one, two or three of its walls. Each step towards
it takes the walls as flat, and goes to the point between them that is nearest to a plain step uphill.
"""

import math

from feafat.arrays import FloatArray
from feafat.fatigue.hypotheses.critical_plane.forms import MARGIN, Form, gradient, safe_stride, value_of
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, Vector, cross, dot, plus, turned
from feafat.fatigue.hypotheses.critical_plane.inner import inlined_leaf, inner_leaf
from feafat.fatigue.hypotheses.critical_plane.jumps import LEVEL, side_of

INWARD, OFFSET, WALL_COLUMNS = 3, 4, 5
"""The columns of a jump as a wall, after its unit normal: the cell's side of it (±1), and how far inward it stands."""

RISING, STEPS = 2, 6  # so many steps go uphill; the rest only make up for the walls' bending
BOW = 0.25  # times the squared turn: a fatigue limit's wall may be so much off its first-order expansion
ROUNDED = 0.01 * MARGIN  # radians: a point so little outside a wall is inside
EMPTY = -1  # in place of the walls touched, if nothing lies between them


@inner_leaf
def enter_cell(jumps: FloatArray, walls: FloatArray, frame: Frame) -> None:
    """Let the `walls` enclose this frame."""
    for row in range(len(jumps)):
        form, level, _ = side_of(jumps, row, False)
        slope = gradient(form, frame)
        below = level - value_of(form, frame) > ROUNDED * math.sqrt(dot(slope, slope))
        walls[row, INWARD] = -1.0 if below else 1.0


@inner_leaf
def summit_of_cell(
    form: Form, jumps: FloatArray, walls: FloatArray, start: Frame, centre: Frame, longest: float
) -> tuple[Frame, int]:
    """Towards the `form`'s maximum, by steps no longer than `longest`. Gives the walls touched too, a bit for each.

    The jumps are those seen from the `centre`.
    """
    frame, touched, stride, origin = start, 0, safe_stride(form), (0.0, 0.0, 0.0)
    for number in range(STEPS):
        slope = gradient(form, frame)
        wanted = min(stride, longest / math.sqrt(dot(slope, slope))) if number < RISING else 0.0
        _flatten(jumps, walls, frame, 2.0 * BOW * (2.0 - dot(frame[0], centre[0]) - dot(frame[1], centre[1])))
        step, against = _nearest_within(walls[: len(jumps)], plus(origin, wanted, slope))
        if against == EMPTY or not dot(step, step) < 1.0:
            return start, EMPTY
        frame, touched = turned(frame, step[0], step[1], step[2]), against if number < RISING else touched
        if dot(step, step) < 0.25 * MARGIN and number >= RISING - 1:
            break
    return frame, touched


@inlined_leaf
def _flatten(jumps: FloatArray, walls: FloatArray, frame: Frame, bow: float) -> None:
    for row in range(len(jumps)):
        form, level = side_of(jumps, row, False)[0], jumps[row, LEVEL]
        slope = gradient(form, frame)
        scale = walls[row, INWARD] / math.sqrt(dot(slope, slope))
        walls[row, 0], walls[row, 1], walls[row, 2] = scale * slope[0], scale * slope[1], scale * slope[2]
        walls[row, OFFSET] = scale * (level + bow * (level != 0.0) - value_of(form, frame)) + MARGIN


@inlined_leaf
def _nearest_within(walls: FloatArray, wanted: Vector) -> tuple[Vector, int]:
    """By Seidel's method: if the answer for the walls so far breaks the next one, the new answer lies in that."""
    point, touched = wanted, 0
    for i in range(len(walls)):
        if _breach(walls, i, point) > ROUNDED:
            point, touched = _nearest_in_wall(
                walls, i, plus(wanted, _breach(walls, i, wanted), _normal(walls, i))
            )
            if touched == EMPTY:
                break
    return point, touched


@inlined_leaf
def _nearest_in_wall(walls: FloatArray, i: int, wanted: Vector) -> tuple[Vector, int]:
    """The same within wall `i`, in which `wanted` lies, among the walls before it."""
    point, touched = wanted, 1 << i
    for j in range(i):
        if not _breach(walls, j, point) > ROUNDED:
            continue
        edge = cross(_normal(walls, i), _normal(walls, j))
        if dot(edge, edge) < 1e-10:
            return point, EMPTY
        point = plus(wanted, _breach(walls, j, wanted) / dot(edge, edge), cross(edge, _normal(walls, i)))
        point, third = _nearest_in_edge(walls[:j], edge, point)
        if third == EMPTY:
            return point, EMPTY
        touched = 1 << i | 1 << j | third
    return point, touched


@inlined_leaf
def _nearest_in_edge(walls: FloatArray, edge: Vector, wanted: Vector) -> tuple[Vector, int]:
    """The same on the line through `wanted` along `edge`."""
    point, touched = wanted, 0
    for k in range(len(walls)):
        if _breach(walls, k, point) > ROUNDED:
            point, touched = (
                plus(point, _breach(walls, k, point) / dot(edge, _normal(walls, k)), edge),
                1 << k,
            )
    for k in range(len(walls) if touched else 0):
        if not _breach(walls, k, point) <= ROUNDED:
            return point, EMPTY
    return point, touched


@inlined_leaf
def _normal(walls: FloatArray, row: int) -> Vector:
    return walls[row, 0], walls[row, 1], walls[row, 2]


@inlined_leaf
def _breach(walls: FloatArray, row: int, point: Vector) -> float:
    return walls[row, OFFSET] - dot(_normal(walls, row), point)
