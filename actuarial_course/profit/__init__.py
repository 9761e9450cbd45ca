"""The profit model: where a life insurer's profit comes from, how it varies, and how much capital stands behind it."""

from actuarial_course.profit.approximations import ApproximationWarning, Moments
from actuarial_course.profit.assumptions import Assumptions
from actuarial_course.profit.business import Generation, Portfolio
from actuarial_course.profit.company import Company
from actuarial_course.profit.economy import Bonds, Economy, Inflation, RealAsset, Scenarios
from actuarial_course.profit.moments import OneYear, profit_moments
from actuarial_course.profit.signature import ProfitTest
from actuarial_course.profit.simulation import Run, project, simulate
from actuarial_course.profit.solvency import CompanyRun

__all__ = [
    "ApproximationWarning",
    "Assumptions",
    "Bonds",
    "Company",
    "CompanyRun",
    "Economy",
    "Generation",
    "Inflation",
    "Moments",
    "OneYear",
    "Portfolio",
    "ProfitTest",
    "RealAsset",
    "Run",
    "Scenarios",
    "profit_moments",
    "project",
    "simulate",
]
