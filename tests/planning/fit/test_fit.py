"""The fit, and the outbreaks that it hands to planning."""

import pickle
from datetime import timedelta

import numpy as np
import pytest

import ringfence
from benchmarks import calibration
from benchmarks.simulated import FIRST_ONSET, simulate
from ringfence import InputError
from ringfence.api.load_result import load_result
from ringfence.planning.fit.cautions import handover_notes
from ringfence.planning.fit.fitting import fit_cases
from ringfence.planning.fit.prior import Prior
from ringfence.planning.fit.record import Spread
from ringfence.planning.fit.search import _select
from ringfence.planning.fit.target import Target
from ringfence.planning.running.runner import Threads
from ringfence.surveillance.reading import read_cases
from tests.surveillance.helpers import counts_file, csv_file

TRUE_R0 = 3.0
SCENARIO = ringfence.load(
    "city",
    {
        "outbreak.current_policy": "ring",
        "outbreak.aware_from": FIRST_ONSET + timedelta(35),
        "uncertainty": {"disease.r0": {"uniform": [1.5, 12]}},
        "run.replicates": 40,
        "run.days": 100,
    },
)
OUTBREAK = simulate(SCENARIO.change({"disease.r0": TRUE_R0}), 42, seed=1)
CASES = read_cases(OUTBREAK.line_list(np.random.default_rng(1)), OUTBREAK.as_of)


@pytest.fixture(scope="module")
def fitted():
    return fit_cases(SCENARIO, CASES, Threads(2))


def prior_of(changes, cases=CASES):
    return Prior.of(SCENARIO.change(changes), cases, Target.of(cases))


def test_the_cases_narrow_r0_around_the_truth(fitted):
    r0 = fitted.fit.unknowns["disease.r0"]
    assert r0.narrowed
    assert r0.fitted.q05 < TRUE_R0 < r0.fitted.q95


def test_workers_do_not_change_the_fit(fitted):
    assert fit_cases(SCENARIO, CASES, Threads(1)).fit == fitted.fit


def test_every_policy_replays_the_past_that_was_kept(fitted):
    prior, seed = fitted.adapter.prior, SCENARIO.run.seed
    whole = prior.target.shares == 1
    for kept in fitted.adapter.runs[:10]:
        for policy in ("isolation", "mass"):
            past = prior.setup(kept.values, fitted.scenario, policy).past([kept.replicate], seed)
            assert (past.onsets[0, -prior.target.days :][whole] == kept.seen[whole]).all()
            assert past.still_infected[0] == kept.infected_now


def test_replicates_are_distinct_kept_runs(fitted):
    runs = fitted.adapter.runs
    assert len({run.values["disease.r0"] for run in runs}) == fitted.scenario.run.replicates == 40
    with pytest.raises(IndexError):
        fitted.adapter(fitted.scenario, "network", "ring").run([40], 1)


def test_hidden_cases_fall_ill_under_every_policy_and_later_ones_differ(fitted):
    setups = {p: fitted.adapter(fitted.scenario, "network", p) for p in ("isolation", "two_rings")}
    runs = {
        name: pickle.loads(pickle.dumps(s)).run(range(40), 1, daily=True)
        for name, s in setups.items()
    }
    early = {name: each.daily["cases"][:, :4] for name, each in runs.items()}
    assert early["isolation"].sum() > 20
    assert (early["isolation"] == early["two_rings"]).all()
    assert runs["two_rings"].totals["cases"].mean() < runs["isolation"].totals["cases"].mean()
    alone = setups["two_rings"].run([7], 1).totals["cases"]
    assert alone == runs["two_rings"].totals["cases"][7]
    assert (
        setups["isolation"].run(range(40), 2).totals["cases"] != runs["isolation"].totals["cases"]
    ).any()


def test_the_limit_counts_those_infected_today(fitted):
    assert fitted.scenario.contained_below_cases == 50 * fitted.fit.infected_now.median > 500


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({}, None),
        ({"run.contained_below_cases": 20}, "Raise run.contained_below_cases"),
        ({"policies.mass.isolation.beds": 5}, "set outbreak.current_policy"),
        ({"policies.mass.isolation.beds": 5, "outbreak.current_policy": "mass"}, None),
    ],
)
def test_a_scenario_that_does_not_suit_the_outbreak_under_way_gets_a_note(changes, advice):
    notes = handover_notes(ringfence.load("city", changes), Spread(median=30, q05=20, q95=40))
    assert [advice in note for note in notes] == ([True] if advice else [])


def test_varying_the_policy_in_place_leaves_its_past_alone():
    key = "policies.ring.tracing.workplace_coverage"
    prior = prior_of({"uncertainty": {key: {"uniform": [0.1, 0.3]}}})
    (values,) = prior.values(np.full((1, 3), 0.5))
    later = SCENARIO.change({"policies.ring.tracing.visits_per_day": 3})
    tables = prior.setup(values, later, "ring").tables
    before, after = tables.history.policy.tracing, tables.policy.tracing
    assert (before.visits_per_day, after.visits_per_day) == (200, 3)
    assert before.workplace_coverage == after.workplace_coverage == pytest.approx(0.2)


def test_a_change_that_would_rewrite_the_past_is_refused(fitted):
    with pytest.raises(InputError, match=r"detection\.aware_days.*outbreak so far"):
        fitted.adapter(fitted.scenario.change({"detection.aware_days": 1}), "network", "ring")


def test_the_stock_can_vary_only_if_none_has_been_used():
    with pytest.raises(InputError, match=r"vaccine\.stock"):
        prior_of({}).check_same_past(SCENARIO.change({"vaccine.stock": 5}))
    prior = prior_of({"outbreak.current_policy": "isolation"})
    prior.check_same_past(later := prior.scenario.change({"vaccine.stock": 5}))
    assert prior.setup(prior.values(np.full((1, 3), 0.5))[0], later, "ring").tables.stock == 5


def test_dates_line_up_with_the_engine_s_days():
    cases = read_cases(counts_file([0, 0, 1, 0, 2, 0, 0, 1]))
    prior = prior_of({"outbreak.aware_from": 5, "outbreak.days_to_first_onset": 12}, cases)
    history = prior.setup(prior.values(np.full((1, 3), 0.5))[0]).tables.history
    assert (history.aware_day, history.today) == (14, 18)
    with pytest.raises(InputError, match=r"outbreak\.aware_from.*day numbers"):
        prior_of({}, cases)


def test_draws_are_kept_in_proportion_to_their_weights():
    rng, chances = np.random.default_rng(1), np.repeat([0.0, 1.0, 3.0], 100)
    kept = np.concatenate([_select(chances, 40, rng) for _ in range(100)])
    assert np.bincount(kept // 100) / len(kept) == pytest.approx([0, 0.25, 0.75], abs=0.02)


def test_dates_of_report_are_matched_to_diagnoses():
    cases = read_cases(csv_file([("report day", "cases"), (1, 1), (3, 2), (6, 1), (9, 0)]))
    scenario = SCENARIO.change({"outbreak.aware_from": None})
    fit = fit_cases(scenario, cases, Threads(2)).fit
    # Incubation alone is 12.5 days, and the first of several onsets comes sooner than that.
    assert fit.unknowns["outbreak.days_to_first_onset"].fitted.median > 12.5


def test_nothing_fits_gives_a_reason_and_no_forecast(tmp_path):
    slow = SCENARIO.change(
        {"outbreak.aware_from": None, "uncertainty": {"disease.r0": {"uniform": [1.5, 2]}}}
    )
    result = ringfence.compare(slow, cases=counts_file([1, *[0] * 40, *[40] * 7]))
    data = result.to_dict()
    assert (data["fit"]["verdict"], data["fit"]["forecast"]) == ("nothing_fits", None)
    assert not any("outputs" in each for each in data["results"])
    assert "the file has 280" in data["fit"]["reason"]
    assert "There is no forecast." in " ".join(str(result).split())
    result.save(tmp_path)
    assert str(load_result(tmp_path)) == str(result)


def test_too_large_an_outbreak_is_not_tried():
    fit = ringfence.compare(cases=counts_file([100] * 11)).to_dict()["fit"]
    assert (fit["verdict"], fit["simulated_runs"], fit["forecast"]) == ("too_large", 0, None)


def test_a_quick_calibration():
    figures = calibration.summary(calibration.study("ebola", 3, kept=30, prior_draws=40))
    assert figures["fitted"] == 3
    assert min(figures["r0_covered"], figures["cases_covered"]) >= 0.5
    assert figures["score"] < figures["prior_score"]
