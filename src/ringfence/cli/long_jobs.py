"""The options and the running of commands that can use a cluster and be resumed."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from ringfence.report.result import Result

Policy = Annotated[str, Option(metavar="NAME", help="The policy, by its name in the scenario.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="Save the result here, and progress so that a rerun resumes."),
]
Contained = Annotated[
    float | None,
    Option(metavar="SHARE", help="Target: this chance of containment. By default, run.target."),
]
CasesBelow = Annotated[float | None, Option(metavar="N", help="Target: fewer cases than this.")]
DeathsBelow = Annotated[
    float | None, Option(metavar="N", help="Target: fewer deaths from disease and vaccine.")
]
Quantile = Annotated[
    float | None,
    Option(metavar="SHARE", help="The share of outbreaks that must keep that limit: 0.95."),
]
Method = Annotated[
    str | None,
    Option(metavar="NAME", help="prcc (partial rank correlation, the default) or sobol."),
]
Samples = Annotated[
    int | None, Option(metavar="N", help="Latin hypercube samples. By default, 200.")
]
Outcome = Annotated[
    str | None, Option(metavar="NAME", help="The outcome to lead with, such as deaths.")
]


def run_resumably(compute: Callable[[], "Result[Any]"], as_json: bool, out: Path | None) -> None:
    """As `running.run`. The progress in `out` is removed only once the result is saved there."""
    from ringfence.cli.running import run
    from ringfence.planning.running.resume import discard_progress

    run(compute, as_json, out)
    if out is not None:
        discard_progress(out)
