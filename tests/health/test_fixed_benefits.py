import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial_course.health import accident_benefit, graded_benefit, income_limit


@pytest.mark.parametrize(
    ("options", "paid"),
    [
        ({}, [0, 10, 20, 40, 60, 100]),
        (dict(deductible=0.2, kind="franchise"), [0, 0, 0, 40, 60, 100]),
        (dict(deductible=0.2, kind="absolute"), [0, 0, 0, 20, 40, 80]),
        (dict(deductible=0.2, kind="absorbed"), [0, 0, 0, 25, 50, 100]),
        (dict(deductible=0.2, kind="absorbed", absorbed_at=0.6), [0, 0, 0, 30, 60, 100]),
    ],
)
def test_accident_benefits(options, paid):
    assert accident_benefit([0, 0.1, 0.2, 0.4, 0.6, 1], benefit=100, **options) == pytest.approx(paid)


def test_injuries_that_add_up_to_the_franchise_do_not_exceed_it():
    assert accident_benefit(0.1 + 0.2, deductible=0.3, kind="franchise") == 0


@given(st.floats(0, 600_000), st.floats(0, 250_000))
def test_the_british_income_limit(w, other):
    by_income = 0.6 * w if w <= 25_000 else 15_000 + 0.5 * (w - 25_000)
    limit = income_limit(w, {25_000: 0.5, 0: 0.6}, cap=180_000, other_benefits=other)
    assert limit == pytest.approx(min(by_income, max(180_000 - other, 0)))


def test_one_share_of_several_incomes():
    assert income_limit([10_000, 50_000], 0.6).tolist() == [6000, 30_000]


def test_the_printed_grades():
    assert graded_benefit(range(7), {3: 0.4, 4: 0.7, 6: 1}, benefit=100).tolist() == [0, 0, 0, 40, 70, 70, 100]


def test_grades_may_fall_with_the_score():
    assert graded_benefit([0, 4, 5, 9, 10, 20], {0: 1, 5: 0.5, 10: 0}).tolist() == [1, 1, 0.5, 0.5, 0, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: accident_benefit(40), "degree is 40.*not percent"),
        (lambda: accident_benefit(0.4, deductible=0.1), "kind is None.*'franchise'"),
        (lambda: accident_benefit(0.4, deductible=0.3, kind="absorbed", absorbed_at=0.3), "above the deductible"),
        (lambda: accident_benefit(0.4, deductible=0.1, kind="absolute", absorbed_at=0.5), "unless kind is 'absorbed'"),
        (lambda: income_limit(1000, 60), "share is 60"),
        (lambda: income_limit(1000, {25_000: 0.6}), "first band of share is 25000"),
        (lambda: income_limit(1000, 0.6, other_benefits=100), "give the cap"),
        (lambda: graded_benefit(3, {3: 40}), "grades is 40"),
        (lambda: graded_benefit(3, [0.4, 0.7]), "must map thresholds"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
