"""`ringfence.compare`."""

from collections.abc import Sequence

from ringfence.api._shared import ScenarioLike, scenario_from
from ringfence.planning import compare as planning
from ringfence.planning.runner import Threads
from ringfence.report.comparison import Comparison


def compare(
    scenario: ScenarioLike = "city",
    *,
    model: str = "network",
    policies: Sequence[str] = (),
    against: str | None = None,
    finish: int = 0,
    explain: int | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Comparison:
    """What each policy achieves and costs, in one model or in `"all"`.

    Cases averted are counted `against` a policy, by default the first. `finish` runs that many
    capped outbreaks to the end. `explain` adds that replicate's `line_list` and `events` tables.
    """
    data = planning.compare(
        scenario_from(scenario, replicates, seed),
        Threads(workers),
        model=model,
        policies=[policies] if isinstance(policies, str) else policies,
        against=against,
        finish=finish,
        replicate_to_explain=explain,
    )
    return Comparison(data)
