"""The update. Its steps are numbered as on the model's page."""

import numpy as np

from ringfence.jit import kernel, step
from ringfence.models.averages import (
    CAMPAIGN_ON,
    CASES,
    CONTROL_ON,
    DIAGNOSES,
    DOSES,
    HALF_A_PERSON,
    INFECTIONS,
    ISOLATED,
    VACCINATOR_DOSES,
    bury,
    imports,
)
from ringfence.models.contract import Floats
from ringfence.models.field import Response, begin_response, dose_workers, ratio, review
from ringfence.models.timers import goes_on, is_on
from ringfence.models.tracers import worker_days
from ringfence.models.workforce import layout
from ringfence.models.workforce.contacts import (
    age_contacts,
    plan_work,
    trace_the_well,
    vaccinate_mass,
    vaccinate_ring,
    with_immune,
)
from ringfence.models.workforce.infected import (
    age_infected,
    arrive,
    diagnose,
    exposures,
    infect,
    total,
    transmit,
    weighed,
)
from ringfence.models.workforce.layout import (
    FREE,
    HELD,
    HIDDEN,
    INFECTED,
    PEOPLE,
    STOCK,
    SUSCEPTIBLE,
    UNLISTED,
    VACCINATED,
    VISITS,
    Chain,
    Model,
)

__all__ = ["CASES", "DOSES", "INFECTED", "INFECTIONS", "PEOPLE", "VISITS", "epidemic"]


@kernel
def epidemic(chain: Chain, model: Model, response: Response) -> Floats:
    """Time 0 and each step × columns."""
    field, tracers, horizon = model.field, model.tracers, model.horizon
    days = 1 / horizon.steps_per_day
    out = np.zeros((horizon.last_day * horizon.steps_per_day + 1, layout.COLUMNS))
    sick, contacts = np.zeros((layout.ROWS, len(chain.leave))), np.zeros((3, model.listed_steps))
    pools, every_stage = np.zeros(layout.POOLS), np.ones(len(chain.leave))
    begin_response(field, response)
    _begin(model, sick, pools, out[0])
    _count(chain, model, sick, contacts, pools, out[0])

    reached, number, ring_has_started = np.full((3, 2), np.inf), 0, False
    # The last two are carried from one step to the next.
    cases, diagnoses, funerals, found = 0.0, 0.0, 0.0, 0.0
    while goes_on(horizon, number * days, cases, out[number, INFECTED] >= HALF_A_PERSON):
        now, number = number * days, number + 1
        today = out[number]
        review(field, response, diagnoses, now)
        finding = model.aware if is_on(model.awareness, reached[0], diagnoses, now) else model.early
        alarmed = min(1.0, max(0.0, (now + days - field.alarm_day) / days))
        before, after = alarmed * finding.before, alarmed * finding.after
        isolation = before + after - before * after
        ring = is_on(tracers.timer, reached[1], diagnoses, now)
        ring_has_started |= ring

        recognisable = weighed(sick[FREE], chain.recognisable, chain.first[1])
        recognisable += weighed(sick[UNLISTED], chain.recognisable, chain.first[1])
        met = alarmed * finding.contacts * recognisable + model.contacts_of_the_found * found
        checks = out[number - 1, layout.WATCHED] * days
        capture, checked = plan_work(model, ring, isolation, met, checks, sick, contacts)

        diagnose(chain, response, UNLISTED, before, chain.recognisable, sick, today)
        care, elsewhere, traceable, recognised = exposures(chain, model, response, sick)
        infections = transmit(model, response, care, elsewhere + funerals, contacts, pools, today)
        traceable = infections * min(1.0, ratio(traceable, care + elsewhere + funerals))
        named, listed = traceable * recognised, 0.0
        if ring or (model.lists_before_start and not ring_has_started):
            listed = min(pools[SUSCEPTIBLE], max(0.0, (1 - model.immune_share) * met - named))
            pools[SUSCEPTIBLE] -= listed
        diagnose(chain, response, UNLISTED, after, chain.recognisable, sick, today)

        kept = tracers.watch_share * checked
        found, undiagnosed, no_bed = age_infected(chain, model, response, kept, sick, pools, today)
        buried, funerals = bury(field, response, undiagnosed + no_bed, days, today)
        today[DIAGNOSES] += alarmed * buried * undiagnosed
        age_contacts(model, contacts, pools)

        at_once = capture * isolation * model.traces_within_a_step
        ill = diagnose(chain, response, HIDDEN, capture, every_stage, sick, today)
        found += ill + alarmed * buried * undiagnosed
        incubating, uninfected = trace_the_well(chain, capture, sick, contacts)
        contacts[HELD, 0], contacts[FREE, 0] = uninfected + at_once * listed, (1 - at_once) * listed
        infect(at_once * named, HELD, sick, today)
        infect(traceable - at_once * named, FREE, sick, today)
        arrivals = arrive(imports(field, now, days), pools)
        infect(infections - traceable + arrivals, UNLISTED, sick, today)
        well = incubating + at_once * named + with_immune(contacts[HELD, 0], model)
        _book_work(model, well, ill, checks * checked, out, number)

        if ring:
            vaccinate_ring(chain, model, sick, contacts, pools, today)
        today[VACCINATOR_DOSES] = dose_workers(field, response, pools[STOCK], days)
        today[DOSES] += today[VACCINATOR_DOSES]
        pools[STOCK] -= today[VACCINATOR_DOSES]
        today[CAMPAIGN_ON] = is_on(model.campaign, reached[2], diagnoses, now)
        if today[CAMPAIGN_ON]:
            vaccinate_mass(model, contacts, pools, today)

        today[layout.CAPTURE_RATE], today[CONTROL_ON] = capture, response.controlling
        _count(chain, model, sick, contacts, pools, today)
        today[layout.BACKLOG] *= ring
        cases, diagnoses = cases + today[CASES], diagnoses + today[DIAGNOSES]
    return out[: number + 1]


@step
def _begin(model: Model, sick: Floats, pools: Floats, today: Floats) -> None:
    immune = min(model.immune_share * model.population, model.population - model.initial_cases)
    pools[SUSCEPTIBLE] = model.population - model.initial_cases - immune
    pools[layout.PROTECTED if model.screens_immune else layout.IMMUNE_UNCALLED] = immune
    pools[STOCK] = model.stock
    traceable = model.initial_cases * model.traceable_at_first
    infect(traceable, FREE, sick, today)
    infect(model.initial_cases - traceable, UNLISTED, sick, today)


@step
def _book_work(
    model: Model, well: float, ill: float, checks: float, out: Floats, number: int
) -> None:
    """A step's visits and checks, and those whom they leave under watch or at home."""
    tracers, today = model.tracers, out[number]
    today[layout.WELL_VISITS], today[VISITS], today[layout.CHECKS] = well, well + ill, checks
    today[layout.FIELD_WORK] = worker_days(tracers, well + ill, checks)
    for column, days, share in (
        (layout.WATCHED, tracers.follow_up_days, tracers.checked_share),
        (layout.KEPT_HOME, tracers.quarantine_days, 1.0),
    ):
        visited = number - np.rint(days * model.horizon.steps_per_day)
        released = out[int(visited), layout.WELL_VISITS] if visited > 0 else 0.0
        today[column] = max(0.0, out[number - 1, column] + share * (well - released))


@step
def _count(
    chain: Chain, model: Model, sick: Floats, contacts: Floats, pools: Floats, today: Floats
) -> None:
    """The counts at the end of a step, with the two that show whether the books balance."""
    ill = chain.first[1]
    untraced, held = total(contacts[FREE]), total(contacts[HELD]) + total(contacts[VACCINATED])
    incubating = total(sick[HELD, :ill]) + total(sick[VACCINATED, :ill])
    today[layout.BACKLOG] = with_immune(untraced, model)
    today[layout.QUARANTINED] = with_immune(held, model) + incubating
    today[ISOLATED] = total(sick[HELD, ill:])
    today[INFECTED] = incubating + today[ISOLATED] + total(sick[FREE]) + total(sick[UNLISTED])
    for row in range(HIDDEN, layout.ROWS):
        today[INFECTED] += total(sick[row, ill:])
    today[PEOPLE] = today[INFECTED] + untraced + held + total(pools[:STOCK])
    today[layout.SMALLEST] = min(pools)
