"""Which policy is best, by the rule in docs/scenario.md."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from ringfence.models.contract import Floats
from ringfence.planning.sample import Sample, mean_and_error
from ringfence.records import Record
from ringfence.scenario import Scenario

Measure = Literal["deaths", "doses", "containment"]
DEATHS = ("deaths", "vaccine_deaths")


class Winner(Record):
    """The policy that does best on a measure.

    `tied` are within two standard errors of it, paired by replicate. `undecided` might beat it,
    but capped runs leave their figures as lower bounds.
    """

    policy: str
    measure: Measure
    tied: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()


class Ranking(Record):
    """`reaching` are the policies whose chance of containment reaches the target."""

    best: Winner
    fewest_doses: Winner | None
    reaching: tuple[str, ...]


def rank(scenario: Scenario, samples: Mapping[str, Sample]) -> Ranking:
    """Rank one model's samples, keyed by policy."""
    reaching = {
        name: sample
        for name, sample in samples.items()
        if sample.values("contained").mean() >= scenario.run.target - 1e-12
    }
    winners = {
        "deaths": _least(reaching, "deaths", DEATHS, scenario.population.size),
        "doses": _least(reaching, "doses", ("doses",), scenario.vaccine.stock),
    }
    best = winners[scenario.run.objective] or _most_contained(reaching or samples)
    return Ranking(best=best, fewest_doses=winners["doses"], reaching=tuple(reaching))


def _least(
    samples: Mapping[str, Sample], measure: Measure, names: tuple[str, ...], ceiling: float
) -> Winner | None:
    """The policy with the least total; None if the cap leaves that open for all of them.

    A truncated figure never wins. A policy with capped runs wins only if it would still do so
    with each of them at the `ceiling`, the most that a run can reach.
    """
    values = {name: sample.values(*names) for name, sample in samples.items()}
    truncated = [name for name, sample in samples.items() if sample.is_lower_bound(names[0])]
    means = {name: float(each.mean()) for name, each in values.items()}

    def wins_at_worst(name: str) -> bool:
        worst = np.where(samples[name].capped, ceiling, values[name]).mean()
        return all(worst < mean for other, mean in means.items() if other != name)

    eligible = [name for name in samples if name not in truncated or wins_at_worst(name)]
    if not eligible:
        return None
    best = min(eligible, key=means.__getitem__)
    close = [n for n in samples if n != best and not _clearly_above(values[n], values[best])]
    return Winner(
        policy=best,
        measure=measure,
        tied=tuple(name for name in close if name not in truncated),
        undecided=tuple(name for name in close if name in truncated),
    )


def _most_contained(samples: Mapping[str, Sample]) -> Winner:
    values = {name: sample.values("contained") for name, sample in samples.items()}
    best = max(values, key=lambda name: float(values[name].mean()))
    tied = [n for n in values if n != best and not _clearly_above(values[best], values[n])]
    return Winner(policy=best, measure="containment", tied=tuple(tied))


def _clearly_above(first: Floats, second: Floats) -> bool:
    difference, error = mean_and_error(first - second)
    return difference > 2 * error + 1e-9 * abs(float(second.mean()))
