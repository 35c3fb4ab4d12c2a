"""From a scenario's disease and tracing to the courses of a case.

The rings are the scenario's three settings: household, workplace and casual.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ringfence.models.branching.process import Courses
from ringfence.models.contract import Floats, Integers
from ringfence.models.daily_steps import Illness, daily_chance
from ringfence.scenario import Scenario
from ringfence.scenario.policy import Tracing

_RAREST_COURSE = 1e-15
_OUTSIDE_HOME = np.array([0.0, 1.0, 1.0])


class _Ends(NamedTuple):
    """The courses that end in one way, by their last day at large, each weighted by its chance."""

    chance: Floats
    spread: Floats


def untraced(scenario: Scenario, illness: Illness, isolation_days: float) -> Courses:
    """A course for each day of diagnosis, and for each day of recovery without one."""
    found = daily_chance(isolation_days) * illness.recognisable
    at_large, moves = illness.at_large(found), illness.moves[1]
    recovering = (1 - found) * np.maximum(1 - moves.sum(axis=1), 0)
    ends = [_ends(illness, at_large, found, ending) for ending in (found, recovering)]
    chance = np.concatenate([each.chance for each in ends])
    kept = chance > _RAREST_COURSE
    chance = chance[kept]
    spread = np.concatenate([each.spread for each in ends])[kept] / chance[:, None]

    days = np.arange(1, len(at_large) + 1, dtype=np.int64)
    days_at_large = np.tile(days, 2)[kept]
    days_left = np.linalg.solve(np.eye(len(moves)) - moves, np.ones(len(moves))) - 1
    isolated_days = np.append(at_large @ (found * days_left), 0 * days)[kept] / chance
    diagnosed = np.repeat([1, 0], len(days))[kept]

    # With very short stages, some illnesses round to no days at all.
    chance = np.append(chance, illness.skip[1:].prod())
    spread = np.vstack([spread, 0 * days])
    parts = np.array(scenario.r0_parts) * scenario.population.susceptible_share
    infections = spread[:, :, None] * parts
    nobody = np.zeros_like(infections)
    return Courses(
        chance=chance,
        days_at_large=np.append(days_at_large, 0),
        days_ill=np.append(days_at_large + np.rint(isolated_days).astype(np.int64), 0),
        diagnosed=np.append(diagnosed, 0),
        infections=infections,
        clumping=_superspreading(spread, scenario.disease.casual_dispersion),
        uninfected=nobody,
        vaccinated=nobody,
        stopped=nobody,
        traced=nobody,
    )


def _ends(illness: Illness, at_large: Floats, found: Floats, ending: Floats) -> _Ends:
    """`ending` is each cell's chance that the course ends in this way at the end of the day."""
    carried = (1 - found)[:, None] * illness.moves[1]
    # For each wait and cell, the chance of ending after that many more days.
    after = np.empty_like(at_large)
    after[0] = ending
    for wait in range(1, len(after)):
        after[wait] = carried @ after[wait - 1]
    by_wait = after @ (at_large * illness.weight).T
    days = np.arange(len(after))
    waits = days[:, None] - days
    return _Ends(at_large @ ending, np.where(waits >= 0, by_wait[waits, days], 0))


def _superspreading(spread: Floats, dispersion: float | None) -> Floats:
    """Share the dispersion among a course's days, so that its casual total has that dispersion."""
    clumping = np.zeros((*spread.shape, 3))
    if dispersion is not None:
        total = spread.sum(axis=1, keepdims=True)
        np.divide(total, dispersion * spread, out=clumping[:, :, 2], where=spread > 1e-12 * total)
    return clumping


class Visits(NamedTuple):
    """What tracing does to an infected contact, by ring and by the days from their infection to
    their infector's diagnosis: the chances of being protected and of being stopped, if traced."""

    coverage: Floats
    protected: Floats
    stopped: Floats

    def applied_to(self, courses: Courses) -> Courses:
        days = np.arange(1, courses.infections.shape[1] + 1)
        waited: Integers = np.maximum(courses.days_at_large[:, None] - days, 0)
        traced = np.broadcast_to(
            courses.diagnosed[:, None, None] * self.coverage, courses.infections.shape
        )
        return replace(
            courses,
            vaccinated=traced * self.protected[waited],
            stopped=traced * self.stopped[waited],
            traced=traced,
        )


def visits(scenario: Scenario, illness: Illness, tracing: Tracing) -> Visits:
    span = int(illness.first[-1] - illness.first[1])
    # The contact's days since infection at the visit. Beyond these, their illness is over.
    ages = np.arange(len(illness.incubation) + span)
    vaccine = scenario.vaccine
    efficacy = tracing.vaccinate * vaccine.take * vaccine.post_exposure_protection
    # The window is strict, as in the paper, and closes at onset at the latest.
    in_window = np.clip(vaccine.post_exposure_window_days - ages, 0, 1)
    onsets = np.arange(len(illness.incubation))
    protects = efficacy * in_window[:, None] * (ages[:, None] <= onsets)
    still_spreads = (1 - protects) * _spread_if_visited(scenario, illness, tracing, ages)

    delays = (tracing.household_delay_days, tracing.workplace_delay_days, tracing.casual_delay_days)
    chances = np.array([daily_chance(days) for days in delays])
    delay = (ages - np.arange(span)[:, None])[:, :, None]
    # Days waited for the diagnosis × age at the visit × ring.
    timing = np.where(delay > 0, chances * (1 - chances) ** np.maximum(delay - 1, 0), 0)
    protected = np.einsum("war,a->wr", timing, protects @ illness.incubation)
    stopped = np.einsum("war,a->wr", timing, 1 - still_spreads @ illness.incubation)
    coverage = (tracing.household_coverage, tracing.workplace_coverage, tracing.casual_coverage)
    return Visits(np.array(coverage, dtype=float), protected, np.clip(stopped, protected, 1))


def _spread_if_visited(
    scenario: Scenario, illness: Illness, tracing: Tracing, ages: Integers
) -> Floats:
    """A contact's expected spread if visited ÷ if not, by age at the visit × latent period.

    Someone who is already ill is diagnosed by the visit. Anyone else may be watched from then on,
    and may spend the first days at home.
    """
    found = daily_chance(scenario.detection.aware_days) * illness.recognisable
    unseen = np.exp(-scenario.detection.monitored_per_day * tracing.monitor)
    usual, watched = (
        np.append(0, np.cumsum(illness.at_large(chance) @ illness.weight))
        for chance in (found, 1 - (1 - found) * unseen)
    )
    days, days_ill = np.arange(len(usual)), ages[:, None] - np.arange(len(illness.incubation))
    parts = np.array(scenario.r0_parts)
    outside = parts @ _OUTSIDE_HOME / parts.sum() if parts.any() else 0
    blocked = outside * np.interp(days_ill + tracing.quarantine_days, days, watched)
    spread = np.where(days_ill > 0, np.interp(days_ill, days, usual), watched[-1] - blocked)
    return np.asarray(spread / usual[-1] if usual[-1] else np.ones_like(spread))
