"""`ringfence model`."""

from typing import Annotated

from typer import Argument, Option

from ringfence.cli import options


def model(
    name: Annotated[str, Argument(metavar="NAME", help="network, branching, workforce or mixing.")],
    variant: Annotated[
        str, Option(metavar="NAME", help="corrected, or published to replicate the paper.")
    ] = "corrected",
    changes: options.Set = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Run one model on its paper's own parameters."""
    from ringfence.api.model import model as verb
    from ringfence.cli.running import run
    from ringfence.settings import parse_assignments

    values = parse_assignments(changes or ())
    run(
        lambda: verb(
            name, values, variant=variant, replicates=replicates, seed=seed, workers=workers
        ),
        as_json,
        out,
    )
