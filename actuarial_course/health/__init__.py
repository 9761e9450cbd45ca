"""Health insurance: cost sharing, sickness covers, and multi-state models for disability and long-term care."""

from actuarial_course.health.care_model import LongTermCareModel
from actuarial_course.health.claims import AgeingCurve, claim_experience
from actuarial_course.health.cost_sharing import CostSharing
from actuarial_course.health.critical_illness import CriticalIllnessCover, CriticalIllnessModel, waiver_of_premium
from actuarial_course.health.dependence import adl_score, barthel_index, iadl_score, opcs_assessment
from actuarial_course.health.fixed_benefits import accident_benefit, graded_benefit, income_limit
from actuarial_course.health.long_term_care import LongTermCareCover, reduced_pension, special_rate_annuity
from actuarial_course.health.multistate import MultiStateModel
from actuarial_course.health.multistate_cover import MultiStateCover
from actuarial_course.health.sickness import SicknessCover

__all__ = [
    "AgeingCurve",
    "CostSharing",
    "CriticalIllnessCover",
    "CriticalIllnessModel",
    "LongTermCareCover",
    "LongTermCareModel",
    "MultiStateCover",
    "MultiStateModel",
    "SicknessCover",
    "accident_benefit",
    "adl_score",
    "barthel_index",
    "claim_experience",
    "graded_benefit",
    "iadl_score",
    "income_limit",
    "opcs_assessment",
    "reduced_pension",
    "special_rate_annuity",
    "waiver_of_premium",
]
