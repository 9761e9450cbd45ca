"""Work that was stored in format 1 is marked as it was. The files in format_1/ are invented, and are never edited."""

import shutil
from pathlib import Path

import pandas as pd
from typer.testing import CliRunner

from actuarial_course.cli import app

STORED = Path(__file__).with_name("format_1")


def test_a_stored_lesson_exam_and_roster_give_the_stored_gradebook(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "copy"))
    command = "grade submissions --lesson 00 --exam june.py --roster class.csv --out marks"
    assert CliRunner().invoke(app, command, catch_exceptions=False).exit_code == 0
    now, then = (pd.read_csv(path, dtype={"student_id": str}) for path in ("marks/grades.csv", "grades.csv"))
    lasting = then.columns.drop("notes")  # its wording may improve
    pd.testing.assert_frame_equal(now[lasting], then[lasting])
    assert then.query("student_id == '0012345'")["score"].tolist() == [2, 7]  # one function forgets the probability
