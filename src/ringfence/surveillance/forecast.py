"""The next four weeks, from a weekly renewal model in which R wanders and, when high, fades.

How far R moves and how noisy the counts are is learnt from the outbreak, by an exact filter on a
grid of log R. That R is a device for forecasting, and is never shown in place of Rt.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from ringfence.surveillance.serial import Floats, SerialInterval

WEEKS = 4
#: The first week only supplies pressure, so it takes two to say anything of R.
FEWEST_DAYS = 14
LOG_R = np.linspace(-2.5, 2.5, 101)
_PATHS = 4000
_MOST_WEEKLY_CASES = 1e12
#: The draws are part of the method, so that one file always gives one answer.
_SEED = 1


class Regime(NamedTuple):
    """Each week log R keeps a share of its distance from `level`, and takes a normal step."""

    prior: float
    step: float
    level: float
    kept_above: float
    kept_below: float


CALM = Regime(0.37, 0.12, -0.1, 0.7, 0.95)
VOLATILE = Regime(0.37, 0.30, -0.1, 0.7, 0.95)
COLLAPSING = Regime(0.25, 0.60, -0.7, 0.7, 0.80)
#: Any R up to 3 lasts. Past outbreaks would score better without it, but one that does not slow
#: would then outrun every interval.
SUSTAINED = Regime(0.01, 0.05, 1.1, 0.3, 1.0)


@dataclass(frozen=True)
class Method:
    """The constants. `python -m benchmarks.forecast FOLDER choose` tries others."""

    regimes: tuple[Regime, ...] = (CALM, VOLATILE, COLLAPSING, SUSTAINED)
    #: Beyond chance, a week's count is out by one of these shares. Batched reports need the last.
    noises: tuple[float, ...] = (0.07, 0.14, 0.28, 0.56)
    #: The chance each week that the regime and the noise are drawn afresh.
    redrawn: float = 0.1
    #: The pressure each week from cases that are unseen or imported.
    unseen: float = 0.5
    #: The mean and SD of log R in the second week.
    start: tuple[float, float] = (1.0, 0.7)

    @cached_property
    def prior(self) -> Floats:
        """Regimes × noises × 1."""
        chances = np.array([regime.prior for regime in self.regimes])
        prior = np.tile(chances[:, None, None], (1, len(self.noises), 1))
        return np.asarray(prior / prior.sum(), dtype=np.float64)

    @cached_property
    def moves(self) -> Floats:
        """Regimes × this week's log R × next week's."""
        regimes = np.array(self.regimes).T[:, :, None, None]
        moves = np.exp(-(((LOG_R - drift(LOG_R[:, None], regimes)) / regimes[1]) ** 2) / 2)
        return np.asarray(moves / moves.sum(axis=2, keepdims=True), dtype=np.float64)


METHOD = Method()


def forecast_paths(
    cases: Floats, serial: SerialInterval, counted: Floats | None = None, method: Method = METHOD
) -> Floats | None:
    """Paths × weeks of new cases after today; None if the outbreak is too young.

    The daily `cases` include those that the file lacks. All of them spread, but only the share
    `counted` is evidence of R, so a day with no count says nothing of it either way.
    """
    counted = np.ones_like(cases) if counted is None else counted
    begun = np.cumsum(cases * counted) >= 0.5
    if begun.sum() < FEWEST_DAYS:
        return None
    by_day, weights = in_weeks(cases[begun]), in_weeks(counted[begun])
    kernel = weekly_kernel(serial)
    pressure = method.unseen + weekly_pressure(by_day, kernel)
    exposure = pressure[:-WEEKS] * weights.mean(axis=1)
    chances = filtered((by_day * weights).sum(axis=1)[1:], exposure[1:], method)
    return _carry_on(chances, pressure[-WEEKS:], kernel.mean(axis=0), method)


def in_weeks(daily: Floats) -> Floats:
    """Weeks × days, counted back from today. Whole weeks remove the effects of weekdays."""
    return np.pad(daily, (-len(daily) % 7, 0)).reshape(-1, 7)


def weekly_kernel(serial: SerialInterval) -> Floats:
    """By a case's day of the week, the share of its spread that falls 0, 1, 2, … weeks later.

    Spread within its own week counts in the next. Using the day keeps generations apart.
    """
    days = np.arange(len(serial.chances))
    size = len(days) // 7 + WEEKS
    lags = (np.maximum(1, (day + days) // 7) for day in range(7))
    return np.array([np.bincount(lag, serial.chances, size) for lag in lags])


def weekly_pressure(by_day: Floats, kernel: Floats) -> Floats:
    """The cases that these would cause if R were 1, in their own weeks and in those ahead."""
    spread = [np.convolve(cases, lags) for cases, lags in zip(by_day.T, kernel, strict=True)]
    total = np.pad(np.sum(spread, axis=0), (0, 1))
    return np.asarray(total[: len(by_day) + WEEKS], dtype=np.float64)


def filtered(cases: Floats, exposure: Floats, method: Method = METHOD) -> Floats:
    """The chances of regimes × noises × log R in the last of these weeks."""
    mean, sd = method.start
    chances = method.prior * np.exp(-(((LOG_R - mean) / sd) ** 2) / 2)
    noises = np.array(method.noises)[:, None]
    for week, (count, pressure) in enumerate(zip(cases, exposure, strict=True)):
        if week:
            afresh = method.prior * chances.sum(axis=(0, 1))
            chances = ((1 - method.redrawn) * chances + method.redrawn * afresh) @ method.moves
        if pressure > 0:
            fits = log_likelihood(count, np.exp(LOG_R) * pressure, noises)
            logs = np.log(np.maximum(chances, np.finfo(float).tiny)) + fits
            chances = np.exp(logs - logs.max())
        chances = chances / chances.sum()
    return chances


def log_likelihood(count: float | Floats, means: Floats, noises: Floats) -> Floats:
    """Of a negative binomial count of variance 1.5·mean + (noise·mean)², but for a constant."""
    size = _size(means, noises)
    logs = (
        scipy.special.gammaln(count + size)
        - scipy.special.gammaln(size)
        - size * np.log1p(means / size)
    )
    return np.asarray(logs - count * np.log1p(size / means), dtype=np.float64)


def _size(means: Floats, noises: Floats) -> Floats:
    return 1 / (noises**2 + 0.5 / means)


def drift(log_r: Floats, regimes: Floats) -> Floats:
    """Next week's mean log R. `regimes` has a row for each field of `Regime`."""
    _prior, _step, level, above, below = regimes
    return np.asarray(level + np.where(log_r > level, above, below) * (log_r - level))


def _carry_on(chances: Floats, pressure: Floats, lags: Floats, method: Method) -> Floats:
    """Each path keeps its regime and its noise, and its log R leaves the grid."""
    rng = np.random.default_rng(_SEED)
    drawn = rng.choice(chances.size, _PATHS, p=chances.ravel())
    regime, noise, cell = np.unravel_index(drawn, chances.shape)
    regimes, noises = np.array(method.regimes)[regime].T, np.array(method.noises)[noise]
    log_r, paths = LOG_R[cell], np.zeros((_PATHS, WEEKS))
    for week in range(WEEKS):
        log_r = drift(log_r, regimes) + regimes[1] * rng.standard_normal(_PATHS)
        means = np.exp(log_r) * (pressure[week] + paths[:, :week] @ lags[week:0:-1])
        size = _size(means, noises)
        paths[:, week] = rng.poisson(np.minimum(rng.gamma(size, means / size), _MOST_WEEKLY_CASES))
    return paths
