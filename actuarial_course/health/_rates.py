"""The forms in which a rate by age may be given, and the one way of reading them all."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from actuarial_course import _checks as check
from actuarial_course.mortality import LifeTable, SelectTable

Rate: TypeAlias = float | Callable[[Any], Any] | LifeTable | Mapping[int, float] | pd.Series
"""One number for every age, a function of one age, a life table (its q), or a dict or Series indexed by age."""


def by_age(rate: Rate, name: str, high: float = 1) -> Callable[[float], float]:
    """`rate` as a function of one age, which refuses a value below 0 or above `high` and says at what age it arose."""
    look_up = _look_up(rate, name)
    why = " (a fraction, not percent or per mille)" if high == 1 else ""

    def read(age: float) -> float:
        value = look_up(age)
        if isinstance(value, float) and 0 <= value <= high and value < np.inf:
            return float(value)
        place = f"{name} at age {age:g}"
        return float(check.single(check.real(value, place, 0, high, why), place))

    return read


def mortality_of(table: LifeTable) -> pd.Series:
    """The column q of a table on which an illustrative basis is to be built."""
    if not isinstance(table, LifeTable):
        raise ValueError(
            f"table is {repr(table)[:60]}, but it must be a life table, such as load_table('HP'). "
            "Of a select table, give its .ultimate."
        )
    return pd.Series(table.q(table.ages), pd.Index(table.ages, name="age"))


def runs_out(rate: object) -> TypeGuard[LifeTable]:
    """Whether `rate` is a life table that follows its lives to the end: to 100, or until q has risen to 0.2."""
    return isinstance(rate, LifeTable) and (rate.last_age >= 100 or rate.q(rate.ages[-2:]).min() >= 0.2)


def _look_up(rate: Rate, name: str) -> Callable[[float], Any]:
    if isinstance(rate, SelectTable):
        raise ValueError(f"{name} is a select table. Give its .ultimate, or .selected_at(age) for one issue age.")
    end = rate.last_age if runs_out(rate) else np.inf
    if isinstance(rate, LifeTable):
        rate = dict(zip(rate.ages.tolist(), rate.q(rate.ages).tolist(), strict=True))
    if isinstance(rate, pd.Series) and rate.index.name is None and rate.index.equals(pd.RangeIndex(len(rate))):
        raise ValueError(
            f"{name} is a Series indexed 0 to {len(rate) - 1}, which may be row numbers and not ages. "
            "Use .set_index('age') on its frame, or .rename_axis('age') if those are the ages."
        )
    if isinstance(rate, pd.Series) and rate.index.has_duplicates:
        raise ValueError(f"{name} gives age {rate.index[rate.index.duplicated()][0]} twice. Keep one of the two.")
    if isinstance(rate, Mapping | pd.Series):
        values: dict[float, float] = dict(rate.items())
        ages = check.whole(list(values), f"the age in {name}")
        held = f"its ages run from {ages.min()} to {ages.max()}" if values else "it is empty"

        def tabulated(age: float) -> float:
            if age > end:
                return 1.0
            if age not in values:
                raise ValueError(f"{name} has no value for age {age:g}: {held}. Give every age that is needed.")
            return values[age]

        return tabulated
    if callable(rate):
        return rate
    if isinstance(rate, int | float | np.number):
        return lambda age: rate
    raise ValueError(
        f"{name} is {repr(rate)[:60]}, but it must be a number, a function of age, a life table, "
        "or a dict or Series indexed by age."
    )


SelectRate: TypeAlias = Callable[[Any, Any], Any] | Rate
"""A function of attained age and whole years disabled; or, if those years make no difference, a number or a table."""


def at_duration(rate: SelectRate, duration: int, name: str) -> Rate:
    """The rates by attained age of those who have been disabled for `duration` whole years."""
    if not callable(rate):
        return rate
    select: Callable[..., Any] = rate
    try:
        inspect.signature(select).bind(0, 0)
    except TypeError:
        raise ValueError(f"{name} is a function, so it must take two arguments: age and duration.") from None
    return lambda age: select(age, duration)
