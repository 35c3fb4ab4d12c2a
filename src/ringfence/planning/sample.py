"""The replicates of one setup, and the statistics that are taken from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ringfence.models.contract import Ending, Floats, Integers, Runs
from ringfence.records import Outcome, Record

_QUANTILES = {"median": 0.5, "q05": 0.05, "q95": 0.95}


class Band(Record):
    """A daily series over replicates, from day 0. It ends where runs begin to be capped."""

    mean: list[float]
    median: list[float]
    q05: list[float]
    q95: list[float]


@dataclass(frozen=True)
class Sample:
    """Replicates 0, 1, … of one setup. `finished` holds capped ones run again to the horizon."""

    endings: Integers
    totals: Mapping[str, Floats]
    deterministic: bool = False
    bands: Mapping[str, Band] = field(default_factory=dict)
    finished: Runs | None = None

    @property
    def capped(self) -> NDArray[np.bool_]:
        return np.asarray(self.endings == Ending.CAPPED)

    def is_lower_bound(self, name: str) -> bool:
        """Whether the cap truncates this outcome. It never does containment: the cap is higher."""
        return name != "contained" and self.finished is None and bool(self.capped.any())

    def values(self, *names: str) -> Floats:
        """A value for each replicate whose mean and standard error are those of the names' sum.

        After `finish` these are the pseudo-values of two-phase sampling: each capped run stands
        at the mean of the finished ones, whose own departures from it are scaled up.
        """
        values: Floats = np.array([self.totals[name] for name in names]).sum(axis=0)
        if self.finished is not None:
            whole = np.sum([self.finished.totals[name] for name in names], axis=0)
            values[self.capped] = whole.mean()
            scale = self.capped.sum() / len(whole)
            values[self.finished.replicates] += scale * (whole - whole.mean())
        return np.asarray(values)

    def quantile(self, name: str, share: float) -> tuple[float, bool]:
        """The least value that covers this share of runs, and whether it is a lower bound."""
        values, weights = self.totals[name], None
        if self.finished is not None:
            whole = self.finished.totals[name]
            values = np.concatenate([values[~self.capped], whole])
            weights = np.ones(len(values))
            weights[-len(whole) :] = self.capped.sum() / len(whole)
        value = float(np.quantile(values, share, method="inverted_cdf", weights=weights))
        return value, self.is_lower_bound(name) and bool(values[self.capped].min() <= value)

    def outcome(self, name: str) -> Outcome:
        mean, se = mean_and_error(self.values(name))
        lower_bound = self.is_lower_bound(name)
        if self.deterministic:
            return Outcome(mean=mean, lower_bound=lower_bound)
        quantiles = {label: self.quantile(name, share) for label, share in _QUANTILES.items()}
        bounded = [label for label, (_value, bound) in quantiles.items() if bound]
        return Outcome(
            mean=mean,
            se=se,
            median=quantiles["median"][0],
            q05=quantiles["q05"][0],
            q95=quantiles["q95"][0],
            lower_bound=lower_bound,
            bounded=("mean", *bounded) if lower_bound else (),
        )

    def outcomes(self) -> dict[str, Outcome]:
        return {name: self.outcome(name) for name in self.totals}

    def ending_counts(self) -> dict[str, int]:
        return {ending.name.lower(): int((self.endings == ending).sum()) for ending in Ending}


def mean_and_error(values: Floats) -> tuple[float, float]:
    error = values.std(ddof=1) / len(values) ** 0.5 if len(values) > 1 else 0.0
    return float(values.mean()), float(error)


def chance_interval(chance: float, trials: float, z: float = 1.96) -> tuple[float, float]:
    """Wilson's interval, which keeps a width when every run, or none, succeeded."""
    centre = chance + z * z / (2 * trials)
    half = z * (chance * (1 - chance) / trials + z * z / (4 * trials * trials)) ** 0.5
    scale = 1 + z * z / trials
    low, high = (centre - half) / scale, (centre + half) / scale
    return low if chance > 0 else 0.0, high if chance < 1 else 1.0


def band(daily: Floats) -> Band:
    """The band of a replicates × days array, up to the first day on which a run has no value."""
    daily = daily[:, np.logical_and.accumulate(~np.isnan(daily.sum(axis=0)))]
    ordered = np.sort(daily, axis=0)
    rows = {
        label: ordered[max(0, int(np.ceil(share * len(daily) - 1e-9)) - 1)].tolist()
        for label, share in _QUANTILES.items()
    }
    return Band(mean=daily.mean(axis=0).tolist(), **rows)
