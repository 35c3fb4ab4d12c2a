"""A fit as plain data."""

from typing import Literal

import numpy as np

from ringfence.models.contract import Floats
from ringfence.records import Record
from ringfence.surveillance.cases import Day, Reading, Reason


class Spread(Record):
    """A median and its 90% interval."""

    median: float
    q05: float
    q95: float

    @classmethod
    def of(cls, draws: Floats, *, whole: bool = False) -> "Spread":
        # Weibull's positions leave a further draw inside 90% of the time, however few there are.
        median, low, high = np.quantile(draws, [0.5, 0.05, 0.95], method="weibull")
        if whole:
            median, low, high = np.round([median, low, high])
        return cls(median=median, q05=low, q95=high)


class Unknown(Record):
    """One uncertain number, before and after the cases were seen."""

    prior: Spread
    fitted: Spread
    #: Whether the cases cut its 90% interval by a third or more.
    narrowed: bool


class Period(Record):
    """Cases from one date to another: `observed` in the file, if past, and in the fitted runs."""

    date_start: Day
    date_end: Day
    observed: float | None = None
    simulated: Spread


class Forecast(Record):
    """New cases if the response in place goes on."""

    weeks: tuple[Period, ...]
    total: Period


class Fit(Record):
    """Unless the verdict is `fitted` there is a `reason` and no forecast, and `weeks` shows the
    nearest runs, if any were made."""

    verdict: Literal["fitted", "nothing_fits", "too_large"]
    reason: str | None = None
    as_of: Day
    cases: int
    excluded: dict[Reason, int]
    reading: Reading
    current_policy: str | None
    aware_from: Day | None
    simulated_runs: int = 0
    kept_runs: int = 0
    #: The furthest kept run's distance from the cases, in rough standard errors per period.
    tolerance: float | None = None
    unknowns: dict[str, Unknown] = {}  # noqa: RUF012
    weeks: tuple[Period, ...] = ()
    #: People incubating or ill at the end of the as-of date.
    infected_now: Spread | None = None
    forecast: Forecast | None = None
    notes: tuple[str, ...] = ()
