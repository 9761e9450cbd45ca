"""Life insurance: the technical basis, contracts, premiums and reserves."""

from actuarial_course.life.basis import Basis

__all__ = ["Basis"]
