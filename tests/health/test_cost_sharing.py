import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial_course.health import CostSharing

EXAMPLE = CostSharing(deductible=100, coinsurance=0.25, stop_loss=500)


def test_the_printed_example():
    split = EXAMPLE.split([50, 300, 900, 1800])
    assert EXAMPLE.stop_loss_point == 1700
    assert split["out_of_pocket"].tolist() == [50, 150, 300, 500]
    assert split["reimbursement"].tolist() == [0, 150, 600, 1300]


@given(st.floats(0, 1000), st.floats(0.01, 1), st.floats(0, 2000), st.floats(0, 20_000))
def test_agrees_with_the_formula_case_by_case(D, alpha, room, x):
    SL = D + room
    M = (SL - (1 - alpha) * D) / alpha
    policy = CostSharing(deductible=D, coinsurance=alpha, stop_loss=SL)
    assert policy.stop_loss_point == pytest.approx(M, abs=1e-8)
    assert policy.out_of_pocket(x) == pytest.approx(x if x < D else alpha * (x - D) + D if x < M else SL, abs=1e-8)


@pytest.mark.parametrize(
    ("conditions", "point"),
    [
        (dict(deductible=100, coinsurance=1, stop_loss=500), 500),
        (dict(coinsurance=0.25, stop_loss=500), 2000),
        (dict(deductible=100, stop_loss=100), 100),
        (dict(deductible=100, stop_loss=500), math.inf),
        (dict(deductible=100, coinsurance=0.25), math.inf),
    ],
)
def test_special_cases_of_the_stop_loss_point(conditions, point):
    assert CostSharing(**conditions).stop_loss_point == point


def test_the_limit_wins_over_the_stop_loss():
    policy = CostSharing(deductible=100, coinsurance=0.25, stop_loss=500, limit=2000)
    assert policy.out_of_pocket([2400, 2500, 3000]).tolist() == [500, 500, 1000]
    assert CostSharing(limit=0).reimbursement(70) == 0


def test_the_saving_from_a_deductible_on_exponential_claims():
    expenses = -400 * np.log((np.arange(200_000) + 0.5) / 200_000)
    assert CostSharing(deductible=100).reimbursement(expenses).mean() == pytest.approx(400 * math.exp(-0.25), rel=1e-5)


def test_a_series_keeps_its_index():
    assert EXAMPLE.split(pd.Series([50, 300], index=["a", "b"])).loc["b", "reimbursement"] == 150


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CostSharing(coinsurance=25), "coinsurance is 25.*not percent"),
        (lambda: CostSharing(deductible=-1), "deductible is -1"),
        (lambda: CostSharing(deductible=100, stop_loss=50), "stop_loss is 50.*at least 100"),
        (lambda: CostSharing(limit=math.inf), "None for no limit"),
        (lambda: EXAMPLE.reimbursement([10, np.nan]), "expense is nan at position 1"),
        (lambda: EXAMPLE.split([10, -5]), "expense is -5 at position 1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
