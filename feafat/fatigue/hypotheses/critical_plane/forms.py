"""Forms `d·S n + n·N n`: whatever is linear in the stresses on a frame, such as a range, a peak or a sum of them."""

import math

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import leaf_kernel
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, Vector, cross, dot, turned

Tensor = tuple[float, float, float, float, float, float]
Form = tuple[Tensor, Tensor]  # S and N

Side = tuple[Form, float, float]  # a form, a level of it, and just above that (1) or just below (−1)

ZERO = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
MARGIN = 1e-5  # radians: so far beside a level, rounding cannot move a frame to its other side
LONGEST_STEP = 0.3  # radians


@leaf_kernel
def tensor_at(tensors: FloatArray, t: int) -> Tensor:
    return tensors[0, t], tensors[1, t], tensors[2, t], tensors[3, t], tensors[4, t], tensors[5, t]


@leaf_kernel
def added(a: Tensor, times: float, b: Tensor) -> Tensor:
    xx, yy, zz = a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]
    return xx, yy, zz, a[3] + times * b[3], a[4] + times * b[4], a[5] + times * b[5]


@leaf_kernel
def _times(t: Tensor, v: Vector) -> Vector:
    return dot((t[0], t[3], t[5]), v), dot((t[3], t[1], t[4]), v), dot((t[5], t[4], t[2]), v)


@leaf_kernel
def value_of(form: Form, frame: Frame) -> float:
    n, d = frame
    return dot(d, _times(form[0], n)) + dot(n, _times(form[1], n))


@leaf_kernel
def gradient(form: Form, frame: Frame) -> Vector:
    """By the three angles of `turned`."""
    n, d = frame
    e, of_n, of_d, traction = cross(n, d), _times(form[0], n), _times(form[0], d), _times(form[1], n)
    along = dot(d, of_d) - dot(n, of_n) + 2.0 * dot(d, traction)
    return along, dot(e, of_d) + 2.0 * dot(e, traction), dot(e, of_n)


@leaf_kernel
def _deviator_size(t: Tensor) -> float:
    normal = (t[0] - t[1]) ** 2 + (t[1] - t[2]) ** 2 + (t[2] - t[0]) ** 2
    return math.sqrt(normal / 3.0 + 2.0 * (t[3] ** 2 + t[4] ** 2 + t[5] ** 2))


@leaf_kernel
def safe_stride(form: Form) -> float:
    """Times the gradient: a step that ends no lower than it began. Zero for a form that has no slopes."""
    stride = 0.5 / (_deviator_size(form[0]) + _deviator_size(form[1]))
    return stride if 0.0 < stride < 1e150 else 0.0


@leaf_kernel
def uphill(form: Form, frame: Frame) -> Frame:
    """The nearest maximum, by gradient steps too short to overshoot."""
    curvature = 3.0 * (_deviator_size(form[0]) + _deviator_size(form[1]))
    if not 1e-150 < curvature < math.inf:
        return frame
    for _ in range(24):
        along, across, spin = gradient(form, frame)
        frame = turned(frame, along / curvature, across / curvature, spin / curvature)
    return frame


@leaf_kernel
def _way_to(side: Side, frame: Frame) -> tuple[Vector, float]:
    """The direction in which the form rises, and how far to turn in it."""
    form, level, sign = side
    slope = gradient(form, frame)
    scale = 1.0 / math.sqrt(dot(slope, slope))
    angle = scale * (level - value_of(form, frame)) + sign * MARGIN
    return (scale * slope[0], scale * slope[1], scale * slope[2]), angle


@leaf_kernel
def beside(side: Side, frame: Frame) -> Frame:
    """A near frame on that `side` of a level, by Newton's method."""
    for _ in range(6):
        way, angle = _way_to(side, frame)
        if not 0.5 * MARGIN < abs(angle) < math.inf:
            break
        angle = max(-LONGEST_STEP, min(angle, LONGEST_STEP))
        frame = turned(frame, angle * way[0], angle * way[1], angle * way[2])
    return frame


@leaf_kernel
def uphill_beside(form: Form, side: Side, frame: Frame) -> Frame:
    """Towards the form's maximum among the frames that lie `beside` a level."""
    stride = safe_stride(form)
    for _ in range(6 if stride else 0):
        slope, (way, angle) = gradient(form, frame), _way_to(side, frame)
        if not abs(angle) < math.inf:
            break
        angle = max(-LONGEST_STEP, min(angle, LONGEST_STEP)) - stride * dot(slope, way)
        along, across = stride * slope[0] + angle * way[0], stride * slope[1] + angle * way[1]
        frame = turned(frame, along, across, stride * slope[2] + angle * way[2])
    return beside(side, frame)


@leaf_kernel
def beside_both(one: Side, other: Side, frame: Frame) -> Frame:
    """As `beside`, at the edge in which two levels meet."""
    for _ in range(5):
        (u, a), (v, b) = _way_to(one, frame), _way_to(other, frame)
        cosine = dot(u, v)
        if not (abs(cosine) < 0.9999 and 0.5 * MARGIN < abs(a) + abs(b) < math.inf):
            break
        x, y = (a - cosine * b) / (1.0 - cosine**2), (b - cosine * a) / (1.0 - cosine**2)
        scale = min(1.0, LONGEST_STEP / math.sqrt(a * x + b * y))
        x, y = scale * x, scale * y
        frame = turned(frame, x * u[0] + y * v[0], x * u[1] + y * v[1], x * u[2] + y * v[2])
    return frame
