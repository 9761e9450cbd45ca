"""Sickness insurance over many years: premiums, the ageing reserve, and indexation.

The claims expected in the year of age x, paid on average at mid-year, are worth the natural premium U(x) at its
start. With p the probability that the reserve is still needed a year later, the future benefits, the future premiums
of 1 and the reserve are, working back from zero at the end of the term,

    Ben(t) = U(x+t) + v·p·Ben(t+1)          ä(t) = 1 + v·p·ä(t+1)          V(t) = Ben(t) − P·ä(t)

The single premium is Ben(0), and the level premium P = Ben(0) / ä(0). Raising benefits, reserve and premiums at the
rates jᴮ, jⱽ and jᴾ keeps the balance if V·jⱽ + P·ä·jᴾ = Ben·jᴮ.
"""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Integers, Numbers
from actuarial_course.health._rates import Rate, by_age
from actuarial_course.life import Basis

_NEGLIGIBLE = 1e-12
"""As a share of the future benefits: what rounding leaves of a reserve that is really zero."""


@dataclass(frozen=True, eq=False, repr=False)
class SicknessCover:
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
    age: Any
    term: Any
    _: KW_ONLY
    premium_term: Any = None
    lapse: float = 0
    transfer: float = 0
    # Each has t = 0, 1, …, the longest term along its first axis, and the shape of the ages and terms after it.
    _natural: Floats = field(init=False)
    _benefits: Floats = field(init=False)
    _annuity: Floats = field(init=False)

    def __post_init__(self) -> None:
        if not isinstance(self.basis, Basis):
            raise ValueError(f"basis is {repr(self.basis)[:60]}, but it must be a Basis(table, interest).")
        age, term, premium_term = _checked_terms(self.basis, self.age, self.term, self.premium_term)
        lapse = check.single(check.probability(self.lapse, "lapse"), "lapse")
        transfer = check.single(check.probability(self.transfer, "transfer"), "transfer")

        t = np.arange(term.max() + 1).reshape((-1,) + (1,) * age.ndim)
        duration = np.minimum(t, term - 1)  # a shorter cover asks nothing about the ages after its own
        natural = np.where(t < term, _costs(self.yearly_cost, age + duration), 0) * self.basis.v**0.5
        discount = self.basis.pure_endowment(age, 1, duration=duration) * (1 - lapse * (1 - transfer))
        benefits, annuity = natural.copy(), (t < premium_term).astype(float)
        for year in reversed(range(term.max())):
            benefits[year] += discount[year] * benefits[year + 1]
            annuity[year] += discount[year] * annuity[year + 1]

        for name, years in {"age": age, "term": term, "premium_term": premium_term}.items():
            years.flags.writeable = False
            object.__setattr__(self, name, check.result(years))
        for name, values in {"_natural": natural, "_benefits": benefits, "_annuity": annuity}.items():
            object.__setattr__(self, name, check.frozen(values))

    @property
    def single_premium(self) -> Numbers:
        """The value at issue of all the natural premiums: U(x, n) = Σ ₖp(x) · vᵏ · U(x+k)."""
        return check.result(self._benefits[0].copy())

    @property
    def annual_premium(self) -> Numbers:
        """The level premium: P = U(x, n) / ä(x : premium term)."""
        return check.result(self._benefits[0] / self._annuity[0])

    def to_frame(self) -> pd.DataFrame:
        """A row for each age and term: age, term, premium_term, single_premium, annual_premium.

        >>> from actuarial_course.mortality import LifeTable
        >>> basis = Basis(LifeTable.from_qx([0, 0.5], first_age=60), 0)
        >>> SicknessCover({60: 10, 61: 30}, basis, age=60, term=[1, 2]).to_frame()
           age  term  premium_term  single_premium  annual_premium
        0   60     1             1            10.0            10.0
        1   60     2             2            40.0            20.0
        """
        names = ("age", "term", "premium_term", "single_premium", "annual_premium")
        return pd.DataFrame({name: np.ravel(getattr(self, name)) for name in names})

    def premiums(self) -> pd.DataFrame:
        """The premium due at each t = 0 … n − 1 under the three ways of paying: level, single and natural.

        >>> from actuarial_course.mortality import LifeTable
        >>> basis = Basis(LifeTable.from_qx([0, 0.5], first_age=60), 0)
        >>> SicknessCover({60: 10, 61: 30}, basis, age=60, term=2).premiums().loc[1].to_dict()
        {'level': 20.0, 'single': 0.0, 'natural': 30.0}
        """
        self._one_cover("premiums")
        t = pd.RangeIndex(self.term, name="t")
        level, single = self.annual_premium * (t < self.premium_term), self.single_premium * (t == 0)
        return pd.DataFrame({"level": level, "single": single, "natural": self._natural[:-1]}, index=t)

    def reserves(self, t: ArrayLike | None = None) -> pd.DataFrame:
        """The reserve under level, single and natural premiums, at t = 0 … n or at the times given.

        At an anniversary it is the reserve before that day's premium. Between two it is interpolated from the reserve
        just after the premium: V(t+r) = (1 − r)·(V(t) + P(t)) + r·V(t+1).

        >>> from actuarial_course.mortality import LifeTable
        >>> basis = Basis(LifeTable.from_qx([0, 0.5], first_age=60), 0)
        >>> SicknessCover({60: 10, 61: 30}, basis, age=60, term=2).reserves([0.5, 1])
             level  single  natural
        t
        0.5   15.0    35.0      5.0
        1.0   10.0    30.0      0.0
        """
        self._one_cover("reserves")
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
        r = (times - year)[:, None]
        V, P = yearly.to_numpy(), self.premiums().to_numpy()
        between = (1 - r) * (V[year] + P[year] * (r > 0)) + r * V[year + 1]
        return pd.DataFrame(between, columns=yearly.columns, index=pd.Index(times, name="t"))

    def indexation(
        self,
        *,
        benefit_growth: ArrayLike | None = None,
        reserve_growth: ArrayLike | None = None,
        premium_growth: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """Adjust the level-premium cover at t = 1 … n − 1. Give two rates; V·jⱽ + Prem·jᴾ = Ben·jᴮ gives the third.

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
        self._one_cover("indexation")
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
        if np.ndim(self.age):
            return f"Sickness cover for {np.size(self.age):,} ages and terms: to_frame() lists their premiums."
        return (
            f"Sickness cover from age {self.age} for {self.term} years: a single premium of "
            f"{self.single_premium:,.2f}, or {self.annual_premium:,.2f} a year for {self.premium_term} years."
        )

    def _one_cover(self, method: str) -> None:
        if np.ndim(self.age):
            raise ValueError(f"{method}() is for one cover, but the age or a term is an array. Give single numbers.")


def _checked_terms(
    basis: Basis, age: ArrayLike, term: ArrayLike | None, premium_term: ArrayLike | None
) -> list[Integers]:
    """Age, term and premium term as whole numbers of one shape, with None filled in."""
    basis.pure_endowment(age, 0)  # the basis knows which ages it has
    ages, end = check.whole(age, "age"), basis.table.ultimate.last_age + 1
    terms = end - ages if term is None else check.whole(term, "term", low=1, why=", or None for life")
    paying = terms if premium_term is None else check.whole(premium_term, "premium_term", low=1)
    try:
        ages, terms, paying = np.broadcast_arrays(ages, terms, paying)
    except ValueError:
        raise ValueError(
            f"age, term and premium_term have the shapes {ages.shape}, {terms.shape} and {paying.shape}, which do not "
            "match. For every age with every term, give the ages as a column: [[30], [40]]."
        ) from None
    check.refuse(ages.size, ages.size == 0, "The number of ages and terms", "at least 1")
    check.refuse(ages + terms, ages + terms > end, "age + term", f"at most {end}, where the table ends")
    check.refuse(paying, paying > terms, "premium_term", "at most the term")
    return [ages.copy(), terms.copy(), paying.copy()]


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
