"""How the innermost kernels of the plane searches are compiled."""

from typing import cast

from numba import njit

from feafat.fatigue.compiled import _FLAGS, Function


def leaf_kernel(function: Function) -> Function:
    """A kernel that neither makes nor returns an array, and so need not count references to its arguments.

    For a short history the counting would cost several times the arithmetic.
    """
    return cast(Function, njit(**_FLAGS | {"_nrt": False})(function))
