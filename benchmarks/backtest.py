"""Forecasts of real outbreaks from past dates, beside "the same as last week".

Each of the next four weeks is scored, if the file goes on that far.
Run: python -m benchmarks.backtest FOLDER [estimate|fit]
"""

import sys
import time
from pathlib import Path

import numpy as np

import ringfence
from benchmarks.scores import covers, quantiles, weighted_interval_score
from ringfence.planning.fit.fitting import fit_cases
from ringfence.planning.running.runner import Threads
from ringfence.surveillance.estimate import estimate
from ringfence.surveillance.reading import read_cases

SCENARIOS = Path(__file__).parent / "scenarios"
#: Each file's disease, the days between forecasts, and the scenario for a fit.
SERIES = {
    "smallpox_abakaliki_1967.csv": ("smallpox", 7, SCENARIOS / "abakaliki.toml"),
    "smallpox_kosovo_1972.csv": ("smallpox", 7, SCENARIOS / "kosovo.toml"),
    "ebola_drc_2014.csv": ("ebola", 7, "ebola"),
    "ebola_drc_equateur_2018.csv": ("ebola", 7, "ebola"),
    "ebola_sierra_leone_2014.csv": ("ebola", 14, "ebola"),
    "mpox_nyc_2022.csv": ("mpox", 14, "mpox"),
    "mpox_globalhealth_2022-06-22.csv": ("mpox", 7, "mpox"),
}
FIRST_DAY = 28
#: A fit is slow, so it is tried on these days of each outbreak only.
FIT_DAYS, KEPT = (35, 42, 49), 40


def same_as_last_week(cases):
    """Quantiles for each week: a random walk whose steps are the past changes, either way up.

    It is given the correction for late reports, without which it would be too easy to beat.
    """
    curve = estimate(cases).curve
    daily = np.array([day.estimated.median if day.estimated else day.cases for day in curve])
    weekly = daily[len(daily) % 7 :].reshape(-1, 7).sum(axis=1)
    changes = np.diff(weekly)
    steps = np.random.default_rng(0).choice([*changes, *-changes], (5000, 4))
    walks = np.vstack([steps, -steps]).cumsum(axis=1)
    return [quantiles(week) for week in np.maximum(weekly[-1] + walks, 0).T]


def projection(cases, disease):
    ahead = estimate(cases, disease).projection
    return ahead and [[w.q05, w.q25, w.median, w.q75, w.q95] for w in ahead.weeks]


def fitted(cases, scenario):
    paths = fit_cases(ringfence.load(scenario, {"run.replicates": KEPT}), cases, Threads(1)).paths
    return None if paths is None else [quantiles(w) for w in paths.reshape(-1, 4, 7).sum(axis=2).T]


def backtest(source, days, forecaster):
    """The dates tried, those with a forecast, and each scored week's figures and the baseline's."""
    whole = read_cases(source)
    tried, made, rows = 0, 0, []
    for day in (day for day in days if day + 7 <= whole.days):
        cases = read_cases(source, whole.day(day - 1))
        forecast = forecaster(cases)
        tried, made = tried + 1, made + bool(forecast)
        weeks = zip(forecast, same_as_last_week(cases), strict=True) if forecast else ()
        for number, both in enumerate(weeks):
            week = whole.curve.dated[day + 7 * number :][:7]
            if len(week) == 7:
                truth = week.sum()
                rows.append([[*covers(q, truth), weighted_interval_score(q, truth)] for q in both])
    return tried, made, np.array(rows, dtype=float).reshape(-1, 2, 3)


def late_reports(source, days):
    """At each date, whether the 95% interval held the cases that had begun but were unreported."""
    whole, held = read_cases(source), []
    for day in (day for day in days if day + 7 <= whole.days):
        then = estimate(read_cases(source, whole.day(day - 1)), "ebola")
        late, truth = then.not_yet_reported, whole.curve.dated[:day].sum() - then.cases
        held.append(late.q025 <= truth <= late.q975)
    return held


def _line(name, tried, made, rows):
    cells = ["–"] * 5
    if len(rows):
        (half, most, score), (_half, baseline_most, baseline) = rows.mean(axis=0)
        cells = [
            f"{half:.0%}",
            f"{most:.0%}",
            f"{score:.1f}",
            f"{baseline_most:.0%}",
            f"{baseline:.1f}",
        ]
    return "| " + " | ".join([name, f"{made} of {tried}", str(len(rows)), *cells]) + " |"


def main(folder, method="estimate"):
    print("| Series | Dates | Weeks | 50% | 90% | Score | Baseline's 90% | Baseline's score |")
    print("|---|---|---|---|---|---|---|---|")
    results = []
    for name, (disease, step, scenario) in SERIES.items():
        if method == "fit":
            days, forecaster = FIT_DAYS, lambda cases, plan=scenario: fitted(cases, plan)
        else:
            days = range(FIRST_DAY, 1000, step)
            forecaster = lambda cases, kind=disease: projection(cases, kind)  # noqa: E731
        results.append(backtest(Path(folder) / name, days, forecaster))
        print(_line(name.removesuffix(".csv"), *results[-1]), flush=True)
    tried, made, rows = zip(*results, strict=True)
    print(_line("All", sum(tried), sum(made), np.vstack(rows)))
    if method != "fit":
        held = late_reports(
            Path(folder) / "ebola_sierra_leone_2014.csv", range(FIRST_DAY, 1000, 14)
        )
        print(
            f"Sierra Leone's late reports were inside the interval on {sum(held)} of {len(held)}."
        )
    print(f"CPU time: {time.process_time():.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
