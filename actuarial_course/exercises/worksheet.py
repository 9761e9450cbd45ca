"""All the exercises of a lesson, or of a lecturer's own file, for one student."""

import importlib
import pkgutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import ModuleType

from actuarial_course.exercises.draws import student_key
from actuarial_course.exercises.exercise import Exercise
from actuarial_course.exercises.problem import Problem

_PREFIX = "lesson_"


class Worksheet:
    """One student's problems, in order. Each is an attribute named after its exercise: `exercises.discounted`."""

    def __init__(self, exercises: Sequence[Exercise], student_id: str | int) -> None:
        student_key(student_id)
        self.student_id = str(student_id).strip()
        self._problems = {e.id: Problem(e, self.student_id, number) for number, e in enumerate(exercises, start=1)}

    def __iter__(self) -> Iterator[Problem]:
        return iter(self._problems.values())

    def __getattr__(self, name: str) -> Problem:
        problems = self.__dict__.get("_problems", {})
        if name not in problems:
            raise AttributeError(f"There is no exercise called {name!r}. The exercises are: {', '.join(problems)}.")
        problem: Problem = problems[name]
        return problem

    def __dir__(self) -> list[str]:
        return list(self._problems)

    def __repr__(self) -> str:
        return f"{len(self._problems)} exercises, with the numbers of student {self.student_id!r}."


def load_exercises(lesson: str, student_id: str | int) -> Worksheet:
    """A lesson's exercises, with numbers drawn from `student_id`.

    >>> load_exercises("00", student_id="0012345")
    3 exercises, with the numbers of student '0012345'.
    """
    numbers = lessons_with_exercises()
    if lesson not in numbers:
        raise ValueError(f"There is no lesson {lesson!r}. Give its number in quotes: one of {', '.join(numbers)}.")
    return Worksheet(exercises_in(importlib.import_module(f"{__package__}.{_PREFIX}{lesson}")), student_id)


def lessons_with_exercises() -> list[str]:
    """The two-digit number of every lesson that has a module of exercises."""
    names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    return sorted(name.removeprefix(_PREFIX) for name in names if name.startswith(_PREFIX))


def exercises_in(module: ModuleType) -> list[Exercise]:
    """The exercises that a module defines, in the order in which it defines them."""
    return [value for value in vars(module).values() if isinstance(value, Exercise)]
