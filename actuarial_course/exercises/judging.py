"""Comparing a student's numbers with the right ones and with those of the typical mistakes."""

import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from actuarial_course._checks import Floats

Status = Literal["right", "mistake", "wrong", "invalid", "unanswered"]

_OPENINGS = {
    "right": "✓ Right.",
    "mistake": "✗ Not yet.",
    "wrong": "✗ Not yet.",
    "invalid": "✗ This answer cannot be checked.",
    "unanswered": "○ Not answered yet.",
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a check found. "mistake" is a recognised wrong answer; "invalid" is not the kind of thing asked for.

    `message` is Markdown. Whatever it quotes from the student stands inside backticks.
    """

    status: Status
    message: str = ""

    def __repr__(self) -> str:
        return f"{_OPENINGS[self.status]} {self.message}".rstrip()

    def _repr_markdown_(self) -> str:
        return f"**{_OPENINGS[self.status]}** {self.message}".rstrip()


UNANSWERED = Verdict("unanswered", "Replace the `...` in the cell above, run that cell, then run this one.")


def quoted(text: str) -> str:
    """A student's text as one short Markdown code span, from which it cannot break out."""
    return "`" + " ".join(text.replace("`", "'").split())[:200] + "`"


def judge_numbers(
    answers: Sequence[Any],
    right: Sequence[Any],
    mistakes: Callable[[], Mapping[str, Sequence[Any]]],
    tolerance: float,
    margin: float,
) -> Verdict:
    """Judge a list of results (one for a number exercise, one for each trial of a function) as a whole."""
    arrays = [_as_array(answer, np.shape(expected)) for answer, expected in zip(answers, right, strict=True)]
    if refusals := [array for array in arrays if isinstance(array, Verdict)]:
        return refusals[0]
    got, target = _joined(arrays), _joined(right)

    def distance(candidate: Floats) -> float:
        """The worst error as a multiple of what is allowed, so that at most 1 is a match."""
        if candidate.shape != got.shape or not np.isfinite(candidate).all():
            return np.inf
        with np.errstate(over="ignore"):
            return float(np.max(np.abs(got - candidate) / np.maximum(tolerance * np.abs(candidate), margin + 1e-300)))

    # The nearest candidate wins, so a listed mistake is never passed, even if it falls within the tolerance.
    to_right = distance(target)
    to_mistake, message = min(((distance(_joined(r)), m) for m, r in mistakes().items()), default=(np.inf, ""))
    if to_right <= min(1, to_mistake):
        return Verdict("right")
    if to_mistake <= 1:
        return Verdict("mistake", message)
    for factor, advice in _SLIPS:
        if distance(target * factor) <= 1:
            return Verdict("wrong", advice)
    if to_right <= 10:
        return Verdict("wrong", "It is close. Keep every digit until the last step, and check the ages and terms.")
    return Verdict("wrong", "That is not the right value, nor one of the usual slips. Try `.hint()`.")


_SLIPS = (
    (-1, "The size is right, but the sign is not."),
    (100, "It is 100 times too large. Rates are fractions here: 0.04, not 4."),
    (1000, "It is 1,000 times too large. Check the units: rates are fractions, not per mille."),
    (0.01, "It is 100 times too small. Check the units."),
    (0.001, "It is 1,000 times too small. Check the units, and write thousands without a dot: 12500, not 12.500."),
)


def _joined(results: Sequence[Any]) -> Floats:
    return np.concatenate([np.asarray(result, dtype=float).ravel() for result in results])


def _as_array(answer: Any, shape: tuple[int, ...]) -> Floats | Verdict:
    """The answer as floats of the expected shape, or a kind word on why it is not."""
    wanted = _describe(shape)
    if answer is ...:
        return UNANSWERED
    if answer is None:
        return Verdict("invalid", f"It is `None`, where {wanted} is needed. Is a `return` missing, or did you `print`?")
    if isinstance(answer, str):
        return Verdict("invalid", f"It is text, where {wanted} is needed. Leave out the quotes and any units.")
    try:
        items = np.asarray(answer, dtype=object)
        numeric = all(isinstance(x, numbers.Real | Decimal) and not isinstance(x, bool) for x in items.flat)
        array = items.astype(float) if numeric else None
    except Exception:  # a student's object can fail in any way
        array = None
    if array is None:
        return Verdict("invalid", f"It is a {quoted(type(answer).__name__)}, where {wanted} is needed.")
    if array.squeeze().shape != tuple(n for n in shape if n != 1):
        comma = isinstance(answer, tuple) and not shape
        advice = " A comma makes a pair in Python: write 1234.5, not 1,234.5 or 1234,5." if comma else ""
        return Verdict("invalid", f"It is {_describe(array.shape)}, where {wanted} is needed.{advice}")
    if not np.isfinite(array).all():
        return Verdict("invalid", "It holds `nan` or `inf`. Look for a division by zero, or a missing value.")
    return array


def _describe(shape: tuple[int, ...]) -> str:
    if not shape:
        return "a single number"
    return f"a list of {shape[0]} numbers" if len(shape) == 1 else f"an array of shape {shape}"
