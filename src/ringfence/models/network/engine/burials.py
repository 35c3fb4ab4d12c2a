"""A death outside a bed leads to a safe burial or to a funeral."""

from ringfence.jit import step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.books import todays
from ringfence.models.network.engine.chance import has_trait
from ringfence.models.network.engine.layout import NOBODY, Run, integers, record
from ringfence.models.network.engine.log import log
from ringfence.models.network.engine.people import person_at
from ringfence.models.network.engine.transmission import hold_funeral

#: The safe burials made on one day.
STATE = record(**integers("day", "made"))


@step
def bury(run: Run, index: int) -> bool:
    """Returns whether the burial was a safe one."""
    person, policy, burials = person_at(run, index), run.policy, run.burials
    if burials.day != run.day:
        burials.day, burials.made = run.day, 0
    safe: bool = (
        run.levers.each[layout.BURIAL].state == layout.ON
        and burials.made < policy.staffing.burials_per_day
        and has_trait(run, person.id, chance.BURIED_SAFELY, policy.safe_burial_share)
    )
    log(run, run.now, layout.LOG_BURIAL, int(safe), person.id, NOBODY)
    if safe:
        burials.made += 1
        totals = run.books.totals
        totals.safe_burials += 1
        totals.peak_burials = max(totals.peak_burials, burials.made)
        todays(run).safe_burials += 1
    else:
        hold_funeral(run, index)
    return safe
