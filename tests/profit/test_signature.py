import numpy as np
import pytest
from numpy.testing import assert_allclose

from actuarial_course.mortality import load_table
from actuarial_course.profit import Assumptions, Generation, ProfitTest, project


def test_the_three_year_term_insurance():
    test = ProfitTest.from_cash_flows(
        q=[0.00592, 0.00642, 0.00697],
        premium=1100,
        death_benefit=100_000,
        maturity=1100,
        initial_expenses=155,
        expenses=55,
        reserves=[0, 400, 800],
        returns=[0.01, 0.02, 0.03],
    )
    assert test.vector == pytest.approx([-155, 65.82, 37.04, 111.02], abs=0.005)
    assert test.npv(0.14) == pytest.approx(5.08, abs=0.005)
    in_force = np.array([1, 0.99408, 0.99408 * 0.99358])
    assert_allclose(test.signature[1:], test.vector[1:] * in_force)
    assert test.margin(0.14) == pytest.approx(test.npv(0.14) / (1100 * in_force @ 1.14 ** -np.arange(3.0)))
    assert test.irr > 0.14
    assert test.npv(test.irr) == pytest.approx(0, abs=1e-9)


def test_reserves_only_move_profit_in_time():
    tests = [
        ProfitTest.from_cash_flows([0.01] * 3, premium=20, death_benefit=1000, returns=0.05, reserves=reserves)
        for reserves in (0, [5, 30, 10])
    ]
    assert tests[0].npv(0.05) == pytest.approx(tests[1].npv(0.05))
    assert tests[0].npv(0.12) > tests[1].npv(0.12)


def test_a_generation_gives_the_same_as_its_cash_flows(tariffs):
    tariff, table = tariffs["deferred_annuity"], load_table("SIM91")
    flows = tariff.cash_flows()
    by_hand = ProfitTest.from_cash_flows(
        table.q(flows.age),
        premium=flows.gross_premium,
        survival_benefit=flows.survival_benefit,
        returns=0.05,
        expenses=flows.acquisition + flows.collection + flows.administration,
        reserves=tariff.reserves().complete[:-1],
    )
    test = ProfitTest.from_generation(Generation(tariff, [0.5, 1.5]), Assumptions(table, returns=0.05))
    assert_allclose(test.to_frame(), by_hand.to_frame(), atol=1e-12)
    assert test.margin(0.1) == pytest.approx(by_hand.margin(0.1))


def test_the_policyholders_share_is_not_profit(tariffs):
    generation = Generation(tariffs["endowment"], [1000], participation=0.8)
    actual = Assumptions(load_table("SIM91"), lapse=0.04, returns=0.07)
    run = project(generation, actual)
    assert_allclose(
        ProfitTest.from_generation(generation, actual).signature[1:], (run.profit - run.accounts["revaluation"])[0]
    )


def test_an_irr_that_is_missing_or_double_is_refused():
    with pytest.raises(ValueError, match="one sign at every rate"):
        _ = ProfitTest.from_cash_flows([0, 0], premium=1, returns=0).irr
    with pytest.raises(ValueError, match=r"at 10\.00% and at 20\.00%"):
        _ = ProfitTest.from_cash_flows([0, 0], premium=[230, 0], maturity=132, initial_expenses=100, returns=0).irr
