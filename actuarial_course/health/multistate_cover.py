"""Insurance on a multi-state model: payments for being in a state, and for moving between two.

Let b(j, t) be paid at time t to a life in state j, and c(j, k, t) at time t to one who was in j a year earlier and is
now in k. One backward recursion gives the value of all that is still to be paid, from every state at once:

    V(j, t) = b(j, t) + v · Σₖ P(j, k; x+t) · (c(j, k, t+1) + V(k, t+1)),        V(j, n) = b(j, n)

Premiums of 1 go through the same recursion. The level premium makes the two values equal at issue, and a reserve
is their difference later on.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats
from actuarial_course.health._diagram import Move
from actuarial_course.health._premiums import money
from actuarial_course.health.multistate import LONGEST, MultiStateModel, states_of

Amount: TypeAlias = ArrayLike | Callable[[int], float]


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MultiStateCover:
    """A policy sold to a life aged `age` in `state` (by default the model's first). `term=None` is for life.

    `in_state` maps a state to the amount paid at each of t = 0, 1, …, term to a life then in it. `on_transition` maps
    (from, to) to the amount paid at t = 1, …, term, the end of the year of the move. An amount is one number, a list
    with a value for each of those times, or a function of t. Level premiums fall due at t = 0, …, `premium_term` − 1
    in the `premium_states` (by default the state at issue); `premium_term=1` is a single premium.

    >>> model = MultiStateModel({("well", "ill"): 0.1, ("ill", "dead"): 0.5})
    >>> cover = MultiStateCover(model, age=40, term=2, interest=0, in_state={"ill": 100})
    >>> round(cover.single_premium, 2), round(cover.annual_premium, 2)
    (24.0, 12.63)
    """

    model: MultiStateModel
    age: int
    term: int
    interest: float
    state: str
    premium_term: int
    _in_state: Floats  # by time and state
    _on_transition: Floats  # by year, state at its start and state at its end
    _premiums_due: Floats  # 1 or 0, by time and state
    _benefits: Floats  # the value of future benefits, by time and state
    _annuity: Floats  # the value of future premiums of 1, by time and state

    def __init__(
        self,
        model: MultiStateModel,
        age: int,
        term: int | None,
        interest: float,
        *,
        in_state: Mapping[str, Amount] | None = None,
        on_transition: Mapping[Move, Amount] | None = None,
        premium_term: int | None = None,
        premium_states: str | Sequence[str] | None = None,
        state: str | None = None,
    ) -> None:
        if not isinstance(model, MultiStateModel):
            raise ValueError(f"model is {repr(model)[:60]}, but it must be a MultiStateModel.")
        age, interest = model._age(age), check.yearly_rate(interest)
        if term is None:
            if model.last_age is None:
                raise ValueError("term is None, for life, but the model has no end. Give the model a last_age.")
            term = model.last_age + 1 - age
        term = int(check.single(check.whole(term, "term", 1, LONGEST, ", or None for life"), "term"))
        paying = check.whole(term if premium_term is None else premium_term, "premium_term", 1, term, ", the term")
        premium_term = int(check.single(paying, "premium_term"))
        state, size = model.states[model._position(state)], len(model.states)

        due, staying, moving = np.zeros((term + 1, size)), np.zeros((term + 1, size)), np.zeros((term, size, size))
        due[:premium_term, model._positions(state if premium_states is None else premium_states, "premium_states")] = 1
        for name, amount in (in_state or {}).items():
            staying[:, model._position(name, "A state in in_state")] = _amounts(amount, 0, term, f"in {name!r}")
        states_of(on_transition or {}, model.states)
        for (source, target), amount in (on_transition or {}).items():
            if (source, target) not in model._moves:
                raise ValueError(f"on_transition pays on {source!r} → {target!r}, but the model has no such move.")
            amounts = _amounts(amount, 1, term, f"on {source!r} → {target!r}")
            moving[:, model._position(source), model._position(target)] = amounts

        discounted = model._matrices(age, term) / (1 + interest)
        benefits, annuity = staying.copy(), due.copy()
        for t in reversed(range(term)):
            benefits[t] += (discounted[t] * (moving[t] + benefits[t + 1])).sum(axis=1)
            annuity[t] += discounted[t] @ annuity[t + 1]
        vars(self).update(model=model, age=age, term=term, interest=interest, state=state, premium_term=premium_term)
        vars(self).update(_in_state=staying, _on_transition=moving, _premiums_due=due)
        vars(self).update(_benefits=benefits, _annuity=annuity)

    @property
    def single_premium(self) -> float:
        """The expected present value of the benefits at issue."""
        return float(self._benefits[0, self.model._position(self.state)])

    @property
    def premium_annuity(self) -> float:
        """The expected present value at issue of a premium of 1 a year."""
        return float(self._annuity[0, self.model._position(self.state)])

    @property
    def annual_premium(self) -> float:
        """The level premium: the single premium divided by the premium annuity."""
        if self.premium_annuity == 0:
            raise ValueError(f"A life that starts in {self.state!r} never pays a premium. Change premium_states.")
        return self.single_premium / self.premium_annuity

    def reserves(self) -> pd.DataFrame:
        """The reserve at t = 0, …, term, just before the payments then due in each state.

        A final state in which nothing is paid, such as "dead", has no column.

        >>> model = MultiStateModel({("well", "ill"): 0.1, ("ill", "dead"): 0.5})
        >>> MultiStateCover(model, 40, 2, 0, in_state={"ill": 100}).reserves().loc[1].round(2).to_dict()
        {'well': -2.63, 'ill': 150.0}
        """
        reserves = self._benefits - self.annual_premium * self._annuity
        reserves[np.abs(reserves) < 1e-13 * np.abs(self._benefits)] = 0  # rounding must not pass for a negative reserve
        frame = pd.DataFrame(reserves, pd.RangeIndex(self.term + 1, name="t"), list(self.model.states))
        leaving = {source for source, _ in self.model._moves}
        return frame[[state for state in frame if state in leaving or frame[state].any()]]

    def cash_flows(self) -> pd.DataFrame:
        """The expected `premiums` and `benefits` at t = 0, …, term, for each policy issued.

        >>> model = MultiStateModel({("alive", "dead"): 0.5})
        >>> MultiStateCover(model, 40, 2, 0, on_transition={("alive", "dead"): 100}).cash_flows()["benefits"].tolist()
        [0.0, 50.0, 25.0]
        """
        chances = self.model.probabilities(self.age, self.term, state=self.state)
        where = chances.to_numpy()
        benefits = (where * self._in_state).sum(axis=1)
        matrices = self.model._matrices(self.age, self.term)
        benefits[1:] += np.einsum("tj,tjk,tjk->t", where[:-1], matrices, self._on_transition)
        premiums = self.annual_premium * (where * self._premiums_due).sum(axis=1)
        return pd.DataFrame({"premiums": premiums, "benefits": benefits}, chances.index)

    def simulate(self, *, paths: int, seed: int | None = None) -> pd.DataFrame:
        """The present values of `premiums` and `benefits` on each simulated history.

        The histories are those that the model's `simulate` gives for the same age, term, state, paths and seed.

        >>> model = MultiStateModel({("alive", "dead"): 1.0})
        >>> cover = MultiStateCover(model, 40, 2, 0.25, on_transition={("alive", "dead"): 100})
        >>> cover.simulate(paths=2, seed=1)["benefits"].tolist()
        [80.0, 80.0]
        """
        histories = self.model.simulate(self.age, self.term, paths=paths, seed=seed, state=self.state)
        where = np.column_stack([histories[t].cat.codes for t in histories])
        t = np.arange(self.term + 1)
        benefits = self._in_state[t, where]
        benefits[:, 1:] += self._on_transition[t[:-1], where[:, :-1], where[:, 1:]]
        flows = {"premiums": self.annual_premium * self._premiums_due[t, where], "benefits": benefits}
        discount = (1.0 + self.interest) ** -t
        return pd.DataFrame({name: flow @ discount for name, flow in flows.items()}, histories.index)

    def __repr__(self) -> str:
        single = f"single premium {money(self.single_premium)}"
        if self.premium_term > 1 and self.premium_annuity:
            single += f", or {money(self.annual_premium)} a year with a premium term of {self.premium_term}"
        return f"{type(self).__name__} in state {self.state!r}, age {self.age}, term {self.term}: {single}"


def _amounts(amount: Any, first: int, last: int, where: str) -> Floats:
    times, name = range(first, last + 1), f"The amount paid {where}"
    amounts = check.real([amount(t) for t in times] if callable(amount) else amount, name)
    if amounts.shape not in ((), (len(times),)):
        raise ValueError(
            f"{name} has {amounts.size} values, but it must be one number, or {len(times)} for t = {first} to {last}."
        )
    return amounts
