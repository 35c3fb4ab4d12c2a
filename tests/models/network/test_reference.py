"""The paper's model against the values computed from its specification."""

import math

import numpy as np
import pytest

from ringfence.errors import InputError
from ringfence.models.network import Parameters, paper, ranges
from ringfence.models.network.original import factor_for, r_parts
from ringfence.models.network.published import R_TABLE, REFERENCE
from ringfence.planning.sample import mean_and_error


@pytest.mark.parametrize("visits", REFERENCE)
def test_reference_results_within_four_combined_errors(visits):
    totals = paper(Parameters(visits_per_day=visits)).run(range(3000), seed=1).totals
    for name, (expected, expected_error) in REFERENCE[visits].items():
        mean, error = mean_and_error(totals[name])
        assert abs(mean - expected) <= 4 * math.hypot(error, expected_error), name


@pytest.mark.parametrize("basis", R_TABLE)
def test_r_table(basis):
    row, parts = R_TABLE[basis], r_parts(Parameters(), basis)
    assert parts == pytest.approx((row["household"], row["workplace"], row["casual"]), abs=5e-4)
    assert sum(parts) == pytest.approx(row["r"], abs=5e-4)
    assert factor_for(Parameters(), 3, basis) == pytest.approx(row["c"], rel=5e-4)


def test_r_can_be_set_until_close_contacts_saturate():
    assert paper(Parameters(r_routine=5)).exact["r_routine"] == pytest.approx(5)
    with pytest.raises(InputError, match="reachable limit is 9"):
        paper(Parameters(r_routine=10.5, casual_exposures_per_day=0))


def test_a_campaign_doses_the_untouched_at_the_rate_of_acceptance():
    people = 5_000_000
    parameters = Parameters(population=people, campaign_calls_per_day=people // 10)
    runs = paper(parameters).run(range(300), seed=1, daily=True)
    assert runs.totals["campaign_doses"].mean() == pytest.approx(people * 0.95**2, rel=3e-4)
    assert runs.totals["vaccine_deaths"].mean() == pytest.approx(people * 0.95**3 * 1e-6, abs=0.5)
    assert runs.daily["doses"].sum(axis=1) == pytest.approx(runs.totals["doses"])


def test_the_ranges_give_valid_parameters_at_both_ends():
    low, high = (ranges.draw(np.full(len(ranges.NAMES), end)) for end in (0.0, 1.0))
    assert (low.household_size, high.household_size) == (1, 10)
    assert (low.workplace_delay_days, high.workplace_delay_days) == (2, 6)
    assert low.severity_unvaccinated.flat == pytest.approx(0.2 * 0.5)
    assert high.stage_days.early_rash == (6.5, 9)
