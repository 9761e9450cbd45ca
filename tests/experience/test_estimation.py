"""The estimators against known truths: simulated portfolios, exact laws, and general-purpose optimisers."""

from hashlib import sha256
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from actuarial_course import experience as ex
from actuarial_course.life import Basis, value_portfolio
from actuarial_course.mortality import LifeTable, Makeham, SelectTable, load_table

END = "2019-12-31"
LAW = Makeham(A=0.002, B=3e-5, c=1.1)
ULTIMATE = LAW.table()
ISSUE_AGES = np.arange(40, 71)
TRUTH = SelectTable.from_qx(1 - ULTIMATE.p(ISSUE_AGES[:, None] + [0, 1, 2]) ** [0.4, 0.6, 0.8], ULTIMATE, 40)


@pytest.fixture(scope="module")
def census():
    return ex.simulate_census(TRUTH, 300_000, "2000-01-01", END, seed=1, issue_ages=(40, 70), lapse=[0.1, 0.04])


@pytest.fixture(scope="module")
def study(census):
    return ex.exposure(census, "2005-01-01", END, by=["issue_age", "duration"])


def by_age(ages, deaths, exposed):
    columns = {"events": deaths, "initial_exposure": exposed + deaths / 2, "central_exposure": exposed}
    return pd.DataFrame({"age": ages, **columns})


@pytest.fixture(scope="module")
def sparse():
    ages = np.arange(30, 80)
    return by_age(ages, np.floor(150 * ULTIMATE.q(ages) * (1 + 0.6 * np.sin(ages**2))), 150.0)


def test_crude_select_rates_scatter_about_the_truth_as_binomials_do(study):
    q, exposed = TRUTH.q(study["issue_age"], duration=study["duration"]), study["initial_exposure"]
    z = ((study["events"] - exposed * q) / np.sqrt(exposed * q * (1 - q)))[exposed * q > 5]
    assert 0.001 < stats.chi2.sf(z @ z, len(z)) < 0.999
    overall = ex.actual_to_expected(study, TRUTH, confidence=0.999).iloc[0]
    assert overall["lower"] < 1 < overall["upper"]


def test_lapse_rates_are_recovered(census):
    lapses = ex.exposure(census, end=END, by="duration", cause="lapse")[:5]
    assert np.all(np.abs(lapses["q"] / [0.1, 0.04, 0.04, 0.04, 0.04] - 1) < 3.5 / np.sqrt(lapses["events"]))


def test_the_select_period_is_found(study):
    fits = ex.compare_select_periods(study)
    assert fits["aic"].idxmin() == 3
    assert fits.loc[3, "last_factor"] == pytest.approx(
        0.8, rel=3 / np.sqrt(study.query("duration == 2")["events"].sum())
    )


def test_the_deviance_is_that_of_a_poisson_regression(study):
    cells = study.assign(age=study["issue_age"] + study["duration"]).query("60 <= age < 64")
    design = np.column_stack([cells["age"] == x for x in range(60, 64)] + [cells["duration"] == 0]).astype(float)
    deaths, exposed = cells["events"].to_numpy(), cells["central_exposure"].to_numpy()
    fit = optimize.root(lambda b: design.T @ (deaths - exposed * np.exp(design @ b)), [-4, -4, -4, -4, 0], tol=1e-12)
    expected = exposed * np.exp(design @ fit.x)
    deviance = 2 * np.sum(stats.poisson.logpmf(deaths, deaths) - stats.poisson.logpmf(deaths, expected))
    ours = ex.compare_select_periods(cells, longest=1).loc[1]
    assert [ours["last_factor"], ours["deviance"]] == pytest.approx([np.exp(fit.x[-1]), deviance])


@pytest.mark.parametrize("method", ["whittaker_henderson", "makeham"])
def test_the_table_is_recovered_and_prices_like_the_truth(study, method):
    table = ex.select_table(study, 3, method=method)
    deaths = study.groupby("duration")["events"].sum()
    for t in range(3):
        ratio = table.q(ISSUE_AGES, duration=t).sum() / TRUTH.q(ISSUE_AGES, duration=t).sum()
        assert abs(ratio - 1) < 3 / np.sqrt(deaths[t])
    pooled = ex.ultimate_rates(study, 3).query("events > 20")
    assert np.all(
        np.abs(table.ultimate.q(pooled["age"]) / ULTIMATE.q(pooled["age"]) - 1) < 3 / np.sqrt(pooled["events"])
    )
    assert Basis(table, 0.03).insurance(55, 20) == pytest.approx(Basis(TRUTH, 0.03).insurance(55, 20), rel=0.02)
    assert table.selected_at(50).l(53) == pytest.approx(table.ultimate.l(53))


def test_no_select_period_gives_the_aggregate_table(study):
    table, aggregate = ex.select_table(study, 0), ex.graduate(study).table
    assert Basis(table, 0.03).annuity([40, 70]) == pytest.approx(Basis(aggregate, 0.03).annuity([40, 70]))
    assert list(table.to_frame()) == ["q(x)"]


def test_pooling_follows_the_diagonals(study):
    diagonal = study.query("issue_age + duration == 53 and duration >= 3")
    cell = study.query("issue_age == 50 and duration == 1")
    for rate, exposed in (("q", "initial_exposure"), ("m", "central_exposure")):
        crude = ex.crude_select_rates(study, 3, rate=rate).loc[50]
        assert crude[f"{rate}(x+3)"] == pytest.approx(diagonal["events"].sum() / diagonal[exposed].sum())
        assert crude[f"{rate}[x]+1"] == cell[rate].item()


@pytest.mark.parametrize(
    ("options", "f"),
    [
        ({"reference": "life_year"}, 0),
        ({"reference": "policy_year"}, 0),
        ({"reference": "calendar_year"}, 0),
        ({"reference": "policy_year", "age_rule": "truncated"}, 0.5),
        ({"reference": "calendar_year", "age_rule": "truncated", "valuation_date": "2000-07-01"}, 0.5),
    ],
)
def test_which_age_each_rate_estimates(options, f):
    census = ex.simulate_census(ULTIMATE, 200_000, "2000-01-01", END, seed=2, issue_ages=(55, 75))
    study = ex.exposure(census, end=END, **options).query("62 <= age <= 85")
    deaths = study["events"].sum()
    z = {shift: (deaths - study["initial_exposure"] @ LAW.q(study["age"] + shift)) / deaths**0.5 for shift in (0, 0.5)}
    assert abs(z[f]) < 3 < 6 < abs(z[0.5 - f])


def test_the_simulator_is_seeded_and_keeps_its_promises():
    terms = 5 + np.arange(3000) % 7
    census = ex.simulate_census(load_table("AM92"), 3000, "2000-01-01", END, seed=3, lapse=0.02, term=terms)
    again = ex.simulate_census(load_table("AM92"), 10, "2000-01-01", END, seed=3, lapse=0.02, term=terms[:10])
    assert again.astype(str).equals(census[:10].astype(str))
    pd.testing.assert_frame_equal(ex.read_census(census), census)
    assert ex.exposure(census, end=END, by="issue_age")["issue_age"].tolist() == list(range(20, 66))
    for policy in census.assign(term=terms).query("exit_cause == 'maturity'")[:50].itertuples():
        assert policy.exit_date == policy.issue_date + pd.DateOffset(years=policy.term) - pd.Timedelta(days=1)
    first_draw = np.random.Generator(np.random.PCG64(3)).random()
    assert census["issue_date"][0] == pd.Timestamp("2000-01-01") + pd.Timedelta(days=int(first_draw * 7305))

    policies = ex.in_force(census.assign(term=terms, contract="endowment"), END)
    assert len(policies) == census["exit_date"].isna().sum()
    assert value_portfolio(policies, Basis(load_table("AM92"), 0.03))["net_reserve"].sum() > 0


@pytest.mark.parametrize(("table", "digest"), [("SIM81", "14d98baac56d6f23"), ("AM92", "913eb8fdba93aea5")])
def test_a_seed_gives_the_same_census_in_every_release(table, digest):
    """Students' exercises are drawn from these censuses, so a change here would change their answers."""
    census = ex.simulate_census(load_table(table), 2000, "2000-01-01", END, seed=1, lapse=[0.1, 0.04], term=15)
    assert sha256(census.to_csv(lineterminator="\n").encode()).hexdigest().startswith(digest)


def test_nobody_is_simulated_below_the_first_age_of_the_table():
    census = ex.simulate_census(load_table("SULT"), 2000, "2000-01-01", END, seed=1, issue_ages=(20, 20))
    assert ex.exposure(census, end=END, reference="life_year", by="issue_age")["issue_age"].tolist() == [20]


def test_exact_poisson_limits():
    limits = ex.confidence_intervals(by_age([60, 61], np.array([0, 7]), 100.0), confidence=0.9)
    assert limits["m_lower"][0] == 0
    assert stats.poisson.cdf([0, 7], 100 * limits["m_upper"]) == pytest.approx([0.05, 0.05])
    assert stats.poisson.sf(6, 103.5 * limits["q_lower"][1]) == pytest.approx(0.05)


def test_actual_to_expected_by_group_and_by_amounts(census):
    study = by_age([0, 0, 1], np.array([10, 20, 2000]), 10_000.0).assign(sex=["f", "m", "m"])
    result = ex.actual_to_expected(study, LifeTable.from_qx([0.001, 0.1, 1]), by="sex")
    assert result["ratio"].tolist() == pytest.approx([10 / 10.005, 2020 / 1110.01])
    assert result["credibility"].tolist() == pytest.approx([10**0.5 * 0.05 / stats.norm.ppf(0.95), 1], rel=1e-3)
    weighted = ex.exposure(census[:5000], end=END, by=["issue_age", "duration"], weight="benefit")
    assert list(ex.actual_to_expected(weighted, TRUTH)) == ["events", "expected", "ratio"]
    for method in (ex.confidence_intervals, ex.graduate, lambda study: ex.graduate(ex.ultimate_rates(study, 2))):
        with pytest.raises(ValueError, match="weighted by amounts"):
            method(weighted)


@pytest.mark.parametrize(("law", "method"), [(LAW, "makeham"), (Makeham(0, 3e-5, 1.1), "gompertz")])
def test_a_law_is_recovered_from_its_own_rates(law, method):
    ages = np.arange(30, 90)
    fit = ex.graduate(by_age(ages, -1e5 * np.log(law.p(ages)), 1e5), method=method)
    assert [fit.law.A, fit.law.B, fit.law.c] == pytest.approx([law.A, law.B, law.c], rel=1e-5)
    assert fit.table.q(100) == pytest.approx(law.q(100), rel=1e-5)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_whittaker_henderson_maximises_the_penalised_likelihood(sparse, order):
    deaths = sparse["events"].to_numpy()
    assert (deaths == 0).any()

    def loss(log_m):
        return 150 * np.exp(log_m).sum() - deaths @ log_m + 20 * np.sum(np.diff(log_m, order) ** 2) / 2

    fit = ex.graduate(sparse, smoothing=20, order=order)
    log_m = np.log(fit.to_frame()["expected"].to_numpy() / 150)
    assert np.abs(optimize.approx_fprime(log_m, loss, 1e-7)).max() < 1e-4  # the loss is convex
    assert fit.to_frame()["expected"].sum() == pytest.approx(deaths.sum())


def test_heavy_smoothing_is_gompertz_even_across_gaps_and_beyond_the_data(sparse):
    gappy = sparse[sparse["age"] % 7 != 3]
    smooth, law = ex.graduate(gappy, smoothing=1e10, first_age=20), ex.graduate(gappy, method="gompertz", first_age=20)
    assert smooth.table.q([20, 52, 100]) == pytest.approx(law.table.q([20, 52, 100]), rel=1e-4)
    assert smooth.parameters == pytest.approx(2, abs=1e-3)


def test_automatic_smoothing_keeps_a_real_hump_that_a_law_misses():
    ages = np.arange(12, 70)
    exposed = np.full(len(ages), 2e5)
    true = -exposed * np.log(load_table("HP").p(ages)) * (1 + np.exp(-(((ages - 22) / 4) ** 2)))
    study = by_age(ages, stats.poisson.ppf(np.random.default_rng(1).random(len(ages)), true), exposed)
    fit = ex.graduate(study)
    assert np.std(np.log(fit.to_frame()["expected"] / true)) < 0.7 * np.std(np.log(study["events"] / true))
    assert fit.tests()["p_value"].min() > 0.01
    assert ex.graduate(study, method="gompertz").tests().loc[["chi_square", "runs"], "p_value"].max() < 0.01


def test_the_tests_of_fit_by_enumeration():
    fit = ex.graduate(
        by_age(range(60, 70), np.array([12, 14, 15, 9, 11, 12, 14, 25, 27, 20]), 1000.0), method="gompertz"
    )
    z, tests = fit.to_frame()["z"].to_numpy(), fit.tests()

    def runs(positives):
        return sum(k - 1 not in positives for k in positives)

    seen = set(np.flatnonzero(z > 0))
    every = np.array([runs(positives) for positives in combinations(range(10), len(seen))])
    assert tests.loc["chi_square"].tolist() == pytest.approx([z @ z, 8, stats.chi2.sf(z @ z, 8)])
    assert tests.loc["signs"].tolist() == pytest.approx([len(seen), 5, stats.binomtest(len(seen), 10).pvalue])
    assert tests.loc["runs"].tolist() == pytest.approx([runs(seen), every.mean(), np.mean(every <= runs(seen))])


def test_refusals(study, sparse):
    for call, message in [
        (lambda: ex.graduate(sparse.assign(events=0)), "events at 0 ages"),
        (
            lambda: ex.graduate(sparse.assign(age=sparse["age"].to_numpy()[::-1]), method="gompertz"),
            "do not grow with age",
        ),
        (lambda: ex.graduate(sparse, method="makeham", smoothing=10), "belong to 'whittaker_henderson'"),
        (lambda: ex.graduate(sparse, last_age=70), "above the ages observed"),
        (lambda: ex.select_table(sparse, 2), "no column 'issue_age'"),
        (lambda: ex.select_table(study, 25), "longest duration"),
        (lambda: ex.select_table(study[:0], 2), "no exposure"),
        (lambda: ex.select_table(study.query("duration > 0"), 2), "no events at duration 0"),
        (lambda: ex.confidence_intervals(sparse, confidence=95), "not percent"),
        (lambda: ex.simulate_census(TRUTH, 10, "2000-01-01", END, seed=1), "from 40 to 70"),
        (lambda: ex.simulate_census(ULTIMATE, 10, "2000-01-01", END, seed=1, lapse=4), "not percent"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
