"""The field workers' day: visits to close contacts, then checks, then the other visits.

Work that comes first is protected by keeping room for what is known to fall due today. A close
contact named later in the day may find the day spent; they then go first at midnight.
"""

import math

from ringfence.jit import step
from ringfence.models.network.engine.books import todays
from ringfence.models.network.engine.layout import (
    CLOSE,
    NEVER,
    OTHERS,
    PLACES,
    Person,
    Run,
    floats,
    record,
)

#: `most_visits` is what the day allows with no checks, and `possible` with today's.
STATE = record(
    **floats("visits", "close_visits", "checks", "share_checked", "most_visits", "possible"),
    reserved=("f8", PLACES),
)


@step
def whole_number(number: float) -> float:
    """What a day holds of something that comes singly."""
    return number if number == NEVER else float(math.floor(number + 1e-9))


@step
def open_staff_day(run: Run) -> None:
    staff, policy = run.staff, run.policy
    visits = whole_number(policy.staffing.field_workers * policy.staffing.visits_per_worker)
    staff.most_visits = staff.possible = min(policy.tracing.visits_per_day, visits)
    staff.visits = staff.close_visits = staff.checks = 0.0
    staff.share_checked = 1.0
    for place in range(PLACES):
        staff.reserved[place] = 0.0


@step
def make_checks(run: Run) -> None:
    """At midnight, check as many as the close visits that fall due today leave time for."""
    staff, staffing, watched = run.staff, run.policy.staffing, run.watch.checked
    if watched == 0:
        return
    close = min(staff.reserved[CLOSE], staff.most_visits) / staffing.visits_per_worker
    time_for = whole_number(max(staffing.field_workers - close, 0.0) * staffing.checks_per_worker)
    staff.checks = min(watched, time_for)
    staff.share_checked = staff.checks / watched
    left = staffing.field_workers - staff.checks / staffing.checks_per_worker
    staff.possible = min(
        staff.most_visits, whole_number(max(left, 0.0) * staffing.visits_per_worker)
    )


@step
def room_for(run: Run, place: int) -> float:
    """The visits that this place in the order may still have today."""
    staff, tracing = run.staff, run.policy.tracing
    room: float = staff.possible - staff.visits
    if place == CLOSE:
        room = staff.most_visits - staff.close_visits if tracing.close_first else room
    else:
        room -= staff.reserved[CLOSE]
    if place > OTHERS and tracing.outer_last:
        room -= staff.reserved[OTHERS] + run.bystanders.due[0]
    return room


@step
def use_visits(run: Run, place: int, count: float) -> None:
    run.staff.visits += count
    run.staff.close_visits += count * (place == CLOSE)


@step
def _stamp(run: Run) -> int:
    """Today, in a byte that is never 0."""
    day: int = run.day
    return day % 255 + 1


@step
def reserve_visit(run: Run, person: Person) -> None:
    """Keep room today for this person, in their place in the order."""
    run.staff.reserved[person.waiting] += person.reserved_on != _stamp(run)
    person.reserved_on = _stamp(run)


@step
def free_reservation(run: Run, person: Person) -> None:
    if person.reserved_on:
        run.staff.reserved[person.waiting] -= person.reserved_on == _stamp(run)
        person.reserved_on = 0


@step
def count_work(run: Run) -> None:
    staff, staffing = run.staff, run.policy.staffing
    totals, day = run.books.totals, todays(run)
    work = staff.visits / staffing.visits_per_worker + staff.checks / staffing.checks_per_worker
    work = min(work, staffing.field_workers)  # It can only be over by rounding.
    day.visits, day.checks, day.field_worker_days = staff.visits, staff.checks, work
    totals.visits += staff.visits
    totals.checks += staff.checks
    totals.field_worker_days += work
    totals.peak_field_workers = max(totals.peak_field_workers, work)
