"""Life insurance: the technical basis, contracts, premiums and reserves."""

from actuarial_course.life.basis import Basis
from actuarial_course.life.contract import Contract
from actuarial_course.life.loadings import Loadings
from actuarial_course.life.tariff import Tariff

__all__ = ["Basis", "Contract", "Loadings", "Tariff"]
