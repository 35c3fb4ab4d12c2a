"""Ending a run as soon as it is bound to pass the limit, when only its containment is wanted."""

from ringfence.jit import step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.appointments import keep_appointments
from ringfence.models.network.engine.layout import Run
from ringfence.models.network.engine.people import person_at
from ringfence.models.network.engine.queues import entry_at, unpacked
from ringfence.models.network.engine.vaccination import may_yet_be_spared


@step
def is_bound_to_fail(run: Run) -> bool:
    """Whether the cases, with the infected whom no dose can spare any longer, reach the limit."""
    timeline, cases = run.timeline, run.books.totals.cases
    # Past the horizon the books are closed, and only the count of cases can fail a run.
    if run.past_horizon or not (timeline.only_containment and run.phase):
        return False
    if min(run.illness.infections, cases + run.events.size) < timeline.contained_below:
        return False
    last_day = max(timeline.horizon, timeline.followed_to)
    for number in range(run.events.size):
        entry = entry_at(run.events, number)
        kind, index, _target = unpacked(entry.what)
        if kind == layout.ONSET and entry.time < last_day:
            person = person_at(run, index)
            keep_appointments(run, person)
            cases += person.state == layout.INCUBATING and not may_yet_be_spared(run, person)
    return bool(cases >= timeline.contained_below)
