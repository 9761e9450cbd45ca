"""Critical illness, and the waiver of premium: two covers that are usually riders to a life insurance.

An active life is diagnosed within the year with probability w, on average at mid-year, and so runs half a year's risk
of dying ill before the year is out. With qᵃᵃ the probability of dying without a diagnosis,

    pᵃⁱ = w·(1 − ½qⁱ)          qᵃⁱ = w·½qⁱ          pᵃᵃ = 1 − w − qᵃᵃ

The lump sum is paid on both pᵃⁱ and qᵃⁱ, so those who are diagnosed and die in the same year have a state of their own.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

import numpy as np

from actuarial_course import _checks as check
from actuarial_course.health._rates import Rate, by_age, mortality_of, runs_out
from actuarial_course.health.multistate import DEAD, LONGEST, MultiStateModel
from actuarial_course.health.multistate_cover import MultiStateCover
from actuarial_course.mortality import LifeTable

_ACTIVE, _ILL, _ILL_THEN_DEAD = "active", "ill", "ill and dead in one year"


class CriticalIllnessModel(MultiStateModel):
    """The states "active", "ill", "ill and dead in one year" and "dead". A first diagnosis is never undone.

    `incidence` is w, `other_mortality` is qᵃᵃ and `ill_mortality` is qⁱ. Each is a number, a function of whole age, a
    life table, or a dict or Series by age. `last_age` is as in `MultiStateModel`.

    >>> CriticalIllnessModel(0.01, 0.002, 0.2).matrix(50).loc["active"].round(4).to_dict()
    {'active': 0.988, 'ill': 0.009, 'ill and dead in one year': 0.001, 'dead': 0.002}
    """

    def __init__(
        self, incidence: Rate, other_mortality: Rate, ill_mortality: Rate, *, last_age: int | None = None
    ) -> None:
        w, q = by_age(incidence, "incidence"), by_age(ill_mortality, "ill_mortality")
        transitions: dict[tuple[str, str], Rate] = {
            (_ACTIVE, _ILL): lambda age: w(age) * (1 - q(age) / 2),
            (_ILL, DEAD): ill_mortality,
            (_ACTIVE, DEAD): other_mortality,
            (_ACTIVE, _ILL_THEN_DEAD): lambda age: w(age) * q(age) / 2,
        }
        super().__init__(transitions, states=[_ACTIVE, _ILL, _ILL_THEN_DEAD, DEAD], last_age=last_age)

    @classmethod
    def illustrative(cls, table: LifeTable, *, incidence_factor: float = 1) -> Self:
        """A basis for teaching, not an estimate: w = 0.2 / (1 + 1.09^(90 − y)), qᵃᵃ = ½q·(1 − w) and pⁱ = 0.96·p.

        q and p are those of `table`, and `incidence_factor` multiplies w.

        >>> from actuarial_course.mortality import load_table
        >>> round(1 - CriticalIllnessModel.illustrative(load_table("HP")).sojourn(45, 20), 3)
        0.222
        """
        q = mortality_of(table)
        factor = check.single(check.real(incidence_factor, "incidence_factor", 0, 5), "incidence_factor")
        w = factor * 0.2 / (1 + 1.09 ** (90 - q.index.to_series()))
        return cls(w, q / 2 * (1 - w), 1 - 0.96 * (1 - q), last_age=table.last_age if runs_out(table) else None)

    @classmethod
    def _with_states(cls, given: MultiStateModel) -> Self:
        return cls(0, 0, 0)


class CriticalIllnessCover(MultiStateCover):
    """`benefit` at the end of the year of a first diagnosis within `term` years. Premiums are paid while active.

    On its own this is stand-alone cover. With a `death_benefit` it is a term insurance with an additional benefit, or,
    if `accelerated`, one whose `benefit` is an advance that comes off the `death_benefit`.

    >>> model = CriticalIllnessModel(incidence=0.01, other_mortality=0.002, ill_mortality=0.2)
    >>> for options in ({}, dict(death_benefit=1000), dict(death_benefit=1000, accelerated=True)):
    ...     print(round(CriticalIllnessCover(model, 50, 1, 0, benefit=1000, **options).single_premium, 2))
    10.0
    13.0
    12.0
    """

    def __init__(
        self,
        model: CriticalIllnessModel,
        age: int,
        term: int | None,
        interest: float,
        *,
        benefit: float = 1,
        death_benefit: float = 0,
        accelerated: bool = False,
        premium_term: int | None = None,
    ) -> None:
        if not isinstance(model, CriticalIllnessModel):
            raise ValueError(f"model is {repr(model)[:60]}, but it must be a CriticalIllnessModel.")
        on_illness = check.single(check.real(benefit, "benefit", low=0), "benefit")
        on_death = check.single(check.real(death_benefit, "death_benefit", low=0), "death_benefit")
        left = on_death - on_illness if check.flag(accelerated, "accelerated") else on_death
        check.refuse(
            on_illness, left < 0, "benefit", f"at most the death_benefit ({on_death:.12g}) that it accelerates"
        )
        payments = {
            (_ACTIVE, _ILL): on_illness,
            (_ACTIVE, _ILL_THEN_DEAD): on_illness + left,
            (_ACTIVE, DEAD): on_death,
            (_ILL, DEAD): left,
        }
        super().__init__(model, age, term, interest, on_transition=payments, premium_term=premium_term)


def waiver_of_premium(
    model: MultiStateModel,
    age: int,
    premium_term: int,
    interest: float,
    *,
    premium: float = 1,
    premium_states: str | Sequence[str] | None = None,
) -> MultiStateCover:
    """The rider that pays another policy's `premium` G, due at t = 0 … `premium_term` − 1, while not active.

    Its own premium, paid while active, is G·äᵃⁱ / äᵃᵃ. Any model of disability, illness or care will do. The premium
    is waived in every living state but the `premium_states`, by default those whose names start with "active".

    >>> model = CriticalIllnessModel(incidence=0.2, other_mortality=0, ill_mortality=0)
    >>> round(waiver_of_premium(model, 50, 2, 0, premium=900).annual_premium, 2)
    100.0
    """
    if not isinstance(model, MultiStateModel):
        raise ValueError(f"model is {repr(model)[:60]}, but it must be a MultiStateModel.")
    years = check.single(check.whole(premium_term, "premium_term", 1, LONGEST), "premium_term")
    due = check.single(check.real(premium, "premium", low=0), "premium") * (np.arange(years + 1) < years)
    leaving = {source for source, _ in model._moves}
    living = [state for state in model.states if state not in (DEAD, _ILL_THEN_DEAD)]
    if final := [state for state in living if state not in leaving]:
        raise ValueError(
            f"Nobody leaves the state {final[0]!r}. If it means death, call it 'dead'; if not, add deaths."
        )
    if premium_states is None:
        premium_states = [state for state in living if state.startswith(_ACTIVE)]
    paying = [model.states[k] for k in model._positions(premium_states, "premium_states")]
    waived = {state: due for state in living if state not in paying}
    return MultiStateCover(model, age, years, interest, in_state=waived, premium_states=paying)
