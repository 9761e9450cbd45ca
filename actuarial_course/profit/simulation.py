"""The profit of a generation or a portfolio, year by year: as expected, or on many random paths.

The sums in force fall by lapses and deaths, w(t+1) = w(t) − s − z, and the accounts give the insurance profit

    Y = (opening reserve + premiums + investment income) − (expenses + surrenders + claims + closing reserve)

which is also the sum of five sources: mortality, lapse, expense, interest and residual. The policyholders' share of it
is then added to the reserve, and maturities are paid out of that:

    next opening reserve = closing reserve + revaluation − maturities + restatement
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from actuarial_course import _checks as check
from actuarial_course._checks import Floats
from actuarial_course.profit import _engine as engine
from actuarial_course.profit import _running as running
from actuarial_course.profit._accounts import ACCOUNTS, MORTALITY_PARTS, SOURCES, SUMS
from actuarial_course.profit._decrements import APPROACHES, Approach, Expected
from actuarial_course.profit.approximations import Moments
from actuarial_course.profit.assumptions import Assumptions, checked_assumptions
from actuarial_course.profit.business import Business, Portfolio

Part = Literal["sources", "mortality_parts", "accounts", "in_force"]
LONGEST = 200  # years


@dataclass(frozen=True, eq=False, repr=False)
class ProfitRun:
    """What `simulate` and `project` return. Every array is paths × years, and its first column is the coming year.

    - `profit`: the insurance profit, from the accounts, before the policyholders' share.
    - `sources`: mortality, lapse, expense, interest and residual, each from its own formula.
    - `mortality_parts`: the benefit_part and the expense_part of the mortality profit.
    - `accounts`: opening_reserve, premiums, investment_income, expenses, surrenders, claims (on death, and annuities),
      closing_reserve; and, after the profit is struck, revaluation, maturities and restatement.
    - `in_force`: policies, lapses, deaths and survivors; and sums, sums_lapsed, sums_died and sums_surviving,
      which are before revaluation.
    - `revaluation_index`: Q at the start of each year. Under several rules it is their mean, weighted by first sums.

    In the simple and collective approaches the surviving sums are restated from the count of survivors. The reserve
    that this adds or removes is `restatement`. It is no part of the profit, and in the exact approach it is 0.

    >>> from actuarial_course.life import Basis, Contract, Tariff
    >>> from actuarial_course.mortality import load_table
    >>> from actuarial_course.profit import Generation
    >>> tariff = Tariff(Contract.endowment(35, 25), Basis(load_table("SIM71"), 0.04))
    >>> run = project(Generation(tariff, [1000] * 100), Assumptions(load_table("SIM71"), returns=0.05))
    >>> run
    Profit over 25 years on 1 path (with the expected lapses and deaths). Mean profit in the first year 25.46
    >>> run.accounts["premiums"].shape
    (1, 25)
    """

    profit: Floats
    sources: Mapping[str, Floats]
    mortality_parts: Mapping[str, Floats]
    accounts: Mapping[str, Floats]
    in_force: Mapping[str, Floats]
    revaluation_index: Floats
    approach: str
    seed: int | None

    def to_frame(self, part: Part = "sources", *, path: int | None = None) -> pd.DataFrame:
        """One `part` of the run, as its mean or on one `path`, by `year`: 1 is the coming one."""
        check.one_of(part, "part", ("sources", "mortality_parts", "accounts", "in_force"))
        arrays = dict(getattr(self, part))
        if part in ("sources", "accounts"):
            items = list(arrays.items())
            items.insert(list(arrays).index("revaluation") if part == "accounts" else 5, ("profit", self.profit))
            arrays = dict(items)
        return by_year(arrays, path, first=1)

    def __repr__(self) -> str:
        paths, years = self.profit.shape
        how = "with the expected lapses and deaths" if self.seed is None else f"{self.approach}, seed {self.seed}"
        return (
            f"Profit over {years} year{'s' * (years > 1)} on {paths:,} path{'s' * (paths > 1)} ({how}). "
            f"Mean profit in the first year {self.profit[:, 0].mean():,.2f}"
        )


def simulate(
    business: Business,
    assumptions: Assumptions,
    *,
    paths: int = 10_000,
    years: int | None = None,
    approach: Approach = "exact",
    seed: int | None = None,
    threads: int | None = None,
    progress: bool = True,
) -> ProfitRun:
    """Random lapses and deaths, and the profit that follows, for `years` or until the last policy ends.

    The "exact" approach follows every policy. "simple" draws binomial counts, and their sums insured from a fitted
    distribution. "collective" draws Poisson counts, and each total from an approximation. The same `seed` gives the
    same result on any number of `threads`. A run that lasts more than a few seconds shows its `progress`.

    >>> from actuarial_course.life import Basis, Contract, Tariff
    >>> from actuarial_course.mortality import load_table
    >>> from actuarial_course.profit import Generation
    >>> tariff = Tariff(Contract.endowment(35, 25), Basis(load_table("SIM71"), 0.04))
    >>> actual = Assumptions(load_table("SIM91"), lapse=0.04, returns=0.05)
    >>> run = simulate(Generation(tariff, [10_000, 40_000] * 500), actual, paths=200, seed=1)
    >>> run.profit.shape, np.allclose(sum(run.sources.values()), run.profit)
    ((200, 25), True)
    """
    check.one_of(approach, "approach", APPROACHES)
    paths, seed = running.count(paths, "paths"), running.chosen_seed(seed)
    returns = checked_assumptions(assumptions).returns
    return _run(Portfolio(business), assumptions, returns, paths, years, approach, seed, threads, progress)


def project(business: Business, assumptions: Assumptions, *, years: int | None = None) -> ProfitRun:
    """The run in which lapses and deaths are just as expected. Random returns are replaced by their mean.

    It has one path, or one for each path of the returns and inflation if those are arrays of paths × years.

    >>> from actuarial_course.life import Basis, Contract, Tariff
    >>> from actuarial_course.mortality import load_table
    >>> from actuarial_course.profit import Generation
    >>> tariff = Tariff(Contract.endowment(35, 25), Basis(load_table("SIM71"), 0.04))
    >>> run = project(Generation(tariff, [1000] * 100), Assumptions(load_table("SIM71"), returns=0.05))
    >>> run.to_frame().loc[1, ["interest", "profit"]].round(2).tolist()
    [25.46, 25.46]
    """
    returns = checked_assumptions(assumptions).returns
    if isinstance(returns, Moments):
        returns = np.array([returns.mean])
    paths = max(len(np.atleast_2d(rates)) for rates in (returns, assumptions.inflation) if rates is not None)
    return _run(Portfolio(business), assumptions, returns, paths, years, "expected", None, 1, False)


def _run(
    portfolio: Portfolio,
    assumptions: Assumptions,
    returns: Floats | Moments | None,
    paths: int,
    years: int | None,
    approach: str,
    seed: int | None,
    threads: int | None,
    progress: bool,
) -> ProfitRun:
    years = portfolio.years if years is None else checked_years(years)
    running.check_memory(paths, years, len(engine.RESULTS) + 2, engine.working_memory(portfolio, years, threads))
    j = None if returns is None else engine.on_paths(returns, "returns", paths, years, seed or 0)
    inflation = engine.on_paths(assumptions.inflation, "inflation", paths, years, seed or 0)
    cohorts = engine.cohorts(portfolio, assumptions, years, APPROACHES.get(approach, Expected))
    results = engine.run([engine.Intake(cohort) for cohort in cohorts], j, inflation, seed or 0, threads, progress)
    return packed(results, approach, seed)


def checked_years(years: int) -> int:
    """The checked length of a run."""
    return int(check.single(check.whole(years, "years", 1, LONGEST), "years"))


def packed(results: Mapping[str, Floats], approach: str, seed: int | None) -> ProfitRun:
    """The engine's results as a ProfitRun."""
    parts = SOURCES, MORTALITY_PARTS, ACCOUNTS, engine.COUNTS + SUMS
    sources, mortality, accounts, in_force = (running.Arrays({n: results[n] for n in part}) for part in parts)
    profit, index = running.sealed(results["profit"]), running.sealed(results["revaluation_index"])
    return ProfitRun(profit, sources, mortality, accounts, in_force, index, approach, seed)


def by_year(arrays: Mapping[str, Floats], path: int | None, first: int) -> pd.DataFrame:
    """The mean of each array over the paths, or one path of it, indexed by year from `first`."""
    paths, years = next(iter(arrays.values())).shape
    if path is not None:
        path = check.single(check.whole(path, "path", 0, paths - 1), "path")
    columns = {name: array.mean(axis=0) if path is None else array[path] for name, array in arrays.items()}
    return pd.DataFrame(columns, index=pd.RangeIndex(first, first + years, name="year"))
