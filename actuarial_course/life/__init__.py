"""Life insurance: the technical basis, contracts, premiums and reserves."""

from actuarial_course.life.basis import Basis
from actuarial_course.life.contract import Contract
from actuarial_course.life.loadings import Loadings
from actuarial_course.life.portfolio import value_portfolio
from actuarial_course.life.tariff import Tariff
from actuarial_course.life.two_lives import joint_life, last_survivor

__all__ = ["Basis", "Contract", "Loadings", "Tariff", "joint_life", "last_survivor", "value_portfolio"]
