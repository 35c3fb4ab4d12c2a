"""Both simulations, against the formulas."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringfence.models.branching import VARIANTS, draws, exact, paper
from ringfence.models.branching.published import changed
from ringfence.models.contract import Ending


def setup(changes=None, variant="corrected"):
    return paper(changed(changes or {}), variant)


def scaled_gap(values, cumulative):
    """√N times the largest gap between the distribution functions."""
    counts = np.bincount(values.astype(int), minlength=len(cumulative))[: len(cumulative)]
    return np.abs(np.cumsum(counts) / len(values) - cumulative).max() * len(values) ** 0.5


def assert_agrees(made, runs):
    process, totals = made.process, made.run(range(runs), seed=1).totals
    means = exact.mean_totals(process)
    means["doses"] = means.pop("traced")
    for name in means.keys() & totals.keys():
        # A rare outcome's sample may hold no event, and then has no spread.
        error = max(totals[name].std(), means[name] ** 0.5 / 10) / runs**0.5
        assert totals[name].mean() == pytest.approx(means[name], abs=4 * error + 1e-9), name
    sizes = np.cumsum(exact.size_chances(process, 500))
    assert scaled_gap(totals["cases"] - process.initial_cases, sizes) < 2
    assert scaled_gap(totals["duration_days"], exact.ended_by(process, 700)) < 2


@pytest.mark.parametrize("size_only", [False, True])
@pytest.mark.parametrize("monitoring", [False, True])
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_baseline_agrees_with_the_formulas(variant, monitoring, size_only):
    made = setup({"monitoring": monitoring, "size_only": size_only}, variant)
    assert_agrees(made, 200_000 if size_only else 20_000)


responses = st.fixed_dictionaries(
    {
        "diagnosis_slope": st.floats(0, 2),
        "diagnosis_lag_days": st.floats(0, 8),
        "close_delay_days": st.integers(0, 5),
        "casual_delay_days": st.integers(0, 5),
        "close_coverage": st.floats(0, 1),
        "casual_coverage": st.floats(0, 1),
    }
)


@settings(max_examples=20)
@given(
    st.fixed_dictionaries(
        {
            "first": responses,
            "later": responses,
            "initial_cases": st.integers(1, 5),
            "latent_days": st.sampled_from([{4: 1}, {1: 0.5, 9: 0.5}, {20: 0.2, 30: 0.8}]),
            "infectious_days": st.integers(1, 20),
            "casual_dispersion": st.floats(0.1, 10),
            "window_days": st.integers(0, 4),
            "monitoring": st.booleans(),
            "size_only": st.booleans(),
            "case_fatality": st.floats(0, 1),
        }
    ),
    st.sampled_from(VARIANTS),
)
def test_any_tables_agree_with_the_formulas(changes, variant):
    assert_agrees(setup(changes | {"r0": 0.85}, variant), 4000)


def test_contacts_are_as_overdispersed_as_asked():
    """One day, nobody infected further, everyone traced: doses are that day's contacts."""
    everyone = {"diagnosis_slope": 100, "diagnosis_lag_days": 0, "casual_coverage": 1}
    changes = {"first": everyone | {"casual_delay_days": 0}, "close_contacts_per_day": 0}
    made = setup(changes | {"infection_scale": 1, "casual_infectiousness": 1})
    doses = made.run(range(50_000), 1).totals["doses"]
    assert doses.mean() == pytest.approx(4 * 0.788 / 0.212, rel=0.01)
    assert doses.var() == pytest.approx(4 * 0.788 / 0.212**2, rel=0.04)


def test_the_daily_curves_add_up_to_the_totals():
    runs = setup({"curve_days": 1500, "monitoring": True}).run(range(200), 1, daily=True)
    daily, totals = runs.daily, runs.totals
    assert (daily["cases"].sum(axis=1) == totals["cases"]).all()
    assert all(days.min() == 0 and not days[:, -1].any() for days in daily.values())
    present = daily["latent"] + daily["at_large"]
    assert ((present == 0).argmax(axis=1) == totals["duration_days"]).all()
    ill_days = (daily["at_large"] + daily["isolated"]).sum(axis=1)
    assert (ill_days == 14 * (totals["cases"] + totals["ill_under_monitoring"])).all()
    fast = setup({"curve_days": 1500, "size_only": True}).run(range(200), 1, daily=True)
    assert (fast.daily["cases"].sum(axis=1) == fast.totals["cases"]).all()


@pytest.mark.parametrize("size_only", [False, True])
def test_a_growing_run_stops_at_the_cap_and_is_flagged(size_only):
    made = setup({"later.diagnosis_lag_days": 1, "stop_at_cases": 400, "size_only": size_only})
    runs = made.run(range(1500), 1, daily=True)
    capped = runs.endings == Ending.CAPPED
    assert (runs.totals["cases"][capped] == 400).all()
    assert (runs.totals["cases"][~capped] < 400).all()
    assert (runs.totals["contained"] == ~capped).all()
    assert (~capped).mean() == pytest.approx(0.143896, abs=4 * (0.144 * 0.856 / 1500) ** 0.5)
    curves = runs.daily["cases"]
    assert not np.isnan(curves[~capped]).any()
    assert np.isnan(curves[capped & (runs.totals["duration_days"] < 300), -1]).all()


@pytest.mark.parametrize("size_only", [False, True])
def test_a_replicate_depends_on_its_seed_and_number_alone(size_only):
    made = setup({"size_only": size_only})
    together = made.run(range(50), 7).totals
    for name, values in made.run([41, 3], 7, daily=True).totals.items():
        assert (values == together[name][[41, 3]]).all()
    assert (made.run(range(50), 8).totals["cases"] != together["cases"]).any()


def test_alias_tables_hold_their_weights():
    weights = np.random.default_rng(1).random((3, 40)) ** 8
    weights[:, ::7] = 0
    for row, table in zip(weights, draws.alias_table(weights), strict=True):
        own = table[:, 2] / 2**32
        held = np.bincount(table[:, 1], own, 40) + np.bincount(table[:, 0], 1 - own, 40)
        assert held / 40 == pytest.approx(row / row.sum(), abs=1e-9)
