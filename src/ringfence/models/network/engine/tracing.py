"""The queues of visits, and the daily capacity that works them off.

Each traceable link is one exponential entry on its ring's clock. The clocks stop while no
capacity is left, so a backlog needs no redrawing.

With priority, ring 2 may use only what is left after the ring 1 visits known to fall due today,
and its clock stops while that is nothing. Ring 1's clock stops only when ring 1 itself has used
the day's capacity; a visit that finds it spent by ring 2 waits for midnight, and then goes first.
"""

from ringfence.jit import passage, step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.chance import exponential, key_for, uniform
from ringfence.models.network.engine.illness import key_at, lay_out_course, load_by
from ringfence.models.network.engine.layout import NEVER, RING_1, RING_2, Person, Run
from ringfence.models.network.engine.memory import entry_at, person_at
from ringfence.models.network.engine.people import touch
from ringfence.models.network.engine.queues import clear, earliest, push
from ringfence.models.network.engine.structure import household, unshuffled, workplace
from ringfence.models.network.engine.transmission import next_stranger, strangers_of


@passage
def start_tracing(run: Run) -> None:
    """Links never expire, so those of earlier cases are listed too."""
    set_clocks(run)
    for index in range(run.people.size):
        list_contacts(run, index)
    set_clocks(run)


@step
def stop_tracing(run: Run) -> None:
    for ring in range(2):
        clear(run.rings[ring].queue)
    for index in range(run.people.size):
        person = person_at(run.people.address, index)
        person.waiting, person.visit_due = layout.NOT_LISTED, NEVER
    run.backlog = run.visits_reserved = 0


@step
def list_contacts(run: Run, index: int) -> None:
    """Queue ring 1 around a diagnosed case, or ring 2 around a visited contact."""
    source, policy = person_at(run.people.address, index), run.policies[run.phase]
    ring = source.visit + 1
    if ring > policy.depth or run.levers[layout.TRACING].state != layout.ON:
        return
    traceable = key_for(run.world_key, chance.TRACEABLE, source.id)
    first_housemate, last_housemate = household(run, source.id)
    for housemate in range(first_housemate, last_housemate):
        if uniform(traceable, 4 * housemate) < policy.coverage[0] and housemate != source.id:
            _list(run, index, housemate, ring, layout.HOUSEHOLD)
    first, last = workplace(run, source.id)
    for seat in range(first, last):
        if uniform(traceable, 4 * seat + 1) < policy.coverage[layout.WORKPLACE]:
            colleague = unshuffled(run, run.seat_key, seat)
            if not first_housemate <= colleague < last_housemate:
                _list(run, index, colleague, ring, layout.WORKPLACE)
    if ring == RING_1 and policy.coverage[layout.CASUAL] > 0:
        lay_out_course(run, source)
        most = load_by(run, source, source.diagnosis_at)
        key, rate = strangers_of(run, source)
        number, (load, stranger) = 1, next_stranger(run, key, rate, 0, 0.0)
        while load < most and not run.overflowed:
            if uniform(traceable, 4 * stranger + 2) < policy.coverage[layout.CASUAL]:
                _list(run, index, stranger, ring, layout.CASUAL)
            load, stranger = next_stranger(run, key, rate, number, load)
            number += 1


@step
def _list(run: Run, index: int, contact: int, ring: int, setting: int) -> None:
    found = touch(run, contact)
    person = person_at(run.people.address, found)
    if person.visit <= ring:
        return
    purpose = chance.RING_1_DELAY if ring == RING_1 else chance.RING_2_DELAY
    key = key_at(run, run.now, purpose, person_at(run.people.address, index))
    clock = run.rings[ring - 1]
    delay = run.policies[run.phase].delay[setting] * exponential(key, contact)
    due = min(run.now, clock.stopped_at) - clock.lag + delay
    if ring == RING_1:
        # A ring 1 link lapses only when its contact is seen, so the earliest stands for all.
        if due >= person.visit_due:
            return
        person.visit_due = due
    if person.waiting == layout.NOT_LISTED:
        person.waiting = layout.LISTED
        run.backlog += 1
    if ring == RING_1 and due + clock.lag < run.day + 1:
        _reserve_visit(run, person)
    push(run, clock.queue, due, 0, index, found)


@step
def no_longer_waiting(run: Run, person: Person) -> None:
    run.backlog -= person.waiting != layout.NOT_LISTED
    run.visits_reserved -= person.waiting == layout.DUE_TODAY
    person.waiting = layout.NOT_LISTED


@step
def _reserve_visit(run: Run, person: Person) -> None:
    if run.policies[run.phase].ring_1_first and person.waiting == layout.LISTED:
        person.waiting = layout.DUE_TODAY
        run.visits_reserved += 1


@passage
def plan_the_day(run: Run) -> None:
    """Restore the capacity, and keep some of it for each ring 1 visit that falls due today."""
    set_clocks(run)
    ring = run.rings[0]
    if run.policies[run.phase].ring_1_first:
        for place in range(ring.queue.size):
            entry = entry_at(ring.queue.address, place)
            if entry.time + ring.lag < run.day + 1:
                _reserve_visit(run, person_at(run.people.address, entry.what & 0xFFFFFFFF))
        set_clocks(run)


@step
def next_visit(run: Run) -> tuple[float, int]:
    """When the next visit is due, and its ring."""
    if run.visits_left <= 0:
        return NEVER, RING_1
    first = max(earliest(run.rings[0].queue) + run.rings[0].lag, run.now)
    second = max(earliest(run.rings[1].queue) + run.rings[1].lag, run.now)
    held = run.rings[1].stopped_at < NEVER
    return (first, RING_1) if held or first <= second else (second, RING_2)


@step
def use_capacity(run: Run, ring: int) -> None:
    run.visits_today += 1
    run.ring_1_visits_today += ring == RING_1


@step
def set_clocks(run: Run) -> None:
    """Stop or restart each ring's clock according to the capacity left today."""
    policy = run.policies[run.phase]
    run.visits_left = policy.visits_per_day - run.visits_today
    for number in range(2):
        ring = run.rings[number]
        used = run.visits_today + run.visits_reserved
        if number == 0 and policy.ring_1_first:
            used = run.ring_1_visits_today
        if used >= policy.visits_per_day:
            ring.stopped_at = min(ring.stopped_at, run.now)
        elif ring.stopped_at < NEVER:
            ring.lag += run.now - ring.stopped_at
            ring.stopped_at = NEVER
