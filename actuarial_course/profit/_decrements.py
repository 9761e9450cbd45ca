"""Who lapses and who dies: the three approaches to simulation.

Of l policies, r lapse at the start of the year, and d of the others die at its end. Their sums insured are s and z.

    exact         r and d are binomial, and the policies that leave are picked from those really in force
    simple        r and d are binomial, and each of their sums is drawn from a distribution fitted at the start
    collective    r and d are Poisson, and each total s or z is one draw from an approximation to its distribution

The last two forget which policies have left. They restate the sums in force as the count times the first mean sum.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol

import numpy as np

from actuarial_course._checks import Floats, Integers
from actuarial_course.profit._accounts import Rates
from actuarial_course.profit.approximations import (
    WILSON_HILFERTY_LIMIT,
    ApproximationWarning,
    Moments,
    two_points,
    wilson_hilferty,
)

Approach = Literal["exact", "simple", "collective"]
_IN_CACHE = 2**16  # numbers handled at a time, so that they stay in the processor's cache


class Flow(NamedTuple):
    """What is in force at the start of each year, and what then lapses and dies."""

    opening: Floats
    lapsed: Floats
    died: Floats


class Draw(NamedTuple):
    """The policies as paths × years, and their sums insured as paths × years × generations.

    `restated` is what is added to the surviving sums at each year's end, if anything is.
    """

    policies: Flow
    sums: Flow
    restated: Floats | None = None


class Sampler(Protocol):
    """Made from each generation's sums insured, and from the rates of lapse and death."""

    def draw(self, bits: np.random.PCG64, paths: int) -> Draw: ...


def _still_there(rates: Rates) -> Floats:
    """The chance of passing each of the hurdles: the first year's lapses, its deaths, the second year's lapses, …"""
    hurdles = np.stack([rates.lapse, rates.q], axis=1).reshape(-1, rates.q.shape[1])
    return np.cumprod(1 - hurdles, axis=0, dtype=np.float64)


def _flow(by_exit: Floats) -> Flow:
    """From the amounts that leave at each hurdle, and last those that pass them all."""
    lapsed, died, later = by_exit[:, :-1:2], by_exit[:, 1::2], by_exit[:, -1]
    opening = lapsed + died
    for t in reversed(range(opening.shape[1])):
        later = np.add(opening[:, t], later, out=opening[:, t])
    return Flow(opening, lapsed, died)


def _policies(by_exit: Floats, running: Floats) -> Flow:
    """The same for all the generations together. Those who pass every hurdle are in force until their term ends."""
    opening, lapsed, died = _flow(by_exit.sum(axis=2))
    return Flow(opening - np.einsum("pg,tg->pt", by_exit[:, -1], 1 - running), lapsed, died)


class Expected:
    """No chance at all: exactly the expected shares lapse and die."""

    def __init__(self, sums: Sequence[Floats], rates: Rates) -> None:
        chances = -np.diff(_still_there(rates), axis=0, prepend=1, append=0)
        self.policies, self.sums = chances * [len(each) for each in sums], chances * [each.sum() for each in sums]
        self.running = rates.running

    def draw(self, bits: np.random.PCG64, paths: int) -> Draw:
        policies, sums = (np.broadcast_to(each, (paths, *each.shape)) for each in (self.policies, self.sums))
        return Draw(_policies(policies, self.running), _flow(sums))


class Exact:
    """One draw for each policy, which says how and when it leaves.

    That has the same distribution as picking the lapses and the deaths year by year, since policies are independent
    and each leaves only once. Cut the unit interval into one stretch for each way of leaving, and see where a uniform
    number falls. To save searching, the interval is also cut into many equal cells, with a table of the stretch that
    holds each. A few random bits pick a cell. Only the cells that straddle two stretches need more.
    """

    def __init__(self, sums: Sequence[Floats], rates: Rates) -> None:
        generations, exits = len(sums), 2 * len(rates.q) + 1
        self.shape, self.running = (exits, generations), rates.running
        self.digits = min(14, 17 - (generations - 1).bit_length())
        cells = 2**self.digits
        # Generation g has the interval from g to g + 1, measured in cells. Its exit e is counted in bin (e, g).
        ends = np.vstack([1 - _still_there(rates), np.ones(generations)]) + np.arange(generations)
        self.ends = cells * ends.T.ravel()
        self.bins = np.arange(exits * generations).reshape(self.shape).T.ravel()
        left_edges = np.arange(generations * cells)
        first = np.searchsorted(self.ends, left_edges, side="right")
        self.table = np.where(self.ends[first] >= left_edges + 1, self.bins[first], -1)

        # Several paths are drawn at a time, each with bins of its own.
        self.first_cell = np.repeat(cells * np.arange(generations), [len(each) for each in sums])
        self.at_a_time = max(1, _IN_CACHE // max(len(self.first_cell), len(self.bins)))
        self.first_bin = len(self.bins) * np.arange(self.at_a_time)[:, None]
        # A policy is the complex number C + i, so that one addition totals the sums insured and counts the policies.
        self.policies = np.tile(np.concatenate(sums) + 1j, self.at_a_time)

    def draw(self, bits: np.random.PCG64, paths: int) -> Draw:
        totals = np.zeros((paths, *self.shape), dtype=np.complex128)
        scratch = np.empty((2, self.at_a_time, len(self.first_cell)), dtype=np.int64)  # reused: fresh memory is slow
        for first in range(0, paths, self.at_a_time):
            rows = totals[first : first + self.at_a_time]
            exits = self._exits(bits, *scratch[:, : len(rows)])
            np.add.at(rows.ravel(), exits, self.policies[: len(exits)])
        return Draw(_policies(totals.imag, self.running), _flow(totals.real.copy()))

    def _exits(self, bits: np.random.PCG64, cell: Integers, exits: Integers) -> Integers:
        """The bin of each policy on each of a few paths."""
        short = bits.random_raw(cell.size // 4 + 1).astype("<u8", copy=False).view("<u2")[: cell.size]
        short >>= 16 - self.digits
        cell[:] = short.reshape(cell.shape)
        if self.shape[1] > 1:
            cell += self.first_cell
        self.table.take(cell, out=exits, mode="clip")
        unsure = np.flatnonzero(exits < 0)
        point = cell.ravel()[unsure] + (bits.random_raw(len(unsure)) >> 32) / 2**32
        exits.ravel()[unsure] = self.bins[np.searchsorted(self.ends, point, side="right")]
        exits[1:] += self.first_bin[1 : len(exits)]
        return exits.ravel()


class Simple:
    """Binomial counts, and sums drawn from a distribution with the mean, variance and skewness of the real ones.

    It is a shifted gamma. If that could give a negative sum, it is the distribution on two points with the same three
    moments, which never does. For both, the total of many draws has a known distribution and is drawn in one step.
    """

    def __init__(self, sums: Sequence[Floats], rates: Rates) -> None:
        self.lapse, self.q, self.running = rates.lapse, rates.q, rates.running
        self.count = np.array([len(each) for each in sums])
        fitted = [Moments.from_sample(each) for each in sums]
        self.mean, self.sd, self.skewness = np.array([(m.mean, m.sd, m.skewness) for m in fitted]).T

    def draw(self, bits: np.random.PCG64, paths: int) -> Draw:
        random = np.random.RandomState(bits)
        l, r, d = np.empty((3, paths, *self.q.shape), dtype=np.int64)
        in_force = np.tile(self.count, (paths, 1))
        for t in range(len(self.q)):
            l[:, t] = in_force
            r[:, t], d[:, t] = self._counts(random, in_force, t)
            in_force = in_force - r[:, t] - d[:, t]
        s, z = self._totals(random, r), self._totals(random, d)
        policies = Flow(*((each * self.running).sum(axis=2) for each in (l, r, d)))
        return Draw(policies, Flow(l * self.mean, s, z), restated=s + z - (r + d) * self.mean)

    def _counts(self, random: np.random.RandomState, l: Integers, t: int) -> tuple[Integers, Integers]:
        r = random.binomial(l.astype(np.int32), self.lapse[t])
        return r, random.binomial((l - r).astype(np.int32), self.q[t])

    def _totals(self, random: np.random.RandomState, count: Integers) -> Floats:
        gamma = (self.sd > 0) & (self.skewness * self.mean >= 2 * self.sd)
        skewness = np.where(gamma, self.skewness, 1)
        from_gamma = random.standard_gamma(count * gamma * 4 / skewness**2) * skewness / 2 - count * 2 / skewness
        low, high, chance = two_points(self.skewness)
        from_points = count * low + (high - low) * random.binomial((count * ~gamma).astype(np.int32), chance)
        return count * self.mean + self.sd * np.where(gamma, from_gamma, from_points)


class Collective(Simple):
    """Poisson counts, cut off at the policies in force, and each total from Wilson and Hilferty's formula."""

    def __init__(self, sums: Sequence[Floats], rates: Rates) -> None:
        super().__init__(sums, rates)
        # A compound Poisson total has skewness a₃ / (a₂^1.5 · √(expected count)).
        shape = np.array([np.mean(each**3) / np.mean(each**2) ** 1.5 for each in sums])
        expected = Expected(sums, rates).policies[:2]
        worst = np.max(shape / np.sqrt(np.where(expected > 0, expected, np.inf)))
        if worst > WILSON_HILFERTY_LIMIT:
            warnings.warn(
                "The collective approach needs large generations. Here the sums that one of them loses in the first "
                f"year have a skewness of {worst:.3g}, and Wilson-Hilferty holds up to 1.2. Use approach='exact'.",
                ApproximationWarning,
                stacklevel=2,
            )

    def _counts(self, random: np.random.RandomState, l: Integers, t: int) -> tuple[Integers, Integers]:
        lapse, q = self.lapse[t], self.q[t]
        r = np.where(lapse == 1, l, np.minimum(random.poisson(l * lapse), l))
        return r, np.where(q == 1, l - r, np.minimum(random.poisson(l * (1 - lapse) * q), l - r))

    def _totals(self, random: np.random.RandomState, count: Integers) -> Floats:
        x = wilson_hilferty(random.standard_normal(count.shape), self.skewness / np.sqrt(np.maximum(count, 1)))
        return np.maximum(count * self.mean + np.sqrt(count) * self.sd * x, 0)


MakeSampler = Callable[[Sequence[Floats], Rates], Sampler]
APPROACHES: dict[str, MakeSampler] = {"exact": Exact, "simple": Simple, "collective": Collective}
