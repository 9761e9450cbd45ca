"""A multi-state model in continuous time, driven by the intensities μ(j, k; y) of moving from j to k at exact age y.

Put them in a matrix Q(y) whose rows sum to 0. Probabilities run forwards by Kolmogorov's equation, and reserves run
backwards by Thiele's, with δ = ln(1 + i), b paid continuously in a state and c on a transition:

    d/dt ₜp = ₜp · Q(x+t)
    d/dt V(j) = δ · V(j) − b(j) − Σₖ μ(j, k; x+t) · (c(j, k) + V(k) − V(j))

The chance of staying in a state without a break is exp(−∫ μ), over all the intensities that lead out of it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Numbers
from actuarial_course.health._conditions import conditions
from actuarial_course.health._diagram import Diagram, Move, draw
from actuarial_course.health._rates import by_age
from actuarial_course.health.multistate import LONGEST, states_of

Curve = Callable[[ArrayLike], Floats]
"""The solution of a differential equation: times of any shape in, and one more axis, for the states, out."""
_TRACE = 1e-4


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ContinuousModel:
    """Any states, and for each (from, to) an intensity: a number or a function of exact age.

    Ages and times need not be whole. A life starts in `state`, by default the first. "For life" ends at `last_age`,
    and is refused if more than a trace of the value would lie beyond it.

    >>> model = ContinuousModel({("alive", "dead"): 0.1})
    >>> round(model.sojourn(40, years=10), 4)
    0.3679
    """

    states: tuple[str, ...]
    last_age: float
    _intensities: dict[Move, Callable[[float], float]]

    def __init__(self, intensities: Mapping[Move, float | Callable[[float], float]], *, last_age: float = 120) -> None:
        if not isinstance(intensities, Mapping):
            raise ValueError(f"intensities is {repr(intensities)[:60]}, but it must be a dict: {{(from, to): rate}}.")
        states, rates = states_of(intensities), {}
        for (source, target), rate in intensities.items():
            name = f"The intensity of {source!r} → {target!r}"
            if source == target:
                raise ValueError(f"{name} is given, but staying in a state has no intensity. Leave it out.")
            if not callable(rate) and not isinstance(rate, int | float | np.number):
                raise ValueError(f"{name} is {repr(rate)[:60]}, but it must be a number or a function of exact age.")
            rates[source, target] = by_age(rate, name, high=np.inf)
        last_age = check.single(check.real(last_age, "last_age", 0, LONGEST), "last_age")
        vars(self).update(states=states, last_age=last_age, _intensities=rates)

    @classmethod
    def standard(cls) -> ContinuousModel:
        """The Standard Sickness-Death model of Dickson, Hardy and Waters, with states active, disabled and dead.

        >>> round(ContinuousModel.standard().annuity(50, None, 0.05, while_in="disabled"), 2)
        1.96
        """

        def mortality(age: float) -> float:
            return 5e-4 + 7.58e-5 * math.exp(0.087 * age)

        return cls({
            ("active", "disabled"): lambda age: 4e-4 + 3.47e-6 * math.exp(0.138 * age),
            ("active", "dead"): mortality,
            ("disabled", "active"): lambda age: 3.47e-6 * math.exp(0.138 * (110 - age)),
            ("disabled", "dead"): lambda age: 1.4 * mortality(age),
        })  # fmt: skip

    def intensities(self, age: float) -> pd.DataFrame:
        """The matrix Q at `age`: the intensities, with minus each row's total on the diagonal.

        >>> ContinuousModel({("alive", "dead"): 0.1}).intensities(40).loc["alive"].tolist()
        [-0.1, 0.1]
        """
        matrix = self._generator(self._span(age, 0)[0])
        return pd.DataFrame(matrix, pd.Index(self.states, name="from"), pd.Index(self.states, name="to"))

    def probabilities(self, age: float, years: ArrayLike, *, state: str | None = None) -> pd.DataFrame:
        """The probability of each state at t = 0, 1, …, `years`, from Kolmogorov's forward equation.

        Given a list of `years`, it has a row for each of those only.

        >>> ContinuousModel({("alive", "dead"): 0.1}).probabilities(40, [0, 10])["dead"].round(4).tolist()
        [0.0, 0.6321]
        """
        spans = check.real(years, "years", low=0)
        age, longest = self._span(age, spans.max(initial=0))
        times = spans.ravel() if spans.ndim else _anniversaries(longest)
        curve = self._forward(age, longest, self._position(state))
        return pd.DataFrame(curve(times).clip(0, 1), pd.Index(times, name="t"), list(self.states))

    def sojourn(self, age: float, years: ArrayLike, *, state: str | None = None) -> Numbers:
        """The probability of staying in `state` for `years` without a break.

        >>> round(ContinuousModel({("well", "ill"): 0.1, ("ill", "well"): 2}).sojourn(40, 0.5, state="ill"), 4)
        0.3679
        """
        spans = check.real(years, "years", low=0)
        hazard = self._hazard(*self._span(age, spans.max(initial=0)))
        return check.result(np.exp(-hazard(spans)[..., self._position(state)].clip(0)))

    def annuity(
        self, age: float, term: float | None, interest: float, *, while_in: str, state: str | None = None
    ) -> float:
        """ā = ∫ vᵗ · ₜp dt: 1 a year, paid continuously whenever the life is in the state `while_in`.

        >>> round(ContinuousModel({("alive", "dead"): 0.1}).annuity(40, 10, 0, while_in="alive"), 3)
        6.321
        """
        self._position(while_in, "while_in")
        at_issue = self.reserves(age, term, interest, in_state={while_in: 1}, t=0).iloc[0]
        return float(at_issue.get(self.states[self._position(state)], 0))

    def reserves(
        self,
        age: float,
        term: float | None,
        interest: float,
        *,
        in_state: Mapping[str, float] | None = None,
        on_transition: Mapping[Move, float] | None = None,
        t: ArrayLike | None = None,
    ) -> pd.DataFrame:
        """The reserve in each state at the times `t` (by default 0, 1, …, term), from Thiele's equation.

        `in_state` gives yearly amounts paid continuously; a premium is a negative one. `on_transition` gives lump sums.
        A final state in which nothing is paid, such as "dead", has no column.

        >>> model = ContinuousModel({("alive", "dead"): 0.1})
        >>> model.reserves(40, 10, 0, on_transition={("alive", "dead"): 100}, t=[0, 10])["alive"].round(2).tolist()
        [63.21, 0.0]
        """
        if term is None:
            self._require_an_end(age, interest)
        age, term = self._span(age, term)
        times = _anniversaries(term) if t is None else check.real(t, "t", 0, term, ", the term").ravel()
        force, size = math.log1p(check.yearly_rate(interest)), len(self.states)
        flows, sums = np.zeros(size), np.zeros((size, size))
        for state, amount in (in_state or {}).items():
            flows[self._position(state, "A state in in_state")] = _amount(amount, f"in {state!r}")
        for move, amount in (on_transition or {}).items():
            if move not in self._intensities:
                raise ValueError(f"on_transition pays on {move!r}, but the model has no such move.")
            sums[self._position(move[0]), self._position(move[1])] = _amount(amount, f"on {move!r}")
        unit = max(np.abs(flows).max(), np.abs(sums).max()) or 1  # so that the solver's tolerance suits any currency

        def thiele(to_go: float, reserve: Floats) -> Floats:
            q = self._generator(age + term - to_go)
            return (flows + (q * sums).sum(axis=1)) / unit + q @ reserve - force * reserve

        values = unit * _solve(thiele, np.zeros(size), term)(term - times)
        frame = pd.DataFrame(values, pd.Index(times, name="t"), list(self.states))
        return frame.loc[:, self._can_leave | (flows != 0)]

    def single_premium(
        self,
        age: float,
        term: float | None,
        interest: float,
        *,
        waiting_period: float = 0,
        deferral: float = 0,
        max_duration: float | None = None,
        stop: float | None = None,
        per_year: int | None = None,
        while_in: str = "disabled",
    ) -> float:
        """The value of 1 a year during spells in `while_in`, under the conditions Γ that `DisabilityCover` describes.

        It is the inception-annuity formula as a double integral, over the moment u at which a claim begins and its
        duration z: ∫ vᵘ · ᵤpᵃᵃ · μᵃⁱ(x+u) ∫ vᶻ · p̲ⁱⁱ(x+u, z) dz du. Payment is continuous, or in `per_year`
        instalments in advance from the end of the deferral, the last one cut to the time that is left.

        >>> round(ContinuousModel.standard().single_premium(40, 20, 0.05, deferral=0.5), 4)
        0.2354
        """
        for_life = term is None
        age, term = self._span(age, term)
        gamma = conditions(waiting_period, term, deferral, max_duration, stop)
        paid = self._position(while_in, "while_in")
        if paid == 0:
            raise ValueError(
                f"while_in is {while_in!r}, the state at issue, but a claim must begin later. Use annuity."
            )
        end = min(gamma.stop, term + gamma.max_duration)
        if for_life or end > self.last_age - age:
            self._require_an_end(age, interest)
            end = self.last_age - age
        corners = np.clip([end - gamma.max_duration, end - gamma.deferral], gamma.waiting_period, term)
        u, du = nodes(gamma.waiting_period, term, corners)
        force, hazard = math.log1p(check.yearly_rate(interest)), self._hazard(age, end)
        entering = np.array([self._generator(age + time)[:, paid] for time in u]).clip(0)
        claims = du * np.exp(-force * u) * (self._forward(age, term, 0)(u) * entering).sum(axis=1)
        payable = (np.minimum(gamma.max_duration, end - u) - gamma.deferral).clip(0)[:, None]
        if per_year is None:
            part, weights = nodes(0, 1, 0.5 ** np.arange(1, 12))  # finest at the start, where short claims end
            z, dz = payable * part, payable * weights
        else:
            step = 1 / check.single(check.whole(per_year, "per_year", 1, 365), "per_year")
            z = np.arange(0, payable.max(), step)[None, :]
            dz = (payable - z).clip(0, step)
        z = z + gamma.deferral
        leaving = hazard(np.minimum(u[:, None] + z, end))[..., paid] - hazard(u)[:, None, paid]
        return float(claims @ (dz * np.exp(-force * z - leaving)).sum(axis=1))

    def diagram(self, *, age: float | None = None) -> Diagram:
        """The states and transitions as a picture; given an `age`, with the intensities on the arrows.

        >>> ContinuousModel({("alive", "dead"): 0.1}).diagram(age=40)
        State diagram: alive → dead 0.1000
        """
        q = None if age is None else self.intensities(age)
        return draw(self.states, {move: "" if q is None else f"{q.loc[move]:.4f}" for move in self._intensities})

    def __repr__(self) -> str:
        return f"ContinuousModel with states {', '.join(self.states)}"

    def _repr_html_(self) -> str:
        return self.diagram()._repr_html_()

    def _position(self, state: str | None, name: str = "state") -> int:
        return 0 if state is None else self.states.index(check.one_of(state, name, self.states))

    @property
    def _can_leave(self) -> NDArray[np.bool_]:
        return np.isin(self.states, [source for source, _ in self._intensities])

    def _require_an_end(self, age: float, interest: float) -> None:
        """Refuse to cut a value for life short at `last_age`, unless interest and mortality leave only a trace."""
        age, years = self._span(age, None)
        staying = (self._forward(age, years, int(k))(years)[self._can_leave] for k in np.flatnonzero(self._can_leave))
        left = max(chances.sum() for chances in staying) / (1 + check.yearly_rate(interest)) ** years
        if left > _TRACE:
            raise ValueError(
                f"The model ends at age {self.last_age:g}, but 1 paid to those then alive is still worth {left:.2g} at "
                f"age {age:g}, so a value for life would be cut short. Give a term and a stop, or a later last_age."
            )

    def _span(self, age: float, years: float | None) -> tuple[float, float]:
        why = ", the last age of the model"
        age = check.single(check.real(age, "age", 0, self.last_age, why), "age")
        span = self.last_age - age if years is None else check.single(check.real(years, "term", low=0), "term")
        check.real(age + span, "The age reached", high=self.last_age + 1e-9, why=why)
        return age, span

    def _generator(self, age: float) -> Floats:
        q = np.zeros((len(self.states), len(self.states)))
        for (source, target), intensity in self._intensities.items():
            j, k, rate = self.states.index(source), self.states.index(target), intensity(age)
            q[j, k] = rate
            q[j, j] -= rate
        return q

    def _forward(self, age: float, years: float, start: int) -> Curve:
        return _solve(lambda t, p: p @ self._generator(age + t), np.eye(len(self.states))[start], years)

    def _hazard(self, age: float, years: float) -> Curve:
        """The integral from `age` of the total intensity out of each state."""
        return _solve(lambda t, _: -self._generator(age + t).diagonal(), np.zeros(len(self.states)), years)


def nodes(start: float, end: float, corners: ArrayLike = ()) -> tuple[Floats, Floats]:
    """Points and weights for ∫ from `start` to `end`: Gauss-Legendre between the whole numbers and the `corners`."""
    edges = np.unique(np.concatenate([[start, end], np.arange(math.ceil(start), end), np.ravel(corners)]))
    points, weights = np.polynomial.legendre.leggauss(6)
    pieces = [(a + (b - a) * (points + 1) / 2, (b - a) * weights / 2) for a, b in pairwise(edges)]
    return np.concatenate([at for at, _ in pieces]), np.concatenate([weight for _, weight in pieces])


def _anniversaries(years: float) -> NDArray[Any]:
    """0, 1, 2, … and `years` itself: as whole numbers if it is one."""
    whole = np.arange(int(years) + 1)
    return whole if years == whole[-1] else np.append(whole, years)


def _solve(slope: Callable[[float, Floats], Floats], start: Floats, years: float) -> Curve:
    from scipy.integrate import solve_ivp

    if years == 0:
        return lambda t: np.broadcast_to(start, (*np.shape(t), len(start)))
    # LSODA copes with the great intensities of old age. Short steps keep it from leaping over a change of rate.
    found = solve_ivp(slope, (0, years), start, "LSODA", dense_output=True, rtol=1e-10, atol=1e-13, max_step=0.5)
    dense = found.sol
    if not found.success or dense is None:
        raise ValueError(f"The equations could not be solved ({found.message}). Check the size of the intensities.")

    def curve(t: ArrayLike) -> Floats:
        times = np.asarray(t, dtype=float)[..., None]
        values = dense(times.ravel()).T if times.size else np.empty(0)
        return np.where(times == 0, start, values.reshape(*times.shape[:-1], len(start)))

    return curve


def _amount(amount: float, where: str) -> float:
    return float(check.single(check.real(amount, f"The amount paid {where}"), f"The amount paid {where}"))
