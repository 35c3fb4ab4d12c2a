"""Things that are due, earliest first: a four-way heap. An entry packs a kind and two numbers."""

from ringfence.jit import step
from ringfence.models.network.engine.layout import NEVER, Queue, Run
from ringfence.models.network.engine.memory import entry_at

#: `pop` reads this many entries past the last, which `push` keeps at NEVER.
PADDING = 4


@step
def clear(queue: Queue) -> None:
    queue.size = 0
    for place in range(PADDING):
        entry_at(queue.address, place).time = NEVER


@step
def push(run: Run, queue: Queue, time: float, kind: int, source: int, target: int) -> None:
    place, address = queue.size, queue.address
    if place + PADDING >= queue.capacity:
        run.overflowed = True
        return
    queue.size += 1
    entry_at(address, place + PADDING).time = NEVER
    while place > 0:
        parent = entry_at(address, (place - 1) >> 2)
        if parent.time <= time:
            break
        hole = entry_at(address, place)
        hole.time, hole.what = parent.time, parent.what
        place = (place - 1) >> 2
    hole = entry_at(address, place)
    hole.time, hole.what = time, (kind << 28 | source) << 32 | target


@step
def pop(queue: Queue) -> tuple[int, int, int]:
    """Remove the earliest entry, and return its kind, source and target."""
    address, size = queue.address, queue.size - 1
    queue.size = size
    first, last = entry_at(address, 0).what, entry_at(address, size)
    time, what, place = last.time, last.what, 0
    last.time = NEVER
    while 4 * place + 1 < size:
        left = 4 * place + 1
        right = left + 2
        left += entry_at(address, left + 1).time < entry_at(address, left).time
        right += entry_at(address, right + 1).time < entry_at(address, right).time
        least = left + (right - left) * (
            entry_at(address, right).time < entry_at(address, left).time
        )
        child = entry_at(address, least)
        if time <= child.time:
            break
        hole = entry_at(address, place)
        hole.time, hole.what = child.time, child.what
        place = least
    if size:
        hole = entry_at(address, place)
        hole.time, hole.what = time, what
    return first >> 60, first >> 32 & 0xFFFFFFF, first & 0xFFFFFFFF


@step
def earliest(queue: Queue) -> float:
    """When the first entry is due; NEVER if there is none."""
    time: float = entry_at(queue.address, 0).time
    return time
