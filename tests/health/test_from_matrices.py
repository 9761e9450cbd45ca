"""Every model can be rebuilt from its own matrices, and then prices as it did before."""

import numpy as np
import pandas as pd
import pytest

from actuarial_course.health import (
    CriticalIllnessCover,
    CriticalIllnessModel,
    DisabilityCover,
    DisabilityModel,
    LongTermCareCover,
    LongTermCareModel,
)
from actuarial_course.mortality import load_table

TABLE = load_table("HP")
THREE = ["active", "disabled", "dead"]


def disability(model):
    return DisabilityCover(model, 50, 10, 0.02, deferral=0.5, stop=np.inf).reserves(t=[1, 2.5, 9])


def care(model):
    return LongTermCareCover.accelerated(model, 70, 0.02, years=3).reserves()


def illness(model):
    return CriticalIllnessCover(model, 50, None, 0.02, death_benefit=2, accelerated=True).reserves()


@pytest.mark.parametrize(
    ("model", "reserves"),
    [
        (DisabilityModel(0.02, 0.1, TABLE, 0.05), disability),
        (DisabilityModel(0.02, 0, TABLE, 0.05), disability),
        (DisabilityModel.dutch(0.02, [0.5], TABLE, 0.05), disability),
        (DisabilityModel.dutch(0.02, [0.5, 0.2, 0.1], TABLE, 0.05), disability),
        (DisabilityModel.with_episodes((0.02, 0.1), (0.3, 0.2), TABLE, 0.05), disability),
        (LongTermCareModel.illustrative(TABLE), care),
        (LongTermCareModel.illustrative(TABLE, graded=True), care),
        (CriticalIllnessModel.illustrative(TABLE), illness),
    ],
)
def test_a_model_rebuilt_from_its_matrices_is_the_same(model, reserves):
    rebuilt = type(model).from_matrices(model.states, [model.matrix(age) for age in range(50, 111)], first_age=50)
    assert (type(rebuilt), rebuilt.last_age) == (type(model), 110)
    pd.testing.assert_frame_equal(reserves(rebuilt), reserves(model))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: DisabilityModel.from_matrices(["a", "i", "d"], [np.eye(3)]), "must be .'active', 'disabled', 'dead'"),
        (lambda: CriticalIllnessModel.from_matrices(THREE, [np.eye(3)]), "'ill and dead in one year'"),
        (
            lambda: LongTermCareModel.from_matrices(["active", "care", "dead"], [np.eye(3), np.eye(3)[[0, 0, 2]]]),
            "At age 1 the matrix allows 'care' → 'active'",
        ),
        (
            lambda: DisabilityModel.from_matrices(["active", "disabled 1", "disabled 2", "dead"], [np.eye(4)]),
            "'disabled 1' → 'disabled 1'",
        ),
        (
            lambda: LongTermCareCover.stand_alone(
                LongTermCareModel.from_matrices(["active", "care", "dead"], [np.eye(3)]), 0, 0.02
            ),
            "no end",
        ),
        (lambda: DisabilityModel.from_matrices(THREE, [np.eye(3)], first_age=40).matrix(41), "no value for age 41"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()
