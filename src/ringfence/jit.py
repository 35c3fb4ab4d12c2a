"""The one way in which the engines are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls: cached on disk, and free of the GIL."""
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def step(function: F) -> F:
    """Compile a function that only kernels call. It is cached as part of them."""
    return cast(F, numba.njit(nogil=True, error_model="numpy")(function))
