"""`ringfence.model_sensitivity`."""

from collections.abc import Mapping
from typing import Any

from ringfence.api._running import runner_for
from ringfence.files import PathLike
from ringfence.planning.unknowns.sensitivity import design_from, paper_sensitivity
from ringfence.report.unknowns.sensitivity import Sensitivity


def model_sensitivity(
    name: str = "network",
    changes: Mapping[str, Any] | None = None,
    *,
    variant: str = "corrected",
    method: str = "prcc",
    samples: int | None = None,
    outcome: str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: PathLike | None = None,
) -> Sensitivity:
    """`sensitivity` over all the ranges in the network model's paper.

    `changes` holds parameters fixed. Each sample has 20 `replicates` by default.
    """
    effort = {"samples": samples, "replicates": replicates, "seed": seed}
    design = design_from(method=method, outcome=outcome, **effort)
    with runner_for(workers, scheduler, resume) as runner:
        return Sensitivity(paper_sensitivity(name, variant, changes or {}, runner, design))
