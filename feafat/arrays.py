"""Names for array types, and the order of tensor components."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

Fields = dict[str, NDArray[Any]]
"""Named arrays that share their first axis: one row per node."""

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
"""ParaView's order. Shear stresses are tensor components."""
