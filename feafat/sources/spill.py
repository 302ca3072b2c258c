"""Stress at every node and step, kept on disk when it is too much for memory."""

import hashlib
import shutil
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from feafat.arrays import FloatArray
from feafat.errors import InputError
from feafat.response import Basis

IN_MEMORY = 256_000_000  # bytes


@dataclass(frozen=True)
class SpilledStress:
    """A file of slabs, each (rows, 6, width) for consecutive samples: written by steps, read by nodes."""

    path: Path = field(compare=False)
    digest: str  # of the contents, which identifies them wherever the file lies
    rows: int
    samples: int
    width: int

    @property
    def shape(self) -> tuple[int, ...]:
        return self.rows, 6, self.samples

    def __getitem__(self, rows: Any, /) -> FloatArray:
        rows = np.arange(self.rows)[rows]
        stress = np.empty((*rows.shape, 6, self.samples))
        with self.path.open("rb") as file:
            for first in range(0, self.samples, self.width):
                shape = self.rows, 6, min(self.width, self.samples - first)
                slab = np.memmap(file, np.float64, "r", 48 * self.rows * first, shape)
                stress[..., first : first + self.width] = slab[rows]
        return stress


def collect(slabs: Iterable[FloatArray], rows: int, samples: int, width: int, path: Path) -> Basis:
    """`slabs` side by side, in memory or else in the file `path`. All but the last are `width` samples wide."""
    size = 48 * rows * samples
    if size <= IN_MEMORY:
        stress = np.empty((rows, 6, samples))
        for first, slab in zip(range(0, samples, width), slabs, strict=True):
            stress[:, :, first : first + width] = slab
        return stress
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    if size > 0.95 * (free := shutil.disk_usage(path.parent).free):
        raise InputError(
            f"analysis: the stress of {rows} nodes at {samples} steps takes {size / 1e9:.3g} GB, and "
            f'{path.parent} has {free / 1e9:.3g} GB free; method = "modal" needs next to none'
        )
    digest = hashlib.sha256()
    try:
        with path.open("wb") as file:
            for slab in slabs:
                file.write(data := np.ascontiguousarray(slab).data)
                digest.update(data)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return SpilledStress(path, digest.hexdigest(), rows, samples, width)
