"""The daily update. Its steps are numbered as on the model's page."""

import math
from typing import NamedTuple

import numpy as np

from ringfence.jit import kernel, step
from ringfence.models.contract import Floats
from ringfence.models.daily_steps import Timer, is_on

# Households outside quarantine are a tiers × classes × members array.
UNVACCINATED, VACCINATED = range(2)
#: Classes S, A, B, I and J, by the furthest that any member's infection has come.
CLEAR, EARLY, LATE, INFECTIOUS, NEWLY_INFECTIOUS = range(5)
#: Members: households, and people who are susceptible, in early or late incubation, or infectious.
N, S, A, B, I = range(5)  # noqa: E741
#: Columns of the result. The first five count the day's events; the rest hold at its end.
COLUMNS = 16
(
    CASES,
    INFECTIONS,
    AVERTED,
    DIAGNOSES,
    DOSES,
    QUARANTINED,
    ISOLATED,
    INCUBATING,
    INFECTED_AT_LARGE,
    CLOSED_SHARE,
    CAMPAIGN_ON,
    GENERAL_SITE_CUT,
    STOCK,
    RELEASED,
    HOUSEHOLDS,
    SMALLEST,
) = range(COLUMNS)


class Rates(NamedTuple):
    """The three spreads are one infectious person's daily rates, at home for each housemate."""

    households: float
    household_size: float
    initial_cases: float
    immune_share: float
    home_spread: float
    site_spread: float
    general_spread: float
    to_late: float
    to_infectious: float
    to_quarantine: float
    release: float
    stay_home_share: float
    sites_closed_per_day: float
    general_site_reduction: float
    doses_per_day: float
    efficacy: float
    post_exposure_efficacy: float
    stock: float
    uptake: float = 1.0
    held_back_doses: float = 0.0


class Plan(NamedTuple):
    """The timers count the people now infectious, or with `counts_diagnoses` all those found."""

    days: int
    campaign: Timer
    closure: Timer
    staying_home: Timer
    general_site: Timer
    counts_diagnoses: bool
    published: bool


@kernel
def epidemic(rates: Rates, plan: Plan) -> Floats:
    """Days 0 to `plan.days` × columns."""
    out = np.zeros((plan.days + 1, COLUMNS))
    homes, quarantine, moving = np.zeros((2, 5, 5)), np.zeros(5), np.zeros((5, 5))
    susceptible = rates.households * rates.household_size * (1 - rates.immune_share)
    homes[UNVACCINATED, CLEAR, N], homes[UNVACCINATED, CLEAR, S] = rates.households, susceptible
    out[0, STOCK] = rates.stock
    _infect(min(1.0, _ratio(rates.initial_cases, susceptible)), rates, homes, out[0])
    _count(rates, homes, quarantine, out[0])

    reached = np.full((4, 2), np.inf)
    diagnoses, open_share = 0.0, 1.0
    for day in range(1, plan.days + 1):
        today = out[day]
        today[STOCK], today[RELEASED] = out[day - 1, STOCK], out[day - 1, RELEASED]
        today[CASES] = rates.to_infectious * (quarantine[B] + _total(homes, B))
        _quarantine(rates, homes, quarantine, today)
        for tier in range(2):
            _progress(rates, homes[tier], today)

        diagnoses += today[DIAGNOSES]
        signal = diagnoses if plan.counts_diagnoses else _total(homes, I) + quarantine[I]
        closing = is_on(plan.closure, reached[0], signal, day)
        open_share = (1 - rates.sites_closed_per_day) * open_share if closing else 1.0
        today[CLOSED_SHARE] = 1 - open_share
        today[CAMPAIGN_ON] = is_on(plan.campaign, reached[1], signal, day)
        today[GENERAL_SITE_CUT] = is_on(plan.general_site, reached[2], signal, day)
        at_home = rates.stay_home_share * is_on(plan.staying_home, reached[3], signal, day)

        if today[CAMPAIGN_ON]:
            _vaccinate(rates, plan.published, homes, moving, today)
        for tier in range(2):
            for member in range(5):
                homes[tier, INFECTIOUS, member] += homes[tier, NEWLY_INFECTIOUS, member]
                homes[tier, NEWLY_INFECTIOUS, member] = 0
        _infect(_risk_away(rates, at_home, open_share, homes, today), rates, homes, today)
        _count(rates, homes, quarantine, today)
    return out


@step
def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else 0.0


@step
def _any_of(chance: float, tries: float) -> float:
    """H(x, k): the chance of at least one success."""
    if tries == 0:
        return 0.0
    return 1.0 if chance >= 1 else -math.expm1(tries * math.log1p(-chance))


@step
def _per_household(people: float, households: float, rates: Rates) -> float:
    return min(rates.household_size, max(1.0, _ratio(people, households)))


@step
def _total(homes: Floats, member: int) -> float:
    total = 0.0
    for tier in range(2):
        for kind in range(5):
            total += homes[tier, kind, member]
    return total


@step
def _quarantine(rates: Rates, homes: Floats, held: Floats, today: Floats) -> None:
    """Step 1. Unvaccinated entrants get a dose unless they are already ill."""
    found, p, q = rates.to_quarantine, rates.to_late, rates.to_infectious
    unvaccinated, vaccinated = homes[UNVACCINATED, INFECTIOUS], homes[VACCINATED, INFECTIOUS]
    need = found * max(0.0, rates.household_size * unvaccinated[N] - unvaccinated[I])
    doses = min(need, today[STOCK])
    saved = rates.post_exposure_efficacy * _ratio(doses, need) * (found * unvaccinated[A])
    today[STOCK] -= doses
    today[DOSES], today[AVERTED] = doses, saved
    today[RELEASED] += rates.release * held[N]
    today[DIAGNOSES] = found * (unvaccinated[I] + vaccinated[I])

    held[N] = (1 - rates.release) * held[N] + found * (unvaccinated[N] + vaccinated[N])
    early = held[A] + (found * unvaccinated[A] - saved) + found * vaccinated[A]
    late = held[B] + found * (unvaccinated[B] + vaccinated[B])
    today[DIAGNOSES] += q * late
    held[I] = (1 - rates.release) * held[I] + today[DIAGNOSES]
    held[A], held[B] = (1 - p) * early, (1 - q) * late + p * early
    for member in range(5):
        unvaccinated[member] *= 1 - found
        vaccinated[member] *= 1 - found


@step
def _progress(rates: Rates, tier: Floats, today: Floats) -> None:
    """Step 2: progression, and infection at home, in one tier."""
    p, q = rates.to_late, rates.to_infectious

    n, s, a, b, i = _members(tier, INFECTIOUS)
    f = min(1.0, rates.home_spread * _ratio(i, n))
    today[INFECTIONS] += f * s
    _put(tier, INFECTIOUS, n, (1 - f) * s, (1 - p) * a + f * s, (1 - q) * b + p * a, i + q * b)

    n, s, a, b, i = _members(tier, LATE)
    go = max(q, _any_of(q, _per_household(b, n, rates)))
    stay = 1 - go
    _put(tier, NEWLY_INFECTIOUS, go * n, go * s, go * (1 - p) * a, (go - q) * b + go * p * a, q * b)
    _put(tier, LATE, stay * n, stay * s, stay * (1 - p) * a, stay * (b + p * a), 0.0)

    n, s, a, b, i = _members(tier, EARLY)
    go = max(p, _any_of(p, _per_household(a, n, rates)))
    tier[LATE, N] += go * n
    tier[LATE, S] += go * s
    tier[LATE, A] += (go - p) * a
    tier[LATE, B] += p * a
    _put(tier, EARLY, (1 - go) * n, (1 - go) * s, (1 - go) * a, 0.0, 0.0)


@step
def _members(tier: Floats, kind: int) -> tuple[float, float, float, float, float]:
    return tier[kind, N], tier[kind, S], tier[kind, A], tier[kind, B], tier[kind, I]


@step
def _put(tier: Floats, kind: int, n: float, s: float, a: float, b: float, i: float) -> None:
    tier[kind, N], tier[kind, S], tier[kind, A], tier[kind, B], tier[kind, I] = n, s, a, b, i


@step
def _vaccinate(rates: Rates, published: bool, homes: Floats, moving: Floats, today: Floats) -> None:
    """Step 4. Those who refuse move to the vaccinated tier too, as if their dose had failed."""
    willing = 0.0
    for kind in range(5):
        willing += rates.uptake * rates.household_size * homes[UNVACCINATED, kind, N]
    doses = min(rates.doses_per_day, willing, today[STOCK] - rates.held_back_doses)
    if doses <= 0:
        return
    today[STOCK] -= doses
    today[DOSES] += doses
    called = doses / willing
    for kind in range(5):
        for member in range(5):
            moving[kind, member] = called * homes[UNVACCINATED, kind, member]
            homes[UNVACCINATED, kind, member] *= 1 - called

    cured = rates.uptake * rates.post_exposure_efficacy
    cleared = cured ** _per_household(moving[EARLY, A], moving[EARLY, N], rates)
    for kind in range(5):
        today[AVERTED] += cured * moving[kind, A]
        moving[kind, S] *= 1 - rates.uptake * rates.efficacy
        moving[kind, A] *= 1 - cured
    for member in (N, S):
        moving[CLEAR, member] += cleared * moving[EARLY, member]
        moving[EARLY, member] *= 1 - cleared
    if published:
        earlier = homes[VACCINATED, INFECTIOUS]
        for member in (B, I):
            moving[INFECTIOUS, member] = moving[INFECTIOUS, N] * _ratio(earlier[member], earlier[N])
    for kind in range(5):
        for member in range(5):
            homes[VACCINATED, kind, member] += moving[kind, member]


@step
def _risk_away(
    rates: Rates, at_home: float, open_share: float, homes: Floats, today: Floats
) -> float:
    """Step 5: a susceptible person's chance of infection at a daily site or the general site."""
    people = rates.households * rates.household_size
    pressure = (1 - at_home) ** 2 * open_share * _total(homes, I) / people
    general = min(1.0, rates.general_spread * open_share * pressure)
    general *= 1 - rates.general_site_reduction * today[GENERAL_SITE_CUT]
    return float(general + (1 - general) * min(1.0, rates.site_spread * pressure))


@step
def _infect(risk: float, rates: Rates, homes: Floats, today: Floats) -> None:
    """INFECT(x): every susceptible person outside quarantine runs this risk."""
    size = rates.household_size
    for number in range(2):
        tier = homes[number]
        for kind in (EARLY, LATE, INFECTIOUS):
            today[INFECTIONS] += risk * tier[kind, S]
            tier[kind, A] += risk * tier[kind, S]
            tier[kind, S] *= 1 - risk
        n, s = tier[CLEAR, N], tier[CLEAR, S]
        each = risk * min(1.0, _ratio(s, size * n))
        anyone, housemate = _any_of(each, size), _any_of(each, size - 1)
        today[INFECTIONS] += risk * s
        tier[EARLY, N] += anyone * n
        tier[EARLY, S] += (1 - risk) * housemate * s
        tier[EARLY, A] += risk * s
        tier[CLEAR, N], tier[CLEAR, S] = (1 - anyone) * n, (1 - risk) * (1 - housemate) * s


@step
def _count(rates: Rates, homes: Floats, held: Floats, today: Floats) -> None:
    """The counts at the end of a day, with those that show whether the books balance."""
    incubating = _total(homes, A) + _total(homes, B)
    today[QUARANTINED], today[ISOLATED] = rates.household_size * held[N], held[I]
    today[INCUBATING] = incubating + held[A] + held[B]
    today[INFECTED_AT_LARGE] = incubating + _total(homes, I)
    today[HOUSEHOLDS] = _total(homes, N) + held[N] + today[RELEASED]
    smallest = 0.0
    for member in range(5):
        smallest = min(smallest, held[member])
        for kind in range(5):
            smallest = min(smallest, homes[0, kind, member], homes[1, kind, member])
    today[SMALLEST] = smallest
