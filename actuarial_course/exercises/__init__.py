"""Exercises that draw their numbers from a student's id and recognise the usual mistakes.

A student calls `load_exercises`. An author, or a lecturer writing an exam, uses the three decorators.
"""

from actuarial_course.exercises.draws import Several
from actuarial_course.exercises.exercise import Exercise, choice_exercise, function_exercise, number_exercise
from actuarial_course.exercises.judging import Verdict
from actuarial_course.exercises.problem import Problem
from actuarial_course.exercises.worksheet import Worksheet, load_exercises

__all__ = [
    "Exercise",
    "Problem",
    "Several",
    "Verdict",
    "Worksheet",
    "choice_exercise",
    "function_exercise",
    "load_exercises",
    "number_exercise",
]
