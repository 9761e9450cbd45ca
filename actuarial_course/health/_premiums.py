"""What the sickness and the disability cover share: ages and terms that may be arrays, and the premiums for them.

Each cover works out its single premium U and its premium annuity ä. The level premium is P = U / ä.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Integers, Numbers
from actuarial_course.health.multistate import LONGEST


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Premiums:
    """The premiums of one policy, or of a whole table of them."""

    age: Numbers
    term: Numbers
    premium_term: Numbers
    _prices: tuple[Floats, Floats]  # U and ä

    @property
    def single_premium(self) -> Numbers:
        """U, the expected present value of the benefits at issue."""
        return check.result(self._prices[0].copy())

    @property
    def premium_annuity(self) -> Numbers:
        """ä, the expected present value at issue of a premium of 1 a year."""
        return check.result(self._prices[1].copy())

    @property
    def annual_premium(self) -> Numbers:
        """The level premium, P = U / ä."""
        return check.result(self._prices[0] / self._prices[1])

    def to_frame(self) -> pd.DataFrame:
        """A row for each policy: age, term, premium_term, single_premium and annual_premium.

        >>> from actuarial_course.health import DisabilityCover, DisabilityModel
        >>> DisabilityCover(DisabilityModel(0.5, 0, 0, 0), 40, [1, 2], 0, benefit=6).to_frame()
           age  term  premium_term  single_premium  annual_premium
        0   40     1             1             3.0             3.0
        1   40     2             2             7.5             5.0
        """
        names, shape = ("age", "term", "premium_term", "single_premium", "annual_premium"), self._prices[0].shape
        return pd.DataFrame({name: np.broadcast_to(getattr(self, name), shape).ravel() for name in names})

    def _set_terms(
        self, ages: Integers, term: ArrayLike | None, premium_term: ArrayLike | None, last_age: int | None
    ) -> None:
        """Check and keep the ages and terms, with None filled in. Nobody lives through the year of `last_age`."""
        if term is None:
            if last_age is None:
                raise ValueError("term is None, for life, but the model has no end. Give the model a last_age.")
            term = last_age + 1 - ages
        terms = check.whole(term, "term", 1, LONGEST, ", or None for life")
        paying = terms if premium_term is None else check.whole(premium_term, "premium_term", low=1)
        fit_together(age=ages, term=terms, premium_term=paying)
        if last_age is not None:
            end = last_age + 1
            check.refuse(ages + terms, ages + terms > end, "age + term", f"at most {end}, the age that nobody reaches")
        check.refuse(paying, paying > terms, "premium_term", "at most the term")
        for name, years in {"age": ages.copy(), "term": terms.copy(), "premium_term": paying.copy()}.items():
            years.flags.writeable = False
            vars(self)[name] = check.result(years)

    def _one_policy(self, method: str) -> None:
        if self._prices[0].ndim:
            raise ValueError(f"{method}() is for one policy, but this cover was given arrays. Give single numbers.")

    def _described(self, name: str) -> str:
        if self._prices[0].ndim:
            return f"{name}: a table of {self._prices[0].size:,} premiums, which to_frame() lists"
        return (
            f"{name}, age {self.age}, term {self.term}: single premium {money(self.single_premium)}, "
            f"or {money(self.annual_premium)} a year with a premium term of {self.premium_term}"
        )


def fit_together(**arrays: ArrayLike) -> tuple[int, ...]:
    """The shape to which the named arrays broadcast."""
    shapes = {name: np.shape(values) for name, values in arrays.items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        shape = (0,)
    if 0 in shape:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(
            f"The shapes are {listed}, but they must match and not be empty. "
            "For every age with every term, give the ages as a column: [[30], [40]]."
        )
    return shape


def money(amount: float) -> str:
    """An amount to the cent, or to four figures if it is per unit of benefit."""
    return f"{amount:,.2f}" if abs(amount) >= 10 else f"{amount:.4g}"
