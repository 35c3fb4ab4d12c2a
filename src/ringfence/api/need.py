"""`ringfence.need`."""

from typing import Unpack

from ringfence.api._cases import start_from
from ringfence.api._running import runner_for
from ringfence.api._shared import ScenarioLike, scenario_from
from ringfence.errors import one_of
from ringfence.files import PathLike
from ringfence.planning.thresholds import need as planning
from ringfence.planning.thresholds.target import target_from
from ringfence.report.cases.fit_failed import Unfitted
from ringfence.report.thresholds.need import Need
from ringfence.surveillance.cases import Choices, Day
from ringfence.surveillance.table import Source


def need(
    scenario: ScenarioLike = "city",
    *,
    policy: str,
    vary: str = "tracing.visits_per_day",
    model: str = "network",
    contained: float | None = None,
    cases_below: float | None = None,
    deaths_below: float | None = None,
    quantile: float | None = None,
    r_below: float | None = None,
    cases: Source | None = None,
    as_of: Day | str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    **choices: Unpack[Choices],
) -> Need | Unfitted:
    """The least of the resource `vary`, or the slowest diagnosis, that meets one target.

    The target is a chance of being `contained` (by default `run.target`), a limit on the
    `quantile` (0.95) of cases or deaths, or a limit on R. `resume` names a folder for progress.
    `cases` starts from a case file, as in `compare`; if nothing fits, the result only says why.
    """
    plan = scenario_from(scenario, replicates, seed)
    asked = {
        "contained": contained,
        "cases_below": cases_below,
        "deaths_below": deaths_below,
        "quantile": quantile,
        "r_below": r_below,
    }
    # A mistake in these should not have to wait for a fit.
    target_from(plan, **asked)
    one_of("policy", policy, plan.policies)
    with runner_for(workers, scheduler, resume) as runner:
        start = start_from(plan, runner, cases, as_of, choices, model)
        return start.failure or Need(
            planning.need(
                start.scenario,
                runner,
                policy=policy,
                target=target_from(start.scenario, **asked),
                model=model,
                vary=vary,
                adapter=start.adapter,
                fit=start.fit,
            )
        )
