"""When each lever starts and stops, and the change of policy at `today`."""

from typing import Any

from ringfence.jit import passage, step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.campaign import start_campaign, stop_campaign
from ringfence.models.network.engine.distancing import start_distancing
from ringfence.models.network.engine.layout import NEVER, ON, OVER, WAITING, Run
from ringfence.models.network.engine.memory import log
from ringfence.models.network.engine.tracing import start_tracing, stop_tracing


@step
def arm(run: Run, number: int) -> None:
    """Set a lever of the policy in force waiting for its start."""
    policy, lever = run.policies[run.phase], run.levers[number]
    timing = policy.timing[number]
    lever.state = WAITING if timing.present else OVER
    lever.start_at = policy.begins_at + timing.start.day + timing.start.delay
    lever.stop_at = policy.begins_at + timing.stop.day + timing.stop.delay
    run.next_review = run.now


@passage
def review_levers(run: Run) -> None:
    """Start and stop whatever is due, and note the time and the count that next need a review."""
    run.next_review = run.next_threshold = NEVER
    for number in range(4):
        lever, timing = run.levers[number], run.policies[run.phase].timing[number]
        if lever.state == OVER:
            continue
        lever.start_at = min(lever.start_at, _triggered(run, timing.start))
        lever.stop_at = min(lever.stop_at, _triggered(run, timing.stop))
        lever.stop_at = min(lever.stop_at, lever.start_at + timing.longest)
        if lever.stop_at <= run.now:
            switch_off(run, number)
            continue
        if lever.state == WAITING and lever.start_at <= run.now:
            _switch_on(run, number)
        waiting = lever.state == WAITING
        run.next_review = min(run.next_review, lever.start_at if waiting else NEVER, lever.stop_at)


@step
def _triggered(run: Run, trigger: Any) -> float:
    """When a trigger on diagnoses takes effect, if it fires now; NEVER if it has not yet."""
    if run.diagnosed < trigger.diagnoses:
        run.next_threshold = min(run.next_threshold, trigger.diagnoses)
        return NEVER
    time: float = max(run.now, run.policies[run.phase].begins_at) + trigger.delay
    return time


@passage
def _switch_on(run: Run, number: int) -> None:
    run.levers[number].state = ON
    log(run, run.now, layout.LOG_START, number, -1, -1)
    if number == layout.TRACING:
        start_tracing(run)
    elif number == layout.CAMPAIGN:
        start_campaign(run)
    elif number == layout.DISTANCING:
        start_distancing(run)


@step
def switch_off(run: Run, number: int) -> None:
    was_on = run.levers[number].state == ON
    run.levers[number].state = OVER
    if not was_on:
        return
    log(run, run.now, layout.LOG_STOP, number, -1, -1)
    if number == layout.TRACING:
        stop_tracing(run)
    elif number == layout.CAMPAIGN:
        stop_campaign(run)
    elif number == layout.DISTANCING:
        run.closures_until = run.now


@passage
def change_policy(run: Run) -> None:
    """The later policy takes over. A lever that is the same in both just goes on."""
    for number in range(4):
        if not run.policies[1].timing[number].carried_over:
            switch_off(run, number)
    run.phase = 1
    for number in range(4):
        if not run.policies[1].timing[number].carried_over:
            arm(run, number)
