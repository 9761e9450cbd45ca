"""A technical basis, and the commutation columns that value payments on it.

With v = 1 / (1 + i), discount the survivors and the deaths back to birth, and sum each column from below:

    D(x) = vˣ · l(x)          N(x) = D(x) + D(x+1) + …        S(x) = N(x) + N(x+1) + …
    C(x) = vˣ⁺¹ · d(x)        M(x) = C(x) + C(x+1) + …        R(x) = M(x) + M(x+1) + …

Payments to the living from age a up to but not including age b are then worth (N(a) − N(b)) / D(x) at age x,
and payments on death between those ages (M(a) − M(b)) / D(x).
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Integers, Numbers
from actuarial_course.mortality import LifeTable, SelectTable, Table


class _Span(NamedTuple):
    """Positions in the flattened columns: the valuation age, and the ages at which the payments start and stop."""

    now: Integers
    start: Integers
    stop: Integers


@dataclass(frozen=True, eq=False, repr=False)
class Basis:
    """A life table and a yearly rate of interest.

    Every value is for a benefit of 1. Ages, terms and deferrals are whole years, scalars or arrays. A term runs from
    the end of the deferral; `term=None` is for life. On a select table `age` is the age at issue, and `duration`
    values the same life that many years later.

    >>> from actuarial_course.mortality import load_table
    >>> basis = Basis(load_table("SULT"), interest=0.05)
    >>> round(basis.annuity(40), 4), round(basis.insurance(65), 5)
    (18.4578, 0.35477)
    """

    table: Table
    interest: float
    # Each column has a row for each issue age (one row for an aggregate table), indexed by attained age from 0
    # and ending in a zero. The rows are stored end to end, so that a whole portfolio is one look-up.
    _columns: dict[str, Floats] = field(init=False)
    # By age at issue: where that life stands in the columns, and its years to the end of the table (0 if it has none).
    _position: Integers = field(init=False)
    _years_left: Integers = field(init=False)

    def __post_init__(self) -> None:
        if not isinstance(self.table, LifeTable | SelectTable):
            raise ValueError(
                f"table is {repr(self.table)[:60]}, but it must be a life table, such as load_table('SIM81')."
            )
        object.__setattr__(self, "interest", check.yearly_rate(self.interest))
        table = self.table
        rows = [table] if isinstance(table, LifeTable) else [table.selected_at(x) for x in table.issue_ages]
        width = max(row.last_age for row in rows) + 2
        l, d = np.zeros((2, len(rows), width))
        position, years_left = np.zeros((2, width), dtype=np.int64)
        for k, row in enumerate(rows):
            l[k, row.ages], d[k, row.ages] = row.l(row.ages), row.d(row.ages)
            issued = row.ages if row is table else row.first_age
            position[issued], years_left[issued] = k * width + issued, row.last_age + 1 - issued
        discount = self.v ** np.arange(width)
        columns = {"l": l, "d": d, "D": discount * l, "C": discount * self.v * d}
        for total, of in ("ND", "SN", "MC", "RM"):
            columns[total] = np.cumsum(columns[of][:, ::-1], axis=1)[:, ::-1]
        flat = {name: check.frozen(columns[name].ravel()) for name in "ldDNSCMR"}
        vars(self).update(_columns=flat, _position=position, _years_left=years_left)

    @property
    def v(self) -> float:
        """The discount factor for one year, v = 1 / (1 + i)."""
        return 1 / (1 + self.interest)

    @property
    def discount_rate(self) -> float:
        """The rate of discount, d = i / (1 + i)."""
        return self.interest * self.v

    def commutation(self, *, issue_age: int | None = None) -> pd.DataFrame:
        """The columns l, d, D, N, S, C, M and R, indexed by age.

        On a select table these are the ultimate columns, or those of the lives selected at `issue_age`.

        >>> from actuarial_course.mortality import load_table
        >>> Basis(load_table("SIM81"), 0.04).commutation().loc[40, ["D", "N"]].round(2).tolist()
        [19834.12, 365486.37]
        """
        table = self.table.ultimate if issue_age is None else self.table.selected_at(issue_age)
        columns = (self if table is self.table else Basis(table, self.interest))._columns
        ages = pd.Index(table.ages, name="age")
        return pd.DataFrame({name: column[ages] for name, column in columns.items()}, index=ages)

    def pure_endowment(self, age: ArrayLike, term: ArrayLike, *, duration: ArrayLike = 0) -> Numbers:
        """The value of 1 paid after `term` years if the life is then alive: ₙE(x) = D(x+n) / D(x).

        >>> from actuarial_course.mortality import load_table
        >>> round(Basis(load_table("SULT"), 0.05).pure_endowment(40, 20), 5)
        0.36663
        """
        span = self._span(age, check.whole(term, "term"), 0, duration)
        D = self._columns["D"]
        return check.result(D[span.stop] / D[span.now])

    def annuity(
        self,
        age: ArrayLike,
        term: ArrayLike | None = None,
        deferral: ArrayLike = 0,
        due: bool = True,
        *,
        increasing: bool = False,
        per_year: int = 1,
        duration: ArrayLike = 0,
    ) -> Numbers:
        """The value of 1 a year while the life is alive: (N(x+m) − N(x+m+n)) / D(x) if `due`, else a year later.

        `increasing` pays 1, 2, 3, … in successive years. `per_year` = k splits each year's payment into k instalments,
        by Woolhouse's two-term formula: ä⁽ᵏ⁾ = ä − (k − 1) / 2k · (ₘE − ₘ₊ₙE).

        >>> from actuarial_course.mortality import load_table
        >>> round(Basis(load_table("AM92"), 0.04).annuity(50), 3)
        17.454
        """
        k = check.single(check.whole(per_year, "per_year", low=1), "per_year")
        span = self._span(age, term, deferral, duration)
        in_advance = self._value("D", span, increasing)
        if check.flag(due, "due") and k == 1:
            return check.result(in_advance)
        # Each year's payment, moved to the end of its year; the instalments fall on average in between.
        later = _Span(span.now, self._next_age(span.start), self._next_age(span.stop))
        in_arrears = self._value("D", later, increasing)
        delay = (k - 1) / (2 * k) if due else (k + 1) / (2 * k)
        return check.result((1 - delay) * in_advance + delay * in_arrears)

    def insurance(
        self,
        age: ArrayLike,
        term: ArrayLike | None = None,
        deferral: ArrayLike = 0,
        *,
        increasing: bool = False,
        at_death: bool = False,
        duration: ArrayLike = 0,
    ) -> Numbers:
        """The value of 1 paid at the end of the year of death: (M(x+m) − M(x+m+n)) / D(x).

        `increasing` pays 1, 2, 3, … for a death in successive years. `at_death` pays at the moment of death, taken
        as mid-year, which multiplies the value by (1 + i)^½.

        >>> from actuarial_course.mortality import load_table
        >>> round(Basis(load_table("AM92").ultimate, 0.04).insurance(60), 5)
        0.4564
        """
        value = self._value("C", self._span(age, term, deferral, duration), increasing)
        return check.result(value * (1 + self.interest) ** 0.5 if check.flag(at_death, "at_death") else value)

    def __repr__(self) -> str:
        return f"Basis: {self.table.name or 'a life table'} at {self.interest * 100:g}% interest"

    @property
    def _width(self) -> int:
        return len(self._position)

    def _span(self, age: ArrayLike, term: ArrayLike | None, deferral: ArrayLike, duration: ArrayLike) -> _Span:
        self.table._row(age)  # refuses an age that the table does not have
        age, duration = check.whole(age, "age"), check.whole(duration, "duration")
        now, end = age + duration, self._width - 1
        allowed = f"at most {end - 1}, the last age of {self.table.name or 'the table'}"
        check.refuse(now, duration >= self._years_left[age], "age + duration", allowed)
        start = np.minimum(now + check.whole(deferral, "deferral"), end)
        stop = np.minimum(start + (end if term is None else check.whole(term, "term", why=", or None for life")), end)
        offset = self._position[age] - age
        return _Span(offset + now, offset + start, offset + stop)

    def _next_age(self, position: Integers) -> Integers:
        return position + (position % self._width < self._width - 1)

    def _value(self, column: str, span: _Span, increasing: bool) -> Floats:
        """The truncated sum of column D or C over the span, weighted 1, 2, 3, … if increasing, divided by D."""
        once, twice = (self._columns[name] for name in {"D": "NS", "C": "MR"}[column])
        if check.flag(increasing, "increasing"):
            total = twice[span.start] - twice[span.stop] - (span.stop - span.start) * once[span.stop]
        else:
            total = once[span.start] - once[span.stop]
        return total / self._columns["D"][span.now]
