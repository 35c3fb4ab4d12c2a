"""`ringfence compare`."""

from typing import Annotated

from typer import Option

from ringfence.cli import options
from ringfence.cli.reading import with_reading_flags
from ringfence.errors import InputError


@with_reading_flags
def compare(
    scenario: options.ScenarioName = "city",
    model: Annotated[
        str, Option(metavar="NAME", help="network, branching, workforce, mixing, or all.")
    ] = "network",
    policies: options.Policies = None,
    against: Annotated[
        str | None, Option(metavar="NAME", help="Count cases averted against this policy.")
    ] = None,
    finish: options.Finish = 0,
    explain: Annotated[
        int | None,
        Option(metavar="N", help="With --out, also save replicate N's line list and event log."),
    ] = None,
    cases: options.Cases = None,
    as_of: options.AsOf = None,
    changes: options.Set = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    as_json: options.Json = False,
    out: options.Out = None,
    **choices: str | None,
) -> None:
    """Which response works here, and what does it cost?"""
    from ringfence.api.compare import compare as verb
    from ringfence.cli.running import read_scenario, run

    if explain is not None and out is None:
        raise InputError("--explain", explain, "Add --out DIR, where the two files are saved.")
    plan = read_scenario(scenario, changes)
    run(
        lambda: verb(
            plan,
            model=model,
            policies=policies or (),
            against=against,
            finish=finish,
            explain=explain,
            cases=cases,
            as_of=as_of,
            replicates=replicates,
            seed=seed,
            workers=workers,
            **choices,
        ),
        as_json,
        out,
    )
