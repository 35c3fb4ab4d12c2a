"""The kernel: take whatever is due next, replicate after replicate."""

from typing import Any

from ringfence.jit import kernel, passage, step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.books import close_books, close_day, open_books, open_day
from ringfence.models.network.engine.cases import (
    NOBODY,
    admit,
    begin_illness,
    diagnose,
    make_visit,
    release,
)
from ringfence.models.network.engine.chance import key_for, subkey
from ringfence.models.network.engine.illness import become_aware, infect, is_at_large
from ringfence.models.network.engine.layout import NEVER, Run
from ringfence.models.network.engine.levers import arm, change_policy, review_levers
from ringfence.models.network.engine.memory import person_at
from ringfence.models.network.engine.people import rebuild_slots, touch
from ringfence.models.network.engine.queues import clear, earliest, pop
from ringfence.models.network.engine.structure import shuffled
from ringfence.models.network.engine.tracing import (
    list_contacts,
    next_visit,
    plan_the_day,
    set_clocks,
)
from ringfence.models.network.engine.transmission import expose


@kernel
def advance(runs: Any, seeds: Any, totals: Any, days: int, day_stride: int, steps: int) -> None:
    """Work on the replicates for at most so many steps; call again to go on.

    Row n of `seeds` is the seed, the replicate and the number of its future. Its outcomes go to
    `totals[n]`, and its daily counts to the address `days + n × day_stride`.
    """
    run = runs[0]
    while steps > 0 and run.replicates_done < len(seeds):
        row = run.replicates_done
        if not run.in_progress:
            run.days.address = days + row * day_stride
            _begin(run, seeds[row, 0], seeds[row, 1], seeds[row, 2])
        while steps > 0 and run.in_progress and not run.overflowed:
            _take_next(run)
            steps -= 1
        if not run.in_progress:
            close_books(run)
        if run.overflowed:
            run.in_progress = False
            return
        if not run.in_progress:
            totals[row] = run.totals
            run.replicates_done += 1


@step
def _begin(run: Run, seed: Any, replicate: int, future: int) -> None:
    run.world_key = subkey(subkey(seed, 0), replicate)
    run.past_key = subkey(subkey(seed, 1), replicate)
    run.future_key = subkey(subkey(subkey(seed, 2), replicate), future)
    run.seat_key = key_for(run.world_key, chance.SEATS, 0)
    run.rank_key = key_for(run.world_key, chance.RANKS, 0)
    run.in_progress, run.totals.capped = True, False
    run.now = run.day = run.drive_count = run.log.size = 0
    run.phase = run.today == 0
    run.case_limit = run.most_cases if run.phase else run.most_cases_before
    run.aware_at = run.known_from
    run.diagnosed = run.ring_doses = run.campaign_doses_logged = 0
    run.backlog = run.isolated = run.quarantined = run.visits_left = run.closure_head_start = 0
    run.visits_reserved = 0
    run.closures_since = run.closures_until = NEVER
    clear(run.events)
    for number in range(2):
        clear(run.rings[number].queue)
        run.rings[number].lag, run.rings[number].stopped_at = 0.0, NEVER
    for number in range(4):
        arm(run, number)
    open_day(run)
    open_books(run)
    # The last replicate's size is the best guess at this one's.
    expected, run.people.size = run.people.size, 0
    rebuild_slots(run, expected)
    key = key_for(run.world_key, chance.INDEX_CASES, 0)
    for number in range(run.index_cases):
        infect(run, touch(run, shuffled(run, key, number)), -1, -1)


@step
def _take_next(run: Run) -> None:
    event_at, (visit_at, ring) = earliest(run.events), next_visit(run)
    seen, found_ill = NOBODY, False
    if run.day + 1 <= min(event_at, visit_at, run.next_review):
        _pass_midnight(run)
    elif run.next_review <= min(event_at, visit_at):
        run.now = run.next_review
    elif visit_at < event_at:
        run.now = visit_at
        seen = make_visit(run, ring)
    else:
        run.now = event_at
        seen = _handle_event(run)
    if seen != NOBODY:
        person = person_at(run.people.address, seen)
        found_ill = is_at_large(person, run.now)
        if found_ill:
            diagnose(run, person)
        list_contacts(run, seen)
        set_clocks(run)
    if run.in_progress and (run.next_review <= run.now or run.next_threshold <= run.diagnosed):
        review_levers(run)
    if found_ill:
        admit(run, seen)


@passage
def _handle_event(run: Run) -> int:
    """Returns the case who comes forward for diagnosis, or NOBODY."""
    kind, index, target = pop(run.events)
    person = person_at(run.people.address, index)
    if kind <= layout.HOME:
        expose(run, index, target, kind)
    elif kind == layout.ONSET:
        begin_illness(run, index)
        if run.totals.cases >= run.case_limit:
            run.in_progress, run.totals.capped = False, True
            close_day(run)
    elif kind == layout.DIAGNOSIS:
        # Awareness or a visit may have moved the diagnosis since this entry was made.
        if person.diagnosis_at == run.now and person.visit != layout.DIAGNOSED:
            return index
    elif kind == layout.DISCHARGE:
        run.isolated -= 1
    else:
        release(run, person)
    return NOBODY


@passage
def _pass_midnight(run: Run) -> None:
    run.now = run.day + 1
    close_day(run)
    if run.now >= run.horizon:
        run.in_progress = False
        return
    run.day += 1
    open_day(run)
    if run.now == run.today:
        if run.aware_at > run.now:
            become_aware(run)
        change_policy(run)
        open_books(run)
        run.case_limit = run.most_cases
    plan_the_day(run)
