"""`ringfence switch`."""

from ringfence.cli import long_jobs, options
from ringfence.cli.reading import with_reading_flags


@with_reading_flags
def switch(
    scenario: options.ScenarioName = "city",
    *,
    policy: long_jobs.Policy,
    model: options.Model = "network",
    contained: long_jobs.Contained = None,
    cases_below: long_jobs.CasesBelow = None,
    deaths_below: long_jobs.DeathsBelow = None,
    quantile: long_jobs.Quantile = None,
    finish: options.Finish = 0,
    cases: options.Cases = None,
    as_of: options.AsOf = None,
    changes: options.Set = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    scheduler: long_jobs.Scheduler = None,
    as_json: options.Json = False,
    out: long_jobs.Out = None,
    **choices: str | None,
) -> None:
    """When do we give up on rings and vaccinate everyone?"""
    from ringfence.api.switch import switch as verb
    from ringfence.cli.running import read_scenario

    plan = read_scenario(scenario, changes)
    long_jobs.run_resumably(
        lambda: verb(
            plan,
            policy=policy,
            model=model,
            contained=contained,
            cases_below=cases_below,
            deaths_below=deaths_below,
            quantile=quantile,
            finish=finish,
            cases=cases,
            as_of=as_of,
            replicates=replicates,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            resume=out,
            **choices,
        ),
        as_json,
        out,
    )
