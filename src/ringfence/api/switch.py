"""`ringfence.switch`."""

from ringfence.api._running import runner_for
from ringfence.api._shared import ScenarioLike, scenario_from
from ringfence.files import PathLike
from ringfence.planning import switch as planning
from ringfence.planning.target import target_from
from ringfence.report.switch import Switch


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
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
) -> Switch:
    """The most diagnosed cases that the policy's campaign can wait for and still meet a target.

    Targets are as in `need`. The `replicates` of each trigger are shared among draws from
    `[uncertainty]`. `finish` runs that many of each trigger's capped outbreaks to the end.
    """
    plan = scenario_from(scenario, replicates, seed)
    limits = {"cases_below": cases_below, "deaths_below": deaths_below, "quantile": quantile}
    target = target_from(plan, contained=contained, **limits)
    with runner_for(workers, scheduler, resume) as runner:
        return Switch(
            planning.switch(plan, runner, policy=policy, target=target, model=model, finish=finish)
        )
