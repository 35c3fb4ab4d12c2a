"""Closures, staying home, quarantine and fewer casual contacts: what blocks an exposure."""

import math

from ringfence.jit import passage, step
from ringfence.models.network.engine import layout
from ringfence.models.network.engine.chance import CLOSES, STAYS_HOME, exponential, key_for, uniform
from ringfence.models.network.engine.layout import NEVER, Key, Person, Run
from ringfence.models.network.engine.structure import workplace


@passage
def start_distancing(run: Run) -> None:
    """Workplaces stay closed if one policy's closures hand over to the next's without a gap."""
    seamless = run.closures_until == run.now and run.policies[run.phase].closure_rate > 0
    days = run.now - run.closures_since
    run.closure_head_start = run.policies[0].closure_rate * days if seamless else 0.0
    run.closures_since, run.closures_until = run.now, NEVER


@step
def _closure_hazard(run: Run, time: float) -> float:
    rate = run.policies[run.phase].closure_rate
    hazard: float = run.closure_head_start + rate * (time - run.closures_since)
    return hazard


@passage
def is_blocked(run: Run, source: Person, target: Person, setting: int, key: Key) -> bool:
    """Whether a workplace or casual exposure is prevented now."""
    if max(source.quarantined_until, target.quarantined_until) > run.now:
        return True
    if run.levers[layout.DISTANCING].state != layout.ON:
        return False
    policy, homebound = run.policies[run.phase], key_for(run.world_key, STAYS_HOME, 0)
    if min(uniform(homebound, source.id), uniform(homebound, target.id)) < policy.stay_home:
        return True
    if setting == layout.CASUAL:
        return bool(uniform(key, 0) < policy.casual_reduction)
    site = key_for(run.world_key, CLOSES, workplace(run, source.id)[0])
    return exponential(site, 0) < _closure_hazard(run, run.now)


@step
def workplace_days_closed(run: Run, until: float) -> float:
    """The expected total from `today` until then, over all workplaces."""
    rate = run.policies[run.phase].closure_rate
    begin, end = max(run.closures_since, run.today), min(run.closures_until, until)
    if rate == 0 or end <= begin:
        return 0.0
    days_open = -math.exp(-_closure_hazard(run, begin)) * math.expm1(-rate * (end - begin)) / rate
    total: float = math.ceil(run.workers / run.workplace_size) * max(end - begin - days_open, 0.0)
    return total
