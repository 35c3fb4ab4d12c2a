"""Running policies in rounds, and looking after each at whether more are needed."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Generic, NamedTuple, TypeVar

from ringfence.planning.running.runner import Runner

T = TypeVar("T")


class Rounds(NamedTuple, Generic[T]):
    """A policy's tasks, round by round.

    The later rounds are left out once `hopeless` says so of its results, or every policy that is
    still going is `settled`.
    """

    tasks: Sequence[Sequence[Callable[[], T]]]
    hopeless: Callable[[list[T]], bool]
    settled: Callable[[list[T]], bool] = lambda _results: False


def run_rounds(
    plans: Sequence[Rounds[T]], runner: Runner, activity: str
) -> Iterator[tuple[list[T], bool]]:
    """Each plan's results, and whether it was stopped as hopeless."""

    def results(groups: Sequence[Sequence[Callable[[], T]]]) -> Iterator[list[T]]:
        tasks = [task for group in groups for task in group]
        made = runner.map(tasks, len(tasks), activity) if tasks else iter(())
        return (list(islice(made, len(group))) for group in groups)

    left = [list(plan.tasks) for plan in plans]
    begun: list[list[T]] = [[] for _plan in plans]
    hopeless = [False] * len(plans)
    while going := [n for n, rounds in enumerate(left) if len(rounds) > 1]:
        for n, more in zip(going, results([left[n].pop(0) for n in going]), strict=True):
            begun[n] += more
            hopeless[n] = plans[n].hopeless(begun[n])
        # All stop or none does, so that the policies stay paired.
        settled = all(hopeless[n] or plans[n].settled(begun[n]) for n in going)
        for n in going:
            left[n] = [[]] if settled or hopeless[n] else left[n]
    for own, more, stopped in zip(
        begun, results([last for (last,) in left]), hopeless, strict=True
    ):
        yield own + more, stopped


def split(batches: Sequence[range], looks: Sequence[int]) -> list[list[range]]:
    """Consecutive batches as rounds, which end after each of these numbers of runs."""
    total = batches[-1].stop
    return [
        [part for each in batches if (part := range(max(each.start, low), min(each.stop, high)))]
        for low, high in pairwise([0, *(runs for runs in looks if runs < total), total])
    ]
