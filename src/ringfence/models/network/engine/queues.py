"""Things that are due, earliest first: a four-way heap. An entry packs a kind and two numbers."""

from ringfence.jit import step
from ringfence.models.network.engine.layout import NEVER, Queue, Run, record
from ringfence.models.network.engine.memory import items_of

ENTRY = record(time="f8", what="i8")
entry_at = items_of(ENTRY)
#: `pop` reads this many entries past the last, which `push` keeps at NEVER.
PADDING = 4


@step
def clear(queue: Queue) -> None:
    queue.size = 0
    for place in range(PADDING):
        entry_at(queue, place).time = NEVER


@step
def push(run: Run, queue: Queue, time: float, kind: int, source: int, target: int) -> None:
    place = queue.size
    if place + PADDING >= queue.capacity:
        run.overflowed = True
        return
    queue.size += 1
    entry_at(queue, place + PADDING).time = NEVER
    while place > 0:
        parent = entry_at(queue, (place - 1) >> 2)
        if parent.time <= time:
            break
        hole = entry_at(queue, place)
        hole.time, hole.what = parent.time, parent.what
        place = (place - 1) >> 2
    hole = entry_at(queue, place)
    hole.time, hole.what = time, (kind << 26 | source) << 32 | target


@step
def pop(queue: Queue) -> tuple[int, int, int]:
    """Remove the earliest entry, and return its kind, source and target."""
    size = queue.size - 1
    queue.size = size
    first, last = entry_at(queue, 0).what, entry_at(queue, size)
    time, what, place = last.time, last.what, 0
    last.time = NEVER
    while 4 * place + 1 < size:
        left = 4 * place + 1
        right = left + 2
        left += entry_at(queue, left + 1).time < entry_at(queue, left).time
        right += entry_at(queue, right + 1).time < entry_at(queue, right).time
        least = left + (right - left) * (entry_at(queue, right).time < entry_at(queue, left).time)
        child = entry_at(queue, least)
        if time <= child.time:
            break
        hole = entry_at(queue, place)
        hole.time, hole.what = child.time, child.what
        place = least
    if size:
        hole = entry_at(queue, place)
        hole.time, hole.what = time, what
    return unpacked(first)


@step
def unpacked(what: int) -> tuple[int, int, int]:
    return what >> 58, what >> 32 & 0x3FFFFFF, what & 0xFFFFFFFF


@step
def peek(queue: Queue) -> tuple[int, int, int]:
    """What `pop` would return; nonsense if the queue is empty."""
    return unpacked(entry_at(queue, 0).what)


@step
def earliest(queue: Queue) -> float:
    """When the first entry is due; NEVER if there is none."""
    time: float = entry_at(queue, 0).time
    return time
