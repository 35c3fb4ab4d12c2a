"""Stopping a computation that is under way in another thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

_signals: ContextVar[tuple[Event, ...]] = ContextVar("signals", default=())


class Cancelled(Exception):
    """The computation was asked to stop."""


@contextmanager
def cancelled_by(*signals: Event) -> Iterator[None]:
    """Inside the block, `checkpoint` raises once any of these is set."""
    token = _signals.set(_signals.get() + signals)
    try:
        yield
    finally:
        _signals.reset(token)


def checkpoint() -> None:
    """Long computations call this several times a second."""
    if any(signal.is_set() for signal in _signals.get()):
        raise Cancelled
