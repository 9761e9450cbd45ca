"""A life insurer: many generations, its investments, its owners and the tax office.

The risk reserve U is what the assets A are worth beyond the complete reserves VB and the other debts L. It is rolled
forward from the profits, and the assets, separately, from the cash flows:

    YL = Y + (JT − J) − revaluation                              gross profit
    U′ = U + new capital + YL + CH − tax − dividends
    A′ = A + (premiums − expenses − surrenders) + (JT + new capital + L′ − L − claims − dividends − tax) + CH

Y is the insurance profit, JT the income on all the assets, J the part of it already counted in Y, and CH the change in
their market value. Then A = U + VB + L at every date. Claims include maturities, which leave A and VB together.
So does the restatement of the simple and collective approaches: it is an artefact, and must not move U.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats
from actuarial_course.profit import _engine as engine
from actuarial_course.profit import _running as running
from actuarial_course.profit._decrements import APPROACHES, Approach
from actuarial_course.profit.assumptions import Assumptions, checked_assumptions, in_years
from actuarial_course.profit.business import Business, Portfolio, amount_text
from actuarial_course.profit.economy import ASSETS, Economy, Scenarios
from actuarial_course.profit.simulation import LONGEST, checked_years, packed
from actuarial_course.profit.solvency import CompanyRun, Ledger, company_run

_MIX = {"short_bonds": 0.25, "long_bonds": 0.60, "shares": 0.10, "property": 0.05}


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Company:
    """An insurer with the policies `in_force`, which writes `new_business` at the start of every year from now on.

    - `capital`: the risk reserve today. The assets are this, the reserves and the debts.
    - `growth`: the real yearly growth of the new sums insured. They also keep pace with inflation.
    - `mix`: the target shares of short_bonds, long_bonds, shares and property; by default 25%, 60%, 10% and 5%. Prices
      push the actual shares away, and each year's dealing closes the fraction `rebalancing` of the gap.
    - `tax`: the rate on a year's gross profit and gains together, if they are positive. Losses earn no relief.
    - `dividend`: the share paid out of a positive result after tax, as far as the risk reserve stays at or above 0.
    - `new_capital`: what the owners pay in at the end of a year, as {year: amount}. Year 1 is the coming one.
    - `debts`: other liabilities, which bear no interest: one amount, or a list by year from today, the last going on.

    >>> from actuarial_course.life import Basis, Contract, Tariff
    >>> from actuarial_course.mortality import load_table
    >>> from actuarial_course.profit import Generation
    >>> tariff = Tariff(Contract.endowment(35, 25), Basis(load_table("SIM71"), 0.04))
    >>> company = Company(new_business=Generation(tariff, [10_000] * 200, participation=0.8), capital=20_000)
    >>> run = company.simulate(Assumptions(load_table("SIM91"), lapse=0.04), Economy(), years=5, paths=500, seed=1)
    >>> np.allclose(run.assets, run.risk_reserve + run.reserves + run.debts)
    True
    """

    in_force: Portfolio | None
    new_business: Portfolio | None
    capital: float
    growth: float
    mix: Mapping[str, float]
    rebalancing: float
    tax: float
    dividend: float
    new_capital: Mapping[int, float]
    debts: Floats

    def __init__(
        self,
        in_force: Business | None = None,
        *,
        new_business: Business | None = None,
        capital: float = 0,
        growth: float = 0,
        mix: Mapping[str, float] | None = None,
        rebalancing: float = 0.5,
        tax: float = 0,
        dividend: float = 0,
        new_capital: Mapping[int, float] | None = None,
        debts: ArrayLike = 0,
    ) -> None:
        if in_force is None and new_business is None:
            raise ValueError("The company has no policies. Give it some in_force, or new_business, or both.")
        old, new = (None if business is None else Portfolio(business) for business in (in_force, new_business))
        for generation in new.generations if new else ():
            check.refuse(generation.duration, generation.duration > 0, "The duration of new_business", "0")
        new_capital = {} if new_capital is None else new_capital
        if not isinstance(new_capital, Mapping):
            raise ValueError(f"new_capital is {repr(new_capital)[:60]}, but it must be such as {{3: 1_000_000}}.")
        owed = np.atleast_1d(check.real(debts, "debts", low=0))
        if owed.ndim > 1 or owed.size == 0:
            raise ValueError(f"debts has shape {owed.shape}, but it must be one amount, or a list by year from today.")
        paid_in = {_year(year): _amount(amount, "new_capital") for year, amount in new_capital.items()}
        shares = {"rebalancing": rebalancing, "tax": tax, "dividend": dividend}
        vars(self).update(
            {name: check.single(check.probability(share, name), name) for name, share in shares.items()},
            in_force=old,
            new_business=new,
            capital=_amount(capital, "capital"),
            growth=check.yearly_rate(growth, "growth"),
            mix=_checked_mix(_MIX if mix is None else mix),
            new_capital=MappingProxyType(paid_in),
            debts=check.frozen(owed),
        )

    def simulate(
        self,
        assumptions: Assumptions,
        economy: Economy | None = None,
        *,
        years: int = 10,
        paths: int = 10_000,
        approach: Approach = "exact",
        seed: int | None = None,
        threads: int | None = None,
        progress: bool = True,
    ) -> CompanyRun:
        """The company's future on many paths. The options are those of `simulate`.

        An `economy` takes the place of the returns and inflation in the assumptions. Without one, all the assets earn
        the assumed returns as income, and there are no gains. Policyholders share in the income, not in the gains.
        """
        checked_assumptions(assumptions)
        make = APPROACHES[check.one_of(approach, "approach", APPROACHES)]
        years, paths, seed = checked_years(years), running.count(paths, "paths"), running.chosen_seed(seed)
        everything = Portfolio(part for part in (self.in_force, self.new_business) if part)
        running.check_memory(paths, years, len(engine.RESULTS) + 32, engine.working_memory(everything, years, threads))

        mix: dict[str, Floats] = {}
        if isinstance(economy, Economy):
            scenarios = economy.simulate(years=years, paths=paths, seed=seed)
            mix, inflation = self._allocate(scenarios), scenarios.inflation
            income = np.sum([mix[name] * scenarios.income[name] for name in ASSETS], axis=0)
            gains = np.sum([mix[name] * scenarios.gains[name] for name in ASSETS], axis=0)
        elif economy is not None:
            raise ValueError(f"economy is {repr(economy)[:60]}, but it must be made with Economy(...).")
        elif assumptions.returns is None:
            raise ValueError("The assets have no return. Give an Economy(), or Assumptions(..., returns=0.04).")
        else:
            income = engine.on_paths(assumptions.returns, "returns", paths, years, seed)
            inflation = engine.on_paths(assumptions.inflation, "inflation", paths, years, seed)
            gains = np.zeros((paths, years))

        intakes = []
        if self.in_force:
            intakes += [engine.Intake(cohort) for cohort in engine.cohorts(self.in_force, assumptions, years, make)]
        if self.new_business:
            cohorts = engine.cohorts(self.new_business, assumptions, years, make)
            intakes += [engine.Intake(each, t, (1 + self.growth) ** t) for t in range(years) for each in cohorts]
        results = engine.run(intakes, income, inflation, seed, threads, progress)

        ledger = Ledger.of(
            results,
            income,
            gains,
            new_capital=np.array([self.new_capital.get(t, 0.0) for t in range(1, years + 1)]),
            debts=in_years(self.debts, np.arange(years + 1)),
            tax=self.tax,
            dividend=self.dividend,
        )
        return company_run(ledger, self.capital, packed(results, approach, seed), mix, inflation)

    def __repr__(self) -> str:
        lines = [f"Company with capital of {amount_text(self.capital)}"]
        lines += [f"In force: {self.in_force}"] * bool(self.in_force)
        lines += [f"New each year: {self.new_business}"] * bool(self.new_business)
        return "\n".join(lines)

    def _allocate(self, scenarios: Scenarios) -> dict[str, Floats]:
        """Each class's share of the assets in each year, after the dealing that opens it.

        Pentikäinen's rule gives class k the part ξ · h + (1 − ξ) · Q of the new money, Q being its share before the
        dealing. We take for h the split that would restore the target Q*. The share after the dealing is then
        ξ · Q* + (1 − ξ) · Q, whatever the amount of new money.
        """
        target = np.array([self.mix[name] for name in ASSETS])[:, None]
        prices = 1 + np.array([scenarios.gains[name] for name in ASSETS])
        shares = np.empty(prices.shape)
        shares[:, :, 0] = target
        for t in range(1, prices.shape[2]):
            held = shares[:, :, t - 1] * prices[:, :, t - 1]
            shares[:, :, t] = self.rebalancing * target + (1 - self.rebalancing) * held / held.sum(axis=0)
        return dict(zip(ASSETS, shares, strict=True))


def _year(year: int) -> int:
    name = "A year of new_capital"
    return int(check.single(check.whole(year, name, 1, LONGEST, ", counted from today"), name))


def _amount(value: float, name: str) -> float:
    return float(check.single(check.real(value, name, low=0), name))


def _checked_mix(mix: Mapping[str, float]) -> Mapping[str, float]:
    if not isinstance(mix, Mapping):
        raise ValueError(f"mix is {repr(mix)[:60]}, but it must be such as {{'long_bonds': 0.9, 'shares': 0.1}}.")
    shares = dict.fromkeys(ASSETS, 0.0)
    for name, share in mix.items():
        check.one_of(name, "An asset in mix", ASSETS)
        shares[name] = check.single(check.probability(share, f"The share of {name}"), name)
    total = sum(shares.values())
    check.refuse(total, abs(total - 1) > 1e-9, "The total of the shares in mix", "1")
    return MappingProxyType({name: share / total for name, share in shares.items()})
