from typer.testing import CliRunner

from actuarial_course.classroom.editions import tagged
from actuarial_course.classroom.lessons import Lesson, all_lessons
from actuarial_course.cli import app


def start(*arguments):
    return CliRunner().invoke(app, ["start", *map(str, arguments), "--no-lab"])


def test_a_second_start_keeps_the_students_work_and_restores_what_is_missing(tmp_path):
    folder = tmp_path / "my course"
    assert start(folder).exit_code == 0
    assert sorted(path.name for path in folder.iterdir()) == [lesson.path.name for lesson in all_lessons()]
    (folder / "04_commutation.ipynb").write_text("my work, even if it is not a notebook")
    (folder / "01_life_tables.ipynb").unlink()
    assert "1 lessons copied" in start(folder, "--student", "007").output
    assert (folder / "04_commutation.ipynb").read_text() == "my work, even if it is not a notebook"
    assert 'student_id = "007"' in tagged(Lesson(folder / "01_life_tables.ipynb").read(), "parameters").source


def test_an_id_stays_text_in_the_parameters_cell(tmp_path):
    student = 'x"\nraise SystemExit\\1'
    start(tmp_path, "--student", student)
    names = {}
    exec(tagged(Lesson(tmp_path / "00_start_here.ipynb").read(), "parameters").source, names)
    assert names["student_id"] == student


def test_a_file_is_no_workspace(tmp_path):
    (tmp_path / "file").write_text("kept")
    result = start(tmp_path / "file")
    assert result.exit_code == 1 and "must be a folder" in result.output
