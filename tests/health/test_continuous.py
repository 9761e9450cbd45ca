import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import dblquad, simpson
from scipy.linalg import expm

from actuarial_course.health import ContinuousModel, MultiStateModel

STANDARD = ContinuousModel.standard()
CONSTANT = ContinuousModel(
    {("active", "disabled"): 0.1, ("active", "dead"): 0.02, ("disabled", "active"): 2.0, ("disabled", "dead"): 0.1}
)
Q = np.array([[-0.12, 0.1, 0.02], [2.0, -2.1, 0.1], [0, 0, 0]])
FORCE = math.log(1.05)


def test_the_published_annuities_of_the_standard_model():
    assert STANDARD.annuity(50, None, 0.05, while_in="active") == pytest.approx(11.745, abs=0.003)
    assert STANDARD.annuity(50, None, 0.05, while_in="disabled") == pytest.approx(1.962, abs=0.003)


def test_constant_intensities_give_the_matrix_exponential():
    np.testing.assert_allclose(CONSTANT.intensities(40), Q)
    found = CONSTANT.probabilities(40.5, [7.25, 0], state="disabled")
    np.testing.assert_allclose(found, [expm(7.25 * Q)[1], [0, 1, 0]], atol=1e-8)


def test_a_sojourn_under_makeham_intensities():
    def integral(y):
        return 9e-4 * y + 3.47e-6 * math.exp(0.138 * y) / 0.138 + 7.58e-5 * math.exp(0.087 * y) / 0.087

    assert STANDARD.sojourn(50, 20) == pytest.approx(math.exp(integral(50) - integral(70)), rel=1e-7)


def test_an_intensity_that_holds_for_one_year_only_is_not_missed():
    model = ContinuousModel({("alive", "dead"): lambda y: 0.5 if 70 <= y < 71 else 0.0})
    assert model.sojourn(20, 80) == pytest.approx(math.exp(-0.5), rel=1e-6)


def test_thiele_agrees_with_kolmogorov():
    reserves = STANDARD.reserves(
        45, 20, 0.05, in_state={"active": -300, "disabled": 10_000}, on_transition={("disabled", "dead"): 5000}
    )
    t = np.linspace(0, 15, 301)
    dying = 1.4 * (5e-4 + 7.58e-5 * np.exp(0.087 * (50 + t)))
    for state in ("active", "disabled"):
        p = STANDARD.probabilities(50, t, state=state)
        flows = p["disabled"] * (10_000 + 5000 * dying) - 300 * p["active"]
        assert reserves.loc[5, state] == pytest.approx(simpson(1.05**-t * flows, x=t), rel=1e-6)
    assert reserves.loc[20].tolist() == [0, 0]


def test_the_double_integral_agrees_with_thiele():
    assert STANDARD.single_premium(30, 35, 0.05) == pytest.approx(STANDARD.annuity(30, 35, 0.05, while_in="disabled"))


@pytest.mark.parametrize(
    ("waiting", "f", "s", "r"), [(0.3, 0.25, 2.5, 5), (0, 0.5, math.inf, 7.5), (1, 0, 1, math.inf)]
)
def test_conditions_cut_out_their_region(waiting, f, s, r):
    def density(z, u):
        return expm(u * Q)[0, 0] * 0.1 * math.exp(-FORCE * (u + z) - 2.1 * z)

    edges = sorted({waiting, 5, *(edge for edge in (r - s, r - f) if waiting < edge < 5)})
    expected = sum(dblquad(density, a, b, f, lambda u: max(f, min(s, r - u)))[0] for a, b in pairwise(edges))
    found = CONSTANT.single_premium(40, 5, 0.05, waiting_period=waiting, deferral=f, max_duration=s, stop=r)
    assert found == pytest.approx(expected, rel=1e-6)


def test_instalments_in_advance():
    model = ContinuousModel({("active", "disabled"): 0.1, ("disabled", "dead"): 0.3})
    claims = 0.1 * (1 - math.exp(-5 * (0.1 + FORCE))) / (0.1 + FORCE)
    annuity = sum(math.exp(-(0.3 + FORCE) * k / 4) / 4 for k in range(8))
    assert model.single_premium(40, 5, 0.05, max_duration=2, stop=7, per_year=4) == pytest.approx(claims * annuity)


def test_one_span_of_years_gives_every_anniversary_as_the_yearly_model_does():
    yearly = MultiStateModel.from_matrices(CONSTANT.states, [expm(Q)] * 3, first_age=40)
    for years in (3, [3, 1]):
        np.testing.assert_allclose(CONSTANT.probabilities(40, years), yearly.probabilities(40, years), atol=1e-8)
    assert CONSTANT.probabilities(40, 1.5).index.tolist() == [0, 1, 1.5]


def test_a_value_for_life_is_never_cut_short():
    for value in (
        lambda model: model.annuity(80, None, 0.05, while_in="disabled"),
        lambda model: model.single_premium(80, None, 0.05),
        lambda model: model.single_premium(80, 10, 0.05, stop=math.inf),
    ):
        with pytest.raises(ValueError, match=r"ends at age 120.*cut short"):
            value(CONSTANT)
    longer = ContinuousModel({("active", "disabled"): 0.1, ("disabled", "dead"): 0.3}, last_age=200)
    exact = 0.1 / (0.1 + FORCE) / (0.3 + FORCE)
    assert longer.annuity(80, None, 0.05, while_in="disabled") == pytest.approx(exact)
    assert longer.single_premium(80, None, 0.05) == pytest.approx(exact)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ContinuousModel({("a", "b"): lambda y: 50 - y}).sojourn(49, 2), "'a' → 'b' at age 50"),
        (lambda: ContinuousModel({("a", "b"): {40: 0.1}}), "function of exact age"),
        (lambda: ContinuousModel({("a", "a"): 0.1, ("a", "b"): 0.1}), "no intensity"),
        (lambda: STANDARD.probabilities(100, 30), "age reached is 130"),
        (lambda: STANDARD.annuity(50, 10, 5, while_in="active"), "Did you mean 0.05"),
        (lambda: STANDARD.annuity(50, 10, 0.05, while_in="sick"), "while_in is 'sick'"),
        (lambda: STANDARD.reserves(50, 10, 0.05, on_transition={("dead", "active"): 1}), "no such move"),
        (lambda: STANDARD.single_premium(50, 10, 0.05, while_in="active"), "state at issue"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
