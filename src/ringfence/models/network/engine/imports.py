"""Infections from elsewhere: the index cases, and those who arrive later."""

from ringfence.jit import step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.appointments import keep_appointments
from ringfence.models.network.engine.chance import exponential, key_at, key_for, uniform
from ringfence.models.network.engine.illness import infect
from ringfence.models.network.engine.layout import NOBODY, Run
from ringfence.models.network.engine.people import person_at, touch, was_infected
from ringfence.models.network.engine.queues import push
from ringfence.models.network.engine.structure import shuffled, somebody

#: Where nearly everybody has been infected, an import finds nobody to be after so many draws.
_MOST_DRAWS = 200


@step
def begin_outbreak(run: Run) -> None:
    key = key_for(run.world_key, chance.INDEX_CASES, 0)
    for number in range(run.timeline.index_cases):
        infect(run, touch(run, shuffled(run, key, number)), NOBODY, layout.INDEX)
    if run.timeline.imports_per_day > 0:
        _schedule_import(run, 0)


@step
def _schedule_import(run: Run, number: int) -> None:
    gap = exponential(key_at(run, run.now, chance.IMPORTS, number), 0)
    time = run.now + gap / run.timeline.imports_per_day
    if time < run.timeline.imports_until:
        push(run, run.events, time, layout.IMPORT, 0, number)


@step
def arrive(run: Run, number: int) -> None:
    """A random person who has never been infected comes back infected, protected or not."""
    key = key_at(run, run.now, chance.IMPORTS, number)
    for draw in range(1, _MOST_DRAWS):
        traveller = somebody(run, uniform(key, draw), 0.0)
        if not was_infected(run, traveller):
            index = touch(run, traveller)
            keep_appointments(run, person_at(run, index))
            infect(run, index, NOBODY, layout.IMPORTED)
            break
    _schedule_import(run, number + 1)
