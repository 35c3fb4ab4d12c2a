"""`ringfence.model`."""

from collections.abc import Mapping
from typing import Any

from ringfence.planning.paper import run_paper
from ringfence.planning.running.runner import Threads
from ringfence.report.model_run import ModelRun


def model(
    name: str,
    changes: Mapping[str, Any] | None = None,
    *,
    variant: str = "corrected",
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> ModelRun:
    """Run one model on its paper's parameters, with dotted keys changed as by `--set`.

    By default a stochastic model runs 1,000 replicates from seed 1.
    """
    count, start = 1000 if replicates is None else replicates, 1 if seed is None else seed
    return ModelRun(run_paper(name, variant, changes or {}, count, start, Threads(workers)))
