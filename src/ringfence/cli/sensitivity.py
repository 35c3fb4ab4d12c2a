"""`ringfence sensitivity`."""

from typing import Annotated

from typer import Option

from ringfence.cli import long_jobs, options


def sensitivity(
    scenario: options.ScenarioName = "city",
    *,
    policy: long_jobs.Policy,
    model: options.Model = "network",
    method: long_jobs.Method = None,
    samples: long_jobs.Samples = None,
    outcome: long_jobs.Outcome = None,
    changes: options.Set = None,
    replicates: Annotated[
        int | None, Option(metavar="N", help="Outbreaks for each sample. By default, 20.")
    ] = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    scheduler: long_jobs.Scheduler = None,
    as_json: options.Json = False,
    out: long_jobs.Out = None,
) -> None:
    """Which unknown matters most?"""
    from ringfence.api.sensitivity import sensitivity as verb
    from ringfence.cli.running import read_scenario

    plan = read_scenario(scenario, changes)
    long_jobs.run_resumably(
        lambda: verb(
            plan,
            policy=policy,
            model=model,
            method=method or "prcc",
            samples=samples,
            outcome=outcome,
            replicates=replicates,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            resume=out,
        ),
        as_json,
        out,
    )
