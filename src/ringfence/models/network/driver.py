"""Calling the kernel: lending it memory, and getting control back often enough to be stopped."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfence.cancel import checkpoint
from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.loop import advance

#: The most people whom one run may touch.
MOST_RECORDS = 2**24
_FEWEST_RECORDS = 2**16
#: A thread keeps buffers up to this size for its next run.
_KEPT_RECORDS = 2**19
#: About a twentieth of a second.
_STEPS = 200_000

_kept = threading.local()


@dataclass(frozen=True)
class Output:
    """Arrays of `layout.TOTALS` by replicate, `layout.DAY` by replicate and day, and the last
    replicate's `layout.LOG_ENTRY`. The latter two are empty unless asked for.
    """

    totals: NDArray[np.void]
    days: NDArray[np.void]
    log: NDArray[np.void]


class _Buffers:
    """Room for so many records. Pages that a run never touches take no memory."""

    def __init__(self, records: int) -> None:
        self.records = records
        self.people = _aligned(records, layout.PERSON, 0)
        self.slots = np.empty(2 * records, layout.SLOT)
        # The four children of a heap's entry then share one cache line.
        self.events, *self.rings = (_aligned(records, layout.ENTRY, 1) for _ in range(3))

    def lend_to(self, run: Any) -> None:
        for name in ("people", "slots", "events"):
            run[name] = _described(getattr(self, name))
        for ring, memory in zip(run["rings"], self.rings, strict=True):
            ring["queue"] = _described(memory)


def _aligned(items: int, dtype: np.dtype[np.void], first: int) -> NDArray[np.void]:
    """An array whose item number `first` begins a 64-byte cache line."""
    memory = np.empty(items * dtype.itemsize + 64, np.uint8)
    skip = -(memory.ctypes.data + first * dtype.itemsize) % 64
    return np.frombuffer(memory, dtype, items, skip)


def _described(memory: NDArray[np.void]) -> tuple[int, int, int]:
    return memory.ctypes.data, len(memory), 0


def drive(
    packed: NDArray[np.void], seeds: NDArray[np.uint64], *, daily: bool, logged: bool = False
) -> Output:
    """Run a replicate for each row of `seeds`: the seed, the replicate and its future's number."""
    runs = np.frombuffer(bytearray(packed.tobytes()), layout.RUN)
    run = runs[0]
    totals = np.zeros(len(seeds), layout.TOTALS)
    days = np.zeros((len(seeds) if daily else 1, int(run["horizon"])), layout.DAY)
    records = _FEWEST_RECORDS
    while True:
        buffers = _buffers_for(records)
        buffers.lend_to(run)
        log = np.empty(8 * buffers.records if logged else 0, layout.LOG_ENTRY)
        run["log"], run["overflowed"] = _described(log), False
        while run["replicates_done"] < len(seeds) and not run["overflowed"]:
            checkpoint()
            advance(runs, seeds, totals, days.ctypes.data, days.strides[0] * daily, _STEPS)
        if not run["overflowed"]:
            return Output(totals, days if daily else days[:0], log[: run["log"]["size"]].copy())
        records = buffers.records * (4 if buffers.records < 2**22 else 2)
        del buffers
        if records > MOST_RECORDS:
            fix = N_(
                "One outbreak touches more than the {most} people that can be simulated. "
                "Lower run.stop_at_cases, or leave out --finish."
            )
            raise InputError("run.stop_at_cases", None, fix.format(most=f"{MOST_RECORDS:,}"))


def _buffers_for(records: int) -> _Buffers:
    buffers: _Buffers | None = getattr(_kept, "buffers", None)
    if buffers is None or buffers.records < records:
        buffers = _Buffers(records)
        _kept.buffers = buffers if records <= _KEPT_RECORDS else None
    return buffers
