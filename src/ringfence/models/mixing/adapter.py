"""A scenario and a policy in the mixing model."""

import math
from collections.abc import Sequence
from itertools import dropwhile

from ringfence.i18n import N_
from ringfence.models.contract import Runs, Setup, Unsupported
from ringfence.models.daily_steps import (
    daily_chance,
    deterministic_notes,
    deterministic_outcomes,
    repeated,
    shared_notes,
    timer_of,
)
from ringfence.models.mixing import engine
from ringfence.models.mixing.calibration import calibrate
from ringfence.models.mixing.series import end_day, series_of, solve
from ringfence.scenario import Policy, Scenario
from ringfence.scenario.policy import Distancing


class ScenarioSetup(Setup):
    """A run always reaches the horizon, and doses and closures are counted until then."""

    deterministic = True

    def __init__(self, scenario: Scenario, policy: Policy) -> None:
        self.scenario = scenario
        people, vaccine, fitted = scenario.population, scenario.vaccine, calibrate(scenario)
        campaign, distancing = policy.campaign, policy.distancing or Distancing()
        # The model's window is at least a day, so a shorter one protects only in proportion.
        in_window = min(1.0, vaccine.post_exposure_window_days)
        initial_cases = scenario.outbreak.initial_cases
        self.rates = engine.Rates(
            households=people.size / (1 + people.housemates),
            household_size=1 + people.housemates,
            initial_cases=initial_cases,
            immune_share=min(1 - people.susceptible_share, 1 - initial_cases / people.size),
            home_spread=fitted.home_spread,
            site_spread=fitted.site_spread,
            general_spread=fitted.general_spread,
            to_late=fitted.to_late,
            to_infectious=fitted.to_infectious,
            to_quarantine=fitted.to_quarantine,
            release=daily_chance(_days_in_isolation(scenario)),
            stay_home_share=distancing.stay_home_share,
            sites_closed_per_day=distancing.workplaces_closed_per_day,
            general_site_reduction=distancing.casual_reduction,
            doses_per_day=campaign.doses_per_day if campaign else 0,
            efficacy=vaccine.full_efficacy,
            post_exposure_efficacy=vaccine.take * vaccine.post_exposure_protection * in_window,
            stock=vaccine.stock,
            uptake=campaign.uptake if campaign else 1,
            held_back_doses=campaign.held_back_doses if campaign else 0,
        )
        apart = timer_of(policy.distancing)
        self.plan = engine.Plan(
            days=scenario.run.days,
            campaign=timer_of(campaign),
            closure=apart,
            staying_home=apart,
            general_site=apart,
            counts_diagnoses=True,
            published=False,
        )
        self.notes = (*_notes(scenario, policy), *fitted.notes)
        self.exact = {
            "r0": None,
            "r_isolation": people.susceptible_share * (fitted.at_home + fitted.away),
            "generation_days": fitted.generation_days,
        }

    def run(
        self, replicates: Sequence[int], seed: int, *, daily: bool = False, finish: bool = False
    ) -> Runs:
        days, people = solve(self.rates, self.plan), self.scenario.population
        cases, doses = days[:, engine.CASES].sum(), days[:, engine.DOSES].sum()
        workplaces = people.size * people.workplace_share / people.workplace_size
        end = end_day(days)
        totals = deterministic_outcomes(self.scenario, cases, doses) | {
            "eliminated": end < self.plan.days,
            "campaign_launched": days[:, engine.CAMPAIGN_ON].max(),
            "peak_isolated": days[:, engine.ISOLATED].max(),
            "peak_quarantined": days[:, engine.QUARANTINED].max(),
            "workplace_days_closed": workplaces * days[:, engine.CLOSED_SHARE].sum(),
            "duration_days": end,
        }
        return repeated(replicates, end < self.plan.days, totals, series_of(days) if daily else {})


def adapt(scenario: Scenario, policy: Policy) -> ScenarioSetup:
    if policy.tracing:
        raise Unsupported(N_("It has no contact tracing."))
    return ScenarioSetup(scenario, policy)


def _days_in_isolation(scenario: Scenario) -> float:
    """The mean rest of the illness, for a case who is diagnosed before it ends."""
    stages = dropwhile(lambda stage: not stage.recognisable, scenario.disease.stages)
    ill, delay = sum(stage.days.mean for stage in stages), scenario.detection.aware_days
    return ill / -math.expm1(-ill / delay) - delay


def _notes(scenario: Scenario, policy: Policy) -> list[str]:
    detection = scenario.detection
    notes = [
        N_(
            "Every diagnosed case's household is also quarantined and vaccinated, "
            "and infects nobody from then on."
        ),
        N_("Every case spreads until found, so there is no R0, and stages vary widely."),
        *deterministic_notes(scenario, policy, vaccinates=bool(policy.campaign)),
        *shared_notes(scenario, policy, detection.aware_days),
    ]
    if detection.unaware_days != detection.aware_days:
        notes.append(
            N_("The first cases are found as fast as later ones: unaware_days is ignored.")
        )
    if policy.distancing and policy.distancing.workplaces_closed_per_day:
        notes.append(
            N_("Closing workplaces also keeps people out of crowds, cutting casual spread.")
        )
    return notes
