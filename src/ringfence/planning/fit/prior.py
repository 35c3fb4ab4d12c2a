"""The unknowns of a fit, and the outbreak that one draw of them describes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.models import network
from ringfence.models.contract import Floats
from ringfence.models.network.setup import NetworkSetup
from ringfence.planning.fit.target import Target
from ringfence.planning.unknowns.draws import as_changes, check_uncertainty, values_at
from ringfence.scenario import Policy, Scenario
from ringfence.scenario.ranges import Range
from ringfence.surveillance.cases import Cases
from ringfence.surveillance.dates import day_of

INTRODUCED, LEAD = "outbreak.initial_cases", "outbreak.days_to_first_onset"
#: The value of each unknown in one draw.
Values = Mapping[str, float]


@dataclass(frozen=True)
class Prior:
    scenario: Scenario
    target: Target
    #: When the response began, in days from the first case; None for the first diagnosis.
    aware_day: int | None
    #: The scenario puts the introduction so early that the file must have missed some cases.
    missed_cases: bool

    @classmethod
    def of(cls, scenario: Scenario, cases: Cases, target: Target) -> "Prior":
        """`[uncertainty]`, with wide ranges for the introduction where it gives none."""
        outbreak, disease = scenario.outbreak, scenario.disease
        shortest, longest = disease.incubation_days.quantile(np.array([0.0005, 0.995]))
        if target.by_report:
            longest += sum(stage.days.mean for stage in disease.stages)
        lead = outbreak.days_to_first_onset
        first_wave = target.known[: math.ceil(longest)].sum()
        most = min(max(20, round(2 * first_wave)), scenario.population.size)
        # Draws of the first are rounded, and of the second rounded down.
        defaults = {
            INTRODUCED: Range(log_uniform=(0.5, most + 0.49)),
            LEAD: Range(uniform=(int(shortest), longest) if lead is None else (lead, lead)),
        }
        ranges = scenario.uncertainty | defaults | scenario.uncertainty
        scenario = scenario.model_copy(update={"uncertainty": ranges})
        check_uncertainty(scenario)
        aware = outbreak.aware_from
        day = None if aware is None else day_of(aware, cases.calendar, "outbreak.aware_from")
        start = cases.curve.first_day + target.offset
        aware_day = None if day is None else day - start
        return cls(scenario, target, aware_day, ranges[LEAD].bounds[1] > longest + 1)

    @property
    def ranges(self) -> Mapping[str, Range]:
        return self.scenario.uncertainty

    def values(self, shares: Floats) -> list[Values]:
        """The draws at these rows of quantiles."""
        draws = (as_changes(self.scenario, row) for row in values_at(self.scenario, shares))
        return [draw | {LEAD: math.floor(draw[LEAD])} for draw in draws]

    def is_whole(self, name: str) -> bool:
        return name == LEAD or self.scenario.number_type(name) is int

    def setup(
        self, values: Values, later: Scenario | None = None, policy: str = ""
    ) -> NetworkSetup:
        """The outbreak under the response in place, and from today under `later`'s policy.

        `later` may differ from the fitted scenario as far as `check_same_past` allows. Whatever
        it has changed stands, even if the fit drew a value for it.
        """
        drawn = self.scenario.change({**values, "uncertainty": None})
        current = _in_place(drawn)
        lead = int(values[LEAD])
        history = network.History(
            policy=current,
            aware_day=None if self.aware_day is None else lead + self.aware_day,
            today=lead + self.target.days,
            most_cases=self.target.most_cases,
        )
        if later is None:
            return network.adapt(drawn, current, history)
        levers = later.policies[policy] if policy else current
        if policy in drawn.policies:
            fitted = (
                each.policies[policy].model_dump(mode="json") for each in (self.scenario, drawn)
            )
            levers = Policy.model_validate(_merged(levers.model_dump(mode="json"), *fitted))
        changes: dict[str, object] = {"run": later.run}
        if later.vaccine.stock != self.scenario.vaccine.stock:
            changes["vaccine"] = drawn.vaccine.model_copy(update={"stock": later.vaccine.stock})
        return network.adapt(drawn.model_copy(update=changes), levers, history)

    def check_same_past(self, later: Scenario) -> None:
        """A change to anything but the response from today would rewrite the fitted past."""
        before, after = self.scenario.to_dict(), later.to_dict()
        if not _in_place(self.scenario).vaccinates:
            before["vaccine"]["stock"] = after["vaccine"]["stock"]
        for section in ("disease", "population", "outbreak", "detection", "vaccine"):
            for name in before[section].keys() | after[section].keys():
                if before[section].get(name) != after[section].get(name):
                    fix = N_(
                        "With a case file only a policy's settings can be varied, since this one "
                        "would also change the outbreak so far."
                    )
                    raise InputError(f"{section}.{name}", None, fix)


def _in_place(scenario: Scenario) -> Policy:
    name = scenario.outbreak.current_policy
    return scenario.policies[name] if name else Policy()


def _merged(wanted: object, stated: object, drawn: object) -> object:
    """What is wanted, with the drawn value wherever it still stands as the scenario stated it."""
    if isinstance(wanted, dict) and isinstance(stated, dict) and isinstance(drawn, dict):
        return {name: _merged(wanted[name], stated[name], drawn[name]) for name in wanted}
    return drawn if wanted == stated else wanted
