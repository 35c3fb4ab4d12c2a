"""The model on its paper's own parameters."""

import bisect
import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from ringfence.cancel import checkpoint
from ringfence.i18n import N_
from ringfence.models.contract import Runs, Setup
from ringfence.models.daily_steps import (
    HALF_A_PERSON,
    Illness,
    Timer,
    day_chances,
    repeated,
    stock_ran_out,
)
from ringfence.models.workforce import engine
from ringfence.models.workforce.engine import Plan, Rates
from ringfence.models.workforce.inputs import Inputs, cliff_notes, series_of, totals_of
from ringfence.models.workforce.parameters import Parameters

#: The search for the boundary between mass and ring goes up to this many initial cases.
MOST_INITIAL_CASES = 100_000
_RASH = 2
_CORRECTED_WINDOW_DAYS = 4


def inputs_of(p: Parameters, variant: str) -> Inputs:
    corrected = variant == "corrected"

    def switch(value: bool | None) -> bool:
        return corrected if value is None else value

    lengths = [day_chances(days) for days in (p.incubation_days, p.prodrome_days, p.rash_days)]
    spread = [p.prodrome_spread_share, 1 - p.prodrome_spread_share]
    window = _CORRECTED_WINDOW_DAYS if corrected else len(lengths[0]) - 1
    bounded = switch(p.bounded_tracing)
    # With bounded tracing, the same workers must also vaccinate those whom they trace.
    days_per_visit = 1 / p.visits_per_worker_day + bounded / p.doses_per_worker_day
    rates = Rates(
        population=p.population,
        r0=p.r0,
        initial_cases=p.initial_cases,
        immune_share=p.immune_share,
        early_isolation=0,
        isolation=p.isolation_chance_per_day,
        early_contacts=p.contacts_per_day,
        contacts=p.contacts_per_day,
        visits_per_day=p.workers / days_per_visit,
        doses_per_day=p.workers * p.doses_per_worker_day,
        efficacy=p.vaccine_efficacy,
        post_exposure_efficacy=p.vaccine_efficacy,
        window_days=window if p.protection_window is None else p.protection_window,
        stock=p.stock,
    )
    never, started, switch_time = Timer(), Timer(start_day=p.start_day - 1.0), p.switch_day - 1.0
    alarm, ring, mass = {
        "none": (never, never, never),
        "mass": (started if switch(p.isolate_in_mass) else never, never, started),
        "ring": (started, started, never),
        "ring_then_mass": (
            started,
            started._replace(stop_day=switch_time),
            Timer(start_day=switch_time),
        ),
    }[p.strategy]
    plan = Plan(
        days=p.days,
        listed_days=p.quarantine_days,
        alarm=alarm,
        ring=ring,
        mass=mass,
        bounded_tracing=bounded,
        contacts_stay_immune=switch(p.contacts_stay_immune),
        lists_before_start=bounded and ring != never,
        screens_immune=p.screen_immune,
    )
    return Inputs(Illness.from_stages(lengths, spread, [False, True]), _RASH, rates, plan)


def mass_beats_ring_from(parameters: Parameters, variant: str) -> int | None:
    """The fewest initial cases at which mass gives fewer cases than ring; None if there is none."""
    strategies = [
        inputs_of(parameters.model_copy(update={"strategy": name}), variant)
        for name in ("mass", "ring")
    ]

    def mass_wins(initial_cases: int) -> bool:
        checkpoint()
        mass, ring = (
            each._replace(rates=each.rates._replace(initial_cases=initial_cases)).cases()
            for each in strategies
        )
        return mass < ring * (1 - 1e-9)

    # Ring can win again when nearly everyone is infected, so climb before bisecting.
    most, loses = min(MOST_INITIAL_CASES, parameters.population), 0
    for rung in sorted({min(2**power, most) for power in range(math.ceil(math.log2(most)) + 1)}):
        if mass_wins(rung):
            return bisect.bisect_left(range(rung), True, lo=loses + 1, key=mass_wins)
        loses = rung
    return None


class PaperSetup(Setup):
    """Here `cases` are the paper's patients: those who reach the rash."""

    deterministic = True

    def __init__(self, parameters: Parameters, variant: str) -> None:
        self.parameters, self.variant = parameters, variant
        self.inputs = inputs_of(parameters, variant)

    def run(
        self, replicates: Sequence[int], seed: int, *, daily: bool = False, finish: bool = False
    ) -> Runs:
        p, days = self.parameters, self.inputs.solve()
        cases, doses = days[:, engine.CASES].sum(), days[:, engine.DOSES].sum()
        totals = {
            "cases": cases,
            "infected": days[:, engine.INFECTIONS].sum(),
            "deaths": cases * p.case_fatality,
            "vaccine_deaths": doses * p.vaccine_deaths_per_million / 1e6,
            "vaccine_serious_events": doses * p.vaccine_serious_events_per_million / 1e6,
            "doses": doses,
            "stock_out": stock_ran_out(doses, p.stock),
            **totals_of(days),
        }
        series = {}
        if daily:
            series = series_of(days) | {
                "infected_so_far": np.cumsum(days[:, engine.INFECTIONS]),
                "capture_rate": days[:, engine.CAPTURE_RATE],
            }
        return repeated(replicates, bool(totals["eliminated"]), totals, series)

    @cached_property
    def exact(self) -> Mapping[str, float | None]:  # type: ignore[override]
        boundary = mass_beats_ring_from(self.parameters, self.variant)
        return self.inputs.reproduction() | {"mass_beats_ring_from_initial_cases": boundary}

    @cached_property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        p = self.parameters
        notes = cliff_notes(self.inputs) if p.strategy.startswith("ring") else []
        if p.immune_share:
            note = N_(
                "r0 is for a population with no immunity; with this share immune, a case infects "
                "{r}. contacts_per_day should count immune contacts too."
            )
            notes.append(note.format(r=f"{p.r0 * (1 - p.immune_share):.3g}"))
        if self.inputs.solve()[-1, engine.INFECTED] >= HALF_A_PERSON:
            notes.append(N_("The outbreak is unfinished on the last day, so its totals will grow."))
        if self.variant == "published":
            notes.append(N_("The published variant favours ring vaccination. Plan with corrected."))
        return tuple(notes)


def paper(parameters: Parameters, variant: str) -> PaperSetup:
    return PaperSetup(parameters, variant)
