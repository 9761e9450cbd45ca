"""A life that moves between states, observed once a year: a Markov chain whose probabilities change with age.

Row j of the matrix P(y) gives, for a life in state j at age y, the probability of each state at age y + 1.
Several years are a product of such matrices (the Chapman-Kolmogorov equations):

    ₖP(x) = P(x) · P(x+1) ⋯ P(x+k−1)

That counts every route between two states. To stay in a set of states without a break, strike out the other rows
and columns before multiplying.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Numbers
from actuarial_course.health._diagram import Diagram, Move, draw
from actuarial_course.health._rates import Rate, by_age, runs_out

DEAD = "dead"
LONGEST = 200
"""No span of years is longer than this, so that a slip of the keyboard cannot exhaust the memory."""
_ROUNDING = 1e-9


def states_of(moves: Iterable[Move], order: Sequence[str] | None = None) -> tuple[str, ...]:
    """The states in `order` if it is given; otherwise those that can be left, as first named, and then the rest."""
    moves = list(moves)
    for move in moves:
        if not (isinstance(move, tuple) and len(move) == 2 and all(isinstance(state, str) for state in move)):
            raise ValueError(f"A transition is {move!r}, but it must be a pair of names, such as ('active', 'dead').")
    named = [source for source, _ in moves] + [target for _, target in moves]
    states = tuple(dict.fromkeys(named) if order is None else order)
    if len(set(states)) != len(states) or len(states) < 2 or not all(isinstance(state, str) for state in states):
        raise ValueError(f"The states are {states!r}, but there must be two or more, each with a name of its own.")
    for state in named:
        check.one_of(state, "A state in a transition", states)
    return states


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MultiStateModel:
    """Any states, and the yearly probability of each transition between them.

    `transitions` maps (from, to) to a number, a function of whole age, a life table, or a dict or Series by age.
    A life that makes none of them stays where it is, unless `otherwise` names the state to which it moves on.
    Each age is checked when it is first used.

    In the year of age `last_age`, everyone who can still move goes to the state "dead". If the first state's mortality
    is a life table, that is by default the latest last age of the tables given. A state whose own table ends sooner
    is emptied sooner. A table cut short (before 100, with q below 0.2) ends nothing: later ages are refused.

    >>> model = MultiStateModel({("well", "ill"): 0.1, ("ill", "well"): 0.5, ("ill", "dead"): 0.2})
    >>> model.states
    ('well', 'ill', 'dead')
    >>> model.probabilities(40, years=2).loc[2].round(2).tolist()
    [0.86, 0.12, 0.02]
    """

    states: tuple[str, ...]
    last_age: int | None
    _rates: dict[Move, Callable[[float], float]]
    _otherwise: dict[str, str]
    _ends: dict[str, int]  # the last age of each state that has a life table
    _cache: dict[int, Floats]

    def __init__(
        self,
        transitions: Mapping[Move, Rate],
        *,
        states: Sequence[str] | None = None,
        otherwise: Mapping[str, str] | None = None,
        last_age: int | None = None,
    ) -> None:
        if not isinstance(transitions, Mapping):
            raise ValueError(f"transitions is {repr(transitions)[:60]}, but it must be a dict: {{(from, to): rate}}.")
        otherwise = dict(otherwise or {})
        states = states_of([*transitions, *otherwise.items()], states)
        ends = {state: rate.last_age for (state, to), rate in transitions.items() if to == DEAD and runs_out(rate)}
        if last_age is None:
            last_age = max(ends.values()) if states[0] in ends else None
        elif DEAD not in states:
            raise ValueError(f"last_age is {last_age}, but no state is called {DEAD!r}, so nobody can die at that age.")
        else:
            last_age = check.single(check.whole(last_age, "last_age", high=LONGEST), "last_age")
        rates = {(a, b): by_age(rate, f"The probability of {a!r} → {b!r}") for (a, b), rate in transitions.items()}
        vars(self).update(states=states, last_age=last_age, _rates=rates, _otherwise=otherwise, _ends=ends, _cache={})

    @classmethod
    def from_matrices(cls, states: Sequence[str], matrices: ArrayLike, *, first_age: int = 0) -> Self:
        """A model from one transition matrix for each age, from `first_age` on. Every row must sum to 1.

        If the last matrix sends everyone to "dead", its age is the model's `last_age`. The models of disability, care
        and critical illness take the states and the moves that their own constructors give them, and no others.

        >>> MultiStateModel.from_matrices(["alive", "dead"], [[[0.9, 0.2], [0, 1]]], first_age=60)
        Traceback (most recent call last):
        ValueError: At age 60 the probabilities from state 'alive' sum to 1.1 (alive 0.9, dead 0.2), but they must ...
        """
        first_age = check.single(check.whole(first_age, "first_age"), "first_age")
        array, size = check.real(matrices, "matrices"), len(states)
        if array.shape[1:] != (size, size) or not len(array):
            raise ValueError(f"matrices has shape {array.shape}, but it must be (ages, {size}, {size}).")
        ages = range(first_age, first_age + len(array))
        transitions: dict[Move, Rate] = {
            (source, target): dict(zip(ages, array[:, j, k].tolist(), strict=True))
            for j, source in enumerate(states)
            for k, target in enumerate(states)
            if j == k or array[:, j, k].any()
        }
        given = MultiStateModel(transitions, states=states)
        given._matrices(first_age, len(array))
        model = cls._with_states(given)
        if model.states != given.states:
            raise ValueError(f"The states are {given.states}, but those of a {cls.__name__} must be {model.states}.")
        for source, target in transitions:
            allowed = (source, target) in model._moves or (source == target and source not in model._otherwise)
            if not allowed and (chances := array[:, given._position(source), given._position(target)]).any():
                raise ValueError(
                    f"At age {ages[np.flatnonzero(chances)[0]]} the matrix allows {source!r} → {target!r}, but a "
                    f"{cls.__name__} does not. Make that probability 0, or use a MultiStateModel."
                )
        moving = [model._position(source) for source, _ in model._moves]
        closed = moving and DEAD in model.states and array[-1, moving, model._position(DEAD)].min() >= 1 - _ROUNDING
        vars(model).update(_rates=model._rates | given._rates, last_age=ages[-1] if closed else None, _cache={})
        return model

    def matrix(self, age: int, *, years: int = 1) -> pd.DataFrame:
        """The probability of each state (columns) after `years`, from each state (rows) at `age`.

        >>> MultiStateModel({("alive", "dead"): 0.5}).matrix(40, years=2).loc["alive"].tolist()
        [0.25, 0.75]
        """
        product = self._products(self._age(age), _years(years))[-1]
        return pd.DataFrame(product, pd.Index(self.states, name="from"), pd.Index(self.states, name="to"))

    def probabilities(self, age: int, years: ArrayLike, *, state: str | None = None) -> pd.DataFrame:
        """The probability of each state at t = 0, …, `years`, for a life in `state` (the first, by default) at `age`.

        Given a list of `years`, it has a row for each of those only.

        >>> MultiStateModel({("alive", "dead"): 0.5}).probabilities(40, 2)["alive"].tolist()
        [1.0, 0.5, 0.25]
        """
        spans = check.whole(years, "years", high=LONGEST)
        t = spans.ravel() if spans.ndim else np.arange(spans.item() + 1)
        rows = self._products(self._age(age), int(t.max(initial=0)))[t, self._position(state)]
        return pd.DataFrame(rows, pd.Index(t, name="t"), list(self.states))

    def sojourn(self, age: int, years: ArrayLike, *, state: str | Sequence[str] | None = None) -> Numbers:
        """The probability of staying in `state` for `years` without a break: p(x) · p(x+1) ⋯, from the diagonal.

        Given several states, the life starts in the first and may move among them.

        >>> MultiStateModel({("well", "ill"): 0.5, ("ill", "well"): 0.5}).sojourn(40, [1, 2, 3], state="ill")
        array([0.5  , 0.25 , 0.125])
        """
        spans = check.whole(years, "years", high=LONGEST)
        products = self._products(self._age(age), int(spans.max(initial=0)), self._positions(state))
        return check.result(products[:, 0].sum(axis=1)[spans])

    def simulate(
        self, age: int, years: int, *, paths: int, seed: int | None = None, state: str | None = None
    ) -> pd.DataFrame:
        """Simulated life histories: the state of each path (rows) at t = 0, …, `years` (columns).

        >>> MultiStateModel({("alive", "dead"): 1.0}).simulate(40, 2, paths=1, seed=1).loc[0].tolist()
        ['alive', 'dead', 'dead']
        """
        paths = check.single(check.whole(paths, "paths", low=1), "paths")
        random = np.random.default_rng(seed)
        history = [np.full(paths, self._position(state))]
        for thresholds in self._matrices(self._age(age), _years(years)).cumsum(axis=2):
            history.append((random.random((paths, 1)) >= thresholds[history[-1], :-1]).sum(axis=1))
        columns = {t: pd.Categorical.from_codes(codes, self.states) for t, codes in enumerate(history)}
        return pd.DataFrame(columns).rename_axis(index="path", columns="t")

    def diagram(self, *, age: int | None = None) -> Diagram:
        """The states and transitions as a picture; given an `age`, with that year's probabilities on the arrows.

        >>> MultiStateModel({("alive", "dead"): 0.01}).diagram(age=40)
        State diagram: alive → dead 0.0100
        """
        matrix = None if age is None else self.matrix(age)
        return draw(self.states, {move: "" if matrix is None else f"{matrix.loc[move]:.4f}" for move in self._moves})

    def __repr__(self) -> str:
        closed = "" if self.last_age is None else f"; last age {self.last_age}"
        return f"{type(self).__name__} with states {', '.join(self.states)}{closed}"

    def _repr_html_(self) -> str:
        return self.diagram()._repr_html_()

    @classmethod
    def _with_states(cls, given: MultiStateModel) -> Self:
        """A model of this class whose states are those of `given`, if there is one. Its rates are to be replaced."""
        model = cls.__new__(cls)
        vars(model).update(vars(given))
        return model

    @property
    def _moves(self) -> list[Move]:
        return [(a, b) for a, b in dict.fromkeys([*self._rates, *self._otherwise.items()]) if a != b]

    def _age(self, age: Any) -> int:
        return int(check.single(self._ages(age), "age"))

    def _ages(self, age: ArrayLike) -> check.Integers:
        if self.last_age is None:
            return check.whole(age, "age", high=LONGEST)
        return check.whole(age, "age", high=self.last_age, why=", the last age of the model")

    def _position(self, state: str | None, name: str = "state") -> int:
        return 0 if state is None else self.states.index(check.one_of(state, name, self.states))

    def _positions(self, states: str | Sequence[str] | None, name: str = "state") -> list[int]:
        listed = [states] if states is None or isinstance(states, str) else dict.fromkeys(states)
        if not listed:
            raise ValueError(f"{name} is empty, but it must name one or more of {', '.join(map(repr, self.states))}.")
        return [self._position(state, name) for state in listed]

    def _products(self, age: int, years: int, within: Sequence[int] | None = None) -> Floats:
        """ₖP(x) for k = 0, …, years, over the routes that keep `within` some states."""
        matrices = self._matrices(age, years)
        if within is not None:
            matrices = matrices[:, within][:, :, within]
        products = [np.eye(matrices.shape[1])]
        for matrix in matrices:
            products.append(products[-1] @ matrix)
        return np.array(products)

    def _matrices(self, age: int, years: int) -> Floats:
        """P(age), …, P(age + years − 1)."""
        size = len(self.states)
        return np.array([self._matrix(y) for y in range(age, age + years)]).reshape(years, size, size)

    def _matrix(self, age: int) -> Floats:
        if age not in self._cache:
            self._cache[age] = self._one_year(age)
        return self._cache[age]

    def _one_year(self, age: int) -> Floats:
        position = {state: k for k, state in enumerate(self.states)}
        emptied = {state for state, end in self._ends.items() if age >= end}
        if self.last_age is not None and age >= self.last_age:
            leaving = {source for source, _ in self._moves}
            return np.eye(len(position))[[position[DEAD if state in leaving else state] for state in self.states]]
        matrix = np.zeros((len(position), len(position)))
        for (source, target), rate in self._rates.items():
            matrix[position[source], position[target]] = (target == DEAD) if source in emptied else rate(age)
        for state, row in zip(self.states, matrix, strict=True):
            rest = 1 - row.sum()
            whole_row = (state, state) in self._rates and state not in self._otherwise
            if rest < -_ROUNDING or (whole_row and rest > _ROUNDING):
                listed = ", ".join(f"{to} {p:.6g}" for to, p in zip(self.states, row, strict=True) if p)
                raise ValueError(
                    f"At age {age} the probabilities from state {state!r} sum to {row.sum():.10g} ({listed}), "
                    f"but they must sum to {'1' if whole_row else 'at most 1'}."
                )
            if not whole_row:
                row[position[self._otherwise.get(state, state)]] += max(rest, 0)
        return matrix


def _years(years: int) -> int:
    return int(check.single(check.whole(years, "years", high=LONGEST), "years"))
