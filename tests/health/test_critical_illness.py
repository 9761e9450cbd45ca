import numpy as np
import pytest

from actuarial_course.health import CriticalIllnessCover, CriticalIllnessModel, MultiStateModel, waiver_of_premium
from actuarial_course.life import Basis
from actuarial_course.mortality import LifeTable, load_table

TABLE = load_table("HP")
MODEL = CriticalIllnessModel.illustrative(TABLE)
AGES = np.arange(45, 65)
W = 0.2 / (1 + 1.09 ** (90 - AGES))
FIRST_EVENT = Basis(LifeTable.from_qx(W + TABLE.q(AGES) / 2 * (1 - W), first_age=45), 0.02)


def cover(**options):
    return CriticalIllnessCover(MODEL, 45, 20, 0.02, **options)


def test_stand_alone_pays_on_every_diagnosis():
    expected = FIRST_EVENT.pure_endowment(45, np.arange(20)) @ W / 1.02
    assert cover().single_premium == pytest.approx(expected)
    assert cover().annual_premium == pytest.approx(expected / FIRST_EVENT.annuity(45, 20))


def test_full_acceleration_is_term_insurance_on_the_first_event():
    accelerated = cover(death_benefit=1, accelerated=True)
    premium = FIRST_EVENT.insurance(45, 20) / FIRST_EVENT.annuity(45, 20)
    assert accelerated.annual_premium == pytest.approx(premium)
    assert accelerated.reserves().loc[8].tolist() == pytest.approx(
        [FIRST_EVENT.insurance(53, 12) - premium * FIRST_EVENT.annuity(53, 12), 0]
    )


def test_additional_and_partly_accelerated_covers_are_sums_of_simpler_ones():
    alive = MODEL.probabilities(45, 20)[["active", "ill"]].sum(axis=1)
    on_death = -np.diff(alive) @ 1.02 ** -np.arange(1, 21)
    assert cover(benefit=3, death_benefit=5).single_premium == pytest.approx(3 * cover().single_premium + 5 * on_death)
    partly = cover(benefit=3, death_benefit=5, accelerated=True)
    assert partly.single_premium == pytest.approx(3 * FIRST_EVENT.insurance(45, 20) + 2 * on_death)


def test_for_life_and_without_interest_an_accelerated_sum_is_paid_exactly_once():
    policy = CriticalIllnessCover(MODEL, 45, None, 0, benefit=40, death_benefit=100, accelerated=True)
    assert policy.simulate(paths=500, seed=1)["benefits"].unique().tolist() == [100]


@pytest.mark.parametrize(
    "model",
    [
        MODEL,
        MultiStateModel(
            {("active", "ill"): 0.1, ("ill", "active again"): 0.3, ("active again", "ill"): 0.2, ("ill", "dead"): 0.1}
        ),
    ],
)
def test_with_a_waiver_the_active_pay_for_all_the_living(model):
    discounted = model.probabilities(45, 19).mul(1.02 ** -np.arange(20), axis=0).sum()
    active = discounted.filter(like="active").sum()
    rider = waiver_of_premium(model, 45, 20, 0.02, premium=1000)
    assert (1000 + rider.annual_premium) * active == pytest.approx(1000 * (active + discounted["ill"]))


def test_a_waiver_on_states_with_other_names():
    model = MultiStateModel({("well", "ill"): 0.2, ("ill", "dead"): 0.5})
    assert waiver_of_premium(model, 50, 3, 0, premium_states="well").single_premium == pytest.approx(0.2 + 0.16 + 0.1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cover(benefit=2, death_benefit=1, accelerated=True), r"at most the death_benefit \(1\)"),
        (lambda: cover(death_benefit=1, accelerated=0.5), "accelerated is 0.5.*True or False"),
        (lambda: cover(benefit=-1), "benefit is -1"),
        (lambda: CriticalIllnessCover(TABLE, 45, 20, 0.02), "must be a CriticalIllnessModel"),
        (lambda: CriticalIllnessModel(4, 0.01, 0.1).matrix(45), "incidence at age 45 is 4"),
        (lambda: CriticalIllnessModel.illustrative("HP"), "must be a life table"),
        (lambda: waiver_of_premium(MultiStateModel({("well", "dead"): 0.1}), 45, 20, 0.02), "premium_states is empty"),
        (lambda: waiver_of_premium(MultiStateModel({("active", "ill"): 0.1}), 45, 20, 0.02), "leaves the state 'ill'"),
        (lambda: waiver_of_premium(MODEL, 45, 0, 0.02), "premium_term is 0"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
