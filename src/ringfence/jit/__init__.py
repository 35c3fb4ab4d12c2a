"""The one way in which the engines are compiled.

Importing Numba takes longer than the rest of start-up, so marking a function only takes note of it.
"""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from ringfence.jit import marks
from ringfence.jit.marks import CHECKED, compilation_announced

__all__ = ["CHECKED", "bare_kernel", "compilation_announced", "instruction", "kernel", "step"]

F = TypeVar("F", bound=Callable[..., Any])
_preparing = threading.RLock()


def step(function: F) -> F:
    """A function that kernels call, and that is compiled as part of them.

    It takes no keywords, and neither makes nor returns arrays.
    """
    marks.STEPS.append(function)
    return function


def instruction(define: marks.Definition) -> Callable[..., Any]:
    """A step that is written in LLVM's language: see `marks.Definition`."""

    def placeholder(*_arguments: Any) -> Any:
        raise NotImplementedError("only compiled code can call this")

    marks.INSTRUCTIONS.append((placeholder, define))
    return placeholder


def kernel(function: F) -> F:
    """A function that Python calls: compiled at the first call, kept on disk, free of the GIL."""

    def prepare(*_arguments: Any) -> Callable[..., Any]:
        from ringfence.jit.dispatch import dispatcher

        return dispatcher(function)

    return _at_first_call(function, prepare)


def bare_kernel(function: F) -> F:
    """A kernel that takes records and integers, returns nothing, and makes no arrays.

    Once compiled it runs without Numba. Python passes an array for each record, and the kernel is
    given its first item. Every call must pass the same types.
    """

    def prepare(*arguments: Any) -> Callable[..., Any]:
        from ringfence.jit.bare import load

        return load(function, arguments)

    return _at_first_call(function, prepare)


def _at_first_call(function: F, prepare: Callable[..., Callable[..., Any]]) -> F:
    ready: list[Callable[..., Any]] = []

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not ready:
            with _preparing:
                ready.append(ready[0] if ready else prepare(*arguments))
        return ready[0](*arguments)

    return cast(F, call)
