"""The exercise mechanism itself, on exercises small enough to check by eye."""

import hashlib

import numpy as np
import pandas as pd
import pytest

from actuarial_course.exercises import Problem, function_exercise, load_exercises, number_exercise


@number_exercise(
    title="Thirds",
    statement="A third of <<amount:,>>.",
    given={"amount": [1000]},
    hints=["Divide <<amount>> by 3."],
    mistakes={"Nearly a third.": lambda right: right * 1.0002, "A half.": lambda amount: amount / 2},
)
def third(amount):
    # the only step
    return amount / np.float64(3)


@function_exercise(title="Doubles", statement="Double.", trials={"n": range(1, 500), "values": lambda n: [n, n + 1]})
def doubled(values):
    return 2 * values


@pytest.mark.parametrize(
    ("answer", "status", "words"),
    [
        (333.3, "right", ""),
        (pd.Series([333.33]), "right", ""),
        (1000 / 3 * 1.0002, "mistake", "Nearly a third"),  # inside the tolerance, but a listed mistake
        (500, "mistake", "A half"),
        (333, "wrong", "close"),
        (-333.33, "wrong", "sign"),
        (33333, "wrong", "100 times too large"),
        (1e308, "wrong", "hint"),
        (10**400, "invalid", "single number"),
        ((333, 33), "invalid", "comma"),
        ("333.33", "invalid", "quotes"),
        (..., "unanswered", "Replace"),
    ],
)
def test_verdicts(answer, status, words):
    verdict = Problem(third, "a").check(answer)
    assert verdict.status == status and words in verdict.message


def test_a_wrong_function_is_shown_a_case_and_cannot_spoil_the_inputs():
    def in_place(values):
        values *= 2
        return values

    problem = Problem(doubled, "a")
    assert problem.check(in_place).status == "right"
    assert "doubled(np.array([" in problem.check(lambda values: values + 1).message


def test_a_students_error_text_stays_inside_its_code_span():
    def hostile(values):
        raise ValueError("`\n\n<img src=x> `")

    message = Problem(doubled, "a").check(hostile).message
    assert "`ValueError: ' <img src=x> '`" in message


def test_statement_hints_and_solution():
    problem = Problem(third, "a", number=2)
    assert problem.statement == "### Exercise 2. Thirds\n\nA third of 1,000."
    assert problem.hint().endswith("Divide 1000 by 3.") and "has 1 hint." in problem.hint(2)
    assert (
        problem.solved_code == "import numpy as np\n\namount = 1000\n\n# the only step\nthird = amount / np.float64(3)"
    )


def test_numbers_come_from_a_hash_of_the_id_alone():
    digest = int(hashlib.sha256(b'["ab-007", "discounted", "term"]').hexdigest(), 16)
    assert load_exercises("00", " AB-007 ").discounted.given["term"] == 5 + digest % 16
    assert load_exercises("00", "007").discounted.given != load_exercises("00", "7").discounted.given


def test_refusals():
    with pytest.raises(ValueError, match="student_id is ''"):
        load_exercises("00", "")
    with pytest.raises(ValueError, match=r"no lesson 4.*04"):
        load_exercises(4, "a")
    with pytest.raises(AttributeError, match="discounted, expected_value"):
        _ = load_exercises("00", "a").discount
    with pytest.raises(ValueError, match="takes age: add each to its `given`"):
        number_exercise(title="", statement="", given={})(lambda age: age)
