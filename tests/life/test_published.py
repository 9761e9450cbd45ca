"""Printed tariffs and reserves: SIM71 at 4%, age 35, 25 annual premiums.

The library's SIM71 has q rounded to five places, which moves a reserve per 1,000 by up to 0.02, and the annuity's,
which is ten times the size, by up to 0.13.
"""

import pytest

from actuarial_course.life import Basis, Contract, Loadings, Tariff, joint_life, last_survivor
from actuarial_course.mortality import load_table

CONTRACTS = {
    "term": Contract.term_insurance(35, 25, 1000),
    "pure_endowment": Contract.pure_endowment(35, 25, 1000),
    "endowment": Contract.endowment(35, 25, 1000),
    "deferred_annuity": Contract.deferred_annuity(35, 25, 25, 1000, due=False),
}


@pytest.fixture(scope="module")
def tariffs(published):
    basis = Basis(load_table("SIM71"), 0.04)
    return {
        row.contract: Tariff(
            CONTRACTS[row.contract], basis, Loadings(row.acquisition, row.collection, row.administration)
        )
        for row in published("tariffs").itertuples()
    }


@pytest.mark.parametrize("name", CONTRACTS)
def test_premiums(published, tariffs, name):
    printed = published("tariffs").set_index("contract").loc[name]
    tolerance = 3e-6 if name == "deferred_annuity" else 1e-6
    assert tariffs[name].net_premium / 1000 == pytest.approx(printed.net_premium, abs=tolerance)
    assert tariffs[name].gross_premium / 1000 == pytest.approx(printed.gross_premium, abs=tolerance)


@pytest.mark.parametrize("method", ["fouret", "prospective", "retrospective"])
@pytest.mark.parametrize("name", CONTRACTS)
def test_reserves(published, tariffs, name, method):
    printed = published("reserves_per_1000").set_index(["contract", "t"]).loc[name]
    ours = tariffs[name].reserves(method=method).loc[printed.index, printed.columns]
    assert len(printed) >= 26
    assert ours.to_numpy() == pytest.approx(printed.to_numpy(), abs=0.13 if name == "deferred_annuity" else 0.02)


@pytest.mark.parametrize(
    ("name", "t", "per_cent"),
    [
        ("term", 10, 96.63),
        ("endowment", 10, 69.00),
        ("pure_endowment", 10, -27.69),
        ("deferred_annuity", 10, -307.00),
        ("pure_endowment", 24, -100.00),
        ("deferred_annuity", 24, -1104.45),
        ("deferred_annuity", 25, -1166.99),
    ],
)
def test_complete_sums_at_risk(tariffs, name, t, per_cent):
    assert tariffs[name].premium_split().complete_sum_at_risk[t] / 10 == pytest.approx(per_cent, abs=0.013)


def test_the_annuitys_complete_reserve_passes_the_net_one_at_14(tariffs):
    reserves = tariffs["deferred_annuity"].reserves()
    assert (reserves.complete > reserves.net).idxmax() == 14


def test_two_lives_aged_50_on_sult():
    sult = load_table("SULT")
    joint, last = (Basis(status(sult, 50, sult, 50), 0.05).annuity(50) for status in (joint_life, last_survivor))
    assert joint == pytest.approx(15.8195, abs=5e-5)
    assert joint + last == pytest.approx(2 * Basis(sult, 0.05).annuity(50), rel=1e-12)
