"""The life table.

Of l(x) people alive at age x, d(x) = l(x) − l(x+1) die within the year, so q(x) = d(x) / l(x). Every
probability about one life is a ratio of survivors:

    ₙp(x) = l(x+n) / l(x)                 ₘ|ₙq(x) = (l(x+m) − l(x+m+n)) / l(x)

A table gives l at whole ages only. In between, l is a straight line ("uniform" deaths) or an exponential
("constant_force"). Every table is closed: nobody outlives its last year of age.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Integers, Numbers

Fractional = Literal["uniform", "constant_force"]
_FRACTIONAL = ("uniform", "constant_force")


@dataclass(frozen=True, eq=False, repr=False)
class LifeTable:
    """Survivors and death rates by age. Make one with `from_qx`, `from_lx`, `load_table` or `read_table`.

    `closure` says in words how the table was made to end, and is empty if it came closed.

    >>> table = LifeTable.from_lx([1000, 900, 600, 0], first_age=80)
    >>> table.q(80), table.p(80, years=2), table.life_expectancy(80)
    (0.1, 0.6, 1.5)
    """

    _l: Floats  # at each age, then a final 0
    _q: Floats  # at each age; the last is 1
    first_age: int
    name: str
    closure: str

    @classmethod
    def from_qx(cls, q: ArrayLike, first_age: int = 0, *, radix: float = 100_000, name: str = "") -> LifeTable:
        """A table from yearly death rates: l(x+1) = l(x) · (1 − q(x)), starting from `radix` lives.

        If the last rate is below 1, one more age is added at which everyone dies.

        >>> LifeTable.from_qx([0.1, 0.5], first_age=20).closure
        'The rates stop at age 21 with q = 0.5; those who reach 22 are taken to die in that year.'
        """
        first_age = _first_age(first_age, q)
        rates = _column(check.probability(q, "q"), "q")
        lives = check.single(check.real(radix, "radix"), "radix")
        check.refuse(lives, lives <= 0, "radix", "above 0")
        certain = np.flatnonzero(rates == 1)
        if certain.size:
            end = int(certain[0]) + 1
            unused = bool(np.any(rates[end:] < 1))
            closure = f"Everyone dies at age {first_age + end - 1}; the later rates are not used." if unused else ""
            rates = rates[:end]
        else:
            last = first_age + len(rates) - 1
            closure = (
                f"The rates stop at age {last} with q = {rates[-1]:.6g}; "
                f"those who reach {last + 1} are taken to die in that year."
            )
            rates = np.append(rates, 1.0)
        survivors = lives * np.append(1.0, np.cumprod(1 - rates))
        return cls(check.frozen(survivors), check.frozen(rates), first_age, name, closure)

    @classmethod
    def from_lx(cls, l: ArrayLike, first_age: int = 0, *, name: str = "") -> LifeTable:
        """A table from the survivors at each age. Those alive at the last age die in that year.

        >>> LifeTable.from_lx([100, 80, 20]).q([0, 1, 2])
        array([0.2 , 0.75, 1.  ])
        """
        first_age = _first_age(first_age, l)
        survivors = _column(check.real(l, "l", low=0), "l")
        rises = np.flatnonzero(np.diff(survivors) > 0)
        if rises.size:
            k = int(rises[0])
            raise ValueError(
                f"l rises from {survivors[k]:.12g} at age {first_age + k} to {survivors[k + 1]:.12g} at age "
                f"{first_age + k + 1}, but survivors can only fall. If these are death rates, use from_qx."
            )
        check.refuse(survivors[0], survivors[0] == 0, f"l at the first age, {first_age},", "above 0")
        closure = ""
        if survivors[-1] > 0:
            closure = (
                f"The survivors stop at age {first_age + len(survivors) - 1} with l = {survivors[-1]:.6g}; "
                "they are taken to die in that year."
            )
        survivors = np.append(survivors[survivors > 0], 0.0)
        rates = -np.diff(survivors) / survivors[:-1] + 0.0  # adding zero turns −0.0 into 0.0
        return cls(check.frozen(survivors), check.frozen(rates), first_age, name, closure)

    @property
    def last_age(self) -> int:
        """The last whole age at which anyone is alive: ω − 1."""
        return self.first_age + len(self._q) - 1

    @property
    def ages(self) -> Integers:
        """Every whole age of the table."""
        return np.arange(self.first_age, self.last_age + 1)

    @property
    def ultimate(self) -> LifeTable:
        """The table itself, so that code written for a select table takes an aggregate one too."""
        return self

    def selected_at(self, age: int) -> LifeTable:
        """The table itself: in an aggregate table the issue age makes no difference."""
        self._row(age)
        return self

    def l(self, age: ArrayLike, *, fractional: Fractional = "uniform") -> Numbers:
        """The survivors at `age`, which need not be whole.

        >>> LifeTable.from_lx([100, 64]).l(0.5, fractional="constant_force")
        80.0
        """
        return check.result(self._survivors(self._alive_at(age, fractional), fractional))

    def d(self, age: ArrayLike) -> Numbers:
        """The deaths in the year of age: d(x) = l(x) − l(x+1).

        >>> LifeTable.from_lx([100, 64]).d(0)
        36.0
        """
        row = self._row(age)
        return check.result(self._l[row] - self._l[row + 1])

    def p(self, age: ArrayLike, years: ArrayLike = 1, *, fractional: Fractional = "uniform") -> Numbers:
        """The probability of surviving `years`: l(x+n) / l(x).

        >>> LifeTable.from_lx([100, 80, 20]).p(0, years=[1, 2, 3])
        array([0.8, 0.2, 0. ])
        """
        start = self._alive_at(age, fractional)
        end = start + check.real(years, "years", low=0)
        return check.result(self._survivors(end, fractional) / self._survivors(start, fractional))

    def q(
        self, age: ArrayLike, years: ArrayLike = 1, *, deferral: ArrayLike = 0, fractional: Fractional = "uniform"
    ) -> Numbers:
        """The probability of surviving `deferral` years and then dying within `years`: (l(x+m) − l(x+m+n)) / l(x).

        >>> LifeTable.from_lx([100, 80, 20]).q(0, deferral=1)
        0.6
        """
        now = self._alive_at(age, fractional)
        span = check.real(years, "years", low=0)
        start = now + check.real(deferral, "deferral", low=0)
        deaths = self._survivors(start, fractional) - self._survivors(start + span, fractional)
        row = now.astype(np.int64)
        tabulated = (start == row) & (span == 1)  # hand back the table's own rate, to its last digit
        return check.result(np.where(tabulated, self._q[row], deaths / self._survivors(now, fractional)))

    def force(self, age: ArrayLike, *, fractional: Fractional = "uniform") -> Numbers:
        """The force of mortality at age x + s: q / (1 − s·q) if deaths are uniform, −ln p if it is constant.

        >>> LifeTable.from_qx([0.4]).force(0.5)
        0.5
        """
        part, row = np.modf(self._alive_at(age, fractional))
        rate = self._q[row.astype(np.int64)]
        with np.errstate(divide="ignore"):
            return check.result(rate / (1 - part * rate) if fractional == "uniform" else -np.log1p(-rate))

    def life_expectancy(self, age: ArrayLike, *, complete: bool = False) -> Numbers:
        """The expected whole years still to live, (l(x+1) + l(x+2) + …) / l(x); half a year more if `complete`.

        >>> LifeTable.from_lx([100, 80, 20]).life_expectancy(0, complete=True)
        1.5
        """
        row = self._row(age)
        years_lived = np.cumsum(self._l[::-1])[::-1]
        return check.result(years_lived[row + 1] / self._l[row] + (0.5 if check.flag(complete, "complete") else 0.0))

    def median_lifetime(self, age: ArrayLike) -> Numbers:
        """The time by which half of those now aged `age` have died, with l a straight line between whole ages.

        >>> LifeTable.from_lx([100, 80, 20]).median_lifetime(0)
        1.5
        """
        row = self._row(age)
        half = self._l[row] / 2
        after = np.searchsorted(-self._l, -half)  # the first whole age at which at most half are left
        return check.result(after - row - (half - self._l[after]) / (self._l[after - 1] - self._l[after]))

    def modal_age(self) -> int:
        """The age at which d(x) is greatest, childhood aside (from age 10 on): the Lexis point.

        >>> LifeTable.from_lx([100, 80, 20], first_age=90).modal_age()
        91
        """
        ages = self.ages[self.ages >= min(10, self.last_age)]
        return int(ages[np.argmax(self.d(ages))])

    def scaled(self, factor: float) -> LifeTable:
        """The table with each q multiplied by `factor` and capped at 1. It stays closed at its last age.

        >>> LifeTable.from_qx([0.1, 0.2, 1]).scaled(0.5).q([0, 1, 2])
        array([0.05, 0.1 , 1.  ])
        """
        factor = check.single(check.real(factor, "factor", low=0), "factor")
        rates = np.append(np.minimum(self._q[:-1] * factor, 1), 1)
        name = f"{factor * 100:g}% of {self.name or 'a table'}"
        return LifeTable.from_qx(rates, self.first_age, radix=self._l[0], name=name)

    def to_frame(self) -> pd.DataFrame:
        """The columns l, d, q, p and the curtate life expectancy e, indexed by age.

        >>> list(LifeTable.from_qx([0.1, 1]).to_frame())
        ['l', 'd', 'q', 'p', 'e']
        """
        ages = self.ages
        columns = {"l": self._l[:-1], "d": self.d(ages), "q": self._q, "p": 1 - self._q}
        return pd.DataFrame({**columns, "e": self.life_expectancy(ages)}, index=pd.Index(ages, name="age"))

    def __repr__(self) -> str:
        heading = f"Life table{' ' if self.name else ''}{self.name}, ages {self.first_age} to {self.last_age}."
        return f"{heading} {self.closure}".rstrip()

    def _row(self, age: ArrayLike) -> Integers:
        why = f", the ages of {self.name or 'the table'}"
        return check.whole(age, "age", self.first_age, self.last_age, why) - self.first_age

    def _alive_at(self, age: ArrayLike, fractional: Fractional) -> Floats:
        """Years since the first age, for exact ages at which someone is alive."""
        check.one_of(fractional, "fractional", _FRACTIONAL)
        ages = check.real(age, "age")
        # A constant force in the last year is infinite: nobody is alive inside that year.
        past = ages >= self.last_age + 1 if fractional == "uniform" else ages > self.last_age
        allowed = f"from {self.first_age} to {self.last_age}, the ages of {self.name or 'the table'}"
        check.refuse(ages, (ages < self.first_age) | past, "age", allowed)
        return ages - self.first_age

    def _survivors(self, elapsed: Floats, fractional: Fractional) -> Floats:
        if fractional == "uniform":
            return np.interp(elapsed, np.arange(len(self._l)), self._l)
        row = np.minimum(elapsed, len(self._q) - 1).astype(np.int64)
        return self._l[row] * (1 - self._q[row]) ** (elapsed - row)


def _column(values: Floats, name: str) -> Floats:
    if values.ndim != 1 or values.size == 0:
        raise ValueError(f"{name} has shape {values.shape}, but it must be a list with one value for each age.")
    return values


def _first_age(first_age: int, column: ArrayLike) -> int:
    """The checked first age. A Series whose index says that it holds other ages is not relabelled in silence."""
    first: int = check.single(check.whole(first_age, "first_age"), "first_age")
    if isinstance(column, pd.Series) and column.index.name == "age" and len(column):
        ages = column.index.to_numpy()
        if not np.array_equal(ages, first + np.arange(len(ages))):
            raise ValueError(
                f"The Series is indexed by ages {ages[0]} to {ages[-1]} in {len(ages)} rows, but first_age is {first}. "
                f"Give every age in order, and first_age={ages.min()}."
            )
    return first
