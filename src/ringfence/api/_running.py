"""Where a verb's jobs run, and where their progress is kept."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ringfence.errors import InputError
from ringfence.files import PathLike, check_folder
from ringfence.i18n import N_
from ringfence.planning.running.cluster import connected
from ringfence.planning.running.resume import Resuming
from ringfence.planning.running.runner import Runner, Threads


@contextmanager
def runner_for(
    workers: int | None, scheduler: str | None = None, resume: PathLike | None = None
) -> Iterator[Runner]:
    """Threads, or the cluster at `scheduler`. With `resume`, progress is kept in that folder."""
    if scheduler is not None and workers is not None:
        fix = N_("A cluster has its own workers. Leave out either this or --scheduler.")
        raise InputError("workers", workers, fix)
    if resume is not None:
        check_folder(resume)
    with ExitStack() as stack:
        runner: Runner = (
            Threads(workers) if scheduler is None else stack.enter_context(connected(scheduler))
        )
        if resume is not None:
            runner = Resuming(runner, resume)
            stack.callback(runner.save)
        yield runner
