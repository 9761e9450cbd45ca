"""Health insurance: cost sharing, sickness covers, and multi-state models for disability and long-term care."""

from actuarial_course.health import national
from actuarial_course.health.care_model import LongTermCareModel
from actuarial_course.health.claims import AgeingCurve, claim_experience
from actuarial_course.health.continuous import ContinuousModel
from actuarial_course.health.cost_sharing import CostSharing
from actuarial_course.health.critical_illness import CriticalIllnessCover, CriticalIllnessModel, waiver_of_premium
from actuarial_course.health.dependence import adl_score, barthel_index, iadl_score, opcs_assessment
from actuarial_course.health.disability_cover import DisabilityCover
from actuarial_course.health.disability_model import DisabilityModel, hamza
from actuarial_course.health.fixed_benefits import accident_benefit, graded_benefit, income_limit
from actuarial_course.health.long_term_care import LongTermCareCover, reduced_pension, special_rate_annuity
from actuarial_course.health.multistate import MultiStateModel
from actuarial_course.health.multistate_cover import MultiStateCover
from actuarial_course.health.sickness import SicknessCover

__all__ = [
    "AgeingCurve",
    "ContinuousModel",
    "CostSharing",
    "CriticalIllnessCover",
    "CriticalIllnessModel",
    "DisabilityCover",
    "DisabilityModel",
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
    "hamza",
    "iadl_score",
    "income_limit",
    "national",
    "opcs_assessment",
    "reduced_pension",
    "special_rate_annuity",
    "waiver_of_premium",
]
