"""Runs generations through the years, on many paths.

Generations that start together and are revalued alike form a cohort. Every total in the accounts is linear in the sums
insured w, s and z, so a cohort's totals are three matrix products, however many generations it has. The returns and
the indices, which differ from path to path, are applied afterwards.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from actuarial_course._checks import Floats
from actuarial_course.profit import _running as running
from actuarial_course.profit._accounts import ACCOUNTS, MORTALITY_PARTS, SOURCES, SUMS, accounts, lay_out, totals
from actuarial_course.profit._decrements import MakeSampler
from actuarial_course.profit.approximations import Moments, skewed_shocks
from actuarial_course.profit.assumptions import Assumptions, in_years
from actuarial_course.profit.business import Generation, Portfolio

COUNTS = ("policies", "lapses", "deaths", "survivors")
RESULTS = ("profit", "advances", "revaluation_index", *SOURCES, *MORTALITY_PARTS, *ACCOUNTS, *COUNTS, *SUMS)
# Small matrices stay in the cache, and BLAS multiplies them without threads of its own, which crawl on a busy machine.
_LARGEST_COHORT = 256  # generations
_AT_A_TIME = 2**13  # paths × generations


class Cohort:
    """Generations with one technical rate and one rule of revaluation, laid out for `years`."""

    def __init__(self, generations: list[Generation], assumptions: Assumptions, years: int, make: MakeSampler) -> None:
        self.years = min(years, max(generation.years for generation in generations))
        self.i_star, self.participation, self.indexation = _rule(generations[0])
        self.insured = sum(generation.sums_insured.sum() for generation in generations)
        rates = lay_out(generations, assumptions, self.years)
        self.at_a_time = max(1, _AT_A_TIME // len(generations))
        self.sampler = make([generation.sums_insured for generation in generations], rates)
        # What one unit of w, of s, of z and of restatement adds to each total: years × generations × totals.
        units = [totals(rates, *unit) for unit in np.eye(4)]
        self.names = list(units[0])
        self.weights = [np.stack(list(unit.values()), axis=-1) for unit in units]

    def totals(self, bits: np.random.PCG64, paths: int) -> dict[str, Floats]:
        """The totals and the counts of policies on fresh paths, each as paths × years."""
        amounts, counts = np.zeros((self.years, paths, len(self.names))), np.empty((3, paths, self.years))
        for first in range(0, paths, self.at_a_time):
            rows = slice(first, first + self.at_a_time)
            draw = self.sampler.draw(bits, min(self.at_a_time, paths - first))
            for sums, weights in zip((*draw.sums, draw.restated), self.weights, strict=True):
                if sums is not None:
                    amounts[:, rows] += sums.swapaxes(0, 1) @ weights
            counts[:, rows] = draw.policies
        l, r, d = counts
        return dict(zip((*self.names, *COUNTS), (*amounts.T, l, r, d, l - r - d), strict=True))

    def revaluation(self, j: Floats, inflation: Floats) -> Floats:
        """The rate by which reserves, premiums and benefits rise at each year's end."""
        shared = (self.participation * j - self.i_star) / (1 + self.i_star) if self.participation else 0
        return np.maximum(np.maximum(shared, self.indexation * inflation), 0)


@dataclass(frozen=True)
class Intake:
    """A cohort that joins after `start` years, with its sums insured multiplied by `scale` and by prices since now."""

    cohort: Cohort
    start: int = 0
    scale: float = 1


def cohorts(portfolio: Portfolio, assumptions: Assumptions, years: int, make: MakeSampler) -> list[Cohort]:
    """The portfolio, sorted by rule of revaluation and then by the years left to run."""
    groups = defaultdict(list)
    for generation in sorted(portfolio.generations, key=lambda generation: generation.years):
        groups[_rule(generation)].append(generation)
    return [
        Cohort(group[first : first + _LARGEST_COHORT], assumptions, years, make)
        for group in groups.values()
        for first in range(0, len(group), _LARGEST_COHORT)
    ]


def working_memory(portfolio: Portfolio, years: int, threads: int | None) -> int:
    """Roughly the bytes needed besides the results: the cohorts' tables, and each thread's scratch arrays."""
    policies = sum(len(generation.sums_insured) for generation in portfolio.generations)
    tables = 3 * policies + len(portfolio.generations) * (1500 + 80 * min(years, portfolio.years))
    scratch = 3 * policies + (20 * _AT_A_TIME + 80 * running.BLOCK) * years
    return 8 * (tables + running.thread_count(threads) * scratch)


def on_paths(rates: Floats | Moments, name: str, paths: int, years: int, seed: int) -> Floats:
    """Assumed returns or inflation, as paths × years."""
    if isinstance(rates, Moments):
        random = np.random.RandomState(running.bits(seed, running.RETURNS))
        drawn = rates.mean + rates.sd * skewed_shocks(random, rates.skewness, (years, paths)).T
        if drawn.min() <= -1:
            raise ValueError(f"On some paths {name} fall to {drawn.min():.0%}. Lower their sd, which is a fraction.")
        return drawn
    if rates.ndim == 2 and (len(rates) != paths or rates.shape[1] < years):
        raise ValueError(
            f"{name} has {len(rates):,} paths of {rates.shape[1]} years, but the run has {paths:,} paths of {years} "
            "years. Make the paths agree, and give a rate for every year."
        )
    return np.broadcast_to(in_years(rates, np.arange(years)), (paths, years))


def run(
    intakes: list[Intake], returns: Floats | None, inflation: Floats, seed: int, threads: int | None, progress: bool
) -> dict[str, Floats]:
    """Each of the RESULTS as paths × years, for all the intakes. Without `returns`, each earns its technical rate."""
    paths, years = inflation.shape
    results = {name: np.zeros((paths, years)) for name in RESULTS}
    insured = np.zeros(years)
    for intake in intakes:
        insured[intake.start :] += intake.cohort.insured

    def work(block: slice) -> None:
        prices = opening_index(inflation[block])
        for number, intake in enumerate(intakes):
            cohort, later = intake.cohort, slice(intake.start, years)
            bits = running.bits(seed, running.DECREMENTS, number, block.start)
            span = min(cohort.years, years - intake.start)
            here = block, slice(intake.start, intake.start + span)
            total = {name: each[:, :span] for name, each in cohort.totals(bits, len(prices)).items()}

            j = np.full(prices.shape, cohort.i_star) if returns is None else returns[block]
            rate = cohort.revaluation(j[:, later], inflation[block, later])
            index, size = opening_index(rate), intake.scale * prices[:, intake.start, None]
            Q, I = size * index[:, :span], intake.scale * prices[:, here[1]]
            found = accounts(total, cohort.i_star, j[:, here[1]], Q, I, rate[:, :span])
            found |= {name: total[name] for name in COUNTS} | {name: total[name] * size for name in SUMS}
            for name, each in found.items():
                results[name][here] += each
            results["revaluation_index"][block, later] += index * (cohort.insured / insured[later])

    running.in_blocks(work, paths, threads, progress)
    return results


def opening_index(rates: Floats) -> Floats:
    """The index at the start of each year: 1 in the first, and then compounded at these rates."""
    return np.hstack([np.ones((len(rates), 1)), np.cumprod(1 + rates[:, :-1], axis=1)])


def _rule(generation: Generation) -> tuple[float, float, float]:
    return generation.tariff.basis.interest, generation.participation, generation.indexation
