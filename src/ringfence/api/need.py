"""`ringfence.need`."""

from ringfence.api._running import runner_for
from ringfence.api._shared import ScenarioLike, scenario_from
from ringfence.files import PathLike
from ringfence.planning import need as planning
from ringfence.planning.target import target_from
from ringfence.report.need import Need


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
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
) -> Need:
    """The least of the resource `vary`, or the slowest diagnosis, that meets one target.

    The target is a chance of being `contained` (by default `run.target`), a limit on the
    `quantile` (0.95) of cases or deaths, or a limit on R. `resume` names a folder for progress.
    """
    plan = scenario_from(scenario, replicates, seed)
    target = target_from(
        plan,
        contained=contained,
        cases_below=cases_below,
        deaths_below=deaths_below,
        quantile=quantile,
        r_below=r_below,
    )
    with runner_for(workers, scheduler, resume) as runner:
        return Need(
            planning.need(plan, runner, policy=policy, vary=vary, target=target, model=model)
        )
