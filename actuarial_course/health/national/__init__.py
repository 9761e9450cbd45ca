"""Six national methods of pricing a disability annuity, the statistics that they need, and their errors."""

from actuarial_course.health.national.comparison import compare, statistics
from actuarial_course.health.national.methods import (
    austria,
    germany,
    manchester_unity,
    norway,
    switzerland,
    united_states,
)

__all__ = ["austria", "compare", "germany", "manchester_unity", "norway", "statistics", "switzerland", "united_states"]
