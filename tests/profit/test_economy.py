import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from actuarial_course.profit import Economy, Inflation


@pytest.fixture(scope="module")
def future():
    return Economy().simulate(years=20, paths=5000, seed=1)


@pytest.fixture(scope="module")
def inflation_and_shocks(future):
    """Inflation from t = −2 on, and the shocks that Wilkie's equation says must have driven it."""
    i = np.hstack([np.full((5000, 3), 0.06), future.inflation])
    return i, (i[:, 3:] - 0.06 - 0.7 * (i[:, 2:-1] - 0.06)) / 0.025


def test_the_shocks_are_independent_shifted_gammas(inflation_and_shocks):
    _, shocks = inflation_and_shocks
    assert stats.kstest(shocks.ravel() + 2, stats.gamma(4, scale=1 / 2).cdf).pvalue > 0.001
    assert abs(np.mean(shocks[:, 1:] * shocks[:, :-1])) < 4.5 / np.sqrt(5000 * 19)


@pytest.mark.parametrize(
    ("name", "mean", "a", "c", "duration"), [("short_bonds", 0.08, 0.1, 0.01, 0), ("long_bonds", 0.09, 0.2, 0.004, 4)]
)
def test_yields_follow_their_equation_with_the_same_shocks(future, inflation_and_shocks, name, mean, a, c, duration):
    (i, shocks), j = inflation_and_shocks, np.full(5000, mean)
    for t in range(20):
        earlier, j = j, mean + a * (j - mean) + (0.5 * i[:, t + 1] + 0.5 * i[:, t] - 0.06) + c * shocks[:, t]
        assert_allclose(future.income[name][:, t], j, atol=1e-14)
        assert_allclose(future.gains[name][:, t], (1 + j) ** -duration / (1 + earlier) ** -duration - 1, atol=1e-13)


def test_real_prices_are_lognormal_and_correlated(future):
    shocks = []
    for name, growth, volatility in (("shares", 0.03, 0.18), ("property", 0, 0.08)):
        real = (1 + future.gains[name]) / (1 + future.inflation) / (1 + growth)
        shocks.append(np.log(real).ravel() / volatility + volatility / 2)
        assert stats.kstest(shocks[-1], "norm").pvalue > 0.001
    assert np.corrcoef(shocks)[0, 1] == pytest.approx(0.5, abs=4.5 * 0.75 / np.sqrt(100_000))


def test_a_longer_horizon_begins_with_the_shorter(future):
    assert_array_equal(
        Economy().simulate(years=3, paths=5000, seed=1).gains["property"], future.gains["property"][:, :3]
    )


def test_a_wild_economy_is_refused():
    with pytest.raises(ValueError, match="inflation falls to"):
        Economy(inflation=Inflation(volatility=0.9)).simulate(years=10, paths=100, seed=1)
