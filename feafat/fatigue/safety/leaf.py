"""How the innermost kernels of the plane searches are compiled."""

from typing import Any, cast

from numba import njit

from feafat.fatigue.compiled import _FLAGS, Function

_LEAF_FLAGS: dict[str, Any] = {**_FLAGS, "_nrt": False}


def leaf_kernel(function: Function) -> Function:
    """A kernel that neither makes nor returns an array, and so need not count references to its arguments.

    For a short history the counting would cost several times the arithmetic.
    """
    return cast(Function, njit(**_LEAF_FLAGS)(function))
