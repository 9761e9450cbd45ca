"""A contract on one life, written as vectors of yearly payments.

Entry t of each vector belongs to the policy year that runs from time t to time t + 1, for t = 0, …, n − 1:

    at time t, if alive          the policyholder pays P · premiums[t], and receives advance_benefits[t]
    at time t + 1, if dead       death_benefits[t], provided that the death fell in this year
    at time t + 1, if alive      survival_benefits[t]

and whoever is alive at time n receives the maturity sum. A contract knows nothing of mortality or interest: a
`Tariff` brings those, and finds the premium P.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats

DeathPaid = Literal["year_end", "at_death", "maturity"]
_DEATH_PAID = {"year_end": "", "at_death": ", paid at death", "maturity": ", paid on the maturity date"}
_VECTORS = ("premiums", "advance_benefits", "death_benefits", "survival_benefits")
_LONGEST = 200  # years: no table is longer


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Contract:
    """The payments of a policy issued at `age`. The usual products have constructors; any other is its vectors.

    Each vector has one entry for each policy year, and a single number stands for every year. `premiums` is only a
    pattern, scaled so that its first entry is 1. `benefit` is the sum insured, on which the administration loading is
    charged; by default it is the largest payment. `death_paid` is "year_end", "at_death" (taken as mid-year) or
    "maturity". With `for_life`, the last entry of each vector repeats for as long as the table lasts.

    >>> Contract(40, death_benefits=[3000, 2000, 1000], premiums=[1, 1, 0], name="loan cover")
    Loan cover of 3,000 at age 40, for 3 years, with 2 annual premiums
    """

    age: int
    premiums: Floats
    advance_benefits: Floats
    death_benefits: Floats
    survival_benefits: Floats
    maturity: float
    benefit: float
    death_paid: DeathPaid
    for_life: bool
    name: str

    def __init__(
        self,
        age: int,
        *,
        death_benefits: ArrayLike = 0,
        survival_benefits: ArrayLike = 0,
        advance_benefits: ArrayLike = 0,
        maturity: float = 0,
        premiums: ArrayLike = 1,
        benefit: float | None = None,
        death_paid: DeathPaid = "year_end",
        for_life: bool = False,
        name: str = "contract",
    ) -> None:
        for_life = check.flag(for_life, "for_life")
        given = dict(zip(_VECTORS, (premiums, advance_benefits, death_benefits, survival_benefits), strict=True))
        pattern, *benefits = _same_length(given, for_life)
        check.refuse(pattern[0], pattern[0] == 0, "the first of the premiums", "above 0: cover starts with a premium")
        maturity = _amount(maturity, "maturity")
        check.one_of(death_paid, "death_paid", _DEATH_PAID)
        if for_life and (maturity or death_paid == "maturity"):
            raise ValueError("A contract for life has no maturity date. Put such a payment among the advance_benefits.")
        vars(self).update(
            zip(_VECTORS, map(check.frozen, [pattern / pattern[0], *benefits]), strict=True),
            age=check.single(check.whole(age, "age"), "age"),
            maturity=maturity,
            benefit=max(float(np.max(benefits)), maturity) if benefit is None else _amount(benefit, "benefit"),
            death_paid=death_paid,
            for_life=for_life,
            name=str(name),
        )

    @classmethod
    def term_insurance(
        cls,
        age: int,
        term: int,
        benefit: float = 1,
        premium_term: int | None = None,
        *,
        death_paid: DeathPaid = "year_end",
    ) -> Contract:
        """`benefit` on death within `term` years: (M(x) − M(x+n)) / D(x).

        Here as in the other products, premiums are annual throughout, or for `premium_term` years; 1 is a single one.

        >>> Contract.term_insurance(35, 25, 1000, premium_term=1)
        Term insurance of 1,000 at age 35, for 25 years, with a single premium
        """
        return cls._with_term("term_insurance", age, term, benefit, premium_term, 1, 0, death_paid)

    @classmethod
    def pure_endowment(cls, age: int, term: int, benefit: float = 1, premium_term: int | None = None) -> Contract:
        """`benefit` after `term` years if the life is then alive, and nothing on death: D(x+n) / D(x).

        >>> Contract.pure_endowment(35, 25, 1000).maturity
        1000.0
        """
        return cls._with_term("pure_endowment", age, term, benefit, premium_term, 0, 1, "year_end")

    @classmethod
    def endowment(
        cls,
        age: int,
        term: int,
        benefit: float = 1,
        premium_term: int | None = None,
        *,
        death_paid: DeathPaid = "year_end",
    ) -> Contract:
        """`benefit` on death within `term` years, or at their end if alive: (M(x) − M(x+n) + D(x+n)) / D(x).

        >>> Contract.endowment(35, 25, 1000)
        Endowment of 1,000 at age 35, for 25 years, with 25 annual premiums
        """
        return cls._with_term("endowment", age, term, benefit, premium_term, 1, 1, death_paid)

    @classmethod
    def double_endowment(
        cls,
        age: int,
        term: int,
        benefit: float = 1,
        premium_term: int | None = None,
        *,
        death_paid: DeathPaid = "year_end",
    ) -> Contract:
        """`benefit` at maturity, which is double the sum paid on earlier death: (½(M(x) − M(x+n)) + D(x+n)) / D(x).

        >>> Contract.double_endowment(35, 2, 1000).death_benefits
        array([500., 500.])
        """
        return cls._with_term("double_endowment", age, term, benefit, premium_term, 0.5, 1, death_paid)

    @classmethod
    def fixed_date_endowment(cls, age: int, term: int, benefit: float = 1, premium_term: int | None = None) -> Contract:
        """`benefit` after `term` years, alive or dead, and so worth vⁿ. The insurance is that premiums stop at death.

        >>> Contract.fixed_date_endowment(35, 18).death_paid
        'maturity'
        """
        return cls._with_term("fixed_date_endowment", age, term, benefit, premium_term, 1, 1, "maturity")

    @classmethod
    def doubled_capital_endowment(
        cls,
        age: int,
        term: int,
        benefit: float = 1,
        premium_term: int | None = None,
        *,
        death_paid: DeathPaid = "year_end",
    ) -> Contract:
        """`benefit` after `term` years if alive, and again on death whenever it comes: (D(x+n) + M(x)) / D(x).

        >>> Contract.doubled_capital_endowment(35, 25, 1000)
        Doubled capital endowment of 1,000 at age 35, for life, with 25 annual premiums
        """
        term, benefit = _years(term, "term"), _amount(benefit, "benefit")
        t = np.arange(term + 2)
        return cls(
            age,
            death_benefits=benefit,
            advance_benefits=benefit * (t == term),
            premiums=1 * (t < _premium_years(premium_term, term)),
            death_paid=death_paid,
            for_life=True,
            name="doubled_capital_endowment",
        )

    @classmethod
    def whole_life(
        cls, age: int, benefit: float = 1, premium_term: int | None = None, *, death_paid: DeathPaid = "year_end"
    ) -> Contract:
        """`benefit` on death whenever it comes: M(x) / D(x). Premiums are for life, or for `premium_term` years.

        >>> Contract.whole_life(40, 1000)
        Whole life of 1,000 at age 40, for life, with annual premiums for life
        """
        return cls(
            age,
            death_benefits=_amount(benefit, "benefit"),
            premiums=1 if premium_term is None else [1] * _years(premium_term, "premium_term") + [0],
            death_paid=death_paid,
            for_life=True,
            name="whole_life",
        )

    @classmethod
    def deferred_annuity(
        cls,
        age: int,
        deferral: int,
        term: int | None = None,
        benefit: float = 1,
        premium_term: int | None = None,
        *,
        due: bool = True,
    ) -> Contract:
        """`benefit` a year while alive, after `deferral` years: `term` payments at most, or for life if it is None.

        Payments are in advance if `due`, and worth (N(x+m) − N(x+m+n)) / D(x); else each is a year later. Premiums are
        annual during the deferral, or for `premium_term` years; an annuity with no deferral has a single premium.

        >>> Contract.deferred_annuity(35, deferral=25, term=25, due=False)
        Deferred annuity of 1 at age 35, for 50 years in all, with 25 annual premiums
        """
        deferral, benefit = _years(deferral, "deferral", low=0), _amount(benefit, "benefit")
        due, paying = check.flag(due, "due"), max(deferral, 1)
        t = np.arange(paying + 1 if term is None else deferral + _years(term, "term"))
        payments = benefit * (t >= deferral)
        return cls(
            age,
            advance_benefits=payments if due else 0,
            survival_benefits=0 if due else payments,
            premiums=1 * (t < _premium_years(premium_term, paying)),
            for_life=term is None,
            name="deferred_annuity",
        )

    @property
    def term(self) -> int | None:
        """The years that the contract lasts, an annuity's deferral included; None if it is for life."""
        return None if self.for_life else len(self.premiums)

    @property
    def premium_term(self) -> int | None:
        """The years up to and including that of the last premium; None if premiums are paid for life."""
        return None if self.for_life and self.premiums[-1] else int(np.flatnonzero(self.premiums)[-1]) + 1

    def to_frame(self) -> pd.DataFrame:
        """The four vectors and the maturity sum, indexed by the time t at which each policy year starts.

        >>> list(Contract.endowment(35, 25).to_frame())
        ['premiums', 'advance_benefits', 'death_benefits', 'survival_benefits', 'maturity']
        """
        frame = pd.DataFrame({name: getattr(self, name) for name in _VECTORS}).rename_axis("t")
        return frame.assign(maturity=self.maturity * (frame.index == frame.index[-1]))

    def __repr__(self) -> str:
        title = self.name[:1].upper() + self.name[1:].replace("_", " ")
        lasts = "life" if self.term is None else f"{self.term} year{'s' * (self.term > 1)}"
        lasts += " in all" if self.name == "deferred_annuity" and self.term else ""
        count = np.count_nonzero(self.premiums)
        premiums = "a single premium" if count == 1 else f"{count} annual premiums"
        return (
            f"{title} of {self.benefit:,.10g} at age {self.age}, for {lasts}{_DEATH_PAID[self.death_paid]}, "
            f"with {'annual premiums for life' if self.premium_term is None else premiums}"
        )

    @classmethod
    def _with_term(
        cls,
        name: str,
        age: int,
        term: int,
        benefit: float,
        premium_term: int | None,
        on_death: float,
        at_maturity: float,
        death_paid: DeathPaid,
    ) -> Contract:
        """A contract that pays one share of `benefit` on death within the term, and another at its end."""
        term, benefit = _years(term, "term"), _amount(benefit, "benefit")
        return cls(
            age,
            death_benefits=on_death * benefit,
            maturity=at_maturity * benefit,
            premiums=1 * (np.arange(term) < _premium_years(premium_term, term)),
            death_paid=death_paid,
            name=name,
        )


def _years(value: int, name: str, low: int = 1) -> int:
    return int(check.single(check.whole(value, name, low, _LONGEST), name))


def _amount(value: float, name: str) -> float:
    return float(check.single(check.real(value, name, low=0), name))


def _premium_years(premium_term: int | None, longest: int) -> int:
    if premium_term is None:
        return longest
    why = ", the years in which this contract can take premiums (1 is a single premium; None is all of them)"
    return int(check.single(check.whole(premium_term, "premium_term", 1, longest, why), "premium_term"))


def _same_length(given: dict[str, ArrayLike], for_life: bool) -> list[Floats]:
    """The checked vectors, with each single number repeated for every year."""
    vectors = {name: check.real(value, name, low=0) for name, value in given.items()}
    for name, vector in vectors.items():
        if vector.ndim > 1 or vector.size == 0:
            raise ValueError(f"{name} has shape {vector.shape}, but it must be a list with one amount for each year.")
    lengths = {name: len(vector) for name, vector in vectors.items() if vector.ndim}
    if len(set(lengths.values())) > 1:
        found = " and ".join(f"{name} has {length}" for name, length in lengths.items())
        raise ValueError(f"Each vector needs one entry for each year, but {found}. Write 0 for a year with no payment.")
    if not lengths and not for_life:
        raise ValueError(
            "The contract has no term. Give a list with one entry for each year, such as premiums=[1] * 20, "
            "or for_life=True."
        )
    return [np.broadcast_to(vector, max(lengths.values(), default=1)) for vector in vectors.values()]
