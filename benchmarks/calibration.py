"""Does the fit's 90% interval hold the truth nine times in ten?

Outbreaks are drawn from the prior, written as line lists with late reports and missing onsets,
and fitted as `compare --cases` would. Run: python -m benchmarks.calibration [OUTBREAKS [KEPT]]
"""

import sys
import time
from datetime import timedelta
from itertools import count, islice

import numpy as np

import ringfence
from benchmarks.scores import quantiles, weighted_interval_score
from benchmarks.simulated import FIRST_ONSET, simulate
from ringfence.planning.fit.fitting import fit_cases
from ringfence.planning.running.runner import Threads
from ringfence.surveillance.reading import read_cases

#: Each design: an example, changes to it, the range of R0, and the days watched from the first
#: onset. The ranges are wide, so that an interval cannot cover the truth by copying the prior.
DESIGNS = {
    "smallpox": (
        "city",
        {"outbreak.current_policy": "ring", "outbreak.aware_from": FIRST_ONSET + timedelta(28)},
        [2, 10],
        42,
    ),
    "ebola": ("ebola", {"outbreak.current_policy": "tracing"}, [1, 5], 56),
}
#: Outbreaks are chosen by their size so far, which the fit sees, so the choice adds no bias.
FEWEST_CASES, MOST_CASES = 10, 300
PRIOR_DRAWS = 300


def outbreaks(scenario, days, seed):
    """Draws from the prior, without end: the true R0, and the outbreak."""
    rng = np.random.default_rng(seed)
    for _attempt in count():
        values = {
            key: each.quantile(rng.random(1))[0] for key, each in scenario.uncertainty.items()
        }
        values["outbreak.initial_cases"] = round(0.5 * 41 ** rng.random())
        outbreak = simulate(scenario.change(values), days, int(rng.integers(2**31)))
        if FEWEST_CASES <= outbreak.past.sum() <= MOST_CASES:
            yield values["disease.r0"], outbreak


def study(design, size, kept, prior_draws=PRIOR_DRAWS):
    """A row for each outbreak; None where nothing fitted."""
    example, changes, r0_range, days = DESIGNS[design]
    ranges = {'uncertainty."disease.r0"': {"uniform": r0_range}}
    scenario = ringfence.load(example, changes | ranges)
    # The prior's forecast is told that the outbreak is of a size to be chosen, and nothing else.
    unseen = islice(outbreaks(scenario, days, seed=0), prior_draws)
    prior = quantiles([outbreak.future.sum() for _r0, outbreak in unseen])
    rows = []
    for seed, (r0, outbreak) in enumerate(islice(outbreaks(scenario, days, seed=1), size)):
        cases = read_cases(outbreak.line_list(np.random.default_rng(seed)), outbreak.as_of)
        fitted = fit_cases(
            scenario.change({"run.replicates": kept, "run.seed": seed}), cases, Threads(1)
        )
        rows.append(_row(fitted, r0, outbreak.future.sum(), prior))
    return rows


def _row(fitted, r0, truth, prior):
    if fitted.fit.verdict != "fitted":
        return None
    unknown, ahead = fitted.fit.unknowns["disease.r0"], fitted.fit.forecast.total.simulated
    before, after = unknown.prior, unknown.fitted
    return {
        "r0_covered": after.q05 <= r0 <= after.q95,
        "r0_width": (after.q95 - after.q05) / (before.q95 - before.q05),
        "cases_covered": ahead.q05 <= truth <= ahead.q95,
        "score": weighted_interval_score(quantiles(fitted.paths.sum(axis=1)), truth),
        "prior_score": weighted_interval_score(prior, truth),
    }


def summary(rows):
    fitted = [row for row in rows if row]
    means = {name: float(np.mean([row[name] for row in fitted])) for name in fitted[0]}
    gains = np.array([row["prior_score"] - row["score"] for row in fitted])
    error = float(gains.std(ddof=1) / len(gains) ** 0.5)
    return means | {
        "outbreaks": len(rows),
        "fitted": len(fitted),
        "gain": gains.mean(),
        "gain_se": error,
    }


def main(size=100, kept=40):
    print("| Design | Fitted | R0 covered | Width | Cases covered | Score | Prior | Gain |")
    print("|---|---|---|---|---|---|---|---|")
    results = {}
    for design in [*DESIGNS, "both"]:
        if design in DESIGNS:
            results[design] = study(design, size // len(DESIGNS), kept)
        s = summary(results.get(design) or [row for rows in results.values() for row in rows])
        print(
            f"| {design} | {s['fitted']} of {s['outbreaks']} | {s['r0_covered']:.0%} "
            f"| {s['r0_width']:.0%} | {s['cases_covered']:.0%} | {s['score']:.1f} "
            f"| {s['prior_score']:.1f} | {s['gain']:.1f} (SE {s['gain_se']:.1f}) |",
            flush=True,
        )
    print(f"CPU time: {time.process_time():.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
