"""How kernels are compiled. They are serial and release the GIL; `blocks` spreads nodes over the cores."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_FLAGS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Strict IEEE arithmetic: infinity is a valid result."""
    return cast(Function, njit(**_FLAGS)(function))


def vector_kernel(function: Function) -> Function:
    """May reorder and fuse sums, which vector instructions need. Infinity and NaN keep their meaning."""
    return cast(Function, njit(**_FLAGS, fastmath={"reassoc", "contract", "nsz"})(function))
