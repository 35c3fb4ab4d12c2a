"""From a scenario and cases to a fit, and to fitted outbreaks that planning can carry on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ringfence.i18n import N_
from ringfence.models.contract import Floats
from ringfence.planning.fit.cautions import fit_notes, handover_notes, why_not
from ringfence.planning.fit.prior import Prior
from ringfence.planning.fit.record import Fit, Forecast, Period, Spread, Unknown
from ringfence.planning.fit.replay import Replays, no_replays
from ringfence.planning.fit.search import FEWEST_KEPT, Kept, search
from ringfence.planning.fit.target import Target
from ringfence.planning.running.runner import Runner
from ringfence.planning.simulate import Adapter
from ringfence.scenario import Scenario
from ringfence.surveillance.cases import Cases

#: Each run costs time in proportion to its cases, and tens of thousands are needed.
MOST_CASES = 1000
MOST_DAYS = 730
MOST_KEPT = 400
FORECAST_DAYS = 28
_FUTURES = 5
_PRIOR_DRAWS = 1000


@dataclass(frozen=True)
class Fitted:
    """`scenario` has a replicate for each kept run, and its limits on cases count from today."""

    fit: Fit
    scenario: Scenario
    adapter: Adapter = no_replays
    #: Draws × days of new cases under the response in place.
    paths: Floats | None = None


def fit_cases(scenario: Scenario, cases: Cases, runner: Runner) -> Fitted:
    target = Target.of(cases)
    prior = Prior.of(scenario, cases, target)
    fit = Fit(
        verdict="too_large",
        as_of=cases.day(cases.days - 1),
        cases=cases.curve.total,
        excluded=cases.excluded,
        reading=cases.reading,
        current_policy=scenario.outbreak.current_policy,
        aware_from=scenario.outbreak.aware_from,
        notes=cases.notes,
    )
    if fit.cases > MOST_CASES or target.days > MOST_DAYS:
        reason = N_(
            "The outbreak is too large to fit: the limits are {cases} cases and {days} days. "
            "ringfence estimate gives Rt and a projection at any size."
        ).format(cases=f"{MOST_CASES:,}", days=MOST_DAYS)
        return Fitted(fit.model_copy(update={"reason": reason}), scenario)

    wanted = min(max(scenario.run.replicates, FEWEST_KEPT), MOST_KEPT)
    found = search(prior, wanted, scenario.run.seed, runner)
    weeks = _weeks(cases, target, found.runs)
    fit = fit.model_copy(update={"simulated_runs": found.simulated, "weeks": weeks})
    if not found.fit:
        update = {"verdict": "nothing_fits", "reason": why_not(weeks)}
        return Fitted(fit.model_copy(update=update), scenario)

    infected = Spread.of(np.array([run.infected_now for run in found.runs]), whole=True)
    later = _from_today(scenario, len(found.runs), infected.median)
    paths, exact = _carry_on(prior, found.runs, runner)
    unknowns = _unknowns(prior, found.runs)
    fitted = {
        "verdict": "fitted",
        "kept_runs": len(found.runs),
        "tolerance": found.tolerance,
        "unknowns": unknowns,
        "infected_now": infected,
        "forecast": _forecast(cases, paths),
        "notes": (
            *cases.notes,
            *fit_notes(prior, found, weeks, unknowns),
            *handover_notes(later, infected),
        ),
    }
    replays = Replays(prior, found.runs, scenario.run.seed, exact)
    return Fitted(fit.model_copy(update=fitted), later, replays, paths)


def _from_today(scenario: Scenario, kept: int, infected: float) -> Scenario:
    """Those incubating or ill today stand for the initial cases in the default limits."""
    run = scenario.run
    like = scenario.outbreak.model_copy(update={"initial_cases": int(infected)})
    limit = scenario.model_copy(update={"outbreak": like}).contained_below_cases
    limit = min(limit, run.stop_at_cases or limit)
    return scenario.change({"run.replicates": kept, "run.contained_below_cases": limit})


def _carry_on(
    prior: Prior, runs: Sequence[Kept], runner: Runner
) -> tuple[Floats, dict[str, float | None]]:
    """Some futures of each kept run, and the means of what the model knows exactly."""
    brief = prior.scenario.change({"run.days": FORECAST_DAYS})
    tasks = [partial(_futures, prior, brief, run) for run in runs]
    paths, exact = zip(*runner.map(tasks, len(tasks), N_("Forecasting")), strict=True)
    known = {name: [each[name] for each in exact if each[name] is not None] for name in exact[0]}
    return np.vstack(paths), {n: float(np.mean(v)) if v else None for n, v in known.items()}


def _futures(prior: Prior, brief: Scenario, run: Kept) -> tuple[Floats, dict[str, float | None]]:
    setup = prior.setup(run.values, brief)
    futures = range(1, _FUTURES + 1)
    made = setup.run(
        [run.replicate] * _FUTURES, brief.run.seed, daily=True, finish=True, futures=futures
    )
    return made.daily["diagnoses" if prior.target.by_report else "cases"], dict(setup.exact)


def _period(cases: Cases, start: int, daily: Floats, observed: float | None = None) -> Period:
    return Period(
        date_start=cases.day(start),
        date_end=cases.day(start + daily.shape[1] - 1),
        observed=observed,
        simulated=Spread.of(daily.sum(axis=1), whole=True),
    )


def _weeks(cases: Cases, target: Target, runs: Sequence[Kept]) -> tuple[Period, ...]:
    """Weeks that end today; the first may be short."""
    seen = np.array([run.seen for run in runs])
    weeks = [slice(max(0, end - 7), end) for end in range(target.days, 0, -7)][::-1]
    return tuple(
        _period(cases, target.offset + week.start, seen[:, week], float(target.known[week].sum()))
        for week in (weeks if runs else ())
    )


def _forecast(cases: Cases, paths: Floats) -> Forecast:
    weeks = (
        _period(cases, cases.days + n, paths[:, n : n + 7]) for n in range(0, FORECAST_DAYS, 7)
    )
    return Forecast(weeks=tuple(weeks), total=_period(cases, cases.days, paths))


def _unknowns(prior: Prior, runs: Sequence[Kept]) -> dict[str, Unknown]:
    evenly = (np.arange(_PRIOR_DRAWS) + 0.5) / _PRIOR_DRAWS
    before = prior.values(np.tile(evenly[:, None], len(prior.ranges)))
    unknowns = {}
    for name, given in prior.ranges.items():
        if given.bounds[0] < given.bounds[1]:
            draws = [
                np.array([v[name] for v in each]) for each in (before, [r.values for r in runs])
            ]
            wide, fitted = (Spread.of(each, whole=prior.is_whole(name)) for each in draws)
            narrowed = fitted.q95 - fitted.q05 <= 2 / 3 * (wide.q95 - wide.q05)
            unknowns[name] = Unknown(prior=wide, fitted=fitted, narrowed=narrowed)
    return unknowns
