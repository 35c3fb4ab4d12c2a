"""`ringfence.sensitivity`."""

from ringfence.api._running import runner_for
from ringfence.api._shared import ScenarioLike, scenario_from
from ringfence.files import PathLike
from ringfence.planning.unknowns import sensitivity as planning
from ringfence.report.unknowns.sensitivity import Sensitivity


def sensitivity(
    scenario: ScenarioLike = "city",
    *,
    policy: str,
    model: str = "network",
    method: str = "prcc",
    samples: int | None = None,
    outcome: str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
) -> Sensitivity:
    """Which range in `[uncertainty]` matters most to a policy, by `prcc` or `sobol`.

    There are 200 `samples` by default. Here `replicates` are those of each sample, by default
    `run.replicates_per_draw`. The report leads with `outcome`, by default containment.
    """
    plan = scenario_from(scenario, seed=seed)
    design = planning.design_from(
        method=method,
        samples=samples,
        outcome=outcome,
        replicates=plan.run.replicates_per_draw if replicates is None else replicates,
        seed=plan.run.seed,
    )
    plan = plan.change({"run.replicates_per_draw": design.replicates})
    with runner_for(workers, scheduler, resume) as runner:
        return Sensitivity(planning.sensitivity(plan, runner, design, policy=policy, model=model))
