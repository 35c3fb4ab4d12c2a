"""A scenario and a policy in the workforce model."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ringfence.i18n import N_
from ringfence.models.contract import Runs, Setup, Unsupported
from ringfence.models.daily_steps import (
    Timer,
    daily_chance,
    deterministic_notes,
    deterministic_outcomes,
    illness_of,
    repeated,
    shared_notes,
    timer_of,
)
from ringfence.models.workforce import engine
from ringfence.models.workforce.engine import Plan, Rates
from ringfence.models.workforce.inputs import Inputs, cliff_notes, series_of, totals_of
from ringfence.scenario import Policy, Scenario

#: Contacts stay listed or quarantined until this share of the infected would have fallen ill.
_INCUBATIONS_COVERED = 0.99
_FIRST_STAGE = 1


def _inputs(scenario: Scenario, policy: Policy) -> Inputs:
    people, vaccine, illness = scenario.population, scenario.vaccine, illness_of(scenario)
    tracing, campaign = policy.tracing, policy.campaign
    early = daily_chance(scenario.detection.unaware_days)
    later = daily_chance(scenario.detection.aware_days)
    # A case is at large for 1/q days, so this many a day gives its real number of contacts.
    contacts = people.housemates + people.colleagues
    rates = Rates(
        population=people.size,
        r0=scenario.disease.r0,
        initial_cases=scenario.outbreak.initial_cases,
        immune_share=1 - people.susceptible_share,
        early_isolation=early,
        isolation=later,
        early_contacts=contacts * early,
        contacts=contacts * later,
        visits_per_day=tracing.visits_per_day if tracing else 0,
        doses_per_day=campaign.doses_per_day if campaign else 0,
        efficacy=vaccine.full_efficacy,
        post_exposure_efficacy=vaccine.take * vaccine.post_exposure_protection,
        window_days=vaccine.post_exposure_window_days,
        stock=vaccine.stock,
        uptake=campaign.uptake if campaign else 1,
        held_back_doses=campaign.held_back_doses if campaign else 0,
    )
    plan = Plan(
        days=scenario.run.days,
        listed_days=max(1, int(np.searchsorted(illness.incubation.cumsum(), _INCUBATIONS_COVERED))),
        alarm=Timer(start_count=1.0),
        ring=timer_of(tracing),
        mass=timer_of(campaign),
        lists_before_start=tracing is not None,
        vaccinates_contacts=bool(tracing and tracing.vaccinate),
    )
    return Inputs(illness, _FIRST_STAGE, rates, plan)


class ScenarioSetup(Setup):
    """Here `cases` counts onsets of illness. A run always reaches the horizon."""

    deterministic = True

    def __init__(self, scenario: Scenario, policy: Policy) -> None:
        self.scenario, self.policy = scenario, policy
        self.inputs = _inputs(scenario, policy)
        self.exact = self.inputs.reproduction()

    def run(
        self, replicates: Sequence[int], seed: int, *, daily: bool = False, finish: bool = False
    ) -> Runs:
        days = self.inputs.solve()
        cases, doses = days[:, engine.CASES].sum(), days[:, engine.DOSES].sum()
        totals = deterministic_outcomes(self.scenario, cases, doses) | totals_of(days)
        totals["campaign_launched"] = days[:, engine.CAMPAIGN_ON].max()
        series = series_of(days) if daily else {}
        return repeated(replicates, bool(totals["eliminated"]), totals, series)

    @cached_property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        scenario, policy, detection = self.scenario, self.policy, self.scenario.detection
        vaccinates = bool(policy.campaign) or self.inputs.plan.vaccinates_contacts
        notes = [
            N_("Everyone mixes at random: there are no households or workplaces."),
            *deterministic_notes(scenario, policy, vaccinates),
            *shared_notes(scenario, policy, detection.unaware_days, detection.aware_days),
        ]
        if policy.tracing:
            quarantine = N_(
                "Everyone traced is quarantined, for {days} days or through their illness, "
                "whatever the policy says of monitoring and quarantine."
            )
            notes += [
                N_(
                    "Every infected person can be traced, even an initial case or a stranger: "
                    "the policy's coverage and delays are ignored."
                ),
                quarantine.format(days=self.inputs.plan.listed_days),
                *cliff_notes(self.inputs),
            ]
        if policy.campaign:
            notes.append(N_("A campaign's doses go only to people who are not yet infected."))
        return tuple(notes)


def adapt(scenario: Scenario, policy: Policy) -> ScenarioSetup:
    if policy.distancing:
        raise Unsupported(N_("It has no closures or distancing."))
    if policy.tracing and policy.tracing.depth > 1:
        raise Unsupported(N_("It cannot trace the contacts of contacts."))
    return ScenarioSetup(scenario, policy)
