"""Records for the people whom the outbreak has touched, in an open-addressing hash table."""

from typing import Any

from ringfence.jit import passage, step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.chance import OLD_IMMUNITY, key_for, uniform
from ringfence.models.network.engine.layout import NEVER, Person, Run
from ringfence.models.network.engine.memory import person_at, slot_at

_EMPTY = -1
_FEWEST_SLOTS = 256


@step
def _slot(run: Run, person: int) -> Any:
    """The slot that holds this person, or the empty one where they belong."""
    # Once there is a slot for everybody, housemates can sit side by side.
    direct = run.slots.size >= run.population
    place = person if direct else (person * 0x9E3779B1 & 0xFFFFFFFF) >> run.slot_shift
    while True:
        slot = slot_at(run.slots.address, place)
        if slot.id == person or slot.id == _EMPTY:
            return slot
        place = (place + 1) & (run.slots.size - 1)


@step
def was_infected(run: Run, person: int) -> bool:
    """Answered from the table alone, which in a large outbreak saves most reads of a record."""
    slot = _slot(run, person)
    return bool((slot.id == person) & (slot.index & 1))


@step
def mark_infected(run: Run, person: int) -> None:
    _slot(run, person).index |= 1


@step
def touch(run: Run, person: int) -> int:
    """The index of this person's record, which is made if they have none."""
    slot = _slot(run, person)
    index: int = run.people.size
    if slot.id == person:
        index = slot.index >> 1
    elif index == run.people.capacity:
        run.overflowed, index = True, 0
    else:
        slot.id, slot.index = person, 2 * index
        run.people.size += 1
        _fill_in(run, person_at(run.people.address, index), person)
        if 4 * run.people.size > run.slots.size and run.slots.size < run.population:
            rebuild_slots(run, 2 * run.people.size)
    return index


@passage
def _fill_in(run: Run, record: Person, person: int) -> None:
    record.id, record.state, record.severity = person, layout.UNINFECTED, 0
    record.visit, record.immunity = layout.UNVISITED, layout.UNVACCINATED
    record.alerted = record.fatal = record.called = False
    record.waiting = layout.NOT_LISTED
    record.safe_from = record.infected_at = record.onset_at = record.diagnosis_at = NEVER
    record.ends_at = record.vaccine_death_at = record.visit_due = NEVER
    record.quarantined_until = 0.0
    if run.immune_share + run.old_vaccine_share > 0:
        key = key_for(run.world_key, OLD_IMMUNITY, person)
        draw = uniform(key, 0)
        record.immunity = layout.VACCINATED_LONG_AGO if draw < run.old_vaccine_share else 0
        protected = draw < run.old_vaccine_share * run.old_protection
        record.safe_from = 0.0 if protected | (uniform(key, 1) < run.immune_share) else NEVER


@step
def rebuild_slots(run: Run, expected_people: int) -> None:
    """Size the table for so many people, and enter those who have records."""
    size, shift = _FEWEST_SLOTS, 24
    while size < min(4 * expected_people, run.population, run.slots.capacity):
        size, shift = 2 * size, shift - 1
    if size == run.slots.size and run.people.size:
        return
    run.slots.size, run.slot_shift = size, shift
    for place in range(size):
        slot = slot_at(run.slots.address, place)
        slot.id = slot.index = _EMPTY
    for index in range(run.people.size):
        person = person_at(run.people.address, index)
        slot = _slot(run, person.id)
        slot.id, slot.index = person.id, 2 * index + (person.infected_at < NEVER)


@step
def is_dead(person: Person, time: float) -> bool:
    return bool((person.vaccine_death_at <= time) | (person.fatal & (person.ends_at <= time)))
