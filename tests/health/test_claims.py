import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from actuarial_course import data_path
from actuarial_course.health import AgeingCurve, claim_experience

RECORDS = pd.DataFrame(
    {"sex": ["f", "f", "m", None], "exposure": [1, 0.5, 1, 0.25], "claims": [2, 1, 0, 1], "amount": [500, 100, 0, 40]},
    index=[7, 7, 3, 1],
)


@pytest.fixture(scope="module")
def rand():
    return pd.read_csv(data_path("rand_hie.csv"))


def test_experience_by_hand():
    by_sex = claim_experience(RECORDS, by="sex")
    assert by_sex.loc["f"].to_dict() == dict(exposure=1.5, claims=3, amount=600, frequency=2, severity=200, cost=400)
    assert by_sex.loc["m", "cost"] == 0
    assert np.isnan(by_sex.loc["m", "severity"])
    assert by_sex["amount"].sum() == 640  # the record without a sex is not dropped
    assert claim_experience(RECORDS, exposure=None).loc["all", "cost"] == 160


def test_the_rand_extract_has_the_totals_of_its_source(rand):
    assert len(rand) == 20_190
    assert rand.notna().all().all()
    assert rand["expense"].mean() == pytest.approx(171.5679, abs=5e-4)
    assert rand["admissions"].mean() == pytest.approx(0.112729, abs=5e-7)
    assert (rand["plan"] == "free").sum() == 6822


def test_a_fit_recovers_an_exact_curve():
    truth, ages = AgeingCurve(0.1, 0.27, 0.03), np.arange(20, 70)
    exposure = np.linspace(900, 0, 50)
    fitted = AgeingCurve.fit(ages, exposure * truth(ages), exposure=exposure)
    assert fitted(ages) == pytest.approx(truth(ages), rel=1e-10)
    assert np.average(fitted.coefficient(ages), weights=exposure) == pytest.approx(1)


def test_a_fit_maximises_the_poisson_likelihood_of_records_or_of_groups(rand):
    x, z, r = (rand[name].to_numpy() for name in ("age", "admissions", "exposure"))

    def loss(b):
        log_rate = b[0] + b[1] * x / 100
        return np.mean(r * np.exp(log_rate) - z * log_rate)

    best = minimize(loss, [-2, 0], method="Nelder-Mead", options=dict(xatol=1e-8, fatol=1e-14)).x
    groups = claim_experience(rand, claims="admissions", amount="hospital_expense", by="age")
    for curve in (
        AgeingCurve.fit(x, z, exposure=r),
        AgeingCurve.fit(groups.index, groups["claims"], exposure=groups["exposure"]),
    ):
        assert [np.log(curve(0)), 100 * curve.slope] == pytest.approx(best, abs=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: claim_experience(RECORDS, amount="cost"), "amount is 'cost'.*'amount'"),
        (lambda: claim_experience(RECORDS, by="age"), "by is 'age'"),
        (lambda: claim_experience(RECORDS.assign(amount=[1, np.nan, 0, 1])), "amount is nan at position 1"),
        (lambda: claim_experience(RECORDS.assign(exposure=[1, 0, 0, 1])), "exposure is 0 at position 1,"),
        (lambda: claim_experience(RECORDS[:0]), "at least one row"),
        (lambda: AgeingCurve(-0.1, 1, 0.03), "mean is -0.1"),
        (lambda: AgeingCurve(0.1, 1, 2.98), "slope is 2.98"),
        (lambda: AgeingCurve.fit([30, 40], [0, 0]), "needs claims"),
        (lambda: AgeingCurve.fit([30, 40], [0, 5]), "two or more ages"),
        (lambda: AgeingCurve.fit([20, 90], [5, 0]), "two or more ages"),
        (lambda: AgeingCurve.fit([30, 30], [2, 5]), "two or more ages"),
        (lambda: AgeingCurve.fit([30, 40], [1, 5], exposure=[0, 1]), "0 where exposure is 0"),
        (lambda: AgeingCurve.fit([30, 40], [1, 5, 2]), "must be as many"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
