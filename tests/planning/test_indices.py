import numpy as np
import pytest
from scipy import stats

from ringfence.planning.unknowns.draws import latin_hypercube
from ringfence.planning.unknowns.indices import bootstrap, prcc, sobol, sobol_design


def by_definition(inputs, outcome, column):
    ranks = stats.rankdata(inputs, axis=0)
    others = np.column_stack([np.ones(len(ranks)), np.delete(ranks, column, axis=1)])
    residuals = [
        each - others @ np.linalg.lstsq(others, each)[0]
        for each in (ranks[:, column], stats.rankdata(outcome))
    ]
    return np.corrcoef(*residuals)[0, 1]


def test_prcc_of_a_case_worked_by_hand_with_ties_and_a_constant():
    # Centred ranks: x = (-1.5, -1.5, 0, 1, 2), z = (-1, 1, -2, 2, 0), y = (-2, -0.5, -0.5, 2, 1).
    # xx = yy = 9.5, zz = 10, xy = 7.75, xz = 2, yz = 6.5.
    inputs = np.array([[1, 1, 2, 5, 9], [20, 40, 10, 50, 30], [7] * 5], float).T
    found = prcc(inputs, np.array([[0.1], [3], [3], [80], [4]]))[:, 0]
    assert found[0] == pytest.approx((7.75 - 2 * 6.5 / 10) / np.sqrt(9.1 * 5.275))
    assert np.isnan(found[2])


def test_prcc_is_the_correlation_of_residuals():
    generator = np.random.default_rng(1)
    inputs = generator.integers(0, 4, (60, 4)) + generator.integers(0, 3, (60, 1)) * 1.0
    inputs[:, 3] = 2
    outcome = np.round(inputs[:, 0] - 0.5 * inputs[:, 1] + generator.normal(size=60))
    found = prcc(inputs, outcome[:, None])[:, 0]
    assert found[:3] == pytest.approx([by_definition(inputs, outcome, n) for n in range(3)])


def test_prcc_of_normal_variables_approaches_its_formula():
    inputs = np.random.default_rng(2).normal(size=(20_000, 3))
    outcome = np.exp(2 * inputs[:, :1] - inputs[:, 1:2] + inputs[:, 2:])
    first, second = 6 / np.pi * np.arcsin(np.array([2, -1]) / 6**0.5 / 2)  # Spearman's
    expected = [first / np.sqrt(1 - second**2), second / np.sqrt(1 - first**2)]
    assert prcc(inputs[:, :2], outcome)[:, 0] == pytest.approx(expected, abs=0.02)


def test_prcc_is_undefined_where_nothing_is_left_to_explain():
    x, z = np.random.default_rng(3).random((2, 30))
    found = prcc(np.column_stack([x, z]), np.column_stack([x**3, 0 * x]))
    assert found[0, 0] == pytest.approx(1)
    assert np.isnan([found[1, 0], *found[:, 1]]).all()
    assert np.isnan(prcc(np.column_stack([x, 2 * x]), z[:, None])).all()


def ishigami(samples, seed):
    x = 2 * np.pi * sobol_design(latin_hypercube(samples, 6, seed)) - np.pi
    return np.sin(x[..., :1]) * (1 + 0.1 * x[..., 2:] ** 4) + 7 * np.sin(x[..., 1:2]) ** 2


#: The variances of Ishigami and Homma's function with a = 7 and b = 0.1.
FIRST, SECOND, BOTH = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
ISHIGAMI = np.array([[FIRST, SECOND, 0], [FIRST + BOTH, SECOND, BOTH]]) / (FIRST + SECOND + BOTH)


def test_sobol_indices_of_the_ishigami_function():
    assert sobol(ishigami(100_000, 1))[..., 0] == pytest.approx(ISHIGAMI, abs=0.012)


def test_sobol_indices_are_scipys():
    values = ishigami(256, 1)
    parts = {"f_A": values[:, 0].T, "f_B": values[:, 1].T, "f_AB": values[:, 2:].transpose(1, 2, 0)}
    ours = sobol(values)[..., 0]
    theirs = stats.sobol_indices(func=parts, n=256)
    assert ours == pytest.approx(np.array([theirs.first_order, theirs.total_order]))


def test_bootstrap_intervals_cover_the_truth_and_are_no_wider_than_they_need_be():
    found = []
    for seed in range(20):
        values = ishigami(300, seed)
        found.append(bootstrap(lambda rows, v=values: sobol(v[rows])[..., 0], 300, seed))
    value, low, high = np.array(found).swapaxes(0, 1)
    assert ((low <= ISHIGAMI) & (high >= ISHIGAMI)).mean() > 0.87
    assert (high - low).mean() < 1.5 * 2 * 1.96 * value.std(axis=0).mean()
