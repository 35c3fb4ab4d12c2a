"""`ringfence.switch`."""

from typing import Unpack

from ringfence.api._cases import start_from
from ringfence.api._running import runner_for
from ringfence.api._shared import ScenarioLike, scenario_from
from ringfence.errors import one_of
from ringfence.files import PathLike
from ringfence.planning.thresholds import switch as planning
from ringfence.planning.thresholds.target import target_from
from ringfence.report.cases.fit_failed import Unfitted
from ringfence.report.thresholds.switch import Switch
from ringfence.surveillance.cases import Choices, Day
from ringfence.surveillance.table import Source


def switch(
    scenario: ScenarioLike = "city",
    *,
    policy: str,
    model: str = "network",
    contained: float | None = None,
    cases_below: float | None = None,
    deaths_below: float | None = None,
    quantile: float | None = None,
    finish: int = 0,
    cases: Source | None = None,
    as_of: Day | str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    **choices: Unpack[Choices],
) -> Switch | Unfitted:
    """The most diagnosed cases that the policy's campaign can wait for and still meet a target.

    Targets are as in `need`. The `replicates` of each trigger are shared among draws from
    `[uncertainty]`. `finish` runs that many of each trigger's capped outbreaks to the end.
    `cases` starts from a case file, as in `compare`; if nothing fits, the result only says why.
    """
    plan = scenario_from(scenario, replicates, seed)
    asked = {
        "contained": contained,
        "cases_below": cases_below,
        "deaths_below": deaths_below,
        "quantile": quantile,
    }
    # A mistake in these should not have to wait for a fit.
    target_from(plan, **asked)
    one_of("policy", policy, plan.policies)
    with runner_for(workers, scheduler, resume) as runner:
        start = start_from(plan, runner, cases, as_of, choices, model)
        return start.failure or Switch(
            planning.switch(
                start.scenario,
                runner,
                policy=policy,
                target=target_from(start.scenario, **asked),
                model=model,
                finish=finish,
                uncertain=cases is None,
                adapter=start.adapter,
                fit=start.fit,
            )
        )
