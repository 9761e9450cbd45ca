import numpy as np
import pytest

from actuarial_course.life import Basis, Contract, Tariff, joint_life, last_survivor
from actuarial_course.mortality import load_table

HIS, HERS = load_table("SIM81"), load_table("AM92")


@pytest.mark.parametrize(("status", "fails"), [(joint_life, np.minimum), (last_survivor, np.maximum)])
def test_against_every_pair_of_years_of_death(status, fails):
    years = np.arange(70)
    chance = np.outer(HIS.q(65, deferral=years), HERS.selected_at(58).q(58, deferral=years))
    expected = np.sum(chance * 1.03 ** -(fails.outer(years, years) + 1.0))
    basis = Basis(status(HIS, 65, HERS, 58), 0.03)
    assert basis.insurance(65) == pytest.approx(expected, rel=1e-12)
    assert Tariff(Contract.whole_life(65), basis).single_premium == pytest.approx(expected, rel=1e-12)


def test_a_last_survivor_table_is_not_used_for_an_older_couple():
    with pytest.raises(ValueError, match=r"age is 70.*issue ages of last survivor"):
        Basis(last_survivor(HIS, 65, HIS, 60), 0.03).annuity(70)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match=r"age is 120.*SIM81"):
        joint_life(HERS, 60, HIS, 120)
    with pytest.raises(ValueError, match="other_table is 'SIF81'"):
        joint_life(HIS, 60, "SIF81", 60)
