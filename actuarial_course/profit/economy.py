"""Inflation and the returns on four classes of asset.

Inflation f follows Wilkie's autoregression, and each bond yield j follows Pentikäinen's, in which yields catch up with
the inflation of earlier years:

    f(t+1) = fₘ + a · (f(t) − fₘ) + c · ξ(t+1)
    j(t+1) = jₘ + a₁ · (j(t) − jₘ) + [a₂ · f(t−1) + (1 − a₂) · f(t−2) − fₘ] + c₁ · ξ(t+1)

One shock ξ drives all three. It has mean 0 and variance 1, and is skewed: at skewness 1, ξ + 2 is a gamma variable of
shape 4 and rate 2. The default parameters are those of Italian university lecture notes, from a time of high inflation.

The market values are our own choice. A bond of duration D changes in price by the factor [(1 + j(t)) / (1 + j(t+1))]ᴰ.
Shares and property pay a fixed rate of income, and their prices follow inflation, real growth g and a normal shock ε:

    price(t+1) / price(t) = (1 + f(t+1)) · (1 + g) · exp(σ · ε − σ² / 2)
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from actuarial_course import _checks as check
from actuarial_course._checks import Floats
from actuarial_course.profit import _running as running
from actuarial_course.profit.approximations import skewed_shocks
from actuarial_course.profit.simulation import by_year, checked_years

ASSETS = ("short_bonds", "long_bonds", "shares", "property")
_RATE = check.LOWEST_INTEREST, 0.99, " (a fraction, not percent)"
_SHARE = 0, 1, " (a fraction, not percent)"
_STABLE = -0.999, 0.999, ", or the process never settles"


def _check_fields(instance: object, **ranges: tuple[float, float, str]) -> None:
    for name, allowed in ranges.items():
        vars(instance)[name] = check.single(check.real(getattr(instance, name), name, *allowed), name)


@dataclass(frozen=True, kw_only=True)
class Inflation:
    """Wilkie's model: the `mean` fₘ, the `persistence` a, the `volatility` c, and the `skewness` of the shock.

    >>> Inflation(mean=0.02)
    Inflation(mean=0.02, persistence=0.7, volatility=0.025, skewness=1.0)
    """

    mean: float = 0.06
    persistence: float = 0.7
    volatility: float = 0.025
    skewness: float = 1.0

    def __post_init__(self) -> None:
        _check_fields(self, mean=_RATE, persistence=_STABLE, volatility=_SHARE, skewness=(-10, 10, ""))


@dataclass(frozen=True, kw_only=True)
class Bonds:
    """Pentikäinen's model: the `mean` yield jₘ, the `persistence` a₁, the `volatility` c₁ and the `lag_weight` a₂.

    `duration` is the bonds' sensitivity to their yield, in years. At 0 their price never moves.

    >>> Bonds(mean=0.09, persistence=0.2, volatility=0.004, duration=4).lag_weight
    0.5
    """

    mean: float
    persistence: float
    volatility: float
    lag_weight: float = 0.5
    duration: float = 0.0

    def __post_init__(self) -> None:
        _check_fields(self, mean=_RATE, persistence=_STABLE, volatility=_SHARE, lag_weight=_SHARE, duration=(0, 50, ""))


@dataclass(frozen=True, kw_only=True)
class RealAsset:
    """Shares or property: the rate of `income`, the real `growth` g of the price, and its `volatility` σ.

    >>> RealAsset(income=0.03, growth=0.02, volatility=0.18)
    RealAsset(income=0.03, growth=0.02, volatility=0.18)
    """

    income: float
    growth: float
    volatility: float

    def __post_init__(self) -> None:
        _check_fields(self, income=_SHARE, growth=_RATE, volatility=_SHARE)


@dataclass(frozen=True, kw_only=True, repr=False)
class Economy:
    """A model for inflation and for each class of asset. `correlation` is between the shocks to shares and property.

    Any model that is left out is that of an age of high inflation.

    >>> Economy()
    Economy: inflation 6%; mean yields 8% short and 9% long; volatility of shares 18%, of property 8%
    >>> Economy().long_bonds
    Bonds(mean=0.09, persistence=0.2, volatility=0.004, lag_weight=0.5, duration=4.0)
    """

    inflation: Inflation = field(default_factory=Inflation)
    short_bonds: Bonds = field(default_factory=lambda: Bonds(mean=0.08, persistence=0.1, volatility=0.010))
    long_bonds: Bonds = field(default_factory=lambda: Bonds(mean=0.09, persistence=0.2, volatility=0.004, duration=4))
    shares: RealAsset = field(default_factory=lambda: RealAsset(income=0.03, growth=0.03, volatility=0.18))
    property: RealAsset = field(default_factory=lambda: RealAsset(income=0.04, growth=0.0, volatility=0.08))
    correlation: float = 0.5

    def __post_init__(self) -> None:
        kinds = Inflation, Bonds, Bonds, RealAsset, RealAsset
        for name, kind in zip(("inflation", *ASSETS), kinds, strict=True):
            if not isinstance(given := getattr(self, name), kind):
                raise ValueError(f"{name} is {repr(given)[:60]}, but it must be made with {kind.__name__}(...).")
        _check_fields(self, correlation=(-1, 1, ""))

    @classmethod
    def low_inflation(cls) -> Economy:
        """The same models, with illustrative parameters for inflation near 2%. They are fitted to no data.

        >>> Economy.low_inflation()
        Economy: inflation 2%; mean yields 3% short and 4% long; volatility of shares 18%, of property 8%
        """
        return cls(
            inflation=Inflation(mean=0.02, volatility=0.008),
            short_bonds=Bonds(mean=0.03, persistence=0.1, volatility=0.004),
            long_bonds=Bonds(mean=0.04, persistence=0.2, volatility=0.002, duration=4),
        )

    def simulate(self, *, years: int, paths: int = 10_000, seed: int | None = None) -> Scenarios:
        """Random futures, each starting with inflation and the yields at their means.

        >>> Economy().simulate(years=10, paths=500, seed=1).income["long_bonds"].shape
        (500, 10)
        """
        years, paths, seed = checked_years(years), running.count(paths, "paths"), running.chosen_seed(seed)
        running.check_memory(paths, years, arrays=16)
        streams = [np.random.RandomState(running.bits(seed, running.ECONOMY, k)) for k in range(3)]
        shocks = skewed_shocks(streams[0], self.inflation.skewness, (years, paths))
        # Each process is carried as its excess over its mean, with time running down the rows.
        excess = _autoregression(self.inflation.persistence, self.inflation.volatility * shocks)
        inflation = _above_minus_one(self.inflation.mean + excess[1:], "inflation")
        lagged = np.vstack([np.zeros((2, paths)), excess])  # row t holds the excess at t − 2

        income, gains = {}, {}
        for name, bonds in (("short_bonds", self.short_bonds), ("long_bonds", self.long_bonds)):
            catch_up = bonds.lag_weight * lagged[1 : years + 1] + (1 - bonds.lag_weight) * lagged[:years]
            j = bonds.mean + _autoregression(bonds.persistence, catch_up + bonds.volatility * shocks)
            income[name] = _above_minus_one(j[1:], f"the yield of {name}")
            gains[name] = ((1 + j[:-1]) / (1 + j[1:])) ** bonds.duration - 1

        market, own = (stream.standard_normal((years, paths)) for stream in streams[1:])
        own = self.correlation * market + np.sqrt(1 - self.correlation**2) * own
        for name, asset, shock in (("shares", self.shares, market), ("property", self.property, own)):
            income[name] = np.full((years, paths), asset.income)
            real = (1 + asset.growth) * np.exp(asset.volatility * shock - asset.volatility**2 / 2)
            gains[name] = (1 + inflation) * real - 1
        by_path = (running.Arrays({name: rates.T for name, rates in each.items()}) for each in (income, gains))
        return Scenarios(running.sealed(inflation.T), next(by_path), next(by_path), seed)

    def __repr__(self) -> str:
        return (
            f"Economy: inflation {self.inflation.mean * 100:g}%; mean yields {self.short_bonds.mean * 100:g}% short "
            f"and {self.long_bonds.mean * 100:g}% long; volatility of shares {self.shares.volatility * 100:g}%, "
            f"of property {self.property.volatility * 100:g}%"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Scenarios:
    """What `Economy.simulate` returns: `inflation`, and each asset's rates of `income` and `gains`, as paths × years.

    The assets are short_bonds, long_bonds, shares and property. Income is paid in cash; gains are changes in price.

    >>> Economy().simulate(years=10, paths=500, seed=1)
    Scenarios of inflation and returns: 500 paths of 10 years, seed 1
    """

    inflation: Floats
    income: Mapping[str, Floats]
    gains: Mapping[str, Floats]
    seed: int

    def to_frame(self, *, path: int | None = None) -> pd.DataFrame:
        """Inflation and each asset's total return, as the mean or on one `path`, by `year`."""
        returns = {name: self.income[name] + self.gains[name] for name in ASSETS}
        return by_year({"inflation": self.inflation, **returns}, path, first=1)

    def __repr__(self) -> str:
        paths, years = self.inflation.shape
        return f"Scenarios of inflation and returns: {paths:,} paths of {years} years, seed {self.seed}"


def _autoregression(persistence: float, pushes: Floats) -> Floats:
    """x(0) = 0 and x(t+1) = persistence · x(t) + pushes[t]."""
    x = np.zeros((len(pushes) + 1, pushes.shape[1]))
    for t, push in enumerate(pushes):
        x[t + 1] = persistence * x[t] + push
    return x


def _above_minus_one(rates: Floats, name: str) -> Floats:
    if rates.min() <= -1:
        raise ValueError(f"On some paths {name} falls to {rates.min():.0%}. Lower the volatility or the persistence.")
    return rates
