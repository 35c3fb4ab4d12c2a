"""Exposures, scheduled from the case's side.

Nobody becomes susceptible again, so only a link's first exposure that is not blocked matters.
It comes when the link's integrated hazard reaches an exponential draw.
"""

import math

from ringfence.jit import passage, step
from ringfence.models.network.engine import chance, layout
from ringfence.models.network.engine.chance import exponential, gamma, subkey, uniform
from ringfence.models.network.engine.distancing import is_blocked
from ringfence.models.network.engine.illness import (
    infect,
    key_at,
    lay_out_course,
    load_by,
    time_of_load,
)
from ringfence.models.network.engine.layout import (
    CASUAL,
    HOME,
    HOUSEHOLD,
    NEVER,
    WORKPLACE,
    Key,
    Person,
    Run,
)
from ringfence.models.network.engine.memory import person_at
from ringfence.models.network.engine.people import touch, was_infected
from ringfence.models.network.engine.queues import push
from ringfence.models.network.engine.structure import household, unshuffled, workplace
from ringfence.models.network.engine.vaccination import keep_appointment


@passage
def schedule_exposures(run: Run, index: int) -> None:
    """All that a new case will cause while at large. The course must be laid out."""
    case = person_at(run.people.address, index)
    # An exposure after the diagnosis is void, unless awareness may yet put the diagnosis off.
    settled = run.aware_at < NEVER or run.awareness_hastens
    most = load_by(run, case, min(case.diagnosis_at if settled else NEVER, case.ends_at))
    _expose_housemates(run, index, HOUSEHOLD, run.exposure_rate[HOUSEHOLD], 0.0, most)
    _expose_colleagues(run, index, most)
    key, rate = strangers_of(run, case)
    number, (load, stranger) = 1, next_stranger(run, key, rate, 0, 0.0)
    while load < most and not run.overflowed:
        if not was_infected(run, stranger):
            _schedule(run, index, stranger, CASUAL, load)
        load, stranger = next_stranger(run, key, rate, number, load)
        number += 1


@step
def send_home(run: Run, index: int) -> None:
    """A diagnosed case with no bed goes on exposing housemates, at a lower rate."""
    case = person_at(run.people.address, index)
    lay_out_course(run, case)
    rate = run.exposure_rate[HOUSEHOLD] * run.policies[run.phase].home_transmission
    least, most = load_by(run, case, run.now), load_by(run, case, case.ends_at)
    _expose_housemates(run, index, HOME, rate, least, most)


@step
def _expose_housemates(
    run: Run, index: int, setting: int, rate: float, least: float, most: float
) -> None:
    case = person_at(run.people.address, index)
    key = key_at(run, run.now, chance.SENT_HOME if setting == HOME else chance.HOUSEMATES, case)
    escape = math.exp(-rate * (most - least))
    first, last = household(run, case.id)
    for housemate in range(first, last):
        draw = uniform(key, housemate)
        if draw > escape and not was_infected(run, housemate):
            _schedule(run, index, housemate, setting, least - math.log(draw) / rate)


@passage
def _expose_colleagues(run: Run, index: int, most: float) -> None:
    case, rate = person_at(run.people.address, index), run.exposure_rate[WORKPLACE]
    key, escape = key_at(run, run.now, chance.COLLEAGUES, case), math.exp(-rate * most)
    first_housemate, last_housemate = household(run, case.id)
    first, last = workplace(run, case.id)
    for seat in range(first, last):
        draw = uniform(key, seat)
        if draw > escape:
            colleague = unshuffled(run, run.seat_key, seat)
            if not (was_infected(run, colleague) or first_housemate <= colleague < last_housemate):
                _schedule(run, index, colleague, WORKPLACE, -math.log(draw) / rate)


@step
def strangers_of(run: Run, case: Person) -> tuple[Key, float]:
    """The key of this case's casual exposures, and their own rate of them."""
    key, rate = key_at(run, case.onset_at, chance.STRANGERS, case), run.exposure_rate[CASUAL]
    if run.casual_dispersion > 0:
        spreading = key_at(run, case.onset_at, chance.SPREADING, case)
        rate *= gamma(spreading, run.casual_dispersion) / run.casual_dispersion
    return key, rate


@step
def next_stranger(run: Run, key: Key, rate: float, number: int, load: float) -> tuple[float, int]:
    """The load at which casual exposure `number` comes, after one at `load`, and whom it meets."""
    stranger = min(int(uniform(key, 2 * number + 1) * run.population), run.population - 1)
    return load + exponential(key, 2 * number) / rate, stranger


@step
def _schedule(run: Run, index: int, target: int, setting: int, load: float) -> None:
    time = time_of_load(run, person_at(run.people.address, index), load)
    push(run, run.events, max(time, run.now), setting, index, target)


@passage
def expose(run: Run, index: int, target: int, setting: int) -> None:
    """An exposure falls due."""
    case = person_at(run.people.address, index)
    if was_infected(run, target) or (case.visit == layout.DIAGNOSED and setting != HOME):
        return
    found = touch(run, target)
    person = person_at(run.people.address, found)
    keep_appointment(run, person)
    if person.safe_from <= run.now:
        return
    if HOUSEHOLD < setting < HOME:
        # The moment tells apart the exposures on one link.
        key = subkey(key_at(run, run.now, chance.RETRY, case), int(run.now * 2.0**50))
        if is_blocked(run, case, person, setting, key):
            if setting == WORKPLACE:
                _try_again(run, index, target, key)
            return
    infect(run, found, case.id, setting)


@passage
def _try_again(run: Run, index: int, colleague: int, key: Key) -> None:
    """Draw a blocked link's next exposure from this moment."""
    case = person_at(run.people.address, index)
    lay_out_course(run, case)
    load = load_by(run, case, run.now) + exponential(key, 1) / run.exposure_rate[WORKPLACE]
    if load < load_by(run, case, case.ends_at):
        # Always a little later, so that the next draw has a new key.
        time = max(time_of_load(run, case, load), run.now + 1e-9)
        push(run, run.events, time, WORKPLACE, index, colleague)
