"""Exposure to risk, and the crude rates that it gives.

Take one year of age, ]x, x+1]. A life comes into view when a fraction r of it has passed, and leaves at s (the window
closes), at k (an exit for another cause) or at t (an exit for the cause under study, such as death). Then

    central exposure   Eᶜ = Σ (s − r) + Σ (k − r) + Σ (t − r)        m = θ / Eᶜ
    initial exposure   E  = Σ (s − r) + Σ (k − r) + Σ (1 − r)        q = θ / E

where θ counts the exits for that cause. Only a life's first and last years are fractional. So no row is made for each
life and year: a running total counts the lives present in each year, and the two broken ends are taken off it.
"""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from actuarial_course._checks import Floats, Integers
from actuarial_course.experience import _calendar as calendar
from actuarial_course.experience._calendar import Date
from actuarial_course.experience._causes import Cause, has_cause, warn
from actuarial_course.experience._spells import AgeRule, Clock, Reference, Spells, columns_of
from actuarial_course.experience.census import checked
from actuarial_course.files import Source

TOTALS = ["events", "initial_exposure", "central_exposure"]
_MANY_DEATHS = 20  # in a year: too many for the next year to have none by chance
_BLOCK = 65_536  # lives at a time: few enough for the processor's cache


def exposure(
    census: Source,
    start: Date | None = None,
    end: Date | None = None,
    *,
    reference: Reference | None = None,
    by: str | Sequence[str] = "age",
    cause: Cause = "death",
    age_rule: AgeRule | None = None,
    valuation_date: Date | None = None,
    weight: str | None = None,
) -> pd.DataFrame:
    """An experience study: the `by` columns, events, initial_exposure, central_exposure, q = θ / E and m = θ / Eᶜ.

    The window runs from the beginning of `start` to the end of `end`; a census of ages takes none.

    - `reference` is `"policy_year"` (the default with dates), `"life_year"` (with ages) or `"calendar_year"`.
    - `by` takes `"age"`, `"issue_age"`, `"duration"` (age − issue_age, from 0), `"year"` (the calendar year in
      which the reference year opens) and any column of the census. `[]` gives the totals.
    - `cause` is one cause of exit, or a list of causes to count together.
    - `age_rule` is `"rounded"` (the default) or `"truncated"`, in policy and calendar years.
    - `valuation_date` gives the day and month on which the calendar year opens, if not 1 January.
    - `weight` names a column, such as the sum insured, by which each life is multiplied. The number of exits is then
      kept in a last column, `event_count`.

    >>> census = pd.DataFrame({"issue_age": [40, 40], "issue_date": ["2018-01-01", "2018-01-01"],
    ...                        "exit_date": [None, "2019-03-14"], "exit_cause": [None, "death"]})
    >>> exposure(census, "2018-01-01", "2019-12-31").round(3)
       age  events  initial_exposure  central_exposure    q      m
    0   40       0               2.0               2.0  0.0  0.000
    1   41       1               2.0               1.2  0.5  0.833
    """
    census = checked(census)
    clock = Clock.of(census, start, end, reference, age_rule, valuation_date)
    by = _grouping(census, by)
    events = has_cause(census["exit_cause"], cause)
    if clock.window is not None:
        _query_window(census, *clock.window)
    weights = None if weight is None else _weights(census, weight)
    columns = {name: pd.factorize(census[name], use_na_sentinel=False) for name in by if name not in _scales(census)}

    lives, parts = columns_of(census), []
    for low in range(0, max(len(census), 1), _BLOCK):
        spells = clock.spells({name: values[low : low + _BLOCK] for name, values in lives.items()})
        rows = low + spells.rows
        labels = {name: codes[rows] for name, (codes, _) in columns.items()}
        parts.append(_cells(spells, by, labels, events[rows] & spells.left, None if weights is None else weights[rows]))

    cells = pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    for name, (_, values) in columns.items():
        cells[name] = values.take(cells[name].to_numpy())
    study = with_rates(total(cells, by, [*TOTALS, "event_count"]))
    study = study.astype(dict.fromkeys(TOTALS, float))
    counts = study.pop("event_count")
    return study.assign(events=counts) if weight is None else study.assign(event_count=counts)


def total(cells: pd.DataFrame, by: list[str], columns: list[str]) -> pd.DataFrame:
    """The sums of `columns` for each value of `by`, a missing value included; one row if `by` is empty."""
    if not by:
        return pd.DataFrame({name: [cells[name].sum()] for name in columns})
    return cells.groupby(by, dropna=False, observed=True, as_index=False)[columns].sum()


def with_rates(study: pd.DataFrame) -> pd.DataFrame:
    """`study` with its crude q and m, which are NaN where there is no exposure."""
    initial, central = study["initial_exposure"], study["central_exposure"]
    return study.assign(q=study["events"] / initial.where(initial > 0), m=study["events"] / central.where(central > 0))


def _query_window(census: pd.DataFrame, start: int, end: int) -> None:
    """A window wider than the records adds exposure in which no death can be seen, and so lowers every rate."""
    died = calendar.days(census["exit_date"].to_numpy()[(census["exit_cause"] == "death").to_numpy()])
    if len(died) < _MANY_DEATHS:
        return
    for edge, outwards, which, name in ((died.min(), -365, "before", "start"), (died.max(), 365, "after", "end")):
        if start <= edge + outwards <= end and np.sum(np.abs(died - edge) < 365) >= _MANY_DEATHS:
            issued, exited = calendar.days(census["issue_date"]), calendar.days(census["exit_date"])
            inside, beyond = (np.sum((issued <= day) & (day < exited)) for day in (edge - outwards, edge + outwards))
            if beyond > inside / 2:
                warn(
                    f"The census has no death {which} {calendar.dates(edge).astype('datetime64[D]')}, but the window "
                    f"reaches a year or more beyond. If exits were not recorded then, the rates are too low: "
                    f"set {name} to fit the records."
                )


def _cells(
    spells: Spells, by: list[str], labels: dict[str, Integers], event: np.ndarray, weights: Floats | None
) -> dict[str, np.ndarray]:
    """The totals for one block of lives, on a grid with a row for each kind of life and a column for each year."""
    # Age, duration and year all tick together. The grid's columns follow one of them; the others differ from it by
    # an amount that never changes, which is just one more label of the life.
    ahead_of_age = {"age": np.zeros_like(spells.first), "duration": -spells.issue_age}
    if "year" in by and spells.birth is not None:
        ahead_of_age["year"] = spells.birth // calendar.YEAR + calendar.YEAR_ZERO
    ticking = [name for name in ahead_of_age if name in by]
    shift = ahead_of_age[ticking[0] if ticking else "duration"]
    labels = labels | {name: ahead_of_age[name] - shift for name in ticking}
    if "issue_age" in by:
        labels["issue_age"] = spells.issue_age
    kind, example = _kinds(list(labels.values()), len(shift))

    first, last = spells.first + shift, spells.last + shift
    lowest = first.min() if len(first) else 0
    width = last.max(initial=lowest) - lowest + 2
    first, last = kind * width + (first - lowest), kind * width + (last - lowest)

    def add(cell: Integers, amounts: Floats | None = None) -> np.ndarray:
        return np.bincount(cell, amounts, minlength=len(example) * width)

    def present(amounts: Floats | None) -> np.ndarray:
        return (add(first, amounts) - add(last + 1, amounts)).reshape(-1, width).cumsum(axis=1).ravel()

    lives = present(None)
    size = np.ones(len(first)) if weights is None else weights
    unlived = size * (1 - spells.exit)
    central = (lives if weights is None else present(weights)) - add(first, size * spells.entry) - add(last, unlived)
    event = np.flatnonzero(event)
    ended = last[event]
    totals = {
        "events": add(ended, size[event]),
        "initial_exposure": central + add(ended, unlived[event]),
        "central_exposure": central,
        "event_count": add(ended),
    }
    # A life that enters and leaves at the same exact age makes no cell. Nor does the rounding left by a weight of 0.
    used = np.flatnonzero((lives > 0) & ((central > 1e-12 * size.max(initial=0)) | (totals["event_count"] > 0)))
    row, column = np.divmod(used, width)
    keys = {name: label[example[row]] + (lowest + column if name in ticking else 0) for name, label in labels.items()}
    return keys | {name: np.maximum(values[used], 0) for name, values in totals.items()}


def _kinds(labels: list[Integers], lives: int) -> tuple[Integers, Integers]:
    """A small number for each combination of labels, and one life that has it."""
    kind = np.zeros(lives, dtype=np.int64)
    for label in labels:
        if lives and (spread := np.ptp(label)):
            kind = kind * (spread + 1) + (label - label.min())
            if kind.max() > 1000:  # close the gaps, to keep the grid small
                kind = pd.factorize(kind)[0]
    example = np.zeros(kind.max(initial=-1) + 1, dtype=np.int64)
    example[kind] = np.arange(lives)
    return kind, example


def _scales(census: pd.DataFrame) -> list[str]:
    """The groupings that are worked out, not read from a column. A census's own `year` column keeps its meaning."""
    return ["age", "issue_age", "duration"] + ["year"] * ("issue_date" in census and "year" not in census)


def _grouping(census: pd.DataFrame, by: str | Sequence[str]) -> list[str]:
    names = list(dict.fromkeys([by] if isinstance(by, Hashable) and not isinstance(by, tuple) else by))
    allowed = [name for name in dict.fromkeys([*_scales(census), *census]) if name not in [*TOTALS, "q", "m"]]
    for name in names:
        if name not in allowed:
            raise ValueError(f"by has {name!r}, but it can only have {', '.join(map(repr, allowed))}.")
    return names


def _weights(census: pd.DataFrame, weight: str) -> Floats:
    if not isinstance(weight, str) or weight not in census:
        raise ValueError(
            f"weight is {repr(weight)[:60]}, but it must name a column of the census: {', '.join(map(str, census))}."
        )
    column = census[weight]
    if not pd.api.types.is_numeric_dtype(column) and len(column):
        text = (pd.to_numeric(column.astype(object), errors="coerce").isna() & column.notna()).to_numpy()
        example = f", such as {column[text].iloc[0]!r} for {_some(census[text][:1])}" if text.any() else ""
        raise ValueError(f"The weight column {weight!r} holds text{example}, but it must hold numbers.")
    weights: Floats = column.to_numpy(float, na_value=np.nan)
    bad = ~(np.isfinite(weights) & (weights >= 0))
    if bad.any():
        raise ValueError(f"The weight {weight!r} is missing or negative for {_some(census[bad])}.")
    return weights


def _some(rows: pd.DataFrame) -> str:
    """A few rows of a census by name, for a message."""
    kind, labels = ("id", rows["id"]) if "id" in rows else ("index", rows.index)
    more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
    return f"{kind} {', '.join(map(str, list(labels)[:5]))}{more}"
