"""Sickness insurance over many years: premiums, the ageing reserve, and indexation.

The claims expected in the year of age x, paid on average at mid-year, are worth the natural premium U(x, 1) at
its start. With p the probability that the reserve is still needed a year later, the future benefits, the future
premiums of 1 and the reserve are, working back from zero at the end of the term,

    Ben(t) = U(x+t, 1) + v·p·Ben(t+1)          ä(t) = 1 + v·p·ä(t+1)          V(t) = Ben(t) − P·ä(t)

The single premium is Ben(0), and the level premium P = Ben(0) / ä(0). Raising benefits, reserve and premiums at the
rates jᵇ, jⱽ and jᴾ keeps the balance if V·jⱽ + P·ä·jᴾ = Ben·jᵇ.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Integers
from actuarial_course.health._premiums import Premiums
from actuarial_course.health._rates import Rate, by_age
from actuarial_course.life import Basis

_NEGLIGIBLE = 1e-12
"""As a share of the future benefits: what rounding leaves of a reserve that is really zero."""


@dataclass(frozen=True, eq=False, repr=False, init=False)
class SicknessCover(Premiums):
    """Medical expenses or a daily benefit, insured for `term` years (None for life) from `age`.

    `yearly_cost` gives the expected claims in each whole year of age, per person alive at its start: a function, or a
    Series or dict by age. Level premiums are paid in advance for `premium_term` years (None for the whole term). Ages
    and terms may be arrays, which prices a whole table at once.

    `lapse` is the share of the survivors who leave at the end of each year, and `transfer` the share of the reserve
    that they take with them. What they forfeit lowers the premiums. With `transfer=1` lapses change nothing.

    >>> from actuarial_course.mortality import load_table
    >>> basis = Basis(load_table("HP"), 0.02)
    >>> cover = SicknessCover(lambda age: 20.4476 * np.exp(0.038637 * age), basis, age=45, term=15)
    >>> round(cover.single_premium, 1), round(cover.annual_premium, 2)
    (1938.8, 150.55)
    """

    yearly_cost: Rate
    basis: Basis
    lapse: float
    transfer: float
    # Each has t = 0, 1, …, the longest term along its first axis, and the shape of the ages and terms after it.
    _natural: Floats
    _benefits: Floats
    _annuity: Floats

    def __init__(
        self,
        yearly_cost: Rate,
        basis: Basis,
        age: ArrayLike,
        term: ArrayLike | None,
        *,
        premium_term: ArrayLike | None = None,
        lapse: float = 0,
        transfer: float = 0,
    ) -> None:
        if not isinstance(basis, Basis):
            raise ValueError(f"basis is {repr(basis)[:60]}, but it must be a Basis(table, interest).")
        basis.pure_endowment(age, 0)  # the basis knows which ages it has
        self._set_terms(check.whole(age, "age"), term, premium_term, basis.table.ultimate.last_age)
        ages, terms, paying = np.broadcast_arrays(self.age, self.term, self.premium_term)
        lapse = check.single(check.probability(lapse, "lapse"), "lapse")
        transfer = check.single(check.probability(transfer, "transfer"), "transfer")

        t = np.arange(terms.max() + 1).reshape((-1,) + (1,) * ages.ndim)
        duration = np.minimum(t, terms - 1)  # a shorter cover asks nothing about the ages after its own
        natural = np.where(t < terms, _costs(yearly_cost, ages + duration), 0) * basis.v**0.5
        discount = basis.pure_endowment(ages, 1, duration=duration) * (1 - lapse * (1 - transfer))
        benefits, annuity = natural.copy(), (t < paying).astype(float)
        for year in reversed(range(terms.max())):
            benefits[year] += discount[year] * benefits[year + 1]
            annuity[year] += discount[year] * annuity[year + 1]
        vars(self).update(yearly_cost=yearly_cost, basis=basis, lapse=lapse, transfer=transfer)
        vars(self).update(_natural=natural, _benefits=benefits, _annuity=annuity, _prices=(benefits[0], annuity[0]))

    def natural_premiums(self) -> pd.Series:
        """For a life insured at t = 0, …, n − 1, the cost of the next year's claims: √v · yearly_cost(x+t).

        >>> from actuarial_course.mortality import LifeTable
        >>> basis = Basis(LifeTable.from_qx([0, 0.5], first_age=60), 0)
        >>> SicknessCover({60: 10, 61: 30}, basis, age=60, term=2).natural_premiums().tolist()
        [10.0, 30.0]
        """
        self._one_policy("natural_premiums")
        return pd.Series(self._natural[:-1].copy(), pd.RangeIndex(self.term, name="t"), name="natural_premium")

    def reserves(self, *, t: ArrayLike | None = None) -> pd.DataFrame:
        """The reserve under level, single and natural premiums, at t = 0 … n or at the times `t`.

        At an anniversary it is the reserve before that day's premium. Between two it is interpolated from the reserve
        just after the premium: V(t+u) = (1 − u)·(V(t) + P(t)) + u·V(t+1).

        >>> from actuarial_course.mortality import LifeTable
        >>> basis = Basis(LifeTable.from_qx([0, 0.5], first_age=60), 0)
        >>> SicknessCover({60: 10, 61: 30}, basis, age=60, term=2).reserves(t=[0.5, 1])
             level  single  natural
        t
        0.5   15.0    35.0      5.0
        1.0   10.0    30.0      0.0
        """
        self._one_policy("reserves")
        columns = {
            "level": self._benefits - self.annual_premium * self._annuity,
            "single": self._benefits,
            "natural": 0.0,
        }
        yearly = pd.DataFrame(columns, index=pd.RangeIndex(self.term + 1, name="t"))
        yearly.loc[0] = 0.0
        if t is None:
            return yearly
        times = check.real(t, "t", 0, self.term, ", the years since issue").ravel()
        year = np.clip(np.ceil(times).astype(int) - 1, 0, None)  # an anniversary closes the year before it
        u, V = (times - year)[:, None], yearly.to_numpy()
        level, single = self.annual_premium * (year < self.premium_term), self.single_premium * (year == 0)
        received = np.column_stack([level, single, self._natural[year]]) * (u > 0)
        between = (1 - u) * (V[year] + received) + u * V[year + 1]
        return pd.DataFrame(between, columns=yearly.columns, index=pd.Index(times, name="t"))

    def indexation(
        self,
        *,
        benefit_growth: ArrayLike | None = None,
        reserve_growth: ArrayLike | None = None,
        premium_growth: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """Adjust the level-premium cover at t = 1 … n − 1. Give two rates; V·jⱽ + Prem·jᴾ = Ben·jᵇ gives the third.

        A rate is one number, or one for each of those anniversaries. The result has the three rates and, after each
        adjustment, the `benefit` as a multiple of the first year's, the `reserve` and the `premium` then due.

        >>> from actuarial_course.mortality import LifeTable
        >>> basis = Basis(LifeTable.from_qx([0, 0.5], first_age=60), 0)
        >>> cover = SicknessCover({60: 10, 61: 30}, basis, age=60, term=2)
        >>> cover.indexation(benefit_growth=0.1, reserve_growth=0)
           benefit_growth  reserve_growth  premium_growth  benefit  reserve  premium
        t
        1             0.1             0.0            0.15      1.1     10.0     23.0
        """
        self._one_policy("indexation")
        given = {"benefit_growth": benefit_growth, "reserve_growth": reserve_growth, "premium_growth": premium_growth}
        unknown = [k for k, rate in enumerate(given.values()) if rate is None]
        if len(unknown) != 1:
            raise ValueError(f"{3 - len(unknown)} of {', '.join(given)} were given. Give two, and the third is found.")
        found, names = unknown[0], list(given)
        rates = np.column_stack([_growth(rate, name, self.term - 1) for name, rate in given.items()])
        after = np.zeros_like(rates)
        benefit, premium = 1.0, self.annual_premium
        for t, j in enumerate(rates, start=1):
            benefits, premiums = benefit * self._benefits[t], premium * self._annuity[t]
            # The balance is weights @ j = 0, and the unknown rate stands at 0 so far.
            weights = np.array([-benefits, benefits - premiums, premiums])
            j[found] = _solve(weights, j, found, names[found], t)
            benefit, premium = benefit * (1 + j[0]), premium * (1 + j[2])
            after[t - 1] = benefit, weights[1] * (1 + j[1]), premium * (t < self.premium_term)
        columns = [*names, "benefit", "reserve", "premium"]
        return pd.DataFrame(np.hstack([rates, after]), columns=columns, index=pd.RangeIndex(1, self.term, name="t"))

    def __repr__(self) -> str:
        return self._described("SicknessCover")


def _costs(yearly_cost: Rate, ages: Integers) -> Floats:
    """The cost at each of `ages`. A function is asked once for each age, so it need not understand arrays."""
    cost = by_age(yearly_cost, "yearly_cost", high=np.inf)
    distinct, position = np.unique(ages, return_inverse=True)
    return np.array([cost(age) for age in distinct.tolist()])[position]


def _growth(rate: ArrayLike | None, name: str, count: int) -> Floats:
    """A rate for each of `count` anniversaries, and zeros for the rate that is to be found."""
    rates = check.real(0 if rate is None else rate, name)
    check.refuse(rates, np.abs(rates) >= 1, name, "a fraction between -1 and 1 (0.06 for 6%)")
    if rates.shape not in ((), (count,)):
        raise ValueError(f"{name} has {rates.size} values, but it must have one, or one for each of t = 1 to {count}.")
    return np.broadcast_to(rates, count)


def _solve(weights: Floats, rates: Floats, found: int, name: str, t: int) -> float:
    """The rate at position `found` that makes weights @ rates zero."""
    gap, tiny = weights @ rates, _NEGLIGIBLE * np.abs(weights).max()
    what = name.removesuffix("_growth")
    if abs(gap) <= tiny:
        return 0.0
    if abs(weights[found]) <= tiny:
        raise ValueError(f"At t = {t} there is no {what} to adjust. Give {name}, and leave out another of the rates.")
    rate = float(-gap / weights[found])
    if rate < -1:
        raise ValueError(
            f"At t = {t} {name} would be {rate:.4g}, which reverses the {what}. Give rates nearer each other."
        )
    return rate
