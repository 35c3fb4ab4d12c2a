"""The daily update. Its steps are numbered as on the model's page."""

from typing import NamedTuple

import numpy as np

from ringfence.jit import kernel, step
from ringfence.models.contract import Floats, Integers
from ringfence.models.daily_steps import Timer, is_on

#: Pools of uninfected people, and the vaccine that is left. UNPROTECTED had a dose that failed, or
#: refused one. IMMUNE_UNCALLED were immune from the start, and still await a campaign's dose.
POOLS = 6
SUSCEPTIBLE, UNPROTECTED, PROTECTED, IMMUNE_UNCALLED, REMOVED, STOCK = range(POOLS)
#: Rows of the infected (by cell of the illness) and of the uninfected contacts (by day listed).
FREE, HELD, VACCINATED = range(3)
#: Columns of the result. The first five count the day's events; the rest hold at its end.
COLUMNS = 13
(
    INFECTIONS,
    CASES,
    DIAGNOSES,
    VISITS,
    DOSES,
    CAPTURE_RATE,
    BACKLOG,
    ISOLATED,
    QUARANTINED,
    INFECTED,
    CAMPAIGN_ON,
    PEOPLE,
    SMALLEST,
) = range(COLUMNS)


class Chain(NamedTuple):
    """The arrays of an `Illness`. Entering `counted_stage` makes someone a case."""

    first: Integers
    skip: Floats
    leave: Floats
    weight: Floats
    recognisable: Floats
    counted_stage: int


class Rates(NamedTuple):
    """`early` values hold until the alarm. Contacts are a day's, for each recognisable case."""

    population: float
    r0: float
    initial_cases: float
    immune_share: float
    early_isolation: float
    isolation: float
    early_contacts: float
    contacts: float
    visits_per_day: float
    doses_per_day: float
    efficacy: float
    post_exposure_efficacy: float
    window_days: float
    stock: float
    uptake: float = 1.0
    held_back_doses: float = 0.0


class Plan(NamedTuple):
    """When things happen, counted in diagnoses or days, and the model's switches."""

    days: int
    listed_days: int
    alarm: Timer
    ring: Timer
    mass: Timer
    bounded_tracing: bool = True
    contacts_stay_immune: bool = True
    lists_before_start: bool = True
    vaccinates_contacts: bool = True
    screens_immune: bool = False


@kernel
def epidemic(chain: Chain, rates: Rates, plan: Plan) -> Floats:
    """Days 0 to `plan.days` × columns."""
    out = np.zeros((plan.days + 1, COLUMNS))
    pools = np.zeros(POOLS)
    sick, contacts = np.zeros((3, len(chain.leave))), np.zeros((3, plan.listed_days))
    immune = min(rates.immune_share * rates.population, rates.population - rates.initial_cases)
    pools[SUSCEPTIBLE] = rates.population - rates.initial_cases - immune
    pools[PROTECTED if plan.screens_immune else IMMUNE_UNCALLED] = immune
    pools[STOCK] = rates.stock
    _infect(chain, rates.initial_cases, FREE, sick, pools, out[0])
    _count(chain, rates, sick, contacts, pools, out[0])

    reached = np.full((3, 2), np.inf)
    diagnoses, ring_has_started = 0.0, False
    for day in range(1, plan.days + 1):
        today = out[day]
        aware = is_on(plan.alarm, reached[0], diagnoses, day)
        ring = is_on(plan.ring, reached[1], diagnoses, day)
        mass = is_on(plan.mass, reached[2], diagnoses, day)
        ring_has_started |= ring
        isolation = rates.isolation if aware else rates.early_isolation
        per_case = rates.contacts if aware else rates.early_contacts

        met, capture = _rates(chain, rates, plan, isolation, per_case, ring, sick, contacts)
        infections, named = _transmit(chain, rates, sick, contacts, pools)
        listed = 0.0
        if ring or (plan.lists_before_start and not ring_has_started):
            listed = min(pools[SUSCEPTIBLE], max(0.0, (1 - rates.immune_share) * met - named))
            pools[SUSCEPTIBLE] -= listed
        _isolate(chain, isolation, sick, today)
        _age_infected(chain, sick, pools, today)
        _age_contacts(rates, plan, contacts, pools)
        _trace(chain, rates, capture, isolation, listed, named, sick, contacts, today)
        _infect(chain, capture * isolation * named, HELD, sick, pools, today)
        _infect(chain, infections - capture * isolation * named, FREE, sick, pools, today)
        if ring and plan.vaccinates_contacts:
            _vaccinate_ring(chain, rates, plan, sick, contacts, pools, today)
        if mass:
            _vaccinate_mass(rates, contacts, pools, today)

        today[CAPTURE_RATE], today[CAMPAIGN_ON] = capture, mass
        _count(chain, rates, sick, contacts, pools, today)
        today[BACKLOG] *= ring
        diagnoses += today[DIAGNOSES]
    return out


@step
def _total(values: Floats, row: int, first: int, end: int) -> float:
    total = 0.0
    for cell in range(first, end):
        total += values[row, cell]
    return total


@step
def _with_immune(susceptible_contacts: float, rates: Rates) -> float:
    """Immune contacts are not followed, but take the same work as the others."""
    return susceptible_contacts / (1 - rates.immune_share) if rates.immune_share < 1 else 0.0


@step
def _rates(
    chain: Chain,
    rates: Rates,
    plan: Plan,
    isolation: float,
    per_case: float,
    ring: bool,
    sick: Floats,
    contacts: Floats,
) -> tuple[float, float]:
    """Step 1: the day's contacts of free, recognisable cases, and the capture rate r."""
    met = 0.0
    for cell in range(sick.shape[1]):
        met += per_case * chain.recognisable[cell] * sick[FREE, cell]
    if not ring or rates.visits_per_day == 0:
        return met, 0.0
    load, most = isolation * met, 1.0
    if plan.bounded_tracing:
        untraced = _with_immune(_total(contacts, FREE, 0, contacts.shape[1]), rates)
        load, most = load + untraced + _total(sick, FREE, 0, sick.shape[1]), isolation
    return met, min(most, rates.visits_per_day / load) if load > 0 else most


@step
def _transmit(
    chain: Chain, rates: Rates, sick: Floats, contacts: Floats, pools: Floats
) -> tuple[float, float]:
    """Step 2: new infections, and those of them that come from recognisable cases."""
    pressure, recognised = 0.0, 0.0
    for cell in range(chain.first[1], sick.shape[1]):
        spread = chain.weight[cell] * sick[FREE, cell]
        pressure += spread
        recognised += spread * chain.recognisable[cell]
    force = min(1.0, rates.r0 / rates.population * pressure)
    exposed = pools[SUSCEPTIBLE] + pools[UNPROTECTED] + _total(contacts, FREE, 0, contacts.shape[1])
    pools[SUSCEPTIBLE] *= 1 - force
    pools[UNPROTECTED] *= 1 - force
    for cell in range(contacts.shape[1]):
        contacts[FREE, cell] *= 1 - force
    infections = force * exposed
    return infections, infections * (recognised / pressure) if pressure > 0 else 0.0


@step
def _isolate(chain: Chain, isolation: float, sick: Floats, today: Floats) -> None:
    """Step 4."""
    found = 0.0
    for cell in range(chain.first[1], sick.shape[1]):
        moved = isolation * chain.recognisable[cell] * sick[FREE, cell]
        sick[FREE, cell] -= moved
        sick[HELD, cell] += moved
        found += moved
    today[DIAGNOSES] += found


@step
def _age_infected(chain: Chain, sick: Floats, pools: Floats, today: Floats) -> None:
    """Step 5. Those vaccinated in vain fall ill in isolation, like the others who are held."""
    in_vain = _age_stage(chain, 0, VACCINATED, 0.0, sick)
    for row in (FREE, HELD):
        leavers = _age_stage(chain, 0, row, 0.0, sick)
        if row == HELD:
            leavers += in_vain
            today[DIAGNOSES] += leavers
        for stage in range(1, len(chain.skip)):
            if stage == chain.counted_stage:
                today[CASES] += leavers
            leavers = _age_stage(chain, stage, row, leavers, sick)
        pools[REMOVED] += leavers


@step
def _age_stage(chain: Chain, stage: int, row: int, entrants: float, sick: Floats) -> float:
    """Move one stage on by a day and let in its entrants. Returns those who leave it."""
    leavers = entrants * chain.skip[stage]
    staying = entrants - leavers
    for cell in range(chain.first[stage], chain.first[stage + 1]):
        here = sick[row, cell]
        sick[row, cell] = staying
        leavers += here * chain.leave[cell]
        staying = here * (1 - chain.leave[cell])
    return float(leavers)


@step
def _age_contacts(rates: Rates, plan: Plan, contacts: Floats, pools: Floats) -> None:
    """Step 5, for the uninfected."""
    last = contacts.shape[1] - 1
    pools[SUSCEPTIBLE] += contacts[FREE, last] + contacts[HELD, last]
    if plan.contacts_stay_immune:
        pools[PROTECTED] += rates.efficacy * contacts[VACCINATED, last]
        pools[UNPROTECTED] += (1 - rates.efficacy) * contacts[VACCINATED, last]
    else:
        pools[SUSCEPTIBLE] += contacts[VACCINATED, last]
    for row in range(3):
        entering = 0.0
        for cell in range(last + 1):
            contacts[row, cell], entering = entering, contacts[row, cell]


@step
def _trace(
    chain: Chain,
    rates: Rates,
    capture: float,
    isolation: float,
    listed: float,
    named: float,
    sick: Floats,
    contacts: Floats,
    today: Floats,
) -> None:
    """Step 6: hold a share of everyone untraced, and add the day's uninfected contacts."""
    at_once = capture * isolation
    infected, ill, uninfected = at_once * named, 0.0, at_once * listed
    if capture > 0:
        for cell in range(sick.shape[1]):
            moved = capture * sick[FREE, cell]
            sick[FREE, cell] -= moved
            sick[HELD, cell] += moved
            infected += moved
            ill += moved * (cell >= chain.first[1])
        for cell in range(contacts.shape[1]):
            uninfected += capture * contacts[FREE, cell]
            contacts[FREE, cell] *= 1 - capture
    contacts[HELD, 0], contacts[FREE, 0] = uninfected, (1 - at_once) * listed
    today[DIAGNOSES] += ill
    today[VISITS] = infected + _with_immune(uninfected, rates)


@step
def _infect(
    chain: Chain, people: float, row: int, sick: Floats, pools: Floats, today: Floats
) -> None:
    """Step 6: put the newly infected in the first cell, passing over stages of no days."""
    today[INFECTIONS] += people
    for stage in range(len(chain.skip)):
        if stage == chain.counted_stage:
            today[CASES] += people
        if stage == 1 and row == HELD:
            today[DIAGNOSES] += people
        sick[row, chain.first[stage]] += people * (1 - chain.skip[stage])
        people *= chain.skip[stage]
    pools[REMOVED] += people


@step
def _vaccinate_ring(
    chain: Chain,
    rates: Rates,
    plan: Plan,
    sick: Floats,
    contacts: Floats,
    pools: Floats,
    today: Floats,
) -> None:
    """Step 7. When the stock is short, the same share of every cell gets a dose."""
    uninfected = _total(contacts, HELD, 0, contacts.shape[1])
    wanted = uninfected if plan.screens_immune else _with_immune(uninfected, rates)
    wanted += _total(sick, HELD, 0, chain.first[1])
    doses = min(wanted, pools[STOCK])
    if doses <= 0:
        return
    share = doses / wanted
    pools[STOCK] -= doses
    today[DOSES] += doses
    for cell in range(contacts.shape[1]):
        contacts[VACCINATED, cell] += share * contacts[HELD, cell]
        contacts[HELD, cell] *= 1 - share
    saved = 0.0
    for cell in range(chain.first[1]):
        dosed = share * sick[HELD, cell]
        protection = rates.post_exposure_efficacy * min(1.0, max(0.0, rates.window_days - cell))
        sick[HELD, cell] -= dosed
        sick[VACCINATED, cell] += dosed * (1 - protection)
        saved += dosed * protection
    pools[PROTECTED] += saved


@step
def _vaccinate_mass(rates: Rates, contacts: Floats, pools: Floats, today: Floats) -> None:
    """Step 8. Everyone is called once; those who refuse stay susceptible."""
    susceptible = pools[SUSCEPTIBLE] + _total(contacts, FREE, 0, contacts.shape[1])
    willing = rates.uptake * (susceptible + pools[IMMUNE_UNCALLED])
    doses = min(rates.doses_per_day, willing, pools[STOCK] - rates.held_back_doses)
    if doses <= 0:
        return
    called, protection = doses / willing, rates.uptake * rates.efficacy
    pools[STOCK] -= doses
    today[DOSES] += doses
    pools[PROTECTED] += called * (protection * susceptible + pools[IMMUNE_UNCALLED])
    pools[UNPROTECTED] += called * (1 - protection) * susceptible
    pools[SUSCEPTIBLE] *= 1 - called
    pools[IMMUNE_UNCALLED] *= 1 - called
    for cell in range(contacts.shape[1]):
        contacts[FREE, cell] *= 1 - called


@step
def _count(
    chain: Chain, rates: Rates, sick: Floats, contacts: Floats, pools: Floats, today: Floats
) -> None:
    """The counts at the end of a day, with the two that show whether the books balance."""
    ill, cells, listed = chain.first[1], sick.shape[1], contacts.shape[1]
    untraced = _total(contacts, FREE, 0, listed)
    held = _total(contacts, HELD, 0, listed) + _total(contacts, VACCINATED, 0, listed)
    incubating = _total(sick, HELD, 0, ill) + _total(sick, VACCINATED, 0, ill)
    today[BACKLOG] = _with_immune(untraced, rates)
    today[QUARANTINED] = _with_immune(held, rates) + incubating
    today[ISOLATED] = _total(sick, HELD, ill, cells)
    today[INFECTED] = _total(sick, FREE, 0, cells) + incubating + today[ISOLATED]
    today[PEOPLE] = today[INFECTED] + untraced + held
    today[SMALLEST] = pools[STOCK]
    for pool in range(STOCK):
        today[PEOPLE] += pools[pool]
        today[SMALLEST] = min(today[SMALLEST], pools[pool])
