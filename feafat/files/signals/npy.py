"""NumPy's .npy and .npz. Pickled objects are never loaded."""

import math
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from feafat.errors import InputError
from feafat.files.signals.channels import Options, Table
from feafat.files.signals.foreign import check_unpacked, library_errors
from feafat.files.signals.variables import Variable, table


def read(path: Path, options: Options) -> Table:
    with library_errors("NumPy file"):
        return table(list(_variables(path)))


def _variables(path: Path) -> Iterator[Variable]:
    with open(path, "rb") as file:
        if not file.peek(2).startswith(b"PK"):
            yield from _fields("", file, path.stat().st_size)
            return
        with zipfile.ZipFile(file) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()))
            for member in archive.infolist():
                with archive.open(member) as packed:
                    yield from _fields(member.filename.removesuffix(".npy"), packed, member.file_size)


def _fields(name: str, file: IO[bytes], size: int) -> Iterator[Variable]:
    """An array, or the fields of a structured one."""
    form = np.lib.format
    header = form.read_array_header_1_0 if form.read_magic(file) == (1, 0) else form.read_array_header_2_0
    shape, _, dtype = header(file)
    if dtype.hasobject:
        raise InputError("holds pickled Python objects, which are not loaded: save an array of numbers")
    if (needed := file.tell() + math.prod(shape) * dtype.itemsize) > size:
        raise InputError(f"is truncated: an array of the shape {shape} needs {needed} bytes, not {size}")
    file.seek(0)
    array = form.read_array(file, allow_pickle=False)
    if array.dtype.names is None:
        yield name, array
    for field in array.dtype.names or ():
        yield (f"{name}.{field}" if name else field), array[field]
