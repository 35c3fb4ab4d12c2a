"""`ringfence need`."""

from typing import Annotated

from typer import Option

from ringfence.cli import long_jobs, options
from ringfence.cli.reading import with_reading_flags

_VARY = (
    "tracing.visits_per_day, campaign.doses_per_day, vaccine.stock, isolation.beds, "
    "detection.aware_days, detection.unaware_days, or tracing.household_coverage "
    "(also workplace_ and casual_)."
)


@with_reading_flags
def need(
    scenario: options.ScenarioName = "city",
    *,
    policy: long_jobs.Policy,
    vary: Annotated[str, Option(metavar="KEY", help=_VARY)] = "tracing.visits_per_day",
    model: options.Model = "network",
    contained: long_jobs.Contained = None,
    cases_below: long_jobs.CasesBelow = None,
    deaths_below: long_jobs.DeathsBelow = None,
    quantile: long_jobs.Quantile = None,
    r_below: Annotated[
        float | None, Option(metavar="R", help="Target: R below this, by the model's formula.")
    ] = None,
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
    """How many tracers, doses and beds do we need?"""
    from ringfence.api.need import need as verb
    from ringfence.cli.running import read_scenario

    plan = read_scenario(scenario, changes)
    long_jobs.run_resumably(
        lambda: verb(
            plan,
            policy=policy,
            vary=vary,
            model=model,
            contained=contained,
            cases_below=cases_below,
            deaths_below=deaths_below,
            quantile=quantile,
            r_below=r_below,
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
