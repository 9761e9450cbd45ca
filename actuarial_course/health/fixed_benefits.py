"""Benefits that the policy fixes in advance, as functions of something that can be assessed.

An accident policy pays a share of the sum insured that depends on the degree of permanent disability g. With a
deductible f it pays nothing up to g = f, and above it

    franchise: g          absolute: g − f          absorbed: (g − f) / (1 − f)

Income protection pays at most a share of earnings, b ≤ α·w, and the share may fall from one band of income to the
next. A long-term-care annuity is a step function of a score of dependence.
"""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from actuarial_course import _checks as check
from actuarial_course._checks import Floats, Numbers

_ROUNDING = 1e-9
"""A score or degree this near a threshold is on it: 0.1 + 0.2 must not count as more than 0.3."""


def accident_benefit(
    degree: ArrayLike,
    *,
    benefit: ArrayLike = 1,
    deductible: float = 0,
    kind: Literal["franchise", "absolute", "absorbed"] | None = None,
    absorbed_at: float = 1,
) -> Numbers:
    """The lump sum for a `degree` of permanent disability, from 0 to 1, out of a sum insured of `benefit`.

    Nothing is paid unless the degree exceeds the `deductible`. Above it, a "franchise" pays the whole degree, and an
    "absolute" deductible is taken off. An "absorbed" one is taken off too, but shrinks in a straight line to nothing
    at the degree `absorbed_at`.

    >>> kinds = ["franchise", "absolute", "absorbed"]
    >>> [round(accident_benefit(0.4, benefit=1000, deductible=0.2, kind=kind)) for kind in kinds]
    [400, 200, 250]
    """
    g = check.probability(degree, "degree")
    f = check.single(check.probability(deductible, "deductible"), "deductible")
    gone = check.single(check.probability(absorbed_at, "absorbed_at"), "absorbed_at")
    if f > 0 or kind is not None:
        check.one_of(kind, "kind", ("franchise", "absolute", "absorbed"))  # type: ignore[arg-type]
    if kind == "absorbed":
        check.refuse(gone, gone <= f, "absorbed_at", f"above the deductible, {f:g}")
        taken_off = np.interp(g, [f, gone], [f, 0])
    else:
        check.refuse(gone, gone != 1, "absorbed_at", "left out unless kind is 'absorbed'")
        taken_off = np.full_like(g, f if kind == "absolute" else 0)
    return check.result(check.real(benefit, "benefit", low=0) * np.where(g > f + _ROUNDING, g - taken_off, 0))


def income_limit(
    income: ArrayLike, share: float | Mapping[float, float], *, cap: float | None = None, other_benefits: ArrayLike = 0
) -> Numbers:
    """The largest yearly disability benefit that may be insured: min(share · income, max(cap − other_benefits, 0)).

    `share` is one fraction, or a mapping from the income at which each band starts to the share of the income inside
    that band. The `cap` is on disability benefits from all sources together.

    >>> income_limit(40_000, {0: 0.6, 25_000: 0.5}, cap=180_000)
    22500.0
    """
    earned = check.real(income, "income", low=0)
    starts, shares = _steps(share if isinstance(share, Mapping) else {0: share}, "share")
    check.refuse(starts[0], starts[0] != 0, "The start of the first band of share", "0, as in {0: 0.6, 25_000: 0.5}")
    allowed = np.clip(earned[..., None] - starts, 0, np.diff(starts, append=np.inf)) @ shares
    others = check.real(other_benefits, "other_benefits", low=0)
    if cap is None:
        check.refuse(others, others > 0, "other_benefits", "0 unless you give the cap that they count against")
    room = np.inf if cap is None else check.single(check.real(cap, "cap", low=0, why=", or None for no cap"), "cap")
    return check.result(np.minimum(allowed, np.maximum(room - others, 0)))


def graded_benefit(score: ArrayLike, grades: Mapping[float, float], *, benefit: ArrayLike = 1) -> Numbers:
    """The part of `benefit` paid for a `score`. `grades` maps the lowest score of each grade to the share it pays.

    Scores below every grade are paid nothing. Where a low score means dependence, as on the Barthel index, start
    the grades at 0 and let the shares fall: {0: 1, 5: 0.5, 10: 0}.

    >>> graded_benefit([2, 3, 5, 6], {3: 0.4, 4: 0.7, 6: 1}, benefit=1000)
    array([   0.,  400.,  700., 1000.])
    """
    starts, shares = _steps(grades, "grades")
    grade = np.searchsorted(starts, check.real(score, "score", low=0) + _ROUNDING, side="right")
    return check.result(check.real(benefit, "benefit", low=0) * np.append(0, shares)[grade])


def _steps(steps: Mapping[float, float], name: str) -> tuple[Floats, Floats]:
    """The thresholds of a mapping in increasing order, and the fraction that goes with each."""
    if not isinstance(steps, Mapping) or not steps:
        raise ValueError(f"{name} is {repr(steps)[:60]}, but it must map thresholds to fractions, as in {{3: 0.4}}.")
    starts = check.real(list(steps), f"A threshold of {name}", low=0)
    shares = np.array([check.single(check.probability(share, name), name) for share in steps.values()])
    order = np.argsort(starts)
    return starts[order], shares[order]
