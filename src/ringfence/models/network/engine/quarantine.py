"""Who is in quarantine, and the days at home that it adds to those of distancing."""

from ringfence.jit import step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.distancing import days_in_force
from ringfence.models.network.engine.layout import Person, Run, floats, record
from ringfence.models.network.engine.people import person_at
from ringfence.models.network.engine.queues import push

STATE = record(**floats("people", "counted_to"))
#: More than a short time is rounded by.
_ROUNDING = 1e-3


@step
def change_quarantined(run: Run, change: float) -> None:
    """Count the days up to now, and then the change in people."""
    state, totals = run.quarantine, run.books.totals
    if state.people > 0:
        home_anyway = days_in_force(run, state.counted_to, run.now)[2]
        totals.person_days_at_home += state.people * (run.now - state.counted_to - home_anyway)
    state.people += change
    state.counted_to = run.now
    totals.peak_quarantined = max(totals.peak_quarantined, state.people)


@step
def quarantine(run: Run, index: int, days: float) -> None:
    person = person_at(run, index)
    change_quarantined(run, 1.0 * (person.quarantined_until == 0))
    person.quarantined_until = run.now + days
    push(run, run.events, run.now + days, layout.RELEASE, index, 0)


@step
def quarantine_bystanders(run: Run, count: float, days: float) -> None:
    change_quarantined(run, count)
    push(run, run.events, run.now + days, layout.RELEASE_BYSTANDERS, 0, int(count))


@step
def release(run: Run, person: Person) -> None:
    """End this person's quarantine, if it is over or they have been diagnosed."""
    over = person.quarantined_until < run.now + _ROUNDING or person.visit == layout.DIAGNOSED
    if over and person.quarantined_until > 0:
        change_quarantined(run, -1.0)
        person.quarantined_until = 0.0
