"""From tables to the record that the kernel reads."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringfence.models.network.engine import layout
from ringfence.models.network.tables import People, ScaledBeta, Tables
from ringfence.scenario import Policy
from ringfence.scenario.durations import Duration
from ringfence.scenario.policy import Lever, Trigger

_FAMILIES = {
    "uniform": layout.UNIFORM,
    "gamma": layout.GAMMA,
    "lognormal": layout.LOGNORMAL,
    "weibull": layout.WEIBULL,
}
#: In the order of the engine's codes.
LEVERS = ("tracing", "campaign", "distancing", "isolation")
_NO_TRIGGER = (math.inf, math.inf, 0.0)
#: Closing "every workplace in a day" takes about a second of it.
_FASTEST_CLOSURE = 1e6


def pack(tables: Tables) -> NDArray[np.void]:
    """An array of one `layout.RUN`, with no buffers yet."""
    runs = np.zeros(1, layout.RUN)
    run = runs[0]
    _pack_people(run, tables.people)
    _pack_disease(run, tables)
    _pack_vaccine(run, tables)
    _pack_timeline(run, tables)
    return runs


def household_blocks(people: People) -> list[tuple[int, int]]:
    """For each household size, the size and the end of its block of people."""
    shares = {size: share for size, share in sorted(people.household_sizes.items()) if share > 0}
    mean = sum(size * share for size, share in shares.items())
    ends = np.cumsum([size * int(people.size * share / mean) for size, share in shares.items()])
    ends[-1] = people.size
    return list(zip(shares, ends.tolist(), strict=True))


def _pack_people(run: Any, people: People) -> None:
    for number, (size, end) in enumerate(household_blocks(people)):
        run["block_household"][number], run["block_end"][number] = size, end
    low_bits = people.size.bit_length() // 2
    run["population"], run["low_bits"] = people.size, low_bits
    run["high_size"] = -(-people.size >> low_bits)
    run["workers"] = round(people.workplace_share * people.size)
    for name in ("workplace_size", "immune_share", "old_vaccine_share", "old_protection"):
        run[name] = getattr(people, name)


def _duration(days: Duration | ScaledBeta) -> tuple[int, float, float, float, float]:
    if isinstance(days, ScaledBeta):
        return layout.BETA, days.offset, days.scale, days.shape, days.second_shape
    return _FAMILIES[days.family], *days.standard_form(), 0.0


def _pack_disease(run: Any, tables: Tables) -> None:
    severities = tables.severities
    run["index_cases"], run["exposure_rate"] = tables.index_cases, tables.exposure_rates
    run["casual_dispersion"] = tables.casual_dispersion or 0
    run["incubation"] = _duration(tables.incubation)
    run["severity_count"], run["stage_count"] = len(severities), len(severities[0].stages)
    shares = np.array([(each.share_unvaccinated, each.share_vaccinated) for each in severities])
    run["severity_below"][:, : len(severities)] = (shares.cumsum(axis=0) / shares.sum(axis=0)).T
    for row, severity in enumerate(severities):
        for number, stage in enumerate(severity.stages):
            packed = (_duration(stage.days), stage.diagnosis_rate, stage.infectivity, stage.death)
            run["stages"][row * layout.MOST_STAGES + number] = packed
    rates = run["stages"]["diagnosis_rate"]
    run["awareness_hastens"] = (rates[:, 1] >= rates[:, 0]).all()


def _pack_vaccine(run: Any, tables: Tables) -> None:
    dose = tables.dose
    for name in ("take", "protection_at_once", "protection_later", "days_to_protection"):
        run[name] = getattr(dose, name)
    run["abort_chance"], run["abort_window"] = dose.abort_chance, _duration(dose.abort_window)
    run["soften_chance"], run["soften_window"] = dose.soften_chance, _duration(dose.soften_window)
    run["vaccine_death_chance"] = dose.death_chance
    run["days_to_vaccine_death"] = dose.days_to_death
    run["stock"] = tables.stock
    run["paper_campaign"] = run["windows_delay_onset"] = tables.paper_rules


def _pack_timeline(run: Any, tables: Tables) -> None:
    history, (before, after) = tables.history, run["policies"]
    today = history.today if history else 0
    run["today"], run["horizon"] = today, today + tables.days
    run["most_cases"], run["known_from"] = tables.stop_at_cases, math.inf
    _pack_policy(after, tables.policy, today, known=history is not None)
    if history is None:
        return
    run["most_cases_before"] = history.most_cases
    if history.aware_day is not None:
        run["known_from"] = min(max(history.aware_day, 0), today)
    known = history.aware_day is not None
    _pack_policy(before, history.policy, run["known_from"] if known else 0, known=known)
    for timing, name in zip(after["timing"], LEVERS, strict=True):
        timing["carried_over"] = getattr(history.policy, name) == getattr(tables.policy, name)


def _pack_policy(packed: Any, policy: Policy, begins_at: float, *, known: bool) -> None:
    """`known` says that the outbreak is already known when the policy begins."""
    values: dict[str, Any] = {"begins_at": begins_at, "beds_otherwise": math.inf}
    acting: dict[int, Lever] = {}
    if (tracing := policy.tracing) and tracing.visits_per_day > 0:
        acting[layout.TRACING] = tracing
        settings = ("household", "workplace", "casual")
        values |= {
            "coverage": [getattr(tracing, f"{name}_coverage") for name in settings],
            "delay": [getattr(tracing, f"{name}_delay_days") for name in settings],
            "visits_per_day": tracing.visits_per_day,
            "quarantine_days": tracing.quarantine_days,
            "depth": tracing.depth,
            "vaccinate": tracing.vaccinate,
            "monitor": tracing.monitor,
            "ring_1_first": tracing.priority == "ring1" and tracing.depth == 2,
        }
    if (campaign := policy.campaign) and campaign.doses_per_day > 0 and campaign.uptake > 1e-9:
        acting[layout.CAMPAIGN] = campaign
        values |= {
            "campaign_per_day": campaign.doses_per_day,
            "uptake": campaign.uptake,
            "held_back": campaign.held_back_doses,
        }
    if distancing := policy.distancing:
        acting[layout.DISTANCING] = distancing
        share = distancing.workplaces_closed_per_day
        values |= {
            "closure_rate": -math.log1p(-share) if share < 1 else _FASTEST_CLOSURE,
            "stay_home": distancing.stay_home_share,
            "casual_reduction": distancing.casual_reduction,
        }
    if isolation := policy.isolation:
        acting[layout.ISOLATION] = isolation
        values |= {
            "beds": isolation.beds,
            "beds_otherwise": isolation.beds_otherwise,
            "home_transmission": isolation.home_transmission,
        }
    for name, value in values.items():
        packed[name] = value
    for number, lever in acting.items():
        packed["timing"][number] = _timing(lever, known)


def _timing(lever: Lever, known: bool) -> tuple[Any, ...]:
    start, stop = _trigger(lever.start), _trigger(lever.stop) if lever.stop else _NO_TRIGGER
    if lever.start.unconditional:
        start = (0 if known else 1, math.inf, lever.start.delay_days)
    longest = lever.stop.delay_days if lever.stop and lever.stop.unconditional else math.inf
    return start, stop, longest, True, False


def _trigger(trigger: Trigger) -> tuple[float, float, float]:
    diagnoses = math.inf if trigger.diagnoses is None else trigger.diagnoses
    return diagnoses, math.inf if trigger.day is None else trigger.day, trigger.delay_days
