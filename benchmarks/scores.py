"""Scoring a forecast given as quantiles."""

import numpy as np

#: A median, with central intervals of 50% and 90%.
LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


def quantiles(draws):
    return np.quantile(draws, LEVELS, method="weibull")


def weighted_interval_score(forecast, truth):
    """Bracher et al. 2021, as twice the mean pinball loss. In cases; lower is better."""
    error = truth - np.asarray(forecast, dtype=float)
    return float(2 * np.maximum(LEVELS * error, (LEVELS - 1) * error).mean())


def covers(forecast, truth):
    """Whether the 50% and the 90% intervals hold the truth."""
    return forecast[1] <= truth <= forecast[3], forecast[0] <= truth <= forecast[4]
