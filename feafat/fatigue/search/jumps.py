"""Trial planes for hmh, which jumps wherever one sample's σn changes sign.

Each sample's `σn = 0` is a curve of normals. The worst planes often lie in slivers between two such curves, and
most of all where two slivers cross. A grid steps over these. A trial that is put just beside a curve finds a sliver
of any width, and one that is put in a corner between two curves finds a crossing.

Normals and tensors are columns here, so that the loops over trials vectorise.
"""

import math

import numpy as np

from feafat.arrays import FloatArray
from feafat.fatigue.compiled import kernel, leaf_kernel
from feafat.fatigue.lanes import use_widest_vectors

_MARGIN = 2e-4  # σn / τ beside a curve: clear of the rounding in a proportional history read from text
_SHARES = (0.85, 0.6)  # of the trials: those that go beside a curve, and those that go on into a corner
_BY_SHEAR = 0.73  # and those that prefer a tensor with much shear; the others take any
_CHANCE = 0.3  # the scatter of the weights by which a trial picks its curves
_PARALLEL = 3e-3  # the squared sine below which two curves make no corner
_GOLDEN = 0.618034  # its multiples deal the trials evenly into those shares


@kernel
def in_the_band(parents: FloatArray, copies: int, tensors: FloatArray, deviates: FloatArray) -> FloatArray:
    """Copies of each parent, moved however far to the curves of `tensors` in turn."""
    normals = _scattered(parents, copies, 0.0, deviates)
    chosen = np.zeros((2, 6, normals.shape[1]))
    for k in range(6):
        for i in range(normals.shape[1]):
            chosen[0, k, i] = tensors[k, i % tensors.shape[1]]
    _move_beside(normals, chosen, deviates, np.empty_like(normals))
    return _as_rows(normals)


@kernel
def trials(
    parents: FloatArray, children: int, radius: float, tensors: FloatArray, deviates: FloatArray
) -> FloatArray:
    """Normals scattered about each parent. Most then move beside the curves of one or two of the `tensors`.

    Those are tensors with much shear whose curves pass within `radius`. `deviates` has four columns, and a row per
    trial and two per tensor.
    """
    normals = _scattered(parents, children, 0.7 * radius, deviates)
    size, count = normals.shape[1], tensors.shape[1]
    chosen, across = np.zeros((2, 6, size)), np.zeros((3, size))
    lots, reaches, weights = np.empty(size), np.empty(size), np.empty(size + 2 * count)
    for i in range(size):
        lots[i] = i * _GOLDEN - math.floor(i * _GOLDEN)
    for i in range(len(weights)):
        weights[i] = 1.0 + _CHANCE * deviates[i + 2, 3]
    for curve, share in enumerate(_SHARES):
        for i in range(size):
            reaches[i] = 4 * radius * radius * (lots[i] < share)
        _choose(normals, across, reaches, lots, tensors, weights[curve * count :], chosen[curve])
        _move_beside(normals, chosen, deviates, across)
    return _as_rows(normals)


@leaf_kernel
def _resolve(
    s: tuple[float, float, float, float, float, float], x: float, y: float, z: float
) -> tuple[float, float, float, float, float]:
    """σn, the shear vector and τ² of the tensor on the plane (x, y, z)."""
    tx, ty, tz = (
        s[0] * x + s[3] * y + s[5] * z,
        s[3] * x + s[1] * y + s[4] * z,
        s[5] * x + s[4] * y + s[2] * z,
    )
    normal = tx * x + ty * y + tz * z
    tx, ty, tz = tx - normal * x, ty - normal * y, tz - normal * z
    return normal, tx, ty, tz, tx * tx + ty * ty + tz * tz


@leaf_kernel
def _column(s: FloatArray, t: int) -> tuple[float, float, float, float, float, float]:
    return s[0, t], s[1, t], s[2, t], s[3, t], s[4, t], s[5, t]


@leaf_kernel
def _unit(x: float, y: float, z: float) -> tuple[float, float, float]:
    scale = 1.0 / math.sqrt(x * x + y * y + z * z + 1e-300)
    return x * scale, y * scale, z * scale


@kernel
def _scattered(parents: FloatArray, children: int, spread: float, deviates: FloatArray) -> FloatArray:
    normals = np.empty((3, len(parents) * children))
    for i in range(normals.shape[1]):
        p = i // children
        normals[0, i], normals[1, i], normals[2, i] = _unit(
            parents[p, 0] + spread * deviates[i, 0],
            parents[p, 1] + spread * deviates[i, 1],
            parents[p, 2] + spread * deviates[i, 2],
        )
    return normals


@kernel
def _as_rows(normals: FloatArray) -> FloatArray:
    rows = np.empty((normals.shape[1], 3))
    for i in range(len(rows)):
        rows[i, 0], rows[i, 1], rows[i, 2] = normals[0, i], normals[1, i], normals[2, i]
    return rows


@kernel
def _choose(
    normals: FloatArray,
    across: FloatArray,
    reaches: FloatArray,
    lots: FloatArray,
    tensors: FloatArray,
    weights: FloatArray,
    chosen: FloatArray,
) -> None:
    """For each normal, the tensor of most weighted shear whose curve it can reach without moving `across`.

    `reaches` are the squares of twice the distances. Where there is no such tensor, `chosen` stays as it is.
    """
    use_widest_vectors()
    size = len(reaches)
    best, picks = np.zeros(size), np.zeros(size, np.int64)
    for t in range(tensors.shape[1]):
        tensor, own = _column(tensors, t), weights[t:]
        for i in range(size):
            normal, tx, ty, tz, shear = _resolve(tensor, normals[0, i], normals[1, i], normals[2, i])
            along = shear - (tx * across[0, i] + ty * across[1, i] + tz * across[2, i]) ** 2
            score, most, pick = (shear if lots[i] < _BY_SHEAR else 1.0) * own[i], best[i], picks[i]
            better = (normal * normal < reaches[i] * along) & (along > _PARALLEL * shear) & (score > most)
            best[i], picks[i] = score if better else most, t if better else pick
    for i in range(size):
        for k in range(6 if best[i] > 0.0 else 0):
            chosen[k, i] = tensors[k, picks[i]]


@kernel
def _move_beside(normals: FloatArray, chosen: FloatArray, deviates: FloatArray, across: FloatArray) -> None:
    """Move each normal beside the curves of its two `chosen` tensors, on chance sides. A zero tensor has no curve.

    This is Newton's method: σn changes by 2τ per radian. `across` becomes the direction across the first curve.
    """
    use_widest_vectors()
    size = normals.shape[1]
    xs, ys, zs, margins = np.empty(size), np.empty(size), np.empty(size), np.empty(size + 1)
    for i in range(size):
        xs[i], ys[i], zs[i] = normals[0, i], normals[1, i], normals[2, i]
    for i in range(size + 1):
        margins[i] = math.copysign(_MARGIN, deviates[i, 3])
    first, second = chosen[0], chosen[1]
    for _ in range(4):
        for i in range(size):
            x, y, z = xs[i], ys[i], zs[i]
            na, ax, ay, az, aa = _resolve(_column(first, i), x, y, z)
            nb, bx, by, bz, bb = _resolve(_column(second, i), x, y, z)
            ra, rb = margins[i] * math.sqrt(aa) - na, margins[i + 1] * math.sqrt(bb) - nb
            ab = ax * bx + ay * by + az * bz
            determinant = aa * bb - ab * ab
            b = (rb * aa - ra * ab) / (2 * determinant) if determinant > 1e-4 * aa * bb else 0.0
            a = (0.5 * ra - b * ab) / aa if aa > 1e-8 * na * na else 0.0
            xs[i], ys[i], zs[i] = _unit(x + a * ax + b * bx, y + a * ay + b * by, z + a * az + b * bz)
    for i in range(size):
        normals[0, i], normals[1, i], normals[2, i] = xs[i], ys[i], zs[i]
        _, ax, ay, az, _ = _resolve(_column(first, i), xs[i], ys[i], zs[i])
        across[0, i], across[1, i], across[2, i] = _unit(ax, ay, az)
