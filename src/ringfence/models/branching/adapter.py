"""A scenario and a policy as a branching process."""

import math
from collections.abc import Sequence

import numpy as np

from ringfence.i18n import N_
from ringfence.models.branching import engine
from ringfence.models.branching.courses import untraced, visits
from ringfence.models.branching.parameters import MOST_CASES
from ringfence.models.branching.process import Process
from ringfence.models.branching.simulation import Simulation
from ringfence.models.contract import Ending, Runs, Setup, Unsupported
from ringfence.models.daily_steps import daily_chance, illness_of, shared_notes, timer_of
from ringfence.scenario import Policy, Scenario
from ringfence.scenario.policy import Tracing

#: Beyond this share of the population, it matters that susceptible people never run out.
_SMALL_SHARE = 0.05


class ScenarioSetup(Setup):
    """Here `cases` counts everyone who falls ill, under monitoring or not."""

    def __init__(self, scenario: Scenario, policy: Policy) -> None:
        self.scenario, self.tracing = scenario, policy.tracing
        illness, detection = illness_of(scenario), scenario.detection
        first = untraced(scenario, illness, detection.unaware_days)
        later = untraced(scenario, illness, detection.aware_days)
        self.visits_per_diagnosis = 0.0
        if policy.tracing:
            response = visits(scenario, illness, policy.tracing)
            first, later = response.applied_to(first), response.applied_to(later)
            at_large = illness.spread(daily_chance(detection.aware_days)).share
            strangers = scenario.r0_parts.casual * at_large
            people = (scenario.population.housemates, scenario.population.colleagues, strangers)
            self.visits_per_diagnosis = float(response.coverage @ people)
        self.process = Process(
            illness.incubation,
            first,
            later,
            scenario.outbreak.initial_cases,
            scenario.disease.case_fatality,
        )
        self.simulation = Simulation(self.process)
        self.notes = tuple(_notes(scenario, policy))
        unhindered = illness.spread(0)
        self.exact = {
            "r0": sum(scenario.r0_parts) * unhindered.share,
            "r_isolation": later.total(later.infections),
            "r_effective": later.r,
            "generation_days": unhindered.generation_days,
        }

    def run(
        self, replicates: Sequence[int], seed: int, *, daily: bool = False, finish: bool = False
    ) -> Runs:
        scenario, vaccine = self.scenario, self.scenario.vaccine
        horizon, cap = scenario.run.days, scenario.stop_at_cases
        if finish:
            cap = max(cap, int(_SMALL_SHARE * scenario.population.size))
        limits = engine.Limits(horizon, min(cap, MOST_CASES), True)
        runs = self.simulation.follow(replicates, seed, limits, horizon + 1 if daily else 0)

        vaccinating = bool(self.tracing and self.tracing.vaccinate)
        cases = runs.totals[engine.CASES] + runs.totals[engine.MONITORED]
        visited = runs.totals[engine.DIAGNOSES] * self.visits_per_diagnosis
        doses = visited * vaccinating
        last_known = np.where(runs.totals[engine.CAPPED], runs.totals[engine.LAST_DAY], horizon)
        totals = {
            "cases": cases,
            "deaths": runs.totals[engine.DEATHS],
            "vaccine_deaths": doses * vaccine.deaths_per_million / 1e6,
            "doses": doses,
            "contained": 1.0 * (cases < scenario.contained_below_cases),
            "eliminated": 1.0 * (runs.endings == Ending.ELIMINATED),
            "vaccine_serious_events": doses * vaccine.serious_events_per_million / 1e6,
            "visits": visited,
            "peak_isolated": runs.totals[engine.PEAK_ISOLATED],
            "duration_days": np.minimum(runs.totals[engine.LAST_ILL], last_known),
        }
        daily_visits = runs.events[engine.DIAGNOSED] * self.visits_per_diagnosis
        series = {
            "cases": runs.onsets + runs.events[engine.MONITORED_ONSETS],
            "diagnoses": runs.events[engine.DIAGNOSED],
            "visits": daily_visits,
            "doses": daily_visits * vaccinating,
            "doses_used": np.cumsum(daily_visits * vaccinating, axis=1),
            "isolated": runs.isolated,
        }
        return Runs(runs.replicates, runs.endings, totals, series if daily else {})


def adapt(scenario: Scenario, policy: Policy) -> ScenarioSetup:
    if policy.campaign:
        raise Unsupported(N_("It has no mass campaign."))
    if policy.distancing:
        raise Unsupported(N_("It has no closures or distancing."))
    if policy.tracing and policy.tracing.depth > 1:
        raise Unsupported(N_("It cannot trace the contacts of contacts."))
    if policy.tracing and not _always_on(policy.tracing):
        raise Unsupported(N_("It cannot start tracing after the first diagnosis, or stop it."))
    if scenario.contained_below_cases > MOST_CASES:
        reason = N_("It cannot follow more than {cases} cases, too few to decide containment here.")
        raise Unsupported(reason.format(cases=f"{MOST_CASES:,}"))
    return ScenarioSetup(scenario, policy)


def _always_on(tracing: Tracing) -> bool:
    timer = timer_of(tracing)
    prompt = timer.start_count <= 1 or timer.start_day == 0
    return prompt and timer.start_delay == 0 and tracing.stop is None


def _notes(scenario: Scenario, policy: Policy) -> list[str]:
    detection, tracing = scenario.detection, policy.tracing
    delays = [detection.unaware_days, detection.aware_days]
    notes = []
    if detection.unaware_days != detection.aware_days:
        notes.append(
            N_("All initial cases, and no others, are found as slowly as before the alarm.")
        )
    if scenario.contained_below_cases > _SMALL_SHARE * scenario.population.size:
        notes.append(N_("Susceptible people never run out, which overstates spread among so few."))
    if tracing:
        delays += [tracing.household_delay_days, tracing.workplace_delay_days]
        delays += [tracing.casual_delay_days] if tracing.casual_coverage else []
        if tracing.visits_per_day < math.inf:
            notes.append(N_("Tracing capacity is ignored: every traceable contact is visited."))
        if tracing.vaccinate and scenario.vaccine.stock < math.inf:
            notes.append(
                N_("The vaccine stock is ignored: doses are the demand, and may exceed it.")
            )
        if tracing.vaccinate:
            notes.append(
                N_(
                    "A dose helps only a contact who is already infected, "
                    "and contacts shared by several cases are counted each time."
                )
            )
        if tracing.quarantine_days:
            notes.append(N_("Quarantine cuts spread, but the people in it are not counted."))
    return notes + shared_notes(scenario, policy, *delays)
