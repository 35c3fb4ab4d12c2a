"""Items of the buffers that Python lends to a run.

Steps reach them by address, because passing arrays from step to step costs more in reference
counting than the steps themselves. Nothing here checks an index: a step that appends checks the
capacity, and sets `run.overflowed` so that the replicate is run again with more room.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba import from_dtype, types
from numba.extending import intrinsic

from ringfence.jit import step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.layout import Run


def _item_of(dtype: np.dtype[Any]) -> Callable[[int, int], Any]:
    """A compiled `item(address, index)` for records of this type."""
    signature = from_dtype(dtype)(types.int64, types.int64)

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address, index = arguments
        offset = builder.mul(index, context.get_constant(types.int64, dtype.itemsize))
        pointer = context.get_value_type(signature.return_type)
        return builder.inttoptr(builder.add(address, offset), pointer)

    def item(_typing: Any, address: Any, index: Any) -> Any:
        return signature, generate

    return cast(Callable[[int, int], Any], intrinsic(item))


person_at = _item_of(layout.PERSON)
slot_at = _item_of(layout.SLOT)
entry_at = _item_of(layout.ENTRY)
day_at = _item_of(layout.DAY)
_log_entry_at = _item_of(layout.LOG_ENTRY)


@step
def log(run: Run, time: float, kind: int, detail: int, person: int, source: int) -> None:
    """Add to the event log, if one is being kept."""
    if run.log.capacity == 0:
        return
    if run.log.size == run.log.capacity:
        run.overflowed = True
        return
    entry = _log_entry_at(run.log.address, run.log.size)
    entry.time, entry.kind, entry.detail = time, kind, detail
    entry.person, entry.source = person, source
    run.log.size += 1
