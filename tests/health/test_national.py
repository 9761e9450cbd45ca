import math

import numpy as np
import pytest

from actuarial_course.health import ContinuousModel, national
from actuarial_course.mortality import LifeTable

STANDARD = ContinuousModel.standard()
V = 1 / 1.04
LIVES = {50: 1000, 51: 980, 52: 940}
RATES = {50: 0.02, 51: 0.03}
DECREMENTS = {"recovery": lambda age, z: (0.3, 0.1)[z] - (age - 50) / 100, "disabled_mortality": 0.05}
MEANS = [(1 + V * 0.65 + 1) / 2, (1 + 0) / 2]


def test_united_states_by_hand():
    def annuity(months):
        return sum((V * math.exp(-0.8)) ** (k / 12) / 12 for k in range(months))

    found = national.united_states(
        50, 2, 0.04, table=LIVES, claim_rate=RATES, continuance=lambda y, z: math.exp(-0.8 * z), deferral=0.25, stop=3
    )
    assert found == pytest.approx(V**0.75 * 0.99 * 0.02 * annuity(27) + V**1.75 * 0.96 * 0.03 * annuity(15))


def test_germany_by_hand():
    found = national.germany(50, 2, 0.04, active=LIVES, active_mortality=0.01, central_inception=RATES, **DECREMENTS)
    assert found == pytest.approx(0.995 * (V**0.5 * 0.02 * MEANS[0] + V**1.5 * 0.98 * 0.03 * MEANS[1]))


def test_austria_by_hand():
    annuities = [1 + V * 0.65 + V**2 * 0.65 * 0.86, 1 + V * 0.66, 1]
    found = national.austria(50, 2, 0.04, active=LIVES, inception=RATES, stop=3, **DECREMENTS)
    assert found == pytest.approx(
        V**0.5 * 0.02 * np.mean(annuities[:2]) + V**1.5 * 0.98 * 0.03 * np.mean(annuities[1:])
    )


def test_switzerland_by_hand():
    table, degree = LifeTable.from_lx([1000, 980, 940], first_age=50), {50: 0.7, 51: 0.8}
    found = national.switzerland(50, 2, 0.04, table=table, central_inception=RATES, degree=degree, **DECREMENTS)
    assert found == pytest.approx(V**0.5 * 0.99 * 0.02 * 0.7 * MEANS[0] + V**1.5 * 0.96 * 0.03 * 0.8 * MEANS[1])


def test_norway_by_hand():
    found = national.norway(50, 1, 0, table=LIVES, prevalence=lambda age, t: 0.06 * t)
    assert found == pytest.approx(0.06 * (1 / 2 - 0.02 / 3))


def test_manchester_unity_by_hand():
    found = national.manchester_unity(50, 2, 0.04, table=LIVES, sickness_rate=RATES)
    assert found == pytest.approx(V**0.5 * 0.99 * 0.02 + V**1.5 * 0.96 * 0.03)


def test_statistics_of_constant_intensities():
    model = ContinuousModel(
        {("active", "disabled"): 0.1, ("active", "dead"): 0.02, ("disabled", "active"): 0.5, ("disabled", "dead"): 0.02}
    )
    row = national.statistics(model, 20, 70, deferral=0.25, max_duration=2).loc[70]
    assert row.table == pytest.approx(100_000 * math.exp(-1))
    assert row.active == pytest.approx(row.table * 5 / 6)
    assert [row.inception, row.active_mortality] == pytest.approx(np.array([0.1, 0.02]) / 0.12 * -math.expm1(-0.12))
    assert [row.recovery, row.disabled_mortality] == pytest.approx(np.array([0.5, 0.02]) / 0.52 * -math.expm1(-0.52))
    assert [row.central_inception, row.claim_rate] == pytest.approx([0.1, 0.1 * math.exp(-0.13)])
    assert row.sickness_rate == pytest.approx((math.exp(-0.5 * 0.25) - math.exp(-0.5 * 2)) / 6)


def test_given_data_on_the_insured_every_method_is_close_to_the_model():
    errors = national.compare(STANDARD, 40, 20, 0.05)
    assert errors["formula"].abs().max() < 0.003
    np.testing.assert_allclose(errors["error"], errors[["timing", "data", "formula"]].sum(axis=1))
    exact = STANDARD.annuity(40, 20, 0.05, while_in="disabled")
    np.testing.assert_allclose(errors["premium"] / (1 + errors["error"]), exact, rtol=1e-6)


def test_manchester_unity_errs_by_the_claims_that_began_before_issue():
    error = national.compare(STANDARD, 50, 10, 0.05).loc["Manchester Unity", "error"]
    active, disabled, _ = STANDARD.probabilities(20, 30).loc[30]
    new, old = (STANDARD.annuity(50, 10, 0.05, while_in="disabled", state=state) for state in ("active", "disabled"))
    assert error == pytest.approx(disabled / (active + disabled) * (old / new - 1), abs=0.005)


def test_deferrals_and_duration_bands_agree_with_the_model():
    band = {"deferral": 0.5, "max_duration": 3}
    data = national.statistics(STANDARD, 40, 60, **band)
    found = national.manchester_unity(40, 20, 0.05, table=data["table"], sickness_rate=data["sickness_rate"])
    assert found == pytest.approx(STANDARD.single_premium(40, 20, 0.05, **band), rel=0.002)
    found = national.united_states(
        40,
        20,
        0.05,
        table=data["active"],
        claim_rate=data["claim_rate"],
        continuance=lambda age, z: STANDARD.sojourn(age, z, state="disabled"),
        deferral=0.5,
        stop=25,
    )
    assert found == pytest.approx(STANDARD.single_premium(40, 20, 0.05, deferral=0.5, stop=25, per_year=12), rel=0.002)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: national.manchester_unity(50, 3, 0.04, table=LIVES, sickness_rate=0.1),
            "table has no value for age 53",
        ),
        (lambda: national.manchester_unity(50, 2, 0.04, table=LIVES, sickness_rate=2.6), "sickness_rate at age 50"),
        (lambda: national.manchester_unity(50, 1, 0.04, table=RATES, sickness_rate=0.1), "column l, not q"),
        (lambda: national.austria(50, 2, 0, active=RATES, inception=0.1, **DECREMENTS), "active rises from 0.02"),
        (lambda: national.norway(50, 2, 0.04, table=LIVES, prevalence=0.1), "function of an age and a time"),
        (lambda: national.united_states(50, 2, 0, table=1, claim_rate=0.1, continuance=lambda y, z: z / 9), "month"),
        (lambda: national.austria(50, 2, 0, active=1, inception=0.1, recovery=0.7, disabled_mortality=0.4), "age 50"),
        (lambda: national.statistics(ContinuousModel({("alive", "dead"): 0.1}), 20, 60), "active, disabled, dead"),
        (lambda: national.compare(STANDARD, 18, 10, 0.05), "first_age"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
