"""Long-term-care products: each is a set of payments on the states of a LongTermCareModel.

Annuities are paid at each anniversary t = 1, 2, …, by the state on that day, and death benefits at the end of the
year of death. With aᵃᵃ and aᵃⁱ the values, for an active life, of 1 a year while active and while in care,

    stand-alone           U = b·aᵃⁱ
    life care pension     U = b′·aᵃᵃ + b″·aᵃⁱ
    enhanced pension      the same, with b′ lowered until U is the price of the standard pension, b·(aᵃᵃ + aᵃⁱ)

Premiums are paid in advance, by active lives only.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from actuarial_course import _checks as check
from actuarial_course._checks import Floats
from actuarial_course.health.care_model import ACTIVE, LongTermCareModel, by_year_of_care
from actuarial_course.health.multistate import DEAD
from actuarial_course.health.multistate_cover import Amount, MultiStateCover


class LongTermCareCover(MultiStateCover):
    """Lifelong cover for care. Make one with `stand_alone`, `accelerated`, `package`, `pension` or `immediate_care`.

    A benefit in care is one yearly amount, or, where it says so, a list with one for each level. `premium_term=None`
    is for as long as the life is active, and 1 is a single premium.

    >>> model = LongTermCareModel(inception=0.5, active_mortality=0.25, care_mortality=0.5, last_age=102)
    >>> LongTermCareCover.stand_alone(model, age=100, interest=0, benefit=100).single_premium
    87.5
    """

    @classmethod
    def stand_alone(
        cls,
        model: LongTermCareModel,
        age: int,
        interest: float,
        *,
        benefit: float | Sequence[float] = 1,
        premium_term: int | None = None,
    ) -> LongTermCareCover:
        """An annuity while in care, which may be graded by level, and nothing else: U = b·aᵃⁱ.

        >>> model = LongTermCareModel([0.2, 0.1], 0.1, [0.3, 0.5], last_age=101)
        >>> LongTermCareCover.stand_alone(model, 100, 0, benefit=[40, 100]).single_premium
        18.0
        """
        payments = _in_care(model, age, benefit, "benefit")
        return cls(model, age, None, interest, in_state=payments, premium_term=premium_term)

    @classmethod
    def accelerated(
        cls,
        model: LongTermCareModel,
        age: int,
        interest: float,
        *,
        death_benefit: float = 1,
        years: int,
        extended: bool = False,
        premium_term: int | None = None,
    ) -> LongTermCareCover:
        """Whole-life insurance whose sum C is advanced in care, as C / s a year for at most s `years`.

        What is left of C is paid on death. If `extended`, the annuity goes on after C is used up. The states of the
        reserves count the years of care.

        >>> model = LongTermCareModel(0.25, 0.25, 0.5, last_age=110)
        >>> round(LongTermCareCover.accelerated(model, 80, 0, death_benefit=1000, years=4).single_premium, 6)
        1000.0
        """
        extended = check.flag(extended, "extended")
        t, total = _times(model, age), _amount(death_benefit, "death_benefit")
        years = check.single(check.whole(years, "years", 1, 50), "years")
        split, year_of = by_year_of_care(model, years + 1)
        annuity = {state: total / years * (t > 0) for state, year in year_of.items() if year <= years or extended}
        on_death = {(state, DEAD): total * max(1 - year / years, 0) for state, year in {ACTIVE: 0, **year_of}.items()}
        return cls(split, age, None, interest, in_state=annuity, on_transition=on_death, premium_term=premium_term)

    @classmethod
    def package(
        cls,
        model: LongTermCareModel,
        age: int,
        interest: float,
        *,
        benefit: float,
        annuity: float,
        deferral: int,
        death_benefit: float,
        net_of_payments: bool = False,
        premium_term: int | None = None,
    ) -> LongTermCareCover:
        """`benefit` a year in care, `annuity` a year while active from t = `deferral` on, and a `death_benefit`.

        If `net_of_payments`, both annuities count against the death benefit, which pays only what is left, and the
        states of the reserves count the years of care. By default premiums are paid during the deferral.

        >>> model = LongTermCareModel(0, 0, 0, last_age=82)
        >>> amounts = dict(benefit=30, annuity=10, deferral=1, death_benefit=100)
        >>> both = (False, True)
        >>> [LongTermCareCover.package(model, 80, 0, **amounts, net_of_payments=net).single_premium for net in both]
        [120.0, 100.0]
        """
        t = _times(model, age)
        care, total = _amount(benefit, "benefit"), _amount(death_benefit, "death_benefit")
        deferral = check.single(
            check.whole(deferral, "deferral", 1, t[-1], ", the years left in the model"), "deferral"
        )
        old_age = _amount(annuity, "annuity") * (t >= deferral)
        if check.flag(net_of_payments, "net_of_payments"):
            # Once the care annuity alone has used up the death benefit, later years need not be told apart.
            split, year_of = by_year_of_care(model, min(max(math.ceil(total / care), 1), t[-1]) if care else t[-1])
        else:
            split, year_of = model, dict.fromkeys(model.levels, 0)
        on_death: dict[tuple[str, str], Amount] = {}
        for state, year in {ACTIVE: 0, **year_of}.items():
            # A life that dies before t, in this year of care at t − 1, was last active at t − 1 − year.
            paid = old_age.cumsum()[np.maximum(t[:-1] - year, 0)] + care * year
            on_death[state, DEAD] = np.maximum(total - paid * net_of_payments, 0)
        annuities = {ACTIVE: old_age} | dict.fromkeys(year_of, care * (t > 0))
        paying = deferral if premium_term is None else premium_term
        return cls(split, age, None, interest, in_state=annuities, on_transition=on_death, premium_term=paying)

    @classmethod
    def pension(
        cls,
        model: LongTermCareModel,
        age: int,
        interest: float,
        *,
        pension: float,
        care_pension: float | Sequence[float],
        state: str = ACTIVE,
    ) -> LongTermCareCover:
        """A life care pension, for a single premium: `pension` while active and `care_pension` (by level) in care.

        With the two equal it is the standard pension. With `pension` from `reduced_pension` it is the enhanced one.

        >>> model = LongTermCareModel(0.25, 0.25, 0.5, last_age=101)
        >>> LongTermCareCover.pension(model, 100, 0, pension=100, care_pension=200).single_premium
        100.0
        """
        payments = _in_care(model, age, care_pension, "care_pension")
        payments[ACTIVE] = np.where(_times(model, age) > 0, _amount(pension, "pension"), 0.0)
        return cls(model, age, None, interest, in_state=payments, premium_term=1, state=state)

    @classmethod
    def immediate_care(
        cls,
        model: LongTermCareModel,
        age: int,
        interest: float,
        *,
        benefit: float | Sequence[float] = 1,
        state: str = "care",
    ) -> LongTermCareCover:
        """An annuity (by level), for a single premium, to a life already in the level of care `state`: U = b·aⁱ.

        >>> model = LongTermCareModel(0.25, 0.25, 0.5, last_age=102)
        >>> LongTermCareCover.immediate_care(model, 100, 0, benefit=100).single_premium
        75.0
        """
        payments = _in_care(model, age, benefit, "benefit")
        state = check.one_of(state, "state", model.levels)
        return cls(model, age, None, interest, in_state=payments, premium_term=1, state=state)


def reduced_pension(
    model: LongTermCareModel, age: int, interest: float, *, pension: float, care_pension: float | Sequence[float]
) -> float:
    """What an enhanced pension pays while active: b′ = b − (b″ − b)·aᵃⁱ / aᵃᵃ.

    It then costs the same as the standard `pension` b, although it pays `care_pension` b″ (by level) in care.

    >>> model = LongTermCareModel(0.25, 0.25, 0.5, last_age=101)
    >>> reduced_pension(model, 100, 0, pension=100, care_pension=200)
    50.0
    """

    def price(active: float, in_care: float | Sequence[float]) -> float:
        return LongTermCareCover.pension(model, age, interest, pension=active, care_pension=in_care).single_premium

    standard, care, while_active = price(pension, pension), price(0, care_pension), price(1, 0)
    check.refuse(age, while_active == 0, "age", "one from which some lives are still active a year later")
    if care > standard:
        raise ValueError(
            f"A care_pension of {care_pension} alone costs {care:,.2f}, more than the whole standard pension "
            f"({standard:,.2f}). Lower the care_pension."
        )
    return (standard - care) / while_active


def special_rate_annuity(
    model: LongTermCareModel, age: int, interest: float, *, premium: float, state: str = ACTIVE, uplift: float = 1
) -> float:
    """The yearly annuity that a single `premium` buys for a life in `state` at issue: U / a, on that life's mortality.

    For an impaired life that is not in care, give a model built on a heavier table. An `uplift` makes the annuity
    doubly enhanced: in care it is that multiple of the amount returned.

    >>> model = LongTermCareModel(0.25, 0.25, 0.5, last_age=101)
    >>> [special_rate_annuity(model, 100, 0, premium=300, state=state) for state in ("active", "care")]
    [400.0, 600.0]
    """
    unit = LongTermCareCover.pension(
        model, age, interest, pension=1, care_pension=_amount(uplift, "uplift"), state=state
    )
    if unit.single_premium == 0:
        raise ValueError(f"A life aged {age} in state {state!r} is never paid. Give a younger age or a living state.")
    return _amount(premium, "premium") / unit.single_premium


def _times(model: LongTermCareModel, age: int) -> check.Integers:
    """t = 0, 1, … up to the first anniversary at which nobody is alive."""
    if not isinstance(model, LongTermCareModel):
        raise ValueError(f"model is {repr(model)[:60]}, but it must be a LongTermCareModel.")
    if model.last_age is None:
        raise ValueError("Care is for life, but the model has no end. Give a last matrix in which everyone dies.")
    return np.arange(model.last_age + 2 - model._age(age))


def _amount(value: float, name: str) -> float:
    return float(check.single(check.real(value, name, low=0), name))


def _in_care(model: LongTermCareModel, age: int, benefit: float | Sequence[float], name: str) -> dict[str, Floats]:
    """The payments in each level of care, at t = 0, 1, …"""
    t, amounts = _times(model, age), check.real(benefit, name, low=0)
    if amounts.shape not in ((), (len(model.levels),)):
        raise ValueError(f"{name} has {amounts.size} values, but it must be one, or one for each of {model.levels}.")
    return dict(zip(model.levels, np.outer(np.broadcast_to(amounts, len(model.levels)), t > 0), strict=True))
