"""An exercise keeps its id, and a student id keeps its numbers, in every release."""

import json

import pytest

from tools.record_numbers import RECORD, entry, exercises

RECORDED = json.loads(RECORD.read_text(encoding="utf-8"))
EXERCISES = exercises()


def test_every_exercise_is_recorded():
    assert sorted(set(EXERCISES) - set(RECORDED)) == [], "run tools/record_numbers.py"


@pytest.mark.parametrize("name", RECORDED)
def test_numbers_and_answer_are_as_recorded(name):
    assert name in EXERCISES, "a released exercise must keep its id"
    now, then = entry(EXERCISES[name]), RECORDED[name]
    assert now["numbers"] == then["numbers"], "students' numbers have changed: add a new exercise instead"
    assert now["answer"] == pytest.approx(then["answer"], rel=1e-6), "edit the record only to correct a wrong answer"
