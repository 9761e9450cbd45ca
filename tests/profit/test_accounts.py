"""The accounts, the five sources, and the printed examples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from actuarial_course.life import Basis, Contract, Loadings, Tariff
from actuarial_course.mortality import LifeTable, load_table
from actuarial_course.profit import Assumptions, Economy, Generation, Moments, profit_moments, project, simulate

CONTRACTS = ["term", "pure_endowment", "endowment", "deferred_annuity"]
LOADED = Loadings(0.6, 0.04, 0.002)
OTHERS = [
    Contract.deferred_annuity(60, 5, benefit=12, due=True),
    Contract.whole_life(70, 500, premium_term=10, death_paid="at_death"),
    Contract.fixed_date_endowment(40, 18, premium_term=1),
    Contract.doubled_capital_endowment(55, 10),
]


def stormy(paths, years):
    future = Economy().simulate(years=years, paths=paths, seed=3)
    return Assumptions(
        load_table("SIM91"),
        lapse=[0.1, 0.06, 0.04],
        returns=future.income["long_bonds"],
        inflation=future.inflation,
        expenses=Loadings(0.5, 0.06, 0.001),
    )


def assert_consistent(run):
    book, size = run.accounts, np.abs(run.accounts["opening_reserve"]).max()
    assert_allclose(sum(run.sources.values()), run.profit, rtol=0, atol=1e-12 * size)
    assert_allclose(sum(run.mortality_parts.values()), run.sources["mortality"], rtol=0, atol=1e-12 * size)
    carried = book["closing_reserve"] + book["revaluation"] - book["maturities"] + book["restatement"]
    following = np.hstack([book["opening_reserve"][:, 1:], np.zeros((len(carried), 1))])
    assert_allclose(carried, following, rtol=0, atol=1e-12 * size)


@pytest.mark.parametrize("approach", ["exact", "simple", "collective"])
@pytest.mark.parametrize("contract", CONTRACTS)
def test_the_sources_add_up_on_every_path_and_in_every_year(tariffs, sums, contract, approach):
    generation = Generation(
        tariffs[contract], np.tile(sums, 20), participation=0.8, waiting_period=3, surrender_discount=0.05
    )
    run = simulate(generation, stormy(40, generation.years), paths=40, approach=approach, seed=1)
    assert_consistent(run)
    assert all(np.abs(source).max() > 100 for source in run.sources.values())
    assert run.revaluation_index[:, -1].min() > 1.05
    assert np.any(run.accounts["restatement"]) == (approach != "exact")


@pytest.mark.parametrize("contract", OTHERS, ids=lambda contract: contract.name)
def test_they_add_up_for_any_other_contract(basis, sums, contract):
    generation = Generation(Tariff(contract, basis, LOADED), sums, duration=2, indexation=0.5)
    run = simulate(generation, stormy(20, generation.years), paths=20, seed=1)
    assert_consistent(run)
    if contract.for_life:  # although the assumed table is the longer one
        assert not project(generation, Assumptions(load_table("SIM91"))).in_force["survivors"][0, -1]


@pytest.mark.parametrize("contract", CONTRACTS)
def test_every_line_matches_the_literal_formulas(tariffs, sums, contract):
    tariff, n = tariffs[contract], tariffs[contract].term
    actual = stormy(5, n)
    generation = Generation(tariff, sums, participation=0.8, waiting_period=3, surrender_discount=0.05)
    run = simulate(generation, actual, paths=5, seed=2)
    w, s, z = (run.in_force[name] for name in ("sums", "sums_lapsed", "sums_died"))
    assert_allclose(w[:, 0], sums.sum())
    assert_allclose(w[:, 1:], (w - s - z)[:, :-1], atol=1e-6)

    reserves, Q, I = tariff.reserves(), np.ones(5), np.ones(5)
    for t in range(n):
        b, j, left = tariff.gross_premium * (t < 25), actual.returns[:, t], w[:, t] - s[:, t] - z[:, t]
        g = (t >= 3) * 1.05 ** -max(25 - t, 0)
        B = b * (w[:, t] - s[:, t]) * Q
        E = (0.5 * (t == 0) + 0.06) * B + 0.001 * w[:, t] * I
        S = g * max(reserves.zillmer[t], 0) * s[:, t] * Q
        X = {"term": z[:, t], "endowment": z[:, t], "pure_endowment": 0, "deferred_annuity": left * (t >= 25)}[contract]
        opening, closing = reserves.complete[t] * w[:, t] * Q, reserves.complete[t + 1] * left * Q
        expected = {"premiums": B, "expenses": E, "surrenders": S, "claims": X * Q, "closing_reserve": closing}
        for name, amount in expected.items():
            assert_allclose(run.accounts[name][:, t], amount, atol=1e-6)
        assert_allclose(run.profit[:, t], (opening + B - E - S) * (1 + j) - X * Q - closing, atol=1e-6)
        assert_allclose(run.revaluation_index[:, t], Q)
        Q, I = Q * (1 + np.maximum(0.8 * j - 0.04, 0) / 1.04), I * (1 + actual.inflation[:, t])
    assert_allclose(run.accounts["maturities"].sum(axis=1), left * Q * ("endowment" in contract))


@pytest.mark.parametrize(
    ("change", "moved"),
    [
        ({}, []),
        ({"mortality": load_table("SIM91")}, ["mortality"]),
        ({"lapse": 0.05}, ["lapse"]),
        ({"expenses": 0.9}, ["expense"]),
        ({"inflation": 0.02}, ["expense"]),
        ({"returns": 0.05}, ["interest"]),
        ({"returns": 0.05, "expenses": 0.9}, ["expense", "interest", "residual"]),
    ],
)
def test_each_departure_from_the_tariff_shows_in_its_own_source(tariffs, basis, sums, change, moved):
    run = project(Generation(tariffs["endowment"], sums), Assumptions(**{"mortality": basis.table} | change))
    assert [name for name, source in run.sources.items() if np.abs(source).max() > 1e-6] == moved


def test_no_source_is_the_remainder(basis, sums):
    """With one reserve wrong, the tariff is out of balance, and the accounts must part from the sources."""

    class Unbalanced(Tariff):
        def reserves(self, **options):
            reserves = super().reserves(**options)
            reserves.loc[5, "complete"] += 0.01
            return reserves

    run = project(Generation(Unbalanced(Contract.endowment(35, 10), basis, LOADED), sums), stormy(1, 10))
    gap = (run.profit - sum(run.sources.values()))[0]
    assert np.flatnonzero(np.abs(gap) > 1e-6).tolist() == [4, 5]


def test_a_select_table_is_followed_from_the_age_at_issue(sums):
    am92 = load_table("AM92")
    tariff = Tariff(Contract.term_insurance(50, 5), Basis(am92, 0.04))
    run = project(Generation(tariff, sums, duration=1), Assumptions(am92, lapse=[0.5, 0.2, 0.1]))
    counts = run.to_frame("in_force")
    assert_allclose(counts.lapses / counts.policies, [0.2, 0.1, 0.1, 0.1])
    assert_allclose(counts.deaths / (counts.policies - counts.lapses), am92.q(50, duration=[1, 2, 3, 4]))
    assert_allclose(run.sources["mortality"], 0, atol=1e-6)


def test_mortality_may_be_a_multiple_of_each_tariffs_own(sums):
    tables = [load_table(name) for name in ("SIM81", "SIF81")]
    generations = [Generation(Tariff(Contract.whole_life(50), Basis(table, 0.03)), sums) for table in tables]
    apart = [project(g, Assumptions(t.scaled(0.8)), years=70).profit for g, t in zip(generations, tables, strict=True)]
    assert_allclose(project(generations, Assumptions(0.8), years=70).profit, sum(apart), atol=1e-6)


def test_a_table_that_stops_in_middle_age_does_not_kill_everyone(tariffs):
    generation, short = Generation(tariffs["term"], [1]), Assumptions(LifeTable.from_qx([0.003] * 10, first_age=35))
    assert project(generation, short, years=10).in_force["deaths"].max() == pytest.approx(0.003)
    with pytest.raises(ValueError, match=r"stops too soon .* stop at age 44"):
        project(generation, short, years=11)


def test_the_tariffs_own_benefit_makes_no_difference(basis, sums):
    runs = [
        project(Generation(Tariff(Contract.endowment(35, 10, benefit), basis, LOADED), sums), stormy(2, 10))
        for benefit in (1, 1000)
    ]
    assert_allclose(runs[0].profit, runs[1].profit)


# The printed examples: year 11 of 25,000 policies, with q = 0.003.
FLAT = LifeTable.from_qx([0.003] * 70, first_age=30)


@pytest.mark.parametrize(
    ("contract", "at_risk", "profit"),
    [
        ("term", 0.96635, 34.79),
        ("endowment", 0.68999, 24.84),
        ("pure_endowment", -0.27694, -9.97),
        ("deferred_annuity", -3.07002, -110.52),
    ],
)
def test_the_printed_sums_at_risk_and_mortality_profits(tariffs, basis, contract, at_risk, profit):
    run = project(Generation(tariffs[contract], [1] * 25_000, duration=10), Assumptions(FLAT, lapse=0.04), years=1)
    assert run.to_frame("in_force").loc[1, ["lapses", "deaths"]].tolist() == pytest.approx([1000, 72])
    # The example rounds q* to 0.0045, and so expects 108 deaths.
    per_death = run.sources["mortality"][0, 0] / (24_000 * basis.table.q(45) - 72)
    assert per_death == pytest.approx(at_risk, abs=1.3e-4 if contract == "deferred_annuity" else 4e-5)
    assert per_death * (108 - 72) == pytest.approx(profit, abs=0.01)


@pytest.mark.parametrize(
    ("contract", "mortality", "interest"),
    [
        ("term", (36.24, 9.45, -0.16), (9.14, 7.31, 0.8)),
        ("endowment", (25.87, 6.75, -0.16), (75.27, 60.22, 0.8)),
        ("pure_endowment", (-10.38, 2.71, 0.16), (66.27, 53.02, 0.8)),
    ],
)
def test_the_printed_moments_with_the_interest_profit_corrected(tariffs, basis, contract, mortality, interest):
    # Two sums with mean 1, r2 = 1.28 and r3 = 1.98.
    high = 7_181
    sums = np.repeat(
        [1 + np.sqrt(0.28 * (25_000 - high) / high), 1 - np.sqrt(0.28 * high / (25_000 - high))], [high, 25_000 - high]
    )
    assert [np.mean(sums**k) for k in (1, 2, 3)] == pytest.approx([1, 1.28, 1.98], abs=1e-3)
    generation = Generation(tariffs[contract], sums, duration=10)
    found = profit_moments(generation, Assumptions(FLAT, returns=Moments(0.05, 0.008, 0.8)))
    found.loc["mortality", "mean"] *= (0.0045 - 0.003) / (basis.table.q(45) - 0.003)  # q* rounded, as printed
    assert found.loc["mortality"].tolist() == pytest.approx(mortality, abs=0.01)
    assert found.loc["interest"].tolist() == pytest.approx(interest, abs=0.01)


@pytest.mark.parametrize(
    ("age", "printed"),
    [
        (36, [100.04, -0.14, 99.98, -3.15]),
        (40, [98.53, -9.75, 88.85, -109.11]),
        (50, [95.98, -42.83, 53.20, -473.86]),
        (60, [100, -100, 0, -1104.45]),
        (61, [None, None, None, -1166.99]),
    ],
)
def test_the_printed_sums_at_risk_through_the_term(tariffs, basis, age, printed):
    """In percent, for the year that ends at this age. Our SIM71 has q to five places, which moves the last digit."""
    for contract, at_risk in zip(CONTRACTS, printed, strict=True):
        if at_risk is not None:
            run = project(Generation(tariffs[contract], [100], duration=age - 36), Assumptions(0), years=1)
            found = run.sources["mortality"][0, 0] / basis.table.q(age - 1)
            assert found == pytest.approx(at_risk, abs=0.02 if contract == "deferred_annuity" else 0.01)
