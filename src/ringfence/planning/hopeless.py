"""Running no more of a policy once its first runs show it to be hopeless."""

from collections.abc import Sequence

from ringfence.models.contract import Ending, Runs
from ringfence.planning.sample import chance_interval
from ringfence.scenario import Scenario

FIRST_RUNS = 100
#: A policy that meets the target falls so many standard errors short once in some thousands.
_FAR = 3.5


def hopeless_below(scenario: Scenario) -> float | None:
    """The target by which policies are stopped, or None if they never are."""
    return scenario.run.target if scenario.run.stop_hopeless else None


def is_hopeless(batches: Sequence[Runs], target: float) -> bool:
    """Far short of the target, and mostly capped: such runs are the slowest and say the least."""
    count = sum(len(runs.endings) for runs in batches)
    capped = sum(int((runs.endings == Ending.CAPPED).sum()) for runs in batches)
    contained = sum(float(runs.totals["contained"].sum()) for runs in batches)
    return 2 * capped > count and chance_interval(contained / count, count, _FAR)[1] < target
