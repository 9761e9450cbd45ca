"""The closed forms against their printed versions, and the approximations against exact distributions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from actuarial_course.profit import ApproximationWarning, DecrementMoments, Moments

pytestmark = pytest.mark.filterwarnings("error::actuarial_course.profit.ApproximationWarning")


def test_counts_are_binomial_or_poisson(sums):
    chances = {"lapses": 0.04, "deaths": 0.96 * 0.003, "survivors": 0.96 * 0.997}
    exact, collective = (
        DecrementMoments(sums, 0.003, lapse=0.04, approach=a).to_frame() for a in ("exact", "collective")
    )
    for name, chance in chances.items():
        mean, variance, skewness = stats.binom(200, chance).stats("mvs")
        assert exact.loc[name].tolist() == pytest.approx([mean, variance**0.5, skewness])
    assert collective.loc["lapses"].tolist() == pytest.approx([8, 8**0.5, 8**-0.5])


def test_sums_follow_the_formulas_in_the_risk_indices(sums):
    l, a1, delta = 200, sums.mean(), 0.04
    exact, simple, collective = (
        DecrementMoments(sums, 0.003, lapse=delta, approach=a) for a in ("exact", "simple", "collective")
    )
    r2, r3 = exact.risk_indices
    assert (r2, r3) == pytest.approx((np.mean(sums**2) / a1**2, np.mean(sums**3) / a1**3))
    frame = exact.to_frame()
    for count, amount in (("lapses", "sums_lapsed"), ("deaths", "sums_died"), ("survivors", "sums_surviving")):
        assert frame.loc[amount].tolist() == pytest.approx(frame.loc[count] * [a1, a1 * r2**0.5, r3 / r2**1.5])
    assert simple.to_frame().loc["sums_lapsed"].tolist() == pytest.approx(
        [
            l * delta * a1,
            np.sqrt(l * delta * (1 - delta) * np.mean(sums**2) + l * delta**2 * sums.var()),
            (r3 - 3 * delta * r2 + 2 * delta**2) / np.sqrt(l * delta * (r2 - delta) ** 3),
        ]
    )
    assert simple.to_frame().loc["sums_surviving"].tolist() == pytest.approx(frame.loc["survivors"] * [a1, a1, 1])
    assert collective.to_frame().loc["sums_lapsed"].tolist() == pytest.approx(
        [l * delta * a1, a1 * np.sqrt(l * delta * r2), r3 / r2**1.5 / np.sqrt(l * delta)]
    )


def test_the_correlations_with_the_last_one_corrected(sums):
    rho = DecrementMoments(sums, 0.003, lapse=0.04).correlations().to_numpy()
    assert [rho[0, 1], rho[0, 2], rho[1, 2]] == pytest.approx([-0.01097, -0.96438, -0.25391], abs=5e-6)
    assert DecrementMoments(sums, 0.003).correlations().to_numpy()[[0, 0, 1], [1, 2, 2]] == pytest.approx([0, 0, -1])
    assert DecrementMoments(sums, 1, lapse=0.04).correlations().to_numpy()[[0, 0, 1], [1, 2, 2]] == pytest.approx(
        [-1, 0, 0]
    )


def test_the_approximations_are_the_textbook_formulas():
    moments, x, nu = Moments(10, 2, 0.6), 1.7, 0.6
    g = 2 / nu
    y = {
        "normal": x,
        "normal_power": -3 / nu + np.sqrt(1 + 9 / nu**2 + 6 * x / nu),
        "wilson_hilferty": 1 / (3 * g) - 3 * g + 3 * g ** (2 / 3) * (x + g) ** (1 / 3),
    }
    for method in y:
        assert moments.cdf(10 + 2 * x, method=method) == pytest.approx(stats.norm.cdf(y[method]), rel=1e-12)


@given(st.floats(0, 0.99), st.floats(0.6, 0.9999), st.sampled_from(["normal", "normal_power", "wilson_hilferty"]))
def test_each_goes_both_ways_and_in_a_mirror(skewness, level, method):
    claims, profit = Moments(5, 3, skewness), Moments(-5, 3, -skewness)
    assert claims.cdf(claims.quantile(level, method=method), method=method) == pytest.approx(level)
    assert profit.quantile(1 - level, method=method) == pytest.approx(-claims.quantile(level, method=method))
    assert profit.cdf(profit.quantile(1 - level, method=method), method=method) == pytest.approx(1 - level)


def test_skewness_mends_the_tail_of_a_gamma_distribution():
    true, moments = stats.gamma(16).ppf(0.995), Moments(16, 4, 0.5)
    assert moments.quantile(0.995, method="normal") < true - 1.5
    assert moments.quantile(0.995, method="normal_power") == pytest.approx(true, abs=0.03)
    assert moments.quantile(0.995, method="wilson_hilferty") == pytest.approx(true, abs=0.03)


@pytest.mark.parametrize(
    ("skewness", "level", "method", "message"),
    [
        (1.0, 0.99, "normal_power", "between −1 and 1"),
        (0.5, 0.01, "normal_power", "above the mean"),
        (-0.5, 0.99, "normal_power", "below the mean"),
        (1.21, 0.99, "wilson_hilferty", "−1.2 to 1.2"),
        (-1.21, 0.01, "wilson_hilferty", "−1.2 to 1.2"),
    ],
)
def test_a_warning_outside_the_range(skewness, level, method, message):
    with pytest.warns(ApproximationWarning, match=message):
        amount = Moments(0, 1, skewness).quantile(level, method=method)
    with pytest.warns(ApproximationWarning, match=message):
        Moments(0, 1, skewness).cdf(amount, method=method)


def test_the_edges():
    assert Moments(0, 1, 1.2).quantile(0.01) < 0  # the limit itself is allowed
    assert Moments(3, 0).cdf([2, 3]).tolist() == [0, 1]
    assert Moments.from_sample([0.1] * 7) == Moments(0.1, 0, 0)
    with pytest.warns(ApproximationWarning):
        assert np.all(np.diff(Moments(0, 1, 0.9).cdf(np.linspace(-9, 9, 99), method="normal_power")) >= 0)
    with pytest.warns(ApproximationWarning):
        assert np.all(np.diff(Moments(0, 1, 0.9).quantile([1e-12, 1e-6, 0.01, 0.5], method="normal_power")) >= 0)
