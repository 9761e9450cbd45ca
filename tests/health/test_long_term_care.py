import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial_course.health import LongTermCareCover, LongTermCareModel, reduced_pension, special_rate_annuity
from actuarial_course.life import Basis
from actuarial_course.mortality import load_table

TABLE = load_table("HP")
BASIS = Basis(TABLE, 0.02)
MODEL = LongTermCareModel.illustrative(TABLE)
GRADED = LongTermCareModel.illustrative(TABLE, graded=True)
ORDINARY_MORTALITY = LongTermCareModel.illustrative(TABLE, graded=True, extra_mortality=0)


def value_over_all_lives(model, age, pays):
    """Sums over every first anniversary in care and every year of death. `pays` lists one life's payments by time."""
    P = [model.matrix(y).to_numpy() for y in range(age, 111)]
    total, chance, active = 0.0, 0.0, 1.0
    for k, matrix in enumerate(P):
        lives, in_care = [(None, k + 1, active * matrix[0, -1])], active * matrix[0, 1:-1]
        for later in range(k + 1, len(P)):
            lives.append((k + 1, later + 1, in_care @ P[later][1:-1, -1]))
            in_care = in_care @ P[later][1:-1, 1:-1]
        for entry, death, probability in lives:
            total += probability * sum(amount * 1.02**-t for t, amount in enumerate(pays(entry or death, death)))
            chance += probability
        active *= matrix[0, 0]
    assert chance == pytest.approx(1)
    return total


def test_the_illustrative_basis_is_the_one_documented():
    p, w = TABLE.p(85), 0.3 / (1 + 1.13**15)
    assert MODEL.matrix(85).to_numpy()[:2] == pytest.approx(
        np.array([[p * (1 - w), p * w, 1 - p], [0, 0.85 * p, 1 - 0.85 * p]])
    )
    graded = GRADED.matrix(85)
    assert graded.loc["active", list(GRADED.levels)].tolist() == pytest.approx([p * w * s for s in (0.6, 0.25, 0.15)])
    assert graded.loc["care I"].tolist() == pytest.approx([0, 0.8 * 0.91 * p, 0.2 * 0.91 * p, 0, 1 - 0.91 * p])


@pytest.mark.parametrize("name", ["SIM81", "SULT", "IPS55F"])
def test_the_illustrative_basis_is_valid_at_its_extremes_on_other_tables(name):
    model = LongTermCareModel.illustrative(load_table(name), graded=True, inception_factor=3, extra_mortality=0.6)
    assert model.probabilities(20, model.last_age - 19)["dead"].iloc[-1] == pytest.approx(1)


@pytest.mark.parametrize("model", [MODEL, GRADED])
def test_stand_alone_life_by_life(model):
    expected = value_over_all_lives(model, 70, lambda entry, death: [12 * (t >= entry) for t in range(death)])
    assert LongTermCareCover.stand_alone(model, 70, 0.02, benefit=12).single_premium == pytest.approx(expected)


def test_graded_benefits_premiums_and_reserves_from_the_probabilities():
    cover = LongTermCareCover.stand_alone(GRADED, 60, 0.02, benefit=[40, 70, 100], premium_term=10)

    def values(t, state):
        discounted = GRADED.probabilities(60 + t, 51 - t, state=state).mul(1.02 ** -np.arange(52 - t), axis=0)
        return (discounted[list(GRADED.levels)] @ [40, 70, 100]).sum(), discounted["active"][: max(10 - t, 0)].sum()

    assert cover.annual_premium == pytest.approx(np.divide(*values(0, "active")))
    for t, state in [(4, "active"), (20, "active"), (4, "care I"), (20, "care III")]:
        benefits, annuity = values(t, state)
        assert cover.reserves().loc[t, state] == pytest.approx(benefits - cover.annual_premium * annuity)


@pytest.mark.parametrize("model", [MODEL, GRADED])
@pytest.mark.parametrize(("years", "extended"), [(1, False), (4, False), (4, True), (40, False)])
def test_acceleration_life_by_life(model, years, extended):
    def pays(entry, death):
        annuity = [100 / years * (entry <= t and (extended or t < entry + years)) for t in range(death)]
        return [*annuity, max(100 - sum(annuity), 0)]

    cover = LongTermCareCover.accelerated(model, 80, 0.02, death_benefit=100, years=years, extended=extended)
    assert cover.single_premium == pytest.approx(value_over_all_lives(model, 80, pays), rel=1e-12)


def test_without_care_acceleration_is_whole_life_insurance():
    cover = LongTermCareCover.accelerated(LongTermCareModel.illustrative(TABLE, inception_factor=0), 60, 0.02, years=5)
    assert cover.annual_premium == pytest.approx(BASIS.insurance(60) / BASIS.annuity(60))


@pytest.mark.parametrize("model", [MODEL, GRADED])
@pytest.mark.parametrize("net", [False, True])
@pytest.mark.parametrize(("benefit", "death_benefit"), [(30, 100), (25, 100), (0, 100), (1, 100), (150, 100), (30, 0)])
def test_the_package_life_by_life(model, net, benefit, death_benefit):
    def pays(entry, death):
        annuities = [benefit if t >= entry else 7 * (t >= 5) for t in range(death)]
        return [*annuities, max(death_benefit - net * sum(annuities), 0)]

    amounts = dict(benefit=benefit, annuity=7, deferral=5, death_benefit=death_benefit)
    cover = LongTermCareCover.package(model, 85, 0.02, **amounts, net_of_payments=net)
    assert cover.single_premium == pytest.approx(value_over_all_lives(model, 85, pays), rel=1e-12)
    assert cover.premium_term == 5


@given(st.integers(55, 85), st.floats(0, 0.06), st.floats(100, 250))
def test_an_enhanced_pension_costs_the_same_as_the_standard_one(age, interest, care_pension):
    reduced = reduced_pension(MODEL, age, interest, pension=100, care_pension=care_pension)
    chances = MODEL.probabilities(age, 111 - age)[1:]
    v = (1 + interest) ** -chances.index.to_numpy(float)
    standard = 100 * (1 - chances["dead"]) @ v
    enhanced = LongTermCareCover.pension(MODEL, age, interest, pension=reduced, care_pension=care_pension)
    assert enhanced.single_premium == pytest.approx(standard)
    assert reduced == pytest.approx(100 - (care_pension - 100) * (chances["care"] @ v) / (chances["active"] @ v))


def test_on_ordinary_mortality_an_enhanced_pension_costs_the_life_annuity():
    care = [140, 170, 200]
    reduced = reduced_pension(ORDINARY_MORTALITY, 65, 0.02, pension=100, care_pension=care)
    cover = LongTermCareCover.pension(ORDINARY_MORTALITY, 65, 0.02, pension=reduced, care_pension=care)
    assert reduced < 100
    assert cover.single_premium == pytest.approx(100 * BASIS.annuity(65, due=False))


def test_immediate_care_is_a_life_annuity_at_a_higher_rate_of_interest():
    annuity = Basis(TABLE, 1.02 / 0.85 - 1).annuity(82, due=False)
    assert LongTermCareCover.immediate_care(MODEL, 82, 0.02).single_premium == pytest.approx(annuity)
    assert special_rate_annuity(MODEL, 82, 0.02, premium=1000, state="care") == pytest.approx(1000 / annuity)


def test_a_doubly_enhanced_annuity_spends_the_premium():
    impaired = LongTermCareModel.illustrative(TABLE.scaled(2))
    b = special_rate_annuity(impaired, 70, 0.02, premium=1000, uplift=2)
    assert LongTermCareCover.pension(impaired, 70, 0.02, pension=b, care_pension=2 * b).single_premium == pytest.approx(
        1000
    )
    assert b > special_rate_annuity(MODEL, 70, 0.02, premium=1000, uplift=2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LongTermCareModel(0.01, 0.02, 0.2), "no end"),
        (lambda: LongTermCareModel([0.01, 0.01], TABLE, 0.2), "care_mortality must have 2"),
        (lambda: LongTermCareModel(0.01, TABLE, 0.2, progression=0.1), "progression 0 or none"),
        (lambda: LongTermCareModel([0.01] * 50, TABLE, [0.2] * 50), "go in a Series"),
        (lambda: LongTermCareCover.stand_alone(LongTermCareModel(0.6, TABLE, 0.2), 60, 0.02), "age 103.*'active'"),
        (lambda: LongTermCareModel.illustrative(load_table("AM92")), "ultimate"),
        (lambda: LongTermCareModel.illustrative(TABLE, extra_mortality=15), "extra_mortality is 15"),
        (lambda: LongTermCareCover.stand_alone(TABLE, 60, 0.02), "must be a LongTermCareModel"),
        (lambda: LongTermCareCover.stand_alone(GRADED, 60, 0.02, benefit=[1, 2]), "benefit has 2 values"),
        (lambda: LongTermCareCover.stand_alone(MODEL, 60, 2), "Did you mean 0.02"),
        (lambda: LongTermCareCover.accelerated(MODEL, 60, 0.02, years=0), "years is 0"),
        (
            lambda: LongTermCareCover.package(MODEL, 60, 0, benefit=1, annuity=1, deferral=80, death_benefit=1),
            "deferral is 80",
        ),
        (lambda: LongTermCareCover.immediate_care(GRADED, 80, 0.02), "state is 'care'.*'care I'"),
        (lambda: reduced_pension(MODEL, 65, 0.02, pension=100, care_pension=5000), "Lower the care_pension"),
        (lambda: reduced_pension(MODEL, 110, 0.02, pension=100, care_pension=200), "age is 110"),
        (lambda: special_rate_annuity(MODEL, 80, 0.02, premium=1, state="dead"), "never paid"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
