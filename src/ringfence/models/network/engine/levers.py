"""When each lever starts and stops, and the change of policy at `today`."""

from typing import Any

from ringfence.jit import step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.bystanders import drop_bystanders
from ringfence.models.network.engine.distancing import start_distancing, stop_distancing
from ringfence.models.network.engine.drives import start_drive, stop_drive
from ringfence.models.network.engine.layout import (
    LEVERS,
    NEVER,
    NOBODY,
    ON,
    OVER,
    WAITING,
    Run,
    floats,
    record,
)
from ringfence.models.network.engine.log import log
from ringfence.models.network.engine.memory import copy
from ringfence.models.network.engine.paper_campaign import start_calling
from ringfence.models.network.engine.tracing import start_tracing, stop_tracing

#: The levers need a review at the time `next_review`, or at `next_threshold` diagnoses.
STATE = record(
    each=(record(state="i8", **floats("start_at", "stop_at")), LEVERS),
    **floats("next_review", "next_threshold"),
)


@step
def arm_levers(run: Run) -> None:
    """Set the levers of the policy in force waiting for their start, but for those that go on."""
    policy = run.policy
    for number in range(LEVERS):
        lever, timing = run.levers.each[number], policy.timing[number]
        if not timing.carried_over:
            lever.state = WAITING if timing.present else OVER
            lever.start_at = policy.begins_at + timing.start.day + timing.start.delay
            lever.stop_at = policy.begins_at + timing.stop.day + timing.stop.delay
    run.levers.next_review = run.now


@step
def review_levers(run: Run) -> None:
    """Start and stop whatever is due, and note the time and the count that next need a review."""
    levers = run.levers
    levers.next_review = levers.next_threshold = NEVER
    for number in range(LEVERS):
        lever, timing = levers.each[number], run.policy.timing[number]
        if lever.state == OVER:
            continue
        lever.start_at = min(lever.start_at, _triggered(run, timing.start))
        lever.stop_at = min(lever.stop_at, _triggered(run, timing.stop))
        lever.stop_at = min(lever.stop_at, lever.start_at + timing.longest)
        all_clear_at = max(lever.start_at, run.detection.last_at) + timing.all_clear
        stop_at = min(lever.stop_at, all_clear_at)
        if stop_at <= run.now:
            _switch_off(run, number)
            continue
        if lever.state == WAITING and lever.start_at <= run.now:
            _switch_on(run, number)
        waiting = lever.state == WAITING
        levers.next_review = min(levers.next_review, lever.start_at if waiting else NEVER, stop_at)


@step
def _triggered(run: Run, trigger: Any) -> float:
    """When a trigger on diagnoses takes effect, if it fires now; NEVER if it has not yet."""
    if run.detection.diagnosed < trigger.diagnoses:
        run.levers.next_threshold = min(run.levers.next_threshold, trigger.diagnoses)
        return NEVER
    time: float = max(run.now, run.policy.begins_at) + trigger.delay
    return time


@step
def _switch_on(run: Run, number: int) -> None:
    run.levers.each[number].state = ON
    log(run, run.now, layout.LOG_START, number, NOBODY, NOBODY)
    if number == layout.TRACING:
        start_tracing(run)
    elif number == layout.CAMPAIGN or number == layout.HEALTH_WORKERS:
        start_drive(run, layout.EVERYBODY if number == layout.CAMPAIGN else layout.STAFF)
    elif number == layout.DISTANCING:
        start_distancing(run)
    elif number == layout.PAPER_CAMPAIGN:
        start_calling(run)


@step
def _switch_off(run: Run, number: int) -> None:
    was_on = run.levers.each[number].state == ON
    run.levers.each[number].state = OVER
    if not was_on:
        return
    log(run, run.now, layout.LOG_STOP, number, NOBODY, NOBODY)
    if number == layout.TRACING:
        stop_tracing(run)
    elif number == layout.CAMPAIGN or number == layout.HEALTH_WORKERS:
        stop_drive(run, layout.EVERYBODY if number == layout.CAMPAIGN else layout.STAFF)
    elif number == layout.DISTANCING:
        stop_distancing(run)


@step
def change_policy(run: Run) -> None:
    """The later policy takes over. A lever that is carried over just goes on."""
    for number in range(LEVERS):
        if not run.policies[1].timing[number].carried_over:
            _switch_off(run, number)
    run.phase = 1
    copy(run.policy, run.policies[1])
    if run.policy.tracing.depth < layout.RING_2:
        drop_bystanders(run, layout.RING_2)
    arm_levers(run)
