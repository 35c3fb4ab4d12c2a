"""Partial rank correlation and Sobol indices, with bootstrap intervals. NaN means undefined."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ringfence.cancel import checkpoint
from ringfence.i18n import N_
from ringfence.models.contract import Floats, Integers
from ringfence.progress import report_progress

RESAMPLES = 500
_NOTHING = 1e-10


class Estimates(NamedTuple):
    """Estimates and the ends of their 95% intervals, all of one shape."""

    value: Floats
    low: Floats
    high: Floats


def prcc(inputs: Floats, outcomes: Floats) -> Floats:
    """Partial rank correlations, inputs × outcomes, from samples × inputs and samples × outcomes.

    Each is the correlation between the residuals of an input's and an outcome's ranks, both
    regressed on the other inputs' ranks. One regression on all the inputs gives every one of them
    (Frisch, Waugh and Lovell): input j's residuals have 1 / inverse[j, j] as their sum of squares.
    It is undefined for a constant column, and for an input that the others determine.
    """
    x, y = _standard_ranks(inputs), _standard_ranks(outcomes)
    # einsum and a tiny ridge, since BLAS's threads make x.T @ x and pinv crawl on a busy machine.
    inverse = np.linalg.inv(np.einsum("si,sj->ij", x, x) + _NOTHING * np.eye(x.shape[1]))
    free = np.diag(inverse) * _NOTHING < 1e-3
    slopes = inverse @ (x.T @ y)
    unexplained = ((y - x @ slopes) ** 2).sum(axis=0)
    own = slopes / np.sqrt(np.where(free, np.diag(inverse), np.nan))[:, None]
    left = own**2 + unexplained
    return np.asarray(own / np.sqrt(np.where(left > _NOTHING, left, np.nan)))


def _ranks(values: Floats) -> Floats:
    """As `scipy.stats.rankdata`, whose import takes a second."""
    _distinct, which, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (ties.cumsum() - (ties - 1) / 2)[which]
    return np.asarray(ranks + np.nan if np.isnan(values).any() else ranks, np.float64)


def _standard_ranks(columns: Floats) -> Floats:
    """Ranks with ties averaged, centred and scaled to length 1. A constant column becomes 0."""
    ranks = np.column_stack([_ranks(each) for each in columns.T]) - (len(columns) + 1) / 2
    return np.asarray(ranks / np.maximum(np.linalg.norm(ranks, axis=0), _NOTHING))


def sobol_design(pairs: Floats) -> Floats:
    """Saltelli's design from samples × (2 × inputs), as samples × (inputs + 2) × inputs.

    Each sample has a point A, a point B, and for each input A with that input taken from B.
    """
    first, second = np.hsplit(pairs, 2)
    count = first.shape[1]
    from_second = np.vstack([np.zeros(count), np.ones(count), np.eye(count)]) > 0
    return np.where(from_second, second[:, None], first[:, None])


def sobol(outcomes: Floats) -> Floats:
    """First-order and total indices, 2 × inputs × outcomes, from outcomes on `sobol_design`.

    These are SciPy's estimators (Saltelli et al. 2010, table 2, b and f). Its function takes only
    a power of two of samples, which invalid draws would spoil.
    """
    independent = outcomes[:, :2]
    centred = outcomes - independent.mean(axis=(0, 1))
    varies = np.ptp(independent, axis=(0, 1)) > 0
    variance = np.where(varies, independent.var(axis=(0, 1)), np.nan)
    change = centred[:, 2:] - centred[:, :1]
    first_order = (centred[:, 1:2] * change).mean(axis=0)
    return np.asarray(np.stack([first_order, (change**2).mean(axis=0) / 2]) / variance)


def bootstrap(statistic: Callable[[Integers], Floats], samples: int, seed: int) -> Estimates:
    """Percentile intervals of a statistic of rows, over the resamples in which it is defined."""
    generator = np.random.default_rng([seed, 2])
    again = []
    for done in range(RESAMPLES):
        checkpoint()
        report_progress(N_("Estimating intervals"), done, RESAMPLES)
        again.append(statistic(generator.integers(samples, size=samples)))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "All-NaN slice")
        low, high = np.nanquantile(again, [0.025, 0.975], axis=0)
    return Estimates(statistic(np.arange(samples)), low, high)
