"""A disability annuity: b at each policy anniversary at which the insured is disabled.

The inception-annuity formula sorts the payments by the year j in which their claim began:

    U = b · Σⱼ ⱼ₋₁pᵃᵃ(x) · pᵃⁱ(x+j−1) · Σₜ vᵗ · ₜ₋ⱼp̲ⁱⁱ(x+j) · share(j, t)

Here p̲ is the chance of staying disabled without a break, and share(j, t) is the part of year j's claims to which the
policy conditions Γ allow a payment at time t: 1 for j ≤ t ≤ n in the plain cover. Level premiums are paid while active.

For reserves, a new claim is a lump sum equal to the value of its annuity. The reserve of a disabled life is then the
annuity in payment plus the value of what follows a recovery.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Integers, Numbers
from actuarial_course.health._conditions import Conditions, conditions
from actuarial_course.health._premiums import Premiums, fit_together
from actuarial_course.health.disability_model import DisabilityModel
from actuarial_course.health.multistate import LONGEST
from actuarial_course.health.multistate_cover import Amount, MultiStateCover


@dataclass(frozen=True, eq=False, repr=False, init=False)
class DisabilityCover(Premiums):
    """`benefit` a year while disabled, for `term` years (None for life), sold to an active life aged `age`.

    Level premiums are paid while active, for `premium_term` years (None for the whole term).

    The conditions Γ = [waiting_period, term, deferral, max_duration, stop] are in years. A disability is covered if it
    begins after the `waiting_period` and within the term. It is paid for once it has lasted the `deferral`, until it
    has lasted `max_duration`, and not after time `stop`: the term by default, or `math.inf` to let claims run on.
    The waiting period, deferral and maximum duration may be fractions: claims begin evenly over each year.

    `age`, `term`, `premium_term`, `benefit` and `stop` may be arrays, which gives a whole table of premiums at once.

    >>> from actuarial_course.mortality import load_table
    >>> table = load_table("HP")
    >>> model = DisabilityModel(lambda y: 0.00223 * 1.0468**y, 0.05, table, table.scaled(1.25))
    >>> cover = DisabilityCover(model, age=30, term=10, premium_term=7, benefit=100, interest=0.02)
    >>> round(cover.single_premium, 3), round(cover.annual_premium, 3)
    (40.961, 6.374)
    """

    model: DisabilityModel
    benefit: Numbers
    interest: float
    conditions: Conditions
    _last_payment: Integers

    def __init__(
        self,
        model: DisabilityModel,
        age: ArrayLike,
        term: ArrayLike | None,
        interest: float,
        *,
        benefit: ArrayLike = 1,
        premium_term: ArrayLike | None = None,
        waiting_period: float = 0,
        deferral: float = 0,
        max_duration: float | None = None,
        stop: ArrayLike | None = None,
    ) -> None:
        if not isinstance(model, DisabilityModel):
            raise ValueError(f"model is {repr(model)[:60]}, but it must be a DisabilityModel.")
        self._set_terms(model._ages(age), term, premium_term, model.last_age)
        benefit = check.result(check.frozen(check.real(benefit, "benefit", low=0)))
        ends = self.term if stop is None else stop
        fit_together(age=self.age, term=self.term, premium_term=self.premium_term, benefit=benefit, stop=ends)
        gamma = conditions(waiting_period, self.term, deferral, max_duration, stop)
        check.refuse(gamma.stop, gamma.stop != np.floor(gamma.stop), "stop", "whole: payments fall on anniversaries")
        last_payment = np.minimum(gamma.stop, self.term - 1 + np.ceil(gamma.max_duration))
        if model.last_age is not None:
            last_payment = np.minimum(last_payment, model.last_age + 1 - self.age)
        if np.any(last_payment > LONGEST):
            raise ValueError("Claims can run without end. Give a stop or a max_duration, or the model a last_age.")
        vars(self).update(model=model, benefit=benefit, interest=check.yearly_rate(interest), conditions=gamma)
        vars(self).update(_last_payment=last_payment.astype(np.int64))
        vars(self).update(_prices=self._price())

    def natural_premiums(self) -> pd.Series:
        """For a life active at t = 0, …, n − 1, the cost of the claims that begin in the next year: b · pᵃⁱ · v · äⁱ.

        >>> cover = DisabilityCover(DisabilityModel(0.1, 0, 0, 0), age=40, term=2, benefit=100, interest=0)
        >>> cover.natural_premiums().tolist()
        [20.0, 10.0]
        """
        self._one_policy("natural_premiums")
        model = self.model
        active = model._products(self.age, self.term)[:-1, 0, model._at_work]
        falling = model._matrices(self.age, self.term)[:, model._at_work][:, :, model._in_claim]
        t = np.arange(1, self.term + 1)
        total = active.sum(axis=1, keepdims=True)
        mix = np.divide(active, total, out=np.full_like(active, 1 / active.shape[1]), where=total > 0)
        costs = np.einsum("ta,tai,ti->t", mix, falling, self._in_payment(t, t)) / (1 + self.interest)
        return pd.Series(costs, pd.RangeIndex(self.term, name="t"), name="natural_premium")

    def reserves(self, *, t: ArrayLike | None = None) -> pd.DataFrame:
        """The reserve in each living state at t = 0, …, n, just before the premium or benefit then due.

        Where the length of a claim matters, a disabled life is one that has just entered its state. `claim_reserves`
        follows a claim as it grows older.

        The times `t` need not be whole. At t + u the reserve is (1 − u) · (V(t) + P) + u · V(t+1) for an active life,
        and (1 − u) · (V(t) − b) + u · V(t+1) for one who stays disabled.

        >>> cover = DisabilityCover(DisabilityModel(0.1, 0, 0, 0), age=40, term=2, benefit=100, interest=0)
        >>> cover.reserves().round(2).to_dict("list")
        {'active': [0.0, -5.26, 0.0], 'disabled': [300.0, 200.0, 100.0]}
        >>> cover.reserves(t=[1, 1.5])["disabled"].tolist()
        [200.0, 100.0]
        """
        self._one_policy("reserves")
        reserves, years = self._after_this_claim.copy(), np.arange(self.term + 1)
        for k, (state, duration) in enumerate(self.model._disabled.items()):
            reserves[state] += self._in_payment(years - duration, years)[:, k]
        return (
            reserves if t is None else self._between(reserves, check.real(t, "t", 0, self.term, ", the term").ravel())
        )

    def claim_reserves(self, *, year: int = 1) -> pd.DataFrame:
        """The reserve of a first claim that began in policy `year`, at each later t for as long as it can be paid.

        `simplified` is the annuity in payment, b · äⁱ. `full` adds the benefits, less the premiums, after a recovery.

        >>> cover = DisabilityCover(DisabilityModel(0.1, 0.5, 0, 0), age=40, term=3, benefit=100, interest=0)
        >>> cover.claim_reserves(year=1)["simplified"].tolist()
        [175.0, 150.0, 100.0]
        """
        self._one_policy("claim_reserves")
        year = check.single(check.whole(year, "year", 1, self.term, ", the term"), "year")
        t = np.arange(year, int(min(self._last_payment, year - 1 + np.ceil(self.conditions.max_duration))) + 1)
        state = np.array([self.model._claim_state(z) for z in range(len(t))])
        annuity = self._in_payment(np.full_like(t, year), t)[t - year, state]
        later = self._after_this_claim[list(self.model._disabled)].to_numpy()[np.minimum(t, self.term), state]
        return pd.DataFrame({"simplified": annuity, "full": annuity + later}, pd.Index(t, name="t"))

    def shortcuts(self) -> pd.DataFrame:
        """The premiums as they should be, and under two shortcuts that are met in printed tables.

        With "no return", a life that recovers never claims or pays again. With "early annuity", the claim annuity is
        valued from the start of the year of inception, not its end: vʲ⁻¹ · äⁱ(x+j−1), for as many payments.

        >>> list(DisabilityCover(DisabilityModel(0.1, 0.5, 0, 0), age=40, term=3, interest=0).shortcuts().index)
        ['none', 'no return', 'early annuity', 'both']
        """
        self._one_policy("shortcuts")
        taken = {
            "none": (False, False),
            "no return": (True, False),
            "early annuity": (False, True),
            "both": (True, True),
        }
        prices = [self._price(no_return=no_return, early=early) for no_return, early in taken.values()]
        rows = [(float(single), float(single / annuity)) for single, annuity in prices]
        return pd.DataFrame(rows, pd.Index(list(taken), name="shortcut"), ["single_premium", "annual_premium"])

    def __repr__(self) -> str:
        return self._described(f"DisabilityCover with {self.conditions}")

    def _price(self, *, no_return: bool = False, early: bool = False) -> tuple[Floats, Floats]:
        """The single premium and the premium annuity. Each age at issue is worked once, for all terms together."""
        model, v = self.model, 1 / (1 + self.interest)
        age, term, paying, last, benefit = np.broadcast_arrays(
            self.age, self.term, self.premium_term, self._last_payment, self.benefit
        )
        first_age, last_age = int(age.min()), int((age + last).max())
        starts, row = np.unique(age - first_age, return_inverse=True)
        j, t = np.arange(1, term.max() + 1), np.arange(last.max() + 1)
        # Positions in the arrays by age. One that is held back lies past the end of its policy, and is never used.
        opens = np.minimum(starts[:, None] + j - 1, last_age - first_age - 1)
        matrices = model._matrices(first_age, last_age - first_age)
        if no_return:
            matrices[np.ix_(range(len(matrices)), model._in_claim, model._at_work)] = 0

        where = np.zeros((len(starts), len(j), len(model.states)))  # discounted chances at the start of year j
        where[:, 0, 0] = 1
        for k in range(1, len(j)):
            where[:, k] = v * np.einsum("xs,xst->xt", where[:, k - 1], matrices[opens[:, k - 1]])
        active = where[:, :, model._at_work]
        new_claims = np.einsum("xja,xjai->xji", active, matrices[:, model._at_work][:, :, model._in_claim][opens])
        unbroken = model._unbroken(first_age, last_age, t[-1], v)
        by_duration = np.einsum("xji,xjki->xjk", new_claims, unbroken[opens] if early else v * unbroken[opens + 1])
        durations = np.maximum(t - j[:, None], 0)
        cells = by_duration[:, j[:, None] - 1, durations] * self.conditions.shares(j[:, None], t)
        row = row.reshape(age.shape)
        single = benefit * cells.cumsum(axis=1).cumsum(axis=2)[row, term - 1, last]
        return np.asarray(single), np.asarray(active.sum(axis=2).cumsum(axis=1)[row, paying - 1])

    def _in_payment(self, year: Integers, t: Integers) -> Floats:
        """The value at each `t` of a claim that began in the matching policy `year`, for each disabled state."""
        last = int(self._last_payment)
        unbroken = self.model._unbroken(self.age, self.age + last, last, 1 / (1 + self.interest))
        shares = self.conditions.shares(year[:, None], t[:, None] + np.arange(last + 1))
        return self.benefit * np.einsum("tk,tki->ti", shares, unbroken[t])

    @cached_property
    def _after_this_claim(self) -> pd.DataFrame:
        """The reserves without the annuity now in payment: claims still to begin, less premiums still to come."""
        model, t = self.model, np.arange(1, self.term + 1)
        annuities = dict(zip(model._disabled, self._in_payment(t, t).T, strict=True))
        active = [model.states[k] for k in model._at_work]
        claims: dict[tuple[str, str], Amount] = {
            (source, target): annuities[target]
            for source, target in model._moves
            if source in active and target in annuities
        }
        return MultiStateCover(
            model,
            self.age,
            self.term,
            self.interest,
            on_transition=claims,
            premium_term=self.premium_term,
            premium_states=active,
        ).reserves()

    def _between(self, now: pd.DataFrame, times: Floats) -> pd.DataFrame:
        """The reserves on a straight line from just after one anniversary to just before the next."""
        years = np.arange(self.term)
        opening, closing = now.iloc[:-1].copy(), now.iloc[1:].copy()
        opening.iloc[: self.premium_term, self.model._at_work] += self.annual_premium
        for state, duration in self.model._disabled.items():
            began, later = years - duration, self.model._otherwise.get(state, state)
            opening[state] -= self.benefit * self.conditions.shares(began, years)
            annuity = self._in_payment(began, years + 1)[:, list(self.model._disabled).index(later)]
            closing[state] = annuity + self._after_this_claim[later].iloc[1:]
        whole = times.astype(np.int64)
        year, part = np.minimum(whole, self.term - 1), (times - whole)[:, None]
        between = (1 - part) * opening.to_numpy()[year] + part * closing.to_numpy()[year]
        return pd.DataFrame(np.where(part > 0, between, now.to_numpy()[whole]), pd.Index(times, name="t"), now.columns)
