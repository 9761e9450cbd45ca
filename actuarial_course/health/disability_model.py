"""Models of a life that is active (a), disabled (i) or dead (d).

In Hamza's notation the first superscript is the state at age y, and the second the state at y + 1 or at death:

             to a      to i      to d
    from a   pᵃᵃ       pᵃⁱ       qᵃ = qᵃᵃ + qᵃⁱ
    from i   pⁱᵃ       pⁱⁱ       qⁱ = qⁱᵃ + qⁱⁱ

That chain has no memory. To let the past count, split a state: by years disabled (the Dutch model), or by whether
there was an earlier episode.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Numbers
from actuarial_course.health._diagram import Move
from actuarial_course.health._premiums import fit_together
from actuarial_course.health._rates import Rate, SelectRate, at_duration, by_age
from actuarial_course.health.multistate import DEAD, LONGEST, MultiStateModel

ACTIVE, DISABLED = "active", "disabled"

Approximation = Literal["half", "uniform"]
_SECOND_HALF: dict[str, Callable[[float], float]] = {"half": lambda q: q / 2, "uniform": lambda q: q / (2 - q)}


def hamza(
    age: ArrayLike,
    *,
    w: Rate,
    r: Rate,
    active_mortality: Rate,
    disabled_mortality: Rate,
    approximation: Approximation = "half",
) -> pd.DataFrame:
    """Hamza's one-year probabilities, by age, from Zimmermann's four functions.

    `w` and `r` are the probabilities of becoming disabled and of recovering within the year, whether or not the life
    then sees the year out. The move is taken to come at mid-year, so qᵃⁱ = w · ½q(i, y+½) and qⁱᵃ = r · ½q(a, y+½).
    The chance of dying in that half year is q / 2 ("half"), or (q / 2) / (1 − q / 2) if deaths are "uniform".

    >>> hamza(50, w=0.02, r=0.1, active_mortality=0.01, disabled_mortality=0.05).loc[50, ["p_ai", "q_ai"]].tolist()
    [0.0195, 0.0005]
    """
    year = _hamza(w, r, active_mortality, disabled_mortality, approximation)
    index = pd.Index(check.whole(age, "age").ravel(), name="age")
    return pd.DataFrame([year(y) for y in index], index)


def _hamza(w: Rate, r: Rate, q_a: Rate, q_i: Rate, approximation: str) -> Callable[[int], dict[str, float]]:
    second_half = _SECOND_HALF[check.one_of(approximation, "approximation", _SECOND_HALF)]
    leaving = {"a": by_age(w, "w"), "i": by_age(r, "r")}
    dying = {"a": by_age(q_a, "active_mortality"), "i": by_age(q_i, "disabled_mortality")}

    def year(age: int) -> dict[str, float]:
        found = {}
        for own, other in (("a", "i"), ("i", "a")):
            moves, dies = leaving[own](age), dying[own](age)
            moves_and_dies = moves * second_half(dying[other](age))
            found[f"p_{own}{own}"] = 1 - dies - (moves - moves_and_dies)
            found[f"p_{own}{other}"] = moves - moves_and_dies
            found[f"q_{own}{own}"] = dies - moves_and_dies
            found[f"q_{own}{other}"] = moves_and_dies
        for name, value in found.items():
            if value < -1e-12:
                state = ACTIVE if name[2] == "a" else DISABLED
                raise ValueError(
                    f"At age {age}, from state {state!r}, {name} comes to {value:.6g}, but it cannot be negative. "
                    "Check that w, r and the two mortalities belong together."
                )
        return found

    return year


class DisabilityModel(MultiStateModel):
    """Active, disabled and dead, with the yearly probabilities pᵃⁱ, pⁱᵃ, qᵃ and qⁱ.

    Each is a number, a function of whole age, a life table, or a dict or Series by age. `recovery=0` makes disability
    permanent. `last_age` is as in `MultiStateModel`, of which this has every method.

    >>> model = DisabilityModel(inception=0.02, recovery=0.1, active_mortality=0.01, disabled_mortality=0.05)
    >>> model.matrix(40).loc["disabled"].round(2).tolist()
    [0.1, 0.85, 0.05]
    """

    _disabled: dict[str, int]  # each disabled state, and the whole years disabled on entering it

    def __init__(
        self,
        inception: Rate,
        recovery: Rate,
        active_mortality: Rate,
        disabled_mortality: Rate,
        *,
        last_age: int | None = None,
    ) -> None:
        transitions = {
            (ACTIVE, DISABLED): inception,
            (ACTIVE, DEAD): active_mortality,
            (DISABLED, ACTIVE): recovery,
            (DISABLED, DEAD): disabled_mortality,
        }
        self._build(transitions, {DISABLED: 0}, last_age)

    @classmethod
    def from_zimmermann(
        cls,
        *,
        w: Rate,
        r: Rate,
        active_mortality: Rate,
        disabled_mortality: Rate,
        approximation: Approximation = "half",
        last_age: int | None = None,
    ) -> Self:
        """The model with pᵃⁱ = w − qᵃⁱ and pⁱᵃ = r − qⁱᵃ, as `hamza` works them out.

        >>> model = DisabilityModel.from_zimmermann(w=0.02, r=0, active_mortality=0.01, disabled_mortality=0.05)
        >>> model.matrix(50).loc["active"].round(4).tolist()
        [0.9705, 0.0195, 0.01]
        """
        year = _hamza(w, r, active_mortality, disabled_mortality, approximation)
        recovery = r if _never(r) else lambda age: year(age)["p_ia"]
        return cls(lambda age: year(age)["p_ai"], recovery, active_mortality, disabled_mortality, last_age=last_age)

    @classmethod
    def dutch(
        cls,
        inception: Rate,
        recovery: Sequence[Rate],
        active_mortality: Rate,
        disabled_mortality: Rate | Sequence[Rate],
        *,
        last_age: int | None = None,
    ) -> Self:
        """The Dutch model: "disabled 1", "disabled 2", … for the first, second, … year of a claim.

        `recovery` lists a rate for each of these states, and the last holds for all later years. `disabled_mortality`
        is such a list too, or one rate for all.

        >>> DisabilityModel.dutch(0.02, [0.5, 0.2, 0.05], 0.01, 0.03).states
        ('active', 'disabled 1', 'disabled 2', 'disabled 3', 'dead')
        """
        if not isinstance(recovery, list | tuple | np.ndarray) or not len(recovery):
            raise ValueError(f"recovery is {repr(recovery)[:60]}, but it must be a list: a rate for each claim year.")
        states = [f"{DISABLED} {year + 1}" for year in range(len(recovery))]
        mortality = _each(disabled_mortality, len(states), "disabled_mortality")
        transitions = {(ACTIVE, states[0]): inception, (ACTIVE, DEAD): active_mortality}
        for state, recovers, dies in zip(states, recovery, mortality, strict=True):
            transitions |= {(state, ACTIVE): recovers, (state, DEAD): dies}
        durations = {state: z for z, state in enumerate(states)}
        return cls.__new__(cls)._build(transitions, durations, last_age, dict(pairwise(states)))

    @classmethod
    def inception_select(
        cls,
        inception: Rate,
        recovery: SelectRate,
        active_mortality: Rate,
        disabled_mortality: SelectRate,
        *,
        select_period: int,
        last_age: int | None = None,
    ) -> Self:
        """The model in which pⁱᵃ and qⁱ at [y−z]+z are functions of attained age y and whole years disabled z.

        From z = `select_period` on, z no longer matters, which makes this a Dutch model with one state more.

        >>> model = DisabilityModel.inception_select(0.02, lambda y, z: 0.5 / (1 + z), 0.01, 0.03, select_period=2)
        >>> float(model.matrix(40).loc["disabled 2", "active"])
        0.25
        """
        durations = range(check.single(check.whole(select_period, "select_period", high=LONGEST), "select_period") + 1)
        recovers = [at_duration(recovery, z, "recovery") for z in durations]
        dies = [at_duration(disabled_mortality, z, "disabled_mortality") for z in durations]
        return cls.dutch(inception, recovers, active_mortality, dies, last_age=last_age)

    @classmethod
    def with_episodes(
        cls,
        inception: Rate | Sequence[Rate],
        recovery: Rate | Sequence[Rate],
        active_mortality: Rate | Sequence[Rate],
        disabled_mortality: Rate | Sequence[Rate],
        *,
        last_age: int | None = None,
    ) -> Self:
        """The model that remembers an earlier episode. Each rate is a pair (without one, with one), or one for both.

        >>> DisabilityModel.with_episodes((0.02, 0.08), (0.3, 0.2), 0.01, 0.03).states
        ('active', 'disabled', 'active again', 'disabled again', 'dead')
        """
        falls, recovers = _each(inception, 2, "inception"), _each(recovery, 2, "recovery")
        q_a, q_i = _each(active_mortality, 2, "active_mortality"), _each(disabled_mortality, 2, "disabled_mortality")
        transitions: dict[Move, Rate] = {}
        for k, (active, disabled) in enumerate([(ACTIVE, DISABLED), ("active again", "disabled again")]):
            transitions |= {(active, disabled): falls[k], (active, DEAD): q_a[k]}
            transitions |= {(disabled, "active again"): recovers[k], (disabled, DEAD): q_i[k]}
        return cls.__new__(cls)._build(transitions, {DISABLED: 0, "disabled again": 0}, last_age)

    def claim_annuity(self, age: ArrayLike, term: ArrayLike, interest: float, *, duration: int = 0) -> Numbers:
        """äⁱ = Σ vᵏ · ₖp̲ⁱⁱ: up to `term` yearly payments of 1, the first now, while disabled without a break.

        `age` is the attained age, and `duration` the whole years disabled so far (in a first episode).

        >>> DisabilityModel(0.02, 0.5, 0, 0).claim_annuity(40, term=3, interest=0)
        1.75
        """
        ages, terms = self._ages(age), check.whole(term, "term", high=LONGEST)
        fit_together(age=ages, term=terms)
        state = self._claim_state(check.single(check.whole(duration, "duration"), "duration"))
        first, last = int(ages.min()), int((ages + np.maximum(terms - 1, 0)).max())
        unbroken = self._unbroken(first, last, int(terms.max()), 1 / (1 + check.yearly_rate(interest)))[..., state]
        return check.result((unbroken.cumsum(axis=1) - unbroken)[ages - first, terms])

    @classmethod
    def _with_states(cls, given: MultiStateModel) -> Self:
        rate = dict.fromkeys(range(LONGEST), 0.0)  # not the number 0, which would rule recovery out
        if "active again" in given.states:
            return cls.with_episodes(0, rate, 0, 0)
        if len(given.states) > 3 or f"{DISABLED} 1" in given.states:
            return cls.dutch(0, [rate] * max(len(given.states) - 2, 1), 0, 0)
        return cls(0, rate, 0, 0)

    def _build(
        self,
        transitions: Mapping[Move, Rate],
        disabled: dict[str, int],
        last_age: int | None,
        otherwise: Mapping[str, str] | None = None,
    ) -> Self:
        states = [*dict.fromkeys(source for source, _ in transitions), DEAD]
        possible = {  # a recovery that is ruled out gets no arrow in the diagram
            (source, target): rate
            for (source, target), rate in transitions.items()
            if not (source in disabled and target != DEAD and _never(rate))
        }
        MultiStateModel.__init__(self, possible, states=states, otherwise=otherwise, last_age=last_age)
        vars(self).update(_disabled=disabled)
        return self

    @property
    def _in_claim(self) -> list[int]:
        return self._positions(list(self._disabled))

    @property
    def _at_work(self) -> list[int]:
        return [k for k, state in enumerate(self.states) if state not in self._disabled and state != DEAD]

    def _claim_state(self, duration: int) -> int:
        """Which of the disabled states holds a first claim after `duration` whole years."""
        durations = list(self._disabled.values())
        return durations.index(min(duration, max(durations)))

    def _unbroken(self, first_age: int, last_age: int, years: int, v: float) -> Floats:
        """vᵏ times the chance of staying disabled k years, by age, k and disabled state; 0 if that passes last_age."""
        staying = v * self._matrices(first_age, last_age - first_age)[:, self._in_claim][:, :, self._in_claim]
        values = np.zeros((len(staying) + 1, years + 1, len(self._disabled)))
        values[:, 0] = 1
        for y in reversed(range(len(staying))):
            values[y, 1:] = values[y + 1, :-1] @ staying[y].T
        return values


def _never(rate: Rate) -> bool:
    return isinstance(rate, int | float) and rate == 0


def _each(rates: Rate | Sequence[Rate], count: int, name: str) -> list[Rate]:
    if not isinstance(rates, Sequence | np.ndarray) or isinstance(rates, str):
        return [rates] * count
    if len(rates) != count:
        raise ValueError(f"{name} lists {len(rates)} rates, but it must be one rate or a list of {count}.")
    return list(rates)
