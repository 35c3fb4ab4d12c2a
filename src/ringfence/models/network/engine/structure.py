"""Who lives and works with whom, computed from a person's number and never stored."""

from typing import Any

import numpy as np

from ringfence.jit import step
from ringfence.models.network.engine.chance import below
from ringfence.models.network.engine.layout import HOUSEHOLD, NOBODY, Key, Run

_ROUND = 1 << 32
#: `linked_in` works on whole groups of so many seats, which a processor can take as one.
LANES = 8


@step
def household(run: Run, person: int) -> tuple[int, int]:
    """The range of people in this person's household. Each size has one block of people."""
    block, start = 0, 0
    while person >= run.place.block_end[block]:
        start = run.place.block_end[block]
        block += 1
    first = person - (person - start) % run.place.block_household[block]
    return first, min(first + run.place.block_household[block], run.place.block_end[block])


@step
def workplace(run: Run, person: int) -> tuple[int, int]:
    """The range of seats in this person's workplace; empty if they have none."""
    seat = shuffled(run, run.seat_key, person)
    if seat >= run.place.workers:
        return 0, 0
    first = seat - seat % run.place.workplace_size
    return first, min(first + run.place.workplace_size, run.place.workers)


@step
def seats(run: Run, setting: int, person: int) -> tuple[int, int]:
    """The range of seats among which this person has links in a linked setting."""
    return household(run, person) if setting == HOUSEHOLD else workplace(run, person)


@step
def linked_at(run: Run, setting: int, seat: int, person: int, home: tuple[int, int]) -> int:
    """Who has this seat, unless it is the person; housemates count at home and nowhere else."""
    if setting == HOUSEHOLD:
        return NOBODY if seat == person else seat
    other = unshuffled(run, run.seat_key, seat)
    return NOBODY if home[0] <= other < home[1] else other


@step
def linked_in(run: Run, setting: int, numbers: Any, count: int, person: int) -> int:
    """`linked_at` for the first so many seats in an array. It is left holding the people, and
    their count is returned.
    """
    first, last, found = int(person), person + 1, 0
    if setting != HOUSEHOLD:
        key, low_bits, high_size = run.seat_key, run.place.low_bits, run.place.high_size
        first, last = household(run, person)
        for group in range(0, count, LANES):
            for lane in range(LANES):
                at = np.uint64(group + lane)
                numbers[at] = _rounds_undone(key, numbers[at], low_bits, high_size)
    for number in range(count):
        other = numbers[number]
        if other >= run.place.population:
            other = unshuffled(run, run.seat_key, other)
        numbers[found] = other
        found += (other < first) | (other >= last)
    return found


@step
def staff_rank(run: Run, person: int) -> int:
    """Health workers are those of the first ranks, and the last of them had a dose long before."""
    return shuffled(run, run.staff_key, person)


@step
def somebody(run: Run, draw: float, staff_share: float) -> int:
    """Whom a uniform draw meets: a health worker with this chance, or else anybody."""
    if draw < staff_share:
        return unshuffled(run, run.staff_key, int(draw / staff_share * run.place.health_workers))
    people: int = run.place.population
    return min(int((draw - staff_share) / (1 - staff_share) * people), people - 1)


@step
def shuffled(run: Run, key: Key, number: int) -> int:
    """A keyed permutation of the population: six Feistel rounds.

    The halves range over 2^low_bits and `high_size` values, whose product barely exceeds the
    population, so that a second pass to land inside it is rare.
    """
    low_size: int = 1 << run.place.low_bits
    while True:
        high, low = number >> run.place.low_bits, number & (low_size - 1)
        for pair in range(3):
            low ^= below(key, high + 2 * pair * _ROUND, low_size)
            high += below(key, low + (2 * pair + 1) * _ROUND, run.place.high_size)
            high -= run.place.high_size if high >= run.place.high_size else 0
        number = high << run.place.low_bits | low
        if number < run.place.population:
            return int(number)


@step
def unshuffled(run: Run, key: Key, number: int) -> int:
    """The inverse of `shuffled`."""
    while True:
        number = _rounds_undone(key, number, run.place.low_bits, run.place.high_size)
        if number < run.place.population:
            return int(number)


@step
def _rounds_undone(key: Key, number: int, low_bits: int, high_size: int) -> int:
    high, low = number >> low_bits, number & ((1 << low_bits) - 1)
    for pair in range(2, -1, -1):
        high -= below(key, low + (2 * pair + 1) * _ROUND, high_size)
        high += high_size if high < 0 else 0
        low ^= below(key, high + 2 * pair * _ROUND, 1 << low_bits)
    return high << low_bits | low
