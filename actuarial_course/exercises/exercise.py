"""How an exercise is defined: once, as its own worked solution under a decorator.

The function's name is the exercise's id and the name that the student gives to the answer. Its docstring explains
the solution. In a statement or a hint, `<<age>>` or `<<rate:.1%>>` stands for one of the student's numbers.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from actuarial_course.exercises.draws import Recipe

Solution = Callable[..., Any]
Mistakes = Mapping[str, Callable[..., Any]]

FOUR_FIGURES = 5e-4
"""The greatest relative error of rounding to four significant figures."""


@dataclass(frozen=True)
class Exercise:
    """An exercise before any student's numbers are drawn. Make one with one of the three decorators."""

    kind: Literal["number", "function", "choice"]
    solve: Solution
    title: str
    statement: str
    hints: Sequence[str] = ()
    given: Recipe = field(default_factory=dict)
    trials: Recipe = field(default_factory=dict)
    mistakes: Mistakes = field(default_factory=dict)
    tolerance: float = FOUR_FIGURES
    margin: float = 1e-9
    marks: float = 1

    def __post_init__(self) -> None:
        known = self.trials if self.kind == "function" else self.given
        if unknown := [name for name in self.arguments if name not in known]:
            where = "trials" if self.kind == "function" else "given"
            raise ValueError(f"The exercise {self.id} takes {', '.join(unknown)}: add each to its `{where}`.")
        if not (self.marks > 0 and self.tolerance >= 0 and self.margin >= 0):
            raise ValueError(f"The exercise {self.id} needs marks above 0, and a tolerance and margin of at least 0.")

    @property
    def id(self) -> str:
        """The exercise's lasting name, which is also the name of the answer in a notebook."""
        return self.solve.__name__

    @property
    def arguments(self) -> list[str]:
        """The names of the solution's arguments, in order."""
        return list(inspect.signature(self.solve).parameters)


def number_exercise(
    *,
    title: str,
    statement: str,
    given: Recipe,
    hints: Sequence[str] = (),
    mistakes: Mistakes | None = None,
    tolerance: float = FOUR_FIGURES,
    margin: float = 1e-9,
    marks: float = 1,
) -> Callable[[Solution], Exercise]:
    """An exercise whose answer is a number, or a list of numbers, worked out from the student's `given` values.

    An answer is right within `tolerance` (relative) or `margin` (absolute). `mistakes` maps what to tell the student
    to a function that makes the mistake; it may take any of the given names, and `right`, the right answer.

    >>> @number_exercise(title="Discount", statement="Discount 1 for a year at <<rate:.0%>>.",
    ...                  given={"rate": [0.02, 0.03]}, mistakes={"That accumulates.": lambda right: 1 / right})
    ... def discounted(rate):
    ...     return 1 / (1 + rate)
    >>> discounted.id
    'discounted'
    """
    return lambda solve: Exercise(
        "number", solve, title, statement, hints, given, {}, mistakes or {}, tolerance, margin, marks
    )


def function_exercise(
    *,
    title: str,
    statement: str,
    trials: Recipe,
    hints: Sequence[str] = (),
    mistakes: Mistakes | None = None,
    tolerance: float = FOUR_FIGURES,
    margin: float = 1e-9,
    marks: float = 1,
) -> Callable[[Solution], Exercise]:
    """An exercise whose answer is a function, tried on arguments drawn from `trials`. Lists arrive as NumPy arrays.

    Give `trials` hundreds of combinations or more, so that a grader can try ones that the student has not seen.

    >>> @function_exercise(title="Discount", statement="Write `discount(rate)`.",
    ...                    trials={"rate": [k / 10_000 for k in range(1, 900)]})
    ... def discount(rate):
    ...     return 1 / (1 + rate)
    >>> discount.arguments
    ['rate']
    """
    return lambda solve: Exercise(
        "function", solve, title, statement, hints, {}, trials, mistakes or {}, tolerance, margin, marks
    )


def choice_exercise(
    *, title: str, statement: str, wrong: Mapping[str, str], hints: Sequence[str] = (), marks: float = 1
) -> Callable[[Solution], Exercise]:
    """A question of understanding. The function returns the right option; `wrong` maps each other one to its reply.

    Each student sees the options in an order of their own, and answers with a letter.

    >>> @choice_exercise(title="Interest", statement="Higher interest makes an annuity…",
    ...                  wrong={"dearer.": "Later payments are discounted more, not less."})
    ... def interest_effect():
    ...     return "cheaper."
    >>> interest_effect.kind
    'choice'
    """
    if len(set(wrong.values())) < len(wrong):
        raise ValueError(f"Two wrong options of {title!r} have the same reply: give each its own.")
    mistakes = {reply: _constant(option) for option, reply in wrong.items()}
    return lambda solve: Exercise("choice", solve, title, statement, hints, mistakes=mistakes, marks=marks)


def _constant(option: str) -> Callable[[], str]:
    return lambda: option
