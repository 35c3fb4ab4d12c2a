"""The memory that the kernel is lent. Each buffer grows by itself, when a replicate fills it."""

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.models.network.engine import layout, log, people, queues, visits

#: The most people whom one run may touch, and the most entries in a queue or the log.
MOST_RECORDS, MOST_ENTRIES = 2**visits.INDEX_BITS, 2**27
FEWEST_ITEMS = 2**16
#: Buffers begin twice as large from so many initial cases on, and so on for each doubling of them.
_SMALL_START, _MOST_DOUBLINGS = 64, 4
#: A thread keeps buffers up to this size for its next run.
_KEPT_ITEMS = 2**20
_QUEUES = ("events", *(f"line {place}" for place in range(layout.PLACES)))

_kept = threading.local()


class Room:
    """The items that each buffer holds. A setup keeps its own, so that it grows only once."""

    def __init__(self, initial_cases: int) -> None:
        # Room that is never used costs nothing, and running out of it costs a run.
        doublings = min((initial_cases // _SMALL_START).bit_length(), _MOST_DOUBLINGS)
        self._items = dict.fromkeys(("records", "log", *_QUEUES), FEWEST_ITEMS << doublings)

    def lend_to(self, run: Any, *, logged: bool) -> dict[str, NDArray[np.void]]:
        """Returns the arrays, which must outlive the kernel's use of them."""
        items = dict(self._items)
        lent = {
            "records": _array("records", items["records"], layout.PERSON),
            "slots": _array("slots", 2 * items["records"], people.SLOT),
            "log": np.empty(items["log"] * logged, log.ENTRY),
            # The four children of a heap's entry then share one cache line.
            **{name: _array(name, items[name], queues.ENTRY, first=1) for name in _QUEUES},
        }
        for name, buffer in _buffers_of(run).items():
            buffer["address"], buffer["capacity"], _ = described(lent[name])
        return lent

    def grow(self, run: Any) -> None:
        """After an overflow, enlarge whatever is more than half full."""
        buffers = {name: each for name, each in _buffers_of(run).items() if name != "slots"}
        full = {name: each for name, each in buffers.items() if 2 * each["size"] > each["capacity"]}
        # A queue may have been emptied since it overflowed.
        for name, buffer in (full or {name: buffers[name] for name in _QUEUES}).items():
            items = int(buffer["capacity"])
            most = MOST_RECORDS if name == "records" else MOST_ENTRIES
            if items >= most and (not full or buffer["size"] + queues.PADDING >= items):
                raise _too_large(name, most)
            larger = min(items * (4 if items < 2**22 else 2), most)
            self._items[name] = max(self._items[name], larger)


def described(memory: NDArray[Any]) -> tuple[int, int, int]:
    return memory.ctypes.data, len(memory), 0


def _buffers_of(run: Any) -> dict[str, Any]:
    lines = [line["queue"] for line in run["visits"]["lines"]]
    return {
        **{name: run["people"][name] for name in ("records", "slots")},
        **dict(zip(_QUEUES, (run["events"], *lines), strict=True)),
        "log": run["log"],
    }


def _array(name: str, items: int, dtype: np.dtype[np.void], first: int = 0) -> NDArray[np.void]:
    """An array whose item number `first` begins a 64-byte cache line."""
    kept: NDArray[np.void] | None = getattr(_kept, name, None)
    if kept is not None and len(kept) >= items:
        return kept[:items]
    memory = np.empty(items * dtype.itemsize + 64, np.uint8)
    skip = -(memory.ctypes.data + first * dtype.itemsize) % 64
    array = np.frombuffer(memory, dtype, items, skip)
    if items <= _KEPT_ITEMS:
        setattr(_kept, name, array)
    return array


def _too_large(name: str, most: int) -> InputError:
    if name == "records":
        fix = N_(
            "One outbreak touches more than the {most} people that can be simulated. "
            "Lower run.stop_at_cases, or leave out --finish."
        )
    else:
        fix = N_(
            "One outbreak has more than the {most} exposures and visits pending that can be "
            "simulated. Lower run.stop_at_cases, or leave out --finish."
        )
    return InputError("run.stop_at_cases", None, fix.format(most=f"{most:,}"))
