"""Six formulas for the single premium of a disability annuity of 1 a year, each made for one kind of data.

Four count the claims that begin in each year k = 0, …, n − 1, place them at mid-year, and multiply by an annuity:

    Σ v^(k+½) · (lives exposed) · (inception rate) · (claim annuity)

They differ in all three factors. The other two never see a claim begin, only how many people are disabled:

    ∫ vᵗ · ₜp(x) · (share of the living who are disabled) dt

A rate by age is a number, a function of whole age, or a dict or Series. `table` is an ordinary life table or its column
l by age, and `active` is the like column for active lives. Both are taken to be straight between whole ages.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Integers
from actuarial_course.health._conditions import conditions
from actuarial_course.health._rates import Rate, SelectRate, at_duration, by_age
from actuarial_course.health.continuous import nodes
from actuarial_course.health.multistate import LONGEST
from actuarial_course.mortality import LifeTable


def united_states(
    age: int,
    term: int,
    interest: float,
    *,
    table: Rate,
    claim_rate: Rate,
    continuance: Callable[[Any, Any], Any],
    deferral: float = 0,
    stop: int | None = None,
) -> float:
    """The continuance-table method: Σ v^(k+½+f) · ₖ₊½p(x) · w′(x+k) · ä⁽¹²⁾ⁱ([x+k+½]+f : r−k−½−f).

    `claim_rate` counts the disabilities that outlast the `deferral`, for each year lived as active.
    `continuance(age, durations)` is the chance that one begun at an exact age is still running after those years.
    The annuity is paid monthly in advance until time `stop`, by default the term.

    >>> round(united_states(40, 1, 0, table=1000, claim_rate=0.02, continuance=lambda age, z: 1), 6)
    0.01
    """
    age, k, v = _policy(age, term, interest)
    end = _stop(len(k), stop, deferral)
    annuities = np.zeros(len(k))
    for year in k[end - k - 0.5 > deferral]:
        left = end - year - 0.5 - deferral
        months = np.arange(0, left, 1 / 12)
        staying = _along(continuance, age + year + 0.5, deferral + months, "continuance")
        check.refuse(staying[1:], np.diff(staying) > 1e-8, "continuance", "no more than it was a month before")
        if staying[0] > 0:
            annuities[year] = np.minimum(left - months, 1 / 12) @ (v**months * staying) / staying[0]
    claims = _survival(table, age, k + 0.5, "table") * _column(claim_rate, age + k, "claim_rate", np.inf)
    return float(v ** (k + 0.5 + deferral) @ (claims * annuities))


def germany(
    age: int,
    term: int,
    interest: float,
    *,
    active: Rate,
    active_mortality: Rate,
    central_inception: Rate,
    recovery: SelectRate,
    disabled_mortality: SelectRate,
) -> float:
    """The German decrement-table method: Σ v^(k+½) · ₖpᵃᵃ(x) · (1 − ½qᵃᵃ) · w′(x+k) · (mean claim annuity).

    The mean is that of äⁱ([x+k] : n−k) and äⁱ([x+k+1] : n−k−1). Those come from the two decrements of the disabled,
    `recovery` and `disabled_mortality`: functions of attained age and whole years disabled, or tables by age.

    >>> germany(40, 2, 0, active=1, active_mortality=0, central_inception=0.25, recovery=0, disabled_mortality=0)
    0.5
    """
    age, k, v = _policy(age, term, interest)
    exposed = _survival(active, age, k, "active") * (1 - _column(active_mortality, age + k, "active_mortality") / 2)
    claims = exposed * _column(central_inception, age + k, "central_inception", np.inf)
    return float(v ** (k + 0.5) @ (claims * _mean_annuities(age, len(k), len(k), v, recovery, disabled_mortality)))


def austria(
    age: int,
    term: int,
    interest: float,
    *,
    active: Rate,
    inception: Rate,
    recovery: SelectRate,
    disabled_mortality: SelectRate,
    stop: int | None = None,
) -> float:
    """The Austrian decrement-table method: Σ v^(k+½) · ₖpᵃᵃ(x) · w(x+k) · (mean claim annuity, to time `stop`).

    `inception` is w, the probability that an active life becomes disabled within the year. The rest is as in `germany`.

    >>> austria(40, 1, 0, active=1, inception=0.25, recovery=0, disabled_mortality=0, stop=3)
    0.625
    """
    age, k, v = _policy(age, term, interest)
    claims = _survival(active, age, k, "active") * _column(inception, age + k, "inception")
    annuities = _mean_annuities(age, len(k), _stop(len(k), stop), v, recovery, disabled_mortality)
    return float(v ** (k + 0.5) @ (claims * annuities))


def switzerland(
    age: int,
    term: int,
    interest: float,
    *,
    table: Rate,
    central_inception: Rate,
    recovery: SelectRate,
    disabled_mortality: SelectRate,
    degree: Rate = 1,
) -> float:
    """The Swiss decrement-table method: Σ v^(k+½) · ₖ₊½p(x) · w′(x+k) · g(x+k) · (mean claim annuity).

    `degree` is g, the mean degree of disability, to which the benefit is in proportion. The rest is as in `germany`.

    >>> switzerland(40, 2, 0, table=1, central_inception=0.25, recovery=0, disabled_mortality=0, degree=0.5)
    0.25
    """
    age, k, v = _policy(age, term, interest)
    claims = _survival(table, age, k + 0.5, "table") * _column(central_inception, age + k, "central_inception", np.inf)
    annuities = _mean_annuities(age, len(k), len(k), v, recovery, disabled_mortality)
    return float(v ** (k + 0.5) @ (claims * _column(degree, age + k, "degree") * annuities))


def norway(age: int, term: int, interest: float, *, table: Rate, prevalence: Callable[[Any, Any], Any]) -> float:
    """The Norwegian method: ∫ vᵗ · ₜp(x) · j((x)+t) dt.

    `prevalence(age, times)` is j, the share disabled at those times among the survivors of those active at `age`.
    For partial disability, give the expected degree of disability among the same survivors.

    >>> round(norway(40, 10, 0, table=1, prevalence=lambda age, t: 0.01 * t), 6)
    0.5
    """
    age, k, v = _policy(age, term, interest)
    t, dt = nodes(0, len(k))
    return float(dt @ (v**t * _survival(table, age, t, "table") * _along(prevalence, age, t, "prevalence")))


def manchester_unity(age: int, term: int, interest: float, *, table: Rate, sickness_rate: Rate) -> float:
    """The Manchester Unity method: Σ v^(k+½) · ₖ₊½p(x) · θ(x+k).

    `sickness_rate` is θ, the time spent disabled in a year of age over the time lived in it. For a deferral or a
    longest duration, give the θ that counts only the time within that band of durations.

    >>> round(manchester_unity(40, 10, 0, table=1, sickness_rate=0.03), 6)
    0.3
    """
    age, k, v = _policy(age, term, interest)
    disabled = _survival(table, age, k + 0.5, "table") * _column(sickness_rate, age + k, "sickness_rate")
    return float(v ** (k + 0.5) @ disabled)


def _policy(age: int, term: int, interest: float) -> tuple[int, Integers, float]:
    years = np.arange(check.single(check.whole(term, "term", 1, LONGEST), "term"))
    return check.single(check.whole(age, "age"), "age"), years, 1 / (1 + check.yearly_rate(interest))


def _stop(term: int, stop: int | None, deferral: float = 0) -> int:
    end = conditions(0, term, deferral, None, stop).stop
    return int(check.single(check.whole(end, "stop", high=LONGEST), "stop"))


def _column(rate: Rate, ages: Integers, name: str, high: float = 1) -> Floats:
    read = by_age(rate, name, high)
    return np.array([read(age) for age in ages.tolist()])


def _survival(table: Rate, age: int, t: ArrayLike, name: str) -> Floats:
    times = np.asarray(t, dtype=float)
    if isinstance(table, LifeTable):
        return np.asarray(table.p(age, times))
    years = np.arange(int(np.ceil(times.max())) + 1)
    lives = _column(table, age + years, name, np.inf)
    check.refuse(lives[0], lives[0] == 0, f"{name} at age {age}", "above 0")
    # Recoveries can swell the active of a population, but only a column of q both rises and stays below 1.
    if lives.max() > lives[0] * (1 + 1e-9) and (name == "table" or lives.max() < 1):
        raise ValueError(
            f"{name} rises from {lives[0]:g} at age {age} to {lives.max():g} at age {age + lives.argmax()}, but it "
            "must count survivors. Give a life table or its column l, not q."
        )
    return np.interp(times, years, lives) / lives[0]


def _along(function: Callable[[Any, Any], Any], age: float, times: Floats, name: str) -> Floats:
    """A function of an age and a time at all `times`: in one call if it takes arrays, otherwise one by one."""
    if not callable(function):
        raise ValueError(f"{name} is {repr(function)[:60]}, but it must be a function of an age and a time.")
    try:
        values = function(age, times)
    except (TypeError, ValueError):
        values = [function(age, time) for time in times.tolist()]
    return np.broadcast_to(check.probability(values, f"{name} from age {age:g}"), times.shape)


def _mean_annuities(age: int, term: int, stop: int, v: float, recovery: SelectRate, mortality: SelectRate) -> Floats:
    """For k = 0, …, term − 1, the mean of äⁱ([x+k] : r−k) and äⁱ([x+k+1] : r−k−1), from the decrement tables."""
    annuities, staying = (np.arange(term + 1) < stop).astype(float), np.ones(term + 1)
    for z in range(stop - 1):
        running = min(term + 1, stop - 1 - z)  # the claims that have a payment due after z + 1 years
        ages = age + z + np.arange(running)
        ending = _column(at_duration(recovery, z, "recovery"), ages, "recovery")
        ending += _column(at_duration(mortality, z, "disabled_mortality"), ages, "disabled_mortality")
        name = f"recovery + disabled_mortality at age {ages[ending.argmax()]} and duration {z}"
        check.refuse(ending.max(), ending.max() > 1, name, "at most 1")
        staying[:running] *= v * (1 - ending)
        annuities[:running] += staying[:running]
    return (annuities[:-1] + annuities[1:]) / 2
