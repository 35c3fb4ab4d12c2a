"""Steering a history, so that each day has as many onsets as a case file says.

An onset that falls due takes a free place on its day or soon after, and is otherwise dropped.
Places that are left go to people picked at random. So most cases have a source, a household and a
place on a list, as in a free run, and the onsets that fell due show how well the model fits.
"""

from ringfence.jit import step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.appointments import keep_appointments
from ringfence.models.network.engine.chance import key_at, uniform
from ringfence.models.network.engine.illness import severity
from ringfence.models.network.engine.layout import BUFFER, Person, Run, floats, record
from ringfence.models.network.engine.memory import items_of
from ringfence.models.network.engine.people import mark_infected, person_at, touch, was_infected
from ringfence.models.network.engine.queues import push
from ringfence.models.network.engine.structure import somebody, staff_rank

DAY = record(
    # Given: the onsets, or a negative number for a day that runs freely, and the diagnoses of
    # cases too long ago to be entered.
    **floats("onsets", "earlier"),
    # Counted: places taken, onsets that fell due from spread and from elsewhere, and the day's
    # cases who were ever diagnosed.
    **floats("taken", "due", "introduced", "found"),
    # The day's diagnoses of cases with a source, and what a line list would say of them.
    **floats("diagnosed", "alive", "days_ill", "listed", "staff", "fatal", "fatal_outside"),
)
#: An onset waits `patience` days at most for a place. With no history there are no `days`.
STATE = record(days=BUFFER, patience="i8")
DAY_BYTES = DAY.itemsize
#: Added to the setting of an onset that has its place.
PLACED = 8
_day_at = items_of(DAY)
_LATE_IN_THE_DAY = 0.999
#: Where hardly anybody can still be infected, a place stays empty after so many draws.
_MOST_DRAWS = 200


@step
def is_steered(run: Run) -> bool:
    steered: bool = run.day < run.known_cases.days.capacity
    return steered


@step
def book_the_day(run: Run, day: int) -> None:
    if day < run.known_cases.days.capacity:
        push(run, run.events, day + _LATE_IN_THE_DAY, layout.KNOWN_CASES, 0, 0)


@step
def has_place(run: Run, index: int, setting: int) -> bool:
    """Whether an onset that falls due goes ahead now."""
    person, days = person_at(run, index), run.known_cases.days
    keep_appointments(run, person)
    if setting >= PLACED or person.state != layout.INCUBATING:
        return True
    today = _day_at(days, run.day)
    today.due += setting < layout.SETTINGS
    today.introduced += setting >= layout.SETTINGS
    if today.onsets < 0:
        return True
    for wait in range(min(run.known_cases.patience + 1, days.capacity - run.day)):
        day = _day_at(days, run.day + wait)
        if day.taken < day.onsets:
            day.taken += 1
            if wait:
                person.onset_at += wait
                push(run, run.events, person.onset_at, layout.ONSET, index, setting + PLACED)
            return wait == 0
    person.state, person.ends_at = layout.UNINFECTED, run.now
    return False


@step
def fill_the_day(run: Run) -> None:
    day, key = _day_at(run.known_cases.days, run.day), key_at(run, run.now, chance.KNOWN, run.day)
    if day.earlier > 0:
        run.detection.diagnosed += day.earlier
        run.detection.last_at = run.levers.next_review = run.now
    draw = misses = 0
    while day.taken < day.onsets and misses < _MOST_DRAWS and not run.overflowed:
        chosen = somebody(run, uniform(key, draw), 0.0)
        draw, misses = draw + 2, misses + 1
        if not was_infected(run, chosen) and _enter(run, chosen, uniform(key, draw - 1)):
            day.taken += 1
            misses = 0
    day.taken = day.onsets
    book_the_day(run, run.day + 1)


@step
def _enter(run: Run, chosen: int, luck: float) -> bool:
    """Make somebody fall ill at once, unless they are immune."""
    index = touch(run, chosen)
    person = person_at(run, index)
    keep_appointments(run, person)
    if person.safe_from <= run.now or run.overflowed:
        return False
    person.state, person.safe_from = layout.INCUBATING, 0.0
    person.infected_at = person.onset_at = run.now
    person.severity = severity(run, person.immunity != layout.UNVACCINATED, luck)
    mark_infected(run, chosen)
    run.illness.infections += 1
    push(run, run.events, run.now, layout.ONSET, index, layout.CASUAL + PLACED)
    return True


@step
def _has_source(person: Person) -> bool:
    """Those who were entered had no incubation. They say nothing of lists or of spread in care."""
    incubated: bool = person.onset_at - person.infected_at > 0.001
    return incubated


@step
def count_diagnosis(run: Run, person: Person, listed: bool) -> None:
    _day_at(run.known_cases.days, int(person.onset_at)).found += 1
    if not _has_source(person):
        return
    day, alive = _day_at(run.known_cases.days, run.day), run.now < person.ends_at
    day.diagnosed += 1
    day.alive += alive
    day.days_ill += alive * (run.now - person.onset_at)
    day.listed += listed
    day.staff += staff_rank(run, person.id) < run.place.health_workers
    day.fatal += person.fatal
    day.fatal_outside += not alive


@step
def count_sent_home(run: Run, person: Person) -> None:
    _day_at(run.known_cases.days, run.day).fatal_outside += person.fatal and _has_source(person)
