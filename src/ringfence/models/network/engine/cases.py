"""What happens to a case or a contact: onset, diagnosis and a visit."""

from ringfence.jit import passage, step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.illness import (
    become_aware,
    is_at_large,
    lay_out_course,
    schedule_diagnosis,
)
from ringfence.models.network.engine.layout import DIAGNOSED, NEVER, RING_1, Person, Run
from ringfence.models.network.engine.memory import day_at, log, person_at
from ringfence.models.network.engine.people import is_dead
from ringfence.models.network.engine.queues import pop, push
from ringfence.models.network.engine.tracing import no_longer_waiting, set_clocks, use_capacity
from ringfence.models.network.engine.transmission import schedule_exposures, send_home
from ringfence.models.network.engine.vaccination import keep_appointment, offer_ring_dose

NOBODY = -1


@passage
def begin_illness(run: Run, index: int) -> None:
    """Severity is now final, so the whole illness is drawn at once."""
    person = person_at(run.people.address, index)
    keep_appointment(run, person)
    if person.state != layout.INCUBATING or person.vaccine_death_at <= run.now:
        return
    person.state = layout.ILL
    run.totals.cases += 1
    day_at(run.days.address, run.day).cases += 1
    log(run, run.now, layout.LOG_ONSET, person.severity, person.id, -1)
    fatal = lay_out_course(run, person)
    end = run.course_time[run.course_stages]
    person.fatal = fatal and end <= person.vaccine_death_at
    person.ends_at = min(end, person.vaccine_death_at)
    schedule_diagnosis(run, index)
    schedule_exposures(run, index)


@passage
def diagnose(run: Run, person: Person) -> None:
    """The case stops transmitting. `admit` follows, once the levers have seen the new count."""
    person.visit, person.diagnosis_at = DIAGNOSED, run.now
    no_longer_waiting(run, person)
    release(run, person)
    run.diagnosed += 1
    run.totals.diagnoses += 1
    day_at(run.days.address, run.day).diagnoses += 1
    if run.aware_at == NEVER:
        become_aware(run)


@passage
def admit(run: Run, index: int) -> None:
    """A diagnosed case takes a bed until the illness ends, or stays at home if none is free."""
    person, policy = person_at(run.people.address, index), run.policies[run.phase]
    limited = run.levers[layout.ISOLATION].state == layout.ON
    has_bed = run.isolated < (policy.beds if limited else policy.beds_otherwise)
    log(run, run.now, layout.LOG_DIAGNOSIS, int(has_bed), person.id, -1)
    if has_bed:
        run.isolated += 1
        run.totals.peak_isolated = max(run.totals.peak_isolated, run.isolated)
        push(run, run.events, person.ends_at, layout.DISCHARGE, index, 0)
    else:
        run.totals.sent_home += 1
        send_home(run, index)


@passage
def make_visit(run: Run, ring: int) -> int:
    """Make the ring's next visit, unless its link has lapsed. Returns whom it saw, or NOBODY."""
    _, source_index, index = pop(run.rings[ring - 1].queue)
    source, person = (
        person_at(run.people.address, source_index),
        person_at(run.people.address, index),
    )
    if person.visit <= ring or source.visit != ring - 1:
        return NOBODY
    keep_appointment(run, person)
    dead = is_dead(person, run.now)
    if dead or ring == RING_1 or person.visit_due == NEVER:
        no_longer_waiting(run, person)
    if dead:
        set_clocks(run)
        return NOBODY
    use_capacity(run, ring)
    run.totals.visits += 1
    day_at(run.days.address, run.day).visits += 1
    log(run, run.now, layout.LOG_VISIT, ring, person.id, source.id)
    if not is_at_large(person, run.now):
        _attend_to_contact(run, index, ring)
    return index


@passage
def _attend_to_contact(run: Run, index: int, ring: int) -> None:
    person, policy = person_at(run.people.address, index), run.policies[run.phase]
    person.visit = ring
    person.alerted |= policy.monitor != 0
    if policy.vaccinate:
        offer_ring_dose(run, person, ring)
    if ring == RING_1 and policy.quarantine_days > 0:
        person.quarantined_until = until = run.now + policy.quarantine_days
        run.quarantined += 1
        run.totals.peak_quarantined = max(run.totals.peak_quarantined, run.quarantined)
        push(run, run.events, until, layout.RELEASE, index, 0)


@step
def release(run: Run, person: Person) -> None:
    """End this person's quarantine, if they are in one."""
    run.quarantined -= person.quarantined_until > 0
    person.quarantined_until = 0.0
