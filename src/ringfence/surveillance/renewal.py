"""Rt by the method of Cori et al. 2013, and the renewal equation carried forward.

Cases on day t have mean R·Λ(t), where Λ weighs earlier cases by the serial interval. If only a
share p(t) of them is reported yet, those known have mean R·Λ(t)·p(t), and the method still holds
with Λ·p in place of Λ. Arrays have a row for each draw of the missing onsets and of p.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from ringfence.cancel import checkpoint
from ringfence.surveillance.cases import Curve
from ringfence.surveillance.delays import filled_onsets, reported_shares
from ringfence.surveillance.serial import Floats, SerialInterval

#: EpiEstim's prior for R: a gamma of mean 5 and SD 5.
PRIOR_SHAPE, PRIOR_RATE = 1.0, 0.2
_DRAWS = 200
_PATHS = 4000
_MOST_DAILY_CASES = 1e12


@dataclass(frozen=True)
class Gamma:
    shape: float
    rate: float

    @classmethod
    def pooled(cls, shapes: Floats, rates: Floats) -> "Gamma":
        """The gamma with the mean and variance of a mixture of gammas."""
        means = shapes / rates
        variance = (means / rates).mean() + means.var()
        return cls(float(means.mean() ** 2 / variance), float(means.mean() / variance))

    @property
    def mean(self) -> float:
        return self.shape / self.rate

    @property
    def sd(self) -> float:
        return math.sqrt(self.shape) / self.rate

    def quantile(self, share: float) -> float:
        return float(gammaincinv(self.shape, share)) / self.rate


class Renewal:
    """An epidemic curve with what is missing from it drawn in."""

    def __init__(self, curve: Curve, serial: SerialInterval, rng: np.random.Generator) -> None:
        self.serial, self.days = serial, len(curve.dated)
        #: As long as a serial interval, so that it spans a whole generation.
        self.generation = max(7, math.ceil(serial.mean - 1e-6))
        shares = reported_shares(curve, _DRAWS, rng)
        self.corrected = shares is not None
        self.known = filled_onsets(
            curve, _DRAWS if self.corrected or len(curve.undated) else 1, rng
        )
        self.shares = np.ones_like(self.known) if shares is None else shares
        #: With the cases that are not yet reported.
        self.cases = self.known.copy()
        self.pressure = serial.pressure(self.cases)
        self._add_unreported(rng)
        self.noise = self._noise()

    def _add_unreported(self, rng: np.random.Generator) -> None:
        """Day by day, since each day's late cases add to the pressure on the next."""
        noise, chances = self._noise(), self.serial.chances
        for day in np.flatnonzero(self.shares.min(axis=0) < 1).tolist():
            window = slice(max(0, day + 1 - self.generation), day + 1)
            cases = self.known[:, window].sum(axis=1)
            # In the first days nothing presses on a case, and the recent level is the only guide.
            early = day < self.generation
            weight = np.ones_like(self.pressure[:, window]) if early else self.pressure[:, window]
            exposure = (weight * self.shares[:, window]).sum(axis=1)
            level = rng.gamma(PRIOR_SHAPE + cases / noise) / (1 + exposure / noise)
            late = _counts(level * weight[:, -1] * (1 - self.shares[:, day]), noise, rng)
            self.cases[:, day] += late
            reach = min(len(chances), self.days - day)
            self.pressure[:, day : day + reach] += late[:, None] * chances[:reach]

    def _noise(self) -> float:
        """Variance over mean of recent daily counts, about what a steady R would give."""
        known, exposure = self.known[0], (self.pressure * self.shares).mean(axis=0)
        squares = freedom = 0.0
        for end in (self.days, self.days - self.generation):
            window = slice(max(self.generation, end - self.generation), max(0, end))
            if known[window].sum() > 0 and exposure[window].sum() > 0:
                expected = exposure[window] * known[window].sum() / exposure[window].sum()
                squares += ((known[window] - expected) ** 2).sum() / expected.mean()
                freedom += len(expected) - 1
        return max(1.0, squares / max(1.0, freedom))

    def totals(self, start: int, end: int) -> tuple[Floats, Floats]:
        """The cases known in days `start` to `end` - 1, and those expected if R were 1."""
        exposure = self.pressure[:, start:end] * self.shares[:, start:end]
        return self.known[:, start:end].sum(axis=1), exposure.sum(axis=1)

    def posterior(self, start: int, end: int, inflation: float = 1.0) -> Gamma:
        """R in these days. `inflation` is the variance of their cases over a Poisson count's."""
        cases, exposure = self.totals(start, end)
        return Gamma.pooled(PRIOR_SHAPE + cases / inflation, PRIOR_RATE + exposure / inflation)

    def current(self, dispersion: float) -> Gamma:
        """R over the last generation, allowing for noisy counts and for superspreading.

        A case with a share w of its spread inside the window adds (R·w)²/k to the variance.
        """
        start = max(1, self.days - self.generation)
        spent = np.append(0.0, np.cumsum(self.serial.chances))
        ages = np.arange(self.days)
        inside = spent[np.clip(self.days - ages, 0, len(spent) - 1)]
        inside = inside - spent[np.clip(start - ages, 0, len(spent) - 1)]
        sources = self.cases.mean(axis=0) * inside
        overlap = float(sources @ inside) / max(float(sources.sum()), 1e-12)
        cases, exposure = (float(each.mean()) for each in self.totals(start, self.days))
        r = cases / max(exposure, 1e-12)
        inflation = self.noise + min(r, 1e3) * overlap / dispersion
        # The prior counts for no more beside the data than it does without the inflation.
        plain = self.posterior(start, self.days)
        extra = (inflation - 1) * plain.mean / (PRIOR_RATE + exposure)
        variance = plain.sd**2 + extra
        return Gamma(plain.mean**2 / variance, plain.mean / variance)

    def project(self, r: Gamma, dispersion: float, days: int, rng: np.random.Generator) -> Floats:
        """Paths × days of cases after today, each path with its own steady R."""
        chances = self.serial.chances[:0:-1]
        memory = len(chances)
        past = np.pad(self.cases, ((0, 0), (memory, 0)))[:, -memory:]
        past = past[np.arange(_PATHS) % len(past)]
        infectious = np.pad(rng.gamma(past * dispersion) / dispersion, ((0, 0), (0, days)))
        rates = rng.gamma(r.shape, 1 / r.rate, _PATHS)
        paths = np.zeros((_PATHS, days))
        for day in range(days):
            checkpoint()
            means = rates * (infectious[:, day : day + memory] @ chances)
            paths[:, day] = _counts(means, self.noise, rng)
            infectious[:, memory + day] = rng.gamma(paths[:, day] * dispersion) / dispersion
        return paths


def _counts(means: Floats, noise: float, rng: np.random.Generator) -> Floats:
    """Negative binomial counts whose variance is `noise` times their mean."""
    if noise > 1 + 1e-6:
        means = rng.gamma(means / (noise - 1)) * (noise - 1)
    return rng.poisson(np.minimum(means, _MOST_DAILY_CASES)).astype(np.float64)
