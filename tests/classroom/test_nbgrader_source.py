"""The nbgrader sources, released and graded by nbgrader itself."""

import os
import subprocess
import sys

import nbformat
import pytest

from actuarial_course.classroom.building import build_lessons
from actuarial_course.classroom.lessons import all_lessons, find_lesson
from actuarial_course.classroom.nbgrader_source import assert_right, nbgrader_source
from actuarial_course.exercises import load_exercises

LESSON = find_lesson("04")


def graded_cells(notebook):
    return {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells if "nbgrader" in cell.metadata}


def memorised(problem):
    """A function that knows the answers to the visible check, and no others."""
    name = problem.exercise.id
    return (
        f"{problem.solved_code.replace(f'def {name}(', 'def honest(')}\n"
        f"seen = [repr(list(trial.values())) for trial in exercises.{name}.trials()]\n"
        f"def {name}(*values):\n"
        "    return honest(*values) * (repr([np.asarray(v).tolist() for v in values]) in seen)"
    )


def test_nbgrader_releases_and_grades_a_lesson(tmp_path):
    api = pytest.importorskip("nbgrader.api", reason="nbgrader is an optional extra: pip install .[nbgrader]")

    def nbgrader(*arguments):
        private = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"], str(tmp_path / "jupyter"))
        private["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), *os.get_exec_path()])  # it runs alembic
        command = [sys.executable, "-m", "nbgrader", *arguments, LESSON.name, "--CourseDirectory.course_id=life"]
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | private, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    build_lessons([LESSON], tmp_path, format="nbgrader")
    nbgrader("generate_assignment")
    released = nbformat.read(tmp_path / "release" / LESSON.name / LESSON.path.name, as_version=4)
    cells = graded_cells(released)
    problems = list(load_exercises("04", "0042"))
    for problem in problems:
        kept = [line for line in cells[problem.exercise.id].source.splitlines() if not line.lstrip().startswith("#")]
        assert [line.strip() for line in kept if not line.startswith("def ")] == ["raise NotImplementedError()"]
        assert "secret" not in cells[f"test-{problem.exercise.id}"].source
        cells[problem.exercise.id].source = problem.solved_code

    # A student with numbers of her own gets all right but three: a blank, a wrong one with its test erased, a cheat.
    parameters = next(cell for cell in released.cells if "parameters" in cell.metadata.get("tags", []))
    parameters.source = parameters.source.replace('"demo"', '"0042"')
    blank, wrong, *_ = (problem.exercise.id for problem in problems if problem.exercise.kind == "number")
    cheat = next(problem for problem in problems if problem.exercise.kind == "function")
    cells[blank].source = "raise NotImplementedError()"
    cells[wrong].source += f"\n{wrong} *= 1.01"
    cells[f"test-{wrong}"].source = "pass"
    cells[cheat.exercise.id].source = memorised(cheat)
    submitted = tmp_path / "submitted" / "0042" / LESSON.name / LESSON.path.name
    submitted.parent.mkdir(parents=True)
    nbformat.write(released, submitted)
    nbgrader("autograde")

    with api.Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        grades = book.find_submission_notebook(LESSON.name, LESSON.name, "0042").grades
        marks = {grade.name.removeprefix("test-"): grade.score for grade in grades}
    lost = dict.fromkeys([blank, wrong, cheat.exercise.id], 0)
    assert marks == {problem.exercise.id: problem.exercise.marks for problem in problems} | lost
    graded = nbformat.read(tmp_path / "autograded" / "0042" / LESSON.name / LESSON.path.name, as_version=4)
    visible = next(cell for cell in graded.cells if f"{cheat.exercise.id}.check(" in cell.source)
    assert "Right" in visible.outputs[0].data["text/plain"]  # so it was the hidden test that caught the cheat


@pytest.mark.parametrize("lesson", all_lessons(), ids=lambda lesson: lesson.name)
def test_every_source_passes_its_own_tests(lesson):
    notebook = nbgrader_source(lesson, "0042")
    nbformat.validate(notebook)
    cells = graded_cells(notebook)
    assert len(cells) == 2 * len(list(load_exercises(lesson.number, "0042")))
    names = {"student_id": "0042"}
    for cell in cells.values():
        exec(cell.source, names)


def test_a_failed_test_gives_the_verdict():
    with pytest.raises(AssertionError, match="Not answered yet"):
        assert_right("04", "bridge_cost", "demo", ...)
