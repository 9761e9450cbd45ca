"""Add new exercises to the record of students' numbers. An entry that is there already is never changed.

Run from the root of a clone: python tools/record_numbers.py
"""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from actuarial_course.exercises import Exercise, Problem, load_exercises
from actuarial_course.exercises.draws import call_with
from actuarial_course.exercises.worksheet import lessons_with_exercises

RECORD = Path(__file__).parents[1] / "tests" / "exercises" / "lasting_numbers.json"
STUDENTS = ["0012345", "demo", "Zoë O'Neill", *(f"s{k}" for k in range(30))]


def exercises() -> dict[str, Exercise]:
    """Every exercise, by its lesson and id."""
    return {f"{n}.{p.exercise.id}": p.exercise for n in lessons_with_exercises() for p in load_exercises(n, "demo")}


def entry(exercise: Exercise) -> dict[str, Any]:
    """A digest of many students' numbers, and the first student's answer."""
    problems = [Problem(exercise, student) for student in STUDENTS]
    if exercise.kind == "choice":
        letters = "".join(problem.solved_code[-2] for problem in problems)
        return {"numbers": letters, "answer": []}
    cases = [problem.given if exercise.kind == "number" else problem.trials()[0] for problem in problems]
    text = json.dumps([{name: _figures(value) for name, value in case.items()} for case in cases], sort_keys=True)
    arrays = {name: np.array(value) if isinstance(value, list) else value for name, value in cases[0].items()}
    answer = np.ravel(call_with(exercise.solve, arrays))[:3]
    return {"numbers": hashlib.sha256(text.encode()).hexdigest()[:16], "answer": [float(f"{x:.8g}") for x in answer]}


def _figures(value: Any) -> list[str]:
    """To ten figures, so that the last bit of a derived number does not count."""
    return [item if isinstance(item, str) else f"{item:.10g}" for item in np.ravel(value).tolist()]


if __name__ == "__main__":
    record = json.loads(RECORD.read_text(encoding="utf-8")) if RECORD.exists() else {}
    new = {name: entry(exercise) for name, exercise in exercises().items() if name not in record}
    lines = [f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in sorted((record | new).items())]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")
    print(f"Added {len(new)} exercises to {RECORD}.")
