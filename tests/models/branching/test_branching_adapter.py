import numpy as np
import pytest

from ringfence.models.branching import exact
from ringfence.models.contract import Ending, Unsupported
from ringfence.models.registry import adapt
from ringfence.scenario import load

UNTIMED = {"household_delay_days": 1, "workplace_delay_days": 1, "casual_delay_days": 1}
#: Ten days' incubation, then ten equally infectious days, and diagnosis at the end of the first.
SIMPLE = {
    "disease.incubation_days": 10,
    "disease.stages": [{"name": "ill", "days": 10, "spread_share": 1}],
    "detection.aware_days": 1,
}


def traced(tracing, changes=None, example="city"):
    scenario = load(example, {"policies.it": {"tracing": tracing}} | (changes or {}))
    return adapt(scenario, "branching", "it")


def r_under(tracing, changes=None):
    return traced(tracing, changes).exact["r_effective"]


def test_a_timely_dose_stops_the_traceable_who_are_protected():
    parts = load("city").r0_parts
    traceable = 0.95 * parts.household + 0.8 * parts.workplace
    expected = (5 - traceable * 0.95 * 0.85) / 10
    assert r_under(UNTIMED | {"monitor": False}, SIMPLE) == pytest.approx(expected)
    # The visit comes a day after infection, and the window is strict.
    closed = SIMPLE | {"vaccine.post_exposure_window_days": 1}
    assert r_under(UNTIMED | {"monitor": False}, closed) == pytest.approx(0.5)


def test_monitoring_stops_the_share_of_spread_that_it_prevents():
    changes = SIMPLE | {"detection.aware_days": 2, "detection.monitored_per_day": np.log(2)}
    changes |= {"disease.incubation_days": 30}
    everyone = UNTIMED | {f"{s}_coverage": 1 for s in ("household", "workplace", "casual")}
    usual, watched = ((1 - stay**10) / (1 - stay) for stay in (0.5, 0.25))
    # The contacts of those who recover undiagnosed are never traced.
    untraced = 10 * 0.5**10
    expected = 5 / 10 * (untraced + (usual - untraced) * watched / usual)
    assert r_under(everyone | {"vaccinate": False}, changes) == pytest.approx(expected)


def test_quarantine_removes_the_spread_outside_the_home():
    everyone = UNTIMED | {f"{s}_coverage": 1 for s in ("household", "workplace", "casual")}
    only = everyone | {"vaccinate": False, "monitor": False}
    assert r_under(only | {"quarantine_days": 9}, SIMPLE) == pytest.approx(0.5)
    at_home = load("city").r0_parts.household / 10
    assert r_under(only | {"quarantine_days": 10}, SIMPLE) == pytest.approx(at_home)


def test_late_visits_do_little():
    late = traced({"household_delay_days": 365, "workplace_delay_days": 365}).exact
    assert 0.97 * late["r_isolation"] < late["r_effective"] < late["r_isolation"]


def test_no_coverage_is_isolation_alone():
    nobody = traced({"household_coverage": 0, "workplace_coverage": 0}, example="mpox")
    alone = adapt(load("mpox"), "branching", "isolation")
    ours, theirs = (each.run(range(100), 1).totals for each in (nobody, alone))
    assert all((ours[name] == theirs[name]).all() for name in ours)


def test_two_policies_agree_until_an_onset_is_prevented():
    scenario = load("city", {"disease.incubation_days": 12, "run.days": 40})
    alone, ring = (
        adapt(scenario, "branching", name).run(range(50), 1, daily=True).daily["cases"]
        for name in ("isolation", "ring")
    )
    assert (alone[:, :25] == ring[:, :25]).all()
    assert ring.sum() < alone.sum()


@pytest.mark.parametrize("example", ["mpox", "ebola", "japan"])
def test_cases_include_the_monitored_and_doses_follow_diagnoses(example):
    scenario = load(example, {"run.days": 1500, "outbreak.initial_cases": 5})
    made = adapt(scenario, "branching", "ring")
    means, runs = exact.mean_totals(made.process), made.run(range(4000), 1)
    cases = runs.totals["cases"]
    assert means["ill_under_monitoring"] > 1
    expected = means["cases"] + means["ill_under_monitoring"]
    assert cases.mean() == pytest.approx(expected, abs=4 * cases.std() / 4000**0.5)
    few = made.run(range(20), 1, daily=True)
    people = scenario.population
    each = 0.95 * people.housemates + 0.8 * people.colleagues
    assert few.totals["doses"] == pytest.approx(each * few.daily["diagnoses"].sum(axis=1))
    assert (few.daily["isolated"].max(axis=1) == few.totals["peak_isolated"]).all()


def test_superspreading_has_the_scenario_s_dispersion():
    changes = SIMPLE | {"disease.household_attack_rate": 0, "disease.casual_share": 1}
    changes |= {"detection.aware_days": 1e9, "disease.casual_dispersion": 0.3}
    later = adapt(load("city", changes), "branching", "isolation").process.later
    assert exact.offspring_chances(later)[0] == pytest.approx((1 + 5 / 0.3) ** -0.3)


def test_runs_end_at_the_horizon_or_the_cap_and_finishing_lifts_the_cap():
    short = adapt(load("city", {"run.days": 30}), "branching", "isolation").run(range(20), 1)
    assert (short.endings == Ending.HORIZON).all()
    assert (short.totals["duration_days"] == 30).all()
    made = adapt(load("city", {"run.days": 150}), "branching", "isolation")
    capped, whole = (made.run(range(20), 1, finish=finish) for finish in (False, True))
    assert (capped.endings == Ending.CAPPED).any()
    assert (np.minimum(whole.totals["cases"], 5000) == capped.totals["cases"]).all()
    assert whole.totals["cases"].max() > 5000


@pytest.mark.parametrize(
    "timing",
    [
        {"start": {"diagnoses": 5}},
        {"start": {"day": 40}},
        {"start": {"delay_days": 3}},
        {"stop": {"day": 90}},
    ],
)
def test_timed_tracing_is_refused(timing):
    with pytest.raises(Unsupported, match="tracing"):
        traced(timing)
