"""Who lives and works with whom, computed from a person's number and never stored."""

from ringfence.jit import step
from ringfence.models.network.engine.chance import below
from ringfence.models.network.engine.layout import Key, Run

_ROUND = 1 << 32


@step
def household(run: Run, person: int) -> tuple[int, int]:
    """The range of people in this person's household. Each size has one block of people."""
    block, start = 0, 0
    while person >= run.block_end[block]:
        start = run.block_end[block]
        block += 1
    first = person - (person - start) % run.block_household[block]
    return first, min(first + run.block_household[block], run.block_end[block])


@step
def workplace(run: Run, person: int) -> tuple[int, int]:
    """The range of seats in this person's workplace; empty if they have none."""
    seat = shuffled(run, run.seat_key, person)
    if seat >= run.workers:
        return 0, 0
    first = seat - seat % run.workplace_size
    return first, min(first + run.workplace_size, run.workers)


@step
def shuffled(run: Run, key: Key, number: int) -> int:
    """A keyed permutation of the population: six Feistel rounds.

    The halves range over 2^low_bits and `high_size` values, whose product barely exceeds the
    population, so that a second pass to land inside it is rare.
    """
    low_size: int = 1 << run.low_bits
    while True:
        high, low = number >> run.low_bits, number & (low_size - 1)
        for pair in range(3):
            low ^= below(key, high + 2 * pair * _ROUND, low_size)
            high += below(key, low + (2 * pair + 1) * _ROUND, run.high_size)
            high -= run.high_size if high >= run.high_size else 0
        number = high << run.low_bits | low
        if number < run.population:
            return int(number)


@step
def unshuffled(run: Run, key: Key, number: int) -> int:
    """The inverse of `shuffled`."""
    low_size: int = 1 << run.low_bits
    while True:
        high, low = number >> run.low_bits, number & (low_size - 1)
        for pair in range(2, -1, -1):
            high -= below(key, low + (2 * pair + 1) * _ROUND, run.high_size)
            high += run.high_size if high < 0 else 0
            low ^= below(key, high + 2 * pair * _ROUND, low_size)
        number = high << run.low_bits | low
        if number < run.population:
            return int(number)
