"""The backtest's scores, and a quick backtest on simulated counts."""

from functools import partial

import numpy as np
import pytest

from benchmarks.backtest import backtest, projection
from benchmarks.scores import weighted_interval_score
from tests.surveillance.helpers import counts_file


def test_the_score_is_bracher_s():
    # Half the median's error, and each interval's width plus its penalty, weighted by alpha / 2.
    by_hand = (0.5 * 15 + 0.25 * (4 + 2 / 0.5 * 13) + 0.05 * (15 + 2 / 0.1 * 5)) / 2.5
    assert weighted_interval_score([5, 8, 10, 12, 20], 25) == pytest.approx(by_hand)


def test_the_projection_beats_last_week_while_growth_is_steady():
    counts = np.random.default_rng(1).poisson(5 * np.exp(0.04 * np.arange(120)))
    forecaster = partial(projection, disease="ebola")
    tried, made, rows = backtest(counts_file(counts), range(56, 200, 14), forecaster)
    (_half, covered, score), (_, _, baseline) = rows.mean(axis=0)
    assert (tried, made, len(rows)) == (5, 5, 16)
    assert covered >= 0.8
    assert score < baseline / 2
